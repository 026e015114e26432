"""The accounts: debt by currency, interest, maturities and financing needs, year by year.

Over that year's GDP, each year takes

    debt' = (local + foreign (1 + depreciation)) / ((1 + inflation)(1 + real growth))
            + interest - primary balance + residual + one-off flows

Interest and maturing debt are borrowed in their own currency, and all else in the resulting mix.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sovrisk.model.merton import Floats
from sovrisk.model.outlook.conditions import Conditions, conditions
from sovrisk.model.outlook.inputs import Inputs
from sovrisk.model.outlook.maturities import Creditor, due
from sovrisk.model.outlook.plan import NO_PLAN, Plan, calendar_after, foreign_debt_after
from sovrisk.model.shocks.shock import NO_SHOCK, Shock


class Causes(NamedTuple):
    """The parts of each period's change in debt to GDP."""

    primary_balance: Floats
    interest: Floats
    inflation: Floats
    growth: Floats
    exchange_rate: Floats
    residual: Floats
    other: Floats


@dataclass(frozen=True, eq=False)
class Projection:
    """One value for each period. Unless its name ends in `_usd`, it is a share of the year's GDP.

    Flows are those of the period, so the first holds only what is left of this year.
    """

    inputs: Inputs
    conditions: Conditions
    creditors: tuple[Creditor, ...]  # Of today's debt, after the plan.
    gdp_usd: Floats  # At the exchange rate that ends the year.
    opening_local_debt: float  # Today's, after the plan and the shock, over today's GDP.
    opening_foreign_debt: float
    local_debt: Floats
    foreign_debt: Floats
    local_interest: Floats
    foreign_interest_usd: Floats
    local_principal: Floats
    assumed_local_principal: Floats  # The part of it that rests on `local_maturity_years`.
    foreign_principal_usd: Floats
    one_off_needs: Floats
    causes: Causes
    interest_rate: Floats  # Yearly, in local currency, so with the expected depreciation.
    reserves_usd: float  # Today's, after the shock and the plan.
    exports_usd: Floats
    external_financing_need_usd: Floats

    @property
    def debt(self) -> Floats:
        """At the end of each year."""
        return self.local_debt + self.foreign_debt

    @property
    def foreign_service_usd(self) -> Floats:
        """Principal and interest on foreign debt, old and new."""
        return self.foreign_principal_usd + self.foreign_interest_usd

    @property
    def gross_financing_needs(self) -> Floats:
        """The primary deficit, interest, maturing debt and one-off flows. Negative is a surplus."""
        principal = self.local_principal + self.foreign_principal_usd / self.gdp_usd
        return self.causes.primary_balance + self.causes.interest + principal + self.one_off_needs

    def yearly(self, flows: Floats) -> Floats:
        """For each horizon, these flows at a yearly rate."""
        periods = self.inputs.periods
        return periods.over_horizons(flows) / periods.over_horizons(periods.lengths)

    def yearly_needs(self, *, with_assumed: bool = True) -> Floats:
        """For each horizon, gross financing needs at a yearly rate, with one-off flows in full."""
        recurring = self.gross_financing_needs - self.one_off_needs
        if not with_assumed:
            recurring = recurring - self.assumed_local_principal
        once = self.inputs.periods.over_horizons(self.one_off_needs)
        return np.maximum(self.yearly(recurring) + once, 0)


def project(inputs: Inputs, shock: Shock = NO_SHOCK, plan: Plan = NO_PLAN) -> Projection:
    """The plan is carried out today, and then the shock, of single values, arrives."""
    calm = _calm(inputs)
    if shock is NO_SHOCK and plan is NO_PLAN:
        return calm
    return _accounts(inputs, shock, plan, calm)


@lru_cache(maxsize=8)
def _calm(inputs: Inputs) -> Projection:
    """The baseline's own projection, to which every shock and plan refers."""
    return _accounts(inputs, NO_SHOCK, NO_PLAN, None)


