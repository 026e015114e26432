"""Where a sheet's headings and dates are, among its titles and notes."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sovrisk.settings.files import FileSpec, each
from sovrisk.sources.files.date_forms import DateParser, is_date, looks_dated
from sovrisk.sources.files.errors import OptionNeeded, offers
from sovrisk.sources.files.grid import Grid, Ints, Mask, letter
from sovrisk.sources.files.headings import role, says
from sovrisk.sources.files.numbers import is_missing, is_power_of_ten
from sovrisk.sources.vocabulary import plain

#: The headings are looked for in this many rows, and a column of dates among this many columns.
_ROWS_SEARCHED, _COLUMNS_SEARCHED = 200, 200
#: This many rows below a heading show what its column holds.
_SAMPLE = 30


@dataclass(frozen=True)
class Layout:
    """The main row of headings, or -1, and the first row of data, counted from zero.

    `dates` are the columns that hold dates or, if `across`, those whose heading is a date.
    """

    header: int
    start: int
    dates: list[int]
    across: bool = False


@dataclass(frozen=True)
class _Corner:
    """The top left of a sheet. 2019 and 44564 are both `dated` and `numeric`."""

    cells: list[list[str]]
    dated: Mask
    surely_dated: Mask
    numeric: Mask
    worded: Mask
    #: The lines in which the headings may be.
    searched: range


def find_layout(grid: Grid, numeric: Mask, spec: FileSpec, declared: range | None) -> Layout | None:
    """The layout, or None if no column or row holds dates. `declared` are the headings' lines."""
    codes = grid.codes[:_ROWS_SEARCHED, :_COLUMNS_SEARCHED]
    text = grid.text(codes.ravel())
    parser = DateParser.of(spec)
    dated = np.array([is_date(cell, parser) for cell in text], dtype=bool).reshape(codes.shape)
    numbers = numeric[:_ROWS_SEARCHED, :_COLUMNS_SEARCHED]
    worded = ~is_missing(text).reshape(codes.shape) & ~dated & ~numbers
    cells = text.to_numpy(object).reshape(codes.shape).tolist()
    lines = range(len(cells)) if declared is None else declared
    corner = _Corner(cells, dated, dated & ~numbers, numbers, worded, lines)
    name = spec.date_column or next(iter(each(spec.role.get("due"))), None)
    layout = None if spec.dates_across else _named_dates(corner, name)
    # A row of labels such as "OBS_VALUE" and "End of period" can look like headings.
    has_dates = layout is not None and dated[layout.start :, layout.dates[0]].any()
    if not (has_dates or name):
        layout = _dates_across(corner, grid, numeric, spec) or layout
    if not (layout or spec.dates_across):
        layout = _unnamed_dates(corner, name)
    if layout is None or declared is None:
        return layout
    for line in [] if layout.across else declared:
        if dated[line, layout.dates[0]] and numeric[line].sum() > numeric[line, layout.dates[0]]:
            raise OptionNeeded(f"row {grid.rows[line]:,} holds data.", "Correct --heading-rows.")
    header = layout.header if layout.header in declared else declared.stop - 1
    return replace(layout, header=header if declared else -1, start=declared.stop)


def _named_dates(corner: _Corner, name: str | None) -> Layout | None:
    """The last row before the data that has a date's heading, and the columns so headed."""
    header, columns = None, [0]
    for line in corner.searched:
        row, below = corner.cells[line], slice(line + 1, line + 1 + _SAMPLE)
        if corner.dated[line].any() and name not in row:
            if header is not None and corner.dated[line, columns[0]]:
                break
            continue
        # Right of the dates, "End of period" heads values, though some could be serial dates.
        is_value = np.array([says([cell], "end_of_period") for cell in row])
        is_value &= corner.dated[below].any(axis=0).cumsum() > 1
        has_dates = np.where(is_value, corner.surely_dated[below], corner.dated[below]).any(axis=0)
        found = _date_headings(row, np.asarray(has_dates), name)
        if found:
            header, columns = line, found
    if header is None:
        return None
    # Rows of units, multipliers or codes may lie between the headings and the first date.
    has_data = np.flatnonzero((corner.dated | corner.numeric).any(axis=1)).tolist()
    lines = (line for line in has_data if line > header and not _is_scale(corner.cells[line]))
    return Layout(header, next(lines, len(corner.cells)), columns)


def _date_headings(row: list[str], has_dates: Mask, name: str | None) -> list[int]:
    """The columns with the best heading for dates. Each series may bring its own."""
    roles = [role(cell) for cell in row]
    ranks = {i: rank for i, (kind, rank) in enumerate(roles) if kind in ("date", "due", "as_of")}
    if name:
        ranks = {column: 0 for column, cell in enumerate(row) if plain(cell) == plain(name)}
    # Beside a year, a month or a day is only a part of the date. SDMX has an empty twin column.
    holding = {column: rank for column, rank in ranks.items() if has_dates[column]}
    is_table = any(kind in ("value", "principal") for kind, _ in roles)
    if holding or not (name or is_table):
        ranks = holding
    best = [column for column, rank in ranks.items() if rank == min(ranks.values())]
    # The OECD follows the codes under TIME with the same periods in words, under Time.
    twins = [c for c in best if c - 1 in best and row[c - 1].isupper() and not row[c].isupper()]
    return [column for column in best if column not in twins]


def _is_scale(row: list[str]) -> bool:
    """Whether a row gives each column's multiplier. "PER" may also be Peru, beside its data."""
    is_named = role(row[0])[0] == "scale" or says(row[:1], "nominal")
    figures = [cell for cell in row[1:] if cell[:1].isdigit()]
    return is_named and all(len(cell) <= 2 or is_power_of_ten(cell) for cell in figures)


