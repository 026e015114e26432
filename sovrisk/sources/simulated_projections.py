"""The projections of an invented forecaster, for the demo's sovereigns."""

import numpy as np
import pandas as pd

from sovrisk.model.merton import Floats

_YEARS = 6
#: Each year after the second, this much of a rate's gap to its normal level remains.
_PERSISTENCE = 0.75
#: The levels, in per cent, that the forecaster expects every country to return to.
_NORMAL = {"real_growth": 3.0, "inflation": 3.0, "primary_balance": 0.0, "current_account": -1.0}
_SERIES = [*_NORMAL, "nominal_growth", "revenue", "interest", "gross_debt"]
#: This share of debt is foreign, and keeps its value when prices rise faster than is normal.
_FOREIGN_SHARE = 0.5


def projections(observations: pd.DataFrame) -> pd.DataFrame:
    """An edition each April, for its own year and five more, from earlier years' figures alone."""
    annual = observations[observations["series"].isin(_SERIES)]
    units = dict(zip(annual["series"], annual["unit"], strict=True))
    rows = []
    for country, own in annual.groupby("country"):
        outturns = own.pivot(index="date", columns="series", values="value")
        for known, day in enumerate(outturns.index, 1):
            first_year = day.year + 1
            for series, path in _edition(outturns[:known]).items():
                for year, value in enumerate(path, first_year):
                    days = (f"{year}-12-31", f"{first_year}-04-15")
                    rows.append((country, *days, series, value, units[series]))
    frame = pd.DataFrame(rows, columns=["country", "date", "available", "series", "value", "unit"])
    return frame.assign(source="simulated projection")


def _edition(outturns: pd.DataFrame) -> dict[str, Floats]:
    """Last year's change goes on for a year, and fades from the third."""
    last = outturns.iloc[-1]
    this_year = last + outturns.diff().iloc[-1].fillna(0)
    remaining = _PERSISTENCE ** np.maximum(np.arange(_YEARS) - 1, 0)
    paths = {name: usual + (this_year[name] - usual) * remaining for name, usual in _NORMAL.items()}
    real = 1 + paths["real_growth"] / 100
    nominal = real * (1 + paths["inflation"] / 100)
    nominal[0] = 1 + last["nominal_growth"] / 100
    revaluation = 1 + _FOREIGN_SHARE * (nominal / real - 1 - _NORMAL["inflation"] / 100)

    debt, interest = [last["gross_debt"]], []
    for year in range(_YEARS):
        interest.append(last["interest"] * debt[-1] / debt[0])
        carried = debt[-1] * revaluation[year] / nominal[year]
        debt.append(carried + interest[-1] - paths["primary_balance"][year])
    return paths | {
        "nominal_growth": 100 * (nominal - 1),
        "gross_debt": np.array(debt[1:]),
        "interest": np.array(interest),
        "revenue": np.full(_YEARS, last["revenue"]),
    }
