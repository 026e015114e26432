"""From a table of any layout to one row for each value, with its date and number read."""

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.settings.files import FileSpec
from sovrisk.sources.countries import plain
from sovrisk.sources.files.dates import MONTHS_IN, is_date, out_of_sequence, read_dates
from sovrisk.sources.files.grid import Ints
from sovrisk.sources.files.headings import stated_order
from sovrisk.sources.files.numbers import is_missing, read_numbers
from sovrisk.sources.files.rows import mapped
from sovrisk.sources.files.table import Table

_PARTS = {"quarter": " Q", "trimestre": " Q", "month": "-", "mes": "-", "day": "-", "dia": "-"}


def read_cells(
    table: Table, spec: FileSpec, lines: Ints, columns: Ints, groups: Ints, tidy: bool
) -> pd.DataFrame:
    """The cell at each of these lines and columns, unless it is empty.

    The result is indexed by position in the arguments. `groups` numbers the series.
    """
    body = table.body
    rows = body.rows[lines]
    text = body.text(body.codes[lines, columns]).set_axis(rows)
    # A comma between cells goes with a point in numbers, unless 1.234 stands among 987 and 654.
    with_point = body.separator == "," and (tidy or not text.str.fullmatch(r"-?\d{3}").any())
    cells = read_numbers(
        text, groups, spec.decimal, neighbours=body.words, usual="point" if with_point else None
    )
    when = _date_texts(table, lines, columns).set_axis(rows)
    cells[["date", "months"]] = dates_of(table, spec, when, groups, table.dates[0])
    if spec.period:
        ends = cells["date"].dt.to_period(spec.period[0].upper()).dt.end_time.dt.normalize()
        cells = cells.assign(date=ends, months=cells["months"].clip(lower=MONTHS_IN[spec.period]))
    when = when.set_axis(cells.index)
    undated = cells["date"].isna()
    problem = table.faults.take(lines).set_axis(cells.index)
    problem = problem.fillna(mapped(when[undated], _date_problem))
    if not (tidy or table.across):
        slips = out_of_sequence(cells["date"], groups)
        problem = problem.fillna("the date '" + when[slips] + "' is far from those around it")
    cells = cells.assign(
        row=rows,
        undated=undated,
        percent_sign=text.str.contains("%", regex=False).to_numpy(),
        problem=problem.fillna(cells["problem"]),
    )
    # A total or a note below the table has no date. Nor has a remark within it any number.
    below = lines > lines[~undated].max(initial=-1)
    aside = undated & ~(table.numeric.sum(axis=1) > 0)[lines]
    if not (tidy or table.across or undated.all()):
        aside |= below & ~when.str.match(r"\d") & (when != "")
    return cells.assign(aside=aside)[~is_missing(text)]


def dates_of(
    table: Table,
    spec: FileSpec,
    text: "pd.Series[str]",
    groups: Ints,
    column: int,
    ahead: bool = False,
) -> pd.DataFrame:
    """Read dates in the order that the user or the column's heading states, if either does."""
    order = spec.date_order or stated_order(table.labels[column][0])
    return read_dates(text, groups, order, from_1904=table.body.from_1904, ahead=ahead)


def _date_problem(text: str) -> str:
    hint = " (see --date-order)" if is_date(text) and not text.isdigit() else ""
    return f"the date {text[:40]!r} cannot be read{hint}"


def _date_texts(table: Table, lines: Ints, columns: Ints) -> "pd.Series[str]":
    body = table.body
    headings = pd.Series([labels[0] for labels in table.labels], dtype="str")
    if table.across:
        return headings.take(columns)
    # Where each series brings its own dates, they stand to its left.
    own = np.array(table.dates)[(np.searchsorted(table.dates, columns) - 1).clip(0)]
    if len(set(own)) == 1 and np.diff(table.dates).min(initial=2) == 1:
        raise SovriskError("two columns of dates have one heading. Give --date-column a letter.")
    text = body.text(body.codes[lines, own])
    if table.months():
        return headings.take(columns).reset_index(drop=True) + " " + text
    names = list(map(plain, headings))
    if names[table.dates[0]] in ("year", "ano", "anio"):
        parts = [name for name in _PARTS if name in names]
        for name in parts[1:] if len(parts) > 1 and _PARTS[parts[0]] == " Q" else parts:
            part = body.text(body.codes[lines, names.index(name)])
            text = text + _PARTS[name] + (part.str.strip("QqTt") if _PARTS[name] == " Q" else part)
    return text
