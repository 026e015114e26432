"""One cell as a date or a period, in the forms that people write."""

import re
from calendar import monthrange
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

import pandas as pd

from sovrisk.settings.files import FileSpec
from sovrisk.sources.files.months import is_weekday, month_number
from sovrisk.sources.vocabulary import any_of, meanings, plain, terms

#: A footnote's mark, or a word for provisional, after a number or a date.
MARK = (
    r"[(\[](?:[a-zPRE]|\d\d?|(?i:prov|rev|est|prel)[a-z]*\.?)[)\]]|[*†‡#^]+|[¹²³⁰⁴-⁹ᵃ-ᶻʳ⁽⁾]+[/)]?|"
    r" \d\d?[/)]| ?[a-z]/| ?[prPR]| [eE]"
)
_REMARKS = re.compile(rf"(?:\s*(?:\([^()]*\)| - \D+|(?![a-zA-Z](?<=[^\W\d].))(?:{MARK}|[eE])))+$")
#: These make a label a summary of periods, or a forecast for one.
NO_PERIOD = re.compile(any_of(terms("cells.no_period")) + r"|\d{4} ?f\b")
_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)")
_CLOCK = re.compile(
    r"(?i)(?:T|,?\s+)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.? ?m\.?)?\s*"
    r"(?P<zone>(?:z|utc|gmt)?(?:[+-]\d\d:?(?:\d\d)?)?)$|\s*\[YR\d{4}\w*\]$"
)
_SERIAL = re.compile(r"(\d{5})(?:[.,]\d+(?:e0)?)?")
#: A fiscal year may be marked as provisional or revised: "2010-11 (RE)".
_MARKED = r"(?:\W*[a-z]{1,4}(?:\.[a-z])?)?\W*"
_TWO_YEARS = re.compile(r"(?i)(?:fy ?)?((?:19|20)\d\d) ?[-/_\u2013] ?(\d\d?|\d{4})" + _MARKED)
_TWO_SHORT_YEARS = re.compile(r"(\d\d)[-/\u2013](\d\d)" + _MARKED, re.IGNORECASE)
_FISCAL = re.compile(r"(?i)fy ?'?(?:\d\d[-/])?(\d\d|\d{4})" + _MARKED)
_FILLERS = frozenset(terms("cells.date_fillers"))
_PERIOD_LETTERS = {word: int(months) for word, months in meanings("period_letters").items()}
_NO_DATE = re.compile(r"\W.*|.*%|[\d.,]+[eE][-+]?\d+")
_BUDDHIST_ERA = 543
_LONGEST = 60


class Meaning(NamedTuple):
    """A cell's date in each order, and its length in months: 0 for a day.

    A period is dated at its last day.
    """

    dmy: date | None = None
    mdy: date | None = None
    ymd: date | None = None
    months: int = 0
    needs_order: bool = False


