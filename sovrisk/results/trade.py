"""A trade in a country's currency and CDS protection, and what each scenario does to it."""

import math
from dataclasses import dataclass
from typing import TypedDict, cast

from sovrisk.errors import SovriskError, Unavailable
from sovrisk.model.market.trade import TENORS, Protection, hedge_ratio, legs
from sovrisk.results.study import Study
from sovrisk.results.tables.scenario_results import ScenarioRow, scenario_row
from sovrisk.sql import statement
from sovrisk.warehouse import Connection


class TradeRow(TypedDict):
    """The market's moves and each leg's profit. They are None where the status says why."""

    scenario: str
    status: str
    depreciation: float | None
    spread_bp: float | None
    currency_profit_usd: float | None
    protection_profit_usd: float | None
    total_profit_usd: float | None
    alert_level: str | None
    actual_default_probability: float | None  # The verdict's. NaN in default.
    rating_equivalent: str | None


@dataclass(frozen=True, eq=False)
class Trade:
    """Protection bought and local currency held. A negative amount is sold or short."""

    study: Study
    protection: Protection
    spread_basis: str
    protection_usd: float
    currency_usd: float
    hedge_usd: float  # The local currency that the model would hold against the protection.

    def under(self, scenario: str) -> TradeRow:
        """The profit in one of the study's scenarios, with feedback if the study has it on."""
        try:
            row, spread = self._moves(scenario)
        except Unavailable as reason:
            unknown = dict.fromkeys(TradeRow.__annotations__)
            return cast(TradeRow, unknown | {"scenario": scenario, "status": reason.status})
        position, depreciation = self.study.position, row["depreciation"]
        value = self.protection.value(spread, position.spec.dollar_rate(position.sheet))
        profit = legs(self.currency_usd, depreciation, self.protection_usd, value)
        return TradeRow(
            scenario=scenario,
            status="ok",
            depreciation=depreciation,
            spread_bp=spread,
            currency_profit_usd=float(profit.currency_leg_usd),
            protection_profit_usd=float(profit.protection_leg_usd),
            total_profit_usd=float(profit.total_usd),
            alert_level=row["alert_level"],
            actual_default_probability=row["actual_default_probability"],
            rating_equivalent=row["rating_equivalent"],
        )

    def _moves(self, scenario: str) -> tuple[ScenarioRow, float]:
        """The scenario's results, and the CDS spread."""
        study = self.study
        if scenario not in study.scenarios:
            raise SovriskError(
                f"There is no scenario {scenario!r}. Use one of {', '.join(study.scenarios)}, "
                f"or define [scenarios.{scenario}] in the settings."
            )
        shock = study.scenarios[scenario]
        if isinstance(shock, Unavailable):
            raise shock
        row = scenario_row(study, scenario, shock)
        if "distance_to_distress" not in row:
            raise Unavailable(row["status"], "Reduce the shock, or turn feedback off.")
        distance = row["distance_to_distress"]
        spread = float(self.protection.spread_after(study.position, distance, shock.vix))
        if math.isnan(spread):
            raise Unavailable("impossible: VIX at or below zero", "Lower the VIX by less.")
        return row, spread


def open_trade(
    db: Connection,
    study: Study,
    series: str,
    recovery: float,
    protection_usd: float,
    currency_usd: float | None = None,
) -> Trade:
    """Buy protection at the week's quote, or the fair spread. The currency defaults to a hedge."""
    if currency_usd and not study.position.has_own_currency:
        raise SovriskError(
            f"{study.country} uses the dollar, so it has no currency to hold. "
            "Leave out --currency-usd."
        )
    key = {"country": study.country, "week": study.week, "series": series}
    terms = db.execute(statement("queries/trade_terms"), key).fetchall()
    if not terms:
        raise SovriskError(
            f"There is no fair {series} spread for {study.country} on {study.week}. It takes 26 "
            f"earlier weeks of {series} quotes for some country, and one in or near default needs "
            "current quotes of its own: load them and use `sovrisk run`."
        )
    quote, fair, mapping, distance_slope, vix_slope, distance = terms[0]
    if not math.isclose(distance, study.position.baseline.distance_to_distress, abs_tol=1e-6):
        raise SovriskError(
            "The fair spreads were fitted under another headline spec than the settings give. "
            "Pass that run's --config, or fit them again with `sovrisk run`."
        )
    basis = "quoted" if quote else "assumed to be the fair one, for lack of a quote"
    protection = Protection(quote or fair, TENORS[series], recovery, distance_slope, vix_slope)
    hedge = protection_usd * float(hedge_ratio(study.position, protection))
    return Trade(
        study=study,
        protection=protection,
        spread_basis=f"{basis}, and moves by the {mapping} mapping",
        protection_usd=protection_usd,
        currency_usd=hedge if currency_usd is None else currency_usd,
        hedge_usd=hedge,
    )
