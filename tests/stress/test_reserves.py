"""Reserve adequacy."""

import numpy as np
import pytest
from scipy import stats

from sovrisk import Settings, Shock, revalue, study_of, what_if
from sovrisk.model.default_risk import actual_default_probability
from sovrisk.model.policy.effect import PolicyEffect
from sovrisk.model.policy.reserves import needed_reserves


def study(position, headline="monitor", **stress):
    return study_of(position, Settings(headline=headline, stress={"draws": 2000, **stress}), "XXX")


def adequacy(study, shock=None):
    (row,) = what_if(study, shock, parts=["reserves"])["reserve_adequacy"]
    return row


def distance_with(study, reserves, shock):
    change = PolicyEffect(reserves_usd=reserves - float(study.position.sheet.reserves_usd))
    return revalue(study.position, shock, change).valuation.distance_to_distress


def test_needed_reserves_in_closed_form(gapen):
    assets = 100 * np.exp(-0.04 + 2 * 0.38 + 0.38**2 / 2)
    assert needed_reserves(gapen, target=2) == pytest.approx(40 + assets - 175, abs=0.01)
    assert needed_reserves(gapen, target=0) == 40, "a year's debt service"
    assert np.isnan(needed_reserves(gapen, target=4)), "more than all foreign debt"


def test_adequate_reserves_meet_the_benchmark(invented):
    asked = study(invented(), benchmark=0.012)
    row = adequacy(asked)
    distance = distance_with(asked, row["adequate_reserves_usd"], Shock())
    assert row["set_by"] == "benchmark"
    assert actual_default_probability(distance, asked.position.spec) == pytest.approx(0.012, 1e-3)
    assert row["gap_usd"] == pytest.approx(row["adequate_reserves_usd"] - 60)
    shocked = adequacy(asked, Shock(depreciation=0.05))
    assert shocked["adequate_reserves_usd"] > row["adequate_reserves_usd"]


def test_a_target_distance_is_held_in_95_percent_of_the_draws(invented):
    asked = study(invented(), target_distance=-0.45)
    row = adequacy(asked)
    distances = distance_with(asked, row["adequate_reserves_usd"], asked.draws)
    assert np.mean(distances > -0.45) == pytest.approx(0.95, abs=0.002)
    assert row["set_by"] == "target distance"
    assert row["stressed_reserves_usd"] == row["adequate_reserves_usd"]


def test_a_market_price_of_risk_gives_the_papers_probability(gapen):
    row = adequacy(study(gapen, "textbook", benchmark="BB", market_price_of_risk=0.2))
    distance = stats.norm.isf(0.014) - 0.2
    assets = 100 * np.exp(-0.04 + distance * 0.38 + 0.38**2 / 2)
    assert row["adequate_reserves_usd"] == pytest.approx(40 + assets - 175, abs=0.01)


@pytest.mark.parametrize(
    ("benchmark", "reserves", "status", "set_by", "adequate"),
    [
        (0.5, 60, "ok", "debt service", 39),
        (0.001, 60, "out of reach", None, None),
        ("AAA", 60, "out of reach", None, None),
        (0.001, 170, "ok", "full cover", 159),
    ],
)
def test_advice_lies_between_debt_service_and_full_cover(
    invented, benchmark, reserves, status, set_by, adequate
):
    row = adequacy(study(invented(reserves_usd=reserves), benchmark=benchmark))
    assert (row["status"], row.get("set_by")) == (status, set_by)
    assert row["adequate_reserves_usd"] == adequate
    assert row["gap_usd"] == (None if adequate is None else adequate - reserves)
    assert (row["debt_service_usd"], row["full_cover_usd"]) == (39, 159)
    meets_it = row["probability_at_full_cover"] <= row["benchmark_probability"]
    assert meets_it == (set_by == "debt service")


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
    series = {"short_term_external_debt_usd": 20, "broad_money_usd": 300, "exports_usd": 100}
    row = adequacy(study(invented(imports_usd=120, fx_vol=fx_vol, **series)))
    assert row["reserves_to_short_term_debt"] == 2
    assert row["reserves_to_short_term_external_debt"] == 3
    assert row["import_months"] == 6
    assert row["imf_metric_usd"] == pytest.approx(metric)
    assert row["reserves_to_imf_metric"] == pytest.approx(60 / metric)


def test_a_rule_without_its_series_is_left_out(invented):
    row = adequacy(study(invented(exports_usd=100)))
    rules = ("reserves_to_short_term_external_debt", "import_months", "imf_metric_usd")
    assert [row[rule] for rule in rules] == [None] * 3
