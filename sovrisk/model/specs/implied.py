"""`textbook` and `monitor`, which imply the assets from the junior claim.

They differ in the volatility they give that claim: the textbook takes recent exchange-rate history,
and `monitor` adds the risks that such history does not show.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sovrisk.errors import Unavailable
from sovrisk.model.calibration import calibrate
from sovrisk.model.levels import Thresholds
from sovrisk.model.merton import Amount, Floats, Valuation
from sovrisk.model.sheet import BalanceSheet, known_or
from sovrisk.model.shocks.asset_channels import interest_cost, planned_surplus, surplus_change
from sovrisk.model.shocks.sheet_channels import after_markets
from sovrisk.model.shocks.shock import Shock
from sovrisk.model.specs import exhibits, surface
from sovrisk.model.specs.base import (
    JUNIOR_CLAIM,
    LEAST_ASSETS,
    Changes,
    Claims,
    Needs,
    Shocked,
    Spec,
)
from sovrisk.model.specs.exhibits import Exhibit

if TYPE_CHECKING:
    from sovrisk.model.shocks.outcome import Outcome
    from sovrisk.model.shocks.position import Position

#: What stands in for an optional input that is unknown: round values, typical of an emerging
#: market. Zero would make a country look safer for every series that it does not report.
ASSUMED = {"rate_gap": 0.04, "depreciation": 0.0, "vix": 20.0, "debt": 0.5, "reserve_gap": 0.5}

# The series whose absence calls for each stand-in. The depreciation takes a year of quotes.
_LACKING = {
    "rate_gap": "local_rate",
    "depreciation": "fx_rate",
    "vix": "vix",
    "debt": "gross_debt",
    "reserve_gap": "reserves",
}

# Their signs depend on the balance sheet.
_EITHER_WAY = ("fx_rate", "lc_debt", "base_money", "local_rate", "risk_free_1y", "risk_free_5y")

# The shocks that are charged to the assets as a flow, and what that assumes.
_FLOW = ("discount_rate", "shock_years")
_FLOW_ASSUMPTIONS = {
    "local_rate": (*_FLOW, "local_maturity_years"),
    "dollar_rate": _FLOW,
    "growth": (*_FLOW, "revenue_share"),
    "primary_balance": _FLOW,
}


@dataclass(frozen=True)
class Implied(Spec):
    """One way to imply assets from the junior claim. The defaults are the textbook's.

    Over a horizon of T years the junior claim has the variance

        T (history^2 + rate_gap_weight rate_gap + depreciation_weight depreciation
           + (vix_weight VIX / 100)^2)
        + (debt_weight debt)^2 + (reserve_gap_weight reserve_gap)^2

    The last two terms are uncertainty about the balance sheet itself. Like the uncertain barrier
    of CreditGrades they do not shrink with the horizon, so a one-year default remains possible.
    `blend_vols` averages the variance of `history` with those over 30 days and three years.
    """

    horizon_years: int = 1
    blend_vols: bool = False
    rate_gap_weight: float = 0.0
    depreciation_weight: float = 0.0
    vix_weight: float = 0.0
    debt_weight: float = 0.0
    reserve_gap_weight: float = 0.0
    family: str = "textbook"  # The built-in spec whose default curve applies.

    needs: ClassVar[Needs] = JUNIOR_CLAIM
    levels: ClassVar[Thresholds] = Thresholds(
        watch=0.5, warning=0.0, distress=-0.5, hysteresis=0.1, sharp_fall=1.0, sharp_fall_weeks=4
    )
    assets_name: ClassVar[str] = "implied assets"
    glossary: ClassVar[Mapping[str, str]] = {
        "Implied assets": "Base money and local debt are read as a call option on the sovereign's "
        "assets (Gapen, Gray, Lim and Xiao 2005). Their value and volatility imply those of the "
        "assets.",
        "Barrier": "Foreign-currency debt due within a year, a year's interest, and a part of the "
        "longer debt.",
    }
    values_local_debt: ClassVar[bool] = True
    itemising_assumptions: ClassVar[tuple[str, ...]] = ("discount_rate", "surplus_years")

    @property
    def default_curve(self) -> str:
        return self.family

    @property
    def second_opinion(self) -> str:
        name = "the papers' textbook" if self.family == "textbook" else f"the {self.family}"
        return f"Market-implied distance by {name} spec"

    @property
    def reads(self) -> tuple[str, ...]:
        weights = {
            "vix": self.vix_weight,
            "reserves": self.reserve_gap_weight,
            "gross_debt": self.debt_weight,
            "gdp": self.debt_weight,
        }
        return (
            *(name for name, weight in weights.items() if weight),
            *("fx_rate", "fx_implied_vol", "fx_vol", "lcl_vol", "lc_debt", "base_money"),
            *("fx_debt", "fx_debt_short", "fx_interest", "fx_linked_debt"),
            *("local_rate", "risk_free_5y", "risk_free_1y"),
        )

    def effect_of(self, series: str) -> int | None:
        return None if series in _EITHER_WAY else super().effect_of(series)

    def lacking(self, sheet: BalanceSheet) -> dict[str, NDArray[np.bool_]]:
        return {_LACKING[name]: np.isnan(value) for name, value in self._weighted(sheet).items()}

    def _weighted(self, sheet: BalanceSheet) -> dict[str, Floats]:
        return {name: x for name, x in drivers(sheet).items() if getattr(self, f"{name}_weight")}

    def assess(self, sheet: BalanceSheet, horizon: ArrayLike) -> Valuation:
        return calibrate(*self.inputs(sheet, horizon), horizon)

    def claims(self, sheet: BalanceSheet, valuation: Valuation, horizon: ArrayLike) -> Claims:
        return self.inputs(sheet, horizon)

    def dollar_rate(self, sheet: BalanceSheet) -> Floats:
        return _risk_free(sheet, self.horizon_years)

    def inputs(self, sheet: BalanceSheet, horizon: ArrayLike) -> Claims:
        """The arguments of `calibrate`, less the horizon."""
        vol = self._junior_vol(sheet, horizon)
        return Claims(sheet.lcl_usd, vol, sheet.barrier_usd, _risk_free(sheet, horizon))

    def _junior_vol(self, sheet: BalanceSheet, horizon: ArrayLike) -> Floats:
        known = {name: known_or(x, ASSUMED[name]) for name, x in drivers(sheet).items()}
        history = sheet.lcl_vol**2
        if self.blend_vols:
            others = (sheet.fx_vol_fast, sheet.fx_vol_slow)
            history = (history + sum(np.where(np.isnan(x), history, x**2) for x in others)) / 3
        yearly = (
            history
            + self.rate_gap_weight * known["rate_gap"]
            + self.depreciation_weight * known["depreciation"]
            + (self.vix_weight * known["vix"] / 100) ** 2
        )
        debt_variance = (self.debt_weight * known["debt"]) ** 2
        reserve_variance = (self.reserve_gap_weight * known["reserve_gap"]) ** 2
        vol: Floats = np.sqrt(yearly + (debt_variance + reserve_variance) / np.asarray(horizon))
        return vol

    def take_shock(self, position: "Position", changes: Changes) -> Shocked:
        """Calibrate markets again, and add all else to the assets (Gray et al. 2008, eq. 5 and 8).

        Calibrating after any shock would read new debt and higher dollar rates as good news. Where
        the spec reads risk from reserves or debt, volatility follows the junior claim's.
        """
        shock, sheet, today = changes.shock, changes.sheet, position.baseline
        assumed, horizon = position.assumptions, self.horizon_years
        market = self.inputs(after_markets(position.sheet, shock, assumed), horizon)
        many_draws = np.size(shock.depreciation) > surface.WORTHWHILE
        assets, asset_vol = (
            _interpolated(market, horizon) if many_draws else _exact(market, horizon)
        )
        if sheet is not position.sheet:
            changed = self.inputs(after_markets(sheet, shock, assumed), horizon)
            asset_vol = asset_vol * (changed.lcl_vol / market.lcl_vol)
        if np.any(np.isnan(asset_vol) & today.converged):
            raise Unavailable("did not converge", "The shock is too large to calibrate: reduce it.")

        surplus = changes.surplus_usd + surplus_change(position, shock)
        interest = interest_cost(position, shock, changes.effect, sheet)
        reserves = _reserve_change(position, changes, assets)
        barrier = sheet.barrier_usd * changes.indexation
        if position.week:  # Interest owed abroad is in the barrier. The papers' sheets charge it.
            interest = interest - changes.effect.foreign_premium_usd
            barrier = barrier + changes.extra_interest_usd
        uncapped = assets + (reserves + surplus + changes.gains_usd - interest)
        valuation = Valuation(
            np.maximum(uncapped, LEAST_ASSETS * today.assets),
            asset_vol * (1 + shock.other_vol),
            barrier,
            today.risk_free,
            today.horizon,
        )
        planned = planned_surplus(position) / (1 + shock.depreciation)
        return Shocked(valuation, planned + surplus, uncapped)

    def due_after_repaying(self, sheet: BalanceSheet, repaid_usd: float) -> Floats:
        """The nearest maturities are repaid first, as in the papers."""
        return np.maximum(sheet.fx_debt_short_usd - repaid_usd, 0)

    def assumptions_behind(self, shock: Shock) -> set[str]:
        moved = [part for part in _FLOW_ASSUMPTIONS if shock.moves(part)]
        return {name for part in moved for name in _FLOW_ASSUMPTIONS[part]}

    def notes(self, outcome: "Outcome", shock: Shock) -> list[str]:
        valuation, notes = outcome.valuation, []
        if valuation.assets < outcome.sheet.reserves_usd:
            notes.append(
                "implied assets are below reserves, so they understate what the country holds"
            )
        if valuation.assets < valuation.risky_debt + valuation.expected_loss:
            notes.append("assets are below the barrier, where this spec may reward volatility")
        if shock.moves("inflation"):
            notes.append("this spec does not read inflation")
        return notes

    def explain(self, sheet: BalanceSheet, stored: Mapping[str, Any]) -> list[Exhibit]:
        valuation = self.assess(sheet, self.horizon_years)
        assets, local = "Assets (implied)", "Local-currency liabilities"
        lines = [
            (assets, None, valuation.assets),
            ("reserves", assets, sheet.reserves_usd),
            ("other assets", assets, valuation.assets - sheet.reserves_usd),
            (local, None, sheet.lcl_usd),
            ("base money", local, sheet.base_money_usd),
            ("local debt", local, sheet.lc_debt_usd),
            *exhibits.risky_debt_lines(valuation, "barrier, discounted"),
            *exhibits.barrier_lines(sheet, sheet.barrier_usd, float(sheet.long_term_weight)),
        ]
        note = ""
        if valuation.assets < sheet.reserves_usd:
            note = "The implied assets are below reserves alone, so this spec understates them."
        method = stored["lcl_vol_method"].replace("floor", "assumed floor")
        return [exhibits.balance_sheet(lines, note), self._explain_vol(sheet, valuation, method)]

    def _explain_vol(self, sheet: BalanceSheet, valuation: Valuation, method: str) -> Exhibit:
        rows: list[dict[str, Any]] = []
        cells = []

        def add(item: str, value: Amount, basis: str, indent: str = "", style: str = ".1%") -> None:
            rows.append({"item": item, "value": float(value), "basis": basis})
            cells.append([indent + item, format(value, style), basis])

        add("local liabilities, measured", sheet.lcl_vol, method)
        for name, value in self._weighted(sheet).items():
            basis = "assumed" if np.isnan(value) else "observed"
            add(f"raised for {name}", known_or(value, ASSUMED[name]), basis, "  ", ".3f")
        add("local liabilities, in the spec", self._junior_vol(sheet, self.horizon_years), "")
        add("assets", valuation.asset_vol, "implied")
        return Exhibit("volatility", rows, "Volatility", ["", "value", "basis"], cells)


def drivers(sheet: BalanceSheet) -> dict[str, Floats]:
    """What each weight of a spec multiplies, by the names in `ASSUMED`. NaN where unknown."""
    # The gap is between two rates of the same day, for which last year's average will not do.
    local_rate = np.where(sheet.local_rate_is_old == 1, np.nan, sheet.local_rate)
    with np.errstate(divide="ignore", invalid="ignore"):
        rate_gap = np.log1p(local_rate) - np.log1p(sheet.risk_free_1y)
        owed = sheet.lc_debt_usd + sheet.fx_debt_usd + np.nan_to_num(sheet.fx_linked_debt_usd)
        reserves = np.maximum(sheet.reserves_usd, 0)
        return {
            # A rate above the dollar's pays for a devaluation that has not happened yet.
            "rate_gap": np.maximum(rate_gap, 0),
            "depreciation": np.maximum(np.log(sheet.fx_rate / sheet.fx_rate_mean), 0),
            "vix": sheet.vix,
            # The published ratio is the wider measure; the balance sheet's own is the fresher.
            "debt": np.fmax(sheet.gross_debt, owed / sheet.gdp_usd),
            "reserve_gap": sheet.barrier_usd / (sheet.barrier_usd + reserves),
        }


def _risk_free(sheet: BalanceSheet, horizon: ArrayLike) -> Floats:
    """Linear from one to five years, and flat beyond them or without a five-year yield."""
    slope = np.nan_to_num(sheet.risk_free_5y - sheet.risk_free_1y) / 4
    rate: Floats = sheet.risk_free_1y + slope * (np.clip(horizon, 1, 5) - 1)
    return rate


def _reserve_change(position: "Position", changes: Changes, assets: Floats) -> Amount:
    """Implied assets that are below reserves hold only a share of them, and lose only that."""
    bought = changes.effect.reserves_usd
    if not changes.shock.moves("reserves"):
        return bought
    today = position.sheet.reserves_usd
    shocked = known_or(changes.sheet.reserves_usd - today - bought, 0.0)
    change: Amount = bought + shocked * assets / np.fmax(today, assets)
    return change


def _exact(inputs: Claims, horizon: int) -> tuple[Floats, Floats]:
    valuation = calibrate(*inputs, horizon)
    return valuation.assets, valuation.asset_vol


def _interpolated(inputs: Claims, horizon: int) -> tuple[Floats, Floats]:
    """Assets and their volatility by way of a grid, since two ratios fix them both."""

    def in_logs(log_cover: Floats, log_vol: Floats) -> list[Floats]:
        unit = calibrate(np.exp(log_cover), np.exp(log_vol), 1.0, 0.0, horizon)
        return [np.log(unit.assets), np.log(unit.asset_vol)]

    strike = inputs.barrier * np.exp(-inputs.risk_free * horizon)
    cover, vol = np.broadcast_arrays(inputs.lcl / strike, inputs.lcl_vol)
    logs = surface.interpolate(in_logs, np.log(cover).ravel(), np.log(vol).ravel())
    assets, asset_vol = (np.exp(x).reshape(cover.shape) for x in logs)
    return assets * strike, asset_vol
