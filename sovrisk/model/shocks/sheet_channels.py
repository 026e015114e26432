"""How a shock moves the inputs of a balance sheet: markets, the economy, reserves and debt."""

import math
from typing import TYPE_CHECKING

import numpy as np

from sovrisk.model.merton import Amount, Floats
from sovrisk.model.sheet import BalanceSheet, barrier_of, known_or
from sovrisk.model.shocks.assumptions import Assumptions
from sovrisk.model.shocks.shock import NO_SHOCK, Shock

if TYPE_CHECKING:
    from sovrisk.model.shocks.position import Position

_LEAST_VOL = 0.1  # Share of today's volatility that no calm removes.
_LEAST_OUTPUT = 0.01  # Share of GDP that no recession removes.


def induced_vol(depreciation: Amount, assumptions: Assumptions) -> Amount:
    """The exchange-rate volatility that a depreciation brings with it."""
    return assumptions.vol_per_depreciation * np.log1p(np.maximum(depreciation, 0))


def after_markets(sheet: BalanceSheet, shock: Shock, assumptions: Assumptions) -> BalanceSheet:
    """The sheet at the new market rates."""
    if shock is NO_SHOCK:
        return sheet
    fx_vol = sheet.fx_vol + shock.fx_vol + induced_vol(shock.depreciation, assumptions)
    fx_vol = np.maximum(fx_vol, _LEAST_VOL * sheet.fx_vol)
    added_variance = fx_vol**2 - sheet.fx_vol**2
    dollar_price = 1 + shock.depreciation
    return sheet.with_columns(
        fx_rate=sheet.fx_rate * dollar_price,
        base_money_usd=sheet.base_money_usd / dollar_price,
        lc_debt_usd=sheet.lc_debt_usd / dollar_price,
        lcl_usd=sheet.lcl_usd / dollar_price,
        gdp_usd=sheet.gdp_usd / dollar_price,
        fx_vol=fx_vol,
        fx_vol_fast=_with_variance(sheet.fx_vol_fast, added_variance),
        fx_implied_vol=_with_variance(sheet.fx_implied_vol, added_variance),
        lcl_vol=_with_variance(sheet.lcl_vol, added_variance),
        local_rate=np.maximum(sheet.local_rate + shock.local_rate, -0.99),
        vix=np.maximum(sheet.vix + shock.vix, 0),
    )


def _with_variance(vol: Floats, added: Floats) -> Floats:
    if _is_unknown(vol) or not added.any():
        return vol
    return np.sqrt(np.maximum(vol**2 + added, (_LEAST_VOL * vol) ** 2))


def gdp_after(gdp_usd: Amount, shock: Shock) -> Amount:
    """GDP in dollars at the new exchange rate, after the year's growth."""
    return gdp_usd / (1 + shock.depreciation) * _output(shock)


def _output(shock: Shock) -> Floats:
    return np.maximum(1 + shock.growth, _LEAST_OUTPUT)


def _is_unknown(values: Floats) -> bool:
    return bool(np.isnan(values).all()) if np.ndim(values) else math.isnan(values)


def after_shock(sheet: BalanceSheet, shock: Shock, assumptions: Assumptions) -> BalanceSheet:
    """The sheet as a later week would show it, once markets and the economy have moved."""
    if shock is NO_SHOCK:
        return sheet
    moved = after_markets(sheet, shock, assumptions)
    output = _output(shock)
    foreign_share = known_or((sheet.fx_debt_usd + sheet.fx_linked_debt_usd) / sheet.gdp_usd, 0.0)
    revaluation = np.fmin(foreign_share, sheet.gross_debt) * shock.depreciation
    return moved.with_columns(
        gdp_usd=moved.gdp_usd * output,
        gross_debt=(sheet.gross_debt + revaluation) / output,
        real_growth=sheet.real_growth + shock.growth,
        inflation=sheet.inflation + shock.inflation,
        primary_balance=sheet.primary_balance + shock.primary_balance,
        risk_free_1y=sheet.risk_free_1y + shock.dollar_rate,
        risk_free_5y=sheet.risk_free_5y + shock.dollar_rate,
    )


def with_stocks_shocked(position: "Position", shock: Shock, sheet: BalanceSheet) -> BalanceSheet:
    """The sheet with its new reserves and foreign debt, at today's market rates."""
    return _with_debt_shocked(shock, _with_reserves_shocked(position, shock, sheet))


def _with_reserves_shocked(position: "Position", shock: Shock, sheet: BalanceSheet) -> BalanceSheet:
    """The shock is sized on today's reserves, and cannot take more than the policies have left."""
    if not shock.moves("reserves"):
        return sheet
    change = shock.reserves * position.require_all("reserves_usd")
    return sheet.with_columns(reserves_usd=np.maximum(sheet.reserves_usd + change, 0))


def _with_debt_shocked(shock: Shock, sheet: BalanceSheet) -> BalanceSheet:
    """New foreign debt brings no asset with it: the money has been spent."""
    if not (shock.moves("foreign_debt") or shock.moves("debt_service")):
        return sheet
    scale = 1 + shock.foreign_debt
    due = np.minimum(sheet.fx_debt_short_usd * (1 + shock.debt_service), sheet.fx_debt_usd)
    foreign_share = known_or(sheet.fx_debt_usd / sheet.gdp_usd, 0.0)
    shocked = sheet.with_columns(
        fx_debt_usd=sheet.fx_debt_usd * scale,
        fx_debt_short_usd=due * scale,
        fx_interest_usd=sheet.fx_interest_usd * scale,
        gross_debt=sheet.gross_debt + foreign_share * shock.foreign_debt,
    )
    return shocked.with_columns(barrier_usd=barrier_of(shocked))
