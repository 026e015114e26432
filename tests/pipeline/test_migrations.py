"""A warehouse of every released schema version opens whole."""

import lzma
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

import sovrisk
from sovrisk.warehouse import read
from sovrisk.warehouse.access import connect
from sovrisk.warehouse.publish import working_copy
from sovrisk.warehouse.schema import SCHEMA_VERSION, migrate, schema_version
from tests.support import contents
from tools.stored_warehouse import FOLDER

COLUMNS = """
    select schema_name || '.' || table_name, list(column_name order by column_index),
        list(data_type order by column_index)
    from duckdb_columns() where not internal group by all order by all"""


@pytest.fixture(scope="module")
def first_release(tmp_path_factory):
    return unpack(1, tmp_path_factory.mktemp("v1"))


def unpack(version, folder=Path()):
    path = folder / "sovrisk.duckdb"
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


def types(path):
    """The type of every column, by table or view."""
    with duckdb.connect(path, read_only=True) as db:
        tables = db.sql(COLUMNS).fetchall()
    return {name: list(zip(names, kinds, strict=True)) for name, names, kinds in tables}


def fill_empty_tables(path):
    """Put a row into each empty table, whose loss would otherwise go unseen."""
    examples = {"VARCHAR": "'x'", "DATE": "'2025-01-03'", "TIMESTAMP": "'2025-01-03 08:00'"}
    tables = "select schema_name || '.' || table_name from duckdb_tables() where estimated_size = 0"
    with duckdb.connect(path) as db:
        for (table,) in db.sql(tables).fetchall():
            kinds = map(str, db.table(table).types)
            values = ["[]" if kind.endswith("[]") else examples.get(kind, "1") for kind in kinds]
            db.execute(f"insert into {table} values ({', '.join(values)})")


@pytest.mark.parametrize("version", range(1, SCHEMA_VERSION + 1))
def test_a_stored_warehouse_migrates_whole(version, empty_warehouse):
    """Every value of every table and view, an analyst's own among them, compared row by row."""
    path = unpack(version)
    fill_empty_tables(path)
    with duckdb.connect(path) as db:
        db.execute("create table my_notes as select 'XCO' as country, 'call the desk' as note")
        db.execute(
            "create view my_view as select note, rank from my_notes natural join latest_risk"
        )
    columns, before, stored_version = rows(path)
    types_before = types(path)
    assert stored_version == version
    assert [name for name in before if not before[name]] == []

    with working_copy(path, 0):
        pass

    _, after, migrated_version = rows(path, columns)
    assert migrated_version == SCHEMA_VERSION
    assert [name for name in before if after[name] != before[name]] == []
    types_after = types(path)
    for name, typed_columns in types_before.items():  # New columns come last, for `select *`.
        assert types_after[name][: len(typed_columns)] == typed_columns, name
    del types_after["main.my_notes"], types_after["main.my_view"]
    assert types_after == types(empty_warehouse)


@pytest.mark.parametrize("kind", ["table", "view"])
def test_an_analysts_object_is_kept_when_sovrisk_takes_its_name(kind, empty_warehouse, caplog):
    path = unpack(1)
    taken = [name for name in types(empty_warehouse).keys() - types(path) if "meta." not in name]
    with duckdb.connect(path) as db:
        for name in taken:
            db.execute(f"create {kind} {name.upper()} as select '{name}' as note")

    with working_copy(path, 0):
        pass

    assert types(empty_warehouse).items() <= types(path).items()
    assert f"your {kind} of that name is kept as ratings_own" in caplog.text
    with read(path) as db:
        for name in taken:
            assert db.sql(f"from {name}_own").fetchall() == [(name,)]


