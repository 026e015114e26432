"""From a table of any layout to one row for each value, with its date and number read."""

import re

import numpy as np
import pandas as pd

from sovrisk.sources.files.date_forms import NO_PERIOD, looks_dated
from sovrisk.sources.files.dates import out_of_sequence, read_dates
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.grid import Ints, Mask, mapped
from sovrisk.sources.files.headings import date_kind
from sovrisk.sources.files.periods import with_year
from sovrisk.sources.files.table import Table
from sovrisk.sources.vocabulary import plain

MISTYPED = "is far from those around it"
_QUARTERS = {str(number): f"Q{number}" for number in range(1, 5)}


def read_cells(table: Table, lines: Ints, columns: Ints, groups: Ints) -> pd.DataFrame:
    """Read the cell at each of these lines and columns, unless it is missing.

    `groups` numbers each cell's series. The result is indexed by position in the arguments. It has
    the `value`, `date`, its length in `months`, the `row` in the file, any `problem`, whether the
    value has a `percent_sign`, and whether it `is_remark`: a note or a total, and no observation.
    """
    rows = table.body.rows[lines]
    text = table.body.text(table.body.codes[lines, columns]).set_axis(rows)
    numbers = table.numbers(text, groups)
    when = _date_texts(table, lines, columns)
    cells = read_dates(table, when.set_axis(rows), groups, table.dates[0])
    undated = cells["date"].isna().to_numpy()
    problem = table.faults.take(lines).reset_index(drop=True).fillna(cells["problem"])
    is_remark = undated & ~table.has_number[lines]
    if not (table.is_tidy or table.across):  # Rows in the input format come in any order.
        mistyped = when[out_of_sequence(cells["date"], groups)]
        problem = problem.fillna("the date '" + mistyped + f"' {MISTYPED}")
        is_remark |= _is_total(when, lines, undated)
    cells = cells.assign(
        value=numbers["value"],
        row=rows,
        problem=problem.fillna(numbers["problem"]),
        percent_sign=text.str.contains("%", regex=False).to_numpy(),
        is_remark=is_remark,
    )
    return cells[numbers["value"].notna() | numbers["problem"].notna()]


def _is_total(when: "pd.Series[str]", lines: Ints, undated: Mask) -> Mask:
    """In place of a date, a row may say "Average". Below the last date, any word will do."""
    if undated.all():
        return np.zeros_like(undated)
    labels = when[undated].unique()
    totals = [label for label in labels if NO_PERIOD.search(plain(label))]
    words = [text for text in labels if re.match(r"\D", text) and not looks_dated(text)]
    is_below = lines > lines[~undated].max()
    return np.asarray(when.isin(totals) | (is_below & when.isin(words)))


def _date_texts(table: Table, lines: Ints, columns: Ints) -> "pd.Series[str]":
    headings = pd.Series([labels[0] for labels in table.labels], dtype="str")
    if table.across:
        return headings.take(columns).reset_index(drop=True)
    # Where each series brings its own dates, they stand to its left.
    own = np.array(table.dates)[(np.searchsorted(table.dates, columns) - 1).clip(0)]
    if own.min() == own.max() and np.diff(table.dates).min(initial=2) == 1:
        raise OptionNeeded("two columns of dates have one heading.", "Give --date-column a letter.")
    text = table.body.text(table.body.codes[lines, own])
    if table.months:
        return _joined(table, headings.take(columns).reset_index(drop=True), text)
    are_years = date_kind(headings[table.dates[0]]) in ("year", "fiscal_year")
    named = [key for key in ("month", "quarter", "day") if are_years or key in table.spec.role]
    named = [key for key in named if any(map(table.is_mostly_filled, table.having(key)))]
    parts = {name: table.cells(name, lines).reset_index(drop=True) for name in named}
    if not ("month" in parts or "quarter" in parts):
        return text
    part = parts["month"] if "month" in parts else parts["quarter"].replace(_QUARTERS)
    # A year that is written once holds for the months below it.
    text = _joined(table, part, text.mask(text.eq("") & part.ne("")).ffill().fillna(""))
    return text + " " + parts["day"] if "day" in parts else text


def _joined(table: Table, parts: "pd.Series[str]", years: "pd.Series[str]") -> "pd.Series[str]":
    is_fiscal = date_kind(table.heading(table.dates[0])) == "fiscal_year"

    def whole(pair: str) -> str:
        part, _, year = pair.partition("\t")
        year = f"FY{year}" if is_fiscal and year.isdecimal() else year
        return with_year(part, year, table.spec.fiscal_year_end) if part else year

    return mapped(parts + "\t" + years, whole)
