import io
import tomllib
from functools import partial
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from sovrisk.cli.dry_run import settings_block
from sovrisk.settings.files import FileSpec
from sovrisk.sources.files import describe_file, read_file


def read_twice(content, name="in.csv", **options):
    """A file must read the same under the description that is printed for it."""
    content = content.encode() if isinstance(content, str) else content
    spec = FileSpec(path=Path(name), **options)
    reading = read_file(spec, content)
    block = settings_block(describe_file(spec, content))
    again = read_file(FileSpec(**tomllib.loads(block)["files"][0]), content)
    pd.testing.assert_frame_equal(again.records, reading.records, obj=block)
    assert not any("its description" in note for note in again.notes), (block, again.notes)
    return reading


class Read:
    """A file's sound values by (country, date), and its problems by row."""

    def __init__(self, content, name="in.csv", *, twice=False, **options):
        content = content.encode() if isinstance(content, str) else content
        spec = FileSpec(path=Path(name), **options)
        reading = read_twice(content, name, **options) if twice else read_file(spec, content)
        rows = reading.observations
        self.rows = rows[rows.problem.isna()]
        self.values = {(r.country, f"{r.date:%Y-%m-%d}"): r.value for r in self.rows.itertuples()}
        self.problems = {r.row: r.problem for r in rows.dropna(subset="problem").itertuples()}
        self.units, self.notes = set(self.rows.unit), "\n".join(reading.notes)
        self.schedules, self.account = reading.schedules, reading.account


@pytest.fixture(scope="module")
def read(request):
    return partial(Read, twice=getattr(request.module, "READ_TWICE", False))


@pytest.fixture(scope="session")
def reading():
    return read_twice


@pytest.fixture(scope="session")
def xlsx():
    """The bytes of a workbook with these rows."""

    def save(rows):
        book, content = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            book.active.append(row)
        book.save(content)
        return content.getvalue()

    return save
