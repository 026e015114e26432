"""`debt_risk`: low, moderate or high, from the projection and its fan."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from sovrisk.model.outlook.burdens import borrows_from_official_lenders, by_debt_burden
from sovrisk.model.outlook.fan import Fan
from sovrisk.model.outlook.projection import Projection
from sovrisk.model.outlook.signals import Finding, Level, Signal, Thresholds, sustained, worst

Framework = Literal["official lenders", "market access"]

_MODERATE_SCORE = 0.6
_MATERIAL_GAP = 0.03  # Of GDP, between two definitions of debt.
#: Beyond ten times reserves, the figure says only that there are next to none.
_MOST_OF_RESERVES = 10.0


class DebtRisk(NamedTuple):
    """The verdict on the debt. The score is the worst signal over its threshold."""

    level: Level
    score: float
    framework: Framework
    chance_not_stabilising: float  # That debt to GDP is higher in five years than today.
    reasons: str


def debt_risk(
    path: Projection, tests: Sequence[Projection], fan: Fan, thresholds: Thresholds
) -> DebtRisk:
    """`tests` are the path under each standard test."""
    chance = fan.chance_above(path.inputs.comparable_debt)
    score, level, reasons = _by_the_path(path, chance, thresholds)
    framework: Framework = "market access"
    if borrows_from_official_lenders(path.inputs):
        framework = "official lenders"
        burden = by_debt_burden(path, tests, thresholds)
        score = max(score, burden.score) if level == "high" else burden.score
        if level == "low" or (level == "moderate" and burden.level != "low"):
            level, reasons = burden.level, burden.reasons

    if path.inputs.in_default:
        sentence = "High: the country is in default, and the projection assumes that it pays."
        return DebtRisk("high", score, framework, chance, sentence)
    if level != "low":  # A small debt may well rise, and that is no reason for concern.
        reasons = [*reasons, f"the chance that debt does not stabilise is {_in_words(chance)}"]
    if path.inputs.uncounted_debt >= _MATERIAL_GAP:
        counted = f"{path.inputs.comparable_debt:.0%} of GDP, not {path.inputs.debt:.0%}"
        reasons = [*reasons, f"the baseline and its fan start from a narrower debt of {counted}"]
    sentence = f"{level.capitalize()}: {'; '.join(reasons)}."
    return DebtRisk(level, score, framework, chance, sentence)


def _by_the_path(path: Projection, chance: float, thresholds: Thresholds) -> Finding:
    """High if a large debt is hard to finance, or if a very large one may well not stabilise."""
    peak = max(path.opening_local_debt + path.opening_foreign_debt, path.debt.max())
    debt = Signal("debt peaks at {:.0%} of GDP", peak, thresholds.market_debt_to_gdp)
    needs = Signal(
        "known financing needs reach {:.0%} of GDP",
        sustained(path.yearly_needs(with_assumed=False)),
        thresholds.financing_needs,
    )
    financing = worst(needs, _against_reserves(path))
    # Even odds of stabilising leave the threshold as it is.
    limit = thresholds.very_high_debt_to_gdp / (0.75 + chance / 2)
    average = path.inputs.periods.at_horizons(path.debt).mean()
    very_high = Signal("debt averages {:.0%} of GDP", average, limit)

    hard_to_finance = min(debt.ratio, financing.ratio)
    score = max(hard_to_finance, very_high.ratio)
    if hard_to_finance >= 1:
        return Finding(score, "high", [str(debt), str(financing)])
    if very_high.ratio >= 1:
        return Finding(score, "high", [str(very_high)])
    reasons = [str(debt), str(financing)]
    if max(debt.ratio, financing.ratio) >= 1:
        return Finding(score, "moderate", reasons)
    if score >= _MODERATE_SCORE:
        return Finding(
            score,
            "moderate",
            ["no threshold is breached, but there is little room for a shock", *reasons],
        )
    return Finding(score, "low", reasons)


def _against_reserves(path: Projection) -> Signal:
    """Where the dollar is the currency, only the government's own service draws on reserves."""
    what, due = "external financing need", path.external_financing_need_usd
    if not path.inputs.has_own_currency:
        what, due = "foreign debt service", path.foreign_service_usd
    need = path.yearly(due)[0]
    if need > _MOST_OF_RESERVES * np.maximum(path.reserves_usd, 0):
        return Signal(f"a year's {what} is over {{:.0%}} of reserves", _MOST_OF_RESERVES, 1.0)
    share = need / path.reserves_usd if need else 0.0
    return Signal(f"a year's {what} is {{:.0%}} of reserves", share, 1.0)


def _in_words(chance: float) -> str:
    """The fan was measured no further out than these."""
    if chance > 0.95:
        return "over 95%"
    return "under 5%" if chance < 0.05 else f"{chance:.0%}"
