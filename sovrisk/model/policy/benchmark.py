"""The default risk that a government aims to stay within, for both reserves and sustainability."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri

from sovrisk.errors import SovriskError
from sovrisk.model.default_risk import actual_default_probability, distance_at
from sovrisk.model.merton import Floats
from sovrisk.model.ratings import rating_default_probability
from sovrisk.model.shocks.outcome import Outcome
from sovrisk.model.shocks.position import Position
from sovrisk.model.specs import Spec


def benchmark_probability(benchmark: float | str, years: int) -> float:
    """A rating's row of Gray et al. (2008), Table 1, or a one-year probability compounded."""
    if isinstance(benchmark, str):
        return float(rating_default_probability(benchmark, years))
    if not 0 < benchmark < 1:
        raise SovriskError(f"The benchmark must be a rating or a probability, not {benchmark}.")
    return 1 - (1 - benchmark) ** years


def over_horizon(position: Position, years: int) -> Position:
    """The same position, valued over this horizon."""
    if years == position.spec.horizon_years:
        return position
    return replace(position, spec=replace(position.spec, horizon_years=years))


@dataclass(frozen=True)
class Benchmark:
    """A limit on the probability of an actual default.

    That probability is the verdict's. A market price of risk, lambda,
    replaces it with the paper's `N(-(distance + lambda sqrt(years)))`.
    """

    level: float | str  # A one-year probability, or a rating.
    market_price_of_risk: float = 0.0

    def limit(self, years: int) -> float:
        """The highest probability that is within it, over so many years."""
        return benchmark_probability(self.level, years)

    def judged(self, position: Position, years: int) -> Position:
        """The position whose distance gives the probability over so many years."""
        return over_horizon(position, years) if self.market_price_of_risk else position

    def distance(self, outcome: Outcome) -> Floats:
        """The one that it judges: the verdict's, or the paper's own. NaN in default."""
        if self.market_price_of_risk:
            return outcome.verdict.unless_in_default(outcome.valuation.distance_to_distress)
        return outcome.verdict.distance

    def probability(self, distance: float, spec: Spec, years: int) -> float:
        """Of an actual default, at this `distance` of the judged position."""
        if self.market_price_of_risk:
            return float(ndtr(-distance - self.market_price_of_risk * np.sqrt(years)))
        return float(actual_default_probability(distance, spec, years))

    def least_distance(self, spec: Spec, years: int) -> float:
        """The distance of the judged position that just meets it. Infinite if none or all do."""
        limit = self.limit(years)
        if self.market_price_of_risk:
            return float(-ndtri(limit) - self.market_price_of_risk * np.sqrt(years))
        return _distance_at(limit, spec, years)


@lru_cache
def _distance_at(probability: float, spec: Spec, years: int) -> float:
    """Every country of a run asks for the same few."""
    distance = float(distance_at(probability, spec, years))
    if not np.isnan(distance):
        return distance
    is_met_by_all = actual_default_probability(0.0, spec, years) <= probability
    return -np.inf if is_met_by_all else np.inf
