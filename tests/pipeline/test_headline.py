"""Which spec leads, what it needs, and the probabilities that follow from it."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from sovrisk.model.sheet import barrier_of
from sovrisk.model.specs import FUNDAMENTALS, MONITOR
from sovrisk.settings import Settings
from sovrisk.settings.levels import distances_of
from sovrisk.tasks.alerts import store_alerts
from sovrisk.tasks.balance_sheets import build_balance_sheets
from sovrisk.tasks.default_risk import store_default_risk
from sovrisk.tasks.indicators import store_indicators
from sovrisk.tasks.runs import begin_run, date_run
from sovrisk.warehouse import read
from sovrisk.warehouse.sheets import to_sheet
from tests.support import DAYS, QUARTERS, frame, query, rows, settings, sovereign, world

ALL_BUT_FOUR = ("base_money", "lc_debt", "fx_debt_short", "fx_interest", "local_rate")


def next_run(run, own_settings, day=None):
    run = date_run.fn(begin_run.fn(run.path, own_settings, "run"), day and date.fromisoformat(day))
    for task in (build_balance_sheets, store_indicators, store_default_risk, store_alerts):
        task.fn(run)
    return run


def test_four_series_give_a_dollarised_economy_a_headline(make_run):
    dollarised = sovereign(without=ALL_BUT_FOUR, fx_rate=(DAYS, 1.0, "lcu_per_usd"))
    run = make_run(dollarised)
    ((spec, status, assumed),) = query(run, "select spec, status, assumed_inputs from latest_risk")
    assert (spec, status) == ("fundamentals", "ok")
    assert {"fx_debt_short", "inflation", "real_growth", "vix"} <= set(assumed.split(", "))


def test_a_week_with_a_junior_claim_needs_neither_reserves_nor_gdp(make_run):
    bare = sovereign("XBB", without=("reserves", "gdp", "base_money"))
    run = make_run(world(sovereign(without=("reserves", "gdp")), bare))
    latest = "select status, status_detail, assumed_inputs from latest_risk order by country"
    (status, _, assumed), lacking = query(run, latest)
    assert status == "ok"
    assert {"reserves", "gdp"} <= set(assumed.split(", "))
    assert lacking == ("missing input", "reserves, gdp", None)


@pytest.mark.parametrize("barrier", ["half_long_term", "discounted_long_term"])
def test_sql_and_python_agree_on_the_barrier(make_run, barrier):
    linked = sovereign(fx_linked_debt=(QUARTERS, 7.0, "usd_bn"))
    run = make_run(world(linked), settings=settings(balance_sheet={"barrier": barrier}))
    sheet = to_sheet(frame(run, "from balance_sheets where status = 'ok'"))
    assert barrier_of(sheet) == pytest.approx(sheet.barrier_usd, rel=1e-14)


def test_macro_series_reach_the_balance_sheet(make_run):
    macro = {
        "real_growth": (QUARTERS, -3.0, "percent"),
        "current_account": (QUARTERS, -5.0, "percent_gdp"),
        "exports": (QUARTERS, 70.0, "usd_bn"),
        "broad_money": (QUARTERS, 500.0, "lcu_bn"),
    }
    run = make_run(world(sovereign(**macro), rows("XAA", "inflation", QUARTERS, -150, "percent")))
    columns = "real_growth, current_account, exports_usd, broad_money_usd"
    newest = query(run, f"select {columns} from balance_sheets order by week desc")[0]
    assert newest == pytest.approx((-0.03, -0.05, 70e9, 100e9))
    assert query(run, "select count(*) from meta.quarantine") == [(len(QUARTERS),)]


def test_levels_default_to_those_of_the_headline():
    def distances(own):
        return distances_of(own.levels.thresholds())

    assert distances(Settings()) == distances_of(MONITOR.levels)
    assert distances(settings(headline="fundamentals")) == distances_of(FUNDAMENTALS.levels)
    own = settings(
        headline="mine", specs={"mine": {"based_on": "fundamentals"}}, levels={"watch": -0.3}
    )
    assert distances(own) == distances_of(replace(FUNDAMENTALS.levels, watch=-0.3))
    assert distances(own.with_headline("monitor")) == distances_of(MONITOR.levels)


def test_a_spec_refuses_another_familys_constant():
    with pytest.raises(ValueError, match=r"capacity, which monitor does not have.*debt_weight"):
        settings(specs={"mine": {"capacity": 1.0}})


def test_own_levels_keep_the_monitor_and_the_run_says_how_to_switch(make_run, caplog):
    run = make_run(settings=settings(levels={"watch": 0.7}))
    assert (run.settings.headline, run.settings.levels.warning) == ("monitor", 0.0)
    assert 'put headline = "fundamentals"' in caplog.text


def test_a_switch_is_no_crossing_but_a_later_fall_is(make_run):
    # Reserves are gone, which `monitor` hardly minds. In October the currency falls as well.
    fx_rate = np.where(DAYS < "2021-10-01", 5.0, 15.0)
    fragile = sovereign(reserves=(QUARTERS, 9.0, "usd_bn"), fx_rate=(DAYS, fx_rate, "lcu_per_usd"))
    first = settings(headline="monitor", levels={"on": "distance"})
    run = make_run(world(fragile), settings=first, compute=False)
    run = next_run(run, first, "2021-06-04")
    state = "select spec, alert_level from latest_risk"
    assert query(run, state) == [("monitor", "normal")]

    run = next_run(run, settings(headline="fundamentals"), "2021-06-11")
    run = next_run(run, Settings(), "2021-06-18")
    assert query(run, state) == [("fundamentals", "warning")]
    assert query(run, "from alerts") == []

    run = next_run(run, Settings(), "2021-10-29")
    ((previous, level, message),) = query(run, "select previous_level, level, message from alerts")
    assert (previous, level) == ("warning", "distress")
    assert message.splitlines()[2].startswith("Probability of default within a year")


def test_every_computed_week_has_its_probabilities_and_fair_spreads_repeat_them(demo_warehouse):
    with read(demo_warehouse) as db:
        counts = db.sql("""
            select distinct count(probability) from weekly_risk
            left join default_risk using (country, week) group by country, week""").fetchall()
        agreement = db.sql("""
            select distinct real_world_default_probability = probability, indicative_rating = rating
            from fair_spreads join default_risk using (country, week, horizon_years)
            where basis = 'model'""").fetchall()
    assert (counts, agreement) == ([(3 * 3,)], [(True, True)])  # Three bases, three horizons.


def test_ratings_and_spreads_move_only_the_combined_basis(make_run):
    quoted = sovereign("XBB", embi=(DAYS, 2000 + 50 * np.sin(np.arange(len(DAYS))), "bp"))
    run = make_run(world(sovereign("XAA"), quoted))
    newest = """
        select map(list(basis), list(probability)) from default_risk
        where horizon_years = 1 and week = '2021-12-31' group by country order by country"""
    (unquoted,), (quoted,) = query(run, newest)
    assert unquoted["model"] == quoted["model"]
    assert unquoted["profile"] == unquoted["combined"] == quoted["profile"] < quoted["combined"]
    latest = "select actual_default_probability, combined_default_probability from latest_risk"
    expected = [(country["combined"],) * 2 for country in (unquoted, quoted)]
    assert query(run, f"{latest} order by country") == expected
