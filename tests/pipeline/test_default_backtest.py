import csv
import io
import json

import numpy as np
import pandas as pd
import pytest
from scipy.stats import mannwhitneyu

from sovrisk.model.backtest.bootstrap import country_counts
from sovrisk.model.backtest.defaults import default_auc
from sovrisk.model.specs import MONITOR
from sovrisk.results.backtest.summary import verdict
from sovrisk.tasks.backtest import store_backtest
from sovrisk.warehouse import read, records
from sovrisk.warehouse.history import read_history, read_outcomes
from tests.support import query, sovereign, world

# The published weeks outside a default whose year is over, and whether a default started in it.
JUDGED_WEEKS = """
    select
        basis, probability, rating_notch,
        exists (
            from default_spells as spell
            where spell.country = risk.country and default_start - week between 1 and 364
        ) as defaults
    from default_risk as risk
    join weekly_outcomes using (country, week)
    where horizon_years = 1 and not in_default_spell
        and week + 364 <= (select max(week) from balance_sheets)"""


def auc(safety, defaults):
    safe, doomed = safety[~defaults], safety[defaults]
    return mannwhitneyu(safe, doomed).statistic / len(safe) / len(doomed)


@pytest.mark.parametrize(
    ("basis", "signal"),
    [
        ("model", "fundamentals"),
        ("profile", "profile"),
        ("combined", "combined"),
        ("combined", "verdict"),
    ],
)
def test_scores_agree_with_the_published_probabilities(demo_warehouse, basis, signal):
    with read(demo_warehouse) as db:
        weeks = db.sql(JUDGED_WEEKS).df().query("basis == @basis")
        same = f"where signal = '{signal}' and horizon_years = 1"
        (score,) = records(db, f"from backtest_default_scores {same} and period = 'all'")
        (frequency,) = records(db, f"from backtest_frequencies {same} and band = 'all'")
    assert score["auc"] == pytest.approx(auc(-weeks.probability, weeks.defaults))
    assert score["agencies_auc"] == pytest.approx(auc(weeks.rating_notch, weeks.defaults))
    assert frequency["predicted"] == pytest.approx(weeks.probability.mean())
    assert frequency["observed"] == pytest.approx(52 / len(weeks))


def test_the_state_before_a_default_is_the_published_one(demo_warehouse):
    with read(demo_warehouse) as db:
        scored = (
            "select round(distance_to_distress, 9), alert_level, rating from backtest_defaults "
            "where kind = 'verdict' order by 1"
        )
        # The default of Monday 16 September 2024 has its first Friday on the 20th.
        published = (
            "select round(verdict_distance, 9), alert_level, rating "
            "from verdicts join alert_levels using (country, week) where country = 'XBR' "
            "and week in ('2023-09-22', '2024-03-22', '2024-06-21') order by 1"
        )
        assert db.sql(scored).fetchall() == db.sql(published).fetchall()
        record = "select defaults_warned, alert_share, false_alarms from"
        in_use = db.sql(f"{record} backtest_watch_levels where in_use").fetchall()
        watch = f"{record} backtest_default_alerts where kind = 'verdict' and level = 'watch'"
        assert in_use == db.sql(watch).fetchall()


def test_as_of_hides_a_later_default_and_stores_nothing(cli, demo_warehouse):
    written = demo_warehouse.stat().st_mtime_ns
    command = ("backtest", "--warehouse", demo_warehouse, "--as-of")
    before = json.loads(cli(*command, "2024-09-13", "--format", "json").out)
    assert before["summary"][0]["status"] == "no loaded default falls in the monitored weeks"
    assert before["summary"][0]["last_week"] == "2024-09-13"
    after = csv.DictReader(io.StringIO(cli(*command, "2024-09-20", "--format", "csv").out))
    assert {row["default_start"] for row in after if row["table"] == "defaults"} == {"2024-09-16"}
    assert "before the first computed week" in cli(*command, "2001-01-01").err
    assert demo_warehouse.stat().st_mtime_ns == written


