"""Workbooks, archives and Parquet; damaged files; and the limits."""

import io
import json
from datetime import date, datetime
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
import pandas as pd
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from sovrisk.errors import SovriskError
from sovrisk.settings.files import FileSpec
from sovrisk.sources.files import read_file
from sovrisk.sources.files.grid import LIMITS

RATE = {"series": "local_rate", "unit": "percent"}
CSV = "date,BRA\n2022-01-03,9.25\n"
VALUES = {("BRA", "2022-01-03"): 9.25}
ROWS = [["date", "BRA"], [date(2022, 1, 3), 9.25]]


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def zipped(members):
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def test_the_sheet_with_a_table_is_found_or_asked_for(read):
    got = read(
        saved(workbook(Notes=[["Source: a bank"], ["Updated", date(2022, 2, 1)]], Data=ROWS)),
        **RATE,
    )
    assert (got.values, got.notes) == (VALUES, "read 'Data', and skipped 'Notes'")
    two = saved(workbook(Old=[ROWS[0], [date(2021, 1, 4), 2]], New=ROWS))
    with pytest.raises(SovriskError, match='--sheet "Old"; --sheet "New"'):
        read(two, **RATE)
    assert read(two, sheet="new", **RATE).values == read(two, sheet="3", **RATE).values == VALUES


def test_dates_from_1904(read):
    book = workbook(Data=[ROWS[0], [datetime(2022, 1, 3, 17), 9.25], [43103, 9.5]])
    book.epoch = CALENDAR_MAC_1904
    old = xlwt.Workbook()
    old.dates_1904 = True
    sheet = old.add_sheet("Data")
    for row, cells in enumerate([ROWS[0], [43102, 9.25], [43103, 9.5]]):
        sheet.write(row, 0, cells[0], xlwt.easyxf(num_format_str="yyyy-mm-dd" if row == 1 else "0"))
        sheet.write(row, 1, cells[1])
    for content in (saved(book), saved(old)):
        assert read(content, **RATE).values == VALUES | {("BRA", "2022-01-04"): 9.5}


@pytest.mark.parametrize(
    ("shown_as", "number"), [("0.00%", 0.0925), ("0.0%", 0.0925), ('0.00"%"', 9.25)]
)
def test_a_cell_is_read_as_the_percentage_that_it_shows(read, shown_as, number):
    book = workbook(Data=[ROWS[0], [date(2022, 1, 3), number]])
    book["Data"]["B2"].number_format = shown_as
    assert read(saved(book), **RATE).values == VALUES


def test_a_real_number_has_no_doubtful_mark(read):
    content = saved(workbook(Data=[ROWS[0], [date(2022, 1, 3), 9.125], [date(2022, 1, 4), "9,5"]]))
    assert list(read(content, **RATE).values.values()) == [9.125, 9.5]


def test_a_zip_with_notes_or_with_two_tables(read):
    notes = {"Metadata_Country.csv": "code,2019\nBRA,1", "__MACOSX/._a.csv": "\0", "read.txt": "Hi"}
    assert read(zipped(notes | {"x/a.csv": CSV}), **RATE).values == VALUES
    two = zipped({"a.csv": CSV, "b.csv": CSV.replace("9", "8")})
    with pytest.raises(SovriskError, match="--sheet"):
        read(two, **RATE)
    assert read(two, sheet="a.csv", **RATE).values == VALUES


def test_parquet_with_its_dates_in_the_index(read):
    days = pd.DatetimeIndex(["2022-01-03 23:00", "2022-01-04 23:00"], tz="America/Sao_Paulo")
    frame = pd.DataFrame({"BRA": [9.25, None], "MEX": None}, days).astype({"BRA": "float32"})
    assert read(frame.to_parquet(), **RATE).values == VALUES


