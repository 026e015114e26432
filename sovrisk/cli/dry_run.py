"""What `sovrisk ingest` prints in place of loading: the rows, or how it reads them."""

import io
import json
import sys
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from sovrisk.cli.output import Rows, print_results
from sovrisk.expectations.admission import impossible_rows
from sovrisk.records import RECORD_KINDS, RecordKind
from sovrisk.settings.files import FileSpec
from sovrisk.sources.files import Reading

#: This many of the rows that would go to quarantine are named.
_SHOWN = 10
_ROWS_AT_ONCE = 100_000
_NEEDS_QUOTES = '[",\r\n]'
_COMMA = pa.scalar(",", pa.large_string())


def print_readings(readings: dict[Path, Reading], format: str) -> None:
    """Print the sound records, and on standard error what became of the others."""
    sound: dict[str, list[pd.DataFrame]] = {}
    for path, reading in readings.items():
        checked = reading.with_problems(impossible_rows(reading.records, reading.kind))
        for line in _summary(checked):
            print(f"{path.name}: {line}", file=sys.stderr)
        records = checked.records
        sound.setdefault(reading.kind.name, []).append(records[records["problem"].isna()])
    _write_utf8()
    tables = {
        name: _in_order(pd.concat(sound[name], ignore_index=True), kind)
        for name, kind in RECORD_KINDS.items()
        if name in sound
    }
    if format == "csv":
        for records in tables.values():
            _print_csv(records)
        return
    results = {name: _as_rows(records) for name, records in tables.items()}
    print_results(results if len(results) > 1 else results.popitem()[1], format)


def print_descriptions(specs: list[FileSpec], config: Path | None) -> None:
    """Print a block for the settings for each file."""
    _write_utf8()
    if config:  # A path in the settings is relative to them.
        specs = [spec.model_copy(update={"path": spec.path.resolve()}) for spec in specs]
    print("\n".join(map(settings_block, specs)), end="")


def settings_block(spec: FileSpec) -> str:
    """A description as TOML."""
    keys = spec.model_dump(mode="json", exclude_defaults=True)
    return "[[files]]\n" + "".join(f"{key} = {_toml(value)}\n" for key, value in keys.items())


def _toml(value: object) -> str:
    if not isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)  # These are written alike in JSON.
    keys = [key if key.isascii() and key.isidentifier() else _toml(key) for key in value]
    pairs = (f"{key} = {_toml(item)}" for key, item in zip(keys, value.values(), strict=True))
    return "{ " + ", ".join(pairs) + " }"


def _write_utf8() -> None:
    """The output is a file's content, whatever the locale."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")


def _summary(reading: Reading) -> list[str]:
    bad = reading.records.dropna(subset="problem")
    first = bad[["row", "problem"]].drop_duplicates().sort_values("row").head(_SHOWN)
    loaded = len(reading.records) - len(bad)
    return [
        *reading.notes,
        *(f"row {row:,} would go to quarantine: {why}" for row, why in first.to_numpy()),
        str(reading.account),
        f"{loaded:,} values to load, {len(bad):,} to quarantine. Nothing stored.",
    ]


def _in_order(records: pd.DataFrame, kind: RecordKind) -> pd.DataFrame:
    return records[list(kind.columns)].sort_values(list(kind.order), kind="stable")


def _as_rows(records: pd.DataFrame) -> Rows:
    days = {str(name): records[name].dt.date for name in records.select_dtypes("datetime")}
    cells = records.assign(**days).astype(object).where(records.notna(), None)
    return [dict(zip(cells.columns, row, strict=True)) for row in cells.to_numpy()]


def _print_csv(records: pd.DataFrame) -> None:
    """Whole columns are joined at once, which is several times as fast as `to_csv`."""
    print(",".join(records.columns))
    for start in range(0, len(records), _ROWS_AT_ONCE):
        part = records.iloc[start : start + _ROWS_AT_ONCE]
        columns = [_as_text(part[name]) for name in records.columns]
        lines = pc.binary_join_element_wise(*columns, _COMMA, null_handling="replace")
        print("\n".join(lines.to_numpy(zero_copy_only=False)))


def _as_text(column: pd.Series) -> pa.Array:
    if column.name == "notch":
        column = column.astype("Int64")
    elif column.dtype == float:
        return _shortest(column)
    elif column.dtype.kind == "M":
        return pa.array(column).cast(pa.date32()).cast(pa.large_string())
    elif pd.Series(column.unique()).str.contains(_NEEDS_QUOTES).any():
        quoted = '"' + column.str.replace('"', '""') + '"'
        column = column.mask(column.str.contains(_NEEDS_QUOTES), quoted)
    return pa.array(column).cast(pa.large_string())


def _shortest(numbers: "pd.Series[float]") -> pa.Array:
    """As `repr` writes them. Arrow is faster, and differs only in whole numbers and exponents."""
    differs = (numbers == numbers.round()) | ~numbers.abs().between(1e-4, 1e9)
    exact = pa.array(map(repr, numbers[differs].tolist()), pa.large_string())
    text = pa.array(numbers).cast(pa.large_string())
    return pc.replace_with_mask(text, pa.array(differs), exact)
