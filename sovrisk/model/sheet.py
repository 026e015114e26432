"""A sovereign's balance sheet, as the model sees it."""

from dataclasses import dataclass, field

import numpy as np

from sovrisk.model.merton import Floats


@dataclass(frozen=True, eq=False)
class BalanceSheet:
    """Columns of the `balance_sheets` table as arrays that broadcast together. NaN is unknown."""

    fx_rate: Floats
    base_money_usd: Floats
    lc_debt_usd: Floats  # Net of dollar-linked debt. With base money it adds up to lcl_usd.
    lcl_usd: Floats
    lcl_vol: Floats
    fx_vol: Floats
    fx_vol_fast: Floats
    fx_vol_slow: Floats
    fx_debt_usd: Floats
    fx_debt_short_usd: Floats
    fx_interest_usd: Floats
    fx_linked_debt_usd: Floats
    long_term_weight: Floats  # barrier = short + interest + weight x (debt - short + linked)
    barrier_usd: Floats
    reserves_usd: Floats
    gdp_usd: Floats
    primary_balance: Floats
    gross_debt: Floats
    local_rate: Floats
    risk_free_1y: Floats
    risk_free_5y: Floats
    vix: Floats
    # Geometric mean of fx_rate over the last three years.
    fx_rate_mean: Floats = field(default_factory=lambda: np.array(np.nan))
