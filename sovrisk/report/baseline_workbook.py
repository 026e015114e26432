"""The workbook of one country's baseline: the lines to edit, and the projection that they give."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from xlsxwriter import Workbook

from sovrisk.model.outlook.inputs import LINES, Inputs
from sovrisk.report.files import replacing

_HEADER = {"bold": True, "font_color": "white", "bg_color": "#1c2733"}


def write_baseline(
    path: Path, country: str, inputs: Inputs, projection: Mapping[str, Any], notes: Sequence[str]
) -> None:
    """`projection` has an array for each column of `debt_projections`. `notes` head both sheets."""
    years = inputs.periods.years.tolist()
    with replacing(path) as draft, Workbook(draft, {"strings_to_formulas": False}) as book:
        advice = "Edit the blue figures. An empty cell keeps the usual baseline's figure."
        sheet, top = _sheet(book, "baseline", [*notes, advice])
        sheet.write_row(
            top, 0, ["country", "line", "unit", *years, "meaning"], book.add_format(_HEADER)
        )
        editable = book.add_format({"num_format": "0.00", "font_color": "#0000c0"})
        for row, (name, line) in enumerate(LINES.items(), start=top + 1):
            sheet.write_row(row, 0, [country, name, line.unit])
            sheet.write_row(row, 3, _cells(100 * getattr(inputs.baseline, name)), editable)
            sheet.write(row, 3 + len(years), line.meaning)
        sheet.set_column(1, 2, 18)

        advice = "For reading only: it does not follow your edits, and is not read back."
        sheet, top = _sheet(book, "projection", [*notes, advice])
        sheet.write_row(top, 0, ["result", *years], book.add_format(_HEADER))
        results = [name for name in projection if name != "year"]
        for row, name in enumerate(results, start=top + 1):
            style = book.add_format({"num_format": "#,##0" if name.endswith("_usd") else "0.0%"})
            sheet.write(row, 0, name)
            sheet.write_row(row, 1, _cells(projection[name]), style)
        sheet.set_column(0, 0, 30)
        sheet.set_column(1, len(years), 19)


def _sheet(book: Workbook, name: str, notes: Sequence[str]) -> tuple[Any, int]:
    """A sheet under its notes, and its first free row."""
    sheet = book.add_worksheet(name)
    sheet.write_column(0, 0, notes)
    return sheet, len(notes) + 1


def _cells(values: Sequence[float]) -> list[float | None]:
    return [None if np.isnan(value) else float(value) for value in values]
