"""A position from values written by hand."""

from collections.abc import Collection, Mapping
from dataclasses import fields, replace

import numpy as np

from sovrisk.errors import SovriskError
from sovrisk.model.sheet import BalanceSheet, barrier_of
from sovrisk.model.shocks.assumptions import Assumptions
from sovrisk.model.shocks.position import SECTORS, Position, Sector, sector_inputs
from sovrisk.model.specs import JUNIOR_CLAIM, TEXTBOOK, Spec
from sovrisk.series import SERIES, SHEET_COLUMNS

_FOREIGN_DEBT = ("fx_debt_usd", "fx_debt_short_usd")
_DEFAULTS = {"fx_interest_usd": 0.0, "fx_linked_debt_usd": 0.0, "long_term_weight": 0.5}
_SIGNED = [column for name, column in SHEET_COLUMNS.items() if SERIES[name].sign in ("rate", "any")]
_DERIVED = ("lcl_usd", "barrier_usd", "local_rate_is_old")
_COLUMNS = [field.name for field in fields(BalanceSheet)]
_KNOWN = [
    *(name for name in _COLUMNS if name not in _DERIVED),
    "contingent_liabilities_usd",
    *(name for sector in SECTORS for name in sector_inputs(sector)),
]


def position_of(
    spec: Spec = TEXTBOOK, assumptions: Assumptions | None = None, /, **values: float
) -> Position:
    """Make a position from hand-written values.

    Parameters
    ----------
    spec
        How to read the balance sheet, such as ``Settings().specs["fundamentals"]``.
    assumptions
        By default those of ``[stress.assumptions]`` when it is left out.
    **values
        Named as the columns of `balance_sheets`, with money in any one unit and rates as
        fractions. Every spec needs `fx_debt_usd` and `fx_debt_short_usd`. `fundamentals` also
        needs `reserves_usd` and `gdp_usd`, or else what the other specs need: `base_money_usd`,
        `lc_debt_usd`, `lcl_vol` and `risk_free_1y`. `contingent_liabilities_usd`,
        `bank_equity_usd`, `bank_equity_vol`, `bank_liabilities_usd` and the same three for
        `corporate` are optional.

    Returns
    -------
    Position
        The argument of `revalue` and `study_of`.

    Examples
    --------
    >>> position = sovrisk.position_of(
    ...     sovrisk.Settings().specs["fundamentals"],
    ...     fx_debt_usd=150, fx_debt_short_usd=30, reserves_usd=60, gdp_usd=600,
    ... )
    >>> float(position.baseline.barrier)
    150.0
    """
    _check_each(values)
    sectors = [name for name in SECTORS if values.keys() & sector_inputs(name)]
    needed = list(_FOREIGN_DEBT)
    if not has_junior_claim(values):
        needed += spec.needs.hand_written
    for sector in sectors:
        needed += sector_inputs(sector)
    missing = [name for name in needed if name not in values]
    if missing:
        raise SovriskError(f"The balance sheet lacks {', '.join(missing)}. Add each.")
    if values["fx_debt_short_usd"] > values["fx_debt_usd"]:
        raise SovriskError("fx_debt_short_usd is a part of fx_debt_usd, and cannot exceed it.")

    position = Position(
        _sheet_of(values),
        spec,
        assumptions or Assumptions(),
        {sector: Sector(*(values[name] for name in sector_inputs(sector))) for sector in sectors},
        values.get("contingent_liabilities_usd", np.nan),
    )
    if not position.baseline.converged or values.get("gdp_usd") == 0:
        raise SovriskError(
            "The balance sheet cannot be calibrated. Foreign debt must be above zero, as must "
            "any gdp_usd, and any local liabilities and their volatility."
        )
    return position


def has_junior_claim(names: Collection[str]) -> bool:
    """Whether these items are enough for a spec that implies the assets."""
    return all(name in names for name in JUNIOR_CLAIM.hand_written)


def _check_each(values: Mapping[str, float]) -> None:
    for name, value in values.items():
        if name not in _KNOWN:
            raise SovriskError(f"Unknown balance sheet item {name!r}. Use {', '.join(_KNOWN)}.")
        if isinstance(value, bool) or not isinstance(value, int | float) or not np.isfinite(value):
            raise SovriskError(f"{name} must be a number, not {value!r}.")
        if value < 0 and name not in _SIGNED:
            raise SovriskError(f"{name} cannot be negative, and is {value}.")


def _sheet_of(values: Mapping[str, float]) -> BalanceSheet:
    given = {**_DEFAULTS, "fx_vol": values.get("lcl_vol", np.nan), **values}
    sheet = BalanceSheet(**{name: np.array(given.get(name, np.nan), float) for name in _COLUMNS})
    junior_claim = sheet.base_money_usd + sheet.lc_debt_usd
    return replace(sheet, lcl_usd=junior_claim, barrier_usd=barrier_of(sheet))
