"""The path of debt to GDP, in local and foreign debt, under shocks and policies.

With `D = (1 + inflation)(1 + real growth)`, each year takes

    debt' = (local (1 + local rate) + foreign (1 + foreign rate)(1 + depreciation)) / D
            - primary balance + one-off flows

Inflation melts neither part: the local rate keeps up with it, and so does the exchange rate.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sovrisk.model.merton import Amount
from sovrisk.model.policy.economy import DOLLAR_INFLATION, Economy
from sovrisk.model.policy.effect import Adjustment
from sovrisk.model.policy.sustainability import YEARS
from sovrisk.model.shocks.assumptions import Assumptions
from sovrisk.model.shocks.shock import NO_SHOCK, Shock

_GROWTH_PERSISTENCE = 0.5  # Share of its gap from the trend that growth keeps each year.
_WORST_FALL = -0.99  # Of prices or output, in a year.


class Causes(NamedTuple):
    """The parts of one year's change in debt to GDP."""

    primary_balance: Amount
    interest: Amount
    inflation: Amount
    growth: Amount
    exchange_rate: Amount
    other: Amount


@dataclass(frozen=True, eq=False)
class Year:
    """One year of the path. Amounts are shares of that year's GDP."""

    debt: Amount
    causes: Causes
    financing_needs: Amount
    interest_rate: Amount  # In local currency, so with the expected depreciation of foreign debt.
    inflation: Amount
    real_growth: Amount


@dataclass(frozen=True)
class Plan:
    """Policies as the path sees them. Amounts are shares of today's GDP."""

    issued: float = 0.0  # Local debt.
    retired: float = 0.0  # Foreign debt.
    foreign_maturity_years: float = 0.0
    local_maturity_years: float = 0.0
    adjustments: Sequence[Adjustment] = ()

    def adjustment(self, year: int) -> float:
        """What it adds to this year's primary balance, before the cost in growth."""
        return sum(each.share for each in self.adjustments if 1 <= year <= each.years)


class _Conditions(NamedTuple):
    """What one year brings."""

    real_growth: Amount
    inflation: Amount
    local_rate: Amount
    foreign_rate: Amount
    expected_depreciation: Amount
    depreciation: Amount
    primary_balance: Amount
    called: Amount
    foreign_due: Amount  # The share of foreign debt that matures.


def project(
    economy: Economy, assumed: Assumptions, plan: Plan, shocks: Sequence[Shock]
) -> list[Year]:
    """Each of `YEARS`. The shocks arrive one a year, from the first, and may hold many cases."""
    foreign_debt = max(economy.foreign_debt - plan.retired, 0) * (1 + float(shocks[0].foreign_debt))
    operations: Amount = plan.issued + foreign_debt - economy.foreign_debt
    debt = economy.debt + operations
    foreign_share: Amount = foreign_debt / debt if debt else 0.0
    local_due = 1 / (assumed.local_maturity_years + plan.local_maturity_years)

    years = []
    for year in YEARS:
        now = _conditions(economy, assumed, plan, shocks[:year], year)
        deflator = (1 + now.inflation) * (1 + now.real_growth)
        local_share = 1 - foreign_share
        local = debt * local_share / deflator
        foreign = debt * foreign_share * (1 + now.depreciation) / deflator
        interest = local * now.local_rate + foreign * now.foreign_rate
        owed = local + foreign + interest - now.primary_balance + now.called
        saved = np.maximum(-owed, 0)  # A surplus beyond the whole debt buys assets.
        causes = Causes(
            primary_balance=-now.primary_balance,
            interest=interest,
            inflation=-debt * now.inflation / (1 + now.inflation),
            growth=-debt * now.real_growth / deflator,
            exchange_rate=debt * foreign_share * now.depreciation / deflator,
            other=operations + now.called + saved,
        )
        due = local * local_due + foreign * now.foreign_due
        issued = plan.issued if year == 1 else 0.0
        needs = interest + due - now.primary_balance + now.called + issued
        foreign_cost = (1 + now.foreign_rate) * (1 + now.expected_depreciation) - 1
        rate = local_share * now.local_rate + foreign_share * foreign_cost
        debt = owed + saved
        years.append(Year(debt, causes, np.maximum(needs, 0), rate, now.inflation, now.real_growth))

        # Interest is borrowed in its own currency, and deficits in the mix that results.
        foreign_weight = foreign_share * (1 + now.foreign_rate) * (1 + now.depreciation)
        foreign_share = foreign_weight / (foreign_weight + local_share * (1 + now.local_rate))
        operations = 0.0
    return years


def stabilising_balance(economy: Economy, assumed: Assumptions, plan: Plan, shock: Shock) -> float:
    """The primary balance, in place of today's, that leaves debt in the last year at today's."""
    # The last year's debt is linear in the balance. Two deficits keep it clear of zero.
    balances = np.array([-0.1, -0.2])
    last = project(replace(economy, primary_balance=balances), assumed, plan, [shock])[-1]
    first, second = np.asarray(last.debt)
    slope = (balances[1] - balances[0]) / (second - first)
    return float(balances[0] + slope * (economy.debt - first))


def _conditions(
    economy: Economy, assumed: Assumptions, plan: Plan, shocks: Sequence[Shock], year: int
) -> _Conditions:
    """`shocks` are those that have arrived by this year. Their flows last `shock_years`."""
    local_years = assumed.local_maturity_years + plan.local_maturity_years
    foreign_years = economy.foreign_maturity_years + plan.foreign_maturity_years
    real_rate: Amount = economy.real_rate
    foreign_rate: Amount = economy.foreign_rate
    inflation: Amount = economy.inflation
    balance = economy.primary_balance
    for arrived, shock in enumerate(shocks, start=1):
        age = year - arrived + 1
        if age <= assumed.shock_years:
            repriced = shock.local_rate * min(age / local_years, 1)
            real_rate = real_rate + repriced / (1 + economy.inflation)
            foreign_rate = foreign_rate + shock.dollar_rate * min(age / foreign_years, 1)
            inflation = inflation + shock.inflation
            balance = balance + shock.primary_balance + assumed.revenue_share * shock.growth
    new = shocks[-1] if len(shocks) == year else NO_SHOCK

    inflation = np.maximum(inflation, _WORST_FALL)
    local_rate = (1 + np.maximum(real_rate, assumed.least_real_rate)) * (1 + inflation) - 1
    parity = (1 + inflation) / (1 + DOLLAR_INFLATION) - 1

    gap = (economy.real_growth - assumed.trend_growth) * _GROWTH_PERSISTENCE**year
    tightening = plan.adjustment(year) - plan.adjustment(year - 1)
    growth = assumed.trend_growth + gap - assumed.fiscal_multiplier * tightening + new.growth
    kept = 1 - assumed.revenue_share * assumed.fiscal_multiplier
    return _Conditions(
        real_growth=np.maximum(growth, _WORST_FALL),
        inflation=inflation,
        local_rate=local_rate + assumed.term_premium * plan.local_maturity_years,
        foreign_rate=foreign_rate + assumed.term_premium * plan.foreign_maturity_years,
        expected_depreciation=parity,
        depreciation=(1 + parity) * (1 + new.depreciation) - 1,
        primary_balance=balance + kept * plan.adjustment(year),
        called=new.contingent_liabilities,
        foreign_due=np.minimum((1 + new.debt_service) / foreign_years, 1),
    )
