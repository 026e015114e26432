import shutil
import subprocess
import sys
from contextlib import contextmanager

import duckdb
import pytest

from sovrisk.errors import SovriskError
from sovrisk.warehouse import read
from sovrisk.warehouse.access import connect
from sovrisk.warehouse.publish import sole_writer, working_copy
from sovrisk.warehouse.tables import store

# A client in a process of its own, which answers each line of SQL with one line.
CLIENT = """
import sys, duckdb
db = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
print("open", flush=True)
for line in sys.stdin:
    print(db.execute(line).fetchall(), flush=True)
"""


@contextmanager
def client(path, *, read_only):
    command = [sys.executable, "-c", CLIENT, str(path), str(read_only)]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as process:

        def ask(text):
            print(text, file=process.stdin, flush=True)
            return process.stdout.readline().strip()

        process.ask, process.opened = ask, process.stdout.readline() == "open\n"
        yield process


def publish(path, text, wait_seconds=0):
    with working_copy(path, wait_seconds) as copy, connect(copy) as db:
        db.execute(text)


def numbers(path):
    with read(path) as db:
        return [n for (n,) in db.sql("from mine order by n").fetchall()]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = tmp_path_factory.mktemp("original") / "w.duckdb"
    publish(path, "create table mine as select 1 as n")
    return path


@pytest.fixture
def path(original, tmp_path):
    shutil.copy(original, tmp_path)
    return tmp_path / original.name


def test_a_failure_publishes_nothing_and_leaves_nothing_behind(path):
    before = path.read_bytes()
    with pytest.raises(duckdb.InvalidInputException):
        publish(path, "insert into mine values (2); select error('late failure')")
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


def test_a_reader_is_undisturbed_by_a_publication(path):
    with client(path, read_only=True) as reader:
        publish(path, "insert into mine values (2)")
        assert reader.ask("from mine") == "[(1,)]"
        assert numbers(path) == [1, 2]


def test_a_writer_holds_the_run_up_for_a_bounded_time_and_loses_nothing(path):
    with client(path, read_only=False) as writer:
        writer.ask("insert into mine values (2)")
        with pytest.raises(SovriskError, match="has it open read-write"):
            publish(path, "insert into mine values (3)", wait_seconds=0.5)
    assert numbers(path) == [1, 2]


def test_a_writer_cannot_get_in_during_a_run(path):
    with working_copy(path, 0), client(path, read_only=False) as writer:
        assert not writer.opened
        assert "lock" in writer.stderr.read()


def test_the_log_of_a_killed_writer_is_kept(path):
    with client(path, read_only=False) as writer:
        writer.ask("insert into mine values (2)")
        writer.kill()
    log = path.with_name("w.duckdb.wal")
    assert log.exists()
    publish(path, "insert into mine values (3)")
    assert not log.exists()
    assert numbers(path) == [1, 2, 3]


def test_a_second_run_waits_and_then_says_why(path):
    with (
        sole_writer(path, 0),
        pytest.raises(SovriskError, match="Another sovrisk run"),
        sole_writer(path, 0.2),
    ):
        pass


def test_a_link_to_the_warehouse_stays_a_link(path, tmp_path):
    link = tmp_path / "link.duckdb"
    link.symlink_to(path)
    publish(link, "insert into mine values (2)")
    assert numbers(path) == [1, 2]


@pytest.mark.parametrize("kind", ["newer", "other database", "text", "csv", "empty"])
def test_a_file_that_is_not_ours_to_write_is_left_untouched(path, kind):
    if kind == "newer":
        with duckdb.connect(path) as db:
            db.execute("insert into meta.schema_versions values (999)")
    elif kind == "other database":
        path.unlink()
        duckdb.connect(path).execute("create table theirs (n int)").close()
    else:
        path = path.with_suffix(".csv") if kind == "csv" else path
        path.write_text("" if kind == "empty" else "a,b\n1,2\n")
    before = path.read_bytes()
    with pytest.raises(SovriskError, match="Upgrade" if kind == "newer" else "not a sovrisk"):
        publish(path, "select 1")
    assert path.read_bytes() == before


def test_storing_touches_only_the_rows_that_differ(path):
    with connect(path) as db:
        db.execute("create table t (k varchar, v double, run_id int)")
        store(db, "t", {"k": ["a", "b", "c"], "v": [1.0, float("nan"), 3.0]}, 1)
        store(db, "t", {"k": ["a", "b", "d"], "v": [2.0, float("nan"), 4.0]}, 2)
        store(db, "t", {"k": ["d"], "v": [5.0]}, 3, within=["k"])
        assert db.sql("from t order by k").fetchall() == [("a", 2, 2), ("b", None, 1), ("d", 5, 3)]
