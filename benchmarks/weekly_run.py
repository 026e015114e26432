"""A first run on each real panel, against importing the same libraries to run an empty flow.

Name `first`, `wide` or `all` to measure only that one. `all` is the 112 real countries together.
"""

import sys
import time
from functools import partial
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import staged
from benchmarks.processes import LAST_WEEK, all_countries, call, panel, wide_panel
from benchmarks.timing import best_seconds, report

EMPTY_FLOW = "import great_expectations, prefect\n@prefect.flow\ndef empty(): pass\nempty()"

#: The most that each panel may take: its time over the empty flow's, and its memory in GB.
TARGETS = {"first": (1.6, 1.5), "wide": (2.5, 2.5), "all": (3.5, 2.5)}


class FirstRun:
    """A run into a new warehouse, which keeps the profile of its fastest round."""

    def __init__(self, folder: Path, arguments: list[Path | str]) -> None:
        self.folder = folder
        self.arguments = arguments
        self.seconds = float("inf")
        self.profile: list[str] = []

    def __call__(self, watch_memory: bool = False) -> float:
        for name in ("sovrisk.duckdb", staged.FILE):
            (self.folder / name).unlink(missing_ok=True)
        start = time.time()
        command = (sys.executable, "-P", staged.__file__, "run", *self.arguments)
        cost = call(self.folder, *command, watch_memory=watch_memory)
        if cost.seconds < self.seconds:
            self.seconds = cost.seconds
            self.profile = profile(self.folder / staged.FILE, start, time.time())
        return cost.peak_gb


def profile(notes: Path, start: float, end: float) -> list[str]:
    """A line for each stage, with its seconds on the clock and of the run's own processor time."""
    marks = [(start, 0.0, "Imports, reading the files and starting Prefect")]
    for line in notes.read_text(encoding="utf-8").splitlines():
        clock, processor, stage = line.split("\t")
        marks.append((float(clock), float(processor), stage))
    marks.append((end, marks[-1][1], ""))
    lines = ["  clock    CPU  stage"]
    for (clock, processor, stage), (next_clock, next_processor, _) in pairwise(marks):
        lines.append(f"{next_clock - clock:7.1f}{next_processor - processor:7.1f}  {stage}")
    return lines


def main(names: list[str]) -> bool:
    data = {
        "first": [panel()],
        "wide": wide_panel(),
        "all": [*all_countries(), "--as-of", LAST_WEEK],
    }
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        (folder / "empty.py").write_text(EMPTY_FLOW)
        runs = {name: FirstRun(folder, data[name]) for name in names}
        # These rounds also create Prefect's database, for every rival.
        peaks = {name: run(watch_memory=True) for name, run in runs.items()}
        empty_flow = partial(call, folder, sys.executable, "empty.py")
        empty, *times = best_seconds(empty_flow, *runs.values(), rounds=2)

    met = []
    for name, seconds in zip(runs, times, strict=True):
        most_ratio, most_memory = TARGETS[name]
        print(f"\n{name}: {seconds:.1f} s, empty flow {empty:.1f} s")
        print(*runs[name].profile, sep="\n")
        met.append(report("run over the empty flow", seconds / empty, at_most=most_ratio))
        met.append(report("peak memory, GB", peaks[name], at_most=most_memory))
    return all(met)


if __name__ == "__main__":
    raise SystemExit(not main(sys.argv[1:] or list(TARGETS)))
