"""`[balance_sheet]` and `[series.NAME]`: how observations become a weekly balance sheet."""

from typing import Literal

from pydantic import Field, NonNegativeInt, PositiveFloat

from sovrisk.settings.section import Section


class BalanceSheetRules(Section):
    """The choices that the papers leave open, and what stands in for an unknown part."""

    barrier: Literal["half_long_term", "discounted_long_term"] = "half_long_term"
    long_term_years: PositiveFloat = 8.0
    valuation: Literal["spot", "forward"] = "spot"
    vol_window_days: int = Field(default=182, ge=28, le=3660)
    quantity_vol: bool = False
    min_vol: float = Field(default=0.001, gt=0, le=1)
    short_term_share: float = Field(default=0.15, ge=0, le=1)
    fx_interest_rate: float = Field(default=0.05, ge=0, le=1)


class Timing(Section):
    """When a series is published, and how long a value lasts. Unset keys keep their defaults."""

    lag_days: NonNegativeInt | None = None
    max_age_days: NonNegativeInt | None = None
