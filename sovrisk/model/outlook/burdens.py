"""The five debt burdens of the IMF's and the World Bank's framework for low-income countries."""

from collections.abc import Sequence
from typing import get_args

import numpy as np

from sovrisk.model.outlook.inputs import Inputs
from sovrisk.model.outlook.projection import Projection
from sovrisk.model.outlook.signals import Capacity, Finding, Signal, Thresholds, sustained, worst

#: Below this share of all debt, it says little who holds the foreign debt.
_LEAST_FOREIGN_SHARE = 0.15
#: Whoever has borrowed this much from private creditors abroad has access to markets.
_MARKET_ACCESS_USD = 10e9
_DISCOUNT_RATE = 0.05
#: A debt that is not being paid would otherwise look like a gift.
_LEAST_PRESENT_VALUE = 0.65

_WORDS = {
    "external_debt_to_gdp": "foreign debt peaks at {:.0%} of GDP in present value",
    "external_debt_to_exports": "foreign debt peaks at {:.0%} of exports in present value",
    "service_to_exports": "foreign debt service reaches {:.0%} of exports",
    "service_to_revenue": "foreign debt service reaches {:.0%} of revenue",
    "public_debt_to_gdp": "public debt peaks at {:.0%} of GDP in present value",
}


def borrows_from_official_lenders(inputs: Inputs) -> bool:
    """Whether they are known to hold most of a foreign debt that matters, and markets little."""
    is_material = inputs.foreign_debt_usd >= _LEAST_FOREIGN_SHARE * inputs.debt * inputs.gdp_usd
    has_access = inputs.private_share * inputs.foreign_debt_usd >= _MARKET_ACCESS_USD
    return bool(is_material and inputs.private_share < 0.5 and not has_access)


def capacity_of(inputs: Inputs) -> Capacity:
    """From institutions, growth and reserves, as in the framework. What is unknown is typical.

    The framework's own index needs the World Bank's assessments and remittances, so these weights
    are not its weights.
    """
    published = inputs.unedited or inputs
    growth = inputs.periods.at_horizons(published.baseline.real_growth).mean()
    import_cover = np.minimum(np.divide(inputs.reserves_usd, inputs.imports_usd or np.nan), 0.6)
    terms = [1.5 * (inputs.governance + 0.6), 30 * (growth - 0.04), 2 * (import_cover - 1 / 3)]
    index = np.nansum(terms)
    if index < -0.75:
        return "weak"
    # A boom that is only projected does not make up for weak institutions.
    return "strong" if index > 0.75 and inputs.governance >= -0.3 else "medium"


def by_debt_burden(
    path: Projection, tests: Sequence[Projection], thresholds: Thresholds
) -> Finding:
    """A breach in the baseline is high, and one only under a standard test is moderate."""
    capacity = thresholds.capacity or capacity_of(path.inputs)
    basis = "" if thresholds.capacity else "an estimated "
    lead = f"for a borrower from official lenders with {basis}{capacity} capacity,"
    signals = sorted(_burdens(path, thresholds, capacity), key=lambda signal: -signal.ratio)
    score = signals[0].ratio
    if score >= 1:
        breaches = " and ".join(str(signal) for signal in signals[:2] if signal.ratio >= 1)
        return Finding(score, "high", [f"{lead} {breaches}"])
    stressed = worst(*(signal for test in tests for signal in _burdens(test, thresholds, capacity)))
    if stressed.ratio >= 1:
        return Finding(score, "moderate", [f"{lead} {stressed} under a standard test"])
    return Finding(score, "low", [f"{lead} the nearest to a breach is that {signals[0]}"])


def _burdens(path: Projection, thresholds: Thresholds, capacity: Capacity) -> list[Signal]:
    """Debts count at their highest, today's included: a promised fall does not undo a breach."""
    inputs = path.inputs
    # The present value of a debt that repays the same share each year, over its face value.
    pace, rate = inputs.foreign_pace, inputs.baseline.foreign_rate[0]
    worth = np.clip((pace + rate) / (pace + _DISCOUNT_RATE), _LEAST_PRESENT_VALUE, 1)
    external = worth * np.array([path.opening_foreign_debt, *path.foreign_debt])
    local = np.array([path.opening_local_debt, *path.local_debt])
    gdp = np.array([inputs.gdp_usd, *path.gdp_usd])
    exports = np.array([inputs.exports_usd, *path.exports_usd])
    revenue = inputs.baseline.revenue * path.gdp_usd

    service, at_horizons = path.yearly(path.foreign_service_usd), inputs.periods.at_horizons
    exports, revenue = (np.where(base > 0, base, np.nan) for base in (exports, revenue))
    ratios = {
        "external_debt_to_gdp": external.max(),
        "external_debt_to_exports": (external * gdp / exports).max(),
        "service_to_exports": sustained(service / at_horizons(exports)),
        "service_to_revenue": sustained(service / at_horizons(revenue)),
        "public_debt_to_gdp": (external + local).max(),
    }
    column = get_args(Capacity).index(capacity)
    return [
        Signal(_WORDS[name], value, getattr(thresholds, name)[column])
        for name, value in ratios.items()
    ]
