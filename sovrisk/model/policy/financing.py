"""The terms on which a government borrows, and how much markets would take."""

import numpy as np

from sovrisk.errors import Unavailable
from sovrisk.model.sheet import BalanceSheet, gdp_or_stand_in
from sovrisk.model.shocks.position import Position
from sovrisk.series import STAND_INS


def first_known(*values: object) -> float:
    """The first value that is not NaN, or NaN if all are."""
    numbers = np.array(values, dtype=float)
    return float(numbers[np.argmin(np.isnan(numbers))])


def dollar_rate(sheet: BalanceSheet) -> float:
    """What reserves earn."""
    return first_known(sheet.risk_free_1y, sheet.risk_free_5y, STAND_INS["risk_free_5y"])


def foreign_rate(sheet: BalanceSheet) -> float:
    """The average rate on foreign debt. A sheet that states no interest pays the dollar rate."""
    if sheet.fx_interest_usd > 0:
        return float(sheet.fx_interest_usd / sheet.fx_debt_usd)
    return dollar_rate(sheet)


def local_borrowing_rate(position: Position) -> float:
    """The short rate on new local debt. Nobody lends freely at less than inflation."""
    return float(np.fmax(position.local_rate, position.sheet.inflation))


def gdp_usd(sheet: BalanceSheet) -> float:
    """GDP, or its stand-in."""
    return float(gdp_or_stand_in(sheet, sheet.barrier_usd))


def foreign_debt_usd(sheet: BalanceSheet) -> float:
    """Debt in foreign currency or linked to the dollar."""
    return float(sheet.fx_debt_usd + np.nan_to_num(sheet.fx_linked_debt_usd))


def local_debt_usd(sheet: BalanceSheet) -> float:
    """Local debt or, where it is unpublished, the part of gross debt that is not foreign."""
    gross = first_known(sheet.gross_debt, STAND_INS["gross_debt"]) * gdp_usd(sheet)
    return first_known(sheet.lc_debt_usd, max(gross - foreign_debt_usd(sheet), 0))


def check_issue(position: Position, issued_usd: float) -> None:
    """Refuse more new local debt than the local market could absorb."""
    sheet, assumed = position.sheet, position.assumptions
    market = local_debt_usd(sheet) + float(np.nan_to_num(sheet.base_money_usd))
    limit = min(assumed.issue_limit * market, assumed.market_limit * gdp_usd(sheet))
    if issued_usd > limit:
        raise Unavailable(
            "impossible: more local debt than the market could absorb",
            f"It issues {issued_usd:,.0f} and the limit is {limit:,.0f}: the lesser of "
            f"{assumed.issue_limit:.0%} of local debt and base money, and "
            f"{assumed.market_limit:.0%} of GDP. Issue less, or raise issue_limit and "
            "market_limit under [stress.assumptions].",
        )


def check_contract(position: Position, notional_usd: float) -> None:
    """Refuse a contract for which no counterparty could be found."""
    share = position.assumptions.market_limit
    limit = share * gdp_usd(position.sheet)
    if notional_usd > limit:
        raise Unavailable(
            "impossible: a larger contract than the market could absorb",
            f"Its size is {notional_usd:,.0f} and the limit is {limit:,.0f}, {share:.0%} of GDP. "
            "Make it smaller, or raise market_limit under [stress.assumptions].",
        )
