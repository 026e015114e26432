"""From the records of a JSON file to cells."""

import json
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

import numpy as np

from sovrisk.errors import SovriskError
from sovrisk.sources.files.date_forms import is_date
from sovrisk.sources.files.grid import Grid, check_limit, check_shape, number_text
from sovrisk.sources.files.headings import role

_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?')
#: Seconds or milliseconds since 1970, as pandas and many services write a date.
_TIMESTAMP = re.compile(r"-?\d{9,13}")

Record = dict[str, str]


def read_json(text: str, notes: list[str]) -> dict[str, Grid]:
    """Each list of records, under the keys that lead to it. Lists at one path are one table."""
    _check_size(text)
    tables: dict[str, list[Record]] = {}
    for path, record in _records(_parsed(text), "", {}):
        tables.setdefault(path or "records", []).append(record)
    if not tables:
        raise SovriskError(
            f"it is JSON without a list of records: {' '.join(text[:100].split())}. Download the "
            "data again."
        )
    return {path: _grid(records, notes) for path, records in tables.items()}


def _check_size(text: str) -> None:
    """Before parsing, which takes many times the file's size in memory, and recurses."""
    structure = np.frombuffer(_STRING.sub("", text).encode("ascii", "ignore"), dtype=np.uint8)
    check_limit("cells", int(np.count_nonzero(structure == ord(","))))
    brackets = structure[np.isin(structure, list(b"[]{}"))]
    depth = np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1))
    check_limit("levels of nesting", int(depth.max(initial=0)))
    check_limit("rows", int(np.count_nonzero(brackets == ord("{"))))


def _parsed(text: str) -> Any:
    """One document, or a list of those that follow one another, as in JSON Lines."""
    decoder = json.JSONDecoder(parse_float=_real, parse_int=_Number, parse_constant=_Number)
    documents = []
    start = re.compile(r"[^\s\x1a]")
    found = start.search(text)
    while found:
        try:
            document, end = decoder.raw_decode(text, found.start())
        except json.JSONDecodeError as error:
            raise SovriskError(
                f"its JSON is damaged or cut short in line {error.lineno:,}, column "
                f"{error.colno:,} ({error.msg}). Download it again."
            ) from None
        documents.append(document)
        found = start.search(text, end)
    return documents[0] if len(documents) == 1 else documents


class _Number(str):
    """A number, in the form in which a grid holds it."""


def _real(text: str) -> _Number:
    return _Number(number_text(float(text)))


def _records(node: Any, path: str, outer: Record) -> Iterator[tuple[str, Record]]:
    """The innermost records, each with the fields of the objects around it."""
    if isinstance(node, list):
        for item in node:
            inner = list(_records(item, path, outer))
            if isinstance(item, dict) and inner:
                inner = [(place, _dated(record, item)) for place, record in inner]
            elif isinstance(item, dict):
                inner = [(path, outer | _fields(item))]
            yield from inner
    elif isinstance(node, dict):
        rows = _keyed_by_date(node) or _keyed_by_column(node)
        if rows:
            yield from _records(rows, path, outer)
            return
        nested = {key: value for key, value in node.items() if isinstance(value, list | dict)}
        around = outer | _context(node) if nested else outer
        for key, value in nested.items():
            yield from _records(_with_headings(value, node), f"{path}.{key}".strip("."), around)


def _context(node: dict[str, Any]) -> Record:
    """An outer object's labels describe its records. Its page numbers and counts do not."""
    return {
        key: _cell(key, value)
        for key, value in node.items()
        if isinstance(value, str) and role(key)[0] not in ("date", "value")
        if not isinstance(value, _Number) or role(key)[0] or key in ("amount", "nominal")
    }


def _dated(record: Record, item: dict[str, Any]) -> Record:
    """In a list of days, each with its list of rates, a rate takes the date of its day."""
    dates = {key: value for key, value in item.items() if role(key)[0] == "date"}
    if not dates or any(role(key)[0] == "date" for key in record):
        return record
    return _fields(dates) | record


def _keyed_by_date(node: dict[str, Any]) -> list[dict[str, Any]]:
    """The records of {"2020-01-31": 4.28} or {"2020-01-31": {"BRL": 4.28}}."""
    if not all(map(is_date, node)):
        return []
    return [
        {"date": day} | (value if isinstance(value, dict) else {"value": value})
        for day, value in node.items()
    ]


def _keyed_by_column(node: dict[str, Any]) -> list[dict[str, Any]]:
    """The records of {"date": [...], "close": [...]} or {"BRA": {"2020": 1.5}, "MEX": {...}}."""
    labels = _context(node)
    nested = {key: value for key, value in node.items() if isinstance(value, list | dict)}
    columns = {key: _column(value) for key, value in nested.items()}
    if not columns or not all(columns.values()):
        return []
    lengths = {len(value) for value in nested.values() if isinstance(value, list)}
    if lengths and (len(columns) < 2 or len(lengths) > 1):
        return []
    records = []
    for index in dict.fromkeys(index for column in columns.values() for index in column):
        record = {key: column.get(index) for key, column in columns.items()}
        records.append({"date": _Number(index)} | labels | record)
    if any(role(key)[0] == "date" for key in columns):  # The index is then a mere count.
        return [{key: record[key] for key in [*labels, *columns]} for record in records]
    return [] if lengths else records


def _column(values: list[Any] | dict[str, Any]) -> dict[str, Any]:
    """Plain values by their position or date, or nothing if they are not a column."""
    if isinstance(values, list):
        values = {str(position): value for position, value in enumerate(values)}
    if any(isinstance(value, list | dict) for value in values.values()):
        return {}
    return values if all(key.isdecimal() or is_date(key) for key in values) else {}


def _with_headings(rows: Any, parent: dict[str, Any]) -> Any:
    """Rows that are lists, as records, if they are pairs or their names stand beside them."""
    if not (isinstance(rows, list) and rows and all(isinstance(row, list) for row in rows)):
        return rows
    for names in parent.values():
        is_names = isinstance(names, list) and all(type(name) is str for name in names)
        if is_names and all(len(row) == len(names) for row in rows):
            return [dict(zip(names, row, strict=True)) for row in rows]
    if all(len(row) == 2 for row in rows):
        return [{"date": day, "value": value} for day, value in rows]
    return rows


def _fields(node: dict[str, Any], prefix: str = "") -> Record:
    """{"country": {"id": "BR"}} has the field "country id"."""
    fields: Record = {}
    for key, value in node.items():
        if isinstance(value, dict):
            fields |= _fields(value, f"{prefix}{key} ")
        elif isinstance(value, list):
            for position, item in _column(value).items():
                fields[f"{prefix}{key} {int(position) + 1}"] = _cell(key, item)
        else:
            fields[prefix + key] = _cell(key, value)
    return fields


def _cell(key: str, value: object) -> str:
    if isinstance(value, _Number) and role(key)[0] == "date" and _TIMESTAMP.fullmatch(value):
        seconds = int(value) / 1000 if len(value.lstrip("-")) > 10 else int(value)
        return datetime.fromtimestamp(seconds, UTC).isoformat()
    # A lone half of a surrogate pair is valid JSON, and no valid text.
    return "" if value is None else str(value).encode(errors="replace").decode()


def _grid(records: list[Record], notes: list[str]) -> Grid:
    keys = list(dict.fromkeys(key for record in records for key in record))
    check_shape(len(records), len(keys))
    rows = [[record.get(key, "") for key in keys] for record in records]
    return Grid.of_rows([[_cell("", key) for key in keys], *rows], notes=notes)