def stabilising_balance(inputs: Inputs, shock: Shock = NO_SHOCK, plan: Plan = NO_PLAN) -> float:
    """The primary balance, in place of the baseline's, that ends with debt at today's ratio."""
    calm = project(inputs)

    def last_debt(balance: float) -> float:
        held = inputs.with_line("primary_balance", np.full(len(inputs.periods), balance))
        return float(_accounts(held, shock, plan, calm).debt[-1])

    # The last debt is nearly linear in the balance. Two deficits keep it clear of zero.
    balances = [-0.2, -0.1]
    gaps = [last_debt(balance) - inputs.comparable_debt for balance in balances]
    while abs(gaps[-1]) > 1e-9 and gaps[-1] != gaps[-2] and len(gaps) < 20:
        slope = (balances[-1] - balances[-2]) / (gaps[-1] - gaps[-2])
        balances.append(balances[-1] - slope * gaps[-1])
        gaps.append(last_debt(balances[-1]) - inputs.comparable_debt)
    return balances[-1]


class _Books(NamedTuple):
    """What must be worked out one period after another."""

    opening_local: Floats  # Over the GDP of the period before.
    opening_foreign: Floats
    local_debt: Floats
    foreign_debt: Floats
    local_interest: Floats
    foreign_interest_usd: Floats
    foreign_principal_usd: Floats
    saved: Floats  # A surplus beyond the whole debt buys assets.


def _accounts(inputs: Inputs, shock: Shock, plan: Plan, calm: Projection | None) -> Projection:
    """`calm` is the baseline's own projection, unless this is it."""
    lengths = inputs.periods.lengths
    now = conditions(inputs, shock, plan)
    creditors = calendar_after(inputs, shock, plan)
    gdp_usd = np.asarray(inputs.gdp_usd * np.cumprod(now.nominal / now.dollar_price), float)

    first = np.arange(len(lengths)) == 0
    deficit = -now.primary_balance * lengths
    residual = inputs.baseline.residual * lengths + first * inputs.reconciliation
    called = first * (float(shock.contingent_liabilities) + plan.one_off_usd / inputs.gdp_usd)
    borrowed = deficit + residual + called
    books = _keep_books(inputs, shock, plan, now, creditors, gdp_usd, borrowed, calm)

    opening = books.opening_local + books.opening_foreign
    operations = first * (opening[0] - inputs.debt)
    causes = Causes(
        primary_balance=deficit,
        interest=books.local_interest + books.foreign_interest_usd / gdp_usd,
        inflation=opening * (1 / now.prices - 1),
        growth=opening * (1 - now.output) / now.nominal,
        exchange_rate=books.opening_foreign * (now.dollar_price - 1) / now.nominal,
        residual=residual,
        other=operations + called + books.saved,
    )
    local_principal, assumed = _local_principal(inputs, plan, now, creditors, books)
    # Trade keeps its dollar value under a shock, or a depreciation would shrink the deficit.
    trade_gdp_usd = gdp_usd if calm is None else calm.gdp_usd
    return Projection(
        inputs=inputs,
        conditions=now,
        creditors=creditors,
        gdp_usd=gdp_usd,
        opening_local_debt=float(books.opening_local[0]),
        opening_foreign_debt=float(books.opening_foreign[0]),
        local_debt=books.local_debt,
        foreign_debt=books.foreign_debt,
        local_interest=books.local_interest,
        foreign_interest_usd=books.foreign_interest_usd,
        local_principal=local_principal,
        assumed_local_principal=assumed,
        foreign_principal_usd=books.foreign_principal_usd,
        one_off_needs=called + first * max(plan.local_debt_usd, 0) / inputs.gdp_usd,
        causes=causes,
        interest_rate=_interest_rate(inputs, now, books, gdp_usd),
        reserves_usd=(inputs.reserves_usd + plan.reserves_usd) * (1 + float(shock.reserves)),
        exports_usd=inputs.exports_usd * trade_gdp_usd / inputs.gdp_usd,
        external_financing_need_usd=_external_need(inputs, books, trade_gdp_usd, calm),
    )


