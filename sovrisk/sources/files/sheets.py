"""Find the one table in a file's sheets, or say why there is none."""

from pathlib import Path

import numpy as np

from sovrisk.errors import SovriskError
from sovrisk.series import SERIES
from sovrisk.settings.files import FileSpec
from sovrisk.sources.files.damage import row_faults, without_repeated_headings
from sovrisk.sources.files.errors import OptionNeeded, offers
from sovrisk.sources.files.formats import Sheets
from sovrisk.sources.files.grid import Grid, Ints, listed
from sovrisk.sources.files.headings import agency_in, outcome_role, role, split_series
from sovrisk.sources.files.layout import Layout, find_layout
from sovrisk.sources.files.marks import without_marks
from sovrisk.sources.files.numbers import is_number
from sovrisk.sources.files.periods import with_whole_periods
from sovrisk.sources.files.table import Table

_HEADING_ROWS, _OUTCOME_ROWS, _TITLE_ROWS = 15, 50, 100
#: A declared role, or a heading, that shows the kind of table.
_KINDS = {"default_start": "defaults", "default_end": "defaults", "amount": "defaults"}
_KINDS |= dict.fromkeys(("rating", "notch", "agency"), "ratings")
_KINDS |= dict.fromkeys(("principal", "due", "as_of", "liability"), "schedules")


class _NoTable(OptionNeeded):
    """A sheet of notes is passed over if another has a table."""


def only_table(sheets: Sheets, spec: FileSpec) -> Table:
    """The table of the one sheet that has one."""
    found: dict[str, Table | SovriskError] = {}
    others: dict[str, _NoTable] = {}
    for name, grid in sheets.items():
        # The World Bank puts notes on countries and series beside the data.
        is_metadata = Path(name).name.lower().startswith("metadata") and not spec.sheet
        try:
            if is_metadata and len(sheets) > 1:
                raise _NoTable("it holds metadata.")
            if len(grid.rows):
                found[name] = _table(grid, spec)
        except _NoTable as reason:
            others[name] = reason
        except SovriskError as error:
            found[name] = error
    if len(found) > 1:
        candidates = dict.fromkeys(found, "")
        raise OptionNeeded(f"it has tables in {listed(found)}.", offers("--sheet", candidates))
    if not found and others:
        raise others[max(others, key=lambda name: sheets[name].codes.size)]
    if not found:
        raise SovriskError("it is empty. Download or save it again.")
    name, only = found.popitem()
    if isinstance(only, SovriskError):
        raise only
    if others:
        only.guesses["sheet"] = name
        only.note(f"read {name!r}, and skipped {listed(others)}")
    return only


def _table(grid: Grid, spec: FileSpec) -> Table:
    grid = without_marks(_without_column_numbers(grid), spec)
    first_row, _, last_row = (spec.heading_rows or "0").partition("-")
    if int(first_row) > _TITLE_ROWS:
        grid = grid.take(np.flatnonzero(grid.rows > int(first_row) - _TITLE_ROWS))

    def declared() -> range | None:
        ends = np.searchsorted(grid.rows, [int(first_row), int(last_row or first_row) + 1])
        if spec.heading_rows and int(first_row) and ends[0] == ends[1]:
            raise OptionNeeded(f"row {spec.heading_rows} is empty.", "Correct --heading-rows.")
        return range(*ends) if spec.heading_rows else None

    implied = ["observations"] if spec.series else [_KINDS[n] for n in spec.role if n in _KINDS]
    kind, layout = _outcome_layout(grid, spec.kind or next(iter(implied), None), declared())
    grid = grid if layout else with_whole_periods(grid, spec)
    numeric = is_number(grid.words)[grid.codes]
    layout = layout or find_layout(grid, numeric, spec, declared())
    if layout is None or not (numeric[layout.start :].any() or kind in ("defaults", "ratings")):
        raise _why_no_table(grid, layout)
    first = (declared() or range(_first_heading_row(grid, layout.header), 0)).start
    lines: Ints = np.arange(layout.start, len(grid.codes))
    if layout.header >= 0:
        lines = without_repeated_headings(grid, layout, lines, numeric)
    body, above = grid.take(lines), grid.codes[:first]
    width = None if grid.lengths is None else int(grid.lengths[max(layout.header, 0)])
    table = Table(
        spec=spec,
        remaining=body.rows,
        notes=list(body.notes),
        kind=kind or "observations",
        body=body,
        labels=_labels(grid, layout, first),
        title=[*grid.caption, *grid.text(above[above > 0])],
        dates=layout.dates,
        across=layout.across,
        numeric=numeric[lines],
        faults=row_faults(body, width),
    )
    roles = {role(labels[0])[0] for labels in table.labels}
    if not kind and "principal" in roles and roles & {"due", "as_of"}:
        table.kind = "schedules"
    rows = grid.rows[first : layout.start] if layout.header >= 0 else [0]
    table.guesses["heading_rows"] = f"{rows[0]}-{rows[-1]}" if len(rows) > 1 else str(rows[0])
    return table


