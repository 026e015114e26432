"""Contracts that move risk to others (Gray, Merton and Bodie 2007, section 5.3).

Each is a policy that runs for the horizon of the draws and is charged its fair cost. A factor's
move is its surprise against the forward price, so payoffs are present values and need no discount.
"""

from dataclasses import dataclass

import numpy as np

from sovrisk.errors import SovriskError, Unavailable
from sovrisk.model.merton import BP, Amount, price
from sovrisk.model.policy import financing
from sovrisk.model.policy.effect import PolicyEffect
from sovrisk.model.policy.operations import Policy
from sovrisk.model.shocks.position import Position
from sovrisk.model.shocks.shock import Shock
from sovrisk.model.simulation.devaluation import currency_loss_beyond


@dataclass(frozen=True, kw_only=True)
class _Sized:
    notional_usd: float = 0.0
    notional_share: float = 0.0  # Of the barrier. The two add up.

    def __post_init__(self) -> None:
        sizes = (self.notional_usd, self.notional_share)
        if min(sizes) < 0 or not any(sizes):
            raise SovriskError("Give a notional_usd or a notional_share above zero.")

    def notional(self, position: Position) -> float:
        return self.notional_usd + self.notional_share * float(position.sheet.barrier_usd)

    def tradable_notional(self, position: Position) -> float:
        notional = self.notional(position)
        financing.check_contract(position, notional)
        return notional


@dataclass(frozen=True, kw_only=True)
class CreditLine(_Sized):
    """Lenders buy local debt for dollars, at today's rate, once depreciation passes the trigger."""

    trigger: float = 0.2
    carry_bp: float | None = None  # A year, of holding the reserves instead.

    def __post_init__(self) -> None:
        super().__post_init__()
        _within("trigger", self.trigger, 0, 9)
        _within("carry_bp", self.carry_bp or 0, 0, BP)

    def effect(self, position: Position, shock: Shock) -> PolicyEffect:
        """The fee is the lenders' expected loss, `E[1 - 1 / (1 + depreciation); drawn]`."""
        financing.check_access(position)
        size = self.tradable_notional(position)
        loss = currency_loss_beyond(position, self.trigger)
        drawn = size * np.greater(shock.depreciation, self.trigger)
        return PolicyEffect(
            issued_usd=drawn, reserves_usd=drawn, cost_usd=size * loss, size_usd=size
        )


@dataclass(frozen=True)
class HeldReserves:
    """What a credit line is set against: the same reserves, bought today with local debt."""

    line: CreditLine

    def effect(self, position: Position, shock: Shock) -> PolicyEffect:
        """They cost what any reserves do, unless the line states a carry for its own life."""
        size = self.line.notional(position)
        if self.line.carry_bp is None:
            return Policy(accumulate_usd=size).effect(position, shock)
        financing.check_access(position)
        carry = -size * np.expm1(-self.line.carry_bp / BP * position.drawn_years)
        return PolicyEffect(
            issued_usd=size, reserves_usd=size, cost_usd=carry, carry_usd=carry, size_usd=size
        )


@dataclass(frozen=True, kw_only=True)
class _Struck(_Sized):
    factor: str
    strike: float = 1.0  # Over the forward price.

    def __post_init__(self) -> None:
        super().__post_init__()
        _within("strike", self.strike, 0.01, 5)


@dataclass(frozen=True, kw_only=True)
class Put(_Struck):
    """The right to sell a commodity at the strike."""

    def effect(self, position: Position, shock: Shock) -> PolicyEffect:
        """Priced by Black (1976)."""
        size = self.tradable_notional(position)
        level, vol = _index(position, shock, self.factor)
        payoff = size * np.maximum(self.strike - level, 0)
        return PolicyEffect(
            payoff_usd=payoff, cost_usd=size * _put(self.strike, vol), size_usd=size
        )


@dataclass(frozen=True, kw_only=True)
class Forward(_Struck):
    """A sale of a commodity at the strike or, for an importer, a purchase."""

    buy: bool = False

    def effect(self, position: Position, shock: Shock) -> PolicyEffect:
        """Free at the forward price."""
        size = self.tradable_notional(position)
        sold = -size if self.buy else size
        level, _ = _index(position, shock, self.factor)
        return PolicyEffect(
            payoff_usd=sold * (self.strike - level),
            cost_usd=sold * (self.strike - 1),
            size_usd=size,
        )


