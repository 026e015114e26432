"""What every spec can do: say what it reads, value a sheet, take a shock and explain itself."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sovrisk.model.levels import Thresholds
from sovrisk.model.merton import Amount, Floats, Valuation
from sovrisk.model.sheet import BalanceSheet, known_or
from sovrisk.model.shocks.sheet_channels import after_shock
from sovrisk.model.shocks.shock import Shock
from sovrisk.model.specs.exhibits import Exhibit, balance_sheet, risky_debt_lines
from sovrisk.series import SERIES, STAND_INS

if TYPE_CHECKING:
    from sovrisk.model.policy.effect import PolicyEffect
    from sovrisk.model.shocks.outcome import Outcome
    from sovrisk.model.shocks.position import Position

LEAST_ASSETS = 1e-6  # Share of today's assets left by a loss that would take them all.


class Needs(NamedTuple):
    """What a spec cannot do without, and where `balance_sheets` says whether a week has it."""

    series: tuple[str, ...]
    hand_written: tuple[str, ...]  # The items of a hand-written sheet, beside foreign debt.
    status_column: str
    detail_column: str
    age_column: str


JUNIOR_CLAIM = Needs(
    ("fx_rate", "base_money", "lc_debt", "fx_debt", "risk_free_1y"),
    ("base_money_usd", "lc_debt_usd", "lcl_vol", "risk_free_1y"),
    *("status", "status_detail", "data_age_days"),
)
#: A week that has a junior claim passes too, on stand-ins for reserves and GDP.
PARTS = Needs(
    ("fx_rate", "fx_debt", "reserves", "gdp"),
    ("reserves_usd", "gdp_usd"),
    *("direct_status", "direct_status_detail", "direct_data_age_days"),
)


class Claims(NamedTuple):
    """The junior claim, its volatility, the barrier, and the rate that discounts it."""

    lcl: Floats
    lcl_vol: Floats
    barrier: Floats
    risk_free: Floats


class Changes(NamedTuple):
    """What has happened to a position, as far as it is the same under every spec."""

    shock: Shock
    effect: "PolicyEffect"
    sheet: BalanceSheet  # With its new debts and reserves, at today's market rates.
    surplus_usd: Amount  # Present value of the surpluses that policies add.
    gains_usd: Amount  # Exposures and payoffs, less costs, guarantees and called liabilities.
    indexation: Amount  # The factor by which linked debt scales the barrier.
    obligations_usd: Amount  # The contingent liabilities that stood before the shock.
    shock_alone: BalanceSheet  # The same as `sheet`, without the policies.
    deferred_usd: float  # Principal that policies move beyond the next year,
    extra_interest_usd: float  # and a year's premium for it. `gains_usd` is net of all years'.


class Shocked(NamedTuple):
    """A spec's reading of the changed position."""

    valuation: Valuation
    primary_surplus_usd: Amount
    uncapped_assets_usd: Floats
    borrowed_usd: Amount = 0.0


@dataclass(frozen=True)
class Spec(ABC):
    """A subclass's fields are its constants. Only `reads` and `assess` have no default."""

    horizon_years: int = 5

    needs: ClassVar[Needs] = PARTS
    levels: ClassVar[Thresholds] = Thresholds(
        watch=-0.2, warning=-0.8, distress=-1.4, hysteresis=0.25, sharp_fall=1.0, sharp_fall_weeks=4
    )
    #: What the report calls the assets, and the terms that it defines.
    assets_name: ClassVar[str] = "assets"
    glossary: ClassVar[Mapping[str, str]] = {}
    #: Whether local debt is a claim on its assets.
    values_local_debt: ClassVar[bool] = False
    #: The assumptions by which the assets are split into their parts.
    itemising_assumptions: ClassVar[tuple[str, ...]] = ()

    @property
    def default_curve(self) -> str:
        """The built-in spec whose fit to actual defaults applies."""
        return "fundamentals"

    @property
    def second_opinion(self) -> str | None:
        """How `explain` names this spec's distance beside another headline, if it shows it."""
        return None

    @property
    @abstractmethod
    def reads(self) -> tuple[str, ...]:
        """The series and measured volatilities that move the distance, the more telling first."""

    def effect_of(self, series: str) -> int | None:
        """The sign of what a rise in it does to the distance. None if that depends on the sheet."""
        if series not in self.reads:
            return 0
        return SERIES[series].effect if series in SERIES else -1

    def lacking(self, sheet: BalanceSheet) -> dict[str, NDArray[np.bool_]]:
        """Where the spec reads a stand-in, by the series that is lacking."""
        return {name: np.isnan(sheet.series(name)) for name in self.reads if name in STAND_INS}

    @abstractmethod
    def assess(self, sheet: BalanceSheet, horizon: ArrayLike) -> Valuation:
        """Value the balance sheet."""

    def claims(self, sheet: BalanceSheet, valuation: Valuation, horizon: ArrayLike) -> Claims:
        """What `risk_indicators` stores beside this valuation of the sheet."""
        return Claims(
            valuation.junior_claim, valuation.junior_vol, valuation.barrier, valuation.risk_free
        )

    def dollar_rate(self, sheet: BalanceSheet) -> Floats:
        """The dollar yield over the spec's horizon."""
        return known_or(sheet.risk_free_5y, sheet.risk_free_1y, STAND_INS["risk_free_5y"])

    def take_shock(self, position: "Position", changes: Changes) -> Shocked:
        """Value the shocked sheet as a later week's, and add the gains that no input shows."""
        sheet = after_shock(changes.sheet, changes.shock, position.assumptions)
        later = self.assess(sheet, self.horizon_years)
        assets = later.assets + changes.surplus_usd + changes.gains_usd
        valuation = replace(
            later,
            assets=np.maximum(assets, LEAST_ASSETS * position.baseline.assets),
            asset_vol=later.asset_vol * (1 + changes.shock.other_vol),
            barrier=later.barrier * changes.indexation,
        )
        return Shocked(valuation, changes.surplus_usd, assets)

    def due_after_repaying(self, sheet: BalanceSheet, repaid_usd: float) -> Floats:
        """The principal due within a year, if so much is repaid from every maturity alike.

        This year's service stands for every year's, so prepaying it alone would count for all.
        """
        return sheet.fx_debt_short_usd * ((sheet.fx_debt_usd - repaid_usd) / sheet.fx_debt_usd)

    def assumptions_behind(self, shock: Shock) -> set[str]:
        """The assumptions by which this spec, unlike another, takes the shock."""
        return set()

    def notes(self, outcome: "Outcome", shock: Shock) -> list[str]:
        """Remarks on an outcome whose numbers alone would mislead, each a clause."""
        return []

    def explain(self, sheet: BalanceSheet, stored: Mapping[str, Any]) -> list[Exhibit]:
        """How one week's sheet comes to its value. `stored` is its row of `balance_sheets`."""
        valuation = self.assess(sheet, self.horizon_years)
        lines = [
            ("Assets", None, valuation.assets),
            ("Junior claim", None, valuation.junior_claim),
            *risky_debt_lines(valuation, "barrier, discounted"),
            ("Distress barrier", None, valuation.barrier),
        ]
        return [balance_sheet(lines)]
