"""Ready-made shocks: the papers' scenarios, and episodes of history."""

import numpy as np

from sovrisk.model.sheet import BalanceSheet
from sovrisk.model.shocks.assumptions import Assumptions
from sovrisk.model.shocks.sheet_channels import induced_vol
from sovrisk.model.shocks.shock import Shock

#: The papers' scenarios, as shares so that they scale to each country. Gapen et al. (2005), Table
#: 6, start from assets of 175, reserves of 40 and a volatility of 38%. Gray et al. (2008), section
#: VI, lose 8 bn of reserves that they do not state: it is taken here as a share of the same 40.
SCENARIOS = {
    "outflow": Shock(reserves=-5 / 40, other_assets=-15 / 175, other_vol=5 / 38),
    "inflow": Shock(reserves=5 / 40, other_assets=15 / 175, other_vol=-1 / 38),
    "external_shock": Shock(depreciation=0.30, reserves=-8 / 40, local_rate=0.025),
}


def replay(before: BalanceSheet, after: BalanceSheet, assumptions: Assumptions) -> Shock:
    """The shock that took one week's balance sheet to another's. What is unknown does not move."""
    with np.errstate(divide="ignore", invalid="ignore"):
        depreciation = after.fx_rate / before.fx_rate - 1
        changes = {
            "depreciation": depreciation,
            "fx_vol": after.fx_vol - before.fx_vol - induced_vol(depreciation, assumptions),
            "local_rate": after.local_rate - before.local_rate,
            "dollar_rate": after.risk_free_1y - before.risk_free_1y,
            "reserves": np.maximum(after.reserves_usd / before.reserves_usd - 1, -1),
            "primary_balance": after.primary_balance - before.primary_balance,
            "vix": after.vix - before.vix,
            "growth": after.real_growth - before.real_growth,
            "inflation": after.inflation - before.inflation,
        }
    known = {name: float(size) for name, size in changes.items() if np.isfinite(size)}
    return Shock(**known, factors={})
