"""An Excel workbook: a cover, a formatted sheet for each table, and the meaning of each column."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from math import isfinite
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from sovrisk.errors import SovriskError
from sovrisk.report.export import Table
from sovrisk.report.files import replacing
from sovrisk.series import SIMULATED

_MAX_ROWS = 1_048_575  # Excel's limit, less the header.
_OPTIONS = {"constant_memory": True, "remove_timezone": True}
_HEADER = {"bold": True, "font_color": "white", "bg_color": "#1c2733", "text_wrap": True}
_LEVELS = {
    "watch": {"bg_color": "#f7cd72"},
    "warning": {"bg_color": "#c24e00", "font_color": "white"},
    "distress": {"bg_color": "#6b1d12", "font_color": "white"},
}
#: A floating-point column's format follows the first of these that its name matches.
_NUMBER_FORMATS = (
    (r"^log_", "#,##0.00"),
    (r"_usd$", "#,##0"),
    (r"_bp$", "#,##0.0"),
    (r"distance|threshold", "0.000"),
    (r"probability|_vol(_|$)|^risk_free|^debt_to_gdp|_balance$|^confidence$", "0.00%"),
    (r"^(local|interest)_rate|^depreciation$|^shock$|_growth$|_surplus$|^gross_debt$", "0.00%"),
    (r"^change_from_|^debt_in_|^gross_financing_needs$|^inflation$|^breach_rate$", "0.00%"),
    (r"", "[>=1000]#,##0;[<=-1000]-#,##0;0.0000"),
)


def write_workbook(
    tables: Sequence[Table], path: Path, facts: dict[str, object], *, simulated: bool
) -> None:
    """`facts` go on the cover: the run that the tables come from, any filter, and the citations."""
    for table in tables:
        count = table.rows.shape[0]
        if count > _MAX_ROWS:
            raise SovriskError(
                f"{table.name} has {count:,} rows, more than a sheet can hold. Narrow it with "
                "--country or --since, or use --format parquet."
            )
    names = _sheet_names(tables)
    with replacing(path) as draft:
        book = _Book(draft, simulated)
        book.cover(facts, {name: table.comment for name, table in zip(names, tables, strict=True)})
        for name, table in zip(names, tables, strict=True):
            kinds = [str(kind.id) for kind in table.rows.types]
            book.sheet(name, table.rows.columns, kinds, table.rows.fetchall())
        meanings = [(table.name, *column) for table in tables for column in table.columns.items()]
        book.sheet("Columns", ["table", "column", "meaning"], ["varchar"] * 3, meanings)
        book.close()


class _Book:
    def __init__(self, path: Path, simulated: bool) -> None:
        self._book = Workbook(path, _OPTIONS | {"tmpdir": path.parent})
        self._simulated = simulated
        self._style = cache(lambda **look: self._book.add_format(look))

    def cover(self, facts: dict[str, object], contents: dict[str, str]) -> None:
        sheet = self._book.add_worksheet("About")
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 26, self._style(bold=True, valign="top"))
        sheet.set_column(1, 1, 110, self._style(text_wrap=True, valign="top"))
        sheet.write_string(0, 0, "Sovereign risk monitor", self._style(bold=True, font_size=16))
        if self._simulated:
            sheet.write_string(1, 0, SIMULATED, self._style(bold=True, font_color="#b34700"))
        lines = [*facts.items(), ("", ""), *contents.items()]
        for row, line in enumerate(lines, start=3):
            for column, cell in enumerate(line):
                sheet.write_string(row, column, str(cell))

    def sheet(
        self, name: str, header: list[str], kinds: list[str], rows: Sequence[Sequence[Any]]
    ) -> None:
        if self._simulated:  # A sheet may be copied out of its workbook.
            header, kinds = [*header, "simulated"], [*kinds, "boolean"]
            rows = [(*row, True) for row in rows]
        sheet = self._book.add_worksheet(name)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(rows), len(header) - 1)
        sheet.set_landscape()
        sheet.repeat_rows(0)
        for i, (column, kind) in enumerate(zip(header, kinds, strict=True)):
            widest = _widest([row[i] for row in rows if row[i] is not None])
            width = min(max(widest, len(column) + 3) + 1, 100)
            sheet.set_column(i, i, width, self._style(num_format=_format(column, kind)))
            sheet.write_string(0, i, column, self._style(**_HEADER))
            if column.endswith("level"):
                self._colour_levels(sheet, i, len(rows))
        for r, row in enumerate(rows, start=1):
            for i, cell in enumerate(row):
                is_finite_float = type(cell) is float and isfinite(cell)
                if is_finite_float or isinstance(cell, int | Decimal | date):
                    sheet.write(r, i, cell)
                elif cell is not None:  # `write` would make formulas and links of some text.
                    sheet.write_string(r, i, str(cell))

    def _colour_levels(self, sheet: Any, column: int, last_row: int) -> None:
        for level, look in _LEVELS.items():
            rule = {"type": "cell", "criteria": "==", "value": f'"{level}"'}
            rule["format"] = self._style(**look)
            sheet.conditional_format(1, column, last_row, column, rule)

    def close(self) -> None:
        try:
            self._book.close()
        except FileCreateError as error:
            raise error.args[0] from None


def _format(column: str, kind: str) -> str:
    if kind in ("double", "float"):
        return next(shown for name, shown in _NUMBER_FORMATS if re.search(name, column))
    if kind.startswith("timestamp"):
        return "yyyy-mm-dd hh:mm:ss"
    return {"date": "yyyy-mm-dd", "varchar": "@"}.get(kind, "General")


def _widest(cells: Sequence[Any]) -> int:
    if cells and isinstance(cells[0], float):
        return max(len(f"{-max(map(abs, cells)):,.0f}"), 9)
    return max((len(str(cell)) for cell in cells), default=0)


def _sheet_names(tables: Sequence[Table]) -> list[str]:
    """Excel wants them unique in any case, of 31 characters at most, and free of some signs."""
    taken, names = {"about", "columns", "history"}, []
    for position, table in enumerate(tables, start=1):
        name = re.sub(r"[^\w. -]", "_", table.name)[:31]
        if name.lower() in taken:
            name = f"{name[:25]} ({position})"
        taken.add(name.lower())
        names.append(name)
    return names
