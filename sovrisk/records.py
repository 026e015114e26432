"""The kinds of table that can be loaded, which the reader, the gate and the vintages follow."""

from dataclasses import dataclass, field

import pandas as pd

from sovrisk.series import OBSERVATION_COLUMNS, PROJECTABLE, SCHEDULE_COLUMNS

_DATES = ("date", "available", "as_of", "due", "default_start", "default_end")
_NUMBERS = ("value", "principal", "interest", "notch")


@dataclass(frozen=True)
class RecordKind:
    """One kind of input table."""

    name: str
    columns: tuple[str, ...]
    #: The columns by which its rows are sorted.
    order: tuple[str, ...]
    #: The table that keeps every version of its rows.
    vintages: str
    #: Rows that agree in these columns are stored together, if any of them has changed.
    revised_by: tuple[str, ...] = ()
    #: The columns that are converted to base units.
    amounts: tuple[str, ...] = ()
    #: What stands under `series` for its rows in `meta.quarantine`, unless they name their own.
    label: str | None = None
    #: Which of its columns stand under `date` and `value` there.
    quarantined_as: dict[str, str] = field(default_factory=dict)

    @property
    def types(self) -> dict[str, str]:
        """Each column's type in pandas."""
        special = dict.fromkeys(_DATES, "datetime64[us]") | dict.fromkeys(_NUMBERS, "float64")
        return {name: special.get(name, "str") for name in self.columns}


OBSERVATIONS = RecordKind(
    "observations",
    OBSERVATION_COLUMNS,
    order=("country", "series", "date"),
    vintages="meta.vintages",
    amounts=("value",),
)
SCHEDULES = RecordKind(
    "schedules",
    (*SCHEDULE_COLUMNS, "available"),
    order=("country", "as_of", "liability", "due"),
    vintages="meta.schedule_vintages",
    revised_by=("country", "as_of", "liability"),
    amounts=("principal", "interest"),
    label="debt_schedule",
    quarantined_as={"due": "date", "principal": "value"},
)
DEFAULTS = RecordKind(
    "defaults",
    ("country", "default_start", "default_end", "source"),
    order=("country", "default_start"),
    vintages="meta.default_vintages",
    revised_by=("country",),
    label="default_spell",
    quarantined_as={"default_start": "date"},
)
RATINGS = RecordKind(
    "ratings",
    ("country", "date", "agency", "rating", "notch"),
    order=("country", "agency", "date"),
    vintages="meta.rating_vintages",
    revised_by=("country", "agency", "date"),
    label="rating",
    quarantined_as={"notch": "value"},
)

RECORD_KINDS = {kind.name: kind for kind in (OBSERVATIONS, SCHEDULES, DEFAULTS, RATINGS)}


def is_projection(observations: pd.DataFrame) -> "pd.Series[bool]":
    """Which of these rows were published before the day that they describe, and may have been."""
    is_early = observations["available"] < observations["date"]
    return is_early & observations["series"].isin(PROJECTABLE)