def test_an_analysts_indexes_survive_the_migration():
    path = unpack(1)
    indexes = "select sql from duckdb_indexes() order by all"
    with duckdb.connect(path) as db:
        tables = db.sql("select schema_name, table_name from duckdb_tables()").fetchall()
        for schema, table in tables:
            column = db.table(f"{schema}.{table}").columns[0]
            db.execute(f'create index "My {table}" on {schema}.{table} ({column})')
        before = db.sql(indexes).fetchall()

    with working_copy(path, 0):
        pass

    with read(path) as db:
        assert db.sql(indexes).fetchall() == before


def test_a_migration_that_a_foreign_key_blocks_says_so_and_changes_nothing():
    path = unpack(1)
    with duckdb.connect(path) as db:
        db.execute("create table ratings (country varchar primary key)")
        db.execute("create table limits (country varchar references ratings (country))")
    before = path.read_bytes()
    with pytest.raises(sovrisk.SovriskError, match="foreign key"), working_copy(path, 0):
        pass
    assert path.read_bytes() == before


@pytest.mark.slow
def test_a_run_on_a_first_release_warehouse_keeps_its_headline_numbers_and_alerts(cli):
    path = unpack(1)
    kept = {
        "observations": "select country, series, date, value from observations",
        "alerts": "select alert_id, country, week, level, direction from alerts",
        "levels": "select country, week, spec, alert_level from weekly_risk",
    }
    # A schedule now counts towards the barrier, from its own date on.
    distances = """select distance_to_distress from weekly_risk as risk
        where not exists (from debt_schedules where country = risk.country and as_of <= week)
        order by country, week"""
    with duckdb.connect(path) as db:
        db.execute("update meta.runs set simulated = false")  # Or `run` would refuse it.
        before = {name: db.sql(query).order("all").fetchall() for name, query in kept.items()}
        distances_before = [distance for (distance,) in db.sql(distances).fetchall()]

    outcome = cli("run")

    assert outcome.code == 0, outcome.err
    assert "The headline is still monitor" in outcome.err
    with read(path) as db:
        for name, query in kept.items():
            assert db.sql(query).order("all").fetchall() == before[name], name
        distances_after = [distance for (distance,) in db.sql(distances).fetchall()]
        assert db.sql("select count(actual_default_probability) from latest_risk").fetchall() == [
            (2,)
        ]
    assert len(distances_before) > 100
    assert distances_after == pytest.approx(distances_before, abs=1e-9)


@pytest.mark.parametrize(
    "command",
    [
        ["status"],
        ["explain", "XCO"],
        ["whatif", "XCO", "--scenario", "outflow"],
        ["alm", "XCO"],
        ["report"],
        ["export"],
        ["sql", "from latest_risk"],
    ],
    ids=lambda command: command[0],
)
def test_reading_a_first_release_warehouse_leaves_it_as_it_is(cli, first_release, command):
    before = first_release.read_bytes()
    outcome = cli(*command, "--warehouse", first_release)
    assert outcome.code == 0, outcome.err
    assert outcome.out
    assert first_release.read_bytes() == before


def test_a_programs_own_connection_to_a_first_release_warehouse_gives_a_study(first_release):
    stored = "select distance_to_distress from latest_risk where country = 'XCO'"
    with duckdb.connect(first_release, read_only=True) as db:
        [(distance,)] = db.sql(stored).fetchall()
        study = sovrisk.read_study(db, sovrisk.Settings(stress={"draws": 1000}), "XCO")
        with pytest.raises(sovrisk.SovriskError, match="Migrate it with `sovrisk run`"):
            sovrisk.read_study(db, sovrisk.Settings(headline="fundamentals"), "XCO")
    baseline = sovrisk.what_if(study, parts=["all"])["scenario_results"][0]
    assert baseline["spec"] == "monitor"
    assert baseline["distance_to_distress"] == pytest.approx(distance)


