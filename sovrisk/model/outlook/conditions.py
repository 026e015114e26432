"""What each period brings: the baseline, after a plan and a shock."""

from typing import NamedTuple

import numpy as np

from sovrisk.model.merton import Floats
from sovrisk.model.outlook.inputs import Inputs
from sovrisk.model.outlook.plan import Plan
from sovrisk.model.policy.financing import DOLLAR_INFLATION
from sovrisk.model.shocks.shock import Shock

_WORST_FALL = -0.99  # Of prices, output or a debt, in a year.


class Conditions(NamedTuple):
    """One value for each period. Rates are yearly."""

    real_growth: Floats
    inflation: Floats
    primary_balance: Floats
    local_rate: Floats
    market_rate: Floats  # On local debt beyond the baseline's.
    foreign_markup: Floats  # On all foreign debt.
    expected_depreciation: Floats
    prices: Floats  # The next three are factors over the period.
    output: Floats
    dollar_price: Floats

    @property
    def nominal(self) -> Floats:
        """The factor by which GDP grows in local currency."""
        return self.prices * self.output


def conditions(inputs: Inputs, shock: Shock, plan: Plan) -> Conditions:
    """Growth is hit for a year, the exchange rate for good, and the rest for `shock_years`."""
    periods, baseline, assumed = inputs.periods, inputs.baseline, inputs.assumptions
    lasting = periods.within(assumed.shock_years)

    adjustment = np.broadcast_to(plan.adjustment, len(periods))
    # Output is lower for as long as the adjustment lasts, and gets there within a year.
    lost_output = assumed.fiscal_multiplier * adjustment * np.minimum(periods.ends, 1)
    drag = np.diff(lost_output, prepend=0) / periods.lengths
    growth = baseline.real_growth + shock.growth * periods.within(1) - drag
    growth = np.maximum(growth, _WORST_FALL)
    lost_revenue = assumed.revenue_share * lost_output
    shocked_balance = (shock.primary_balance + assumed.revenue_share * shock.growth) * lasting

    inflation = baseline.inflation
    depreciation = baseline.real_depreciation
    if inputs.has_own_currency:
        inflation = np.maximum(inflation + shock.inflation * lasting, _WORST_FALL)
        depreciation = (1 + depreciation) * (1 + inflation) / (1 + DOLLAR_INFLATION) - 1
    dollar_price = (1 + depreciation) ** periods.lengths
    dollar_price[0] *= 1 + shock.depreciation

    local_years = assumed.local_maturity_years + plan.local_maturity_years
    repriced = shock.local_rate * np.minimum(periods.ends / local_years, 1) * lasting
    local_markup = repriced + assumed.term_premium * plan.local_maturity_years
    foreign_pace = inputs.foreign_pace / plan.foreign_stretch
    repriced = shock.dollar_rate * np.minimum(periods.ends * foreign_pace, 1) * lasting
    market_real_rate = np.maximum(baseline.local_real_rate, inputs.market_real_rate)

    def nominal(real_rate: Floats) -> Floats:
        return np.maximum((1 + real_rate) * (1 + inflation) - 1 + local_markup, _WORST_FALL)

    return Conditions(
        real_growth=growth,
        inflation=inflation,
        primary_balance=baseline.primary_balance + shocked_balance + adjustment - lost_revenue,
        local_rate=nominal(baseline.local_real_rate),
        market_rate=nominal(market_real_rate),
        foreign_markup=repriced + plan.foreign_markup,
        expected_depreciation=depreciation,
        prices=(1 + inflation) ** periods.lengths,
        output=(1 + growth) ** periods.lengths,
        dollar_price=dollar_price,
    )
