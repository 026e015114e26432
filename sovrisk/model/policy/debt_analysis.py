"""The usual debt sustainability analysis: a central path, standard tests and a fan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sovrisk.model.merton import Amount, Floats
from sovrisk.model.policy.debt_path import Plan, Year, project, stabilising_balance
from sovrisk.model.policy.economy import Economy, economy_of
from sovrisk.model.policy.effect import Instrument, PolicyEffect, combined_effect
from sovrisk.model.policy.sustainability import YEARS
from sovrisk.model.shocks.asset_channels import exposure_gain
from sovrisk.model.shocks.position import Position
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.shock import Shock
from sovrisk.model.simulation.draws import History

_MACROECONOMIC_TESTS = {
    "growth": Shock(growth=-0.06),
    "primary_balance": Shock(primary_balance=-0.02),
    "interest_rate": Shock(local_rate=0.02, dollar_rate=0.02),
    "exchange_rate": Shock(depreciation=0.3),
}
TESTS = {
    **_MACROECONOMIC_TESTS,
    "contingent_liabilities": Shock(contingent_liabilities=0.1),
    "combined": sum(_MACROECONOMIC_TESTS.values(), Shock()),
}

FAN_PERCENTILES = (5, 25, 75, 95)
_FAN_PATHS = 2000
# The draws are nominal and the path is real. A move beyond these is taken to be inflation.
_WIDEST_REAL_EXCHANGE_RATE = 3.0  # Over today's, or today's over it.
_WIDEST_REAL_RATE = 0.1  # A year's change.


@dataclass(frozen=True, eq=False)
class DebtAnalysis:
    """Debt over GDP at the end of each of `YEARS`."""

    economy: Economy
    central: list[Year]
    stabilising_balance: float
    tests: dict[str, Floats]
    fan: Floats  # Years by `FAN_PERCENTILES`.


def analyse_debt(
    position: Position,
    history: History,
    shock: Shock,
    policies: Sequence[Instrument],
    draws: Shock,
    rng: np.random.Generator,
) -> DebtAnalysis:
    """Every path starts from the policies, and takes the shock in its first year."""
    economy, assumed = economy_of(position, history), position.assumptions
    effect = combined_effect(position, shock, policies)
    plan = _plan(position, effect)

    def as_borrowing(total: Shock) -> Shock:
        return _with_one_off_flows(position, total, policies)

    def debt(shocks: Sequence[Shock]) -> Floats:
        return np.array([year.debt for year in project(economy, assumed, plan, shocks)])

    central_shock = as_borrowing(shock)
    surprises = _yearly_surprises(position, draws, rng)
    surprises[0] = central_shock + surprises[0]
    return DebtAnalysis(
        economy=economy,
        central=project(economy, assumed, plan, [central_shock]),
        stabilising_balance=stabilising_balance(economy, assumed, plan, central_shock),
        tests={name: debt([as_borrowing(shock + test)]) for name, test in TESTS.items()},
        fan=np.percentile(debt(surprises), FAN_PERCENTILES, axis=1).T,
    )


def _plan(position: Position, effect: PolicyEffect) -> Plan:
    gdp = position.require("gdp_usd")
    return Plan(
        issued=float(effect.issued_usd) / gdp,
        retired=(effect.retired_usd - float(effect.indexed_usd)) / gdp,
        foreign_maturity_years=effect.foreign_maturity_years,
        local_maturity_years=effect.local_maturity_years,
        adjustments=effect.adjustments,
    )


def _with_one_off_flows(position: Position, shock: Shock, policies: Sequence[Instrument]) -> Shock:
    """Borrow at once for disasters, price shocks, guarantees and fees, less what contracts pay."""
    effect = combined_effect(position, shock, policies)
    lost = effect.fees_usd - effect.payoff_usd
    lost = lost - exposure_gain(position, replace(shock, other_assets=0.0))
    dollar_price = 1 + shock.depreciation
    if "bank" in position.sectors:
        today = revalue(position).guarantee_usd / dollar_price
        lost = lost + revalue(position, shock).guarantee_usd - today
    share_of_gdp = lost * dollar_price / position.require("gdp_usd")
    return shock + Shock(contingent_liabilities=float(share_of_gdp))


def _yearly_surprises(position: Position, draws: Shock, rng: np.random.Generator) -> list[Shock]:
    """A shock for each year of each path: one of the draws, scaled to a year."""
    count = np.size(draws.depreciation)
    picks = rng.integers(count, size=(len(YEARS), _FAN_PATHS))

    def yearly(sizes: Amount) -> Floats:
        return np.asarray(np.broadcast_to(sizes, count)[picks] / np.sqrt(position.drawn_years))

    log_exchange_rate = np.cumsum(yearly(np.log1p(draws.depreciation)), axis=0)
    widest = np.log(_WIDEST_REAL_EXCHANGE_RATE)
    log_exchange_rate = np.clip(log_exchange_rate, -widest, widest)
    depreciation = np.expm1(np.diff(log_exchange_rate, axis=0, prepend=0))
    local_rate = np.clip(yearly(draws.local_rate), -_WIDEST_REAL_RATE, _WIDEST_REAL_RATE)
    dollar_rate = yearly(draws.dollar_rate)
    if not draws.moves("growth"):
        growth = position.assumptions.growth_vol * rng.standard_normal(picks.shape)
    elif position.exposure.draw_growth:
        growth = yearly(draws.growth)
    else:
        # A draw is the change from one year's growth to the next, which holds two surprises.
        growth = yearly(draws.growth) / np.sqrt(2)
    primary_balance = yearly(draws.primary_balance)
    if draws.moves("primary_balance"):
        # The budget's own history already holds what growth did to it, which the path adds again.
        primary_balance = primary_balance - position.assumptions.revenue_share * growth
    return [
        Shock(
            depreciation=depreciation[i],
            local_rate=local_rate[i],
            dollar_rate=dollar_rate[i],
            primary_balance=primary_balance[i],
            growth=growth[i],
        )
        for i in range(len(YEARS))
    ]
