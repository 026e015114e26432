"""Figures that cannot be true give no result, and true extremes do."""

import numpy as np
import pytest
from pytest import approx

from sovrisk.tasks.checks import flag_suspects
from sovrisk.warehouse import read
from tests.support import DAYS, LAST_FRIDAY, QUARTERS, query, settings, sovereign, world, zigzag

NEWEST = f"week = '{LAST_FRIDAY}'"


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ({"gdp": (QUARTERS, 1500.0, "lcu_mn")}, "different currencies or units. Load gdp"),
        ({"gdp": (QUARTERS, 1500.0, "lcu_tn")}, "next to nothing beside GDP"),
        ({"fx_rate": (DAYS, zigzag(level=500), "lcu_per_usd")}, "over 10 times GDP: gdp and"),
        ({"fx_rate": (DAYS, zigzag(level=0.05), "lcu_per_usd")}, "next to nothing beside GDP"),
        ({"fx_debt": (QUARTERS, 60.0, "usd_tn")}, "fx_debt is over 10 times GDP. Check its unit"),
        ({"reserves": (QUARTERS, 40.0, "usd_tn")}, "reserves is over 10 times GDP"),
        ({"lc_debt": (QUARTERS, 400.0, "lcu_tn")}, "lc_debt is over 25 times GDP"),
    ],
)
def test_an_impossible_sheet_gets_a_cause_and_no_result(make_run, slip, words):
    run = make_run(world(sovereign(**slip), sovereign("XAB")))
    computed = "select distinct country from risk_indicators where distance_to_distress is not null"
    assert query(run, computed) == [("XAB",)]
    own = f"from risk_indicators where {NEWEST} and country = 'XAA'"
    [(status, detail)] = query(run, f"select distinct status, status_detail {own}")
    assert status == "inconsistent input"
    assert words in detail


def test_true_extremes_keep_their_results(make_run):
    """Shares of GDP like Lebanon's in 2024, Sudan's in 2017 and Korea's in 2015."""
    shares = {"XAA": (4.5, 3.6), "XAB": (0.15, 0.0015), "XAC": (0.004, 0.25)}
    countries = [
        sovereign(
            country,
            fx_debt=(QUARTERS, 300 * debt, "usd_bn"),
            reserves=(QUARTERS, 300 * reserves, "usd_bn"),
            without=["fx_debt_short"],
        )
        for country, (debt, reserves) in shares.items()
    ]
    run = make_run(world(*countries))
    assert query(run, f"select distinct status from risk_indicators where {NEWEST}") == [("ok",)]


@pytest.mark.parametrize(("series", "level"), [("reserves", 40e9), ("fx_debt", 60e9)])
def test_a_stock_that_drops_to_zero_is_missing_until_the_user_says_otherwise(
    make_run, series, level
):
    values = {series: (QUARTERS, np.where(QUARTERS.year < 2021, level, 0), "usd")}
    data = world(sovereign("XAA", **values), sovereign("XAB", **values))
    run = make_run(data, settings=settings(series={series: {"real_zeros": ["XAB"]}}))
    stocks = query(run, f"select {series}_usd from balance_sheets where {NEWEST} order by country")
    assert stocks == [(approx(level),), (0,)]
    flag_suspects.fn(run)
    [(detail,)] = query(run, f"select detail from weekly_flags where {NEWEST} and flag = 'zero'")
    assert detail.endswith(f'real_zeros = ["XAA"] under [series.{series}]')


def test_only_a_debt_can_be_nil_from_the_start(make_run):
    nil = (QUARTERS, 0.0, "usd")
    debtless = sovereign("XAA", fx_debt=nil, without=["fx_debt_short", "fx_interest"])
    run = make_run(world(debtless, sovereign("XAB", reserves=nil, without=["lc_debt"])))
    statuses = query(
        run, f"select direct_status from balance_sheets where {NEWEST} order by country"
    )
    assert statuses == [("no foreign-currency debt",), ("missing input",)]


@pytest.mark.slow
def test_real_mismatches_of_currency_get_no_result_and_real_extremes_do(world_warehouse):
    with read(world_warehouse) as db:
        computed = {row[0] for row in db.sql("select country from weekly_risk").fetchall()}
        refused = "select country from balance_sheets where direct_status_detail like '%GDP%'"
        refused = {row[0] for row in db.sql(refused).fetchall()}
    assert not computed & {"LBR", "SLE", "TKM", "ZWE"}
    assert not refused & {"LBN", "SDN", "STP", "KOR", "TCD"}
