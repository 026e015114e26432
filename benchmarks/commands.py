"""The quick commands on the real panel, against importing DuckDB, pandas and `scipy.special`."""

import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.processes import SOVRISK, call, panel
from benchmarks.timing import best_seconds, report

COMMANDS = [
    ["--help"],
    ["status"],
    ["sql", "from latest_risk"],
    ["explain", "BRA"],
    ["whatif", "BRA"],
]


def main() -> bool:
    with TemporaryDirectory() as name:
        run = partial(call, Path(name))
        run(*SOVRISK, "run", panel())
        imports, *times = best_seconds(
            partial(run, sys.executable, "-c", "import duckdb, pandas, scipy.special"),
            *(partial(run, *SOVRISK, *command) for command in COMMANDS),
            rounds=7,
        )
    print(f"imports {imports:.2f} s")
    pairs = zip(COMMANDS, times, strict=True)
    met = [report(command[0], seconds / imports, at_most=1.5) for command, seconds in pairs]
    return all(met)


if __name__ == "__main__":
    raise SystemExit(not main())
