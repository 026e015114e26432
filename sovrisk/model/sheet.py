"""A sovereign's balance sheet, as the model sees it."""

import math
from dataclasses import dataclass, field, make_dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from sovrisk.model.merton import Amount, Floats
from sovrisk.series import SHEET_COLUMNS, STAND_INS

_GDP_TO_BARRIER = 4.0  # A round value, typical of an emerging market.


def _unknown() -> Floats:
    return np.array(np.nan)


if TYPE_CHECKING:

    class _DeclaredSeries:
        def __getattr__(self, column: str) -> Floats: ...

else:
    _columns = [(name, Floats, field(default_factory=_unknown)) for name in SHEET_COLUMNS.values()]
    _DeclaredSeries = make_dataclass("_DeclaredSeries", _columns, frozen=True, eq=False)


@dataclass(frozen=True, eq=False)
class BalanceSheet(_DeclaredSeries):
    """Columns of the `balance_sheets` table as arrays that broadcast together. NaN is unknown.

    Beside those below, which are worked out, it has one for each series that is `on_sheet`.
    """

    base_money_usd: Floats = field(default_factory=_unknown)
    lc_debt_usd: Floats = field(default_factory=_unknown)  # Net of dollar-linked debt.
    lcl_usd: Floats = field(default_factory=_unknown)  # The two together.
    lcl_vol: Floats = field(default_factory=_unknown)
    fx_vol: Floats = field(default_factory=_unknown)
    fx_vol_fast: Floats = field(default_factory=_unknown)
    fx_vol_slow: Floats = field(default_factory=_unknown)
    fx_rate_mean: Floats = field(default_factory=_unknown)  # Geometric, over three years.
    fx_debt_short_usd: Floats = field(default_factory=_unknown)
    fx_interest_usd: Floats = field(default_factory=_unknown)
    fx_linked_debt_usd: Floats = field(default_factory=_unknown)
    long_term_weight: Floats = field(default_factory=_unknown)
    barrier_usd: Floats = field(default_factory=_unknown)
    local_rate_is_old: Floats = field(default_factory=_unknown)  # 1 if it is.

    def series(self, name: str) -> Floats:
        """The column of a series that is `on_sheet`."""
        column: Floats = getattr(self, SHEET_COLUMNS[name])
        return column

    def or_stand_in(self, name: str) -> Floats:
        """The same, with the series' declared stand-in where it is unknown."""
        return known_or(self.series(name), STAND_INS[name])

    def with_columns(self, **columns: Any) -> Self:
        """A copy in which these columns are replaced."""
        copied = object.__new__(type(self))  # Each valuation makes a few, and `replace` is slow.
        vars(copied).update(vars(self), **columns)
        if len(vars(copied)) > len(vars(self)):
            raise TypeError(f"Not all of {', '.join(columns)} are columns of a balance sheet.")
        return copied


def known_or(value: Floats | float, *stand_ins: Floats | float) -> Floats:
    """The value where it is known, and elsewhere the first stand-in that is."""
    known = np.asarray(value)
    if not (known.ndim or math.isnan(known)):
        return known
    for stand_in in stand_ins:
        unknown = np.isnan(known)
        if unknown.any():  # Mostly nothing is, and a copy of every draw would be wasted.
            known = np.where(unknown, stand_in, known)
    return known


def barrier_of(sheet: BalanceSheet, long_term_weight: Floats | float | None = None) -> Floats:
    """A year's foreign debt service, and a share of the long-term and dollar-linked debt.

    The share is the sheet's own unless one is given. `transforms/balance_sheets.sql` has the same
    formula, and a test holds the two together.
    """
    weight = sheet.long_term_weight if long_term_weight is None else long_term_weight
    long_term = sheet.fx_debt_usd - sheet.fx_debt_short_usd + sheet.fx_linked_debt_usd
    return sheet.fx_debt_short_usd + sheet.fx_interest_usd + weight * long_term


def expected_fx_vol(sheet: BalanceSheet) -> Floats:
    """The exchange rate's implied volatility or, where that is unknown, its measured one."""
    return known_or(sheet.fx_implied_vol, sheet.fx_vol)


def gdp_or_stand_in(sheet: BalanceSheet, barrier: Floats) -> Floats:
    """GDP in dollars or, where it is unknown, a typical multiple of the barrier."""
    return known_or(sheet.gdp_usd, _GDP_TO_BARRIER * barrier)


def foreign_maturity_years(sheet: BalanceSheet) -> Amount:
    """Foreign debt's maturity, as the years it takes to roll over at this year's pace."""
    with np.errstate(divide="ignore"):
        return sheet.fx_debt_usd / sheet.fx_debt_short_usd