@dataclass(frozen=True, kw_only=True)
class LinkedDebt(_Sized):
    """Foreign debt whose principal follows a commodity or, with the factor `growth`, real GDP."""

    factor: str
    floor: float = 0.0  # Least and most that is repaid, over par.
    cap: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        _within("floor", self.floor, 0, 1)
        _within("cap", 1 if self.cap is None else self.cap, 1, 10)

    def effect(self, position: Position, shock: Shock) -> PolicyEffect:
        """The bond is worth `1 + put(floor) - call(cap)`. What that lacks of par is the cost."""
        financing.check_access(position)
        size, debt = self.notional(position), float(position.sheet.fx_debt_usd)
        if size > debt:
            raise Unavailable(
                "impossible: links more than all foreign debt",
                f"It links {size:,.0f} of {debt:,.0f}. Link less.",
            )
        level, vol = _index(position, shock, self.factor)
        call = 0.0 if self.cap is None else _put(self.cap, vol) + 1 - self.cap
        cost = size * (call - _put(self.floor, vol))
        # The cost is owed and not paid, so that it has the weight of the relief that it buys.
        owed = size * (np.clip(level, self.floor, self.cap) - 1) + cost
        return PolicyEffect(indexed_usd=owed, payoff_usd=cost, cost_usd=cost, size_usd=size)


@dataclass(frozen=True, kw_only=True)
class CatastropheCover:
    """Pays a disaster's loss beyond the attachment, up to the limit. Both are shares of GDP."""

    limit: float
    attachment: float = 0.0

    def __post_init__(self) -> None:
        _within("limit", self.limit, 1e-6, 1)
        _within("attachment", self.attachment, 0, 1)

    def effect(self, position: Position, shock: Shock) -> PolicyEffect:
        """The premium is the expected payout on an exponential loss."""
        exposure, gdp = position.exposure, position.require("gdp_usd")
        if not exposure.disaster_probability:
            raise Unavailable(
                "missing input: disaster_probability",
                "Give it and disaster_loss under [factors.countries.CODE].",
            )
        financing.check_contract(position, self.limit * gdp)
        mean = exposure.disaster_loss
        layer = -mean * np.exp(-self.attachment / mean) * np.expm1(-self.limit / mean)
        return PolicyEffect(
            payoff_usd=gdp * np.clip(shock.disaster - self.attachment, 0, self.limit),
            cost_usd=gdp * exposure.disaster_within(position.drawn_years) * layer,
            size_usd=self.limit * gdp,
        )


@dataclass(frozen=True, kw_only=True)
class EquitySwap(_Sized):
    """Pay the total return on one factor, and receive that on another."""

    pay: str
    receive: str

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.pay == self.receive:
            raise SovriskError(f"The swap pays and receives {self.pay}. Name two factors.")

    def effect(self, position: Position, shock: Shock) -> PolicyEffect:
        """Free, since a dollar in either index is worth a dollar."""
        size = self.tradable_notional(position)
        paid, _ = _index(position, shock, self.pay)
        received, _ = _index(position, shock, self.receive)
        return PolicyEffect(payoff_usd=size * (received - paid), size_usd=size)


#: Each contract, by its key in `[policies.NAME]`. Its fields are the keys of that table.
CONTRACTS: dict[str, type] = {
    "credit_line": CreditLine,
    "put": Put,
    "forward": Forward,
    "linked_debt": LinkedDebt,
    "catastrophe_cover": CatastropheCover,
    "equity_swap": EquitySwap,
}


def _index(position: Position, shock: Shock, factor: str) -> tuple[Amount, float]:
    """The factor over its forward value, and its volatility over the contract's life."""
    root_years = np.sqrt(position.drawn_years)
    if factor != "growth":
        return 1 + shock.factors.get(factor, 0.0), position.factor_vol(factor) * root_years
    position.require("gdp_usd")
    if not position.exposure.draw_growth:
        raise Unavailable(
            "missing input: draw_growth", "Set draw_growth = true under [factors.countries.CODE]."
        )
    return 1 + shock.growth, position.assumptions.growth_vol * root_years


def _put(strike: float, vol: float) -> float:
    """On a forward price of one. Merton's expected loss is this same put."""
    if not strike or not vol:
        return max(strike - 1, 0.0)
    return float(price(1.0, vol, strike, 0.0, 1.0).expected_loss)


def _within(name: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        hint = "" if name.endswith("_bp") else " Write fractions: 0.9 for 90%."
        raise SovriskError(f"{name} must be from {low:g} to {high:g}, not {value:g}.{hint}")
