"""How well a signal, its alerts and its probabilities foresaw actual defaults.

Intervals come from drawing whole countries: `counts` has a row for each country and a column for
each draw, as `bootstrap.country_counts` makes it. Its first column is the sample itself.
"""

from typing import NamedTuple

import numpy as np

from sovrisk.model.backtest.alarms import spell_numbers
from sovrisk.model.backtest.bootstrap import YEAR_WEEKS
from sovrisk.model.backtest.history import Flags, count_before
from sovrisk.model.backtest.outcomes import NOTICE_WEEKS, Outcomes
from sovrisk.model.merton import Floats

#: Draws from fewer defaulting countries than this would give an interval that is too narrow.
FEWEST_DEFAULTERS = 3

_GAP_WEEKS = 26


class Auc(NamedTuple):
    """The AUC in each draw, and the size of the sample. It is NaN without both outcomes."""

    values: Floats
    country_weeks: int
    defaults: int


def default_auc(signal: Floats, outcomes: Outcomes, years: int, counts: Floats) -> Auc:
    """The chance that a week before a default looked less safe than a week before none.

    Weeks inside a default spell are left out. So are those too near the end of the record to show
    that no default followed. Ties count half.

    Parameters
    ----------
    signal
        Weeks by countries. Higher is safer, and a week that is NaN is left out.
    outcomes
        The defaults of the same weeks and countries.
    years
        A default counts if it starts within so many years.
    counts
        How often each country occurs in each draw.

    Returns
    -------
    Auc
        From 0.5 for a coin toss to 1 for a signal that is never wrong.
    """
    known = ~np.isnan(signal)
    ahead = outcomes.default_within(years)
    defaulting = known & ahead & outcomes.at_risk
    surviving = known & ~ahead & outcomes.horizon_over(years)

    defaulters = defaulting.any(axis=0)
    right_pairs = _rightly_ordered_pairs(signal, defaulting, surviving)
    right = np.sum(counts[defaulters] * (right_pairs[defaulters] @ counts), axis=0)
    pairs = (defaulting.sum(axis=0) @ counts) * (surviving.sum(axis=0) @ counts)
    values = _with_enough_defaulters(_ratio(right, pairs), defaulting)
    return Auc(values, int(np.sum(defaulting | surviving)), outcomes.count_defaults(defaulting))


class AlertRecord(NamedTuple):
    """Named as the columns of `backtest_default_alerts`."""

    defaults: int
    defaults_computed: int
    defaults_warned: int
    alert_share: float
    alarms: int
    false_alarms: int
    false_alarms_per_year: float


def alert_record(alert: Flags, known: Flags, outcomes: Outcomes) -> AlertRecord:
    """The defaults that an alert warned of, and what the warnings cost.

    An alarm is a spell on alert outside a default. Weeks that are not scored break it only if they
    last half a year. It is false if no default starts within a year of any of its weeks, and is not
    judged until that is known.

    Parameters
    ----------
    alert
        Weeks by countries: whether the alert was in force.
    known
        Whether the signal could be computed. A default that it could not see counts as missed.
    outcomes
        The defaults of the same weeks and countries.

    Returns
    -------
    AlertRecord
        Counts, the share of the computed weeks on alert, and false alarms per country-year.
    """
    scored = known & outcomes.at_risk
    on_alert = alert & scored
    judged = scored & outcomes.horizon_over(1)

    spell = spell_numbers(on_alert, scored | (count_before(scored, _GAP_WEEKS - 1) == 0))
    borne_out = np.unique(spell[on_alert & outcomes.default_within(1)])
    too_recent = np.unique(spell[on_alert & ~judged])
    false = np.setdiff1d(spell[on_alert], np.union1d(borne_out, too_recent))

    return AlertRecord(
        defaults=int(outcomes.foreseeable.sum()),
        defaults_computed=int(np.nansum(outcomes.before_defaults(scored, NOTICE_WEEKS))),
        defaults_warned=int(np.nansum(outcomes.before_defaults(on_alert, NOTICE_WEEKS))),
        alert_share=float(_ratio(on_alert.sum(), scored.sum())),
        alarms=len(borne_out) + len(false),
        false_alarms=len(false),
        false_alarms_per_year=float(_ratio(np.float64(len(false)), judged.sum() / YEAR_WEEKS)),
    )


