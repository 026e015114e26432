"""What the path of debt starts from: the debt, the budget, growth, inflation and interest."""

from dataclasses import dataclass

import numpy as np

from sovrisk.model.merton import Amount
from sovrisk.model.policy import financing
from sovrisk.model.sheet import BalanceSheet, foreign_maturity_years
from sovrisk.model.shocks.position import Position
from sovrisk.model.simulation.draws import History

DOLLAR_INFLATION = 0.02

_YEAR_WEEKS = 52
_AVERAGED_YEARS = 5


@dataclass(frozen=True, eq=False)
class Economy:
    """Debts and the balance are shares of GDP, and rates are yearly."""

    debt: float
    foreign_debt: float
    primary_balance: Amount
    real_growth: float
    inflation: float
    real_rate: float  # On local debt.
    foreign_rate: float  # In dollars.
    foreign_maturity_years: float
    assumed: tuple[str, ...] = ()


def economy_of(position: Position, history: History) -> Economy:
    """Read it from the balance sheet, and fill its gaps from the last five years."""
    sheet, assumed = position.sheet, position.assumptions
    balance = position.require("primary_balance")
    debt, foreign_debt = _debts(position)
    inflation = _inflation(position)

    # One day's policy rate says little of five years, so its past average comes first.
    todays_rate = _real(float(position.local_rate), inflation)
    real_rate = financing.first_known(_past_real_rate(history, assumed.trend_growth), todays_rate)
    paid = _real(_rate_paid(sheet, debt, foreign_debt), inflation)
    real_rate = float(np.fmax(real_rate, paid))

    inputs = ("inflation", "real_growth", "local_rate")
    stand_ins = [name for name in inputs if np.isnan(getattr(sheet, name))]
    if real_rate < assumed.least_real_rate:
        stand_ins.append("least_real_rate")
    return Economy(
        debt=debt,
        foreign_debt=foreign_debt,
        primary_balance=balance,
        real_growth=financing.first_known(sheet.real_growth, assumed.trend_growth),
        # Falling prices do not last, nor does a gap from the dollar's inflation under the dollar.
        inflation=max(inflation, 0) if position.has_own_currency else DOLLAR_INFLATION,
        real_rate=max(real_rate, assumed.least_real_rate),
        foreign_rate=financing.foreign_rate(sheet),
        foreign_maturity_years=float(foreign_maturity_years(sheet)),
        assumed=tuple(stand_ins),
    )


def _debts(position: Position) -> tuple[float, float]:
    """Gross debt, as published if it is, and the foreign part of it."""
    sheet, gdp = position.sheet, position.require("gdp_usd")
    if np.isnan(sheet.gross_debt):
        position.require("lc_debt_usd")
    foreign = financing.foreign_debt_usd(sheet) / gdp
    listed = foreign + financing.local_debt_usd(sheet) / gdp
    debt = financing.first_known(sheet.gross_debt, listed)
    # Published debt beyond the sheet's is taken as local. If it is less, both parts shrink.
    return debt, foreign * min(debt / listed, 1)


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
    weeks = (_AVERAGED_YEARS + 1) * _YEAR_WEEKS
    log_gdp = np.log(history.gdp_lcu[-weeks:])
    growth = log_gdp[_YEAR_WEEKS:] - log_gdp[:-_YEAR_WEEKS]
    if not growth.size:
        return np.nan
    gap = np.log1p(history.local_rate[-growth.size :]) - growth
    known = np.isfinite(gap)
    if known.sum() < _YEAR_WEEKS or np.allclose(growth[known], 0):
        return np.nan
    return float(np.exp(gap[known].mean()) * (1 + trend_growth) - 1)


def _rate_paid(sheet: BalanceSheet, debt: float, foreign_debt: float) -> float:
    """What the published interest bill leaves for local debt. NaN without one."""
    local_interest = sheet.interest - foreign_debt * financing.foreign_rate(sheet)
    # Over a small local debt, any error in the foreign bill would become a huge rate.
    local_debt = max(debt - foreign_debt, debt / 2)
    return float(local_interest / local_debt) if local_debt else np.nan


def _real(rate: float, inflation: float) -> float:
    return (1 + rate) / (1 + inflation) - 1
