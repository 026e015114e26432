"""Tell a file's format from its first bytes, since publishers call text files `.xls`."""

import zlib
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from zipfile import BadZipFile, ZipFile

import numpy as np
import pandas as pd
import pyarrow as pa

from sovrisk.errors import SovriskError
from sovrisk.settings.files import FileSpec
from sovrisk.sources.files.discovery import is_hidden
from sovrisk.sources.files.grid import Grid, check_limit, check_shape, listed
from sovrisk.sources.files.text import read_text

_ZIP, _XLS, _PARQUET = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0", b"PAR1"


def read_grids(content: bytes, spec: FileSpec) -> Iterator[tuple[str, Grid]]:
    """Each sheet, or each text file in a zip, by name. Other formats have one, without a name."""
    if content.startswith(_PARQUET):
        yield "", _parquet(content)
    elif content.startswith(_XLS):
        yield from _workbook(content, spec)
    elif content.startswith(_ZIP):
        try:
            yield from _archive(content, spec)
        except SovriskError:
            raise
        except (BadZipFile, EOFError, OSError, RuntimeError, ValueError, zlib.error) as error:
            raise SovriskError(
                f"it is damaged, cut short or locked ({error}). Download it again, or unpack it."
            ) from None
    else:
        yield "", read_text(content, spec)


def _workbook(content: bytes, spec: FileSpec) -> Iterator[tuple[str, Grid]]:
    from sovrisk.sources.files.workbook import read_sheets

    return read_sheets(content, spec.sheet)


def _archive(content: bytes, spec: FileSpec) -> Iterator[tuple[str, Grid]]:
    archive = ZipFile(BytesIO(content))
    # ZipFile never returns more of a member than its declared size.
    check_limit("bytes when unpacked", sum(member.file_size for member in archive.infolist()))
    if "xl/workbook.xml" in archive.namelist():
        yield from _workbook(content, spec)
        return
    names = [
        name
        for name in archive.namelist()
        if name.lower().endswith((".csv", ".tsv", ".txt")) and not is_hidden(Path(name))
    ]
    if not names:
        raise SovriskError(
            "it is neither an xlsx workbook nor a zip with a CSV file in it. Unpack it, or save it "
            "as xlsx or CSV."
        )
    chosen = [name for name in names if spec.sheet in (None, name, Path(name).name)]
    if not chosen:
        raise SovriskError(f"no member {spec.sheet!r}. Give --sheet one of {listed(names)}.")
    for name in chosen:
        yield name, read_text(archive.read(name), spec)


def _parquet(content: bytes) -> Grid:
    from pyarrow import parquet

    try:
        facts = parquet.read_metadata(pa.BufferReader(content))
        check_shape(facts.num_rows, facts.num_columns)
        groups = map(facts.row_group, range(facts.num_row_groups))
        check_limit("bytes when unpacked", sum(group.total_byte_size for group in groups))
        paths = [column.path for column in facts.schema]
        table = parquet.ParquetFile(pa.BufferReader(content), read_dictionary=paths).read()
        codes = np.empty((table.num_rows + 1, table.num_columns), dtype=np.int32)
        codes[0] = np.arange(table.num_columns)
        words, count = [pd.Series(table.column_names, dtype="str")], table.num_columns
        for index, column in enumerate(table.columns if table.num_rows else []):
            encoded = column.dictionary_encode().combine_chunks()
            local = encoded.indices.cast(pa.int32()).fill_null(-1).to_numpy()
            codes[1:, index] = np.where(local < 0, -1, local + count)
            words.append(_as_text(encoded.dictionary))
            count += len(words[-1])
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise SovriskError(
            f"it is not a readable Parquet file of plain columns ({error}). Write it again."
        ) from None
    return Grid.of(codes, pd.concat(words))


def _as_text(values: pa.Array) -> "pd.Series[str]":
    text = pd.Series(values.cast(pa.large_string()), dtype="str")
    if pa.types.is_floating(values.type) or pa.types.is_decimal(values.type):
        return text.mask(text.str.fullmatch(r"-?\d+\.\d+"), text + "e0")
    return text
