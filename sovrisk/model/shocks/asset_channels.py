"""What a shock adds to the assets: through the budget, interest, and outside risks."""

from typing import TYPE_CHECKING

import numpy as np

from sovrisk.model.merton import Amount
from sovrisk.model.sheet import BalanceSheet, foreign_maturity_years
from sovrisk.model.shocks.shock import Shock

if TYPE_CHECKING:
    from sovrisk.model.policy.effect import PolicyEffect
    from sovrisk.model.shocks.position import Position


def planned_surplus(position: "Position") -> Amount:
    """Present value of today's primary balance, in dollars at today's exchange rate."""
    sheet, assumed = position.sheet, position.assumptions
    return sheet.primary_balance * sheet.gdp_usd * assumed.annuity(assumed.surplus_years)


def surplus_change(position: "Position", shock: Shock) -> Amount:
    """What growth and the primary balance add to it, in dollars at the new exchange rate."""
    if not (shock.moves("growth") or shock.moves("primary_balance")):
        return 0.0
    assumed = position.assumptions
    share_of_gdp = shock.primary_balance + assumed.revenue_share * shock.growth
    gdp = position.require_all("gdp_usd") / (1 + shock.depreciation)
    return share_of_gdp * gdp * assumed.annuity(assumed.shock_years)


def called_liabilities(position: "Position", shock: Shock) -> Amount:
    """New contingent liabilities, in dollars at the new exchange rate."""
    if not shock.moves("contingent_liabilities"):
        return 0.0
    return shock.contingent_liabilities * position.require("gdp_usd") / (1 + shock.depreciation)


def rate_change(position: "Position", shock: Shock) -> Amount:
    """The change in the local rate that counts: a cut stops counting at the rate of inflation."""
    room = np.maximum(position.local_rate - position.inflation - shock.inflation, 0)
    change: Amount = np.maximum(shock.local_rate, -room)
    return change


def interest_cost(
    position: "Position", shock: Shock, effect: "PolicyEffect", sheet: BalanceSheet
) -> Amount:
    """Present value of the extra interest as `sheet` rolls over (Gapen et al. 2005, Box 2)."""
    if not (shock.moves("local_rate") or shock.moves("dollar_rate")):
        return 0.0
    assumed = position.assumptions
    local_years = assumed.local_maturity_years + effect.local_maturity_years
    foreign_years = foreign_maturity_years(position.sheet) + effect.foreign_maturity_years
    local_debt = sheet.lc_debt_usd / (1 + shock.depreciation)
    local = shock.local_rate * assumed.annuity(assumed.shock_years, local_years) * local_debt
    annuities = np.vectorize(assumed.annuity)(assumed.shock_years, foreign_years)
    foreign: Amount = shock.dollar_rate * annuities * sheet.fx_debt_usd
    return local + foreign


def exposure_gain(position: "Position", shock: Shock) -> Amount:
    """What the factors, a disaster and any other change add to the assets."""
    share = shock.other_assets
    for name, move in shock.factors.items():
        position.factor_vol(name)
        share = share + position.exposure.exposures.get(name, 0.0) * move
    lost = shock.disaster * position.require("gdp_usd") if shock.moves("disaster") else 0.0
    return share * position.baseline.assets - lost
