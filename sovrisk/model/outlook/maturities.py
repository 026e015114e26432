"""The maturity calendar: what today's debt pays each creditor in each year."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from sovrisk.model.merton import Floats
from sovrisk.model.outlook.periods import Periods
from sovrisk.model.policy import financing
from sovrisk.model.sheet import BalanceSheet

#: Foreign debt service that no schedule lists.
UNSCHEDULED = "unscheduled"


class Payment(NamedTuple):
    """A payment still to come. Local currency is converted at today's rate."""

    creditor: str
    due: date
    principal_usd: float
    interest_usd: float
    is_local: bool = False


@dataclass(frozen=True, eq=False)
class Creditor:
    """What one class of today's debt pays in each period. A schedule's names are kept."""

    name: str
    principal_usd: Floats
    interest_usd: Floats
    is_local: bool = False
    is_assumed: bool = False


def calendar_of(
    sheet: BalanceSheet, payments: Sequence[Payment], periods: Periods, private_share: float
) -> tuple[Creditor, ...]:
    """The schedule where there is one, and elsewhere the pace of the balance sheet."""
    by_creditor: dict[tuple[str, bool], list[Payment]] = {}
    for payment in payments:
        by_creditor.setdefault((payment.creditor, payment.is_local), []).append(payment)
    scheduled = [_scheduled(rows, periods) for _, rows in sorted(by_creditor.items())]
    foreign = [creditor for creditor in scheduled if not creditor.is_local]
    if not foreign:
        return (*scheduled, *_at_todays_pace(sheet, periods, private_share))

    last_year = max(payment.due.year for payment in payments if not payment.is_local)
    rest = _unscheduled(sheet, foreign, periods, last_year)
    if rest.principal_usd.any() or rest.interest_usd.any():
        scheduled.append(rest)
    return tuple(scheduled)


def due(creditors: Sequence[Creditor], periods: Periods, *, local: bool) -> tuple[Floats, Floats]:
    """Principal and interest in each period, on local or on foreign debt."""
    principal, interest = np.zeros(len(periods)), np.zeros(len(periods))
    for creditor in creditors:
        if creditor.is_local == local:
            principal += creditor.principal_usd
            interest += creditor.interest_usd
    return principal, interest


def repayment_pace(sheet: BalanceSheet) -> float:
    """The share of foreign debt that falls due within a year."""
    return float(sheet.fx_debt_short_usd / sheet.fx_debt_usd) if sheet.fx_debt_usd else 0.0


def _scheduled(payments: Sequence[Payment], periods: Periods) -> Creditor:
    amounts = np.array([(each.principal_usd, each.interest_usd) for each in payments])
    is_in_year = periods.years[:, None] == [each.due.year for each in payments]
    yearly = is_in_year @ amounts
    # Publishers date a whole year's payments on its last day, and part of this year's are made.
    if all((each.due.month, each.due.day) == (12, 31) for each in payments):
        yearly = yearly * periods.lengths[:, None]
    return Creditor(payments[0].creditor, yearly[:, 0], yearly[:, 1], payments[0].is_local)


def _at_todays_pace(sheet: BalanceSheet, periods: Periods, private: float) -> list[Creditor]:
    """Each year repays the same share of what is left, to private and official lenders alike."""
    stock = financing.foreign_debt_usd(sheet)
    repaid = repayment_pace(sheet) * periods.lengths
    left = stock * np.cumprod([1, *(1 - repaid[:-1])])
    principal = left * repaid
    interest = left * financing.foreign_rate(sheet) * periods.lengths

    shares = {UNSCHEDULED: 1.0}
    if not np.isnan(private):
        shares = {"official": 1 - private, "private": private}
    return [
        Creditor(name, share * principal, share * interest, is_assumed=True)
        for name, share in shares.items()
        if share > 0
    ]


def _unscheduled(
    sheet: BalanceSheet, scheduled: Sequence[Creditor], periods: Periods, last_year: int
) -> Creditor:
    """What the sheet has due within a year beyond the schedule, and the years after its end."""
    principal, interest = due(scheduled, periods, local=False)
    is_covered = periods.years <= last_year
    first_year = periods.within(1)

    def lacking(listed: Floats, within_a_year: float) -> Floats:
        yearly_mean = listed.sum() / periods.lengths[is_covered].sum()
        later = np.where(is_covered, 0, yearly_mean)
        shortfall = within_a_year - (listed + later) @ first_year
        if shortfall < 0.01 * within_a_year:  # The two count a year's days differently.
            return later
        return later + shortfall * first_year * periods.lengths

    unlisted = max(financing.foreign_debt_usd(sheet) - principal.sum(), 0)
    repaid = np.minimum(np.cumsum(lacking(principal, float(sheet.fx_debt_short_usd))), unlisted)
    more_interest = lacking(interest, float(sheet.fx_interest_usd))
    if not unlisted:  # The schedule repays everything, so nothing is owed after its end.
        more_interest = more_interest * is_covered
    return Creditor(UNSCHEDULED, np.diff(repaid, prepend=0), more_interest, is_assumed=True)
