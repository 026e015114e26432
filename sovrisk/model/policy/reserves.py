"""How many reserves are enough: by the model, and by the usual rules."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from sovrisk.model.merton import Floats
from sovrisk.model.policy.effect import Instrument, PolicyEffect, combined_effect
from sovrisk.model.policy.financing import first_known
from sovrisk.model.sheet import BalanceSheet, barrier_of
from sovrisk.model.shocks.position import Position
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.shock import NO_SHOCK, Shock

_PEGGED_BELOW = 0.03  # Yearly volatility of the exchange rate.
_TOLERANCE = 1e-5  # Of full cover.


class _Weights(NamedTuple):
    """Of the possible drains on reserves, in the IMF's metric for emerging markets."""

    short_term_debt: float
    other_liabilities: float
    broad_money: float
    exports: float


_FLOATING = _Weights(0.30, 0.15, 0.05, 0.05)
_PEGGED = _Weights(0.30, 0.20, 0.10, 0.10)


def debt_service(sheet: BalanceSheet) -> float:
    """A year's principal and interest on foreign debt: the least that is ever advised."""
    return float(sheet.fx_debt_short_usd + sheet.fx_interest_usd)


def full_cover(sheet: BalanceSheet) -> float:
    """All foreign debt and a year's interest. Beyond this, the remedy is not more reserves."""
    return float(barrier_of(sheet, long_term_weight=1.0))


def distance_with(
    position: Position, reserves_usd: float, shock: Shock, policies: Sequence[Instrument] = ()
) -> Floats:
    """The distance after the shock, if the policies had left these reserves and the same debts."""
    today = position.require("reserves_usd")
    held = today + combined_effect(position, NO_SHOCK, policies).reserves_usd
    # A trace is kept, so that rounding cannot overdraw them.
    change = PolicyEffect(reserves_usd=max(reserves_usd, 1e-9 * today) - held)
    # A shock takes the same share of any reserves, but `revalue` sizes it on today's.
    drain = np.maximum(shock.reserves * reserves_usd / today, -1) if today else 0.0
    outcome = revalue(position, replace(shock, reserves=drain), *policies, change)
    return outcome.valuation.distance_to_distress


def needed_reserves(
    position: Position,
    target: float,
    shock: Shock = NO_SHOCK,
    policies: Sequence[Instrument] = (),
    confidence: float = 0.95,
) -> float:
    """The least reserves that keep the distance at the target, in `confidence` of any draws.

    They are held before the shock, and lie from `debt_service` to `full_cover`. The result is NaN
    if full cover would not do.
    """
    from scipy.optimize import brentq  # Slow to import, and most questions do not need it.

    sheet = revalue(position, NO_SHOCK, *policies).sheet
    least, most = debt_service(sheet), full_cover(sheet)

    @cache  # The search asks again for both ends.
    def margin(reserves: float) -> float:
        distance = distance_with(position, reserves, shock, policies)
        return float(np.quantile(distance, 1 - confidence)) - target

    if not margin(most) >= 0:
        return np.nan
    if margin(least) >= 0:
        return least
    return float(brentq(margin, least, most, xtol=_TOLERANCE * most))


def imf_metric(sheet: BalanceSheet) -> float:
    """The IMF's weighted sum of possible drains. NaN if one of them is unknown.

    Long-term public foreign debt stands in for all other liabilities, so the sum errs low.
    """
    is_pegged = first_known(sheet.fx_vol_slow, sheet.fx_vol) < _PEGGED_BELOW
    weights = _PEGGED if is_pegged else _FLOATING
    due = sheet.fx_debt_short_usd
    return float(
        weights.short_term_debt * (sheet.short_term_external_debt_usd + due)
        + weights.other_liabilities * (sheet.fx_debt_usd - due)
        + weights.broad_money * sheet.broad_money_usd
        + weights.exports * sheet.exports_usd
    )