def _keep_books(
    inputs: Inputs,
    shock: Shock,
    plan: Plan,
    now: Conditions,
    creditors: tuple[Creditor, ...],
    gdp_usd: Floats,
    borrowed: Floats,
    calm: Projection | None,
) -> _Books:
    """`borrowed` is all but interest and maturing debt."""
    old_principal, old_interest = due(creditors, inputs.periods, local=False)
    new_pace = inputs.new_foreign_pace / plan.foreign_stretch
    local = max(inputs.local_debt + plan.local_debt_usd / inputs.gdp_usd, 0)
    foreign_usd = foreign_debt_after(inputs, shock, plan)
    foreign = foreign_usd / inputs.gdp_usd
    new_usd = 0.0  # The part of foreign debt that is borrowed from today on.
    # Local debt beyond the baseline's pays the market's rate, however cheap the old debt is.
    in_baseline = np.full(len(gdp_usd), np.inf)
    if calm is not None:
        in_baseline = np.array([inputs.local_debt, *calm.local_debt[:-1]])

    rows = []
    for t, (length, growth) in enumerate(zip(inputs.periods.lengths, now.nominal, strict=True)):
        opening = (local, foreign)
        extra = max(local - in_baseline[t], 0)
        on_old = (local - extra) * ((1 + now.local_rate[t]) ** length - 1)
        on_extra = extra * ((1 + now.market_rate[t]) ** length - 1)
        local_interest = (on_old + on_extra) / growth
        on_new = new_usd * inputs.baseline.foreign_rate[t] + foreign_usd * now.foreign_markup[t]
        interest_usd = max(old_interest[t] + on_new * length, 0)
        principal_usd = max(old_principal[t] + new_usd * new_pace * length, 0)

        carried_foreign = (foreign_usd + interest_usd) / gdp_usd[t]
        carried = local / growth + local_interest + carried_foreign
        owed = carried + borrowed[t]
        debt = max(owed, 0)
        foreign = debt * min(carried_foreign / carried, 1) if carried else 0.0
        local = debt - foreign
        new_usd += foreign * gdp_usd[t] - foreign_usd + old_principal[t]
        foreign_usd = foreign * gdp_usd[t]
        flows = (local_interest, interest_usd, principal_usd, debt - owed)
        rows.append((*opening, local, foreign, *flows))
    return _Books(*np.array(rows).T)


def _interest_rate(inputs: Inputs, now: Conditions, books: _Books, gdp_usd: Floats) -> Floats:
    lengths = inputs.periods.lengths
    expected = (1 + now.expected_depreciation) ** lengths
    foreign_interest = books.foreign_interest_usd / np.array([inputs.gdp_usd, *gdp_usd[:-1]])
    local = books.opening_local + books.local_interest * now.nominal
    foreign = (books.opening_foreign + foreign_interest) * expected
    opening = books.opening_local + books.opening_foreign
    factor = (local + foreign) / np.where(opening > 0, opening, np.nan)
    return np.asarray(factor ** (1 / lengths) - 1)


def _local_principal(
    inputs: Inputs, plan: Plan, now: Conditions, creditors: tuple[Creditor, ...], books: _Books
) -> tuple[Floats, Floats]:
    """All the local debt that matures, and the part of that which is assumed."""
    gdp = inputs.gdp_usd * np.cumprod(now.nominal)  # In local currency, as the debt is owed.
    listed, _ = due(creditors, inputs.periods, local=True)
    still_listed = np.cumsum(listed[::-1])[::-1]
    unlisted = np.maximum(books.opening_local / now.nominal - still_listed / gdp, 0)

    is_assumed = np.isnan(inputs.baseline.local_maturing)
    usual = 1 / inputs.assumptions.local_maturity_years
    pace = np.where(is_assumed, usual, inputs.baseline.local_maturing)
    pace = pace / (1 + pace * plan.local_maturity_years)
    maturing = unlisted * pace * inputs.periods.lengths
    return listed / gdp + maturing, maturing * is_assumed


def _external_need(
    inputs: Inputs, books: _Books, gdp_usd: Floats, calm: Projection | None
) -> Floats:
    """The current account holds the baseline's interest already. An unknown part counts as zero."""
    lengths = inputs.periods.lengths
    baseline_interest = books.foreign_interest_usd if calm is None else calm.foreign_interest_usd
    other_deficit = -inputs.baseline.current_account * gdp_usd * lengths - baseline_interest
    short_term = inputs.short_term_external_debt_usd * lengths
    service = books.foreign_principal_usd + books.foreign_interest_usd
    return np.asarray(np.maximum(service + np.nansum([other_deficit, short_term], axis=0), 0))