def test_another_code_page(read):
    stray = "fecha,México,note\n2022-01-03,5.5,".encode() + b"\x96"
    assert read(stray, **RATE).values == {("MEX", "2022-01-03"): 5.5}
    content = "fecha,México,Chile\n2022-01-03,5.5,4\n".encode("cp850")
    assert "--encoding" in read(content, **RATE).notes
    assert ("MEX", "2022-01-03") in read(content, encoding="cp850", **RATE).values


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b" \n,,\n", "empty"),
        (b"<!DOCTYPE html><html>Sign in</html>", "web page"),
        (b'{"error": 1}', "JSON"),
        (bytes(range(256)) * 4, "not a table"),
        (CSV.encode("utf-16")[:-1], "cut short"),
        (CSV + '2022-01-04,"9.5', "row 3 opens a quotation mark"),
        (CSV + '2022-01-04,"9.5\n2022-01-05,9.5\n2022-01-06,9.5"\n', "row 3 opens a quotation"),
        (zipped({"a.csv": CSV})[:-30], "cut short"),
        (zipped({"a.pdf": "x"}), "Unpack it"),
        (zipped({"xl/workbook.xml": "<"}), "cannot be opened"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "cannot be opened"),
        (pd.DataFrame({"a": [1]}).to_parquet()[:-9], "Parquet"),
        (pd.DataFrame({"a": [[1]]}).to_parquet(), "Parquet"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_damaged_file_is_refused(read, content, message):
    with pytest.raises(SovriskError, match=message):
        read(content, **RATE)


def test_the_limits(read):
    with Path("big.csv").open("wb") as file:
        file.truncate(LIMITS["bytes"] + 1)
    with pytest.raises(SovriskError, match="limit of 250,000,000 bytes"):
        read_file(FileSpec(path=Path("big.csv")))
    packed = io.BytesIO()
    with ZipFile(packed, "w") as archive:
        archive.writestr("a.csv", CSV)
        archive.filelist[0].file_size = LIMITS["bytes when unpacked"] + 1
    sparse = workbook(Data=ROWS)
    sparse["Data"]["XFD1000000"] = 1
    for content, what in [
        (packed.getvalue(), "bytes when unpacked"),
        (b"1\n" * (LIMITS["rows"] + 1), "rows"),
        (CSV + "," * LIMITS["columns"], "columns"),
        (CSV * 2000 + "," * 19_000, "cells"),
        (saved(sparse), "cells"),
    ]:
        with pytest.raises(SovriskError, match=f"limit of {LIMITS[what]:,} {what}"):
            read(content, **RATE)


@pytest.mark.parametrize(
    ("content", "what"),
    [
        ("[" * 101 + "]" * 101, "levels of nesting"),
        ('{"a":' * 100_000, "levels of nesting"),
        ("<table><tr><td>" * 101, "levels of nesting"),
        ("<table><tr><td colspan=999999>1</table>", "columns"),
        ("<table><tr><td colspan=19000>1" + "<tr>" * 3000, "cells"),
        (json.dumps([dict.fromkeys(map("c{}".format, range(20_001)), 1)]), "columns"),
    ],
    ids=["json", "json objects", "html", "html span", "html cells", "json keys"],
)
def test_the_limits_of_json_and_html(read, content, what):
    with pytest.raises(SovriskError, match=f"limit of {LIMITS[what]:,} {what}"):
        read(content, **RATE)


def test_a_stata_file_is_refused_by_the_size_that_it_declares(read):
    content = io.BytesIO()
    pd.DataFrame({"year": [2020], "BRA": [1.5]}).to_stata(content, version=114, byteorder="little")
    whole = content.getvalue()
    with pytest.raises(SovriskError, match="limit of 5,000,000 rows"):
        read(whole[:6] + (6_000_000).to_bytes(4, "little") + whole[10:], **RATE)
    with pytest.raises(SovriskError, match="not a readable Stata file"):
        read(whole[:200], **RATE)


def test_an_xls_that_is_corrupt_inside_is_read_or_refused(read):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for column, cells in enumerate([("date", "2022-01-03"), ("BRA", 9.25)]):
        for row, cell in enumerate(cells):
            sheet.write(row, column, cell)
    whole = saved(book)
    assert read(whole, **RATE).values == VALUES
    refusals = 0
    for start in range(512, 2000, 56):
        try:
            read(whole[:start] + b"\xff\xff\xff\x7f" * 2 + whole[start + 8 :], **RATE)
        except SovriskError:
            refusals += 1
    assert refusals > 5
