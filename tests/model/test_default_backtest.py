import numpy as np
import pytest
from scipy.stats import mannwhitneyu

from sovrisk.model.backtest.bootstrap import country_counts, estimate
from sovrisk.model.backtest.defaults import alert_record, default_auc, default_frequency, rating_gap
from sovrisk.model.backtest.outcomes import Outcomes

FIRST_FRIDAY = np.datetime64("2010-01-01")


def outcomes_of(weeks, countries, *spells):
    """A spell is a country, and the weeks that start and end it. It starts on the Monday after."""
    in_default = np.zeros((weeks, countries), bool)
    for country, first, last in spells:
        in_default[first + 1 : last + 1, country] = True
    country, first, _ = np.array(spells, int).reshape(-1, 3).T
    return Outcomes(
        weeks=FIRST_FRIDAY + 7 * np.arange(weeks),
        monitored=np.ones(in_default.shape, bool),
        in_default=in_default,
        rating_notch=np.full(in_default.shape, 10.0),
        default_country=country,
        default_start=FIRST_FRIDAY + 7 * first + 3,
    )


def flagged(weeks, *ranges):
    flags = np.zeros((weeks, 1), bool)
    for first, last in ranges:
        flags[first : last + 1] = True
    return flags


@pytest.mark.parametrize("years", [1, 2])
def test_each_draws_auc_is_mann_whitneys_on_its_repeated_countries(years):
    spells = [(0, 120, 150), (0, 260, 280), (2, 200, 399), (3, 390, 399), (5, 70, 75)]
    rng = np.random.default_rng(0)
    signal = rng.normal(0, 0.2, (400, 7)).cumsum(axis=0).round(1)
    signal[rng.random(signal.shape) < 0.1] = np.nan
    counts = country_counts(np.ones(7, bool), 3)

    def samples(country):
        own = [(first, last) for whose, first, last in spells if whose == country]
        for week in np.flatnonzero(~np.isnan(signal[:, country])):
            if any(first < week <= last for first, last in own):
                continue
            defaults = any(0 <= first - week < 52 * years for first, _ in own)
            if defaults or week + 52 * years <= 399:
                yield signal[week, country], defaults

    found = default_auc(signal, outcomes_of(400, 7, *spells), years, counts)
    for draw in range(4):
        drawn = np.repeat(np.arange(7), counts[:, draw].astype(int))
        values, defaults = np.array([row for country in drawn for row in samples(country)]).T
        safe, doomed = values[defaults == 0], values[defaults == 1]
        expected = mannwhitneyu(safe, doomed).statistic / len(safe) / len(doomed)
        assert found.values[draw] == pytest.approx(expected)
    assert found.defaults == 5


def test_a_week_whose_horizon_is_not_over_is_no_survival():
    outcomes = outcomes_of(200, 2, (0, 100, 199))
    signal = np.ones((200, 2))
    signal[49:101, 0] = 0
    signal[148:, 1] = -1  # Alarming, and not yet proved wrong.
    counts = country_counts(np.ones(2, bool))
    auc = estimate(default_auc(signal, outcomes, 1, counts).values)
    assert auc.value == 1
    assert np.isnan(auc.low)  # One defaulter gives no interval.

    frequency = default_frequency(np.full((200, 2), 0.1), outcomes, 1, counts)
    assert frequency.country_weeks == 101 + 148
    assert (frequency.predicted, frequency.observed[0]) == pytest.approx((0.1, 52 / 249))


def test_the_record_of_an_alert_before_defaults():
    outcomes = outcomes_of(700, 1, (0, 5, 8), (0, 150, 160), (0, 300, 310), (0, 450, 460))
    alert = flagged(
        700,
        (20, 98),  # False: it ends 52 weeks and three days before the default.
        (138, 170),  # A warning, just in time. A default of ten weeks does not break it.
        (289, 305),  # A week late, but not false.
        (500, 520),  # False, and one alarm although a week of it is unknown.
        (640, 660),  # Too recent to judge.
    )
    known = ~flagged(700, (430, 440), (510, 510))
    record = alert_record(alert & known, known, outcomes)
    assert (record.defaults, record.defaults_computed, record.defaults_warned) == (3, 2, 1)
    assert (record.alarms, record.false_alarms) == (4, 2)
    weeks_at_risk = 700 - 33 - 12
    assert record.alert_share == pytest.approx((79 + 23 + 12 + 20 + 21) / weeks_at_risk)
    assert record.false_alarms_per_year == pytest.approx(2 * 52 / (weeks_at_risk - 52))


@pytest.mark.parametrize(("gap_weeks", "alarms"), [(25, 1), (26, 2)])
def test_a_gap_in_the_data_breaks_an_alarm_from_half_a_year(gap_weeks, alarms):
    known = ~flagged(200, (20, 19 + gap_weeks))
    record = alert_record(flagged(200, (10, 60)) & known, known, outcomes_of(200, 1))
    assert record.false_alarms == alarms


def test_the_rating_gap_leaves_out_weeks_in_default():
    notch = np.array([[12.0], [9.0], [1.0], [np.nan]])
    assert rating_gap(notch, outcomes_of(4, 1, (0, 1, 2))) == (2, 1.5, 0.5)