class Frequency(NamedTuple):
    """The mean probability given, and in each draw the share of weeks in which it came true."""

    predicted: float
    observed: Floats
    country_weeks: int
    defaults: int


def default_frequency(
    probability: Floats, outcomes: Outcomes, years: int, counts: Floats
) -> Frequency:
    """Predicted against observed defaults, over the weeks whose horizon is over.

    A later week is left out even if its default has come, since it would otherwise count only
    when it turned out badly.

    Parameters
    ----------
    probability
        Weeks by countries: that a default starts within the horizon. NaN is left out.
    outcomes
        The defaults of the same weeks and countries.
    years
        The horizon.
    counts
        How often each country occurs in each draw.

    Returns
    -------
    Frequency
        Both figures as fractions.
    """
    judged = ~np.isnan(probability) & outcomes.horizon_over(years)
    defaulting = judged & outcomes.default_within(years)
    observed = _ratio(defaulting.sum(axis=0) @ counts, judged.sum(axis=0) @ counts)
    return Frequency(
        predicted=float(_ratio(probability[judged].sum(), judged.sum())),
        observed=_with_enough_defaulters(observed, defaulting),
        country_weeks=int(judged.sum()),
        defaults=outcomes.count_defaults(defaulting),
    )


class RatingGap(NamedTuple):
    """Named as the columns of `backtest_rating_gaps`."""

    country_weeks: int
    mean_absolute_gap_notches: float
    mean_gap_notches: float


def rating_gap(notch: Floats, outcomes: Outcomes) -> RatingGap:
    """How far a rating equivalent lies from the agencies' mean, outside default spells.

    A positive mean gap says that the equivalent is the better rating.
    """
    gaps = (notch - outcomes.rating_notch)[outcomes.at_risk]
    gaps = gaps[~np.isnan(gaps)]
    if gaps.size == 0:
        return RatingGap(0, np.nan, np.nan)
    return RatingGap(gaps.size, float(np.abs(gaps).mean()), float(gaps.mean()))


def _rightly_ordered_pairs(signal: Floats, defaulting: Flags, surviving: Flags) -> Floats:
    """Countries by countries: how often a defaulting week of one lay below a surviving of another.

    Each draw's AUC is a weighted sum of these, so the weeks are compared only once.
    """
    countries = signal.shape[1]
    values, place = np.unique(signal[defaulting], return_inverse=True)
    slots = len(values) + 1
    survivor, own = np.nonzero(surviving)[1], signal[surviving]
    below = np.searchsorted(values, own)
    not_above = below + (np.append(values, np.nan)[below] == own)

    # A tie counts half, so each surviving week is entered twice: with its ties, and without.
    beaten = np.concatenate([below, not_above]) * countries + np.tile(survivor, 2)
    beating = np.bincount(beaten, minlength=slots * countries).reshape(slots, countries) / 2
    above = np.cumsum(beating[::-1], axis=0)[::-1][1:]
    pairs = np.zeros((countries, countries))
    np.add.at(pairs, np.nonzero(defaulting)[1], above[place])
    return pairs


def _with_enough_defaulters(values: Floats, defaulting: Flags) -> Floats:
    if defaulting.any(axis=0).sum() < FEWEST_DEFAULTERS:
        values[1:] = np.nan
    return values


def _ratio(top: Floats | np.number, bottom: Floats | np.number) -> Floats:
    return np.asarray(top / np.where(bottom > 0, bottom, np.nan))
