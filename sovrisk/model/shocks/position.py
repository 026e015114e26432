"""What is stressed: one country's balance sheet in one week, and what must be assumed about it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sovrisk.errors import Unavailable
from sovrisk.model.cases import Line, summarise_cases
from sovrisk.model.merton import Amount, Floats, Valuation, summary_lines
from sovrisk.model.sheet import BalanceSheet, known_or
from sovrisk.model.shocks.assumptions import Assumptions
from sovrisk.model.shocks.factors import Exposure, Factors
from sovrisk.model.specs import TEXTBOOK, Spec
from sovrisk.model.verdict import Evidence, Verdict, judge
from sovrisk.series import STAND_INS
from sovrisk.summary import Summarised, Summary

if TYPE_CHECKING:
    from sovrisk.model.outlook.maturities import Payment

SECTORS = ("bank", "corporate")


class Sector(NamedTuple):
    """The banks or the companies, taken together."""

    equity_usd: float
    equity_vol: float
    liabilities_usd: float


@dataclass(frozen=True, eq=False)
class Position(Summarised):
    """A balance sheet of single values, the spec that reads it, and what stands behind it."""

    sheet: BalanceSheet
    spec: Spec = TEXTBOOK
    assumptions: Assumptions = field(default_factory=Assumptions)
    sectors: Mapping[str, Sector] = field(default_factory=dict)
    contingent_liabilities_usd: float = np.nan
    factors: Factors = field(default_factory=Factors)
    exposure: Exposure = field(default_factory=Exposure)
    drawn_years: float = 1.0  # The horizon of the draws, for which contracts run,
    drawn_fx_vol: float = 0.0  # and the volatility at which the exchange rate is drawn.
    nominal_growth: float = np.nan  # Of GDP in local currency, a year, in recent years.
    real_rate: float = np.nan  # On local debt, in recent years.
    has_own_currency: bool = True
    evidence: Evidence = field(default_factory=Evidence)  # What the verdict reads,
    is_plain: bool = True  # unless it stops at the distance.
    week: date | None = None
    payments: tuple["Payment", ...] = ()  # Those that schedules list after that week.

    @cached_property
    def baseline(self) -> Valuation:
        """What the weekly monitor shows."""
        return self.spec.assess(self.sheet, self.spec.horizon_years)

    @cached_property
    def verdict(self) -> Verdict:
        """What `status` shows."""
        distance = self.baseline.distance_to_distress
        return judge(distance, self.evidence, self.spec, plain=self.is_plain)

    @cached_property
    def inflation(self) -> Amount:
        """As published. Otherwise the stand-in, or more if the growth of nominal GDP shows more."""
        deflator = (1 + self.nominal_growth) / (1 + STAND_INS["real_growth"]) - 1
        return known_or(self.sheet.inflation, np.fmax(deflator, STAND_INS["inflation"]))

    @cached_property
    def local_rate(self) -> Amount:
        """As published. Otherwise the deposit rate, or the stand-in."""
        return known_or(self.sheet.local_rate, self.sheet.deposit_rate, STAND_INS["local_rate"])

    def require(self, name: str) -> float:
        """An optional input of the sheet that the caller cannot do without."""
        return float(self.require_all(name))

    def require_all(self, name: str) -> Floats:
        """The same for a sheet that may hold several weeks."""
        values: Floats = getattr(self.sheet, name)
        if np.isnan(values).all():
            series = name.removesuffix("_usd")
            raise Unavailable(
                f"missing input: {series}",
                f"Load the series {series}, or give {name} in a hand-written balance sheet.",
            )
        return values

    def factor_vol(self, name: str) -> float:
        """The yearly volatility of a factor that the caller cannot do without."""
        if name not in self.factors.names:
            known = ", ".join(self.factors.names) or "none"
            raise Unavailable(
                f"missing input: factor {name}", f"Add it to [factors], which has: {known}."
            )
        return self.factors.vols[name]

    def _summarise(self) -> Summary:
        return summarise_risk("Position", self.baseline, self.verdict)


def summarise_risk(title: str, valuation: Valuation, verdict: Verdict) -> Summary:
    """A valuation, led by the probability of an actual default."""
    actual = verdict.probability()
    lines = [Line("actual default within a year", actual, ".2%"), *summary_lines(valuation)]
    return summarise_cases(title, lines, valuation.converged)


def sector_inputs(sector: str) -> list[str]:
    """The names of a sector's three inputs, in the order of `Sector`."""
    return [f"{sector}_{name}" for name in Sector._fields]
