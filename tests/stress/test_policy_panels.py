"""Signs, bounds and agreement of the policy answers, for every country of both real panels."""

from dataclasses import replace

import numpy as np
import pytest

from sovrisk import Policy, Settings, Shock, SovriskError, allocate, revalue, what_if
from sovrisk.model.policy.operations import POLICIES
from sovrisk.model.specs import BUILT_IN
from sovrisk.results.reading import read_studies
from sovrisk.warehouse import read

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


def paying(studies):
    return [study for study in studies if not study.position.evidence.in_default]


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
        with pytest.raises(SovriskError, match=r"than the market could absorb|cannot issue"):
            revalue(study.position, Shock(), policy)


def test_the_models_reserves_are_within_bounds_and_agree_with_sustainability(studies):
    for study in paying(studies):
        (row,) = table(study, "reserves")
        first_year = table(study, "sustainability")[0]
        for name in ("actual_default_probability", "benchmark_probability"):
            assert row[name] == pytest.approx(first_year[name]), study.country
        if row["model_status"] == "out of reach":
            is_covered = row["reserves_usd"] > row["full_cover_usd"]
            assert is_covered or not first_year["within_benchmark"], study.country
            continue
        figure = row["model_reserves_usd"]
        assert row["debt_service_usd"] <= figure <= row["full_cover_usd"], study.country
        assert row.get("stressed_reserves_usd", np.inf) >= figure, study.country
        if figure > row["debt_service_usd"]:
            assert (row["reserves_usd"] >= figure) == first_year["within_benchmark"], study.country
        (shocked,) = table(study, "reserves", Shock(depreciation=study.rng("size").uniform(0, 1)))
        assert (shocked["model_reserves_usd"] or np.inf) >= figure, study.country


def test_bad_news_raises_debt_and_risk(studies):
    largest = {
        "depreciation": 1,
        "growth": -0.1,
        "primary_balance": -0.05,
        "dollar_rate": 0.05,
        "local_rate": 0.2,
        "contingent_liabilities": 0.3,
    }
    for study in paying(studies):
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


def test_risk_without_a_hedge_never_lowers_the_pd(studies):
    for study in paying(studies):
        floor = study.rng("floor").uniform(0, 0.999) * float(study.position.sheet.reserves_usd)
        for assets in (["oil"], ["bonds"], ["oil", "bonds"]):
            fund = allocate(study, floor_usd=floor, assets=assets)
            risk, in_cash = fund.risk, fund.risk_in_cash
            assert risk["mean_distance_to_distress"] < in_cash["mean_distance_to_distress"]
            for name in ("mean_default_probability", "mean_actual_default_probability"):
                assert risk[name] >= in_cash[name], (study.country, assets)
        assert allocate(study, floor_usd=floor).weights["cash"] == 1
