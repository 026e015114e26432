"""Debt, reserve and fiscal policy: what the government does before the shock arrives.

A field of `Policy` is the one declaration of an operation. The keys of `[policies.NAME]` and the
names that `--policy` takes follow from it. A size beyond `largest` is surely a percentage.
"""

from dataclasses import dataclass, field

import numpy as np

from sovrisk.errors import SovriskError, Unavailable
from sovrisk.model.policy import financing
from sovrisk.model.policy.effect import NO_EFFECT, Adjustment, Instrument, PolicyEffect
from sovrisk.model.policy.restructuring import Terms, restructure
from sovrisk.model.shocks.position import Position
from sovrisk.model.shocks.shock import Shock


@dataclass(frozen=True)
class Policy:
    """Debt, reserve and fiscal policy. Each `_share` is of the barrier, and adds to its `_usd`.

    Parameters
    ----------
    swap_usd, swap_share : float
        Foreign debt to replace with local debt.
    accumulate_usd, accumulate_share : float
        Reserves to buy with new local debt.
    buyback_usd, buyback_share : float
        Foreign debt to repay out of reserves.
    foreign_maturity_years, local_maturity_years : float
        Years to add to the average maturity.
    primary_surplus : float
        The share of GDP to add to the primary balance.
    primary_surplus_years : int
        For how long.
    haircut : float
        The share of principal that a restructuring cancels.
    extension_years : float
        How much later it makes each repayment fall due.
    coupon : float, optional
        The yearly rate that it pays on what is outstanding. By default each creditor's old one.
    creditors : str or tuple of str
        Whose foreign debt it treats: private, official, all, or names in a debt schedule.

    Examples
    --------
    >>> position = sovrisk.position_of(
    ...     base_money_usd=40, lc_debt_usd=160, lcl_vol=0.3, risk_free_1y=0.04,
    ...     fx_debt_usd=160, fx_debt_short_usd=40,
    ... )
    >>> outcome = sovrisk.revalue(position, sovrisk.Shock(), sovrisk.Policy(swap_usd=10))
    >>> float(outcome.valuation.barrier)
    90.0
    """

    swap_usd: float = 0.0
    swap_share: float = 0.0
    accumulate_usd: float = 0.0
    accumulate_share: float = 0.0
    buyback_usd: float = 0.0
    buyback_share: float = 0.0
    foreign_maturity_years: float = 0.0
    local_maturity_years: float = 0.0
    primary_surplus: float = field(default=0.0, metadata={"largest": 0.4})
    primary_surplus_years: int = 10
    haircut: float = field(default=0.0, metadata={"largest": 1})
    extension_years: float = 0.0
    coupon: float | None = field(default=None, metadata={"largest": 0.4})
    creditors: str | tuple[str, ...] = "private"

    def __post_init__(self) -> None:
        for name, size in vars(self).items():
            if name != "creditors" and size is not None and not 0 <= size < np.inf:
                raise SovriskError(f"The policy's {name} must be zero or more, not {size}.")
        if self.primary_surplus_years not in range(1, 101):
            raise SovriskError("primary_surplus_years must be a whole number from 1 to 100.")
        if self.haircut > 1 or self.extension_years > 100:
            raise SovriskError("A haircut is at most 1, and extension_years at most 100.")
        if self.creditors != Policy.creditors and not self._restructures:
            raise SovriskError("Give the creditors a haircut, extension_years or a coupon.")

    @property
    def _restructures(self) -> bool:
        return bool(self.haircut or self.extension_years) or self.coupon is not None

    def effect(self, position: Position, shock: Shock) -> PolicyEffect:
        """The policy in this country's dollars, with its costs.

        Parameters
        ----------
        position : Position
            The country, from `position_of`.
        shock : Shock
            Not read: these policies are carried out before it arrives.

        Returns
        -------
        PolicyEffect
            The changes in debts and reserves, and present values of the costs, in dollars.

        Examples
        --------
        >>> position = sovrisk.position_of(
        ...     base_money_usd=40, lc_debt_usd=160, lcl_vol=0.3, risk_free_1y=0.04,
        ...     fx_debt_usd=160, fx_debt_short_usd=40, local_rate=0.1,
        ... )
        >>> effect = sovrisk.Policy(swap_share=0.1).effect(position, sovrisk.Shock())
        >>> effect.retired_usd, round(effect.carry_usd, 2)
        (10.0, 2.6)
        """
        barrier = float(position.sheet.barrier_usd)
        operations = [
            (_swap, self.swap_usd + self.swap_share * barrier),
            (_accumulate, self.accumulate_usd + self.accumulate_share * barrier),
            (_buy_back, self.buyback_usd + self.buyback_share * barrier),
            (_lengthen_foreign_debt, self.foreign_maturity_years),
            (_lengthen_local_debt, self.local_maturity_years),
        ]
        effects = [operation(position, size) for operation, size in operations if size]
        if self.primary_surplus:
            adjustment = Adjustment(self.primary_surplus, self.primary_surplus_years)
            effects.append(raise_surplus(position, adjustment))
        if self._restructures:
            names = self.creditors.split(",") if isinstance(self.creditors, str) else self.creditors
            creditors = [name.strip() for name in names]
            terms = Terms(creditors, self.haircut, self.extension_years, self.coupon)
            effects.append(_restructure(position, terms))
        return sum(effects, NO_EFFECT)

    deal = effect  # Its name in version 1.


