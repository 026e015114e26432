"""Find the table among a sheet's titles, blank rows and notes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.settings.files import FileSpec
from sovrisk.sources.countries import plain
from sovrisk.sources.files.damage import row_faults, without_repeated_headings
from sovrisk.sources.files.dates import is_date
from sovrisk.sources.files.grid import Grid, Ints, Mask, listed
from sovrisk.sources.files.headings import role
from sovrisk.sources.files.numbers import is_number

#: The headings are looked for in this many rows, and a column of dates among this many columns.
_TOP, _LEFT = 200, 200


@dataclass(frozen=True, eq=False)
class Table:
    """The rows below the headings. Each column has its heading first, then any others it has."""

    body: Grid
    labels: list[list[str]]
    title: list[str]
    #: The columns that hold dates or, if `across`, those whose heading is a date.
    dates: list[int]
    across: bool
    #: For each cell, whether it is a number; for each row, why its cells cannot be trusted.
    numeric: Mask
    faults: "pd.Series[str]"

    def having(self, wanted: str) -> list[int]:
        """The columns of this role, the best named first."""
        roles = [(*role(labels[0]), index) for index, labels in enumerate(self.labels)]
        return [index for name, _, index in sorted(roles) if name == wanted]

    def months(self) -> list[int]:
        """The columns headed by months or quarters, where the rows are years."""
        headings = [plain(labels[0]) for labels in self.labels]
        parts = [i for i, h in enumerate(headings) if h[:1].isalpha() and is_date(f"{h} 2000")]
        return parts if len(parts) >= 4 else []

    def name(self, index: int) -> str:
        """What to call a column in a message: its headings, or else its letter."""
        return " / ".join(filter(None, self.labels[index][::-1])) or letter(index)

    def find(self, name: str, option: str) -> list[int]:
        """The columns that an option names, by a heading or by letter."""
        columns = range(len(self.labels))
        spellings = [{*self.labels[index], self.name(index)} for index in columns]
        found = (
            [index for index in columns if name in spellings[index]]
            or [
                index
                for index in columns
                if plain(name) in set(map(plain, spellings[index])) - {""}
            ]
            or [index for index in columns if name == letter(index)]
        )
        if not found:
            known = listed(map(self.name, columns), 30)
            raise SovriskError(f"no column {name!r}. Give {option} one of {known}.")
        return found


def find_table(grid: Grid, spec: FileSpec) -> Table | None:
    """The table, or None if no column or row holds dates."""
    top = [[str(cell) for cell in grid.text(row)] for row in grid.codes[:_TOP, :_LEFT]]
    dated = np.array([[is_date(cell) for cell in row] for row in top], dtype=bool)
    if not dated.size:
        return None
    numbers = is_number(grid.words)[grid.codes]
    sure = dated & ~numbers[:_TOP, :_LEFT]
    found = _named_dates(top, dated, spec.date_column)
    across = None if found or spec.date_column else _dates_across(top, dated, sure, numbers)
    found = found or (None if across is not None else _unnamed_dates(top, dated, sure, spec))
    if found:
        header, dates = found
    elif across is not None:
        header = across
        dates = [i for i, cell in enumerate(grid.text(grid.codes[header])) if is_date(cell)]
    else:
        return None

    start = header + 1
    # Rows of units or codes may lie between the headings and the first date.
    while found and start < len(top) and not (dated[start].any() or numbers[start].any()):
        start += 1
    labels, first = _labels(grid, header, start)
    lines: Ints = np.arange(start, len(grid.codes))
    if header >= 0:
        lines = without_repeated_headings(grid, header, lines, dates, not found, numbers)
    body = grid.take(lines)
    title = [cell for row in top[:first] for cell in row if cell]
    faults = row_faults(body, None if grid.lengths is None else int(grid.lengths[max(header, 0)]))
    return Table(body, labels, title, dates, not found, numbers[lines], faults)


def _named_dates(
    top: list[list[str]], dated: Mask, name: str | None
) -> tuple[int, list[int]] | None:
    """The last row before the data that has a date's heading, and the columns so headed."""
    found = None
    for line, row in enumerate(top):
        if dated[line].any():
            if found and dated[line, found[1][0]]:
                break
            continue
        roles = [role(cell) for cell in row]
        kinds = {kind for kind, _ in roles}
        below = dated[line + 1 : line + 31]
        ranks = {
            column: (rank if kind == "date" else 100, plain(row[column]))
            for column, (kind, rank) in enumerate(roles)
            if (plain(row[column]) == plain(name) if name else kind in ("date", "due", "as_of"))
            and (name or kinds & {"value", "principal"} or below[:, column].any())
        }
        # Beside a year, a month or a day is only a part of the date.
        years = [c for c, (_, word) in ranks.items() if word in ("year", "ano", "anio")]
        whole = {c: rank for c, rank in ranks.items() if below[:, c].any()} if years else ranks
        if whole := whole or ranks:
            found = line, [column for column in whole if whole[column] == min(whole.values())]
    return found


