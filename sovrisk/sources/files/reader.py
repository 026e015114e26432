"""From a file to observations."""

from dataclasses import dataclass

import pandas as pd

from sovrisk.series import OBSERVATION_COLUMNS, SCHEDULE_COLUMNS
from sovrisk.settings.files import FileSpec


@dataclass(frozen=True)
class Reading:
    """What one file holds."""

    observations: pd.DataFrame
    schedules: pd.DataFrame
    notes: list[str]


def read_file(spec: FileSpec) -> Reading:
    """Read a tidy table of observations or a debt schedule."""
    table = (pd.read_parquet if spec.path.suffix == ".parquet" else pd.read_csv)(spec.path)
    table["row"] = table.index + 2
    is_schedule = "principal" in table
    observations = (table[:0] if is_schedule else table).reindex(
        columns=[*OBSERVATION_COLUMNS, "row", "problem"]
    )
    schedules = (table if is_schedule else table[:0]).reindex(columns=[*SCHEDULE_COLUMNS, "row"])
    for frame, names in ((observations, ("date", "available")), (schedules, ("as_of", "due"))):
        for name in names:
            frame[name] = pd.to_datetime(frame[name], format="ISO8601").astype("datetime64[us]")
    observations["source"] = observations["source"].astype("str").fillna(spec.path.name)
    observations["problem"] = observations["problem"].astype("str")
    return Reading(observations.dropna(subset="value").reset_index(drop=True), schedules, [])
