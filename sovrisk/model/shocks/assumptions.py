"""Parameters that no series supplies. Each is a key of `[stress.assumptions]`."""

from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from sovrisk.errors import SovriskError


def _between(default: float, low: float, high: float) -> Any:
    return field(default=default, metadata={"low": low, "high": high})


@dataclass(frozen=True)
class Assumptions:
    """Each with its default and its allowed range. docs/method/shocks.md explains them."""

    discount_rate: float = _between(0.05, 0, 1)
    shock_years: int = _between(3, 1, 100)
    surplus_years: int = _between(10, 1, 100)
    vol_per_depreciation: float = _between(0.4, 0, 100)
    local_maturity_years: float = _between(3.0, 1, 100)
    revenue_share: float = _between(0.25, 0, 1)
    guarantee_share: float = _between(0.5, 0, 1)
    corporate_fx_share: float = _between(0.25, 0, 1)
    corporate_bank_share: float = _between(0.5, 0, 1)
    stock_correlation: float = _between(-0.5, -1, 1)
    growth_vol: float = _between(0.03, 0, 1)
    rate_per_premium: float = _between(0.25, 0, 100)
    depreciation_per_premium: float = _between(1.0, 0, 100)
    # What policies cost, and the most that markets would take. See docs/method/policy.md.
    carry_years: int = _between(5, 0, 100)  # As long as the headline's horizon counts the gain.
    term_premium: float = _between(0.0015, 0, 0.05)
    tender_premium: float = _between(0.01, 0, 1)
    fiscal_multiplier: float = _between(0.8, 0, 4)
    issue_limit: float = _between(0.5, 0, 100)
    market_limit: float = _between(0.25, 0, 100)
    extension_limit_years: float = _between(10.0, 0, 100)
    assume_market_access: bool = _between(False, 0, 1)  # Whatever ratings and spreads say.
    exit_yield: float = _between(0.1, 0, 1)  # At which creditors value a restructuring.
    # The most unhedged yearly volatility that invested reserves may take on for their return.
    fund_vol_limit: float = _between(0.1, 0, 10)
    # Where the path of debt to GDP is heading.
    trend_growth: float = _between(0.03, -0.1, 0.15)
    least_real_rate: float = _between(0.0, -1, 0.2)
    # Shares of their assets that banks lose for each point of a shock.
    bank_loss_per_depreciation: float = _between(0.15, 0, 10)
    bank_loss_per_rate: float = _between(0.5, 0, 10)
    bank_loss_per_recession: float = _between(0.5, 0, 10)
    # A devaluation on top of the usual moves: its yearly chance, and its mean logarithm.
    devaluation_probability: float = _between(0.04, 0, 1)
    devaluation_size: float = _between(0.35, 0, 1)

    def __post_init__(self) -> None:
        for declared in fields(self):
            value = getattr(self, declared.name)
            low, high = declared.metadata["low"], declared.metadata["high"]
            if not low <= value <= high:
                raise SovriskError(f"{declared.name} must be from {low} to {high}, not {value}.")

    def annuity(self, years: int, maturity_years: float = 1.0) -> float:
        """Present value of 1 a year, phased in as a debt of this average maturity rolls over."""
        year = np.arange(1, years + 1)
        rolled_over = np.minimum(year / maturity_years, 1)
        return float(np.sum(rolled_over / (1 + self.discount_rate) ** year))
