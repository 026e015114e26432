"""A warehouse keeps its headline, and what its alerts judge, until the settings name another."""

import pytest

from sovrisk.errors import SovriskError
from sovrisk.tasks.runs import begin_run
from tests.support import settings

MINE = {"mine": {"based_on": "fundamentals", "capacity": 0.5}}


@pytest.fixture
def weekly(make_run):
    """Enter a computed run with these settings on one warehouse, and return those in force."""
    first = make_run(compute=False)
    with first.connect() as db:
        db.execute("delete from meta.runs")

    def enter(then="", **values):
        run = begin_run.fn(first.path, settings(**values), "run")
        with run.connect() as db:
            db.execute(f"update meta.runs set as_of = '2021-12-31'; {then}")
        return run.settings

    return enter


@pytest.mark.parametrize("watch", [0.5, -0.5])  # The second is below the monitor's warning.
def test_one_threshold_changes_that_threshold_alone(weekly, watch):
    weekly()
    in_force = weekly(levels={"countries": {"BRA": {"watch": watch}}})
    brazil, others = in_force.levels.thresholds("BRA"), in_force.levels.thresholds()
    assert in_force.headline == "fundamentals"
    assert (brazil.watch, brazil.warning, others.watch) == (watch, -0.8, -0.2)
    assert weekly().headline == "fundamentals"


def test_levels_out_of_order_for_the_kept_headline_are_refused(weekly):
    weekly()
    with pytest.raises(SovriskError, match=r"watch \(-0.2\) must be above warning \(0.1\)"):
        weekly(levels={"warning": 0.1})


@pytest.mark.parametrize("name", ["textbook", "monitor", "mine"])
def test_a_named_headline_outlasts_its_line(weekly, name):
    weekly()
    named = weekly(headline=name, specs=MINE)
    weekly()
    kept = weekly()
    assert (kept.headline, kept.headline_spec) == (name, named.headline_spec)


@pytest.mark.parametrize(
    ("levels", "headline"), [({"watch": 0.7}, "monitor"), ({"on": "distance"}, "fundamentals")]
)
def test_only_levels_that_may_be_the_monitors_choose_it_for_a_new_warehouse(
    weekly, levels, headline
):
    assert weekly(levels=levels).headline == headline


def test_a_warehouse_that_the_last_release_switched_stays_so_and_is_told(weekly, caplog):
    weekly()
    weekly(headline="monitor")
    assert weekly("update meta.runs set sovrisk_version = '0.1.0'").headline == "monitor"
    assert "unasked" not in caplog.text
    assert weekly().headline == "monitor"
    assert "It was fundamentals until run 2, whose release changed it unasked" in caplog.text


def test_a_released_warehouse_alerts_on_the_distance_until_it_chooses(weekly, caplog):
    forget = """update meta.runs
        set settings = json_merge_patch(settings, '{"levels": {"on": null}}')"""
    assert weekly(forget).levels.on == "verdict"
    assert [weekly().levels.on, weekly(headline="monitor").levels.on] == ["distance"] * 2
    assert 'put on = "verdict" under [levels]' in caplog.text
    assert [weekly(levels={"on": "verdict"}).levels.on, weekly().levels.on] == ["verdict"] * 2
