"""The `[alm]` table: how the compound option model treats a debt schedule."""

from pydantic import Field

from sovrisk.settings.section import Section


class Alm(Section):
    """Most published schedules stop before the debt is repaid, so the rest needs an assumption."""

    runoff_years: int = Field(
        default=10,
        ge=0,
        le=100,
        description="Debt beyond a schedule's end is repaid in this many equal yearly "
        "instalments. With 0, it all falls due on the schedule's last date.",
    )
