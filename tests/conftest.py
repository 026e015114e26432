import gc
import io
import os
import shutil
from contextlib import ExitStack, redirect_stderr, redirect_stdout
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import pandas as pd
import pytest
from hypothesis.internal.conjecture import providers

# Before Prefect is imported: the tests never see the developer's server, profile or settings.
for _name in [name for name in os.environ if name.startswith("PREFECT_")]:
    del os.environ[_name]
_PREFECT_HOME = TemporaryDirectory(ignore_cleanup_errors=True)
os.environ["PREFECT_HOME"] = _PREFECT_HOME.name
os.environ["PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL"] = "CRITICAL"

from sovrisk import environment  # noqa: E402
from sovrisk.cli.app import main  # noqa: E402
from sovrisk.cli.messages import log_to_stderr  # noqa: E402

environment.prepare()
log_to_stderr()  # Or what a test sees logged would depend on whether a command ran before it.
# Hypothesis also draws the constants of whichever modules are imported, which depends on the order.
providers._get_local_constants = providers.Constants
_REFERENCE = os.environ.get("SOVRISK_REFERENCE_DATA")
_REFERENCE = _REFERENCE and Path(_REFERENCE).resolve()


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Imports leave no garbage, and searching their objects would slow every later test."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A weekly run on a real panel takes too long for `make test`."""
    for item in items:
        if {"panel_warehouse", "wide_warehouse", "world_warehouse"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


def run_cli(*args):
    # Commands then share one temporary server with the flows that tests call, in any order.
    import prefect  # noqa: F401

    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        code = main([str(arg) for arg in args])
    return Outcome(code, out.getvalue(), err.getvalue())


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def cli():
    """Run a command in this process, and return its `code`, `out` and `err`."""
    return run_cli


@pytest.fixture(scope="session")
def reference_data():
    if not _REFERENCE:
        pytest.skip("SOVRISK_REFERENCE_DATA does not name the folder of real data")
    return _REFERENCE


@pytest.fixture(scope="session")
def demo_warehouse(tmp_path_factory):
    """The demo's warehouse. Copy it before writing."""
    path = tmp_path_factory.mktemp("demo") / "demo.duckdb"
    outcome = run_cli("demo", "--warehouse", path)
    assert outcome.code == 0, outcome.err
    return path


def _after_weekly_run(tmp_path_factory, name, *arguments):
    folder = tmp_path_factory.mktemp(name)
    path, config = folder / f"{name}.duckdb", folder / "sovrisk.toml"
    config.touch()
    outcome = run_cli("run", *arguments, "--warehouse", path, "--config", config)
    assert outcome.code == 0, outcome.err
    return path


@pytest.fixture(scope="session")
def panel_warehouse(reference_data, tmp_path_factory):
    """The real panel after a weekly run. Copy it before writing."""
    return _after_weekly_run(tmp_path_factory, "panel", reference_data / "panel")


@pytest.fixture(scope="session")
def wide_warehouse(reference_data, tmp_path_factory):
    """The wide panel, with its defaults and ratings, after a weekly run. Copy it before writing."""
    sources = [reference_data / "wide/panel", reference_data / "wide/outcomes"]
    return _after_weekly_run(tmp_path_factory, "wide", *sources)


@pytest.fixture(scope="session")
def world_warehouse(reference_data, tmp_path_factory):
    """All 112 real countries, with their outcomes and outlook. Copy it before writing."""
    sources = [
        reference_data / panel / part
        for panel in ("wide", "world")
        for part in ("panel", "outcomes", "outlook")
    ]
    return _after_weekly_run(tmp_path_factory, "world", *sources, "--as-of", "2025-12-26")


@pytest.fixture(scope="session")
def simulated_observations():
    from sovrisk.sources import simulated

    return simulated.observations()


@pytest.fixture(scope="session")
def empty_warehouse(tmp_path_factory):
    """Today's schema and no rows. Copying it is many times quicker than migrating a new file."""
    from sovrisk.warehouse.publish import working_copy

    path = tmp_path_factory.mktemp("empty") / "empty.duckdb"
    with working_copy(path, 0):
        pass
    return path


@pytest.fixture
def make_run(tmp_path, empty_warehouse):
    """Make a `Run` on a new warehouse without a Prefect server.

    Each source is a frame of any kind of record, or a path. Given any, the run is taken
    as far as its verdicts, unless `compute` is false.
    """
    from sovrisk.settings import Settings
    from sovrisk.settings.files import FileSpec
    from sovrisk.tasks.balance_sheets import build_balance_sheets
    from sovrisk.tasks.default_risk import store_default_risk
    from sovrisk.tasks.indicators import store_indicators
    from sovrisk.tasks.load import admit, ingest_files
    from sovrisk.tasks.outcomes import store_outcomes
    from sovrisk.tasks.runs import begin_run, date_run
    from sovrisk.warehouse.access import connect

    numbers = count()
    marks = {"schedules": "due", "defaults": "default_start", "ratings": "agency"}

    def make(*sources, settings=None, as_of=None, compute=True):
        name = f"run{next(numbers)}.duckdb"
        copy = tmp_path / f"{name}.work" / name
        copy.parent.mkdir()
        shutil.copy(empty_warehouse, copy)
        stack.enter_context(connect(copy))  # Held open as in a run, so that tasks share it.
        run = begin_run.fn(copy, settings or Settings(), "run")
        for i, source in enumerate(sources):
            if isinstance(source, pd.DataFrame):
                kind = next((k for k, mark in marks.items() if mark in source), "observations")
                admit(run, origin="file", name=f"frame{i}", **{kind: source})
            else:
                ingest_files.fn(run, [FileSpec(path=source)])
        if sources and compute:
            run = date_run.fn(run, as_of)
            build_balance_sheets.fn(run)
            store_outcomes.fn(run)
            store_indicators.fn(run)
            store_default_risk.fn(run)
        return run

    with ExitStack() as stack:
        yield make