def _dates_across(top: list[list[str]], dated: Mask, sure: Mask, numbers: Mask) -> int | None:
    """The first row whose cells, after some labels, are dates with numbers below them."""
    for line, row in enumerate(top[:-1]):
        columns = np.flatnonzero(dated[line])
        if not len(columns) or (numbers[line, :_LEFT] & ~dated[line]).any():
            continue
        below = slice(line + 1, line + 31)
        is_year = all(sure[line, column] or len(row[column]) != 5 for column in columns)
        labelled = any(role(cell)[0] in ("country", "series") for cell in row[: columns[0]])
        if sure[below].all(axis=0).any() or (sure[below][:, columns].any() and not labelled):
            continue
        if labelled or (len(columns) > 1 and is_year and not dated[below, columns[0]].all()):
            return line
    return None


def _unnamed_dates(
    top: list[list[str]], dated: Mask, sure: Mask, spec: FileSpec
) -> tuple[int, list[int]] | None:
    """The one column of dates, with the row above its first. A file may have no headings."""
    filled = np.array([[bool(cell) for cell in row] for row in top])
    if spec.date_column:
        columns = [i for i in range(dated.shape[1]) if letter(i) == spec.date_column]
        if not columns:
            raise SovriskError(f"no column {spec.date_column!r}. Correct --date-column.")
    else:
        columns = np.flatnonzero(2 * sure.sum(axis=0) >= filled.sum(axis=0).clip(1)).tolist()
        leftmost = int(filled.any(axis=0).argmax())
        # A column of bare years or serial numbers counts only on the far left, and in order.
        figures = [
            row[leftmost] for row, is_day in zip(top, dated[:, leftmost], strict=True) if is_day
        ]
        in_order = sorted(figures) in (figures, figures[::-1])
        if in_order and len(figures) > 2 and 2 * len(figures) > len(top):
            columns = [c for c in columns if 2 * sure[:, c].sum() > len(figures)] or [leftmost]
        else:
            columns = [c for c in columns if 2 * sure[:, c].sum() >= sure.sum(axis=0).max()]
    if not columns or not dated[:, columns[0]].any():
        return None
    # A date in a title is not followed by another.
    is_day = dated[:, columns[0]]
    runs = is_day & np.append(is_day[1:], True)
    header = int((runs if runs.any() else is_day).argmax()) - 1
    while header >= 0 and is_number(pd.Series(top[header], dtype="str")).any():
        header -= 1  # That was data, with a mistyped date.
    if len(columns) > 1:
        names = [(header >= 0 and top[header][column]) or letter(column) for column in columns]
        raise SovriskError(f"{listed(names)} all hold dates. Choose one with --date-column.")
    return header, columns


def _labels(grid: Grid, header: int, start: int) -> tuple[list[list[str]], int]:
    """Each column's headings, and the first row that has any."""
    if header < 0:
        return [[""] for _ in range(grid.codes.shape[1])], 0
    main = grid.codes[header]
    repeats = len(set(main[main > 0])) < (main > 0).sum()
    first = header
    while first and (
        (grid.codes[first - 1, 1:] > 0).any()
        if repeats
        else 2 * (grid.codes[first - 1, 1:] > 0).sum() > (main[1:] > 0).sum()
    ):
        first -= 1
    rows = [grid.text(main)]
    for line in (*range(header + 1, start), *range(header - 1, first - 1, -1)):
        text = grid.text(grid.codes[line])
        # A merged cell above repeated headings covers the columns to its right.
        rows.append(text.mask(text == "").ffill().fillna("") if repeats and line < header else text)
    return [list(column) for column in zip(*rows, strict=True)], first


def letter(index: int) -> str:
    """A column's name in a spreadsheet."""
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)
