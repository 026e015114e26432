"""The one way in which shocks and policies reach the risk indicators."""

from dataclasses import replace

import numpy as np

from sovrisk.model.policy.effect import (
    Instrument,
    apply_effect,
    combined_effect,
    deferred_usd,
    extra_interest_usd,
    indexation,
)
from sovrisk.model.shocks.asset_channels import called_liabilities, exposure_gain, rate_change
from sovrisk.model.shocks.banks import guarantee
from sovrisk.model.shocks.outcome import Outcome
from sovrisk.model.shocks.position import Position
from sovrisk.model.shocks.sheet_channels import with_stocks_shocked
from sovrisk.model.shocks.shock import NO_SHOCK, Shock
from sovrisk.model.specs.base import Changes

_LONG_TERM_WEIGHT = 0.5


def revalue(position: Position, shock: Shock = NO_SHOCK, *policies: Instrument) -> Outcome:
    """Carry out the policies, then apply the shock. With neither, this is exactly the baseline.

    Parameters
    ----------
    position
        From `position_of`, or a study's.
    shock
        Its sizes may be arrays, with an element for each draw.
    *policies
        Carried out together, before the shock.

    Returns
    -------
    Outcome
        The valuation, the actual default probability, and the parts of the assets. Money is in
        the unit of the position.

    Raises
    ------
    SovriskError
        If a policy is impossible, or an input that the shock needs is unknown.

    Examples
    --------
    >>> position = sovrisk.position_of(
    ...     base_money_usd=40, lc_debt_usd=160, lcl_vol=0.3, risk_free_1y=0.04,
    ...     fx_debt_usd=150, fx_debt_short_usd=30, reserves_usd=60,
    ... )
    >>> outcome = sovrisk.revalue(position, sovrisk.Shock(reserves=-0.5))
    >>> round(float(position.baseline.assets - outcome.valuation.assets))
    30
    """
    effect = combined_effect(position, shock, policies)
    after_policies = apply_effect(position, effect)
    sheet = shock_alone = with_stocks_shocked(position, shock, position.sheet)
    if after_policies is not position.sheet:
        sheet = with_stocks_shocked(position, shock, after_policies)
    if shock.moves("local_rate") and np.any(shock.local_rate < 0):
        shock = replace(shock, local_rate=rate_change(position, shock))

    to_dollars = 1 / (1 + shock.depreciation)
    called = called_liabilities(position, shock)
    guaranteed_today, guaranteed = guarantee(position, shock)
    gains = exposure_gain(position, shock) + effect.payoff_usd - effect.cost_usd - called
    standing = position.contingent_liabilities_usd * to_dollars
    contingent = standing
    if "bank" in position.sectors:
        gains = gains - (guaranteed - guaranteed_today)
        contingent = np.nan_to_num(standing) + guaranteed + called
        standing = np.nan_to_num(standing) + guaranteed_today
    elif shock.moves("contingent_liabilities"):
        contingent = np.nan_to_num(standing) + called

    changes = Changes(
        shock,
        effect,
        sheet,
        surplus_usd=effect.surplus_usd * to_dollars,
        gains_usd=gains,
        indexation=indexation(after_policies, effect),
        obligations_usd=standing,
        shock_alone=shock_alone,
        deferred_usd=deferred_usd(position, effect, after_policies),
        extra_interest_usd=extra_interest_usd(position, effect),
    )
    shocked = position.spec.take_shock(position, changes)

    local_years = position.assumptions.local_maturity_years + effect.local_maturity_years
    local_weight = _LONG_TERM_WEIGHT + (1 - _LONG_TERM_WEIGHT) / local_years
    return Outcome(
        shocked.valuation,
        sheet=sheet,
        primary_surplus_usd=shocked.primary_surplus_usd,
        contingent_liabilities_usd=contingent,
        guarantee_usd=guaranteed,
        local_barrier_usd=sheet.lc_debt_usd * local_weight * to_dollars,
        uncapped_assets_usd=shocked.uncapped_assets_usd,
        borrowed_usd=shocked.borrowed_usd,
        position=position,
        shock=shock,
        effect=effect,
    )
