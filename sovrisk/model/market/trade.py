"""A trade in the currency and in CDS protection (Gray, Merton and Bodie 2007, section 5)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from sovrisk.model.merton import BP, Amount, Floats
from sovrisk.model.shocks.position import Position
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.shock import Shock

#: The maturity of each quoted CDS, in years.
TENORS = {"cds_1y": 1, "cds_3y": 3, "cds_5y": 5}

#: The move against which a hedge is exact.
HEDGED_DEPRECIATION = 0.01


@dataclass(frozen=True, eq=False)
class Protection:
    """A CDS struck at today's spread, which then moves in proportion to the fair spread."""

    spread_bp: Amount
    tenor_years: float
    recovery: float
    distance_slope: Amount
    vix_slope: Amount

    def spread_after(self, position: Position, distance: Amount, vix_change: Amount = 0) -> Floats:
        """The spread once a shock has moved the distance and the VIX."""
        distance_move = np.arcsinh(distance) - np.arcsinh(position.baseline.distance_to_distress)
        with np.errstate(divide="ignore", invalid="ignore"):
            vix_move = np.where(self.vix_slope == 0, 0, np.log1p(vix_change / position.sheet.vix))
        log_change = self.distance_slope * distance_move + self.vix_slope * vix_move
        return np.where(np.isfinite(log_change), self.spread_bp * np.exp(log_change), np.nan)

    def value(self, spread_bp: Amount, risk_free: Amount) -> Floats:
        """What a dollar of it is worth to the buyer at another spread.

        The difference in fees, paid until maturity or a default at the constant hazard
        spread / (1 - recovery).
        """
        hazard = spread_bp / BP / (1 - self.recovery)
        annuity = self.tenor_years * exprel(-(risk_free + hazard) * self.tenor_years)
        return np.asarray((spread_bp - self.spread_bp) / BP * annuity)


class Legs(NamedTuple):
    """Profit in dollars, at once and before any carry."""

    currency_leg_usd: Amount
    protection_leg_usd: Amount

    @property
    def total_usd(self) -> Amount:
        """Both legs."""
        return self.currency_leg_usd + self.protection_leg_usd


def legs(currency_usd: Amount, depreciation: Amount, protection_usd: Amount, value: Amount) -> Legs:
    """Hold local currency worth `currency_usd`, and protection that comes to be worth `value`.

    A negative amount is a short position in the currency, or protection sold.
    """
    return Legs(-currency_usd * depreciation / (1 + depreciation), protection_usd * value)


def hedge_ratio(position: Position, protection: Protection) -> Floats:
    """Dollars of local currency whose loss on a small depreciation a dollar of protection repays.

    The position's sheet may hold many weeks. A country that uses the dollar has no such hedge.
    """
    if not position.has_own_currency:
        return np.zeros(np.shape(protection.spread_bp))
    shock = Shock(depreciation=HEDGED_DEPRECIATION)
    after = revalue(position, shock).valuation
    spread = protection.spread_after(position, after.distance_to_distress)
    each = legs(
        1,
        shock.depreciation,
        1,
        protection.value(spread, position.spec.dollar_rate(position.sheet)),
    )
    return np.asarray(-each.protection_leg_usd / each.currency_leg_usd)
