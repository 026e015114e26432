"""Block bootstraps, which draw whole countries and, for spreads, whole years too.

A country's weeks resemble each other, and a crisis strikes many countries at once, so neither
alone is an independent block. A draw is kept as the number of times that each block occurs in it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from sovrisk.model.backtest.history import Flags
from sovrisk.model.merton import Floats

DRAWS = 200
COUNTRY_DRAWS = 1000
CONFIDENCE = 0.9
YEAR_WEEKS = 52

_SEED = 0
_BATCH = 8  # Keeps the temporaries in the processor's cache.
_FEWEST_YEARS = 3
_FEWEST_USABLE_SHARE = 0.8
#: A larger sample is thinned to about this many country-weeks when draws are ranked.
_RANKED_WEEKS = 4000
_LONGEST_STEP = 8


class Estimate(NamedTuple):
    """A statistic and its percentile interval. NaN where there is none."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Draws:
    """Weights with one column a draw. The first column is the sample itself.

    Ranking every draw is slow, and a week says little that the one before did not. So the draws of
    a rank statistic use only every `step`-th week. The statistic itself always uses all of them.
    """

    weeks: Floats
    countries: Floats
    step: int = 1

    @classmethod
    def of(cls, scored: Flags, draws: int = DRAWS) -> Self:
        """Seeded draws of the years and countries that have a scored week."""
        rng = np.random.default_rng(_SEED)
        year = np.arange(len(scored)) // YEAR_WEEKS
        has_year = np.bincount(year, scored.any(axis=1)) > 0
        if has_year.sum() < _FEWEST_YEARS:
            draws = 0
        year_counts = _counts(has_year, draws, rng)
        countries = _counts(scored.sum(axis=0) > 0, draws, rng)
        step = np.clip(round(scored.sum() / _RANKED_WEEKS), 1, _LONGEST_STEP)
        return cls(year_counts[year], countries, int(step) if draws else 1)

    @property
    def sample(self) -> Self:
        """The sample itself, with every week and no draws."""
        return replace(self, weeks=self.weeks[:, :1], countries=self.countries[:, :1], step=1)

    def thinned(self, cells: Flags) -> Flags:
        """These cells in every `step`-th week."""
        is_kept = np.arange(len(cells)) % self.step == 0
        return np.asarray(cells & is_kept[:, None])

    def weights(self, cells: Flags) -> Iterator[Floats]:
        """A few draws at a time, with one row for each element of `panel[cells]`."""
        week, country = np.nonzero(cells)
        for first in range(0, self.weeks.shape[1], _BATCH):
            batch = slice(first, first + _BATCH)
            of_week = self.weeks[:, batch].take(week, axis=0)
            of_country = self.countries[:, batch].take(country, axis=0)
            yield of_week * of_country

    def ratio(self, top: Floats | Flags, bottom: Floats | Flags) -> Floats:
        """In each draw, the sum of one panel over the sum of another."""
        total = self._total(bottom)
        return self._total(top) / np.where(total > 0, total, np.nan)

    def _total(self, panel: Floats | Flags) -> Floats:
        # Most panels mark a few events.
        weeks, countries = panel.any(axis=1), panel.any(axis=0)
        by_week = panel[weeks][:, countries] @ self.countries[countries]
        return np.asarray(np.sum(self.weeks[weeks] * by_week, axis=0))


def country_counts(present: Flags, draws: int = COUNTRY_DRAWS) -> Floats:
    """How often each country occurs in the sample, and then in each of so many seeded draws."""
    return _counts(present, draws, np.random.default_rng(_SEED))


def estimate(values: Floats) -> Estimate:
    """From a statistic's value in the sample, followed by its value in each draw."""
    low, high = np.quantile(_usable(values), [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2])
    return Estimate(float(values[0]), float(low), float(high))


def share_above(gains: Floats) -> float:
    """The share of the draws in which a gain is above zero. Ties count half."""
    return float(np.mean(np.sign(_usable(gains)) + 1) / 2)


def _counts(present: Flags, draws: int, rng: np.random.Generator) -> Floats:
    counts = np.ones((len(present), 1 + draws))
    if present.any():
        counts[:, 1:] = rng.multinomial(present.sum(), present / present.sum(), draws).T
    return counts


def _usable(values: Floats) -> Floats:
    """The draws that define the statistic. If too many do not, the rest would mislead: NaN."""
    drawn = values[1:]
    usable = drawn[np.isfinite(drawn)]
    if len(usable) == 0 or len(usable) < _FEWEST_USABLE_SHARE * len(drawn):
        return np.array([np.nan])
    return usable
