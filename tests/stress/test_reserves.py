"""Reserve adequacy."""

import numpy as np
import pytest
from scipy import stats

from sovrisk import Policy, Settings, Shock, revalue, study_of, what_if
from sovrisk.model.specs import FUNDAMENTALS

ECONOMY = {
    "short_term_external_debt_usd": 20,
    "broad_money_usd": 300,
    "exports_usd": 100,
    "imports_usd": 120,
}


def study(position, headline="monitor", **stress):
    return study_of(position, Settings(headline=headline, stress={"draws": 2000, **stress}), "XXX")


def adequacy(study, shock=None):
    (row,) = what_if(study, shock, parts=["reserves"])["reserve_adequacy"]
    return row


def test_the_models_figure_is_where_a_week_would_meet_the_benchmark(invented):
    row = adequacy(study(invented(), "fundamentals", benchmark=0.02))
    figure = row["model_reserves_usd"]
    later = invented(FUNDAMENTALS, reserves_usd=figure)
    assert later.verdict.probability() == pytest.approx(0.02, 1e-3)
    assert (row["set_by"], row["adequate_reserves_usd"]) == ("benchmark", figure)
    assert row["gap_usd"] == pytest.approx(figure - 60)
    shocked = adequacy(study(invented(), "fundamentals", benchmark=0.02), Shock(depreciation=0.05))
    assert shocked["model_reserves_usd"] > figure


def test_a_target_distance_is_held_in_95_percent_of_the_draws(invented):
    asked = study(invented(), target_distance=-0.45)
    row = adequacy(asked)
    owned = Shock(reserves=row["adequate_reserves_usd"] / 60 - 1)
    distances = revalue(asked.position, owned + asked.draws).valuation.distance_to_distress
    assert np.mean(distances > -0.45) == pytest.approx(0.95, abs=0.002)
    assert row["set_by"] == "target distance"
    assert row["stressed_reserves_usd"] == row["adequate_reserves_usd"]


def test_a_market_price_of_risk_gives_the_papers_probability(gapen):
    row = adequacy(study(gapen, "textbook", benchmark="BB", market_price_of_risk=0.2))
    distance = stats.norm.isf(0.014) - 0.2
    assets = 100 * np.exp(-0.04 + distance * 0.38 + 0.38**2 / 2)
    assert row["adequate_reserves_usd"] == pytest.approx(40 + assets - 175, abs=0.01)


@pytest.mark.parametrize(
    ("benchmark", "reserves", "model_status", "set_by", "adequate"),
    [
        (0.5, 60, "ok", "debt service", 39),
        (0.001, 60, "out of reach", "debt service", 39),
        ("AAA", 60, "out of reach", "debt service", 39),
        (0.001, 170, "out of reach", "full cover", 159),
    ],
)
def test_advice_lies_between_debt_service_and_full_cover(
    invented, benchmark, reserves, model_status, set_by, adequate
):
    row = adequacy(study(invented(reserves_usd=reserves), benchmark=benchmark))
    assert (row["status"], row["model_status"], row["set_by"]) == ("ok", model_status, set_by)
    assert row["adequate_reserves_usd"] == adequate
    assert row["gap_usd"] == adequate - reserves
    assert (row["debt_service_usd"], row["full_cover_usd"]) == (39, 159)
    meets_it = row["probability_at_full_cover"] <= row["benchmark_probability"]
    assert meets_it == (model_status == "ok")


def test_reserves_above_full_cover_are_not_called_spare_if_it_misses_the_target(cli, tmp_path):
    sheet = tmp_path / "sheet.toml"
    sheet.write_text("fx_debt_usd = 50\nfx_debt_short_usd = 30\nreserves_usd = 60\ngdp_usd = 200")
    ask = ("whatif", "--sheet", sheet, "--show", "reserves", "--draws", 500, "--benchmark")
    assert "shed none" in cli(*ask, 0.001).out
    assert "shed none" not in cli(*ask, 0.5).out


