"""One value for each day: periods that end together, and days that a file gives twice."""

import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.settings.files import FileSpec

_DAY = ["country", "series", "date", "available"]
#: A quarter's figure for one of these is not a year's.
_YEARLY = ("gdp", "fx_interest")


def one_period(cells: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Where 2019, 2019Q4 and 2019M12 all end on one day, keep the shortest."""
    yearly = cells["series"].isin(_YEARLY)
    if cells["months"].nunique() > 1:
        length = cells["months"].mask(yearly, -cells["months"]).where(cells["problem"].isna())
        spare = length > length.groupby([cells[key] for key in _DAY], dropna=False).transform("min")
        if spare.any():
            keys = [cells["country"], cells["series"]]
            # Averages or sums must not fill the gaps between end-of-period values.
            differs = spare & cells.groupby(_DAY, dropna=False)["value"].transform("nunique").gt(1)
            other = length > length.groupby(keys).transform("min")
            spare |= other & differs.groupby(keys).transform("any").fillna(False).astype(bool)
            kept = "years" if yearly.all() else "shortest"
            notes.append(f"it mixes periods: kept the {kept}, and left {spare.sum():,} values out")
            cells, yearly = cells[~spare], yearly[~spare]
    for series in cells["series"][yearly & cells["months"].between(1, 11)].unique():
        notes.append(f"{series} is given by month or quarter. Each value must be a whole year's.")
    return cells


def one_value(cells: pd.DataFrame, spec: FileSpec, tidy: bool, notes: list[str]) -> pd.DataFrame:
    """Drop plain repeats, and settle two different values for a day as `spec.duplicates` says."""
    sound = cells.loc[cells["problem"].isna(), [*_DAY, "value", "unit", "row"]]
    repeated = sound[sound.duplicated(_DAY, keep=False)]
    copies = repeated.duplicated(
        [*_DAY, "value", "unit"], keep="last" if spec.duplicates == "last" else "first"
    )
    cells, repeated = cells.drop(index=repeated.index[copies]), repeated[~copies]
    rivals = repeated[repeated.duplicated(_DAY, keep=False)]
    if rivals.empty:
        return cells
    if spec.duplicates == "first" or spec.duplicates == "last":
        losers = rivals.index[rivals.duplicated(_DAY, keep=spec.duplicates)]
        notes.append(f"kept the {spec.duplicates} value of each day, and left {len(losers):,} out")
        return cells.drop(index=losers)
    if tidy or spec.duplicates:
        reason = "the same day has another value; give each its `available` date, or --duplicates"
        problem = pd.Series(f"{reason} first or last", rivals.index, dtype="str")
        return cells.assign(problem=cells["problem"].fillna(problem))
    a, b = rivals.sort_values(_DAY, kind="stable").head(2).to_dict("records")
    raise SovriskError(
        f"{a['country']} has two values on {a['date']:%Y-%m-%d}: {a['value']:.10g} in row "
        f"{a['row']:,} and {b['value']:.10g} in row {b['row']:,}. Give --duplicates first, last or "
        "quarantine; or, if they are different series, keep one with --where COLUMN=VALUE."
    )
