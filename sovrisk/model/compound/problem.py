"""What the three solvers are given, and what they hand back.

They work in one unit: present value today, as a share of `Problem.funds`. In that unit assets are
a martingale that starts at one, so neither the money unit, the rate nor the surplus appears.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from sovrisk.model.merton import Floats

Recovery = Literal["pro_rata", "by_maturity", "none"]

#: Volatility times the root of the years to the last date. Beyond this, asset values overflow.
MOST_TOTAL_VOL = 25.0


@dataclass(frozen=True, eq=False)
class Problem:
    """Assets net of senior liabilities, against positive payments at increasing times."""

    assets: float
    asset_vol: float
    risk_free: float
    times: Floats
    payments: Floats
    discount: Floats
    primary_surplus: float
    market_price_of_risk: float
    recovery: Recovery

    @cached_property
    def funds(self) -> float:
        """Assets and the surpluses still to come, which together drift at the risk-free rate."""
        return float(self.assets * np.exp(self.primary_surplus * self.times[-1]))

    @cached_property
    def in_hand(self) -> Floats:
        """Assets as a share of funds on each date. Creditors cannot seize future surpluses."""
        return np.asarray(np.exp(self.primary_surplus * (self.times - self.times[-1])))

    @cached_property
    def strikes(self) -> Floats:
        """Each payment in the solvers' unit."""
        return self.payments * self.discount / self.funds

    @cached_property
    def owed(self) -> Floats:
        """Each payment and all later ones, in the solvers' unit."""
        return np.cumsum(self.strikes[::-1])[::-1]

    @cached_property
    def steps(self) -> Floats:
        """Years since the date before."""
        return np.diff(self.times, prepend=0.0)

    def share_out(self, claims: Floats, capped: Callable[[Floats], Floats]) -> Floats:
        """What each unpaid claim (last axis, earliest first) recovers from a default.

        `capped(limit)` is the value of the seized assets, up to that limit.
        """
        if self.recovery == "none":
            return np.zeros_like(claims)
        if self.recovery == "by_maturity":
            return np.diff(capped(np.cumsum(claims, axis=-1)), prepend=0.0)
        total = claims.sum(axis=-1, keepdims=True)
        return np.asarray(claims * (capped(total) / total))


@dataclass(frozen=True, eq=False)
class Solution:
    """A solver's findings. Each array has one element a date."""

    net_worth: float
    boundary: Floats  # Funds below which the government defaults.
    default: Floats  # Probability of default on exactly this date.
    actual_default: Floats  # The same in the real world.
    forfeited: Floats  # Share of the payment's riskless value lost to default, before recovery.
    surrendered: Floats  # Value of the funds given up by a default on this date.
    recovered: Floats  # Value of what the holder of this payment recovers.
    curvature: Floats  # This date's part of the second derivative of net worth in funds.


#: `below(date, level)`: the probability of reaching that date and then having funds under the
#: level, and the value of the funds in that event.
Below = Callable[[int, Floats], tuple[Floats, Floats]]


def settle(problem: Problem, boundary: Floats, below: Below) -> tuple[Floats, Floats, Floats]:
    """`default`, `surrendered` and `recovered`, for a solver that knows the law of funds."""
    default, surrendered, recovered = np.zeros((3, len(boundary)))
    for date, in_hand in enumerate(problem.in_hand):
        (default[date],), (surrendered[date],) = below(date, boundary[date : date + 1])

        def capped(limit: Floats, date: int = date, in_hand: float = in_hand) -> Floats:
            seized = np.full_like(limit, in_hand * surrendered[date])
            binds = limit < in_hand * boundary[date]
            if binds.any():
                short, funds = below(date, limit[binds] / in_hand)
                seized[binds] = in_hand * funds + limit[binds] * (default[date] - short)
            return seized

        recovered[date:] += problem.share_out(problem.strikes[date:], capped)
    return default, surrendered, recovered
