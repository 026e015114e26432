"""A block bootstrap that draws whole countries and whole years.

A country's weeks resemble each other, and a crisis strikes many countries at once, so neither
alone is an independent block. A draw is kept as the number of times that each block occurs in it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from sovrisk.model.backtest.history import Flags
from sovrisk.model.merton import Floats

DRAWS = 200
CONFIDENCE = 0.9
YEAR_WEEKS = 52

_SEED = 0
_BATCH = 8  # Keeps the temporaries in the processor's cache.
_FEWEST_YEARS = 3
_FEWEST_USABLE_DRAWS = 0.8


class Estimate(NamedTuple):
    """A statistic and its percentile interval. NaN where there is none."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Draws:
    """Weights with one column a draw. The first column is the sample itself."""

    weeks: Floats
    countries: Floats

    @classmethod
    def of(cls, scored: Flags, draws: int = DRAWS) -> Self:
        """Seeded draws of the years and countries that have a scored week."""
        rng = np.random.default_rng(_SEED)
        year = np.arange(len(scored)) // YEAR_WEEKS
        has_year = np.bincount(year, scored.any(axis=1)) > 0
        draws = draws if has_year.sum() >= _FEWEST_YEARS else 0

        def counts(present: Flags) -> Floats:
            weights = np.ones((len(present), 1 + draws))
            if draws:
                weights[:, 1:] = rng.multinomial(present.sum(), present / present.sum(), draws).T
            return weights

        return cls(counts(has_year)[year], counts(scored.sum(axis=0) > 0))

    def weights(self, cells: Flags) -> Iterator[Floats]:
        """A few draws at a time, with one row for each element of `panel[cells]`."""
        week, country = np.nonzero(cells)
        for first in range(0, self.weeks.shape[1], _BATCH):
            weeks, countries = (w[:, first : first + _BATCH] for w in (self.weeks, self.countries))
            yield weeks.take(week, axis=0) * countries.take(country, axis=0)

    def ratio(self, above: Floats | Flags, below: Floats | Flags) -> Floats:
        """In each draw, the sum of one panel over the sum of another."""
        totals = [(self.weeks * (panel @ self.countries)).sum(axis=0) for panel in (above, below)]
        with np.errstate(invalid="ignore", divide="ignore"):
            return np.where(totals[1] > 0, totals[0] / totals[1], np.nan)


def estimate(values: Floats) -> Estimate:
    """From a statistic's value in each draw."""
    low, high = np.quantile(_usable(values), [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2])
    return Estimate(float(values[0]), float(low), float(high))


def share_above(gains: Floats) -> float:
    """The share of the draws in which a gain is above zero. Ties halve."""
    return float(np.mean(np.sign(_usable(gains)) + 1) / 2)


def _usable(values: Floats) -> Floats:
    """The draws that define the statistic. If too many do not, the rest would mislead: NaN."""
    drawn = values[1:][np.isfinite(values[1:])]
    return drawn if len(drawn) >= _FEWEST_USABLE_DRAWS * DRAWS else np.array([np.nan])