@dataclass(frozen=True)
class DateParser:
    """Reads cells under one file's conventions.

    A two-digit year is no later than `latest_year`. `language` settles a month's name that means
    different months in different languages.
    """

    latest_year: int = date.today().year + 1
    calendar: str | None = None
    date_format: str | None = None
    timezone: str | None = None
    from_1904: bool = False
    language: str | None = None

    @classmethod
    def of(cls, spec: FileSpec, **more: Any) -> "DateParser":
        """The parser that obeys a description."""
        declared = cls(calendar=spec.calendar, date_format=spec.date_format, timezone=spec.timezone)
        return replace(declared, **more)

    def parse(self, text: str) -> Meaning:
        """What the cell may mean. All its dates are None if it is no date."""
        text = without_remarks(text[:_LONGEST])
        if self.date_format:
            with suppress(ValueError):
                return self._as_declared(datetime.strptime(text, self.date_format))
            if not _ISO.match(text):  # A workbook's real dates have no format.
                return Meaning()
        clock = _CLOCK.search(text)
        meaning = self._without_clock(_CLOCK.sub("", text))
        if not (clock and clock["zone"] and self.timezone):
            return meaning
        dmy, mdy, ymd = (day and self._local_day(day, clock[0]) for day in meaning[:3])
        return meaning._replace(dmy=dmy, mdy=mdy, ymd=ymd)

    def _as_declared(self, found: datetime) -> Meaning:
        form = str(self.date_format)
        year = f"{found:%y}" if "%y" in form else str(found.year)
        if re.search("%[dj]", form):
            day = self._day(year, found.month, str(found.day))
            is_zoned = found.tzinfo and self.timezone
            return _certain(self._local_day(day, f"{found:%X%z}") if day and is_zoned else day)
        has_month = re.search("%[mbB]", form)
        return self._period(year, found.month, 1) if has_month else self._period(year, 1, 12)

    def _local_day(self, day: date, clock: str) -> date | None:
        with suppress(ValueError):
            return pd.Timestamp(f"{day} {clock.lstrip('T, ')}").tz_convert(self.timezone).date()
        return None

    def _without_clock(self, text: str) -> Meaning:
        iso = _ISO.fullmatch(text)
        if iso:
            parser = self if iso[1] > "2400" else DateParser()  # A workbook's dates are Gregorian.
            return _certain(parser._day(*iso.groups()))
        serial = _SERIAL.fullmatch(text)
        if serial:
            epoch = date(1904, 1, 1) if self.from_1904 else date(1899, 12, 30)
            return _certain(epoch + timedelta(int(serial[1])))
        if _NO_DATE.fullmatch(text):
            return Meaning()
        tokens = _tokens(text)
        figures = [token for token in tokens if token.isdecimal()]
        names = [token for token in tokens if not token.isdecimal()]
        # Other languages' months are slow to load, so what cannot be a date is turned away first.
        has_year = any(len(figure) > 1 for figure in figures)
        if not has_year or len(figures) > 3 or len(names) > 2 * len(figures):
            return Meaning()
        if len(figures) > 1 and len(names) + len(figures) > 3:
            names = _without_weekday(names, has_month=len(figures) < 3)
        if not names:
            return self._from_figures(figures, text)
        return self._from_name("".join(names), figures, name_first=not tokens[0].isdecimal())

    def fiscal_year(self, text: str) -> int | None:
        """The year in which 2005/06 or FY06 ends, if the cell can be a fiscal year."""
        text = without_remarks(text)
        span = _TWO_YEARS.fullmatch(text)
        if span:
            following = int(span[1]) + 1
            return following if str(following).endswith(span[2]) else None
        short = _TWO_SHORT_YEARS.fullmatch(text)
        if short and (int(short[1]) + 1) % 100 == int(short[2]):
            return self._year(short[2])
        named = _FISCAL.fullmatch(text)
        return self._year(named[1]) if named else None

    def _from_figures(self, figures: list[str], text: str) -> Meaning:
        match figures:
            case [whole] if len(whole) in (7, 8):
                return self._packed_day(whole.zfill(8))  # A spreadsheet drops a leading zero.
            case [whole] if len(whole) == 6:
                return self._period(whole[:4], whole[4:], 1)
            case [whole] if len(whole) == 4:
                return self._period(whole, 1, 12)
            case [a, b] if "," not in text and max(len(a), len(b)) == 4:
                year, month = (a, b) if len(a) == 4 else (b, a)
                # 2019.1 may be January or October.
                is_unclear = len(month) > 2 or ("." in text and len(month) == 1)
                return Meaning() if is_unclear else self._period(year, month, 1)
            case [year, month, day] if len(year) == 4:
                return _certain(self._day(year, month, day))
            case [a, b, c]:
                orders = self._day(c, b, a), self._day(c, a, b), self._day(a, b, c)
                return Meaning(*orders, needs_order=True)
        return Meaning()

    def _packed_day(self, digits: str) -> Meaning:
        """No month is 19 or 20, so 20210104 and 04012021 cannot be confused."""
        if digits[4:6] not in ("19", "20"):
            is_recent = digits[:2] in ("19", "20", "25")
            return _certain(self._day(digits[:4], digits[4:6], digits[6:]) if is_recent else None)
        first, second, year = digits[:2], digits[2:4], digits[4:]
        orders = self._day(year, second, first), self._day(year, first, second)
        return Meaning(*orders, needs_order=True)

    def _from_name(self, name: str, figures: list[str], name_first: bool) -> Meaning:
        if name in _PERIOD_LETTERS and len(figures) == 2:
            a, b = figures
            year_first = len(a) == 4 or (len(a) == 2 and len(b) == 1 and not name_first)
            year, number = (a, b) if year_first else (b, a)
            return self._period(year, number, _PERIOD_LETTERS[name])
        month = month_number(name, self.language)
        match figures:
            case [year] if month and (len(year) == 4 or name_first):
                return self._period(year, month, 1)
            case [a, b] if month:
                year, day = (a, b) if len(a) == 4 else (b, a)
                return _certain(self._day(year, month, day))
        return Meaning()

    def _year(self, digits: str) -> int:
        if self.calendar == "buddhist" and len(digits) in (2, 4):
            return int(digits if len(digits) == 4 else "25" + digits) - _BUDDHIST_ERA
        if len(digits) == 2:
            return self.latest_year - (self.latest_year - int(digits)) % 100
        return int(digits) if len(digits) == 4 else 0

    def _day(self, year: str, month: int | str, day: str) -> date | None:
        try:
            found = date(self._year(year), int(month), int(day))
        except (ValueError, OverflowError):
            return None
        return found if 1800 < found.year < 2200 else None

    def _period(self, year: str, number: int | str, months: int) -> Meaning:
        last_month = self._day(year, int(number) * months, "1")
        if not last_month or not 1900 <= last_month.year <= 2150:
            return Meaning()
        return _certain(month_end(last_month.year, last_month.month), months)


