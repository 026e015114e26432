"""Debt sustainability by risk (Gray et al. 2008, section III)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sovrisk.model.merton import Floats
from sovrisk.model.outlook.periods import HORIZONS
from sovrisk.model.policy.benchmark import Benchmark, over_horizon
from sovrisk.model.policy.effect import (
    LARGEST_ADJUSTMENT,
    Adjustment,
    Instrument,
    PolicyEffect,
)
from sovrisk.model.policy.operations import raise_surplus
from sovrisk.model.shocks.position import Position
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.shock import NO_SHOCK, Shock

#: The distance is so nearly linear between these that interpolation serves every horizon at once.
_SURPLUSES = np.linspace(0, LARGEST_ADJUSTMENT, 201)


@dataclass(frozen=True)
class Verdict:
    """One horizon's default risk against the benchmark."""

    default_probability: float  # Risk-neutral.
    actual_default_probability: float
    benchmark_probability: float
    probability_within: float  # Share of the draws in which it stays within the benchmark.
    restoring_surplus: float  # Yearly, over GDP. NaN if it is out of reach, or without GDP.

    @property
    def within_benchmark(self) -> bool:
        """Whether the probability is within the benchmark today."""
        return self.actual_default_probability <= self.benchmark_probability


class _Distances(NamedTuple):
    today: float
    drawn: Floats
    with_surplus: Floats  # At each of `_SURPLUSES`.


def sustainability(
    position: Position,
    benchmark: Benchmark,
    shock: Shock = NO_SHOCK,
    policies: Sequence[Instrument] = (),
    draws: Shock = NO_SHOCK,
) -> list[Verdict]:
    """The verdict for each of `HORIZONS`, after the policies and the shock.

    The restoring surplus is what must be added to the primary balance, for the assumed
    `surplus_years` and after its cost in growth, to bring the probability down to the benchmark.
    """
    verdicts = []
    distances_of: dict[Position, _Distances] = {}
    for years in HORIZONS:
        judged = benchmark.judged(position, years)
        if judged not in distances_of:
            distances_of[judged] = _distances(judged, benchmark, shock, policies, draws)
        distances = distances_of[judged]
        least = benchmark.least_distance(judged.spec, years)
        valuation = revalue(over_horizon(position, years), shock, *policies).valuation
        verdict = Verdict(
            default_probability=float(valuation.default_probability),
            actual_default_probability=benchmark.probability(distances.today, judged.spec, years),
            benchmark_probability=benchmark.limit(years),
            probability_within=_share_within(distances, least),
            restoring_surplus=_restoring_surplus(distances, least),
        )
        verdicts.append(verdict)
    return verdicts


def _distances(
    position: Position,
    benchmark: Benchmark,
    shock: Shock,
    policies: Sequence[Instrument],
    draws: Shock,
) -> _Distances:
    def distance(total: Shock, *more: Instrument) -> Floats:
        return benchmark.distance(revalue(position, total, *policies, *more))

    with_surplus = np.full(_SURPLUSES.size, np.nan)
    if not np.isnan(position.sheet.gdp_usd):
        all_of_gdp = raise_surplus(position, Adjustment(1.0, position.assumptions.surplus_years))
        surpluses = PolicyEffect(surplus_usd=_SURPLUSES * all_of_gdp.surplus_usd)
        with_surplus = distance(shock, surpluses)
    return _Distances(float(distance(shock)), distance(shock + draws), with_surplus)


def _share_within(distances: _Distances, least: float) -> float:
    """NaN in default, where there is no probability to judge."""
    return np.nan if np.isnan(distances.today) else float(np.mean(distances.drawn >= least))


def _restoring_surplus(distances: _Distances, least: float) -> float:
    if distances.today >= least:
        return 0.0
    if distances.with_surplus[-1] >= least:
        return float(np.interp(least, distances.with_surplus, _SURPLUSES))
    return np.nan
