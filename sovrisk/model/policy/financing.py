"""The terms on which a government borrows, and whether and how much markets would lend."""

import numpy as np

from sovrisk.errors import Unavailable
from sovrisk.model.rating_scale import RATING_NAMES
from sovrisk.model.sheet import BalanceSheet, foreign_maturity_years, gdp_or_stand_in, known_or
from sovrisk.model.shocks.position import Position
from sovrisk.series import STAND_INS

DOLLAR_INFLATION = 0.02
#: Maturity is lengthened by an exchange for bonds that are so many years longer.
EXCHANGE_YEARS = 10

# The five-year mean of an excess that halves each year.
_LASTING_SQUEEZE = 0.4

# Markets are taken to be shut at any of these.
_SHUT_SPREAD_BP = 1000
_SHUT_NOTCH = RATING_NAMES.index("CCC+") + 0.5
_SHUT_PROBABILITY = 0.1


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


def new_real_rate(position: Position) -> float:
    """What new local debt costs beyond inflation: the usual rate, and more in a squeeze.

    Nobody lends freely at less than inflation.
    """
    todays = max(float((1 + position.local_rate) / (1 + position.inflation)) - 1, 0)
    usual = first_known(position.real_rate, todays)
    return usual + _LASTING_SQUEEZE * max(todays - usual, 0)


def local_rate_in_dollars(position: Position) -> float:
    """What new local debt costs in dollars, as the currency falls with its extra inflation.

    A sheet that says nothing of prices, as the papers' do, is taken to have the dollar's.
    """
    if np.isnan(position.sheet.inflation) and np.isnan(position.nominal_growth):
        return float(position.local_rate)
    return (1 + new_real_rate(position)) * (1 + DOLLAR_INFLATION) - 1


def exchangeable_share(sheet: BalanceSheet) -> float:
    """The share of foreign debt that is worth lengthening: what falls due in the next ten years."""
    return float(min(EXCHANGE_YEARS / foreign_maturity_years(sheet), 1))


def stretch(sheet: BalanceSheet, added_years: float) -> float:
    """The factor by which principal falls due more slowly, once that share is so much longer."""
    return 1 + added_years / min(float(foreign_maturity_years(sheet)), EXCHANGE_YEARS)


def foreign_markup(position: Position, added_years: float) -> float:
    """The term premium on that share, as a rate on all foreign debt."""
    if not added_years:
        return 0.0
    return position.assumptions.term_premium * added_years * exchangeable_share(position.sheet)


def gdp_usd(sheet: BalanceSheet) -> float:
    """GDP, or its stand-in."""
    return float(gdp_or_stand_in(sheet, sheet.barrier_usd))


def foreign_debt_usd(sheet: BalanceSheet) -> float:
    """Debt in foreign currency or linked to the dollar."""
    return float(sheet.fx_debt_usd + known_or(sheet.fx_linked_debt_usd, 0.0))


def private_share(sheet: BalanceSheet) -> float:
    """The share of foreign debt that is owed to private creditors, or NaN."""
    if not sheet.fx_debt_usd:
        return np.nan
    return float(np.minimum(sheet.fx_debt_private_usd / sheet.fx_debt_usd, 1))


def local_debt_usd(sheet: BalanceSheet) -> float:
    """Local debt or, where it is unpublished, the part of gross debt that is not foreign."""
    gross = first_known(sheet.gross_debt, STAND_INS["gross_debt"]) * gdp_usd(sheet)
    return first_known(sheet.lc_debt_usd, max(gross - foreign_debt_usd(sheet), 0))


def why_shut_out(position: Position) -> str | None:
    """What shows that markets would not lend, or None if nothing does."""
    evidence = position.evidence
    if position.assumptions.assume_market_access:
        return None
    if evidence.spread_bp >= _SHUT_SPREAD_BP:
        return f"its spread is {evidence.spread_bp:,.0f} bp"
    if evidence.agency_notch <= _SHUT_NOTCH:
        return "the agencies rate it CCC+ or lower"
    if not position.is_plain and position.verdict.probability() >= _SHUT_PROBABILITY:
        return f"its probability of default within a year is {position.verdict.probability():.0%}"
    return None


class NoLenders(Unavailable):
    """The country is in default, or shut out of markets."""


def check_access(position: Position) -> None:
    """Refuse an operation that needs willing lenders, or dollars that creditors have a claim on."""
    instead = (
        "It cannot issue, swap or buy back debt. Try primary_surplus, longer maturities, or a "
        "restructuring with haircut, extension_years and coupon"
    )
    if position.evidence.in_default:
        raise NoLenders("impossible: in default", f"{instead}.")
    reason = why_shut_out(position)
    if reason:
        raise NoLenders(
            "impossible: shut out of markets",
            f"That is because {reason}. {instead}, or set assume_market_access = true under "
            "[stress.assumptions].",
        )


def check_issue(position: Position, issued_usd: float) -> None:
    """Refuse more new local debt than the local market could absorb."""
    sheet, assumed = position.sheet, position.assumptions
    market = local_debt_usd(sheet) + float(known_or(sheet.base_money_usd, 0.0))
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
