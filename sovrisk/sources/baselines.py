"""Read a user's baseline: a workbook or CSV file with a row for each line, and years across."""

import re
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile, is_zipfile

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.model.outlook.baseline import OwnBaseline
from sovrisk.model.outlook.inputs import LINES
from sovrisk.settings.files import FileSpec
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.formats import read_sheets
from sovrisk.sources.files.grid import Grid, check_limit, letter
from sovrisk.sources.files.numbers import read_numbers

_YEAR = re.compile(r"((?:19|20)\d\d)(?:[.,]0+| ?[a-z*]{1,5}\.?)?|([1-6])")
#: A cell that holds an error, or a formula that no spreadsheet has worked out. Both read as empty.
_BROKEN_CELL = re.compile(
    rb'<c r="([A-Z]+\d+)"(?:[^>]* t="e"|[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)'
)
_REMEDY = "Start from the workbook that `sovrisk baseline COUNTRY` writes."


def read_baseline(path: Path, country: str) -> OwnBaseline:
    """An empty cell, and a line or a year that is left out, keep the usual baseline's figure."""
    try:
        check_limit("bytes", path.stat().st_size)
        content = path.read_bytes()
        table = _table(list(read_sheets(content, FileSpec(path=path)).values()))
        _refuse_broken_cells(content, table)
        return OwnBaseline(path.name, _figures(table, country))
    except OSError as error:
        raise SovriskError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    except OptionNeeded as error:  # Those are options of `ingest`.
        raise SovriskError(f"{path}: {error.cause} Correct it, or save it as xlsx.") from None
    except SovriskError as error:
        raise SovriskError(f"{path}: {error}") from None


def _name(text: str) -> str:
    return re.sub(r"[\s_-]+", "_", text.strip().lower())


def _table(grids: list[Grid]) -> pd.DataFrame:
    """The cells under the heading `line`, by their row in the file."""
    tables = []
    for grid in grids:
        cells = pd.DataFrame(grid.words.to_numpy()[grid.codes], index=grid.rows, dtype="str")
        headers = cells.index[cells.map(_name).eq("line").any(axis=1)]
        if len(headers):
            names = cells.loc[headers[0]].str.lower()
            below = cells.loc[headers[0] :].drop(headers)
            tables.append(below.set_axis(names.str.strip(), axis=1))
    if not tables:
        raise SovriskError(f"it has no column headed 'line'. {_REMEDY}")
    if len(tables) > 1:
        raise SovriskError("several sheets hold a baseline. Keep one, and hide or delete the rest.")
    return tables[0]


def _refuse_broken_cells(content: bytes, table: pd.DataFrame) -> None:
    if not is_zipfile(BytesIO(content)):
        return
    package = ZipFile(BytesIO(content))
    sheets = [name for name in package.namelist() if name.startswith("xl/worksheets/")]
    broken = {cell.decode() for name in sheets for cell in _BROKEN_CELL.findall(package.read(name))}
    for column in _year_columns(table):
        for row in table.index[table.iloc[:, column].eq("")]:
            if (cell := f"{letter(column)}{row}") in broken:
                raise SovriskError(
                    f"cell {cell} holds an error, or a formula without a value. Correct it in a "
                    "spreadsheet, and save it again."
                )


def _figures(table: pd.DataFrame, country: str) -> dict[str, dict[int, float]]:
    years = _year_columns(table)
    table = table[table.iloc[:, list(years)].ne("").any(axis=1)]
    if "country" in table:
        _check_country(table["country"], country)
    if table.empty:
        raise SovriskError(f"it has no figures. {_REMEDY}")
    lines = _lines(table)

    cells = table.iloc[:, list(years)].set_axis(list(years), axis=1).stack()
    text = pd.Series(cells.to_numpy(), index=cells.index.get_level_values(0), dtype="str")
    numbers = read_numbers(text, np.zeros(len(text), int), None, neighbours=text, usual="point")

    figures: dict[str, dict[int, float]] = {}
    for (row, column), written, value, problem in zip(
        cells.index, text, numbers["value"], numbers["problem"], strict=True
    ):
        name, where = lines[row], f"cell {letter(column)}{row}"
        if isinstance(problem, str) or written.startswith("#"):
            raise SovriskError(f"{where}: {written!r} is not a number. Write 3.5 for 3.5%.")
        if np.isnan(value):
            continue
        low, high = 100 * LINES[name].low, 100 * LINES[name].high
        if not low <= value <= high:
            raise SovriskError(
                f"{where}: {name} is {value:g}, outside {low:g} to {high:g}. Write 3.5 for 3.5%."
            )
        figures.setdefault(name, {})[years[column]] = value / 100
    return figures


def _year_columns(table: pd.DataFrame) -> dict[int, int]:
    """The year of each column that has one. A sheet without a date counts its years from 1."""
    years = {}
    for column, heading in enumerate(table.columns):
        match = _YEAR.fullmatch(heading)
        if match:
            years[column] = int(match[1] or match[2])
        elif table.iloc[:, column].str.fullmatch(r"-?[\d.,]+(e.*)?%?").any():
            raise SovriskError(
                f"column {letter(column)} has numbers under {heading!r}, which is not a year. "
                "Head it with a year such as 2030, or delete it."
            )
    if not years:
        raise SovriskError(f"no column is headed by a year. {_REMEDY}")
    named = [heading for heading in table.columns if heading in ("line", "country", "unit")]
    named += map(str, years.values())
    for heading in named:
        if named.count(heading) > 1:
            raise SovriskError(f"two columns are headed {heading}. Delete one.")
    return years


def _check_country(labels: "pd.Series[str]", country: str) -> None:
    """A file is one country's. To skip the rows of others would also skip a mistyped one."""
    for row, label in zip(labels.index, labels.str.upper(), strict=True):
        if label not in ("", country):
            raise SovriskError(
                f"row {row} is the baseline of {label}, and not of {country}. Correct it, or "
                f"write one with `sovrisk baseline {country}`."
            )


def _lines(table: pd.DataFrame) -> "pd.Series[str]":
    lines = table["line"].map(_name)
    for row, name in zip(table.index, lines, strict=True):
        if name not in LINES:
            raise SovriskError(f"row {row}: no line {name!r}. Use one of {', '.join(LINES)}.")
        unit = _name(table["unit"][row]) if "unit" in table else ""
        if unit and not unit.startswith(("percent", "%")):
            raise SovriskError(f"row {row}: the unit is {unit!r}. Give every line in percent.")
    if lines.duplicated().any():
        row = lines.index[lines.duplicated()][0]
        raise SovriskError(f"row {row}: {lines[row]} is there twice. Delete one.")
    return lines
