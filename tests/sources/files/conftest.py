from pathlib import Path

import pytest

from sovrisk.settings.files import FileSpec
from sovrisk.sources.files import read_file


class Read:
    """A file's sound values by (country, date), and its problems by row."""

    def __init__(self, content, name="in.csv", **options):
        content = content.encode() if isinstance(content, str) else content
        reading = read_file(FileSpec(path=Path(name), **options), content)
        rows = reading.observations
        self.rows = rows[rows.problem.isna()]
        self.values = {(r.country, f"{r.date:%Y-%m-%d}"): r.value for r in self.rows.itertuples()}
        self.problems = {r.row: r.problem for r in rows.dropna(subset="problem").itertuples()}
        self.units, self.notes = set(self.rows.unit), "\n".join(reading.notes)
        self.schedules = reading.schedules


@pytest.fixture(scope="session")
def read():
    return Read