def raise_surplus(position: Position, adjustment: Adjustment) -> PolicyEffect:
    """Austerity holds output down for as long as it lasts, and the budget loses its share."""
    assumed = position.assumptions
    surpluses = adjustment.share * position.require("gdp_usd") * assumed.annuity(adjustment.years)
    lost_revenue = assumed.revenue_share * assumed.fiscal_multiplier * surpluses
    return PolicyEffect(
        surplus_usd=surpluses - lost_revenue,
        size_usd=surpluses,
        growth_cost_usd=lost_revenue,
        adjustments=(adjustment,),
        assumptions=("discount_rate", "fiscal_multiplier", "revenue_share"),
    )


def _restructure(position: Position, terms: Terms) -> PolicyEffect:
    relief = restructure(position, terms)
    assumptions = ["exit_yield"]
    if any(claim.calendar.is_assumed for claim in relief.claims):
        assumptions.append("debt schedule")
    if np.isnan(position.sheet.fx_debt_private_usd):
        assumptions.append("fx_debt_private")
    return PolicyEffect(reliefs=(relief,), size_usd=relief.claims_usd, assumptions=(*assumptions,))


def _swap(position: Position, amount: float) -> PolicyEffect:
    if not position.has_own_currency:
        raise Unavailable(
            "impossible: no currency of its own", "A dollarised economy cannot swap out of dollars."
        )
    borrowing = _borrow_locally(position, amount, financing.foreign_rate(position.sheet))
    return borrowing + _retire(position, amount)


def _accumulate(position: Position, amount: float) -> PolicyEffect:
    borrowing = _borrow_locally(position, amount, financing.dollar_rate(position.sheet))
    return borrowing + PolicyEffect(reserves_usd=amount)


def _buy_back(position: Position, amount: float) -> PolicyEffect:
    return _retire(position, amount) + PolicyEffect(reserves_usd=-amount)


def _lengthen_foreign_debt(position: Position, years: float) -> PolicyEffect:
    debt = float(position.sheet.fx_debt_usd) * financing.exchangeable_share(position.sheet)
    exchange = _exchange(position, debt, years)
    return exchange + PolicyEffect(
        foreign_maturity_years=years, foreign_premium_usd=exchange.term_premium_usd
    )


def _lengthen_local_debt(position: Position, years: float) -> PolicyEffect:
    exchange = _exchange(position, financing.local_debt_usd(position.sheet), years)
    return exchange + PolicyEffect(local_maturity_years=years)


def _exchange(position: Position, debt: float, years: float) -> PolicyEffect:
    """Lengthen the whole debt's average maturity, by exchanging a part for much longer bonds."""
    retired = issued = debt * years / financing.EXCHANGE_YEARS
    return _term_premium(position, debt, years) + PolicyEffect(size_usd=retired + issued)


def _borrow_locally(position: Position, amount: float, earned_rate: float) -> PolicyEffect:
    """New local debt, whose proceeds earn or save `earned_rate` in dollars.

    A local rate below the earned one is no saving: it prices an appreciation.
    """
    financing.check_access(position)
    sheet, assumed = position.sheet, position.assumptions
    rate_gap = max(financing.local_rate_in_dollars(position) - earned_rate, 0.0)
    carry = rate_gap * amount * assumed.annuity(assumed.carry_years)
    borrowing = PolicyEffect(
        issued_usd=amount,
        size_usd=amount,
        cost_usd=carry,
        carry_usd=carry,
        assumptions=("local_rate",) if np.isnan(sheet.local_rate) else (),
    )
    return borrowing + _term_premium(position, amount, assumed.local_maturity_years)


def _term_premium(position: Position, debt: float, years: float) -> PolicyEffect:
    """What lenders charge to lend this debt for so many years longer."""
    assumed = position.assumptions
    premium = assumed.term_premium * years * debt * assumed.annuity(assumed.carry_years)
    return PolicyEffect(
        cost_usd=premium,
        term_premium_usd=premium,
        assumptions=("carry_years", "discount_rate", "term_premium"),
    )


def _retire(position: Position, amount: float) -> PolicyEffect:
    financing.check_access(position)
    premium = position.assumptions.tender_premium * amount
    return PolicyEffect(
        retired_usd=amount, size_usd=amount, cost_usd=premium, assumptions=("tender_premium",)
    )


# Gapen et al. (2005), section VI.D, move 10 against a barrier of 100. The rest are from Gray et al.
# (2008), Table 3, whose buyback of 20 bn has no stated scale and is given the same size here.
_SWAP, _ACCUMULATE = Policy(swap_share=0.1), Policy(accumulate_share=0.1)
_TABLE_3 = {
    "primary_surplus": Policy(primary_surplus=0.0075),
    "buyback": Policy(buyback_share=0.1),
    "foreign_maturity": Policy(foreign_maturity_years=1),
    "local_maturity": Policy(local_maturity_years=2),
}

POLICIES: dict[str, tuple[Instrument, ...]] = {
    "swap": (_SWAP,),
    "accumulate": (_ACCUMULATE,),
    "swap_and_accumulate": (_SWAP, _ACCUMULATE),
    **{name: (policy,) for name, policy in _TABLE_3.items()},
    "fiscal_and_debt_package": tuple(_TABLE_3.values()),
}
