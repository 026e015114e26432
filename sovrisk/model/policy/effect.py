"""What any policy comes down to, and the balance sheet that it leaves."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from sovrisk.errors import Unavailable
from sovrisk.model.merton import Amount
from sovrisk.model.policy import financing
from sovrisk.model.policy.restructuring import Relief
from sovrisk.model.sheet import BalanceSheet, barrier_of, known_or
from sovrisk.model.shocks.position import Position
from sovrisk.model.shocks.shock import Shock, is_nonzero

#: The most that a budget can add to its primary balance, as a share of GDP.
LARGEST_ADJUSTMENT = 0.1


class Adjustment(NamedTuple):
    """A rise in the primary balance, as a share of GDP, and how long it lasts."""

    share: float
    years: int


@dataclass(frozen=True, eq=False)
class PolicyEffect:
    """What a policy does to one country's balance sheet. Effects add up."""

    retired_usd: float = 0.0  # Foreign debt repaid.
    issued_usd: Amount = 0.0  # New local debt, at today's exchange rate.
    reserves_usd: Amount = 0.0
    # Present value of further primary surpluses less their growth cost, at today's rate.
    surplus_usd: Amount = 0.0
    payoff_usd: Amount = 0.0  # Any other change in assets, such as a hedge's payoff.
    cost_usd: float = 0.0  # Carry, term premium and fees, which come off the assets.
    indexed_usd: Amount = 0.0  # Change in the principal of foreign debt, across all maturities.
    foreign_maturity_years: float = 0.0
    local_maturity_years: float = 0.0
    foreign_premium_usd: float = 0.0  # The part of the cost that is interest owed abroad.
    reliefs: tuple[Relief, ...] = ()  # Restructurings, which come before the other operations.
    # The rest describes the policy, and changes no valuation.
    size_usd: float = 0.0  # What it commits, by which policies are compared.
    carry_usd: float = 0.0
    term_premium_usd: float = 0.0
    growth_cost_usd: float = 0.0
    adjustments: tuple[Adjustment, ...] = ()
    assumptions: tuple[str, ...] = ()  # On which its cost rests.

    @property
    def fees_usd(self) -> float:
        """The price of contracts, and the premium on debt that is bought back."""
        return self.cost_usd - (self.carry_usd + self.term_premium_usd)

    @property
    def written_off_usd(self) -> float:
        """Foreign debt that restructurings cancel."""
        return sum(relief.written_off_usd for relief in self.reliefs)

    @property
    def is_default(self) -> bool:
        """Whether it restructures debt to private creditors."""
        return any(relief.is_default for relief in self.reliefs)

    def __add__(self, other: "PolicyEffect") -> "PolicyEffect":
        if self is NO_EFFECT:
            return other
        return PolicyEffect(
            **{name: size + getattr(other, name) for name, size in vars(self).items()}
        )

    def effect(self, position: Position, shock: Shock) -> "PolicyEffect":
        """An effect is the simplest instrument: the same whatever happens."""
        return self


NO_EFFECT = PolicyEffect()


class Instrument(Protocol):
    """Anything that can be ranked as a policy. It sees the draws, so its payoff may follow them."""

    def effect(self, position: Position, shock: Shock) -> PolicyEffect:
        """Its effect under this shock. Raises `Unavailable` if the country cannot do it."""
        ...


def combined_effect(
    position: Position, shock: Shock, policies: Sequence[Instrument]
) -> PolicyEffect:
    """What the policies do together under this shock."""
    return sum((_effect_of(policy, position, shock) for policy in policies), NO_EFFECT)


def _effect_of(policy: Instrument, position: Position, shock: Shock) -> PolicyEffect:
    """`effect` was first called `deal`. The name that the most specific class defines counts."""
    for owner in (policy, *type(policy).__mro__):
        for name in ("deal", "effect"):
            if name in getattr(owner, "__dict__", ()) and callable(getattr(policy, name)):
                effect: PolicyEffect = getattr(policy, name)(position, shock)
                return effect
    return policy.effect(position, shock)


def apply_effect(position: Position, effect: PolicyEffect) -> BalanceSheet:
    """The balance sheet with its new debts and reserves: the same object if there are none."""
    sheet = position.sheet
    if effect is NO_EFFECT:
        return sheet
    _check_reserves_suffice(position, effect)
    gone = effect.retired_usd + effect.written_off_usd
    if gone or effect.reliefs or effect.foreign_maturity_years:
        sheet = _with_foreign_debt_managed(position, effect)
    if gone or is_nonzero(effect.issued_usd):
        borrowed = known_or((effect.issued_usd - gone) / sheet.gdp_usd, 0.0)
        sheet = sheet.with_columns(
            lc_debt_usd=sheet.lc_debt_usd + effect.issued_usd,
            lcl_usd=sheet.lcl_usd + effect.issued_usd,
            gross_debt=sheet.gross_debt + borrowed,
        )
    if is_nonzero(effect.reserves_usd):
        sheet = sheet.with_columns(reserves_usd=sheet.reserves_usd + effect.reserves_usd)
    _check_limits(position, effect)
    return sheet


