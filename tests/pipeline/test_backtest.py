import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import spearmanr

from sovrisk.tasks.backtest import store_backtest
from sovrisk.warehouse import read
from tests.support import DAYS, contents, frame, query, settings, sovereign, world, zigzag


def troubled(country="XAA", **options):
    """Its policy rate climbs from 2% to 60%, and its spread from 100 to 900 bp."""
    rate, spread = np.linspace(2, 60, len(DAYS)), np.linspace(100, 900, len(DAYS))
    series = {"local_rate": (DAYS, rate, "percent"), "cds_5y": (DAYS, spread, "bp")}
    return sovereign(country, **series, **options)


def backtested(run):
    store_backtest.fn(run)
    return run


def test_scores_agree_with_the_published_tables_and_a_rerun_changes_nothing(
    make_run, simulated_observations
):
    levels = {"on": "distance", "countries": {"XDU": {"watch": 9}}}
    own = settings(headline="fundamentals", levels=levels)
    run = backtested(make_run(simulated_observations, settings=own))
    weeks = frame(
        run,
        "select distance_to_distress, coalesce(cds_5y_bp, embi_bp) as spread, alert_level "
        "from weekly_risk left join market_spreads using (country, week)",
    )
    pooled = spearmanr(weeks.distance_to_distress, weeks.spread, nan_policy="omit").statistic
    scored = "select score from backtest_scores where kind = 'headline' and measure = 'pooled'"
    assert query(run, scored) == [(pytest.approx(pooled),)]
    shares = "select alert_share from backtest_alerts where kind = 'headline' and level = 'watch'"
    assert query(run, shares) == [(pytest.approx((weeks.alert_level != "normal").mean()),)]

    with run.connect() as db:
        before = contents(db)
    with backtested(replace(run, run_id=2)).connect() as db:
        assert contents(db) == before


def test_one_country_is_scored_where_it_can_be(make_run):
    data = world(troubled(without=["reserves"]))
    run = backtested(make_run(data, settings=settings(headline="monitor")))
    scores = frame(run, "from backtest_scores").set_index(["signal", "measure"])
    assert scores.score["monitor", "within"] < -0.99
    assert scores.status["monitor", "across"] == "fewer than 3 quoted countries"
    assert set(scores.status["reserves over short-term debt"]) == {"missing input"}
    assert (scores.score.isna() == (scores.status != "ok")).all()
    # The spread passes 700 bp three quarters of the way through the two years.
    assert query(run, "select country, week::varchar from backtest_episodes") == [
        ("XAA", "2021-07-02")
    ]


def test_each_spec_is_scored_on_the_weeks_that_it_can_compute(make_run):
    run = backtested(make_run(world(troubled(), troubled("XBB", without=["base_money"]))))
    scores = frame(run, "from backtest_scores where measure = 'pooled'").set_index("signal")
    computed = frame(run, "from risk_indicators where status = 'ok' and horizon_years = 5")
    weeks = computed.spec.value_counts()
    assert weeks["fundamentals"] > 1.9 * weeks["monitor"]
    assert scores.country_weeks[weeks.index].to_dict() == weeks.to_dict()
    assert scores.country_weeks["debt to GDP"] == weeks["fundamentals"]


@pytest.mark.parametrize(
    ("sources", "reason"),
    [
        ([], "no computed week"),
        ([world(troubled(without=["fx_debt"]))], "no computed week"),
        ([world(sovereign())], "no cds_5y or embi quotes"),
        ([world(sovereign(cds_5y=(DAYS, 20 * zigzag(), "bp")))], "no spread rose to 700 bp"),
    ],
)
def test_without_evidence_there_is_a_reason_and_no_number(make_run, sources, reason):
    run = backtested(make_run(*sources))
    scores = "select distinct status, score from backtest_scores where measure = 'auc'"
    assert query(run, scores) == [(reason, None)]
    alerts = "select distinct status, hit_rate, lead_weeks from backtest_alerts"
    assert query(run, alerts) == [(reason, None, None)]


def test_stand_ins_are_named_for_the_spec_that_reads_them(make_run):
    run = make_run(world(sovereign(), sovereign("XBB", without=["local_rate", "reserves"])))
    assert query(
        run,
        "select distinct country, spec, assumed_inputs from risk_indicators "
        "where week = '2021-12-31' and spec <> 'fundamentals' order by all",
    ) == [
        ("XAA", "monitor", "vix"),
        ("XAA", "textbook", None),
        ("XBB", "monitor", "local_rate, reserves, vix"),
        ("XBB", "textbook", None),
    ]


def test_the_command_scores_a_new_spec_without_a_weekly_run(cli, demo_warehouse):
    shutil.copy(demo_warehouse, "sovrisk.duckdb")
    Path("sovrisk.toml").write_text("[specs.no_vix]\nvix_weight = 0\n")
    outcome = cli("backtest")
    assert outcome.code == 0, outcome.err
    with read(Path("sovrisk.duckdb")) as db:
        stored = db.sql(
            "select score, score_low, score_high from backtest_scores "
            "where signal = 'no_vix' and measure = 'pooled'"
        ).fetchall()[0]
    *_, line = (line for line in outcome.out.splitlines() if line.startswith("no_vix"))
    assert "{:.2f} [{:.2f}, {:.2f}]".format(*stored) in line
    assert "XBR      2024-09-16" in outcome.out
    assert outcome.out.startswith("SIMULATED DATA")


def test_the_command_makes_no_warehouse(cli):
    outcome = cli("backtest")
    assert (outcome.code, list(Path().iterdir())) == (1, [])
    assert "sovrisk run" in outcome.err
