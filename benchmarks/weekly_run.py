"""A first run on the real panel, against importing the same libraries to run an empty flow."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.processes import SOVRISK, call, panel
from benchmarks.timing import best_seconds, report

EMPTY_FLOW = "import great_expectations, prefect\n@prefect.flow\ndef empty(): pass\nempty()"


def main() -> bool:
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "empty.py").write_text(EMPTY_FLOW)

        def first_run(watch_memory: bool = False) -> float:
            (folder / "sovrisk.duckdb").unlink(missing_ok=True)
            return call(folder, *SOVRISK, "run", panel(), watch_memory=watch_memory).peak_gb

        peak = first_run(watch_memory=True)  # Also creates Prefect's database for both rivals.
        run, empty = best_seconds(
            first_run, lambda: call(folder, sys.executable, "empty.py"), rounds=2
        )
    print(f"run {run:.1f} s, empty flow {empty:.1f} s")
    fast = report("run over the empty flow", run / empty, at_most=3)
    return report("peak memory, GB", peak, at_most=1.5) and fast


if __name__ == "__main__":
    raise SystemExit(not main())
