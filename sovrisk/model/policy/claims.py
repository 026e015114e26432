"""Who holds the foreign debt: the maturity calendar, carried on until each creditor is repaid."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sovrisk.model.merton import Floats
from sovrisk.model.outlook.maturities import Creditor, calendar_of
from sovrisk.model.outlook.periods import Periods
from sovrisk.model.policy import financing
from sovrisk.model.shocks.position import Position
from sovrisk.model.verdict import PRIVATE_SHARE

#: The share that is private, by the names that schedules use. Any other has the country's.
PRIVATE_SHARES = {
    **dict.fromkeys(("private", "bonds", "banks", "other_private"), 1.0),
    **dict.fromkeys(("official", "bilateral", "multilateral", "imf", "imf_assumed"), 0.0),
}


class Claim(NamedTuple):
    """What one creditor, or its private or official part, is owed."""

    calendar: Creditor
    is_private: bool
    later_usd: float = 0.0  # Principal that falls due after the calendar's last year.

    @property
    def owed_usd(self) -> float:
        """Its face value."""
        return float(self.calendar.principal_usd.sum()) + self.later_usd


def creditors_of(position: Position) -> tuple[Creditor, ...]:
    """The calendar that the projection has."""
    share = financing.private_share(position.sheet)
    return calendar_of(position.sheet, position.payments, Periods.after(position.week), share)


def scaled(creditor: Creditor, factor: float) -> Creditor:
    """This share of its every payment."""
    return replace(
        creditor,
        principal_usd=creditor.principal_usd * factor,
        interest_usd=creditor.interest_usd * factor,
    )


def foreign_claims(position: Position) -> list[Claim]:
    """Between them they hold all foreign debt."""
    published = financing.private_share(position.sheet)
    usual = financing.first_known(published, PRIVATE_SHARE)
    claims = []
    for creditor in creditors_of(position):
        private = PRIVATE_SHARES.get(creditor.name, usual)
        for is_private, share in ((True, private), (False, 1 - private)):
            if share and not creditor.is_local:
                claims.append(Claim(scaled(creditor, share), is_private))
    later = _later(claims, financing.foreign_debt_usd(position.sheet), published)
    return [claim._replace(later_usd=float(x)) for claim, x in zip(claims, later, strict=True)]


def _later(claims: Sequence[Claim], debt_usd: float, private_share: float) -> Floats:
    """No schedule says who holds the rest, but the interest of its last year shows it.

    Private and official creditors' totals are kept to where they are published.
    """
    listed = np.array([claim.owed_usd for claim in claims])
    interest = np.array([claim.calendar.interest_usd for claim in claims])
    is_scheduled = np.array([not claim.calendar.is_assumed for claim in claims])
    paying_years = np.flatnonzero(interest[is_scheduled].sum(axis=0))
    weights = interest[:, paying_years[-1] if paying_years.size else -1]
    if not weights.any():
        weights = listed if listed.any() else np.ones(len(claims))

    if not np.isnan(private_share):
        is_private = np.array([claim.is_private for claim in claims])
        by_class = np.zeros(len(claims))
        for members, share in ((is_private, private_share), (~is_private, 1 - private_share)):
            if weights[members].any():
                rest = max(share * debt_usd - listed[members].sum(), 0)
                by_class[members] = rest * weights[members] / weights[members].sum()
        weights = by_class if by_class.any() else weights
    return np.asarray(max(debt_usd - listed.sum(), 0) * weights / weights.sum())
