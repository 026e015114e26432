"""Run whole commands as a user would, in a folder and a Prefect home of their own."""

import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple

import psutil

from sovrisk import environment

SOVRISK = (sys.executable, "-m", "sovrisk")
#: The week to which `all_countries` are run.
LAST_WEEK = "2025-12-26"


class Cost(NamedTuple):
    seconds: float
    peak_gb: float  # Of the command and its children together, Prefect's server among them.


def panel() -> Path:
    """The real panel, or an exit with the way to name it."""
    if "SOVRISK_REFERENCE_DATA" not in os.environ:
        raise SystemExit("Set SOVRISK_REFERENCE_DATA to the folder that holds panel/.")
    return Path(os.environ["SOVRISK_REFERENCE_DATA"]).resolve() / "panel"


def wide_panel() -> list[Path]:
    """The folders of the wide panel and of its defaults and ratings."""
    return [panel().parent / "wide" / name for name in ("panel", "outcomes")]


def all_countries() -> list[Path]:
    """The 112 real countries of the wide and the world panel, with their outcomes and outlook."""
    parts = ("panel", "outcomes", "outlook")
    return [panel().parent / name / part for name in ("wide", "world") for part in parts]


def call(folder: Path, *command: str | Path, watch_memory: bool = False) -> Cost:
    """Run a command to its end, which must be a good one."""
    environment.prepare()
    env = os.environ | {"PREFECT_HOME": str(folder / "prefect"), "PREFECT_API_URL": ""}
    start, peak = time.perf_counter(), 0
    with TemporaryFile("w+") as log:
        process = subprocess.Popen(command, cwd=folder, env=env, stdout=log, stderr=log)
        while watch_memory and process.poll() is None:
            with suppress(psutil.Error):
                parent = psutil.Process(process.pid)
                family = [parent, *parent.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.05)
        if process.wait():
            log.seek(0)
            raise SystemExit(log.read())
    return Cost(time.perf_counter() - start, peak / 1e9)
