"""Periods written in two places: a year, and under or beside it the months or quarters."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from sovrisk.settings.files import FileSpec
from sovrisk.sources.countries import find_country
from sovrisk.sources.files.date_forms import DateParser, is_date, without_remarks
from sovrisk.sources.files.errors import FISCAL_REMEDY, OptionNeeded
from sovrisk.sources.files.grid import Grid, letter
from sovrisk.sources.files.headings import date_kind

#: Follows a month that was placed by the fiscal year's end.
OF_FISCAL_YEAR = "fiscal"
#: Months or quarters without a year are looked for in this many rows, and this many columns.
_ROWS_SEARCHED, _COLUMNS_SEARCHED = 15, 3
_SAMPLE = 2000
_ROMAN_QUARTERS = {"I": "Q1", "II": "Q2", "III": "Q3", "IV": "Q4"}
_YEAR = re.compile(r"(?:fy ?)?(?:19|20)\d\d(?:[-/\u2013]\d\d(?:\d\d)?)?|fy ?\d\d", re.IGNORECASE)
_YEAR_AND_WORD = re.compile(rf"(?:\D+\d?\W+)?(?:{_YEAR.pattern})(?:\W*[^\W\d].*)?", re.IGNORECASE)


def is_part(text: str) -> bool:
    """Whether a cell is a month or a quarter without its year."""
    is_short = len(text) < 20 and not re.search(r"\d\d\d", text)
    if not (is_short and any(map(str.isalpha, text))):
        return False
    return DateParser().parse(with_year(text, "2000", None)).months > 0


def are_parts(cells: Iterable[str]) -> bool:
    """Whether most of these, years aside, are months or quarters. MAR and AGO are countries."""
    filled = [cell for cell in cells if cell and not _YEAR.match(cell)][:200]
    parts = [cell for cell in filled if is_part(cell)]
    if len(set(parts)) < 2 or 2 * len(parts) <= len(filled) or "V" in filled:
        return False
    return not all(map(find_country, parts))


def with_year(part: str, year: str, fiscal_year_end: int | None) -> str:
    """A month or quarter and its year as one text. April of 2005/06 may well be April 2005."""
    part = without_remarks(part)
    part = _ROMAN_QUARTERS.get(part, part)
    end_year = DateParser().fiscal_year(year)
    if end_year is None:
        return f"{without_remarks(year)} {part}".strip()
    if fiscal_year_end is None:
        raise OptionNeeded(f"{year!r} is a fiscal year.", FISCAL_REMEDY)
    last_day, _, _, length, _ = DateParser().parse(f"2000 {part}")
    if last_day is None:
        return f"{part} of {year}"
    # A fiscal year's quarters count from its start.
    month = last_day.month if length == 1 else (last_day.month + fiscal_year_end - 1) % 12 + 1
    period = (
        f"M{month}" if length == 1 or month % length else f"{'QH'[length > 3]}{month // length}"
    )
    return f"{end_year - (month > fiscal_year_end)}{period} ({OF_FISCAL_YEAR})"


def with_whole_periods(grid: Grid, spec: FileSpec) -> Grid:
    """The grid with a row or column of years, and the one of months that follows it, made one."""
    for codes in grid.codes[:_ROWS_SEARCHED, :200]:
        kinds = [date_kind(cell) for cell in grid.text(codes)]
        if "day" in kinds:  # Year, month and day each have a column, unless months run across.
            is_calendar = "year" not in kinds and are_parts(grid.text(codes))
            return _with_years_of_days(grid, kinds.index("day")) if is_calendar else grid
    for is_column, searched in ((False, _ROWS_SEARCHED), (True, _COLUMNS_SEARCHED)):
        lines = grid.codes.T if is_column else grid.codes
        for index in range(min(searched, len(lines))):
            # In a column, a year may also stand above its own months.
            for source in [index - 1, index] if is_column else [index - 1]:
                if source < 0 or not _has_year(grid.text(lines[source, :200])):
                    continue
                if not are_parts(grid.text(lines[index, :_SAMPLE])):
                    continue
                years, parts = list(grid.text(lines[source])), list(grid.text(lines[index]))
                joined = _joined(years, parts, spec.fiscal_year_end)
                if joined and is_column and spec.date_column in (*parts, letter(index)):
                    return _rewritten(grid, True, _headed(joined, parts), at=index, emptied=source)
                if joined:
                    return _rewritten(grid, is_column, joined, at=source, emptied=index)
    return grid


def _headed(joined: list[str], parts: list[str]) -> list[str]:
    return [whole if is_date(whole) else part for whole, part in zip(joined, parts, strict=True)]


def _with_years_of_days(grid: Grid, column: int) -> Grid:
    """In a calendar of days by months, each day takes the year that heads its block."""
    cells = grid.column(column)
    is_alone = np.count_nonzero(grid.codes, axis=1) == 1
    titles = grid.text(grid.codes.max(axis=1)).where(is_alone)
    years = titles.str.extract(r"\b((?:19|20)\d\d)\b", expand=False).ffill()
    days = (years + " " + cells).where(cells.str.fullmatch(r"\d\d?")).fillna(cells)
    return _rewritten(grid, True, list(days), at=column, emptied=column)


def _has_year(cells: Iterable[str]) -> bool:
    """Whether a cell is a year, alone or beside a word. Months take far longer to look for."""
    return any(_YEAR_AND_WORD.fullmatch(without_remarks(cell)) for cell in cells)


def _joined(years: list[str], parts: list[str], fiscal_year_end: int | None) -> list[str] | None:
    """None if a month comes before any year. A year holds until the next."""
    known_parts = {cell for cell in set(parts) if is_part(cell)}
    joined = []
    year = None
    for year_cell, part in zip(years, parts, strict=True):
        if _YEAR.fullmatch(without_remarks(year_cell)):
            year = year_cell
        elif year_cell and is_date(year_cell):  # "2019 Jan", and then "Feb".
            found = _YEAR.search(year_cell) if year_cell == part else None
            year = found[0] if found else None
        elif year_cell not in ("", part):
            year = None
        if part not in known_parts:
            is_stray = year == year_cell and part not in ("", year_cell)
            joined.append(f"{year_cell} {part}" if is_stray else year_cell or part)
        elif year:
            joined.append(with_year(part, year, fiscal_year_end))
        elif not date_kind(year_cell):
            return None
        else:
            joined.append(year_cell)
    return joined


def _rewritten(grid: Grid, is_column: bool, cells: list[str], at: int, emptied: int) -> Grid:
    renumbered, words = pd.concat([grid.words, pd.Series(cells, dtype="str")]).factorize()
    codes = grid.codes.copy()
    lines = codes.T if is_column else codes
    lines[emptied] = 0
    lines[at] = renumbered[len(grid.words) :]
    whole = replace(grid, codes=codes, words=pd.Series(words))
    return whole.take(np.flatnonzero(codes.any(axis=1)))
