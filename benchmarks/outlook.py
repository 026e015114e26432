"""What a projection with its fan and verdict costs, and whether memory grows with countries."""

import tracemalloc
from datetime import date

from benchmarks.simulation import SHEET
from benchmarks.timing import best_seconds, report
from sovrisk.model.hand_written import position_of
from sovrisk.model.outlook.analysis import analyse
from sovrisk.model.outlook.baseline import EDITION_SERIES, Edition, Prospects, inputs_of
from sovrisk.model.outlook.maturities import Payment
from sovrisk.model.outlook.signals import Thresholds
from sovrisk.model.simulation.history import History
from sovrisk.model.specs import FUNDAMENTALS

YEARS = range(2030, 2036)
FIGURES = {name: dict.fromkeys(YEARS, 0.6 if "debt" in name else 0.04) for name in EDITION_SERIES}
#: The most work that an invented country can ask: three editions, five creditors, both frameworks.
PROSPECTS = Prospects(
    editions=tuple(Edition("WEO", date(2030, month, 1), FIGURES, 3.0) for month in (1, 4, 10)),
    payments=tuple(Payment(name, date(year, 12, 31), 4, 1) for name in "abcde" for year in YEARS),
)
POSITION = position_of(FUNDAMENTALS, **SHEET, fx_debt_private_usd=20, exports_usd=200)


def one_country() -> None:
    analyse(inputs_of(POSITION, History(), date(2030, 10, 4), PROSPECTS), Thresholds())


def peak_bytes(countries: int) -> int:
    tracemalloc.start()
    for _ in range(countries):
        one_country()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def main() -> bool:
    (seconds,) = best_seconds(one_country, rounds=30)
    is_quick = report("a country's outlook, ms", 1000 * seconds, at_most=50)
    # Python's own tables double now and then, so each keeps its best round.
    few, many = (min(peak_bytes(count) for _ in range(3)) for count in (12, 120))
    growth = many / few
    is_flat = report("peak memory at 120 countries, over 12", growth, at_most=1.5)
    return is_quick and is_flat


if __name__ == "__main__":
    raise SystemExit(not main())
