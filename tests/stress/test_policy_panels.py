"""Signs, bounds and agreement of the policy answers, for every country of both real panels."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from sovrisk import Policy, Settings, Shock, SovriskError, allocate, revalue, what_if
from sovrisk.model.outlook.analysis import TESTS
from sovrisk.model.policy.operations import POLICIES
from sovrisk.model.specs import BUILT_IN
from sovrisk.results.reading import read_studies
from sovrisk.warehouse import read, records

pytestmark = pytest.mark.slow

FACTORS = {
    "vols": {"oil": 0.35, "bonds": 0.08},
    "correlations": {"oil": [1, -0.3], "bonds": [-0.3, 1]},
    "returns": {"oil": 0.12, "bonds": 0.06},
}


@pytest.fixture(scope="module", params=["panel", "wide"])
def warehouse(request):
    return request.getfixturevalue(f"{request.param}_warehouse")


@pytest.fixture(scope="module", params=list(BUILT_IN))
def studies(request, warehouse):
    """Each country that the spec can value in its newest week."""
    settings = Settings(headline=request.param, stress={"draws": 400}, factors=FACTORS)
    with read(warehouse) as db:
        found = [study for study in read_studies(db, settings) if study.position.baseline.converged]
    assert len(found) >= 12
    return found


def table(study, part, shock=None, policy=None):
    (rows,) = what_if(study, shock, policy and {"policy": [policy]}, [part]).values()
    return rows


def column(rows, name):
    return np.array([row[name] for row in rows])


def test_every_policy_costs_and_no_package_ranks_first(studies, free):
    for study in studies:
        rows = {row["policy"]: row for row in table(study, "policies") if row["status"] == "ok"}
        assert rows.pop("baseline")["fair_cost_usd"] == 0
        assert rows, study.country
        for name, row in rows.items():
            assert row["fair_cost_usd"] > 0 or row["size_usd"] == 0, (study.country, name)
            charged, uncharged = (
                revalue(position, Shock(), *POLICIES[name]).valuation.distance_to_distress
                for position in (study.position, replace(study.position, assumptions=free))
            )
            assert charged <= uncharged, (study.country, name)
        assert rows.get("fiscal_and_debt_package", {}).get("rank") != 1, study.country


def test_no_country_can_borrow_a_third_of_its_gdp(studies):
    for study in studies:
        policy = Policy(accumulate_usd=float(study.position.sheet.gdp_usd) / 3)
        with pytest.raises(SovriskError, match="than the market could absorb"):
            revalue(study.position, Shock(), policy)


def test_reserves_are_within_bounds_and_agree_with_sustainability(studies):
    for study in studies:
        sheet = study.position.sheet
        (row,) = table(study, "reserves")
        first_year = table(study, "sustainability")[0]
        for name in ("actual_default_probability", "benchmark_probability"):
            assert row[name] == pytest.approx(first_year[name]), study.country
        if row["status"] == "out of reach":
            assert not first_year["within_benchmark"], study.country
            continue
        adequate = row["adequate_reserves_usd"]
        assert adequate >= sheet.fx_debt_short_usd + sheet.fx_interest_usd, study.country
        assert adequate <= 1.000001 * (sheet.fx_debt_usd + sheet.fx_interest_usd), study.country
        assert row.get("stressed_reserves_usd", np.inf) >= adequate, study.country
        if row["set_by"] == "benchmark":
            assert (row["gap_usd"] <= 0) == first_year["within_benchmark"], study.country
        (shocked,) = table(study, "reserves", Shock(depreciation=study.rng("size").uniform(0, 1)))
        if shocked["status"] != "out of reach":
            assert shocked["adequate_reserves_usd"] >= adequate, study.country


def test_bad_news_raises_debt_and_risk(studies):
    largest = {
        "depreciation": 1,
        "growth": -0.1,
        "primary_balance": -0.05,
        "dollar_rate": 0.05,
        "local_rate": 0.2,
        "contingent_liabilities": 0.3,
    }
    for study in studies:
        calm = table(study, "sustainability")
        rng = study.rng("bad news")
        name = str(rng.choice(list(largest)))
        shock = Shock(**{name: largest[name] * rng.uniform(0.1, 1)})
        shocked = table(study, "sustainability", shock)
        case = (study.country, name)
        assert all(column(shocked, "debt_to_gdp") > column(calm, "debt_to_gdp")), case
        probability = "actual_default_probability"
        assert all(column(shocked, probability) >= column(calm, probability)), case
        _, scenario = table(study, "scenario", shock)
        assert shocked[0][probability] == pytest.approx(scenario[probability]), case


def test_the_path_is_ordered_and_bounded(studies):
    for study in studies:
        rows = table(study, "sustainability")
        debt = column(rows, "debt_to_gdp")
        fan = [column(rows, f"debt_to_gdp_p{p:02}") for p in (5, 25, 75, 95)]
        assert np.all(np.diff(fan, axis=0) >= 0), study.country
        assert np.all((fan[0] <= debt) & (debt <= fan[-1])), study.country
        for test in TESTS:
            assert all(column(rows, f"debt_in_{test}_test") >= debt), (study.country, test)
        assert not any(column(rows, "restoring_surplus") > 0.1), study.country
        assert all(column(rows, "gross_financing_needs") < 0.75), study.country
        # The real rate is never below zero, but for dollar debt at concessional rates.
        assert all(column(rows, "interest_rate") > 0.97 * (1 + column(rows, "inflation")) - 1)
        tighter = table(study, "sustainability", policy=Policy(primary_surplus=0.02))
        assert tighter[-1]["debt_to_gdp"] < debt[-1], study.country


def test_the_fan_holds_most_debt_ratios_five_years_later(wide_warehouse):
    """The aim is 90%. docs/how-to/sustainability.md gives the shares that this prints."""
    query = "select country, gross_debt from balance_sheets where week = ? and gross_debt >= 0"
    below, above = [], []
    with read(wide_warehouse) as db:
        for friday in (date(2006, 6, 30), date(2011, 6, 24), date(2016, 6, 24), date(2021, 6, 25)):
            later = dict(db.execute(query, [friday + timedelta(weeks=260)]).fetchall())
            for study in read_studies(db, Settings(stress={"draws": 1000}), until=friday):
                last = table(study, "sustainability")[-1]
                if study.week == friday and study.country in later and "debt_to_gdp" in last:
                    below.append(later[study.country] < last["debt_to_gdp_p05"])
                    above.append(later[study.country] > last["debt_to_gdp_p95"])
    print(f"{len(below)} fans: {np.mean(below):.0%} below and {np.mean(above):.0%} above")
    assert len(below) > 100
    assert np.mean(above) < 0.1
    assert np.mean(below) < 0.25


def test_risk_without_a_hedge_never_lowers_the_pd(studies):
    for study in studies:
        floor = study.rng("floor").uniform(0, 0.999) * float(study.position.sheet.reserves_usd)
        for assets in (["oil"], ["bonds"], ["oil", "bonds"]):
            fund = allocate(study, floor_usd=floor, assets=assets)
            risk, in_cash = fund.risk, fund.risk_in_cash
            assert risk["mean_distance_to_distress"] < in_cash["mean_distance_to_distress"]
            for name in ("mean_default_probability", "mean_actual_default_probability"):
                assert risk[name] >= in_cash[name], (study.country, assets)
        assert allocate(study, floor_usd=floor).weights["cash"] == 1


def test_the_stored_tables_lead_with_the_probability_of_default_risk(warehouse):
    with read(warehouse) as db:
        rows = records(
            db,
            "select country, probability, actual_default_probability from debt_sustainability "
            "join default_risk using (country, week, horizon_years) where basis = 'model' "
            "union all "
            "select country, probability, actual_default_probability from reserve_adequacy "
            "join default_risk risk using (country, week) "
            "where basis = 'model' and risk.horizon_years = 1",
        )
    assert len(rows) >= 12 * 4
    assert column(rows, "actual_default_probability") == pytest.approx(column(rows, "probability"))
