"""Tell a file's format from its first bytes, since publishers call text and web pages `.xls`."""

import re
import zlib
from io import BytesIO
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from sovrisk.errors import SovriskError
from sovrisk.settings.files import FileSpec
from sovrisk.sources.files.discovery import is_hidden
from sovrisk.sources.files.errors import OptionNeeded, offers
from sovrisk.sources.files.formats.columnar import PARQUET_MARK, read_parquet, read_stata
from sovrisk.sources.files.formats.html import read_html
from sovrisk.sources.files.formats.json import read_json
from sovrisk.sources.files.formats.text import decode, read_delimited
from sovrisk.sources.files.formats.xls import read_xls
from sovrisk.sources.files.formats.xlsx import read_xlsx
from sovrisk.sources.files.grid import Grid, check_limit

#: A file's grids by name: a workbook's sheets, a zip's members, or a page's tables.
Sheets = dict[str, Grid]

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_XLS = b"\xd0\xcf\x11\xe0"
#: Before version 13, Stata began with the format's number, the byte order and a 1.
_STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01")
_MARKUP = re.compile(r"\s*<[!?a-zA-Z]|(?i:mime-version:)")
_JSON = re.compile(r"\s*[{\[]\s*[{\[\"\]}]")
_TEXT_MEMBERS = (".csv", ".tsv", ".txt")


def read_sheets(content: bytes, spec: FileSpec) -> Sheets:
    """Each sheet, or the one that `spec.sheet` names. Some formats have one, without a name."""
    if content.startswith(PARQUET_MARK) or _STATA.match(content):
        _chosen(["1"], spec.sheet)
        return {"": read_stata(content) if _STATA.match(content) else read_parquet(content)}
    if content.startswith(_XLS):
        return read_xls(content, spec.sheet)
    if not content.startswith(_ZIP):
        return _text(content, spec)
    try:
        return _archive(content, spec)
    except SovriskError:
        raise
    except (BadZipFile, EOFError, OSError, RuntimeError, ValueError, zlib.error) as error:
        raise SovriskError(
            f"it is damaged, cut short or locked ({error}). Download it again, or unpack it."
        ) from None


def _text(content: bytes, spec: FileSpec) -> Sheets:
    text, notes = decode(content, spec.encoding)
    if _MARKUP.match(text):
        tables = read_html(text, notes)
    elif _JSON.match(text):
        tables = read_json(text, notes)
    else:
        tables = {"1": read_delimited(text, spec.separator, notes)}
    return {name: tables[name] for name in _chosen(list(tables), spec.sheet)}


def _archive(content: bytes, spec: FileSpec) -> Sheets:
    archive = ZipFile(BytesIO(content))
    # ZipFile never returns more of a member than its declared size.
    check_limit("bytes when unpacked", sum(member.file_size for member in archive.infolist()))
    if "xl/workbook.xml" in archive.namelist():
        return read_xlsx(content, spec.sheet)
    names = [
        name
        for name in archive.namelist()
        if name.lower().endswith(_TEXT_MEMBERS) and not is_hidden(Path(name))
    ]
    if not names:
        raise SovriskError(
            "it is neither an xlsx workbook nor a zip with a CSV file in it. Unpack it, or save it "
            "as xlsx or CSV."
        )
    sheets = {}
    for name in _chosen(names, spec.sheet):
        text, notes = decode(archive.read(name), spec.encoding)
        sheets[name] = read_delimited(text, spec.separator, notes)
    return sheets


def _chosen(names: list[str], wanted: str | None) -> list[str]:
    chosen = [name for name in names if wanted in (None, name, Path(name).name)]
    if not chosen:
        raise OptionNeeded(f"no sheet {wanted!r}.", offers("--sheet", dict.fromkeys(names, "")))
    return chosen