@pytest.mark.parametrize(
    ("fx_vol", "metric"),
    [
        (0.1, 0.3 * (20 + 30) + 0.15 * 120 + 0.05 * 300 + 0.05 * 100),
        (0.01, 0.3 * (20 + 30) + 0.2 * 120 + 0.1 * 300 + 0.1 * 100),
    ],
    ids=["floating", "pegged"],
)
def test_the_usual_rules(invented, fx_vol, metric):
    row = adequacy(study(invented(fx_vol=fx_vol, **ECONOMY)))
    assert row["adequate_reserves_usd"] == pytest.approx(metric)
    assert row["reserves_to_short_term_debt"] == 2
    assert row["reserves_to_short_term_external_debt"] == 3
    assert row["import_months"] == 6
    assert row["imf_metric_usd"] == pytest.approx(metric)
    assert row["reserves_to_imf_metric"] == pytest.approx(60 / metric)


def test_a_rule_without_its_series_is_left_out(invented):
    row = adequacy(study(invented(exports_usd=100)))
    rules = ("reserves_to_short_term_external_debt", "import_months", "imf_metric_usd")
    assert [row[rule] for rule in rules] == [None] * 3
    assert "for lack of short_term_external_debt, broad_money, imports" in row["note"]


@pytest.mark.parametrize(
    ("changes", "set_by", "adequate"),
    [
        ({}, "IMF metric", 53),
        ({"imports_usd": 400}, "imports", 100),
        ({"imports_usd": None, "exports_usd": 340, "current_account": -0.1}, "imports", 100),
        ({"short_term_external_debt_usd": 70}, "short-term debt", 100),
        ({"short_term_external_debt_usd": None}, "IMF metric", 47),
        ({"fx_interest_usd": 40}, "debt service", 70),
    ],
)
def test_the_strictest_rule_sets_adequate_reserves(invented, changes, set_by, adequate):
    row = adequacy(study(invented(**ECONOMY | changes)))
    assert (row["set_by"], row["adequate_reserves_usd"]) == (set_by, pytest.approx(adequate))


def test_the_model_raises_the_rules_only_for_a_target_that_the_user_states(invented):
    position = invented(gdp_usd=1200, **ECONOMY | {"broad_money_usd": 200})
    unasked = adequacy(study(position, "fundamentals"))
    asked = adequacy(study(position, "fundamentals", benchmark=0.01))
    assert unasked["model_reserves_usd"] > unasked["adequate_reserves_usd"] == 50
    assert asked["adequate_reserves_usd"] == unasked["model_reserves_usd"]


@pytest.mark.parametrize(
    ("changes", "shock", "months"),
    [
        ({}, None, 12 * 60 / (30 + 9 + 20)),
        ({"current_account": 0.1}, None, 12 * 60 / (30 + 9 + 20)),
        ({"current_account": -0.05}, None, 12 * 60 / (30 + 20 + 30)),  # It holds the interest.
        ({}, Shock(reserves=-0.5, debt_service=1), 12 * 30 / (60 + 9 + 20)),
        ({"reserves_usd": 0}, None, 0),
        ({"reserves_usd": 1000}, None, 60),
    ],
)
def test_months_without_rollover(invented, changes, shock, months):
    row = adequacy(study(invented(**ECONOMY | changes)), shock)
    assert row["months_without_rollover"] == pytest.approx(months)


def test_a_buyback_that_leaves_too_little_is_not_ranked(invented):
    sizes = {"small": [Policy(buyback_usd=2)], "large": [Policy(buyback_usd=20)]}
    tables = what_if(study(invented(**ECONOMY)), None, sizes, ["scenario", "policies"])
    rows = {row["policy"]: row for row in tables["policy_rankings"]}
    assert rows["small"]["rank"] == 1
    assert "rank" not in rows["large"]
    assert rows["large"]["status"] == "not ranked: leaves reserves below adequate"
    assert "below adequate" in tables["scenario_results"][1]["note"]
