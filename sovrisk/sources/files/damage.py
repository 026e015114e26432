"""Signs of damage: rows pasted in, shifted or cut short, and numbers spoilt by a spreadsheet."""

import re

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.sources.countries import find_country
from sovrisk.sources.files.date_forms import is_date
from sovrisk.sources.files.grid import Grid, Ints, Mask
from sovrisk.sources.files.headings import role
from sovrisk.sources.files.layout import Layout
from sovrisk.sources.files.numbers import is_missing

_MOST_SUSPECTS, _MOST_FOOTNOTES = 1000, 50
#: The last row of a file is compared with this many above it.
_ROWS_COMPARED = 8


def without_repeated_headings(grid: Grid, layout: Layout, lines: Ints, numeric: Mask) -> Ints:
    """Downloads pasted one below another are one table only if their headings are the same."""
    main = grid.codes[layout.header]
    lines = lines[(grid.codes[lines] != main).any(axis=1)]
    if not layout.dates:
        return lines
    if layout.across:
        second = _second_row_of_dates(grid, layout, lines)
    else:
        second = _second_row_of_names(grid, layout, lines, numeric)
    if second is not None:
        raise SovriskError(
            f"row {grid.rows[second]:,} starts a second table with other headings. Give each "
            "table a file or a sheet of its own."
        )
    return lines


def row_faults(body: Grid, width: int | None) -> "pd.Series[str]":
    """Why a row of a text file cannot be trusted. The headings have `width` cells."""
    faults = pd.Series(index=pd.RangeIndex(len(body.rows)), dtype="str")
    if width is None or body.lengths is None or not len(faults):
        return faults
    # If full rows can end in a gap, then a row of another length has gained or lost a cell.
    usual = max(width, int(np.bincount(body.lengths).argmax()))
    last = int(np.flatnonzero(body.codes[:, :width].any(axis=0)).max(initial=0))
    has_gaps = is_missing(body.text(pd.unique(body.codes[body.lengths == usual, last]))).any()
    longer = body.codes[:, width:].any(axis=1) | (has_gaps & (body.lengths > usual))
    faults[longer] = "the row has more cells than the headings; quote any that holds a separator"
    faults[has_gaps & (body.lengths <= last)] = "the row has fewer cells than the headings"
    if body.open_ended and len(faults) > 3 and _is_cut_short(body, body.lengths):
        faults.iloc[-1] = "the file seems cut short in this row; if it is not, end the line"
    return faults


def check_locale(body: Grid, columns: Ints) -> None:
    """Refuse a workbook made by opening a text file under the other decimal mark.

    The spreadsheet then takes 61.125 for 61125, and leaves 5,000.125 and 0.125 as text.
    """
    if not body.is_workbook:
        return
    cells = body.text(pd.unique(body.codes[:, columns].ravel()))
    left_as_text = cells[cells.str.fullmatch(r"-?(?:0|\d{1,3}(?:[.,]\d{3})+)[.,]\d{3}")]
    left_as_text = left_as_text[left_as_text.str.contains(r"^-?0|\..*,|,.*\.")]
    multiplied = cells[cells.str.fullmatch(r"-?\d{4,6}")]
    # Neither a real fraction nor a text that could have been converted would have survived.
    survivors = cells.str.fullmatch(r"-?\d+\.\d+e0|-?[1-9]\d{0,2}[.,]\d{3}")
    if len(left_as_text) and len(multiplied) > 2 and not survivors.any():
        raise SovriskError(
            f"it holds {left_as_text.iloc[0]!r} as text beside whole numbers such as "
            f"{multiplied.iloc[0]}: a spreadsheet in another locale has probably dropped their "
            "decimal mark, making them 1,000 times too large. Load the original download."
        )


def _second_row_of_dates(grid: Grid, layout: Layout, lines: Ints) -> int | None:
    labels = slice(layout.dates[0])
    is_alike = (grid.codes[lines, labels] == grid.codes[layout.header, labels]).all(axis=1)
    for line in lines[is_alike][:_MOST_SUSPECTS]:
        cells = [cell for cell in grid.text(grid.codes[line, layout.dates]) if cell]
        if cells and all(map(is_date, cells)):
            return int(line)
    return None


def _second_row_of_names(grid: Grid, layout: Layout, lines: Ints, numeric: Mask) -> int | None:
    has_number = numeric[lines].any(axis=1)
    # Below the last date are footnotes, such as each currency's code and name.
    tail = lines[has_number][-_MOST_FOOTNOTES:]
    dates = grid.text(grid.codes[tail, layout.dates[0]])
    dated = [line for line, cell in zip(tail, dates, strict=True) if is_date(cell)]
    last = max(dated or tail, default=0)
    suspects = lines[~has_number & (lines < last)]
    codes, distinct = grid.text(grid.codes[suspects, layout.dates[0]]).factorize()
    is_dated = np.array([is_date(cell) for cell in distinct], dtype=bool)[codes]
    headings = grid.text(grid.codes[layout.header])
    lists_countries = any(role(heading)[0] == "country" for heading in headings)
    for line in suspects[~is_dated][:_MOST_SUSPECTS]:
        cells = list(grid.text(grid.codes[line]))
        names_country = any(find_country(cell) for cell in cells if len(cell) > 2)
        if role(cells[layout.dates[0]])[0] == "date" or (names_country and not lists_countries):
            return int(line)
    return None


def _is_cut_short(body: Grid, lengths: Ints) -> bool:
    """Whether the last row lacks cells, decimals or letters that all those above it have."""
    if lengths[-1] < lengths[-1 - _ROWS_COMPARED : -1].min():
        return True
    *above, end = body.text(body.codes[-1 - _ROWS_COMPARED :, lengths[-1] - 1])
    usual = {_decimals(cell) for cell in above}
    lacks_decimals = len(usual) == 1 and _decimals(end) < min(usual)
    lacks_letters = all(cell.startswith(end) and cell != end for cell in above)
    return bool(end) and (lacks_decimals or lacks_letters)


def _decimals(cell: str) -> int:
    found = re.search(r"\d[.,](\d+)$", cell)
    return len(found[1]) if found else 0
