"""Dates and periods as people write them. A period is dated at its last day."""

import re
from calendar import monthrange
from datetime import date, timedelta
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.sources.countries import plain
from sovrisk.sources.files.conventions import first_cell, settle
from sovrisk.sources.files.grid import Ints, Mask

MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}

_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)")
_CLOCK = re.compile(
    r"(?i)(?:T|,?\s+)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.? ?m\.?)?\s*"
    r"(?:z|utc|gmt)?(?:[+-]\d\d:?(?:\d\d)?)?$|\s*\[YR\d{4}\w*\]$"
)
_SERIAL = re.compile(r"(\d{5})(?:[.,]\d+(?:e0)?)?")
_PARTS_OF_YEAR = {"m": 1, "q": 3, "t": 3, "qtr": 3, "trim": 3, "h": 6, "s": 6}
_FILLERS = {"de", "del", "of", "st", "nd", "rd", "th", "o"}


class _Day(NamedTuple):
    """What a cell means in each order, and its length in months (0 for a day)."""

    dmy: date | None = None
    mdy: date | None = None
    ymd: date | None = None
    months: int = 0
    needs_order: bool = False


def is_date(text: str) -> bool:
    """Whether a cell can be read as a date. That includes bare years and serial numbers."""
    return len(text) < 60 and any(_parse(text, date.today().year + 1, False)[:3])


def read_dates(
    text: "pd.Series[str]",
    groups: Ints,
    order: str | None,
    *,
    from_1904: bool = False,
    ahead: bool = False,
) -> pd.DataFrame:
    """Each cell's `date`, or NaT, and its length in `months`. `text` is indexed by row.

    A two-digit year is no later than next year, unless the dates lie `ahead`.
    """
    codes, distinct = text.factorize()
    latest = date.today().year + (70 if ahead else 1)
    days = [_parse(word[:60], latest, from_1904) for word in distinct]
    # 200110 is not October 2001 if it stands among days such as 200113.
    packed = [i for i, word in enumerate(distinct) if len(word) == 6 and word.isdigit()]
    if sum(days[i].dmy is None for i in packed) > 0.1 * len(packed):
        for i in packed:
            days[i] = _Day()
    dmy, mdy, ymd = (np.array([day[i] for day in days], "datetime64[D]")[codes] for i in range(3))
    open_ = np.array([day.needs_order for day in days], dtype=bool)[codes]
    if order:
        chosen = {"dmy": dmy, "mdy": mdy, "ymd": ymd}[order]
    else:
        chosen = _inferred(text, groups, dmy, mdy, ymd, open_) if open_.any() else dmy
    months = np.array([day.months for day in days], dtype=np.int8)[codes]
    return pd.DataFrame({"date": chosen.astype("datetime64[us]"), "months": months})


def out_of_sequence(dates: "pd.Series[pd.Timestamp]", groups: Ints) -> Mask:
    """Which dates of a sorted series lie far outside their neighbours', as a mistyped year does."""
    day = (dates - dates.min()).dt.days.dropna()
    key = pd.Series(groups, dates.index)[day.index]
    runs = day.groupby(key)
    before, after = runs.shift(1), runs.shift(-1)
    direction = np.sign(runs.diff().groupby(key).transform("median"))
    gap = (after - before) * direction
    far = (gap > 1) & ((day - before).abs() > 4 * gap) & ((day - after).abs() > 4 * gap)
    backwards = (day[~far].groupby(key).diff() * direction < 0).groupby(key).transform("mean")
    slips = far & (backwards < 0.02) & (runs.transform("size") >= 5)
    return np.asarray(slips.reindex(dates.index, fill_value=False), dtype=bool)


def _inferred(
    text: "pd.Series[str]",
    groups: Ints,
    dmy: np.ndarray,
    mdy: np.ndarray,
    ymd: np.ndarray,
    open_: Mask,
) -> np.ndarray:
    """The dates in the order that the cells themselves prove."""

    cell = partial(first_cell, text)

    remedy = "Give --date-order dmy or --date-order mdy."
    day_first, month_first = ~np.isnat(dmy) & np.isnat(mdy), ~np.isnat(mdy) & np.isnat(dmy)
    either = ~np.isnat(dmy) & ~np.isnat(mdy) & (dmy != mdy)
    if either.any() and not (day_first | month_first).any():
        if (~np.isnat(dmy) & ~np.isin(groups, groups[open_])).any():  # Other series can go on.
            return np.where(either, np.datetime64("NaT", "D"), dmy)
        raise SovriskError(
            f"{cell(either)} may have the day or the month first, and no other date shows which. "
            + remedy
        )
    conflict = f"{cell(day_first)} has the day first, but {cell(month_first)} the month. {remedy}"
    is_dmy, defiant = settle(day_first, month_first, groups, conflict)
    chosen = np.where(defiant & either, np.datetime64("NaT", "D"), dmy if is_dmy else mdy)
    if (ymd[open_] >= np.datetime64("1970")).all() and (
        np.isnat(chosen[open_]).any() or np.ptp(ymd[open_]) < np.ptp(chosen[open_])
    ):
        raise SovriskError(
            f"{cell(open_)} may have the year first or last. Give --date-order ymd, dmy or mdy."
        )
    # A spreadsheet in another locale converts the dates that it can, wrongly, and leaves the rest.
    converted = pd.DatetimeIndex(chosen[~open_]).dropna()
    if not either.any() and converted.month.nunique() > 2 and converted.day.max() <= 12:
        raise SovriskError(
            f"{cell(open_)} is text, and the only real dates are those up to the 12th: a "
            "spreadsheet has probably swapped their day and month. Load the original download, or "
            "give --date-order dmy or mdy if they are right."
        )
    return chosen


