"""`[specs.NAME]`: a user's own variant of a built-in spec."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

from pydantic import NonNegativeFloat

from sovrisk.errors import SovriskError
from sovrisk.model.specs import MONITOR, TEXTBOOK, Spec
from sovrisk.settings.section import Section

BUILT_IN = {"textbook": TEXTBOOK, "monitor": MONITOR}
DEFAULT_HEADLINE = "monitor"


class CustomSpec(Section):
    """The fields of `Spec`. One that is left out keeps the value it has in `based_on`."""

    based_on: Literal["textbook", "monitor"] = "monitor"
    horizon_years: Literal[1, 3, 5] | None = None
    blend_vols: bool | None = None
    rate_gap_weight: NonNegativeFloat | None = None
    depreciation_weight: NonNegativeFloat | None = None
    vix_weight: NonNegativeFloat | None = None
    debt_weight: NonNegativeFloat | None = None
    reserve_gap_weight: NonNegativeFloat | None = None


def all_specs(custom: Mapping[str, CustomSpec], headline: str) -> dict[str, Spec]:
    """The built-in specs and the user's, by name. `headline` must be one of them."""
    specs = dict(BUILT_IN)
    for name, section in custom.items():
        if name in BUILT_IN:
            raise SovriskError(
                f"[specs.{name}] would change a built-in spec. Give it another name, "
                f'with based_on = "{name}".'
            )
        changes = section.model_dump(exclude={"based_on"}, exclude_none=True)
        specs[name] = replace(BUILT_IN[section.based_on], **changes)
    if headline not in specs:
        raise SovriskError(f'headline = "{headline}" names no spec. Use one of {", ".join(specs)}.')
    return specs
