"""A desk's Monday: one more week on a warehouse of 112 real countries, against one of 12."""

from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.processes import LAST_WEEK, SOVRISK, Cost, all_countries, call, panel
from benchmarks.timing import report


def next_week(folder: Path, data: list[Path], week: str) -> Cost:
    """The cost of the run for this week, given every file again, after one for the week before."""
    run = (*SOVRISK, "run", *data, "--warehouse", f"{week}.duckdb", "--as-of")
    call(folder, *run, str(date.fromisoformat(week) - timedelta(weeks=1)))
    return call(folder, *run, week, watch_memory=True)


def main() -> bool:
    with TemporaryDirectory() as name:
        few = next_week(Path(name), [panel()], "2020-06-26")
        many = next_week(Path(name), all_countries(), LAST_WEEK)
    print(f"12 countries {few.seconds:.0f} s, 112 countries {many.seconds:.0f} s")
    ratio = many.seconds / few.seconds
    is_linear = report("time at 112 countries, over 12", ratio, at_most=round(112 / 12, 1))
    fits = report("peak memory at 112 countries, GB", many.peak_gb, at_most=2.5)
    return is_linear and fits


if __name__ == "__main__":
    raise SystemExit(not main())
