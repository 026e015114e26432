"""The record of an alert: the episodes that it foresaw, how early, and its false alarms."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sovrisk.model.backtest.bootstrap import YEAR_WEEKS, Draws
from sovrisk.model.backtest.history import WARNING_WEEKS, Flags, History
from sovrisk.model.levels import Thresholds, latch, track
from sovrisk.model.merton import Floats


class Record(NamedTuple):
    """Named as the columns of `backtest_alerts`. An array has one value a draw."""

    episodes: int
    hit_rate: Floats
    lead_weeks: Floats
    false_alarms_per_year: Floats


def levels(distance: Floats, thresholds: Sequence[Thresholds]) -> NDArray[np.int64]:
    """The alert level of each week, as the weekly run sets it, given each country's thresholds."""
    level = np.zeros(distance.shape, dtype=np.int64)
    for country, own in enumerate(thresholds):
        level[:, country] = track(distance[:, country], own).level
    return np.where(np.isnan(distance), 0, level)


def matched_alert(signal: Floats, starts: float, lasts: float) -> tuple[Flags, float]:
    """An alert that starts in the worst share `starts` of weeks, and is on for the share `lasts`.

    This gives a signal in any unit the same number of weeks on alert as the headline, and the
    same benefit of hysteresis. The second result is the value below which it starts.
    """
    known = ~np.isnan(signal)
    ordered = np.append(np.sort(signal[known]), np.inf)
    first, wanted = round(starts * known.sum()), round(lasts * known.sum())

    def alert(end: int) -> Flags:
        return latch(signal < ordered[first], signal >= ordered[end]) & known

    ends = range(first, len(ordered))
    end = ends[bisect_left(ends[:-1], wanted, key=lambda end: alert(end).sum())]
    return alert(end), float(ordered[first])


def leads(alert: Flags, known: Flags, history: History) -> Floats:
    """At each onset, the weeks since the first alert of the year before: 0 if there was none.

    Only calm weeks after the last crisis count. NaN elsewhere, and if none of them is `known`.
    """
    lead = np.full(alert.shape, np.nan)
    for onset, country in np.argwhere(history.onsets):
        before = np.arange(max(onset - WARNING_WEEKS, 0), onset)
        before = before[before > before[history.in_crisis[before, country]].max(initial=-1)]
        before = before[history.calm[before, country] & known[before, country]]
        if before.size:
            lead[onset, country] = onset - before[alert[before, country]].min(initial=onset)
    return lead


def record(alert: Flags, known: Flags, history: History, draws: Draws) -> Record:
    """A false alarm is an unbroken spell on alert with no crisis in it or in the year after it.

    A spell is judged only if the spread is quoted in it, and still quoted a year after it began.
    """
    lead = leads(alert, known, history)
    hit = lead > 0

    quoted = ~np.isnan(history.crisis_spread)
    left = np.cumsum(quoted[::-1], axis=0)[::-1]
    judged = known & quoted & (left > WARNING_WEEKS)
    on = latch(alert, known & ~alert)  # An unknown week does not break a spell.
    spell = np.cumsum((on & ~np.pad(on, ((1, 0), (0, 0)))[:-1]).T).reshape(on.T.shape).T
    borne_out = np.unique(spell[alert & (history.in_crisis | history.crisis_ahead)])
    candidates = np.flatnonzero(alert & judged & ~np.isin(spell, borne_out))
    false = np.zeros(alert.shape)
    false.flat[candidates[np.unique(spell.flat[candidates], return_index=True)[1]]] = 1

    return Record(
        int(np.isfinite(lead).sum()),
        draws.ratio(hit, np.isfinite(lead)),
        draws.ratio(np.nan_to_num(lead), hit),
        draws.ratio(false, judged / YEAR_WEEKS),
    )
