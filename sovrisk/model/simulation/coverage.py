"""The backtest of value at risk: how often the distance later fell below its simulated quantile."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from sovrisk.errors import Unavailable
from sovrisk.model.merton import Floats
from sovrisk.model.shocks.position import Position
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.simulation.dispersion import LEAST_CHANGES, dispersion_of, quarterly_changes
from sovrisk.model.simulation.draws import Method, draw_shocks
from sovrisk.model.simulation.history import QUARTER_WEEKS, YEAR_WEEKS, PastSheets
from sovrisk.model.simulation.risk_factors import factors_read

#: With the outcome they are 400 values, so a right model puts it among the lowest 20 in exactly 5%
#: of forecasts, and among the lowest 4 in 1%.
DRAWS = 399
STEP_WEEKS = 26


@dataclass(frozen=True, eq=False)
class Forecasts:
    """Past forecasts of one country's distance, and where each outcome fell among the draws."""

    weeks: Sequence[date]
    ranks: NDArray[np.intp]  # 1 if the outcome was below every draw.

    def breaches(self, confidence: float) -> int:
        """How many outcomes fell below the quantile."""
        return int(np.sum(self.ranks <= round((DRAWS + 1) * (1 - confidence))))


def can_score(confidence: float) -> bool:
    """Whether a whole number of ranks lies beyond this confidence."""
    ranks = (DRAWS + 1) * (1 - confidence)
    return bool(np.isclose(ranks, round(ranks)))


def past_forecasts(
    today: Position,
    past: PastSheets | None,
    rng: np.random.Generator,
    *,
    method: Method,
    horizon_quarters: int,
    history_years: int,
    degrees_of_freedom: float,
) -> Forecasts:
    """Forecast every half-year, from what was known then, under today's spec and assumptions.

    Banks and the user's own factors are left out, since the weekly distance does not read them.
    """
    ahead = horizon_quarters * QUARTER_WEEKS
    if past is None:
        raise _too_short()
    history = past.history()
    fx_changes = _windows(quarterly_changes(history, ["depreciation"]), history_years)
    starts = _starts(past, ahead, rng)
    starts = starts[np.isfinite(fx_changes[starts, 0]).sum(axis=1) >= LEAST_CHANGES]
    if not starts.size:
        raise _too_short()
    position = Position(
        past.at(starts[:, np.newaxis]),
        today.spec,
        today.assumptions,
        has_own_currency=today.has_own_currency,
    )
    names = factors_read(position)
    windows = _windows(quarterly_changes(history, names), history_years)[starts]
    shocks = draw_shocks(
        position,
        dispersion_of(position, names, windows),
        rng,
        draws=DRAWS,
        method=method,
        horizon_quarters=horizon_quarters,
        degrees_of_freedom=degrees_of_freedom,
    )
    drawn = revalue(position, shocks).valuation.distance_to_distress
    later = today.spec.assess(past.at(starts + ahead), today.spec.horizon_years)
    outcomes = later.distance_to_distress
    ranks = 1 + np.sum(drawn <= outcomes[:, np.newaxis], axis=1)
    scored = np.isfinite(outcomes) & np.isfinite(drawn).all(axis=1)
    if not scored.any():
        raise _too_short()
    return Forecasts(past.weeks[starts[scored]].tolist(), ranks[scored])


def _too_short() -> Unavailable:
    return Unavailable("missing input: history", "A backtest needs earlier weeks. Load more.")


def _starts(past: PastSheets, ahead: int, rng: np.random.Generator) -> NDArray[np.intp]:
    """The weeks that have a distance, and another so many weeks ahead.

    Each country has its own weeks of the year. Shared ones could all miss a short panic.
    """
    last = past.weeks.size - 1 - ahead - rng.integers(STEP_WEEKS)
    starts = np.arange(last, -1, -STEP_WEEKS)[::-1]
    return starts[past.usable[starts] & past.usable[starts + ahead]]


def _windows(changes: Floats, years: int) -> Floats:
    """For each week, the factors' changes in the years up to it."""
    width = years * YEAR_WEEKS + 1 - QUARTER_WEEKS
    padded = np.pad(changes, [(0, 0), (width - 1, 0)], constant_values=np.nan)
    return sliding_window_view(padded, width, axis=1).swapaxes(0, 1)