def _dates_across(corner: _Corner, grid: Grid, numeric: Mask, spec: FileSpec) -> Layout | None:
    """The first row whose cells, after some labels, are dates with numbers below them."""
    for line in corner.searched[: len(corner.cells) - 1]:
        row, below = corner.cells[line], slice(line + 1, line + 1 + _SAMPLE)
        columns = np.flatnonzero(corner.dated[line])
        # A date above the rows' labels says when the table was made.
        if len(columns) > 2 and not corner.numeric[below, columns[0]].any():
            over_labels = 2 * corner.worded[below, columns[0]].sum() > len(corner.cells[below])
            columns = columns[1:] if over_labels and columns[0] == 0 else columns
        if not len(columns) or (corner.numeric[line] & ~corner.dated[line]).any():
            continue
        has_labels = any(role(cell)[0] in ("country", "series") for cell in row[: columns[0]])
        if not (has_labels or (spec.dates_across and spec.heading_rows)):
            dates_below = corner.surely_dated[below]
            has_serials = any(row[c].isdigit() and len(row[c]) == 5 for c in columns)
            if len(columns) < 2 or has_serials:
                continue
            # Any amount of five digits could be a serial date.
            if corner.dated[below, columns[0]].all() and not _are_periods(corner, line, columns):
                continue
            if dates_below.all(axis=0).any() or dates_below[:, columns].any():
                continue
        # A period that cannot be read stays among the dates, so that its values are missed.
        is_full, parser = np.asarray(numeric[line + 1 :].any(axis=0)), DateParser.of(spec)
        first = columns[0] - (columns[0] > 0 and is_full[columns[0] - 1])
        headings = enumerate(grid.text(grid.codes[line, first:]), int(first))
        dates = [i for i, c in headings if is_date(c, parser) or (is_full[i] and looks_dated(c))]
        return Layout(line, line + 1, dates, across=True)
    return None


def _are_periods(corner: _Corner, line: int, columns: Ints) -> bool:
    """Whether these cells are dates in words, or years that follow one another."""
    if corner.surely_dated[line, columns].all():
        return True
    years = [int(cell) for cell in corner.cells[line] if len(cell) == 4 and cell.isdecimal()]
    return len(years) > 2 and set(np.diff(years)) in ({1}, {-1})


def _unnamed_dates(corner: _Corner, name: str | None) -> Layout | None:
    """The one column of dates, with the row above its first. A file may have no headings."""
    lettered = [index for index in range(corner.dated.shape[1]) if letter(index) == name]
    if name and not lettered:
        if any(name in row for row in corner.cells):
            raise OptionNeeded(f"the heading {name!r} has moved.", "Correct --heading-rows.")
        line = max(corner.searched, key=lambda line: corner.worded[line].sum(), default=0)
        known = dict.fromkeys(filter(None, corner.cells[line]), "")
        raise OptionNeeded(f"no column {name!r}.", offers("--date-column", known))
    columns = lettered or _columns_of_dates(corner)
    if not columns or not corner.dated[:, columns[0]].any():
        return None
    header = _row_above_dates(corner, columns[0])
    if len(columns) > 1:
        candidates = dict(_date_choice(corner, header, column) for column in columns)
        raise OptionNeeded("several columns hold dates.", offers("--date-column", candidates))
    has_scale = 0 <= header < len(corner.cells) - 1 and _is_scale(corner.cells[header + 1])
    return Layout(header, header + (2 if has_scale else 1), columns)


def _columns_of_dates(corner: _Corner) -> list[int]:
    filled = np.array(corner.cells, dtype=object) != ""
    counts = corner.surely_dated.sum(axis=0)
    # The titles above a run of dates do not count against it.
    is_counted = (corner.surely_dated.cumsum(axis=0) > 0) | (counts < 2)
    columns = np.flatnonzero(2 * counts >= (filled & is_counted).sum(axis=0).clip(1)).tolist()
    # Bare years and serial numbers count only on the far left, and in order.
    leftmost = int(filled.any(axis=0).argmax())
    figures = [corner.cells[line][leftmost] for line in np.flatnonzero(corner.dated[:, leftmost])]
    is_in_order = sorted(figures) in (figures, figures[::-1])
    are_packed_days = all(len(figure) in (7, 8) for figure in figures)
    if (is_in_order or are_packed_days) and len(figures) > max(2, len(corner.cells) / 2):
        return [column for column in columns if 2 * counts[column] > len(figures)] or [leftmost]
    return [column for column in columns if 2 * counts[column] >= counts.max()]


def _row_above_dates(corner: _Corner, column: int) -> int:
    is_dated = corner.dated[:, column]
    # A date in a title is not followed by another.
    in_a_run = is_dated & np.append(is_dated[1:], True)
    first = int((in_a_run if in_a_run.any() else is_dated).argmax())
    others = np.arange(corner.dated.shape[1]) != column
    has_values = corner.numeric[first + 1 :, others].any(axis=0)
    names_values = corner.worded[first, others][has_values]
    if 2 * names_values.sum() > len(names_values) and not corner.numeric[first, others].any():
        return first  # The headings themselves, with the day of the download in the corner.
    header = first - 1
    while header >= 0 and corner.numeric[header].any():
        header -= 1  # That was data, with a mistyped date.
    return header


def _date_choice(corner: _Corner, header: int, column: int) -> tuple[str, str]:
    headings = corner.cells[header] if header >= 0 else []
    heading = headings[column] if headings else ""
    is_usable = plain(heading) and headings.count(heading) == 1 and not is_date(heading)
    samples = pd.unique(np.array([row[column] for row in corner.cells[header + 1 :]]))[:2]
    return heading if is_usable else letter(column), " | ".join(samples)
