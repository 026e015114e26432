"""Print results to standard output. Text from users stays text: it is never read as markup."""

import math
import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

MISSING = "-"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], title: str = "") -> None:
    """Print a table. A column of numbers, formatted or not, is aligned right."""
    cells = [[MISSING if cell is None else str(cell) for cell in row] for row in rows]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for i, name in enumerate(header):
        numeric = all(_is_number(row[i]) for row in cells)
        table.add_column(Text(name), justify="right" if numeric else "left", overflow="fold")
    for row in cells:
        table.add_row(*map(Text, row))
    # In a pipe or a file nothing is wrapped.
    console = Console(width=None if sys.stdout.isatty() else 10_000)
    if title:
        console.print(Text(title, style="bold"), soft_wrap=True)
    console.print(table)


def number(value: float | None, spec: str = ",.2f") -> str:
    """Format a number, or mark that there is none."""
    return MISSING if value is None or math.isnan(value) else format(value, spec)


def _is_number(cell: str) -> bool:
    try:
        float(cell.replace(",", "").strip("%<>*"))
    except ValueError:
        return cell in (MISSING, "")
    return True
