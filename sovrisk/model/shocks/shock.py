"""Shocks: what happens to a country, in terms that apply to any country.

A field of `Shock` is the one declaration of a shock. The keys of `[scenarios.NAME]`, the names
that `--shock` takes, their checks and the assumptions listed beside a result all follow from it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Annotated, get_args

import numpy as np

from sovrisk.errors import SovriskError
from sovrisk.model.merton import Amount


@dataclass(frozen=True)
class Kind:
    """How one shock behaves."""

    largest: float = np.inf  # A larger size is surely a percentage written as a fraction.
    relative: bool = False  # A relative change compounds, and stays above -100%,
    can_empty: bool = False  # unless all may be lost.
    assumptions: tuple[str, ...] = ()  # On which its effect rests, under any spec.


@dataclass(frozen=True, eq=False)
class Shock:
    """Changes from today, as fractions. Arrays are draws, and shocks compose with `+`.

    Parameters
    ----------
    depreciation
        Rise in the price of a dollar.
    fx_vol
        Added to the exchange rate's volatility, beyond what the depreciation brings.
    other_vol
        Relative rise in the volatility of assets.
    local_rate, dollar_rate
        Added to the local interest rate, and to the one on foreign debt.
    reserves
        Relative change in reserves.
    growth
        Added to one year's real growth.
    primary_balance
        Added to the yearly balance, as a share of GDP.
    contingent_liabilities
        New obligations, as a share of GDP.
    stock_market
        Relative change in share prices.
    other_assets
        Change in the assets that are not itemised, as a share of all assets.
    vix
        Added to the VIX, in its points.
    disaster
        A loss in dollars, as a share of today's GDP.
    factors
        Relative changes in the prices that `[factors]` declares, by name.
    inflation
        Added to yearly inflation.
    foreign_debt
        Relative change in foreign debt, at every maturity, and in its interest.
    debt_service
        Relative change in the part of foreign debt that is due within a year.

    Examples
    --------
    >>> both = sovrisk.Shock(depreciation=0.5) + sovrisk.Shock(depreciation=0.5, local_rate=0.02)
    >>> both.depreciation, both.local_rate
    (1.25, 0.02)
    """

    depreciation: Annotated[
        Amount, Kind(largest=9, relative=True, assumptions=("vol_per_depreciation",))
    ] = 0.0
    fx_vol: Annotated[Amount, Kind(largest=1)] = 0.0
    other_vol: Annotated[Amount, Kind(largest=9, relative=True)] = 0.0
    local_rate: Annotated[Amount, Kind(largest=1)] = 0.0
    dollar_rate: Annotated[Amount, Kind(largest=0.4)] = 0.0
    reserves: Annotated[Amount, Kind(largest=9, relative=True, can_empty=True)] = 0.0
    growth: Annotated[Amount, Kind(largest=0.4)] = 0.0
    primary_balance: Annotated[Amount, Kind(largest=0.4)] = 0.0
    contingent_liabilities: Annotated[Amount, Kind(largest=1)] = 0.0
    stock_market: Annotated[Amount, Kind(largest=9, relative=True)] = 0.0
    other_assets: Annotated[Amount, Kind(largest=1)] = 0.0
    vix: Annotated[Amount, Kind()] = 0.0
    disaster: Annotated[Amount, Kind(largest=1)] = 0.0
    factors: Mapping[str, Amount] = field(default_factory=dict)
    inflation: Annotated[Amount, Kind(largest=1)] = 0.0
    foreign_debt: Annotated[Amount, Kind(largest=9, relative=True)] = 0.0
    debt_service: Annotated[Amount, Kind(largest=9, relative=True)] = 0.0

    def __post_init__(self) -> None:
        for name, kind in SHOCKS.items():
            size = getattr(self, name)
            if not isinstance(size, float) or size:
                _check(name, size, kind)
        for name, move in self.factors.items():
            _check(name, move, Kind(relative=True))

    def __add__(self, other: "Shock") -> "Shock":
        """Both shocks: relative changes compound, and the rest add up."""
        if self is NO_SHOCK or other is NO_SHOCK:
            return other if self is NO_SHOCK else self
        sizes = {
            name: _combined(getattr(self, name), getattr(other, name), kind.relative)
            for name, kind in SHOCKS.items()
        }
        factors = dict(self.factors)
        for name, move in other.factors.items():
            factors[name] = _combined(factors.get(name, 0.0), move, relative=True)
        return Shock(**sizes, factors=factors)

    def moves(self, name: str) -> bool:
        """Whether a part of the shock is not zero.

        Parameters
        ----------
        name
            One of the shock's sizes, such as "depreciation".

        Returns
        -------
        bool
            True if that size differs from zero, in any draw.

        Examples
        --------
        >>> sovrisk.Shock(depreciation=0.3).moves("reserves")
        False
        """
        return is_nonzero(getattr(self, name))


def is_nonzero(size: Amount) -> bool:
    """Whether any element is not zero. Most sizes are plain numbers, on which NumPy is slow."""
    if isinstance(size, float):
        return size != 0
    draws = np.ravel(size)
    return bool(draws[:1].any() or draws.any())  # The first draw mostly settles it.


def _combined(first: Amount, second: Amount, relative: bool) -> Amount:
    if isinstance(first, float) and first == 0:
        return second
    if isinstance(second, float) and second == 0:
        return first
    if relative:
        return first + second + first * second
    return first + second


def _check(name: str, size: Amount, kind: Kind) -> None:
    if not np.isfinite(size).all():
        raise SovriskError(f"The shock {name} must be a finite number.")
    if not kind.relative:
        return
    least = np.min(size)
    if least < -1 or (least == -1 and not kind.can_empty):
        raise SovriskError(
            f"The shock {name} is {least:g}, a fall of 100% or more. "
            "Shocks are fractions: write -0.2 for a fall of 20%."
        )


SHOCKS: dict[str, Kind] = {
    f.name: get_args(f.type)[1] for f in fields(Shock) if f.name != "factors"
}

#: A user's factor may have had one of these names before the shock did, and keeps it.
LATER_SHOCKS = tuple(SHOCKS)[tuple(SHOCKS).index("disaster") + 1 :]

NO_SHOCK = Shock()
