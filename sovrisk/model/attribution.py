"""Split a change in distance to distress among its causes, by Shapley values.

A cause's share is its effect averaged over every order in which the causes could have moved. So
the shares add up to the change, and no cause gains from going first.
"""

from itertools import product
from math import factorial

import numpy as np
from numpy.typing import NDArray

from sovrisk.model.merton import Floats
from sovrisk.model.sheet import BalanceSheet
from sovrisk.model.specs import Spec
from sovrisk.series import SERIES, SHEET_COLUMNS

# The columns that are worked out, by the cause that moves them. Each series declares its own.
_WORKED_OUT = {
    "exchange_rate": ("fx_rate_mean",),
    "volatility": ("lcl_vol", "fx_vol", "fx_vol_fast", "fx_vol_slow"),
    "quantities": ("base_money_usd", "lc_debt_usd", "lcl_usd"),
    "barrier": (
        *("fx_debt_short_usd", "fx_interest_usd", "fx_linked_debt_usd"),
        *("long_term_weight", "barrier_usd"),
    ),
    "interest_rate": ("local_rate_is_old",),
}

#: The columns of the balance sheet that each cause moves.
CAUSES = {
    cause: (*columns, *(x for name, x in SHEET_COLUMNS.items() if SERIES[name].cause == cause))
    for cause, columns in _WORKED_OUT.items()
}

# Held in local currency: what the exchange rate does to their dollar value is not a quantity.
_LOCAL = (
    *_WORKED_OUT["quantities"],
    *(column for name, column in SHEET_COLUMNS.items() if SERIES[name].currency == "lcu"),
)


def attribute(
    before: BalanceSheet, after: BalanceSheet, spec: Spec, horizon: float
) -> dict[str, Floats]:
    """Each cause's share of the change in distance. NaN where either sheet cannot be assessed."""
    distances = {}
    for moved in product((False, True), repeat=len(CAUSES)):
        origins = {
            cause: after if new else before for cause, new in zip(CAUSES, moved, strict=True)
        }
        distances[moved] = spec.assess(_mixed(origins), horizon).distance_to_distress

    def share(place: int) -> Floats:
        effects = [
            _orders(sum(moved)) * (distances[*moved[:place], True, *moved[place + 1 :]] - distance)
            for moved, distance in distances.items()
            if not moved[place]
        ]
        return np.asarray(sum(effects))

    return {cause: share(place) for place, cause in enumerate(CAUSES)}


def main_driver(shares: dict[str, Floats]) -> NDArray[np.object_]:
    """In plain words, the cause that pushed most in the direction of the change, or None."""
    stacked = np.stack(list(shares.values()))
    change = stacked.sum(axis=0)
    words = np.array([*(cause.replace("_", " ") for cause in shares), None])
    strongest = np.argmax(stacked * np.sign(change), axis=0)
    return np.asarray(words[np.where(np.abs(change) > 1e-12, strongest, len(shares))], dtype=object)


def _orders(moved_before: int) -> float:
    """The share of all orders in which exactly these causes come before a given one."""
    n = len(CAUSES)
    return factorial(moved_before) * factorial(n - 1 - moved_before) / factorial(n)


def _mixed(origins: dict[str, BalanceSheet]) -> BalanceSheet:
    """The sheet that takes each cause's fields from that cause's origin."""
    values = {name: getattr(origins[cause], name) for cause in CAUSES for name in CAUSES[cause]}
    revalued = origins["quantities"].fx_rate / origins["exchange_rate"].fx_rate
    return BalanceSheet(**values | {name: values[name] * revalued for name in _LOCAL})
