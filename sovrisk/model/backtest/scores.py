"""How well a signal ranks spreads and foresees crises. A higher signal is safer, as a distance."""

from typing import NamedTuple

import numpy as np

from sovrisk.model.backtest.bootstrap import Draws
from sovrisk.model.backtest.history import CRISIS_BP, Flags, History
from sovrisk.model.backtest.ranks import Labels, auc, correlations
from sovrisk.model.merton import Floats

MEASURES = ("within", "across", "pooled", "auc")
NO_CRISIS = f"no spread rose to {CRISIS_BP} bp"

#: The fewest weeks that give a correlation, and the fewest countries that give one in a week.
FEWEST_WEEKS = 26
FEWEST_COUNTRIES = 3


class Score(NamedTuple):
    """A statistic in each draw. If the sample gives none, all are NaN and `status` says why."""

    values: Floats
    country_weeks: int
    status: str = "ok"


def scores(signal: Floats, history: History, draws: Draws) -> dict[str, Score]:
    """Correlations `within` countries, `across` them and `pooled`, and the early-warning `auc`.

    `within` is the median of the countries' correlations, and `across` that of the weeks'.
    """
    if reason := unscorable(signal, history):
        return dict.fromkeys(MEASURES, _none(draws, reason))
    quoted = ~np.isnan(signal) & ~np.isnan(history.spread)
    week, country = np.meshgrid(*map(np.arange, signal.shape), indexing="ij")

    def median(cells: Flags, group: Labels, counts: Floats, too_few: str) -> Score:
        if not cells.any():
            return _none(draws, too_few)
        weights = draws.weights(cells)
        each = correlations(signal[cells], history.spread[cells], group[cells], weights)
        values = _medians(each, counts[: len(each)])
        if np.isnan(values[0]):
            return _none(draws, "the signal or the spread never moves")
        return Score(values, int(cells.sum()))

    few_weeks = f"fewer than {FEWEST_WEEKS} quoted weeks"
    few_countries = f"fewer than {FEWEST_COUNTRIES} quoted countries"
    long_enough = quoted.sum(axis=0) >= FEWEST_WEEKS
    wide_enough = quoted.sum(axis=1, keepdims=True) >= FEWEST_COUNTRIES
    one_group = np.ones_like(draws.weeks[:1])
    return {
        "within": median(quoted & long_enough, country, draws.countries, few_weeks),
        "across": median(quoted & wide_enough, week, draws.weeks, few_countries),
        "pooled": median(quoted & (quoted.sum() >= FEWEST_WEEKS), 0 * week, one_group, few_weeks),
        "auc": _early_warning(signal, history, draws),
    }


def unscorable(signal: Floats, history: History) -> str | None:
    """Why the signal can be set against no spread at all, if so."""
    if not history.computed.any():
        return "no computed week"
    if np.isnan(history.spread[history.computed]).all():
        return "no cds_5y or embi quotes"
    if np.isnan(signal + history.spread).all():
        return "missing input"
    return None


def _early_warning(signal: Floats, history: History, draws: Draws) -> Score:
    cells = history.calm & ~np.isnan(signal)
    event = history.crisis_ahead[cells]
    if not event.any():
        return _none(draws, NO_CRISIS)
    if event.all():
        return _none(draws, "a crisis followed every calm week")
    return Score(auc(-signal[cells], event, draws.weights(cells)), int(cells.sum()))


def _none(draws: Draws, reason: str) -> Score:
    return Score(np.full(draws.weeks.shape[1], np.nan), 0, reason)


def _medians(values: Floats, counts: Floats) -> Floats:
    """Of each column, with each row repeated as often as it was drawn."""
    counts = np.where(np.isnan(values), 0, counts).astype(int)
    drawn = map(np.repeat, values.T, counts.T)
    return np.array([np.median(column) if len(column) else np.nan for column in drawn])
