"""`debt_risk`: low, moderate or high, from the projection and its fan.

Each signal is a figure over its threshold. The score is the worst of those that decide a high risk,
so a score of 1 or more is high.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from sovrisk.model.merton import Floats
from sovrisk.model.outlook.fan import Fan
from sovrisk.model.outlook.projection import Projection

Level = Literal["low", "moderate", "high"]
Framework = Literal["official lenders", "market access"]

#: Official lenders hold at least this much of foreign debt, and that is this much of all debt.
_OFFICIAL_SHARE, _FOREIGN_SHARE = 3 / 4, 1 / 3
_MODERATE_SCORE = 0.6
_DISCOUNT_RATE = 0.05  # The IMF's and the World Bank's.


@dataclass(frozen=True)
class Thresholds:
    """One country's. The first five are present values, for those who borrow from governments."""

    external_debt_to_gdp: float = 0.40
    external_debt_to_exports: float = 1.80
    service_to_exports: float = 0.15
    service_to_revenue: float = 0.18
    public_debt_to_gdp: float = 0.55
    market_debt_to_gdp: float = 0.70
    very_high_debt_to_gdp: float = 1.20
    financing_needs: float = 0.15


class Signal(NamedTuple):
    """A figure, and the threshold against which it is read."""

    words: str  # With a place for the figure.
    value: float
    threshold: float

    @property
    def ratio(self) -> float:
        """Zero if the figure is unknown."""
        return float(np.nan_to_num(self.value / self.threshold, posinf=100))

    def __str__(self) -> str:
        side = "above" if self.ratio >= 1 else "below"
        return f"{self.words.format(self.value)} ({side} {self.threshold:.0%})"


class DebtRisk(NamedTuple):
    """The verdict on the debt."""

    level: Level
    score: float
    framework: Framework
    chance_not_stabilising: float  # That debt to GDP is higher in five years than today.
    reasons: str


def debt_risk(
    path: Projection,
    tests: Sequence[Projection],
    fan: Fan,
    thresholds: Thresholds,
) -> DebtRisk:
    """`tests` are the path under each standard test."""
    inputs = path.inputs
    chance = fan.chance_above(inputs.debt)
    foreign_share = inputs.foreign_debt_usd / inputs.gdp_usd / inputs.debt
    score, level, reasons = _by_the_path(path, chance, thresholds)
    framework: Framework = "market access"
    if 1 - inputs.private_share >= _OFFICIAL_SHARE and foreign_share >= _FOREIGN_SHARE:
        framework = "official lenders"
        by_burden = _by_debt_burden(path, tests, thresholds)
        if by_burden.level == level:
            reasons = by_burden.reasons
        elif _RANKS[by_burden.level] > _RANKS[level]:
            level, reasons = by_burden.level, by_burden.reasons
        score = max(score, by_burden.score)
    if inputs.in_default:
        level, reasons = "high", ["the country is in default"]
    else:
        reasons = [*reasons, f"the chance that debt does not stabilise is {_chance(chance)}"]
    sentence = f"{level.capitalize()}: {'; '.join(reasons)}."
    return DebtRisk(level, score, framework, chance, sentence)


_RANKS = {"low": 0, "moderate": 1, "high": 2}


class _Finding(NamedTuple):
    score: float
    level: Level
    reasons: list[str]


def _by_the_path(path: Projection, chance: float, thresholds: Thresholds) -> _Finding:
    """High if a large debt is hard to finance, or a very large one is unlikely to stabilise."""
    debts = path.inputs.periods.at_horizons(path.debt)
    debt = Signal("debt reaches {:.0%} of GDP", path.debt.max(), thresholds.market_debt_to_gdp)
    needs = Signal(
        "known financing needs reach {:.0%} of GDP",
        _sustained(path.yearly_needs(with_assumed=False)),
        thresholds.financing_needs,
    )
    external = _against_reserves(path)
    financing = max(needs, external, key=lambda signal: signal.ratio)
    # Even odds of stabilising leave the threshold as it is.
    limit = thresholds.very_high_debt_to_gdp / (0.75 + chance / 2)
    very_high = Signal("debt averages {:.0%} of GDP", debts.mean(), limit)

    hard_to_finance = min(debt.ratio, financing.ratio)
    score = max(hard_to_finance, very_high.ratio)
    if hard_to_finance >= 1:
        return _Finding(score, "high", [str(debt), str(financing)])
    if very_high.ratio >= 1:
        return _Finding(score, "high", [str(very_high)])
    is_moderate = score >= _MODERATE_SCORE or max(debt.ratio, financing.ratio) >= 1
    level: Level = "moderate" if is_moderate else "low"
    return _Finding(score, level, [str(debt), str(financing)])