def _parse(text: str, latest: int, from_1904: bool) -> _Day:
    def year(digits: str) -> int:
        if len(digits) == 2:
            return latest - (latest - int(digits)) % 100
        return int(digits) if len(digits) == 4 else 0

    def day(digits: str, month: int | str, number: str) -> date | None:
        try:
            return (
                date(year(digits), int(month), int(number)) if 1800 < year(digits) < 2200 else None
            )
        except (ValueError, OverflowError):
            return None

    def sure(found: date | None, months: int = 0) -> _Day:
        return _Day(found, found, found, months)

    def period(digits: str, number: int | str, months: int) -> _Day:
        first = day(digits, int(number) * months, "1")
        if not first or not 1900 <= first.year <= 2150:
            return _Day()
        return sure(first.replace(day=monthrange(first.year, first.month)[1]), months)

    text = _CLOCK.sub("", text)
    if iso := _ISO.fullmatch(text):
        return sure(day(*iso.groups()))
    if serial := _SERIAL.fullmatch(text):
        return sure(
            (date(1904, 1, 1) if from_1904 else date(1899, 12, 30)) + timedelta(int(serial[1]))
        )
    if not re.match(r"\w", text) or text.endswith(("%", "e0")):
        return _Day()
    tokens = [t for t in re.findall(r"[0-9]+|[^0-9 ]+", plain(text)) if t not in _FILLERS]
    figures = [token for token in tokens if token.isascii() and token.isdigit()]
    names = [token for token in tokens if token not in figures]
    if not figures:
        return _Day()
    if len(names) > 1 or (names and len(figures) == 3):
        months, weekdays = _calendar()
        # "mar" is Tuesday as well as March, so only a leading name, or "feira", is a weekday.
        names = [name for name in names[tokens[0] in weekdays :] if name != "feira"]
        names = names[:1] + [name for name in names[1:] if name not in weekdays or name in months]
    match names, figures:
        case [], [whole] if len(whole) == 8 and whole[:2] in ("19", "20"):
            return sure(day(whole[:4], whole[4:6], whole[6:]))
        case [], [whole] if len(whole) == 6:
            return period(whole[:4], whole[4:], 1)
        case [], [whole] if len(whole) == 4:
            return period(whole, 1, 12)
        case [], [a, b] if sorted((len(a), len(b))) in ([1, 4], [2, 4]) and "," not in text:
            if "." in text and min(len(a), len(b)) == 1:  # 2019.1 may be January or October.
                return _Day()
            return period(a, b, 1) if len(a) == 4 else period(b, a, 1)
        case [], [a, b, c] if len(a) == 4:
            return sure(day(a, b, c))
        case [], [a, b, c]:
            return _Day(day(c, b, a), day(c, a, b), day(a, b, c), needs_order=True)
        case [name], [a, b] if name in _PARTS_OF_YEAR:
            year_first = len(a) == 4 or (len(a) == 2 and len(b) == 1 and tokens[0] != name)
            return period(*((a, b) if year_first else (b, a)), _PARTS_OF_YEAR[name])
        case [name], [a] if name in _calendar()[0] and (len(a) == 4 or tokens[0] == name):
            return period(a, _calendar()[0][name], 1)
        case [name], [a, b] if name in _calendar()[0]:
            return sure(
                day(a, _calendar()[0][name], b) if len(a) == 4 else day(b, _calendar()[0][name], a)
            )
    return _Day()


@cache
def _calendar() -> tuple[dict[str, int], set[str]]:
    """Months by name, and the names of weekdays, in English, Spanish and Portuguese."""
    from babel import Locale

    months: dict[str, int] = {}
    weekdays: set[str] = set()
    for language in ("en", "en_GB", "es", "es_PE", "pt"):
        locale = Locale.parse(language)
        for width in ("wide", "abbreviated"):
            months |= {plain(name): n for n, name in locale.months["format"][width].items()}
            weekdays |= {plain(name).split()[0] for name in locale.days["format"][width].values()}
    return months, weekdays
