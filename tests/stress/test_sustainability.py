"""Default risk against a benchmark, and the path of debt to GDP."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from sovrisk import Policy, Settings, Shock, study_of, what_if
from sovrisk.model.outlook.analysis import TESTS
from sovrisk.model.outlook.baseline import Prospects, inputs_of
from sovrisk.model.outlook.projection import project
from sovrisk.model.policy.benchmark import Benchmark, benchmark_probability
from sovrisk.model.policy.sustainability import sustainability
from sovrisk.model.simulation.draws import History

#: Debt is 60% of GDP: 25 points foreign, at 6%, and 35 local, at 10%.
ECONOMY = {"gross_debt": 0.6, "inflation": 0.02, "real_growth": 0.03, "primary_balance": -0.01}
GROWTH = 1.02 * 1.03
NEXT_YEAR = (0.35 * 1.1 + 0.25 * 1.06) / GROWTH + 0.01


@pytest.fixture
def path(invented):
    """Builds the table, as a column of five years for each name."""

    def build(shock=None, policy=None, history=None, assumptions=None, benchmark=0.01, **changes):
        stress = {"draws": 500, "benchmark": benchmark, "assumptions": assumptions or {}}
        settings = Settings(headline="monitor", stress=stress)
        study = study_of(invented(**ECONOMY | changes), settings, "XXX", history=history)
        policies = {"policy": [policy]} if policy else None
        rows = what_if(study, shock, policies, ["sustainability"])["debt_sustainability"]
        return {name: np.array([row[name] for row in rows]) for name in rows[0]}

    return build


def test_benchmarks():
    assert benchmark_probability(0.005, 2) == pytest.approx(0.009975)
    assert benchmark_probability("BB", 3) == pytest.approx(0.056)


@pytest.mark.parametrize("years", [1, 5])
@pytest.mark.parametrize("price_of_risk", [0, 0.3])
def test_the_restoring_surplus_restores_the_benchmark(invented, years, price_of_risk):
    position, shock = invented(), Shock(depreciation=0.3)
    today = sustainability(position, Benchmark(0.5, price_of_risk), shock)[years - 1]
    aim = 0.9 * today.actual_default_probability
    benchmark = Benchmark(1 - (1 - aim) ** (1 / years), price_of_risk)

    before = sustainability(position, benchmark, shock)[years - 1]
    assert (before.within_benchmark, before.probability_within) == (False, 0)
    policy = Policy(primary_surplus=before.restoring_surplus)
    after = sustainability(position, benchmark, shock, [policy])[years - 1]
    assert after.actual_default_probability == pytest.approx(aim, rel=1e-4)


def test_a_surplus_above_a_tenth_of_gdp_is_out_of_reach(path):
    table = path(Shock(depreciation=2))
    assert set(table["status"]) == {"out of reach"}
    assert np.isnan(table["restoring_surplus"]).all()


def test_the_probability_of_staying_within_in_closed_form(gapen):
    assets = 100 * np.exp(-0.04 + (stats.norm.ppf(0.93) - 0.1) * 0.38 + 0.38**2 / 2)
    draws = Shock(other_assets=np.random.default_rng(0).normal(0, 0.1, 50_000))
    verdict, *_ = sustainability(gapen, Benchmark("B", market_price_of_risk=0.1), draws=draws)
    assert verdict.probability_within == pytest.approx(stats.norm.sf(assets, 175, 17.5), abs=0.007)


def test_the_first_year_by_hand(path):
    first = {name: column[0] for name, column in path().items()}
    interest = (0.35 * 0.1 + 0.25 * 0.06) / GROWTH
    maturing = (0.35 / 3 + 30 / 600) / GROWTH
    expected = {
        "debt_to_gdp": NEXT_YEAR,
        "gross_financing_needs": 0.01 + interest + maturing,
        "change_from_primary_balance": 0.01,
        "change_from_interest": interest,
        "change_from_inflation": -0.6 * 0.02 * 1.03 / GROWTH,
        "change_from_growth": -0.6 * 0.03 / GROWTH,
        "change_from_exchange_rate": 0,
        "change_from_other": 0,
    }
    assert {name: first[name] for name in expected} == pytest.approx(expected)


def test_the_path_follows_the_usual_formula_at_the_rates_shown(path):
    table = path(inflation=0.08, real_growth=0.11)
    before = np.r_[0.6, table["debt_to_gdp"][:-1]]
    factor = (1 + table["interest_rate"]) / (1 + table["nominal_growth"])
    assert table["debt_to_gdp"] == pytest.approx(before * factor + 0.01)
    assert table["real_growth"] == pytest.approx([0.07, 0.05, 0.04, 0.035, 0.0325])


@pytest.mark.parametrize(
    ("shock", "expected"),
    [
        (Shock(depreciation=1), NEXT_YEAR + 0.25 * 1.06 / GROWTH),
        (Shock(primary_balance=-0.02), NEXT_YEAR + 0.02),
        (Shock(contingent_liabilities=0.1), NEXT_YEAR + 0.1),
        (Shock(disaster=0.05), NEXT_YEAR + 0.05),
        (Shock(local_rate=0.03), NEXT_YEAR + 0.35 / 3 * 0.03 / GROWTH),
        (Shock(dollar_rate=0.02), NEXT_YEAR + 0.25 / 5 * 0.02 / GROWTH),
        (Shock(growth=-0.03), (0.35 * 1.1 + 0.25 * 1.06) / 1.02 + 0.01 + 0.25 * 0.03),
        (Shock(foreign_debt=0.2), NEXT_YEAR + 0.05 * 1.06 / GROWTH),
        (Shock(inflation=0.3), NEXT_YEAR),
        (Shock(vix=20), NEXT_YEAR),
    ],
)
def test_shocks_reach_the_path(path, shock, expected):
    assert path(shock)["debt_to_gdp"][0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("policy", "expected"),
    [
        (Policy(accumulate_usd=60), NEXT_YEAR + 0.1 * 1.1 / GROWTH),
        (Policy(buyback_usd=60), NEXT_YEAR - 0.1 * 1.06 / GROWTH + 0.001),
        (Policy(swap_usd=60), NEXT_YEAR + 0.1 * 0.04 / GROWTH + 0.001),
        (Policy(local_maturity_years=2), NEXT_YEAR + 0.35 * 0.003 / GROWTH),
        (Policy(primary_surplus=0.01), (0.35 * 1.1 + 0.25 * 1.06) / (1.02 * 1.022) + 0.002),
    ],
)
def test_policies_reach_the_path(path, policy, expected):
    assert path(policy=policy)["debt_to_gdp"][0] == pytest.approx(expected)


def test_debt_management_lowers_what_it_aims_at(path):
    test, needs = "debt_in_exchange_rate_test", "gross_financing_needs"
    assert path(policy=Policy(swap_usd=60))[test][0] < path()[test][0] - 0.02
    assert all(path(policy=Policy(local_maturity_years=2))[needs] < path()[needs] - 0.04)


def test_more_debt_falling_due_raises_the_years_financing_needs(path):
    rise = path(Shock(debt_service=1))["gross_financing_needs"] - path()["gross_financing_needs"]
    assert rise == pytest.approx([0.05 / GROWTH, 0, 0, 0, 0])


def test_local_debt_costs_no_less_than_the_interest_bill_shows(path):
    assert path(interest=0.06)["change_from_interest"][0] == pytest.approx(0.06 / GROWTH)
    assert path(interest=0.02)["debt_to_gdp"] == pytest.approx(path()["debt_to_gdp"])


def test_each_standard_test_is_its_shock(path):
    table = path()
    for name, shock in TESTS.items():
        assert table[f"debt_in_{name}_test"] == pytest.approx(path(shock)["debt_to_gdp"])
        assert all(table[f"debt_in_{name}_test"] > table["debt_to_gdp"])


@pytest.mark.parametrize("from_history", [False, True])
def test_inflation_does_not_melt_the_debt(path, from_history):
    """Prices rise 40% a year, and the policy rate is 15%."""
    calm = path(local_rate=0.02)
    if from_history:
        gdp = (1.4 * 1.03) ** (np.arange(400) / 52)
        history = History(np.full(400, 3.0), np.full(400, 0.15), gdp)
        inflated = path(history=history, inflation=None, local_rate=0.15)
    else:
        inflated = path(inflation=0.4, local_rate=0.15)
    assert inflated["inflation"][:2] == pytest.approx([(1.4 * 1.05) ** 0.5 - 1, 0.1283], abs=1e-4)
    assert inflated["debt_to_gdp"] == pytest.approx(calm["debt_to_gdp"])
    assert "least_real_rate" in inflated["assumed"][0]


def test_inflation_does_not_melt_a_dollarised_economys_debt(invented):
    position = replace(invented(**ECONOMY | {"inflation": 0.4}), has_own_currency=False)
    debt = project(inputs_of(position, History(), None, Prospects())).debt
    assert debt[0] == pytest.approx((0.35 * 1.02 + 0.25 * 1.06) / GROWTH + 0.01)


def test_repression_is_there_for_who_asks(path):
    table = path(inflation=0.4, local_rate=0.15, assumptions={"least_real_rate": -1})
    expected = 0.35 * 1.15 / (1.4 * 1.03) + 0.25 * 1.06 / GROWTH + 0.01
    assert table["debt_to_gdp"][0] == pytest.approx(expected)


@pytest.mark.parametrize("shock", [None, Shock(depreciation=0.5)])
def test_the_stabilising_balance_brings_debt_back(path, shock):
    balance = path(shock)["stabilising_balance"][0]
    assert path(shock, primary_balance=balance)["debt_to_gdp"][-1] == pytest.approx(0.6)


def test_surpluses_stop_at_no_debt(path):
    table = path(gross_debt=0.1, gdp_usd=6000, primary_balance=0.06)
    assert table["debt_to_gdp"][2:].tolist() == [0, 0, 0]


def test_a_rate_cannot_take_more_than_the_debt(path):
    table = path(Shock(inflation=-1.0, local_rate=-1.0))
    assert np.isfinite(table["debt_to_gdp"]).all()


def test_a_shock_moves_the_whole_fan(path):
    calm, shocked = path(), path(Shock(contingent_liabilities=0.2))
    moved = shocked["debt_to_gdp"] - calm["debt_to_gdp"]
    assert shocked["debt_to_gdp_p50"] - calm["debt_to_gdp_p50"] == pytest.approx(moved)
    assert shocked["probability_not_stabilising"][0] > calm["probability_not_stabilising"][0]


def test_a_debt_that_soars_is_not_sustainable_however_low_the_default_probability(path):
    table = path(Shock(contingent_liabilities=1.0), benchmark=0.99, reserves_usd=600)
    assert table["within_benchmark"].all()
    assert set(table["debt_risk"]) == {"high"}
    assert not table["sustainable"].any()
    assert table["debt_risk_reasons"][0].startswith("High: debt peaks at 1")


def test_a_debt_that_falls_is_sustainable_however_high_the_default_probability(path):
    table = path(primary_balance=0.06, benchmark=1e-6, gross_debt=0.52, reserves_usd=200)
    assert not table["within_benchmark"].any()
    assert set(table["debt_risk"]) == {"low"}
    assert table["sustainable"].all()


def test_without_a_projection_the_risk_based_test_decides(path):
    table = path(primary_balance=None, benchmark=0.99)
    assert set(table["debt_path_status"]) == {"missing input: primary_balance"}
    assert table["sustainable"].all()
    assert "debt_risk" not in table


@pytest.mark.parametrize("primary_balance", [0.06, None])
def test_a_country_in_default_is_never_sustainable(invented, primary_balance):
    position = invented(**ECONOMY | {"primary_balance": primary_balance, "reserves_usd": 600})
    study = study_of(position, Settings(stress={"draws": 500, "benchmark": 0.99}), "XXX")
    evidence = replace(study.position.evidence, in_default=True)
    study = replace(study, position=replace(study.position, evidence=evidence))
    rows = what_if(study, parts=["sustainability"])["debt_sustainability"]
    assert {(row["sustainable"], row["debt_risk"]) for row in rows} == {(False, "high")}
