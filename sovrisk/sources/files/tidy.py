"""A short cut for a CSV or Parquet file that is exactly in the input format, as large ones are.

It gives what the general reader would, several times as fast, and leaves to that reader any file
with a cell that needs interpreting, a note or a place in quarantine.
"""

from collections.abc import Collection

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from sovrisk.series import OBSERVATION_COLUMNS, SERIES
from sovrisk.settings.files import FileSpec
from sovrisk.sources.countries import find_country, user_assigned
from sovrisk.sources.files.formats.columnar import PARQUET_MARK, parquet_table
from sovrisk.sources.files.grid import check_limit, check_shape

_REQUIRED = {"country", "date", "series", "value", "unit"}
_LABEL = pa.dictionary(pa.int32(), pa.string())
_TYPES = dict.fromkeys(OBSERVATION_COLUMNS, _LABEL) | {
    "date": pa.date32(),
    "available": pa.date32(),
    "value": pa.float64(),
}
#: A source without padding, line breaks or a spreadsheet's protective marks.
_PLAIN_SOURCE = r"(?:\w(?:[^\x00-\x1f]*[\w.)])?)?"


def read_tidy(content: bytes, spec: FileSpec) -> pd.DataFrame | None:
    """The observations, or None if the file is not flawless, or has a description to obey."""
    check_limit("bytes", len(content))
    if spec.model_dump(exclude={"path"}, exclude_defaults=True):
        return None
    try:
        table = _parquet(content) if content.startswith(PARQUET_MARK) else _csv(content)
    except (pa.ArrowException, OSError, UnicodeError):
        return None
    if table is None or not table.num_rows:
        return None
    check_shape(table.num_rows + 1, table.num_columns)
    frame: pd.DataFrame = table.to_pandas(date_as_object=False)
    frame = frame.reindex(columns=list(OBSERVATION_COLUMNS))
    frame = frame.astype({"available": "datetime64[us]"})
    if not _is_flawless(frame):
        return None
    # Arrow spells out the labels ten times as fast as pandas.
    labels = {
        column: pd.Series(table[column].cast(pa.large_string()), dtype="str")
        for column in table.column_names
        if _TYPES[column] == _LABEL
    }
    blank = pd.Series(pa.nulls(len(frame), pa.large_string()), dtype="str")
    sources = labels.get("source", blank)
    labels["source"] = sources.mask(sources == "").fillna(spec.path.name)
    return frame.assign(**labels, row=np.arange(2, len(frame) + 2), problem=blank)


def _has_our_columns(names: Collection[str]) -> bool:
    return _REQUIRED <= set(names) <= set(OBSERVATION_COLUMNS) and len(set(names)) == len(names)


def _csv(content: bytes) -> pa.Table | None:
    headings = content[:100].partition(b"\n")[0].decode("ascii", "replace").rstrip("\r")
    if not (_has_our_columns(headings.split(",")) and content.endswith(b"\n")):
        return None
    has_quotes = b'"' in content  # Without them, Arrow can split the lines among its threads.
    return csv.read_csv(
        pa.BufferReader(content),
        parse_options=csv.ParseOptions(newlines_in_values=has_quotes, ignore_empty_lines=False),
        convert_options=csv.ConvertOptions(column_types=_TYPES, null_values=[""]),
    )


def _parquet(content: bytes) -> pa.Table | None:
    table = parquet_table(content)
    if not _has_our_columns(table.column_names) or table["value"].type != pa.float64():
        return None
    columns = {}
    for name, column in zip(table.column_names, table.columns, strict=True):
        has_zone = getattr(column.type, "tz", None)
        if has_zone or pa.types.is_integer(column.type):  # 2019 is no count of days.
            return None
        columns[name] = column.cast(_TYPES[name])
    return pa.table(columns)


def _is_flawless(frame: pd.DataFrame) -> bool:
    if frame[list(_REQUIRED)].isna().any(axis=None) or not np.isfinite(frame["value"]).all():
        return False
    days = frame[["date", "available"]]
    if days.min().min().year <= 1800 or days.max().max().year >= 2200:
        return False
    for code in frame["country"].unique():
        if (user_assigned(code) or find_country(code, currencies=False)) != code:
            return False
    for series, unit in frame[["series", "unit"]].drop_duplicates().to_numpy():
        if series not in SERIES or unit not in SERIES[series].units:
            return False
    sources = pd.Series(frame["source"].dropna().unique()).astype("str")
    if not sources.str.fullmatch(_PLAIN_SOURCE).all():
        return False
    return not frame.duplicated(["country", "series", "date", "available"]).any()
