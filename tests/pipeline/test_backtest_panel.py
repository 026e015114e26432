"""What docs/validation.md claims of the real panel."""

import pytest

from sovrisk.warehouse import read


@pytest.fixture(scope="module")
def db(panel_warehouse):
    with read(panel_warehouse) as db:
        yield db


def scores(db, signal):
    rows = db.execute("select measure, score from backtest_scores where signal = ?", [signal])
    return dict(rows.fetchall())


def test_the_monitor_ranks_spreads_and_foresees_crises(db):
    monitor = scores(db, "monitor")
    assert monitor["pooled"] <= -0.65
    assert monitor["within"] <= -0.70
    assert monitor["auc"] >= 0.75


@pytest.mark.parametrize(
    ("signal", "measure", "expected"),
    [
        ("textbook", "within", -0.73),
        ("textbook", "pooled", -0.36),
        ("textbook", "auc", 0.52),
        ("debt to GDP", "auc", 0.54),
        ("junior claim over barrier", "auc", 0.73),
        ("the spread itself", "auc", 0.81),
    ],
)
def test_plain_signals_score_as_in_a_separate_calculation(db, signal, measure, expected):
    assert scores(db, signal)[measure] == pytest.approx(expected, abs=0.015)


@pytest.mark.parametrize(
    ("country", "week"),
    [("BRA", "2002-08-30"), ("RUS", "2014-12-26"), ("TUR", "2018-08-31"), ("ARG", "2018-08-31")],
)
def test_an_alert_is_in_force_in_the_known_crises(db, country, week):
    text = "select alert_level <> 'normal' from weekly_risk where country = ? and week = ?"
    assert db.execute(text, [country, week]).fetchall() == [(True,)]


def test_alerts_are_rare(db):
    share = db.sql("select avg((alert_level <> 'normal')::int) from weekly_risk").fetchall()[0][0]
    assert share < 0.15
