"""Find the values of a series that are still in a withdrawn currency."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sovrisk.model.merton import Floats

#: Publishers change over at different times: a year-end figure may come out in the new currency.
CHANGEOVER = np.timedelta64(800, "D")
#: Exchange rates change over at once, but a month's average may be dated up to two months away.
_QUOTE_CHANGEOVER = np.timedelta64(62, "D")


def shows_conversion(dates: NDArray[Any], rates: Floats, day: np.datetime64, factor: float) -> bool:
    """Whether an exchange rate steps down by about the factor around that day, and stays there."""
    is_current = np.append(dates[:-1] != dates[1:], True)
    dates, levels = dates[is_current], np.log(rates[is_current])
    is_near = (dates[:-1] < day + _QUOTE_CHANGEOVER) & (dates[1:] > day - _QUOTE_CHANGEOVER)
    for first_new in np.flatnonzero(is_near & _is_step(np.diff(levels), factor)) + 1:
        before, after = levels[:first_new][-5:], levels[first_new:][:5]
        if _is_step(np.median(after) - np.median(before), factor):
            return True
    return False


def _is_step(change: Floats, factor: float, tolerance: float = np.inf) -> NDArray[np.bool_]:
    """Whether a change in logarithm is nearer to a conversion than to none, within tolerance."""
    return np.asarray(np.abs(change + np.log(factor)) < min(abs(np.log(factor)) / 2, tolerance))


def in_old_currency(
    dates: NDArray[Any],
    values: Floats,
    day: np.datetime64,
    factor: float,
    *,
    old_if_ended: bool,
    tolerance: float = np.inf,
) -> NDArray[np.bool_]:
    """Mark the values that must be divided by the factor of a redenomination.

    A series changes currency where it steps down by about the factor, at the step nearest to
    `day`. One that runs through that day without a step was restated by its publisher. So was
    one whose last value was revised by the factor.

    Parameters
    ----------
    dates, values : ndarray
        One series in local currency, by date. Vintages of one date come oldest first.
    day : datetime64
        The first day of the new currency.
    factor : float
        Old units to one new unit.
    old_if_ended : bool
        Whether any other series that ends before that day is in the old currency.
    tolerance : float
        How far from the factor a step may be, in logarithm.

    Returns
    -------
    ndarray of bool
        True for each value in the old currency.
    """
    is_positive = values > 0
    is_current = np.append(dates[:-1] != dates[1:], True) & is_positive
    current_dates = dates[is_current]
    levels = np.log(values[is_current])
    if len(levels) == 0:
        return np.zeros(len(dates), dtype=bool)

    log_factor = np.log(factor)
    step_dates = current_dates[1:]
    is_changeover = _is_step(np.diff(levels), factor, tolerance)
    last_vintages = np.log(values[is_positive & (dates == current_dates[-1])])
    was_restated = _is_step(np.diff(last_vintages), factor, tolerance).any()
    candidates = step_dates[is_changeover & (np.abs(step_dates - day) <= CHANGEOVER)]
    if len(candidates):
        changeover = candidates[np.argmin(np.abs(candidates - day))]
        levels = levels - log_factor * (current_dates < changeover)
    elif current_dates[-1] < day and old_if_ended and not was_restated:
        levels = levels - log_factor

    # Each vintage is compared with the current value of its date, as that is in the new currency.
    position = np.minimum(np.searchsorted(current_dates, dates), len(levels) - 1)
    excess = np.log(np.where(is_positive, values, np.nan)) - levels[position]
    return np.asarray(np.abs(excess - log_factor) < np.minimum(np.abs(excess), tolerance))
