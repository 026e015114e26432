"""Policies, guarantees and exposures as the cash flows that the projection takes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sovrisk.model.outlook.maturities import repayment_pace
from sovrisk.model.outlook.periods import Periods
from sovrisk.model.outlook.plan import Plan
from sovrisk.model.policy.effect import Instrument, combined_effect
from sovrisk.model.shocks.asset_channels import exposure_gain
from sovrisk.model.shocks.position import Position
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.shock import Shock


def plan_of(
    position: Position, periods: Periods, policies: Sequence[Instrument], shock: Shock
) -> Plan:
    """Disasters, price shocks, guarantees and fees, less what contracts pay, are borrowed."""
    effect = combined_effect(position, shock, policies)
    lost = effect.fees_usd - effect.payoff_usd
    lost = lost - exposure_gain(position, replace(shock, other_assets=0.0))
    dollar_price = 1 + shock.depreciation
    if "bank" in position.sectors:
        today = revalue(position).guarantee_usd / dollar_price
        lost = lost + revalue(position, shock).guarantee_usd - today

    adjustment = np.zeros(len(periods))
    for each in effect.adjustments:
        adjustment += each.share * periods.within(each.years)
    return Plan(
        local_debt_usd=float(effect.issued_usd),
        foreign_debt_usd=float(effect.indexed_usd) - effect.retired_usd,
        reserves_usd=float(effect.reserves_usd),
        one_off_usd=float(lost * dollar_price),
        adjustment=adjustment,
        foreign_stretch=1 + effect.foreign_maturity_years * repayment_pace(position.sheet),
        foreign_markup=position.assumptions.term_premium * effect.foreign_maturity_years,
        local_maturity_years=effect.local_maturity_years,
    )
