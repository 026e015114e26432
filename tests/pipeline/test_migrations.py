"""A warehouse of every released schema version opens whole."""

import lzma
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

import sovrisk
from sovrisk.warehouse.access import SCHEMA_VERSION, schema_version
from sovrisk.warehouse.publish import working_copy
from sovrisk.warehouse.schema import migrate
from tools.stored_warehouse import FOLDER

COLUMNS = """
    select schema_name || '.' || table_name, list(column_name order by column_index),
        list(data_type order by column_index)
    from duckdb_columns() where not internal group by all order by all"""


def unpack(version):
    path = Path("sovrisk.duckdb")
    path.write_bytes(lzma.decompress((FOLDER / f"simulated-v{version}.xz").read_bytes()))
    return path


def rows(path, columns=None):
    """These columns of these tables and views, by default all of them, and their rows."""
    with duckdb.connect(path, read_only=True) as db:
        columns = columns or db.sql(COLUMNS).fetchall()
        found = {
            name: db.table(name).select(*(f'"{c}"' for c in names)).order("all").fetchall()
            for name, names, _ in columns
            if name != "meta.schema_versions"
        }
        return columns, found, schema_version(db)


@pytest.mark.parametrize("version", range(1, SCHEMA_VERSION + 1))
def test_a_stored_warehouse_migrates_whole(version):
    columns, before, stored_version = rows(path := unpack(version))
    assert stored_version == version
    assert all(before[name] for name in ("main.weekly_risk", "main.alerts", "meta.quarantine"))
    with working_copy(path, 0):
        pass
    assert rows(path, columns)[1:] == (before, SCHEMA_VERSION)


def test_no_released_migration_was_edited():
    with working_copy(path := unpack(SCHEMA_VERSION), 0), duckdb.connect() as fresh:
        migrate(fresh)
        expected = fresh.sql(COLUMNS).fetchall()
    assert rows(path)[0] == expected, "Put the change in a new folder of sql/migrations."


def test_the_next_migration_applies_to_a_stored_warehouse():
    columns, before, _ = rows(path := unpack(SCHEMA_VERSION))
    package = shutil.copytree(Path(sovrisk.__file__).parent, "sovrisk")
    (folder := Path(package, "sql", "migrations", f"{SCHEMA_VERSION + 1:03}")).mkdir()
    (folder / "note.sql").write_text("alter table risk_indicators add column note varchar;")
    script = (
        "from pathlib import Path; from sovrisk.warehouse.publish import working_copy\n"
        "with working_copy(Path('sovrisk.duckdb'), 0): pass"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
    assert rows(path, columns)[1:] == (before, SCHEMA_VERSION + 1)
    assert "note" in {name: names for name, names, _ in rows(path)[0]}["main.weekly_risk"]