def _outcome_layout(
    grid: Grid, kind: str | None, declared: range | None
) -> tuple[str | None, Layout | None]:
    """Defaults and ratings are known by their headings, since they may hold no number."""
    if kind in ("observations", "schedules"):
        return kind, None
    lines = range(len(grid.codes))[:_OUTCOME_ROWS] if declared is None else declared
    named = ((line, _kind_of(grid.text(grid.codes[line, :50]).tolist())) for line in lines)
    header, found = next(((line, name) for line, name in named if name), (-1, None))
    if not (kind or found):
        return None, None
    if not found and lines:
        counts = np.count_nonzero(grid.codes[lines], axis=1)
        header = lines[int(np.argmax(2 * counts > counts.max()))]
    return kind or found, Layout(header, header + 1 if declared is None else declared.stop, [])


def _kind_of(row: list[str]) -> str | None:
    cells = [cell for cell in row if cell]
    names, agencies = set(map(outcome_role, cells)), set(map(agency_in, cells)) - {None}
    if len(cells) < 2 or not (agencies or names & {"rating", "notch", "agency", "default_start"}):
        return None
    # Observations and schedules may carry a rating beside their numbers.
    roles = {role(cell)[0] for cell in cells}
    if roles & {"value", "principal"} or any(split_series(c, None)[0] in SERIES for c in cells):
        return None
    if "default_start" in names:
        return "defaults"
    is_whole = {"agency", "rating"} <= names or ("country" in roles and len(cells) > 2)
    return "ratings" if is_whole or "date" in names | roles else None


def _why_no_table(grid: Grid, layout: Layout | None) -> _NoTable:
    filled = np.count_nonzero(grid.codes, axis=1)
    if len(filled) < 2:
        return _NoTable("it has no rows of data below its headings.", "Download it again.")
    if filled.max() < 2:
        return _NoTable("it has only one column.", "Name what divides the cells with --separator.")
    if layout:
        return _NoTable("it has dates, but no numbers.", "For ratings or defaults, give --kind.")
    cells = listed(filter(None, grid.text(grid.codes[::-1][filled[::-1].argmax()])))
    remedy = 'Give --date-column, with a --date-format such as "%d.%m.%Y", --calendar or --kind.'
    return _NoTable(f"no column or row of dates can be read: a row holds {cells}.", remedy)


def _without_column_numbers(grid: Grid) -> Grid:
    """Statistical bulletins number their columns in a row below the headings: 1, 2, 3."""
    for line, codes in enumerate(grid.codes[:_HEADING_ROWS]):
        cells = [cell.strip("()") for cell in grid.text(codes[codes > 0])]
        if codes[0] and len(cells) > 2 and cells == [str(n + 1) for n in range(len(cells))]:
            return grid.take(np.delete(np.arange(len(grid.codes)), line))
    return grid


def _first_heading_row(grid: Grid, header: int) -> int:
    """A row above the main one is a heading too if it is about as full, or tells repeats apart."""
    if header < 0:
        return 0
    main = grid.codes[header]
    needed = 0 if _has_repeats(main) else np.count_nonzero(main[1:]) / 2
    first = header
    while first > 0 and np.count_nonzero(grid.codes[first - 1, 1:]) > needed:
        first -= 1
    return first


def _labels(grid: Grid, layout: Layout, first: int) -> list[list[str]]:
    """Each column's headings: the main one, those below it, and those above it."""
    if layout.header < 0:
        return [[""] for _ in range(grid.codes.shape[1])]
    rows = []
    for line in (*range(layout.header, layout.start), *range(layout.header - 1, first - 1, -1)):
        cells = list(grid.text(grid.codes[line]))
        is_above_repeats = any(map(_has_repeats, grid.codes[line + 1 : layout.start]))
        # A merged heading covers the empty cells to its right.
        for index in range(1, len(cells)) if is_above_repeats else []:
            if not cells[index] and role(cells[index - 1])[0] != "date":
                cells[index] = cells[index - 1]
        rows.append(cells)
    return [list(column) for column in zip(*rows, strict=True)]


def _has_repeats(codes: Ints) -> bool:
    filled = codes[codes > 0]
    return len(set(filled)) < len(filled)
