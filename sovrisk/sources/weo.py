"""The IMF's World Economic Outlook, in a file or from the service: editions and projections."""

import re
from collections.abc import Iterable

import pandas as pd

#: Here the WEO's year 2025 is the fiscal year 2024/25. Elsewhere it is taken to be 2025/26.
_NAMED_BY_END = frozenset(
    {"BGD", "BHS", "BTN", "EGY", "ETH", "HTI", "NPL", "PAK", "THA", "TON", "TTO", "WSM"}
)
_EDITION = re.compile(
    r"(?i)(?:world economic outlook|weo)\D{0,20}?(?P<month>apr|may|sep|oct)[a-z]*\W?(?P<year>\d{4})"
)


def edition_day(texts: Iterable[str]) -> pd.Timestamp | None:
    """The day by which the edition that one of these texts names was out.

    That is the day of a time stamp, or else the last of the edition's month.

    Examples
    --------
    >>> edition_day(["WEOApr2025all"])
    Timestamp('2025-04-30 00:00:00')
    """
    for text in texts:
        if re.fullmatch(r"20\d\d-[01]\d-[0-3]\dT[\d:.]+Z", text):
            return pd.Timestamp(text[:10])
        found = _EDITION.search(text)
        if found:
            return pd.Timestamp(f"{found['month']} {found['year']}") + pd.offsets.MonthEnd()
    return None


def last_actual_year(country: str, stated: str) -> int:
    """The WEO's year for `2024` or `FY2024/25`, or 0 where none is stated."""
    match = re.search(r"(\d{4})(/\d\d)?", stated)
    if match is None:
        return 0
    if match[2] and country in _NAMED_BY_END:
        return int(match[1]) + 1
    return int(match[1])
