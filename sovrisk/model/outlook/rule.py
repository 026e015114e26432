"""Today's debt, and the baseline where nobody has published one.

The primary balance stays. Growth and inflation lose half their distance from normal each year.
Inflation melts neither part of the debt: the local rate keeps up, and so does the exchange rate.
"""

from collections.abc import Sequence
from datetime import date

import numpy as np

from sovrisk.model.merton import Floats
from sovrisk.model.outlook.inputs import Baseline, Inputs
from sovrisk.model.outlook.maturities import Payment, calendar_of, repayment_pace
from sovrisk.model.outlook.periods import Periods
from sovrisk.model.policy import financing
from sovrisk.model.policy.financing import DOLLAR_INFLATION
from sovrisk.model.sheet import BalanceSheet
from sovrisk.model.shocks.position import Position
from sovrisk.model.simulation.history import YEAR_WEEKS, History

_PERSISTENCE = 0.5
_NORMAL_INFLATION = (DOLLAR_INFLATION, 0.05)
_AVERAGED_YEARS = 5


def inputs_by_rule(
    position: Position, history: History, today: date | None, payments: Sequence[Payment]
) -> Inputs:
    """Read the balance sheet, and fill its gaps from the last five years."""
    sheet, assumed = position.sheet, position.assumptions
    periods = Periods.after(today)
    gdp_usd, foreign_usd = position.require("gdp_usd"), financing.foreign_debt_usd(sheet)
    if np.isnan(sheet.gross_debt):
        position.require("lc_debt_usd")
    inflation = _inflation(position)
    real_rate = local_real_rate(position, history)
    private_share = financing.private_share(sheet)

    read = ("inflation", "real_growth", "local_rate")
    stand_ins = [name for name in read if np.isnan(getattr(sheet, name))]
    if real_rate == assumed.least_real_rate:
        stand_ins.append("least_real_rate")

    def held(value: Floats | float) -> Floats:
        return np.full(len(periods), value)

    kept = np.cumprod(held(_PERSISTENCE), dtype=np.float64)
    growth = financing.first_known(sheet.real_growth, assumed.trend_growth)
    # Falling prices do not last, nor does a gap from the dollar's inflation under the dollar.
    inflation = max(inflation, 0) if position.has_own_currency else DOLLAR_INFLATION
    normal = np.clip(inflation, *_NORMAL_INFLATION)
    baseline = Baseline(
        real_growth=assumed.trend_growth + (growth - assumed.trend_growth) * kept,
        inflation=(1 + normal) * ((1 + inflation) / (1 + normal)) ** kept - 1,
        primary_balance=held(sheet.primary_balance),
        local_real_rate=held(real_rate),
        foreign_rate=held(financing.foreign_rate(sheet)),
        real_depreciation=held(0.0),
        residual=held(0.0),
        local_maturing=held(np.nan),
        revenue=held(sheet.revenue),
        current_account=held(sheet.current_account),
    )
    creditors = calendar_of(sheet, payments, periods, private_share)
    is_scheduled = any(not (each.is_assumed or each.is_local) for each in creditors)
    return Inputs(
        periods=periods,
        baseline=baseline,
        assumptions=assumed,
        gdp_usd=gdp_usd,
        debt=_debt(sheet),
        foreign_debt_usd=foreign_usd,
        creditors=creditors,
        foreign_pace=repayment_pace(sheet),
        # Beside a schedule, new bonds and loans are taken to run beyond the projection.
        new_foreign_pace=0.0 if is_scheduled else repayment_pace(sheet),
        market_real_rate=financing.new_real_rate(position),
        reserves_usd=float(sheet.reserves_usd),
        exports_usd=float(sheet.exports_usd),
        imports_usd=float(sheet.imports_usd),
        short_term_external_debt_usd=float(sheet.short_term_external_debt_usd),
        private_share=private_share,
        governance=float(sheet.governance),
        has_own_currency=position.has_own_currency,
        in_default=bool(position.evidence.in_default),
        assumed=(*stand_ins, "trend_growth"),
    )


def local_real_rate(position: Position, history: History) -> float:
    """What new local debt costs beyond inflation, and never less than `least_real_rate`."""
    assumed, inflation = position.assumptions, _inflation(position)
    # One day's policy rate says little of five years, so its past average comes first.
    todays = _real(float(position.local_rate), inflation)
    rate = financing.first_known(_past_real_rate(history, assumed.trend_growth), todays)
    paid = _real(_rate_paid(position.sheet), inflation)
    return max(float(np.fmax(rate, paid)), assumed.least_real_rate)


def _debt(sheet: BalanceSheet) -> float:
    """The published ratio or, if that is more, the sheet's debts at today's exchange rate."""
    listed_usd = financing.foreign_debt_usd(sheet) + np.nan_to_num(sheet.lc_debt_usd)
    return float(np.fmax(sheet.gross_debt, listed_usd / sheet.gdp_usd))


def _inflation(position: Position) -> float:
    """With no series and no history, the inflation that makes the real rate the dollar's."""
    sheet = position.sheet
    if np.isnan(sheet.inflation) and np.isnan(position.nominal_growth):
        parity = (1 + position.local_rate) / (1 + financing.dollar_rate(sheet))
        return float(parity * (1 + DOLLAR_INFLATION) - 1)
    return float(position.inflation)


def _past_real_rate(history: History, trend_growth: float) -> float:
    """The one that keeps the last five years' gap between the local rate and nominal growth.

    Both are averaged over the same weeks, so that they hold the same inflation. NaN if too few
    are known.
    """
    weeks = (_AVERAGED_YEARS + 1) * YEAR_WEEKS
    log_gdp = np.log(history.gdp_lcu[-weeks:])
    growth = log_gdp[YEAR_WEEKS:] - log_gdp[:-YEAR_WEEKS]
    if not growth.size:
        return np.nan
    gap = np.log1p(history.local_rate[-growth.size :]) - growth
    known = np.isfinite(gap)
    if known.sum() < YEAR_WEEKS or np.allclose(growth[known], 0):
        return np.nan
    return float(np.exp(gap[known].mean()) * (1 + trend_growth) - 1)


def _rate_paid(sheet: BalanceSheet) -> float:
    """What the published interest bill leaves for local debt. NaN without one."""
    debt, foreign_debt = _debt(sheet), financing.foreign_debt_usd(sheet) / float(sheet.gdp_usd)
    local_interest = sheet.interest - foreign_debt * financing.foreign_rate(sheet)
    # Over a small local debt, any error in the foreign bill would become a huge rate.
    local_debt = max(debt - foreign_debt, debt / 2)
    return float(local_interest / local_debt) if local_debt else np.nan


def _real(rate: float, inflation: float) -> float:
    return (1 + rate) / (1 + inflation) - 1
