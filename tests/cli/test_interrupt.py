"""A real Ctrl-C ends a long query, at once and without a traceback."""

import signal
import subprocess
import sys
import time

import duckdb
import psutil
import pytest

LONG_QUERY = "select sum(hash(a.n + b.n + c.n)) from numbers a, numbers b, numbers c"

# A shell starts background jobs with Ctrl-C ignored, which the child would inherit. Without
# `interrupt()` a query hangs only at times, the likelier the more threads work on it.
PREAMBLE = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
from sovrisk import Warehouse
from sovrisk.cli.app import main
from sovrisk.warehouse import access
access._CONFIG["threads"] = 8
path, query = sys.argv[1:]
print(flush=True)
"""
PROGRAMS = {
    "sql": "sys.exit(main(['sql', query, '--warehouse', path]))",
    "status": "sys.exit(main(['status', '--warehouse', path]))",
    "notebook": "try: Warehouse(path).sql(query)\nexcept KeyboardInterrupt: sys.exit(130)",
}


@pytest.fixture(scope="module")
def slow_warehouse(empty_warehouse, tmp_path_factory):
    """A warehouse whose results take for ever to read."""
    path = tmp_path_factory.mktemp("slow") / "slow.duckdb"
    path.write_bytes(empty_warehouse.read_bytes())
    with duckdb.connect(path) as db:
        db.execute(f"""
            create table numbers as select range as n from range(1_000_000);
            alter table risk_indicators rename to stored;
            create view risk_indicators as
            select stored.* from ({LONG_QUERY}) slow(n) left join stored on n = run_id""")
    return path


@pytest.mark.parametrize("program", PROGRAMS)
def test_ctrl_c_inside_a_long_query(slow_warehouse, program):
    command = [sys.executable, "-c", PREAMBLE + PROGRAMS[program], slow_warehouse, LONG_QUERY]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with psutil.Popen(command, text=True, **pipes) as process:
        try:
            process.stdout.readline()
            while _worker_seconds(process) < 0.5:
                assert process.poll() is None, process.stderr.read()
                time.sleep(0.05)
            process.send_signal(signal.SIGINT)
            _, err = process.communicate(timeout=30)
        finally:
            if process.poll() is None:
                process.kill()
    assert (process.returncode, "Traceback" in err) == (130, False), err


def _worker_seconds(process):
    """Time spent off the main thread, which tells that DuckDB is at work on the query."""
    return sum(thread.user_time for thread in process.threads() if thread.id != process.pid)
