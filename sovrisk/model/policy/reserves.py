"""How many reserves are enough: by the usual rules, and by the model."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from sovrisk.model.merton import Floats
from sovrisk.model.policy.effect import Instrument, PolicyEffect, extra_interest_usd
from sovrisk.model.policy.financing import first_known
from sovrisk.model.sheet import BalanceSheet, barrier_of, known_or
from sovrisk.model.shocks.outcome import Outcome
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.shock import NO_SHOCK, Shock

DEBT_SERVICE = "debt service"
#: Beyond this many months, a year's flows say nothing of how long reserves would last.
MOST_MONTHS = 60.0

_IMPORT_MONTHS = 3
_PEGGED_BELOW = 0.03  # Yearly volatility of the exchange rate.
_TOLERANCE = 1e-4  # Relative.


class _Weights(NamedTuple):
    """Of the possible drains on reserves, in the IMF's metric for emerging markets."""

    short_term_debt: float
    other_liabilities: float
    broad_money: float
    exports: float


_FLOATING = _Weights(0.30, 0.15, 0.05, 0.05)
_PEGGED = _Weights(0.30, 0.20, 0.10, 0.10)


def debt_service(outcome: Outcome) -> float:
    """A year's principal and interest on public foreign debt."""
    premium = extra_interest_usd(outcome.position, outcome.effect)
    return float(outcome.sheet.fx_debt_short_usd + outcome.sheet.fx_interest_usd) + premium


def full_cover(outcome: Outcome) -> float:
    """All foreign debt and a year's interest. Beyond this, the remedy is not more reserves."""
    premium = extra_interest_usd(outcome.position, outcome.effect)
    return float(barrier_of(outcome.sheet, long_term_weight=1.0)) + premium


def imf_metric(sheet: BalanceSheet) -> float:
    """The IMF's weighted sum of possible drains. NaN without broad money or exports.

    Public foreign debt stands in for other liabilities, and for short-term debt where the whole
    economy's is unknown, so the sum errs low.
    """
    is_pegged = first_known(sheet.fx_vol_slow, sheet.fx_vol) < _PEGGED_BELOW
    weights = _PEGGED if is_pegged else _FLOATING
    due = sheet.fx_debt_short_usd
    return float(
        weights.short_term_debt * (known_or(sheet.short_term_external_debt_usd, 0.0) + due)
        + weights.other_liabilities * (sheet.fx_debt_usd - due)
        + weights.broad_money * sheet.broad_money_usd
        + weights.exports * sheet.exports_usd
    )


def usual_rules(outcome: Outcome) -> dict[str, float]:
    """The reserves that each rule asks for, by name, leaving out any whose series is unknown."""
    sheet = outcome.sheet
    surplus = known_or(sheet.current_account * sheet.gdp_usd, 0.0)
    imports = first_known(sheet.imports_usd, sheet.exports_usd - surplus)
    rules = {
        "IMF metric": imf_metric(sheet),
        "short-term debt": float(sheet.short_term_external_debt_usd + sheet.fx_debt_short_usd),
        "imports": imports * _IMPORT_MONTHS / 12,
        DEBT_SERVICE: debt_service(outcome),
    }
    return {name: asked for name, asked in rules.items() if not np.isnan(asked)}


def is_left_short(outcome: Outcome) -> bool:
    """Whether policies spend reserves that a rule for the whole economy asks it to keep."""
    if not np.any(outcome.effect.reserves_usd < 0):
        return False
    rules = usual_rules(outcome)
    return rules.keys() != {DEBT_SERVICE} and bool(outcome.sheet.reserves_usd < max(rules.values()))


def months_without_rollover(outcome: Outcome) -> float:
    """How long reserves would pay foreign debts and the current deficit, if nobody lent anew.

    A current surplus is not counted, since it is not the government's to spend.
    """
    sheet = outcome.sheet
    # The current account already holds today's interest.
    deficit = -sheet.current_account * sheet.gdp_usd - outcome.position.sheet.fx_interest_usd
    yearly = (
        debt_service(outcome)
        + known_or(sheet.short_term_external_debt_usd, 0.0)
        + np.fmax(deficit, 0)
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.minimum(12 * sheet.reserves_usd / yearly, MOST_MONTHS))


def with_reserves(
    outcome: Outcome, policies: Sequence[Instrument], reserves_usd: float, draws: Shock = NO_SHOCK
) -> Outcome:
    """The outcome of these policies, had the country come out of it owning so many reserves.

    They are its own and not borrowed, so they count as they would in the weekly run.
    """
    position, shock = outcome.position, outcome.shock + draws
    today = position.require("reserves_usd")
    change = reserves_usd * (1 + draws.reserves) - (today + outcome.effect.reserves_usd)
    if not today:
        return revalue(position, shock, *policies, PolicyEffect(reserves_usd=np.maximum(change, 0)))
    return revalue(position, replace(shock, reserves=np.maximum(change / today, -1)), *policies)


def needed_reserves(
    outcome: Outcome, margin: Callable[[float], Floats], confidence: float = 0.95
) -> float:
    """The least reserves at which the margin is not negative, in `confidence` of any draws.

    They lie from `debt_service` to `full_cover`. The result is NaN if full cover would not do.
    """
    from scipy.optimize import brentq  # Slow to import, and most questions do not need it.

    least, most = debt_service(outcome), full_cover(outcome)

    @cache  # The search asks again for both ends.
    def in_the_tail(reserves: float) -> float:
        margins = margin(reserves)
        return float(np.quantile(margins, 1 - confidence) if np.ndim(margins) else margins)

    if not in_the_tail(most) >= 0:
        return np.nan
    if in_the_tail(least) >= 0:
        return least
    # The margin is nearly straight in the logarithm, which halves the steps.
    low, high = np.log([max(least, _TOLERANCE * most), most])
    ends = {low: least, high: most}
    root = brentq(lambda x: in_the_tail(ends.get(x, np.exp(x))), low, high, xtol=_TOLERANCE)
    return float(np.clip(np.exp(root), least, most))
