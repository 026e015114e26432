"""Print results to standard output, as a table, CSV or JSON.

Text from users stays text: it is never read as markup, nor by a spreadsheet as a formula.
"""

import csv
import json
import math
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from sovrisk.report.formulas import guard_formula

MISSING = "-"
#: Prose is never wider, nor are the tables of `status` and `explain`.
TEXT_WIDTH = 100

#: A result table: each row maps column names to unrounded values.
Rows = Sequence[Mapping[str, Any]]

_COLUMN_GAP = 2
#: Text is wrapped to this width before a table is split for want of room.
_WRAPPED_WIDTH = 24


def print_results(
    results: Rows | Mapping[str, Rows],
    format: str,
    as_table: Callable[[], None] | None = None,
) -> None:
    """Print one table of results, or several by name, in the format that the user asked for.

    JSON is a list of rows, or an object of such lists. CSV is always one rectangle: several
    tables are stacked, and a first column, `table`, names each row's. For the table format,
    `as_table` prints the command's own layout. Without it, every column is shown.
    """
    if format == "json":
        print_json(results)
    elif format == "csv":
        print_csv(*_rectangle(_stacked(results)))
    elif as_table is not None:
        as_table()
    elif isinstance(results, Mapping):
        for title, rows in results.items():
            _print_every_column(rows, title)
    else:
        _print_every_column(results)


def print_note(text: str, format: str) -> None:
    """Print a remark beside a table, or to standard error where it would spoil CSV or JSON."""
    print(text, file=sys.stdout if format == "table" else sys.stderr)


def print_paragraph(text: str, indent: int = 0) -> None:
    """Print prose, wrapped between words. Lines after the first are indented twice as far."""
    lines = textwrap.wrap(
        text,
        min(_output_width(), TEXT_WIDTH),
        initial_indent=" " * indent,
        subsequent_indent=" " * 2 * indent,
        break_on_hyphens=False,
        break_long_words=False,
    )
    print(*lines, sep="\n")


def print_json(value: object) -> None:
    """Print strict JSON: a missing or infinite number is null, and a date is ISO text."""
    print(json.dumps(_plain(value), default=str))


def print_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print CSV, in which a missing value is an empty cell."""
    writer = csv.writer(sys.stdout, lineterminator="\n")
    if header:
        writer.writerow(map(guard_formula, header))
    writer.writerows([_csv_cell(cell) for cell in row] for row in rows)


def print_table(
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    title: str = "",
    *,
    most_width: int | None = None,
) -> None:
    """Print a table, with numbers aligned right.

    One that is wider than the terminal is printed in parts, each led by the first column.
    In a pipe or a file nothing is wrapped or split, unless it is wider than `most_width`.
    """
    cells = [[MISSING if cell is None else str(cell) for cell in row] for row in rows]
    columns = [_Column(name, [row[i] for row in cells]) for i, name in enumerate(header)]
    width = min(_output_width(), most_width or sys.maxsize)
    console = Console(width=width)
    if title:
        console.print(Text(title, style="bold"), soft_wrap=True)
    for position, part in enumerate(_parts_that_fit(columns, width)):
        if position > 0:
            console.print()
        console.print(_rich_table(part, width))


def number(value: float | None, spec: str = ",.2f") -> str:
    """Format a number, or mark that there is none."""
    return MISSING if value is None or math.isnan(value) else format(value, spec)


def readable(cell: object) -> object:
    """A number of unknown meaning, to six digits or the unit, with thousands separated."""
    if isinstance(cell, float):
        return number(cell, ",.0f" if 1e5 <= abs(cell) < 1e21 else ",.6g")
    if isinstance(cell, bool) or not isinstance(cell, int | Decimal):
        return cell
    if -10_000 < cell < 10_000:  # A year keeps its four digits together.
        return cell
    return f"{cell:,}"


def _print_every_column(rows: Rows, title: str = "") -> None:
    header, cells = _rectangle(rows)
    print_table(header, [[readable(cell) for cell in row] for row in cells], title)


def _output_width() -> int:
    """The terminal's width. A pipe or a file has no limit."""
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else 100_000


class _Column:
    def __init__(self, name: str, cells: list[str]) -> None:
        self.name = name
        self.cells = cells
        filled = [cell for cell in cells if cell not in (MISSING, "")]
        words = [cell for cell in filled if not _is_number(cell)]
        # A short word may stand in for a number, as "in default" does for a probability.
        self.is_numeric = len(words) <= len(filled) / 2 and all(
            len(word) <= _WRAPPED_WIDTH for word in words
        )
        self.width = max(map(_text_width, [name, *cells]))
        longest_word = max(map(cell_len, " ".join([name, *cells]).split()), default=0)
        wrapped = max(_WRAPPED_WIDTH, min(longest_word, 2 * _WRAPPED_WIDTH))
        self.least_width = self.width if self.is_numeric else min(self.width, wrapped)


def _parts_that_fit(columns: list[_Column], width: int) -> list[list[_Column]]:
    parts = [columns[:1]]
    for column in columns[1:]:
        needed = sum(other.least_width + _COLUMN_GAP for other in parts[-1]) + column.least_width
        if needed > width and len(parts[-1]) > 1:
            parts.append(columns[:1])
        parts[-1].append(column)
    return parts


def _rich_table(columns: list[_Column], width: int) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    excess = sum(column.width + _COLUMN_GAP for column in columns) - _COLUMN_GAP - width
    for column in columns:
        saved = min(max(excess, 0), column.width - column.least_width)
        excess -= saved
        table.add_column(
            Text(column.name),
            justify="right" if column.is_numeric else "left",
            overflow="fold",
            max_width=column.width - saved,
        )
    for row in zip(*(column.cells for column in columns), strict=True):
        table.add_row(*map(Text, row))
    return table


def _text_width(text: str) -> int:
    return max(map(cell_len, text.splitlines()), default=0)


def _is_number(cell: str) -> bool:
    try:
        float(cell.replace(",", "").strip("%<>*"))
    except ValueError:
        return False
    return True


def _stacked(results: Rows | Mapping[str, Rows]) -> Rows:
    if not isinstance(results, Mapping):
        return results
    return [{"table": name, **row} for name, rows in results.items() for row in rows]


def _rectangle(rows: Rows) -> tuple[list[str], list[list[object]]]:
    header = list(dict.fromkeys(name for row in rows for name in row))
    return header, [[row.get(name) for name in header] for row in rows]


def _csv_cell(cell: Any) -> object:
    if hasattr(cell, "tolist"):  # A NumPy number or array.
        cell = cell.tolist()
    if isinstance(cell, Mapping | list | tuple):
        return json.dumps(_plain(cell), default=str)
    if isinstance(cell, float) and math.isnan(cell):
        return None
    return guard_formula(cell) if isinstance(cell, str) else cell


def _plain(value: Any) -> object:
    """The value in the types that JSON has."""
    if hasattr(value, "tolist"):  # A NumPy number or array.
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    return value
