"""Signs, bounds, agreement and coverage, for every country of both real panels."""

import json
from dataclasses import replace

import numpy as np
import pytest

from research.shock_sizes import compare
from sovrisk import Policy, Settings, Shock, what_if
from sovrisk.model.shocks.position import Position
from sovrisk.model.shocks.revalue import revalue
from sovrisk.results.reading import read_studies
from sovrisk.warehouse import read

pytestmark = pytest.mark.slow

#: The largest adverse size that is tried.
ADVERSE = {
    "depreciation": 3.0,
    "fx_vol": 0.5,
    "other_vol": 1.0,
    "local_rate": 0.5,
    "dollar_rate": 0.05,
    "reserves": -0.95,
    "growth": -0.15,
    "primary_balance": -0.1,
    "other_assets": -0.5,
    "vix": 50.0,
    "inflation": 1.0,
    "foreign_debt": 2.0,
    "debt_service": 2.0,
}
#: Each input of the weekly formula, the shock that stands for it, and whether both are relative.
INPUTS = [
    ("local_rate", "local_rate", False),
    ("inflation", "inflation", False),
    ("risk_free_5y", "dollar_rate", False),
    ("vix", "vix", False),
    ("fx_vol", "fx_vol", False),
    ("real_growth", "growth", False),
    ("primary_balance", "primary_balance", False),
    ("reserves_usd", "reserves", True),
    ("fx_debt_usd", "foreign_debt", True),
    ("fx_rate", "depreciation", True),
]


@pytest.fixture(params=["panel", "wide"])
def warehouse(request):
    return request.getfixturevalue(f"{request.param}_warehouse")


def studies(warehouse, headline="fundamentals"):
    with read(warehouse) as db:
        return read_studies(db, Settings(headline=headline, stress={"draws": 500}))


def yearly(study):
    """A position that holds one usable week of each year, as a column."""
    weeks = np.flatnonzero(study.past.usable)[::-52]
    return Position(study.past.at(weeks[:, np.newaxis]), study.position.spec)


def test_more_bad_news_never_raises_the_headline_distance(warehouse):
    rng = np.random.default_rng(0)
    for study in studies(warehouse):
        position = yearly(study)
        shape = position.sheet.fx_rate.shape
        stress = Shock(**{name: x * rng.uniform(-0.1, 0.5, shape) for name, x in ADVERSE.items()})
        for name, largest in ADVERSE.items():
            outcome = revalue(position, stress + Shock(**{name: np.linspace(0, largest, 12)}))
            distance = outcome.valuation.distance_to_distress
            assert np.diff(distance).max() < 1e-12, (study.country, name)
            assert not np.any(outcome.valuation.assets < outcome.sheet.reserves_usd)


@pytest.mark.parametrize("headline", ["monitor", "textbook"])
def test_every_adverse_shock_hurts_under_the_implied_specs(warehouse, headline):
    read_by_both = [name for name in ADVERSE if name not in ("vix", "inflation", "debt_service")]
    for study in studies(warehouse, headline):
        position = yearly(study)
        for name in read_by_both:
            after = revalue(position, Shock(**{name: ADVERSE[name] / 10})).valuation
            change = after.distance_to_distress - position.baseline.distance_to_distress
            # Below the barrier, Merton's distance may reward volatility. The tables say so.
            solvent = after.assets > after.barrier * np.exp(-after.risk_free * after.horizon)
            assert np.all(change[solvent] <= 0), (study.country, name)
            assert np.any(change < 0), (study.country, name)


def test_the_weekly_distance_and_a_shock_agree_in_sign(warehouse):
    for study in studies(warehouse):
        position = yearly(study)
        today = position.baseline.distance_to_distress
        for column, name, relative in INPUTS:
            size, value = ADVERSE[name] / 5, getattr(position.sheet, column)
            changes = {column: value * (1 + size) if relative else value + size}
            if name == "depreciation":
                changes["gdp_usd"] = position.sheet.gdp_usd / (1 + size)
            weekly = position.spec.assess(replace(position.sheet, **changes), 5)
            asked = revalue(position, Shock(**{name: size})).valuation
            signs = [np.sign(x.distance_to_distress - today) for x in (weekly, asked)]
            assert np.all((signs[0] == signs[1]) | np.isnan(value)), (study.country, name)


@pytest.mark.parametrize("headline", ["fundamentals", "monitor"])
def test_layers_and_value_at_risk_agree_with_the_balance_sheet(warehouse, headline):
    for study in studies(warehouse, headline):
        study = replace(study, past=None)  # The backtest has its own test.
        tables = what_if(study, parts=["scenario", "layers", "var"])
        today, sheet = tables["scenario_results"][0], study.position.sheet
        if today["assets_usd"] < sheet.reserves_usd:
            assert headline == "monitor"
            assert "below reserves" in today["note"]
        layers = {row["layer"]: row for row in tables["debt_layers"]}
        assert min(row.get("value_usd", 0) for row in layers.values()) > -1
        if sheet.lc_debt_usd > 0:
            local = layers["local"]
            assert local["barrier_usd"] == sheet.lc_debt_usd
            assert (local["status"] == "not applicable") == (headline == "fundamentals")
        risks = {row["measure"]: row for row in tables["value_at_risk"]}
        for name in ("actual_default_probability", "distance_to_distress", "assets_usd"):
            if risks[name]["status"] == "in default":
                continue
            assert risks[name]["baseline"] == today[name]
            assert risks[name]["value_at_risk"] > 0, (study.country, name)


def test_borrowed_reserves_are_no_gain_in_value_at_risk(panel_warehouse):
    for study in studies(panel_warehouse):
        policies = {"accumulate": [Policy(accumulate_share=0.05)]}
        rows = what_if(replace(study, past=None), None, policies, ["var"])["value_at_risk"]
        assert all(row["value_at_risk"] >= 0 for row in rows if row["status"] == "ok")


def test_whatif_starts_from_the_published_ranking(warehouse, cli):
    with read(warehouse) as db:
        published = db.sql(
            "select country, week, distance_to_distress, actual_default_probability "
            "from latest_risk where distance_to_distress is not null"
        ).fetchall()
    assert len(published) >= 12
    for country, week, *figures in published:
        answer = cli("whatif", country, "--warehouse", warehouse, "--format", "json")
        today = json.loads(answer.out)["scenario_results"][0]
        assert today["week"] == str(week)
        asked = [today["distance_to_distress"], today["actual_default_probability"]]
        assert asked == pytest.approx(figures)


def test_value_at_risk_holds_its_confidence(warehouse):
    with read(warehouse) as db:
        rates = db.sql(
            "select sum(breaches) / sum(forecasts) from var_coverage "
            "group by confidence order by confidence"
        ).fetchall()
    (at_95,), (at_99,) = rates
    assert 0.03 <= at_95 <= 0.08
    assert at_99 < 0.03


def test_shocks_are_within_a_factor_of_two_of_what_the_monitor_shows(panel_warehouse, spec):
    with read(panel_warehouse) as db:
        for shocked, shown in compare(db, spec).values():
            assert shocked.size > 100
            assert 0.5 < np.nanmedian(shocked / shown) < 2
