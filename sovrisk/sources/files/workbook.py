"""From an xlsx or xls workbook to the cells of its sheets."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from io import BytesIO
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np
import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from sovrisk.errors import SovriskError
from sovrisk.sources.files.grid import Grid, check_shape, listed

#: A cell that holds something: its column, its row and its style.
_CELL = re.compile(
    rb"""<(?:\w+:)?c(?=[^<>]*?\sr=["']([A-Z]+)(\d+))(?:(?=[^<>]*?\ss=["'](\d+)))?[^<>]*[^/]>"""
)
_XLS_1904 = b"\x22\x00\x02\x00\x01\x00"


def read_sheets(content: bytes, wanted: str | None) -> Iterator[tuple[str, Grid]]:
    """The sheet with this name or number, or else every visible one."""
    package = ZipFile(BytesIO(content)) if content.startswith(b"PK") else None
    try:
        book = CalamineWorkbook.from_filelike(BytesIO(content))
        for name in _chosen(book, wanted):
            percents = _survey(package, name) if package else []
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            cells = np.array([[_as_text(cell) for cell in row] for row in rows or [[]]], object)
            for row, column in percents:
                is_inside = row < cells.shape[0] and column < cells.shape[1]
                if is_inside and type(number := rows[row][column]) in (int, float):
                    cells[row, column] = f"{Decimal(repr(number)).scaleb(2):e}%"
            codes, words = pd.Series(cells.ravel(), dtype="str").factorize()
            if package:
                from_1904 = bool(re.search(rb"date1904=.(1|true)", package.read("xl/workbook.xml")))
            else:
                from_1904 = _XLS_1904 in content[:8192]
            yield name, Grid.of(codes.reshape(cells.shape), pd.Series(words), from_1904=from_1904)
    except BaseException as error:
        # Calamine panics on some damaged files, and that exception cannot be imported.
        is_panic = type(error).__name__ == "PanicException"
        if not (
            is_panic or isinstance(error, CalamineError | ElementTree.ParseError | LookupError)
        ):
            raise
        raise SovriskError(
            f"the workbook cannot be opened ({error}). Download it again, or save it as xlsx "
            "without a password."
        ) from None


def _chosen(book: CalamineWorkbook, wanted: str | None) -> list[str]:
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if wanted is None:
        return [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    names = {str(number): sheet.name for number, sheet in enumerate(sheets, 1)}
    names |= {sheet.name.strip().casefold(): sheet.name for sheet in sheets}
    if name := names.get(wanted.strip().casefold()):
        return [name]
    raise SovriskError(f"no sheet {wanted!r}. Give --sheet one of {listed(names.values())}.")


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        text = repr(cell)
        return text[:-2] if text.endswith(".0") else text if "e" in text else text + "e0"
    return cell.isoformat() if isinstance(cell, date) else str(cell)


def _survey(package: ZipFile, sheet: str) -> list[tuple[int, int]]:
    """Check a sheet's size, and find the cells that show 0.035 as 3.5%.

    Calamine reports no number formats, and allocates the whole rectangle before it reports a size.
    """

    def elements(part: str, path: str) -> list[ElementTree.Element]:
        present = part in package.namelist()
        return ElementTree.fromstring(package.read(part)).findall(path) if present else []

    formats = {"9", "10"} | {
        entry.get("numFmtId")
        for entry in elements("xl/styles.xml", "{*}numFmts/*")
        if "%" in re.sub(r'"[^"]*"|[\\_*].', "", entry.get("formatCode", ""))
    }
    styles = {
        b"%d" % number
        for number, style in enumerate(elements("xl/styles.xml", "{*}cellXfs/*"))
        if style.get("numFmtId") in formats
    }
    parts = {
        link.get("Id"): "xl/" + link.attrib["Target"].removeprefix("/xl/")
        for link in elements("xl/_rels/workbook.xml.rels", "*")
    }
    links = {
        entry.get("name"): value
        for entry in elements("xl/workbook.xml", "{*}sheets/*")
        for key, value in entry.attrib.items()
        if key.endswith("}id")
    }
    rows, columns, percents = set(), set(), []
    for cell in _CELL.finditer(package.read(parts[links[sheet]])):
        column, row, style = cell.groups()
        rows.add(row)
        columns.add(column)
        if style in styles:
            percents.append((int(row) - 1, _column_number(column) - 1))
    check_shape(max(map(int, rows), default=0), max(map(_column_number, columns), default=0))
    return percents


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
