from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sovrisk.model.levels import Thresholds, track
from sovrisk.settings.levels import Levels

T = Thresholds(watch=3, warning=2, distress=1, hysteresis=0.5, sharp_fall=2, sharp_fall_weeks=2)
NO_FALLS = replace(T, sharp_fall=99)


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


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.floats(-2, 8) | st.just(np.nan), max_size=30), st.integers(0, 30))
def test_no_week_depends_on_a_later_one(distances, weeks):
    whole, start = track(distances, T), track(distances[:weeks], T)
    assert whole.level[:weeks].tolist() == start.level.tolist()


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
