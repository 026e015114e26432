"""When the years of national and government accounts end."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from sovrisk.sources.weo import last_actual_year

#: A year that ends in one of these months bears the number of the year in which it ends. One from
#: April to March bears that of its start, and is dated in December, the nearest year's end.
_MONTHS = {"June": 6, "July": 7, "August": 8, "September": 9}
#: For a reply that does not say. From the notes to the WEO of April 2025.
_USUAL = dict.fromkeys(["BGD", "BTN", "EGY", "ETH", "PAK", "TON", "WSM"], 6) | {"NPL": 7, "HTI": 9}


def last_month(country: str, stated: str = "") -> int:
    """The month that dates a year, given a text such as `July/June` or none."""
    if not stated:
        return _USUAL.get(country, 12)
    return _MONTHS.get(stated.rpartition("/")[2].strip(), 12)


def year_ends(days: pd.Series, months: Sequence[int]) -> np.ndarray:
    """Each day, moved to the end of that month of its year."""
    januaries = days.to_numpy().astype("datetime64[Y]").astype("datetime64[M]")
    next_months = januaries + np.array(months, dtype="timedelta64[M]")
    ends: np.ndarray = next_months.astype("datetime64[us]") - np.timedelta64(1, "D")
    return ends


def last_actual(country: str, stated: str, month: int) -> int:
    """The WEO's number of the last actual year, or 0 where none is stated."""
    if month < 12 and "/" in stated:
        return last_actual_year(country, stated.partition("/")[0]) + 1
    return last_actual_year(country, stated)
