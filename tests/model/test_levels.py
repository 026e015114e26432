from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sovrisk.model.levels import CAUSES, Thresholds, track
from sovrisk.settings.levels import Levels

T = Thresholds(watch=3, warning=2, distress=1, hysteresis=0.5, sharp_fall=2, sharp_fall_weeks=2)
NO_FALLS = replace(T, sharp_fall=99)
CALM = replace(T, on_sharp_fall=False, confirm_weeks=3, recovery_weeks=4, wide_margin=0.6)


def test_a_level_starts_below_its_threshold_and_ends_only_well_above_it():
    distances = [3.0, 2.9, 3.1, 2.9, 3.4, 3.5, 0.9, 1.4, 1.5, 3.2, 9]
    assert track(distances, NO_FALLS).level.tolist() == [0, 1, 1, 1, 1, 0, 3, 3, 2, 1, 0]


def test_an_unknown_week_keeps_the_level():
    assert track([np.nan, 1.5, np.nan, 2.2, np.nan, 4], NO_FALLS).level.tolist() == [
        0,
        2,
        2,
        2,
        2,
        0,
    ]


@pytest.mark.parametrize(
    ("distances", "on_watch"),
    [
        ([6, 5, 4, 4, 4], [0, 0, 1, 0, 0]),
        ([6, 6, 4, 4.4, 4], [0, 0, 1, 1, 0]),  # Hysteresis holds it for a week.
        ([6, 5.2, 4.4, 3.6], [0, 0, 0, 0]),  # Too slow.
        ([20, 6, 6], [0, 0, 0]),  # Still out of reach of watch.
    ],
)
def test_a_sharp_fall_near_the_threshold_means_watch(distances, on_watch):
    path = track(distances, T)
    assert path.level.tolist() == path.sharp_fall.tolist() == on_watch


def test_a_fall_through_a_threshold_is_owed_to_the_threshold():
    path = track([6, 1.5], T)
    assert (path.level.tolist(), path.sharp_fall.any()) == ([0, 2], False)


@pytest.mark.parametrize(
    ("distances", "levels", "cause"),
    [
        ([4, 2.9, 2.9, 3.1, 2.9, 2.9], [0, 0, 0, 0, 0, 0], None),
        ([4, 2.9, np.nan, 2.9, 2.9], [0, 0, 0, 0, 1], "persisted"),
        ([4, 2.3, 2.3, 2.3], [0, 1, 1, 1], "wide margin"),
        ([4, 1.9, 1.9, 1.9], [0, 1, 1, 2], "persisted"),
        ([2.9, 4, 4, 4, 3.4, 4], [1, 1, 1, 1, 1, 1], "threshold"),
        ([2.9, 4, 4, 4, 4], [1, 1, 1, 1, 0], None),
    ],
)
def test_a_crossing_must_persist_or_be_wide_and_a_recovery_must_last(distances, levels, cause):
    path = track(distances, CALM)
    assert (path.level.tolist(), CAUSES[path.cause[-1]]) == (levels, cause)


def test_an_analysts_adjustment_counts_at_once_and_so_does_its_end():
    path = track([4, 2.9, 2.9, 4, 4], CALM, adjustment=[0, -1, -1, 0, 0])
    assert path.level.tolist() == [0, 1, 1, 0, 0]


def test_a_default_means_distress_at_once_and_until_it_ends():
    path = track([9, 9, np.nan, 9, 1.9, 1.9], CALM, in_default=[0, 1, 1, 1, 0, 0])
    assert path.level.tolist() == [0, 3, 3, 3, 2, 2]
    assert CAUSES[path.cause[1]] == "default"


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.lists(st.floats(-2, 8) | st.just(np.nan), max_size=30),
    st.integers(0, 30),
    st.sampled_from([T, CALM]),
)
def test_no_week_depends_on_a_later_one_or_on_another_country(distances, weeks, thresholds):
    whole = track(np.column_stack([distances, distances[::-1]]), thresholds)
    start = track(distances[:weeks], thresholds)
    assert whole.level[:weeks, 0].tolist() == start.level.tolist()


def test_alerts_are_calm_on_the_verdict_unless_a_setting_says_otherwise():
    def rule(**values):
        levels = Levels.model_validate(values).thresholds("TUR")
        return levels.confirm_weeks, levels.recovery_weeks, levels.on_sharp_fall

    assert rule() == (4, 14, False)
    assert rule(on="distance") == (1, 1, True)
    assert rule(on="distance", confirm_weeks=2) == (2, 1, True)
    assert rule(sharp_fall=1.0) == rule(countries={"TUR": {"sharp_fall_weeks": 2}}) == (4, 14, True)


def test_a_country_overrides_only_what_it_names():
    levels = Levels.model_validate({"hysteresis": 0.3, "countries": {"TUR": {"watch": 2}}})
    assert levels.thresholds("TUR") == replace(levels.thresholds("BRA"), watch=2)
    assert levels.thresholds("TUR").hysteresis == 0.3


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"watch": -1}, r"watch \(-1.0\) must be above warning"),
        ({"countries": {"TUR": {"distress": 3}}}, "for TUR, watch"),
        ({"hysteresis": 2, "on": "distance"}, "must be below sharp_fall"),
    ],
)
def test_levels_out_of_order_are_refused(values, message):
    with pytest.raises(ValueError, match=message):
        Levels.model_validate(values)
