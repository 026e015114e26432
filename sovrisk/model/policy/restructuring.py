"""A restructuring of foreign debt: what it relieves each year, and what its creditors lose."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sovrisk.errors import Unavailable
from sovrisk.model.merton import Floats
from sovrisk.model.outlook.maturities import Creditor
from sovrisk.model.outlook.periods import Periods
from sovrisk.model.policy.claims import PRIVATE_SHARES, Claim, foreign_claims
from sovrisk.model.shocks.position import Position

#: What the calendar does not reach is taken to be repaid evenly over so many more years.
_LATER_YEARS = 10


class Terms(NamedTuple):
    """What the creditors are offered."""

    creditors: Sequence[str]  # private, official, all, or names in the calendar.
    haircut: float
    extension_years: float
    coupon: float | None  # None keeps each creditor's rate.


class Flows(NamedTuple):
    """Payments in each period, in dollars."""

    principal: Floats
    interest: Floats


@dataclass(frozen=True, eq=False)
class Relief:
    """What the chosen creditors would have been paid, and what they will be."""

    terms: Terms
    periods: Periods
    claims: Sequence[Claim]
    savings: Sequence[Creditor]  # What each claim is paid less, in the projection's periods.
    before: Flows  # Of all the claims, in the same periods.
    after: Flows
    value_before_usd: float  # Of every payment to the last, at the exit yield.
    value_after_usd: float

    @property
    def claims_usd(self) -> float:
        """The face value that is restructured."""
        return sum(claim.owed_usd for claim in self.claims)

    @property
    def written_off_usd(self) -> float:
        """The face value that is cancelled."""
        return self.terms.haircut * self.claims_usd

    @property
    def is_default(self) -> bool:
        """The verdict is on defaults to private creditors, and this is one if they take part."""
        return any(claim.is_private for claim in self.claims)

    @property
    def principal_saved_usd(self) -> float:
        """Within a year."""
        return self._within_a_year(self.before.principal - self.after.principal)

    @property
    def interest_saved_usd(self) -> float:
        """Within a year. Negative if the coupon rises."""
        return self._within_a_year(self.before.interest - self.after.interest)

    @property
    def deferred_usd(self) -> float:
        """The part of the principal saved within a year that is still owed."""
        kept = (1 - self.terms.haircut) * self.before.principal
        return self._within_a_year(kept - self.after.principal)

    def _within_a_year(self, flows: Floats) -> float:
        return float(flows @ self.periods.within(1))


def restructure(position: Position, terms: Terms) -> Relief:
    """Cut the principal, move each repayment later, and pay the coupon on what is outstanding."""
    periods = Periods.after(position.week)
    claims = _chosen(foreign_claims(position), terms.creditors)
    more_years = _LATER_YEARS + math.ceil(terms.extension_years)
    lengths = np.append(periods.lengths, np.ones(more_years))
    discount = (1 + position.assumptions.exit_yield) ** -np.cumsum(lengths)

    # Claims, by principal and interest, by period.
    before, after = np.swapaxes([_exchanged(claim, terms, lengths) for claim in claims], 0, 1)
    shown = slice(len(periods))
    savings = [
        Creditor(claim.calendar.name, *saved[:, shown])
        for claim, saved in zip(claims, before - after, strict=True)
    ]
    return Relief(
        terms,
        periods,
        claims,
        savings,
        before=Flows(*before.sum(axis=0)[:, shown]),
        after=Flows(*after.sum(axis=0)[:, shown]),
        value_before_usd=float(np.sum(before @ discount)),
        value_after_usd=float(np.sum(after @ discount)),
    )


def _chosen(claims: Sequence[Claim], names: Sequence[str]) -> list[Claim]:
    def names_of(claim: Claim) -> set[str]:
        return {"all", "private" if claim.is_private else "official", claim.calendar.name}

    claims = [claim for claim in claims if claim.owed_usd > 0]
    known = {name for claim in claims for name in names_of(claim)}
    # A list may serve many countries, and not each owes every class on it.
    absent = [name for name in names if name not in known]
    is_misspelt = any(name not in PRIVATE_SHARES for name in absent)
    if is_misspelt or len(absent) == len(names):
        raise Unavailable(
            "impossible: no such creditors",
            f"Nothing is known to be owed to {', '.join(absent)}. Choose among "
            f"{', '.join(sorted(known))}, or load a debt schedule that names them.",
        )
    return [claim for claim in claims if names_of(claim) & set(names)]


def _exchanged(claim: Claim, terms: Terms, lengths: Floats) -> tuple[Flows, Flows]:
    """Its payments to the last, before and after. Interest is on each period's opening debt."""
    listed = len(claim.calendar.principal_usd)
    principal = np.zeros(len(lengths))
    principal[:listed] = claim.calendar.principal_usd
    principal[listed : listed + _LATER_YEARS] = claim.later_usd / _LATER_YEARS
    dollar_years = _outstanding(principal) * lengths
    rate = claim.calendar.interest_usd.sum() / dollar_years[:listed].sum()
    interest = np.append(claim.calendar.interest_usd, rate * dollar_years[listed:])

    kept = 1 - terms.haircut
    dates = np.cumsum([0, *lengths])
    repaid = np.interp(dates - terms.extension_years, dates, np.cumsum([0, *principal]))
    new_principal = kept * np.diff(repaid)
    new_dollar_years = _outstanding(new_principal) * lengths
    if terms.coupon is None:
        new_interest = kept * interest + rate * (new_dollar_years - kept * dollar_years)
    else:
        new_interest = terms.coupon * new_dollar_years
    return Flows(principal, interest), Flows(new_principal, new_interest)


def _outstanding(principal: Floats) -> Floats:
    return np.cumsum(principal[::-1])[::-1]
