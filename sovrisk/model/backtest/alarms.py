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


def levels(
    distance: Floats,
    thresholds: Sequence[Thresholds],
    in_default: Flags | bool = False,
    adjustment: Floats | float = 0.0,
) -> NDArray[np.int8]:
    """The alert level of each week, as the weekly run sets it, given each country's thresholds."""
    level = np.zeros(distance.shape, dtype=np.int8)
    _, defaults, notches = np.broadcast_arrays(distance, in_default, adjustment)
    for shared in set(thresholds):
        own = np.s_[:, [each == shared for each in thresholds]]
        level[own] = track(distance[own], shared, defaults[own], notches[own]).level
    return np.where(np.isnan(distance), 0, level)


def matched_alert(signal: Floats, starts: float, lasts: float) -> tuple[Flags, float]:
    """An alert that starts in the worst share `starts` of weeks, and is on for the share `lasts`.

    This gives a signal in any unit the same number of weeks on alert as the headline, and the
    same benefit of hysteresis. The second result is the value below which it starts.
    """
    known = ~np.isnan(signal)
    ordered = np.append(np.sort(signal[known]), np.inf)
    start_rank = round(starts * known.sum())
    wanted_weeks = round(lasts * known.sum())
    starting = signal < ordered[start_rank]

    def alert_ending_at(rank: int) -> Flags:
        return latch(starting, signal >= ordered[rank]) & known

    # The higher the value at which the alert ends, the more weeks it is on.
    end_rank = bisect_left(
        range(known.sum()), wanted_weeks, start_rank, key=lambda rank: alert_ending_at(rank).sum()
    )
    return alert_ending_at(end_rank), float(ordered[start_rank])


def spell_numbers(alert: Flags, known: Flags) -> NDArray[np.int64]:
    """A number for each week on alert, shared by those of one unbroken spell in one country.

    A week that is not `known` does not break a spell.
    """
    is_on = latch(alert, known & ~alert)
    was_on = np.pad(is_on, ((1, 0), (0, 0)))[:-1]
    starts = is_on & ~was_on
    country_by_country = np.cumsum(starts.ravel(order="F"), dtype=np.int64)
    return np.reshape(country_by_country, alert.shape, order="F")


def leads(alert: Flags, known: Flags, history: History) -> Floats:
    """At each onset, the weeks since the first alert of the year before: 0 if there was none.

    Only calm weeks after the last crisis count. NaN elsewhere, and if none of them is `known`.
    """
    lead = np.full(alert.shape, np.nan)
    for onset, country in np.argwhere(history.onsets):
        weeks = np.arange(max(onset - WARNING_WEEKS, 0), onset)
        last_crisis = weeks[history.in_crisis[weeks, country]].max(initial=-1)
        weeks = weeks[(weeks > last_crisis) & history.calm[weeks, country] & known[weeks, country]]
        if weeks.size:
            first_alert = weeks[alert[weeks, country]].min(initial=onset)
            lead[onset, country] = onset - first_alert
    return lead


def record(alert: Flags, known: Flags, history: History, draws: Draws) -> Record:
    """A false alarm is an unbroken spell on alert with no crisis in it or in the year after it.

    A spell is judged only if the spread is quoted in it, and still quoted a year after it began.
    """
    lead = leads(alert, known, history)
    is_episode = np.isfinite(lead)
    is_hit = lead > 0

    quoted = ~np.isnan(history.crisis_spread)
    quotes_left = np.cumsum(quoted[::-1], axis=0)[::-1]
    judged = known & quoted & (quotes_left > WARNING_WEEKS)
    spell = spell_numbers(alert, known)
    borne_out = np.unique(spell[alert & (history.in_crisis | history.crisis_ahead)])

    # Each false alarm is marked in its first week, so that it falls in one year of a draw.
    false_weeks = np.flatnonzero(alert & judged & ~np.isin(spell, borne_out))
    _, first_of_spell = np.unique(spell.flat[false_weeks], return_index=True)
    false_alarms = np.zeros(alert.shape)
    false_alarms.flat[false_weeks[first_of_spell]] = 1

    return Record(
        episodes=int(is_episode.sum()),
        hit_rate=draws.ratio(is_hit, is_episode),
        lead_weeks=draws.ratio(np.nan_to_num(lead), is_hit),
        false_alarms_per_year=draws.ratio(false_alarms, judged / YEAR_WEEKS),
    )