def test_some_countries_and_years_are_scored_alone(cli, demo_warehouse):
    command = ("backtest", "--warehouse", demo_warehouse, "--format", "json")
    scored = json.loads(cli(*command, "--country", "xbr,XAV", "--since", "2022-01-01").out)
    with read(demo_warehouse) as db:
        scope = "country in ('XBR', 'XAV') and week >= '2022-01-01'"
        weeks = db.sql(f"{JUDGED_WEEKS} and basis = 'model' and {scope}").df()
    summary = scored["summary"][0]
    score = next(row for row in scored["default_scores"] if row["kind"] == "headline")
    assert (summary["countries"], summary["first_week"]) == (2, "2022-01-07")
    assert score["auc"] == pytest.approx(auc(-weeks.probability, weeks.defaults))
    assert "no results for BRA. Use any of XAV" in cli(*command, "Brazil").err
    assert "leaves no week" in cli(*command, "--since", "2023-01-01", "--as-of", "2022-01-01").err


def test_a_country_with_no_outcomes_is_left_out_only_if_others_are_rated(make_run):
    data = world(sovereign(), sovereign("XBB"), sovereign("XCC"))
    # Two reports of one default, and one of a country that is not monitored.
    spells = pd.DataFrame(
        [
            ("XAA", "2021-06-01", "2021-09-01"),
            ("XAA", "2021-07-01", "2021-10-01"),
            ("ARG", "2021-06-01", None),
        ],
        columns=["country", "default_start", "default_end"],
    )
    rating = pd.DataFrame([{"country": "XBB", "date": "2019", "agency": "S&P", "rating": "NR"}])
    summary = "select countries, defaults, countries_left_out, verdict from backtest_summary"
    unrated = "No ratings are loaded, so the model cannot be compared with the agencies."
    for sources, expected in [([spells], (3, 1, None)), ([spells, rating], (2, 1, "XCC"))]:
        run = make_run(data, *sources)
        store_backtest.fn(run)
        assert query(run, summary) == [(*expected, unrated)]


@pytest.mark.parametrize(
    ("gain", "low", "high", "opening"),
    [
        (0.03, 0.01, 0.05, "The model adds to"),
        (0.03, -0.01, 0.05, "The model may add"),
        (-0.01, -0.03, 0.02, "These defaults show nothing"),
        (-0.03, -0.05, -0.01, "The model adds nothing"),
        (0.2, np.nan, np.nan, "Too few countries"),
    ],
)
def test_the_verdict_follows_the_interval(gain, low, high, opening):
    signals = {"profile": "basis", "model and ratings": "rival", "agency ratings": "rival"}
    scores = pd.DataFrame(signals.items(), columns=["signal", "kind"]).assign(
        horizon_years=1, period="all", rated_defaults=9, agencies_auc=0.7, rated_auc=0.7 + gain
    )
    assert verdict(scores.assign(gain=gain, gain_low=low, gain_high=high)).startswith(opening)


@pytest.mark.slow
def test_the_monitor_and_the_agencies_score_as_in_a_separate_calculation(wide_warehouse):
    with read(wide_warehouse) as db:
        history = read_history(db)
        outcomes = read_outcomes(db, history)
        record = db.sql(
            "select defaults, defaults_computed, defaults_warned from backtest_default_alerts "
            "where signal = 'monitor' and level = 'watch'"
        ).fetchall()
    assert record == [(13, 10, 8)]
    distance = history.distance(MONITOR)
    years = history.weeks.astype("datetime64[Y]").astype(int) + 1970
    scored = ~np.isnan(distance) & ((years >= 2001) & (years <= 2024))[:, None]
    counts = country_counts(scored.any(axis=0), draws=0)
    for signal, expected in [(distance, 0.81), (outcomes.rating_notch, 0.86)]:
        found = default_auc(np.where(scored, signal, np.nan), outcomes, 1, counts)
        assert found.values[0] == pytest.approx(expected, abs=0.01)
