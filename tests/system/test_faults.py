"""Whatever stops a run, the warehouse is whole and the next run makes up for it."""

import json
import random
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from sovrisk.warehouse import read
from tests.support import contents, sovereign, world

PHASES = {
    "load": "warehouse/loads.py",
    "migration": "warehouse/schema.py",
    "compute": "warehouse/tables.py",
    "publish": "warehouse/publish.py",
}


def tables(folder):
    with read(folder / "sovrisk.duckdb") as db:
        return contents(db) | {"vintages": db.sql("from meta.vintages order by all").fetchall()}


@pytest.fixture(scope="module")
def launch(server_env):
    command = [sys.executable, Path(__file__).with_name("saboteur.py")]
    pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    with subprocess.Popen(command, env=server_env, text=True, **pipes) as saboteur:

        def launch(folder, **fault):
            print(json.dumps({"folder": str(folder), **fault}), file=saboteur.stdin, flush=True)
            return int(saboteur.stdout.readline())

        yield launch


@pytest.fixture(scope="module")
def weeks(launch, tmp_path_factory):
    """Last week's folder with this week's data in it, and the tables before and after a run."""
    folder = tmp_path_factory.mktemp("last_week")
    data = world(sovereign())
    (folder / "sovrisk.toml").write_text('[[files]]\npath = "data.csv"\n[levels]\nwatch = 50\n')
    data[data.date <= "2021-12-24"].to_csv(folder / "data.csv", index=False)
    assert launch(folder) == 0, (folder / "log").read_text()
    data.to_csv(folder / "data.csv", index=False)

    undisturbed = shutil.copytree(folder, tmp_path_factory.mktemp("this_week") / "desk")
    assert launch(undisturbed, watch=list(PHASES.values())) == 0
    lines = json.loads((undisturbed / "executed.json").read_text())
    before, after = tables(folder), tables(undisturbed)
    assert before != after
    return SimpleNamespace(folder=folder, lines=lines, before=before, after=after)


def recovers(launch, folder, weeks):
    assert tables(folder) in (weeks.before, weeks.after)
    assert launch(folder) == 0, (folder / "log").read_text()
    assert tables(folder) == weeks.after
    assert not (folder / "sovrisk.duckdb.work").exists()


@pytest.mark.parametrize("phase", PHASES)
@pytest.mark.parametrize(
    ("name", "fifth"), [*(("SIGKILL", fifth) for fifth in range(5)), ("SIGINT", 2)]
)
def test_a_signal_at_a_seeded_line(launch, weeks, tmp_path, phase, name, fifth):
    folder, file = shutil.copytree(weeks.folder, tmp_path / "desk"), PHASES[phase]
    share = (fifth + random.Random(f"{phase}{name}{fifth}").random()) / 5
    line = 1 + int(share * weeks.lines[file])
    code = launch(folder, watch=[file], file=file, line=line, signal=getattr(signal, name))
    assert code == {"SIGKILL": -9, "SIGINT": 130}[name]
    assert "Traceback" not in (folder / "log").read_text()
    recovers(launch, folder, weeks)


@pytest.mark.parametrize("room", [0.5, 1.02])
def test_a_disk_that_fills_while_copying_or_while_writing(launch, weeks, tmp_path, room):
    folder = shutil.copytree(weeks.folder, tmp_path / "desk")
    assert launch(folder, max_bytes=int(room * (folder / "sovrisk.duckdb").stat().st_size)) == 1
    assert "no room left" in (folder / "log").read_text()
    assert tables(folder) == weeks.before
    recovers(launch, folder, weeks)


def test_a_first_run_killed_in_its_migration_leaves_no_half_warehouse(launch, weeks, tmp_path):
    ignored = shutil.ignore_patterns("*.duckdb")
    folder, file = (
        shutil.copytree(weeks.folder, tmp_path / "desk", ignore=ignored),
        PHASES["migration"],
    )
    assert launch(folder, watch=[file], file=file, line=500, signal=signal.SIGKILL) == -9
    assert not (folder / "sovrisk.duckdb").exists()
    assert launch(folder) == 0
    assert tables(folder)["risk_indicators"][0][0] == weeks.after["risk_indicators"][0][0]
