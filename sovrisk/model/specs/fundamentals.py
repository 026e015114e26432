"""The `fundamentals` spec: sovereign assets valued from their parts (Gray et al. 2008, eq. 5).

Assets implied from the junior claim rise with every note printed and every local bond sold. Here
assets, barrier and volatility are each built from the inputs, so every sign holds by construction.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sovrisk.errors import SovriskError
from sovrisk.model.merton import Floats, Valuation, price
from sovrisk.model.sheet import BalanceSheet, barrier_of, expected_fx_vol, gdp_or_stand_in, known_or
from sovrisk.model.shocks.sheet_channels import after_shock
from sovrisk.model.shocks.shock import Shock
from sovrisk.model.specs import exhibits
from sovrisk.model.specs.base import Changes, Shocked, Spec
from sovrisk.model.specs.exhibits import Exhibit
from sovrisk.series import STAND_INS

if TYPE_CHECKING:
    from sovrisk.model.shocks.outcome import Outcome
    from sovrisk.model.shocks.position import Position

# Stand-ins for what is no series of its own: round values, typical of an emerging market.
_RESERVES_TO_GDP = 0.15
_ROLLOVER = 0.2
_FX_VOL = 0.1

_LEAST_CAPACITY = 0.01  # Share of fiscal capacity that is kept, so that assets are never nil.


class Term(NamedTuple):
    """One cause of fiscal capacity or of volatility."""

    words: str
    series: tuple[str, ...]  # Those whose absence makes it an assumption.
    value: Floats
    adds: Floats  # To the logarithm of fiscal capacity, or to the yearly variance of assets.
    style: str = ".1%"


class Parts(NamedTuple):
    """A balance sheet as the spec reads it, with stand-ins for what is unknown."""

    reserves_usd: Floats
    gdp_usd: Floats
    barrier_usd: Floats
    capacity_terms: list[Term]
    fiscal_capacity_usd: Floats
    variance_terms: list[Term]
    yearly_variance: Floats  # Before any shortfall of assets adds to it.


@dataclass(frozen=True)
class Fundamentals(Spec):
    """The ten constants. research/fit_fundamentals.py chooses them.

        assets = reserves + capacity GDP exp(
            growth_weight asinh(growth / growth_scale) + balance_weight primary_balance
            - rollover_weight service / (service + reserves) - discount_years dollar_rate)

        barrier = foreign and dollar-linked debt + a year's interest

        yearly variance = rate_weight ln(1 + max(local rate, inflation))
            + currency_weight (slide + fx_vol^2) + (vix_weight VIX / 100)^2 + (debt_weight debt)^2

    `service` is the foreign principal and interest due in a year, `slide` the logarithm of the
    exchange rate over its three-year mean, if positive, and `debt` all public debt over GDP.
    """

    capacity: float = 1.1  # Present value of what a government can raise for foreigners, over GDP.
    growth_weight: float = 0.2  # Growth widens the tax base,
    growth_scale: float = 0.02  # but one year's boom or slump beyond this says ever less.
    balance_weight: float = 3.0  # A surplus today is evidence of surpluses to come.
    rollover_weight: float = 4.0  # Future surpluses pay no bill that reserves cannot bridge.
    discount_years: float = 2.0  # They are worth less when dollars cost more.
    rate_weight: float = 0.6  # High rates or inflation price a devaluation that is yet to come.
    currency_weight: float = 0.3  # A currency that swings or has slid may fall further.
    vix_weight: float = 1.2  # Emerging markets are at least as volatile as American shares.
    debt_weight: float = 0.15  # The more a government owes, the less certain what is left.

    assets_name: ClassVar[str] = "reserves and fiscal capacity"
    glossary: ClassVar[Mapping[str, str]] = {
        "Assets": "Reserves plus fiscal capacity, which is what the government can raise for "
        "foreign creditors (after Gray, Lim, Loukoianova and Malone 2008). Fiscal capacity is a "
        "multiple of GDP. It rises with growth and the primary balance, and falls with dollar "
        "rates and with debt service that reserves do not cover.",
        "Asset volatility": "It rises with the higher of inflation and the local interest rate, "
        "with swings and slides of the currency, with the VIX and with public debt.",
        "Barrier": "All foreign and dollar-linked public debt, and a year's interest on it.",
    }

    def __post_init__(self) -> None:
        if not (self.capacity > 0 and self.growth_scale > 0):
            raise SovriskError("capacity and growth_scale must be greater than 0.")

    @property
    def reads(self) -> tuple[str, ...]:
        return (
            *("fx_rate", "vix", "fx_implied_vol", "fx_vol"),
            *("reserves", "real_growth", "primary_balance", "gross_debt", "gdp", "lc_debt"),
            *("fx_debt", "fx_debt_short", "fx_interest", "fx_linked_debt"),
            *("local_rate", "inflation", "deposit_rate", "risk_free_5y", "risk_free_1y"),
        )

    def lacking(self, sheet: BalanceSheet) -> dict[str, NDArray[np.bool_]]:
        """`fx_rate` means too short a history of it."""
        return super().lacking(sheet) | {
            "reserves": np.isnan(sheet.reserves_usd),
            "gdp": np.isnan(sheet.gdp_usd),
            "gross_debt": np.isnan(_published_or_summed_debt(sheet)),
            "fx_rate": np.isnan(sheet.fx_rate_mean) | np.isnan(expected_fx_vol(sheet)),
        }

    def assess(self, sheet: BalanceSheet, horizon: ArrayLike) -> Valuation:
        parts = self.parts(sheet)
        assets = parts.reserves_usd + parts.fiscal_capacity_usd
        return _value_claims(assets, parts.yearly_variance, parts.barrier_usd, horizon)

    def parts(self, sheet: BalanceSheet, liquidity: BalanceSheet | None = None) -> Parts:
        """Assets, the barrier and the variance, term by term. Rollover may be another sheet's."""
        barrier = barrier_of(sheet, long_term_weight=1.0)
        gdp = gdp_or_stand_in(sheet, barrier)
        reserves = _reserves(sheet, gdp)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            capacity_terms = self._capacity_terms(sheet, _rollover(liquidity or sheet, gdp))
            capacity = self.capacity * gdp * np.exp(sum(term.adds for term in capacity_terms))
            variance_terms = self._variance_terms(sheet)
            variance = np.asarray(sum(term.adds for term in variance_terms))
        return Parts(reserves, gdp, barrier, capacity_terms, capacity, variance_terms, variance)

    def _capacity_terms(self, sheet: BalanceSheet, rollover: Floats) -> list[Term]:
        growth = sheet.or_stand_in("real_growth")
        balance = sheet.or_stand_in("primary_balance")
        dollar_rate = self.dollar_rate(sheet)
        from_growth = self.growth_weight * np.arcsinh(growth / self.growth_scale)
        from_balance = self.balance_weight * balance
        from_rollover = -self.rollover_weight * rollover
        return [
            Term("real growth", ("real_growth",), growth, from_growth),
            Term("primary balance over GDP", ("primary_balance",), balance, from_balance),
            Term("debt service over service plus reserves", ("reserves",), rollover, from_rollover),
            Term("dollar rate", ("risk_free_5y",), dollar_rate, -self.discount_years * dollar_rate),
        ]

    def _variance_terms(self, sheet: BalanceSheet) -> list[Term]:
        local_rate = known_or(sheet.local_rate, sheet.deposit_rate, STAND_INS["local_rate"])
        # A policy rate held below inflation hides the risk, and does not remove it.
        rate = np.maximum(np.maximum(local_rate, sheet.or_stand_in("inflation")), 0)
        slide = np.fmax(np.log(sheet.fx_rate / sheet.fx_rate_mean), 0)
        fx_vol = known_or(expected_fx_vol(sheet), _FX_VOL)
        vix = sheet.or_stand_in("vix")
        foreign_debt = (sheet.fx_debt_usd + sheet.fx_linked_debt_usd) / sheet.gdp_usd
        debt = known_or(_published_or_summed_debt(sheet), STAND_INS["gross_debt"])
        debt = np.fmax(debt, foreign_debt)
        rates = ("inflation", "local_rate")
        from_rate = self.rate_weight * np.log1p(rate)
        from_slide = self.currency_weight * slide
        from_swings = self.currency_weight * fx_vol**2
        return [
            Term("higher of local rate and inflation", rates, rate, from_rate),
            Term("slide from the three-year mean rate", ("fx_rate",), slide, from_slide),
            Term("swings of the exchange rate", ("fx_rate",), fx_vol, from_swings),
            Term("VIX", ("vix",), vix, (self.vix_weight * vix / 100) ** 2, ".1f"),
            Term("public debt over GDP", ("gross_debt",), debt, (self.debt_weight * debt) ** 2),
        ]

    def take_shock(self, position: "Position", changes: Changes) -> Shocked:
        """Gains and losses that no input shows go to fiscal capacity, dollar for dollar.

        Losses beyond it are borrowed and raise the barrier, so assets never fall below reserves.
        Rollover predicts default but is no lever, so it does not see the policies: they add their
        cash. Like the barrier's interest, what they defer and the premium for it are a year's.
        """
        sheet = self._with_stand_ins(position, changes.sheet)
        parts = self.parts(
            after_shock(sheet, changes.shock, position.assumptions), changes.shock_alone
        )
        surpluses = parts.fiscal_capacity_usd + changes.surplus_usd
        cash = changes.gains_usd + changes.deferred_usd + changes.effect.foreign_premium_usd
        capacity = surpluses + cash
        borrowed = np.maximum(_LEAST_CAPACITY * parts.fiscal_capacity_usd - capacity, 0)
        assets = parts.reserves_usd + (capacity + borrowed)
        valuation = _value_claims(
            assets,
            parts.yearly_variance * (1 + changes.shock.other_vol) ** 2,
            parts.barrier_usd * changes.indexation + changes.extra_interest_usd + borrowed,
            self.horizon_years,
        )
        # Fiscal capacity is what is left for creditors, after today's obligations.
        return Shocked(valuation, surpluses + np.fmax(changes.obligations_usd, 0), assets, borrowed)

    def _with_stand_ins(self, position: "Position", sheet: BalanceSheet) -> BalanceSheet:
        """The same valuation, on inputs that are all known, so that a shock moves stand-ins too."""
        fx_rate = known_or(sheet.fx_rate, 1.0)
        moved = ("real_growth", "inflation", "primary_balance", "vix")
        unread = np.array(np.nan)  # Left out, they cost nothing in each draw.
        return sheet.with_columns(
            **{name: sheet.or_stand_in(name) for name in moved},
            fx_rate=fx_rate,
            fx_rate_mean=known_or(sheet.fx_rate_mean * (sheet.fx_rate / fx_rate), fx_rate),
            fx_vol=known_or(expected_fx_vol(sheet), _FX_VOL),
            local_rate=np.asarray(position.local_rate),
            risk_free_5y=self.dollar_rate(sheet),
            fx_implied_vol=unread,
            fx_vol_fast=unread,
            lcl_vol=unread,
        )

    def notes(self, outcome: "Outcome", shock: Shock) -> list[str]:
        notes = []
        if outcome.borrowed_usd > 0:
            notes.append("losses exceed fiscal capacity, and the rest is borrowed")
        if outcome.shock.local_rate > shock.local_rate:  # A cut that stopped has its own note.
            return notes
        # The higher of the two is read, so one may hide a shock to the other.
        rate = float(outcome.position.local_rate + shock.local_rate)
        prices = float(outcome.position.sheet.or_stand_in("inflation") + shock.inflation)
        instead = "which is read instead"
        if shock.moves("local_rate") and rate <= prices:
            notes.append(f"the local rate stays below inflation of {prices:.1%}, {instead}")
        elif shock.moves("inflation") and prices <= rate:
            notes.append(f"inflation stays below the local rate of {rate:.1%}, {instead}")
        return notes

    def explain(self, sheet: BalanceSheet, stored: Mapping[str, Any]) -> list[Exhibit]:
        parts = self.parts(sheet)
        valuation = self.assess(sheet, self.horizon_years)
        lacking = {name for name, lacks in self.lacking(sheet).items() if lacks}
        reserves = "reserves (assumed)" if "reserves" in lacking else "reserves"
        lines = [
            ("Assets", None, valuation.assets),
            (reserves, "Assets", parts.reserves_usd),
            ("fiscal capacity", "Assets", parts.fiscal_capacity_usd),
            ("Junior claim", None, valuation.junior_claim),
            *exhibits.risky_debt_lines(valuation, "barrier"),
            *exhibits.barrier_lines(sheet, parts.barrier_usd, 1.0),
        ]
        return [
            exhibits.balance_sheet(lines),
            self._explain_capacity(parts, lacking),
            _explain_variance(parts, valuation, lacking),
        ]

    def _explain_capacity(self, parts: Parts, lacking: set[str]) -> Exhibit:
        gdp = Term("GDP", ("gdp",), parts.gdp_usd, np.log(self.capacity))
        rows, cells = [], []
        for term in (gdp, *parts.capacity_terms):
            row = _row(term, lacking) | {"factor": float(np.exp(term.adds))}
            value = f"{term.value / 1e6:,.0f} mn" if term is gdp else f"{term.value:{term.style}}"
            rows.append(row)
            cells.append([term.words, value, f"{row['factor']:.3f}", row["basis"]])
        title = "Fiscal capacity: GDP times each factor"
        return Exhibit("fiscal_capacity", rows, title, ["", "value", "factor", "basis"], cells)


