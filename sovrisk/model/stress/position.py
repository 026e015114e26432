"""What is stressed: one country's balance sheet in one week, and what must be assumed about it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sovrisk.errors import SovriskError
from sovrisk.model.merton import Floats, Valuation
from sovrisk.model.sheet import BalanceSheet
from sovrisk.model.specs import TEXTBOOK, Spec, assess
from sovrisk.model.stress.factors import Exposure, Factors

#: One value, or one for each draw.
Amount = float | Floats

SECTORS = ("bank", "corporate")


class Unavailable(SovriskError):
    """This country cannot have this result. A table records `status` and carries on."""

    def __init__(self, status: str, remedy: str) -> None:
        super().__init__(status, remedy)
        self.status, self.remedy = status, remedy

    def __str__(self) -> str:
        return f"{self.status[0].upper()}{self.status[1:]}. {self.remedy}"


@dataclass(frozen=True)
class Assumptions:
    """Parameters that no series supplies. docs/scenarios.md explains each."""

    discount_rate: float = 0.05
    shock_years: int = 3
    surplus_years: int = 10
    vol_per_depreciation: float = 0.4
    local_maturity_years: float = 3.0
    revenue_share: float = 0.25
    guarantee_share: float = 0.5
    corporate_fx_share: float = 0.25
    corporate_bank_share: float = 0.5
    stock_correlation: float = -0.5
    growth_vol: float = 0.03
    rate_per_premium: float = 0.25
    depreciation_per_premium: float = 1.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            low = 1 if name.endswith("_years") else -1 if name.endswith("correlation") else 0
            high = 1 if name.endswith(("_share", "_rate", "_vol", "correlation")) else 100
            if not low <= value <= high:
                raise SovriskError(f"{name} must be from {low} to {high}, not {value}.")

    def annuity(self, years: int, maturity_years: float = 1.0) -> float:
        """Present value of 1 a year, phased in as a debt of this average maturity rolls over."""
        year = np.arange(1, years + 1)
        rolled_over = np.minimum(year / maturity_years, 1)
        return float(np.sum(rolled_over / (1 + self.discount_rate) ** year))


class Sector(NamedTuple):
    """The banks or the companies, taken together."""

    equity_usd: float
    equity_vol: float
    liabilities_usd: float


@dataclass(frozen=True, eq=False)
class Position:
    """A balance sheet of single values, the spec that reads it, and what stands behind it."""

    sheet: BalanceSheet
    spec: Spec = TEXTBOOK
    assumptions: Assumptions = Assumptions()
    sectors: Mapping[str, Sector] = field(default_factory=dict)
    contingent_liabilities_usd: float = np.nan
    factors: Factors = field(default_factory=Factors)
    exposure: Exposure = field(default_factory=Exposure)
    drawn_years: float = 1.0  # The horizon of the draws, for which contracts run,
    drawn_fx_vol: float = 0.0  # and the volatility at which the exchange rate is drawn.

    @cached_property
    def baseline(self) -> Valuation:
        """What the weekly monitor shows."""
        return assess(self.sheet, self.spec, self.spec.horizon_years)

    def require(self, name: str) -> float:
        """An optional input of the sheet that the caller cannot do without."""
        value = float(getattr(self.sheet, name))
        if np.isnan(value):
            series = name.removesuffix("_usd")
            raise Unavailable(
                f"missing input: {series}",
                f"Load the series {series}, or give {name} in a hand-written balance sheet.",
            )
        return value

    def factor_vol(self, name: str) -> float:
        """The yearly volatility of a factor that the caller cannot do without."""
        if name not in self.factors.names:
            known = ", ".join(self.factors.names) or "none"
            raise Unavailable(
                f"missing input: factor {name}", f"Add it to [factors], which has: {known}."
            )
        return self.factors.vols[name]


_REQUIRED = (
    "base_money_usd", "lc_debt_usd", "lcl_vol", "fx_debt_usd", "fx_debt_short_usd", "risk_free_1y"
)  # fmt: skip
_SIGNED = ("primary_balance", "local_rate", "risk_free_1y", "risk_free_5y")
_DERIVED = ("lcl_usd", "barrier_usd")


def sector_inputs(sector: str) -> list[str]:
    """The names of a sector's three inputs, in the order of `Sector`."""
    return [f"{sector}_{name}" for name in Sector._fields]


def position_of(
    spec: Spec = TEXTBOOK, assumptions: Assumptions | None = None, /, **values: float
) -> Position:
    """A position from hand-written values, named as the columns of `balance_sheets`.

    Money is in any one unit. `contingent_liabilities_usd`, `bank_equity_usd`, `bank_equity_vol`,
    `bank_liabilities_usd` and the same three for `corporate` are optional too.
    """
    columns = [f.name for f in fields(BalanceSheet) if f.name not in _DERIVED]
    known = [
        *columns,
        "contingent_liabilities_usd",
        *(n for s in SECTORS for n in sector_inputs(s)),
    ]
    for name, value in values.items():
        if name not in known:
            raise SovriskError(f"Unknown balance sheet item {name!r}. Use {', '.join(known)}.")
        if isinstance(value, bool) or not isinstance(value, int | float) or not np.isfinite(value):
            raise SovriskError(f"{name} must be a number, not {value!r}.")
        if value < 0 and name not in _SIGNED:
            raise SovriskError(f"{name} cannot be negative, and is {value}.")
    supplied = [s for s in SECTORS if values.keys() & sector_inputs(s)]
    needed = [*_REQUIRED, *(name for sector in supplied for name in sector_inputs(sector))]
    if missing := [name for name in needed if name not in values]:
        raise SovriskError(f"The balance sheet lacks {', '.join(missing)}. Add each.")

    v = {"fx_vol": values["lcl_vol"], "fx_interest_usd": 0.0, "fx_linked_debt_usd": 0.0}
    v |= {"long_term_weight": 0.5, **values}
    short, long = v["fx_debt_short_usd"], v["fx_debt_usd"] - v["fx_debt_short_usd"]
    if long < 0:
        raise SovriskError("fx_debt_short_usd is a part of fx_debt_usd, and cannot exceed it.")
    weighted = v["long_term_weight"] * (long + v["fx_linked_debt_usd"])
    v["barrier_usd"] = short + v["fx_interest_usd"] + weighted
    v["lcl_usd"] = v["base_money_usd"] + v["lc_debt_usd"]
    position = Position(
        BalanceSheet(
            **{name: np.array(v.get(name, np.nan), float) for name in (*columns, *_DERIVED)}
        ),
        spec,
        assumptions or Assumptions(),
        {sector: Sector(*(v[name] for name in sector_inputs(sector))) for sector in supplied},
        v.get("contingent_liabilities_usd", np.nan),
    )
    if not position.baseline.converged or v.get("gdp_usd") == 0:
        raise SovriskError(
            "The balance sheet cannot be calibrated. Local liabilities, their volatility, "
            "foreign debt and any gdp_usd must be above zero."
        )
    return position
