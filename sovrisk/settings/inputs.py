"""`[balance_sheet]`, `[series.NAME]` and `redenominations`: from observations to balance sheets."""

import datetime
from typing import Literal

from pydantic import Field, NonNegativeInt, PositiveFloat, field_validator

from sovrisk.series import SERIES
from sovrisk.settings.section import Country, Section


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
    """When a series is published, and how long a value lasts. Unset keys keep their defaults.

    `real_zeros` lists the countries whose zeros in this stock are true, and not missing values.
    """

    lag_days: NonNegativeInt | None = None
    max_age_days: NonNegativeInt | None = None
    real_zeros: tuple[Country, ...] = ()


class Redenomination(Section):
    """From `date` on, one unit of the country's currency replaces `factor` old ones.

    A factor of one says that a break was a real move. `series` limits what is restated.
    """

    country: Country
    date: datetime.date
    factor: PositiveFloat
    series: tuple[str, ...] | None = None

    @field_validator("series")
    @classmethod
    def _known_series(cls, names: tuple[str, ...] | None) -> tuple[str, ...] | None:
        unknown = sorted(set(names or ()) - SERIES.keys())
        if unknown:
            raise ValueError(f"there is no series {unknown[0]!r}; use one of {', '.join(SERIES)}")
        return names

    def as_toml(self) -> str:
        """The inline table that declares it."""
        keys = f'country = "{self.country}", date = {self.date}, factor = {self.factor:.12g}'
        if self.series is not None:
            keys += f", series = {list(self.series)}"
        return f"{{ {keys} }}"