def _explain_variance(parts: Parts, valuation: Valuation, lacking: set[str]) -> Exhibit:
    terms = list(parts.variance_terms)
    vol = valuation.asset_vol
    shortfall = 1 - valuation.assets / valuation.barrier
    if shortfall > 0:
        words = "shortfall of assets below the barrier"
        terms.append(Term(words, (), shortfall, vol**2 - parts.yearly_variance))
    rows, cells = [], []
    for term in terms:
        row = _row(term, lacking) | {"variance": float(term.adds)}
        rows.append(row)
        cells.append([term.words, f"{term.value:{term.style}}", f"{term.adds:.4f}", row["basis"]])
    cells.append(["assets' volatility, a year", f"{vol:.1%}", f"{vol**2:.4f}", ""])
    return Exhibit("asset_variance", rows, "Volatility", ["", "value", "variance", "basis"], cells)


def _row(term: Term, lacking: set[str]) -> dict[str, Any]:
    basis = "observed" if term.series else "computed"
    assumed = [name for name in term.series if name in lacking]
    if assumed:
        basis = f"no {', '.join(assumed)}: assumed"
    return {"cause": term.words, "value": float(term.value), "basis": basis}


def _value_claims(
    assets: ArrayLike, yearly_variance: ArrayLike, barrier: ArrayLike, horizon: ArrayLike
) -> Valuation:
    """Price known assets so that more volatility never raises the distance.

    Below the barrier, Merton's distance rewards volatility until the variance over the horizon is
    twice the logarithmic shortfall, so that much is added. The barrier is debt at face value,
    which is a present value already: discounting it would make a higher dollar rate good news.
    """
    years = np.asarray(horizon, dtype=float)
    with np.errstate(divide="ignore", invalid="ignore"):
        shortfall = np.maximum(np.log(np.divide(barrier, assets)), 0)
    vol = np.sqrt(np.asarray(yearly_variance) + 2 * shortfall / years)
    return price(assets, vol, barrier, 0.0, years)


def _reserves(sheet: BalanceSheet, gdp: Floats) -> Floats:
    return np.maximum(known_or(sheet.reserves_usd, _RESERVES_TO_GDP * gdp), 0)


def _rollover(sheet: BalanceSheet, gdp: Floats) -> Floats:
    service = sheet.fx_debt_short_usd + sheet.fx_interest_usd
    rollover = np.where(service == 0, 0.0, service / (service + _reserves(sheet, gdp)))
    # Reserves that are assumed from the debt alone would grow with it, and ease its rollover.
    nothing_known = np.isnan(sheet.reserves_usd) & np.isnan(sheet.gdp_usd)
    return np.where(nothing_known, _ROLLOVER, rollover)


def _published_or_summed_debt(sheet: BalanceSheet) -> Floats:
    """The published ratio is the wider measure, and the balance sheet's own is the fresher."""
    owed = sheet.lc_debt_usd + sheet.fx_debt_usd + sheet.fx_linked_debt_usd
    return np.fmax(sheet.gross_debt, owed / sheet.gdp_usd)