def test_an_older_warehouse_is_read_with_todays_tables_and_the_analysts_own():
    path = unpack(1)
    read(path).close()
    with duckdb.connect(path) as db:  # After the first reading, which must not be served again.
        db.execute("create view mine as select count(*) from latest_risk")
    with read(path) as db, duckdb.connect() as fresh:
        migrate(fresh)
        found = [table for table in db.sql(COLUMNS).fetchall() if table[0] != "main.mine"]
        assert found == fresh.sql(COLUMNS).fetchall()
        assert db.sql("from mine").fetchall() == [(2,)]
        with pytest.raises(duckdb.Error, match="read-only"):
            db.execute("delete from alerts")


def test_no_released_migration_was_edited():
    path = unpack(SCHEMA_VERSION)
    with working_copy(path, 0), duckdb.connect() as fresh:
        migrate(fresh)
        expected = fresh.sql(COLUMNS).fetchall()
    assert rows(path)[0] == expected, "Put the change in a new folder of sql/migrations."


def test_the_next_migration_applies_to_a_stored_warehouse():
    path = unpack(SCHEMA_VERSION)
    columns, before, _ = rows(path)
    package = shutil.copytree(Path(sovrisk.__file__).parent, "sovrisk")
    folder = Path(package, "sql", "migrations", f"{SCHEMA_VERSION + 1:03}")
    folder.mkdir()
    (folder / "note.sql").write_text("alter table risk_indicators add column note varchar;")
    script = (
        "from pathlib import Path; from sovrisk.warehouse.publish import working_copy\n"
        "with working_copy(Path('sovrisk.duckdb'), 0): pass"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
    assert rows(path, columns)[1:] == (before, SCHEMA_VERSION + 1)
    assert "note" in {name: names for name, names, _ in rows(path)[0]}["main.weekly_risk"]


def test_a_run_that_replaces_most_rows_leaves_no_dead_room_and_loses_nothing():
    path = unpack(1)
    fill = "select range as n, hash(range, {}) as value from range(2_000_000)"
    with duckdb.connect(path) as db:
        db.execute(f"""
            create table results as {fill.format(1)};
            create schema mine;
            create sequence mine.ids;
            create table mine.desks (id integer primary key default nextval('mine.ids'));
            create table mine.books (desk integer references mine.desks (id));
            comment on table mine.books is 'Who holds what.';
            create macro mine.twice(x) as 2 * x;
            insert into mine.desks default values;
            insert into mine.books values (1)""")
    path.chmod(0o640)
    size = path.stat().st_size

    with working_copy(path, 0) as copy, connect(copy) as db:
        db.execute(f"insert into results {fill.format(2)}; checkpoint")
        db.execute("delete from results where rowid < 2_000_000")
        before = contents(db)

    assert path.stat().st_size < 1.2 * size
    assert path.stat().st_mode & 0o777 == 0o640
    with duckdb.connect(path) as db:
        assert contents(db) == before
        own = """select mine.twice(desk), nextval('mine.ids'), comment
            from mine.books, duckdb_tables() where table_name = 'books'"""
        assert db.sql(own).fetchall() == [(2, 2, "Who holds what.")]
        tags = db.sql("select tags from duckdb_databases() where not internal").fetchall()
    assert tags == [({"storage_version": "v1.2.0+"},)]


@pytest.mark.slow
@pytest.mark.parametrize("version", [1, 2])
def test_an_upgrade_raises_no_alert_where_the_old_release_saw_other_levels(cli, version):
    path = unpack(version)
    with duckdb.connect(path) as db:
        db.execute("update meta.runs set simulated = false")  # Or `run` would refuse it.
        db.execute("update reported_risk set alert_level = 'normal' where country = 'XCO'")
        alerts = db.sql("select count(*) from alerts").fetchall()

    outcome = cli("run")

    assert outcome.code == 0, outcome.err
    assert "raises no alert" in outcome.err
    with read(path) as db:
        assert db.sql("select count(*) from alerts").fetchall() == alerts
        assert db.sql("select distinct basis from verdicts").fetchall() == [("model",)]