@lru_cache(maxsize=4096)
def is_date(text: str, parser: DateParser | None = None) -> bool:
    """Whether a cell can be read as a date. That includes bare years and serial numbers."""
    if not text or len(text) >= _LONGEST:
        return False
    parser = parser or DateParser()
    if has_buddhist_year(text) and not parser.calendar:
        parser = replace(parser, calendar="buddhist")
    return any(parser.parse(text)[:3]) or parser.fiscal_year(text) is not None


def has_buddhist_year(text: str) -> bool:
    """Whether a date has a year such as 2566. By itself, that would more likely be an amount."""
    return bool(re.search(r"\b2[45]\d\d\b", text)) and not re.fullmatch(r"-?\d+[.,]?[\de]*", text)


def without_remarks(text: str) -> str:
    """The date in "Jan-23 (p)" or "18.07.2019 (end of day)", but not in "2023 (Jan-Jun)"."""
    found = _REMARKS.search(text)
    if not found or not found.start():
        return text
    words = plain(found[0])
    changes_period = NO_PERIOD.search(words) or re.search(r"\d{4}|^f$|^i[iv]*$", words)
    is_kept = changes_period or (re.search(r"\d", text[: found.start()]) and _names_part(words))
    return text if is_kept else text[: found.start()]


def looks_dated(text: str) -> bool:
    """Whether a label that cannot be read is meant as one period, and not as a total or a note."""
    words = plain(text)
    years = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", words)
    return not NO_PERIOD.search(words) and (len(years) == 1 or (not years and _names_part(words)))


def _names_part(words: str) -> bool:
    """Whether plain words speak of a month, a quarter or a half."""
    if re.search(r"\b(?:[qhtm] ?\d|\d+ ?[qhtm]|quarter|half|months?)\b", words):
        return True
    return any(len(word) > 2 and month_number(word) for word in words.split())


def month_end(year: int, month: int) -> date:
    """The last day of a month."""
    return date(year, month, monthrange(year, month)[1])


def names_in(cells: Iterable[str]) -> set[str]:
    """The words in these cells, which show the language of their months."""
    worded = (cell for cell in cells if not _ISO.match(cell))
    return {token for cell in worded for token in _tokens(cell[:_LONGEST]) if token.isalpha()}


def _certain(day: date | None, months: int = 0) -> Meaning:
    return Meaning(day, day, day, months)


def _tokens(text: str) -> list[str]:
    return [token for token in re.findall(r"\d+|[^\d ]+", plain(text)) if token not in _FILLERS]


def _without_weekday(names: list[str], has_month: bool) -> list[str]:
    """The word "mar" is Tuesday as well as March, and a weekday usually comes first."""
    others = [name for name in names if not is_weekday(name)]
    if others or not has_month:
        return others
    return [name for name in names if month_number(name)][-1:] or names
