"""Policies, guarantees and exposures as the cash flows that the projection takes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sovrisk.model.outlook.maturities import Creditor
from sovrisk.model.outlook.periods import Periods
from sovrisk.model.outlook.plan import NO_PLAN, Plan
from sovrisk.model.policy import financing
from sovrisk.model.policy.claims import creditors_of, scaled
from sovrisk.model.policy.effect import Instrument, PolicyEffect, combined_effect
from sovrisk.model.shocks.asset_channels import exposure_gain
from sovrisk.model.shocks.position import Position
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.shock import NO_SHOCK, Shock


def plan_of(
    position: Position, periods: Periods, policies: Sequence[Instrument], shock: Shock
) -> Plan:
    """Disasters, price shocks, guarantees and fees, less what contracts pay, are borrowed."""
    if shock is NO_SHOCK and not policies:
        return NO_PLAN
    effect = combined_effect(position, shock, policies)
    lost = effect.fees_usd - effect.payoff_usd
    if shock.factors or shock.moves("disaster"):
        lost = lost - exposure_gain(position, replace(shock, other_assets=0.0))
    dollar_price = 1 + shock.depreciation
    if "bank" in position.sectors:
        today = revalue(position).guarantee_usd / dollar_price
        lost = lost + revalue(position, shock).guarantee_usd - today

    adjustment = np.zeros(len(periods))
    for each in effect.adjustments:
        adjustment += each.share * periods.within(each.years)
    added_usd = float(effect.indexed_usd) - effect.retired_usd
    return Plan(
        local_debt_usd=float(effect.issued_usd),
        foreign_debt_usd=added_usd - effect.written_off_usd,
        reserves_usd=float(effect.reserves_usd),
        one_off_usd=float(lost * dollar_price),
        adjustment=adjustment,
        creditors=_restructured(position, effect, added_usd) if effect.reliefs else None,
        foreign_stretch=financing.stretch(position.sheet, effect.foreign_maturity_years),
        foreign_markup=financing.foreign_markup(position, effect.foreign_maturity_years),
        local_maturity_years=effect.local_maturity_years,
    )


def _restructured(
    position: Position, effect: PolicyEffect, added_usd: float
) -> tuple[Creditor, ...]:
    """The calendar on its new terms, scaled to what the other operations leave of the debt."""
    savings = [saved for relief in effect.reliefs for saved in relief.savings]
    scale = 1 + added_usd / (financing.foreign_debt_usd(position.sheet) - effect.written_off_usd)

    def after(creditor: Creditor) -> Creditor:
        own = [saved for saved in savings if saved.name == creditor.name]
        principal = creditor.principal_usd - sum(saved.principal_usd for saved in own)
        interest = creditor.interest_usd - sum(saved.interest_usd for saved in own)
        new = replace(creditor, principal_usd=np.maximum(principal, 0), interest_usd=interest)
        return scaled(new, scale)

    return tuple(each if each.is_local else after(each) for each in creditors_of(position))