def _against_reserves(path: Projection) -> Signal:
    """A country that uses the dollar pays foreigners from its revenue, and not from reserves."""
    need = path.yearly(path.external_financing_need_usd)[0]
    share = np.nan
    if path.inputs.has_own_currency:
        with np.errstate(divide="ignore", invalid="ignore"):
            share = need / np.maximum(path.reserves_usd, 0)
    if np.isinf(share):
        return Signal("there are no reserves against the external financing need", share, 1.0)
    return Signal("a year's external financing need is {:.0%} of reserves", share, 1.0)


def _by_debt_burden(
    path: Projection, tests: Sequence[Projection], thresholds: Thresholds
) -> _Finding:
    """A breach in the baseline is high, and one only under a standard test is moderate."""
    signals = sorted(_burdens(path, thresholds), key=lambda signal: -signal.ratio)
    worst = signals[0]
    if worst.ratio >= 1:
        breaches = [str(signal) for signal in signals[:2] if signal.ratio >= 1]
        return _Finding(worst.ratio, "high", breaches)
    stressed = [signal for test in tests for signal in _burdens(test, thresholds)]
    worst_stressed = max(stressed, key=lambda signal: signal.ratio)
    if worst_stressed.ratio >= 1:
        return _Finding(worst.ratio, "moderate", [f"under a standard test {worst_stressed}"])
    return _Finding(worst.ratio, "low", [f"nearest to its threshold, {worst}"])


def _burdens(path: Projection, thresholds: Thresholds) -> list[Signal]:
    inputs = path.inputs
    at_horizons = inputs.periods.at_horizons
    # The present value of a debt that repays the same share each year, as a share of its face.
    pace, rate = inputs.foreign_pace, inputs.baseline.foreign_rate[0]
    external = at_horizons(path.foreign_debt) * min((pace + rate) / (pace + _DISCOUNT_RATE), 1)
    gdp, exports = at_horizons(path.gdp_usd), at_horizons(path.exports_usd)
    revenue = at_horizons(inputs.baseline.revenue) * gdp
    service = path.yearly(path.foreign_service_usd)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = {
            "external_debt_to_gdp": external,
            "external_debt_to_exports": external * gdp / exports,
            "service_to_exports": service / exports,
            "service_to_revenue": service / revenue,
            "public_debt_to_gdp": external + at_horizons(path.local_debt),
        }
    return [
        Signal(_BURDEN_WORDS[name], _sustained(values), getattr(thresholds, name))
        for name, values in ratios.items()
    ]


_BURDEN_WORDS = {
    "external_debt_to_gdp": "foreign debt reaches {:.0%} of GDP in present value",
    "external_debt_to_exports": "foreign debt reaches {:.0%} of exports in present value",
    "service_to_exports": "foreign debt service reaches {:.0%} of exports",
    "service_to_revenue": "foreign debt service reaches {:.0%} of revenue",
    "public_debt_to_gdp": "public debt reaches {:.0%} of GDP in present value",
}


def _sustained(values: Floats) -> float:
    """The second highest, since a breach in a single year is not counted. NaN if any is unknown."""
    return float(np.sort(values)[-2]) if np.isfinite(values).all() else np.nan


def _chance(chance: float) -> str:
    """The fan was measured no further out than these."""
    if chance > 0.95:
        return "over 95%"
    return "under 5%" if chance < 0.05 else f"{chance:.0%}"
