"""Policies as the projection takes them: cash flows, and the calendar that they leave."""

from dataclasses import dataclass, replace

import numpy as np

from sovrisk.model.merton import Floats
from sovrisk.model.outlook.inputs import Inputs
from sovrisk.model.outlook.maturities import Creditor, due
from sovrisk.model.shocks.shock import Shock


@dataclass(frozen=True, eq=False)
class Plan:
    """Operations happen today, in dollars at today's exchange rate."""

    local_debt_usd: float = 0.0  # Issued, or retired if negative.
    foreign_debt_usd: float = 0.0  # Issued, or retired or written off if negative.
    reserves_usd: float = 0.0
    one_off_usd: float = 0.0  # Fees and losses less payoffs, which are borrowed.
    #: Added to each period's primary balance as a share of GDP, before its cost in growth.
    adjustment: Floats | float = 0.0
    #: The calendar that it leaves. Without one, today's is scaled to the foreign debt that is left.
    creditors: tuple[Creditor, ...] | None = None
    foreign_stretch: float = 1.0  # Foreign principal falls due this many times more slowly.
    foreign_markup: float = 0.0  # Added to the rate on all foreign debt.
    local_maturity_years: float = 0.0  # Added, at the term premium.


NO_PLAN = Plan()


def foreign_debt_after(inputs: Inputs, shock: Shock, plan: Plan) -> float:
    """Today's foreign debt in dollars."""
    planned = max(inputs.foreign_debt_usd + plan.foreign_debt_usd, 0)
    return planned * (1 + float(shock.foreign_debt))


def calendar_after(inputs: Inputs, shock: Shock, plan: Plan) -> tuple[Creditor, ...]:
    """What today's debt pays, once it is larger or smaller, and falls due later or sooner."""
    stock = foreign_debt_after(inputs, shock, plan)
    creditors, scale = plan.creditors, 1 + float(shock.foreign_debt)
    if creditors is None:
        creditors = inputs.creditors
        scale = stock / inputs.foreign_debt_usd if inputs.foreign_debt_usd else 1

    timing = np.full(len(inputs.periods), 1 / plan.foreign_stretch)
    if shock.moves("debt_service"):
        principal, _ = due(creditors, inputs.periods, local=False)
        timing *= _brought_forward(principal * scale * timing, stock, inputs, shock)

    def after(creditor: Creditor) -> Creditor:
        principal = creditor.principal_usd * scale
        deferred = np.cumsum(principal * (1 - timing))
        # What is repaid later goes on earning until then.
        more = np.array([0, *deferred[:-1]]) * inputs.baseline.foreign_rate
        interest = np.maximum(creditor.interest_usd * scale + more, 0)
        return replace(creditor, principal_usd=principal * timing, interest_usd=interest)

    return tuple(each if each.is_local else after(each) for each in creditors)


def _brought_forward(principal: Floats, stock: float, inputs: Inputs, shock: Shock) -> Floats:
    """A factor for each period: what falls due within a year no longer falls due after it."""
    first_year = inputs.periods.within(1)
    before = float(principal @ first_year)
    if not 0 < before < stock:
        return np.ones(len(principal))
    after = min(before * (1 + float(shock.debt_service)), stock)
    return first_year * after / before + (1 - first_year) * (stock - after) / (stock - before)