def deferred_usd(position: Position, effect: PolicyEffect, after: BalanceSheet) -> float:
    """The principal that is still owed, but no longer within a year."""
    if not (effect.reliefs or effect.foreign_maturity_years):
        return 0.0
    stretch = financing.stretch(position.sheet, effect.foreign_maturity_years)
    deferred = float(after.fx_debt_short_usd) * (stretch - 1)
    deferred += sum(relief.deferred_usd for relief in effect.reliefs)
    # A schedule may list more for the year than the balance sheet has.
    return min(deferred, float(position.sheet.fx_debt_short_usd - after.fx_debt_short_usd))


def extra_interest_usd(position: Position, effect: PolicyEffect) -> float:
    """A year's term premium on foreign debt."""
    markup = financing.foreign_markup(position, effect.foreign_maturity_years)
    gone = effect.retired_usd + effect.written_off_usd
    return markup * float(position.sheet.fx_debt_usd - gone) if markup else 0.0


def indexation(sheet: BalanceSheet, effect: PolicyEffect) -> Amount:
    """The factor by which linked debt scales the barrier."""
    if not is_nonzero(effect.indexed_usd):
        return 1.0
    debt = sheet.fx_debt_usd + known_or(sheet.fx_linked_debt_usd, 0.0)
    if np.any(debt + effect.indexed_usd <= 0):
        raise Unavailable(
            "impossible: links more than all foreign debt",
            "Together these policies link or retire more than is owed. Link less.",
        )
    return 1 + effect.indexed_usd / debt


def _with_foreign_debt_managed(position: Position, effect: PolicyEffect) -> BalanceSheet:
    sheet = _restructured(position.sheet, effect.reliefs)
    debt = sheet.fx_debt_usd - effect.retired_usd
    if debt <= 0:
        raise Unavailable(
            "impossible: retires all foreign debt",
            f"It retires {effect.retired_usd + effect.written_off_usd:,.0f} of "
            f"{position.sheet.fx_debt_usd:,.0f}, which leaves no barrier to measure against. "
            "Swap, buy back or write off less.",
        )
    due = position.spec.due_after_repaying(sheet, effect.retired_usd)
    stretch = financing.stretch(position.sheet, effect.foreign_maturity_years)
    managed = sheet.with_columns(
        fx_debt_usd=debt,
        fx_debt_short_usd=due / stretch,
        fx_interest_usd=sheet.fx_interest_usd * (debt / sheet.fx_debt_usd),
    )
    return managed.with_columns(barrier_usd=barrier_of(managed))


def _restructured(sheet: BalanceSheet, reliefs: Sequence[Relief]) -> BalanceSheet:
    claims = [(each.calendar.name, each.is_private) for deal in reliefs for each in deal.claims]
    if len(set(claims)) < len(claims):
        raise Unavailable(
            "impossible: restructures a creditor twice",
            "Give each of these policies other creditors, or make them one.",
        )
    for relief in reliefs:
        debt = sheet.fx_debt_usd - relief.written_off_usd
        sheet = sheet.with_columns(
            fx_debt_usd=debt,
            fx_debt_short_usd=np.clip(
                sheet.fx_debt_short_usd - relief.principal_saved_usd, 0, debt
            ),
            fx_interest_usd=np.maximum(sheet.fx_interest_usd - relief.interest_saved_usd, 0),
        )
    return sheet


def _check_limits(position: Position, effect: PolicyEffect) -> None:
    """The limits hold for all policies together, so splitting one does not get round them."""
    if is_nonzero(effect.issued_usd):
        financing.check_issue(position, float(np.max(effect.issued_usd)))
    extension = max(effect.foreign_maturity_years, effect.local_maturity_years)
    longest = position.assumptions.extension_limit_years
    if extension > longest:
        raise Unavailable(
            "impossible: a longer maturity than the market would accept",
            f"It adds {extension:g} years and the limit is {longest:g}. Add fewer, or raise "
            "extension_limit_years under [stress.assumptions].",
        )
    adjustment = sum(each.share for each in effect.adjustments)
    if adjustment > LARGEST_ADJUSTMENT:
        raise Unavailable(
            "impossible: a larger surplus than a budget could raise",
            f"It adds {adjustment:.1%} of GDP to the primary balance. "
            f"Add {LARGEST_ADJUSTMENT:.0%} at most.",
        )


def _check_reserves_suffice(position: Position, effect: PolicyEffect) -> None:
    spent = -np.min(effect.reserves_usd)
    if spent > 0 and spent > position.require("reserves_usd"):
        raise Unavailable(
            "impossible: buyback above reserves",
            f"It spends {spent:,.0f} and reserves are {position.sheet.reserves_usd:,.0f}. "
            "Buy back less, or accumulate reserves with it.",
        )
