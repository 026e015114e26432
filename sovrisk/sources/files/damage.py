"""Rows that do not belong under the headings: pasted in, shifted or cut short."""

import re

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.sources.countries import find_country
from sovrisk.sources.files.dates import is_date
from sovrisk.sources.files.grid import Grid, Ints, Mask
from sovrisk.sources.files.headings import role
from sovrisk.sources.files.numbers import is_missing


def without_repeated_headings(
    grid: Grid, header: int, lines: Ints, dates: list[int], across: bool, numbers: Mask
) -> Ints:
    """Downloads pasted one below another are one table only if their headings are the same."""
    main = grid.codes[header]
    lines = lines[(grid.codes[lines] != main).any(axis=1)]
    if across:
        suspects = lines[(grid.codes[lines, : dates[0]] == main[: dates[0]]).all(axis=1)]
    else:
        has_number = numbers[lines].sum(axis=1) > 0
        suspects = lines[~has_number & (lines < lines[has_number].max(initial=0))]
        keys, inverse = np.unique(grid.codes[suspects, dates[0]], return_inverse=True)
        suspects = suspects[~np.array([is_date(key) for key in grid.text(keys)], bool)[inverse]]
    lists_countries = any(role(heading)[0] == "country" for heading in grid.text(main))
    for line in suspects[:1000]:
        cells = list(grid.text(grid.codes[line]))
        if across:
            is_heading = any(cells[i] for i in dates) and all(
                is_date(cells[i]) for i in dates if cells[i]
            )
        else:
            names = [] if lists_countries else [cell for cell in cells if len(cell) > 2]
            is_heading = role(cells[dates[0]])[0] == "date" or any(map(find_country, names))
        if is_heading:
            raise SovriskError(
                f"row {grid.rows[line]:,} starts a second table with other headings. Give each "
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
    if body.open_ended and len(faults) > 3 and _is_stump(body, body.lengths):
        faults.iloc[-1] = "the file seems cut short in this row; if it is not, end the line"
    return faults


def _is_stump(body: Grid, lengths: Ints) -> bool:
    """Whether the last row lacks cells, decimals or letters that all those above it have."""
    *above, end = body.text(body.codes[-9:, lengths[-1] - 1])

    def decimals(cell: str) -> int:
        return len(found[1]) if (found := re.search(r"\d[.,](\d+)$", cell)) else 0

    usual = set(map(decimals, above))
    return bool(
        lengths[-1] < lengths[-9:-1].min()
        or (end and len(usual) == 1 and decimals(end) < min(usual))
        or (end and all(cell.startswith(end) and cell != end for cell in above))
    )
