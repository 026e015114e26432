"""The weekly task, on the demo's simulated sovereigns."""

import math
import pickle
from dataclasses import replace
from datetime import timedelta

import pandas as pd
import pytest

from sovrisk.errors import SovriskError
from sovrisk.results.tables.catalogue import TABLES
from sovrisk.settings import Settings
from sovrisk.settings.section import validate
from sovrisk.tasks.stress import read_positions, simulate_country, store_simulations

OPTIONAL = ["gdp", "reserves", "local_rate", "primary_balance", "gross_debt"]


def settings_of(**tables):
    return validate(Settings, {"stress": {"draws": 500}} | tables, "sovrisk.toml")


def stress(run):
    jobs = pickle.loads(pickle.dumps(read_positions.fn(run)))
    store_simulations.fn(run, [simulate_country.fn(job) for job in jobs])
    with run.connect() as db:
        return {table: db.sql(f"from {table} order by all").df() for table in TABLES}


@pytest.fixture
def world(simulated_observations):
    """Two countries over three years, their codes, and the last day."""
    frame = simulated_observations.assign(date=pd.to_datetime(simulated_observations["date"]))
    codes = sorted(set(frame["country"]) - {"USA"})[:2]
    last = frame["date"].max()
    recent = frame["date"] > last - timedelta(days=3 * 365)
    return frame[recent & frame["country"].isin([*codes, "USA"])], codes, last


def test_tables_agree_with_the_monitor_and_a_rerun_changes_nothing(make_run, world):
    frame, codes, _ = world
    tranches = {"draws": 500, "foreign_tranches": {"official": 0.25, "bonds": 0.75}}
    run = make_run(frame, settings=settings_of(stress=tranches))
    tables = stress(run)
    with run.connect() as db:
        monitor = db.sql("from latest_risk order by country").df()
    baseline = tables["scenario_results"].query("scenario == 'baseline'")
    assert list(baseline["country"]) == codes
    for column in ("assets_usd", "distance_to_distress", "spread_bp"):
        assert list(baseline[column]) == pytest.approx(list(monitor[column]), rel=1e-12)
    layers = tables["debt_layers"].sort_values(["country", "seniority"])
    assert list(layers["layer"]) == ["official", "bonds", "local", "junior"] * 2
    assert list(layers.groupby("country")["value_usd"].sum()) == pytest.approx(
        list(monitor["assets_usd"])
    )
    shares = tables["risk_histograms"].groupby(["country", "measure"])["share"].sum()
    assert list(shares) == pytest.approx([1] * 12)
    for _, rows in tables["policy_rankings"].dropna(subset="rank").groupby("country"):
        assert rows.sort_values("rank")["scaled_gain"].is_monotonic_decreasing

    again = stress(type(run)(**vars(run) | {"run_id": run.run_id + 1}))
    for name, table in tables.items():
        pd.testing.assert_frame_equal(again[name], table)


def test_results_depend_on_no_other_country_and_no_later_data(make_run, world):
    frame, codes, last = world
    as_of = last - timedelta(days=200)
    alone = frame[(frame["country"] != codes[0]) & (frame["date"] <= as_of)]
    full, cut = (
        stress(make_run(x, settings=settings_of(), as_of=as_of.date())) for x in (frame, alone)
    )
    assert len(cut["value_at_risk"]) == 7
    for name in TABLES:
        own = full[name][full[name]["country"] == codes[1]].reset_index(drop=True)
        filled = [table.dropna(axis="columns", how="all") for table in (own, cut[name])]
        pd.testing.assert_frame_equal(*filled, check_dtype=False, rtol=1e-9)


def test_contracts_are_stored_with_their_cost(make_run, world):
    frame, (exposed, other), _ = world
    own = {"exposures": {"oil": 0.3}, "disaster_probability": 0.1, "disaster_loss": 0.05}
    settings = settings_of(
        factors={"vols": {"oil": 0.35}, "countries": {exposed: own}},
        policies={
            "put": {"put": {"factor": "oil", "notional_usd": 1e9}},
            "line": {"credit_line": {"notional_share": 0.1}},
            "cover": {"catastrophe_cover": {"limit": 0.1}},
        },
    )
    rows = stress(make_run(frame, settings=settings))["policy_rankings"]
    rows = rows.set_index(["country", "policy"])
    at_the_money = math.erf(0.35 / 2 / math.sqrt(2))
    assert rows.loc[(exposed, "put"), "fair_cost_usd"] == pytest.approx(1e9 * at_the_money)
    assert rows.loc[exposed].loc[["line", "line as reserves", "cover"], "rank"].notna().all()
    assert rows.loc[(other, "cover"), "status"] == "missing input: disaster_probability"


def test_what_a_country_cannot_have_gets_a_status(make_run, world):
    frame, (poor, rich), last = world
    frame = frame[~((frame["country"] == poor) & frame["series"].isin(OPTIONAL))]
    start, end = (last - timedelta(days=400)).date(), (last - timedelta(days=100)).date()
    settings = settings_of(
        scenarios={
            "slump": {"growth": -0.03, "combine": ["replayed"]},
            "replayed": {"replay": {"country": rich, "start": start, "end": end}},
            "future": {"replay": {"start": start, "end": "2100-01-01"}},
        },
        policies={"huge": {"buyback_usd": 1e15}},
    )
    tables = stress(make_run(frame, settings=settings))

    def status(table, key, country, name):
        return tables[table].set_index(["country", key]).loc[(country, name), "status"]

    assert status("scenario_results", "scenario", rich, "slump") == "ok"
    assert status("scenario_results", "scenario", rich, "future") == "episode ends after this week"
    assert status("scenario_results", "scenario", poor, "baseline") == "ok"
    assert status("scenario_results", "scenario", poor, "outflow") == "missing input: reserves"
    assert status("policy_rankings", "policy", rich, "huge") == "impossible: buyback above reserves"
    assert status("policy_rankings", "policy", poor, "primary_surplus") == "missing input: gdp"
    assert status("value_at_risk", "measure", poor, "assets_usd") == "ok"
    assert status("risk_contributions", "factor", poor, "local_rate") == "missing input: local_rate"
    assert tables["reserve_adequacy"]["status"][0] == "missing input: reserves"
    assert tables["debt_sustainability"]["debt_path_status"][0] == "missing input: primary_balance"
    assert "local_rate" in tables["scenario_results"]["assumed"][0]


def test_supplied_banks_reach_the_tables_and_leave_them_again(make_run, world):
    frame, codes, last = world
    series = {
        "bank_equity": (30, "usd_bn"),
        "bank_equity_vol": (60, "percent"),
        "bank_liabilities": (300, "usd_bn"),
        "contingent_liabilities": (5, "usd_bn"),
    }
    day = last - timedelta(days=130)
    banks = pd.DataFrame(
        {"country": codes[0], "date": day, "series": name, "value": value, "unit": unit}
        for name, (value, unit) in series.items()
    )
    run = make_run(pd.concat([frame[frame["country"] != codes[1]], banks]), settings=settings_of())
    tables = stress(run)
    (bank,) = tables["sector_risk"].itertuples()
    (today,) = tables["scenario_results"].query("scenario == 'baseline'").itertuples()
    assert today.guarantee_usd == bank.guarantee_usd == pytest.approx(bank.expected_loss_usd / 2)
    listed = today.contingent_liabilities_usd - today.guarantee_usd
    assert listed / bank.barrier_usd == pytest.approx(5 / 300)
    assert set(tables["value_at_risk"]["status"]) == {"ok"}
    with run.connect() as db:
        db.execute("update weekly_inputs set state = 'stale' where series = 'bank_equity'")
    assert stress(run)["sector_risk"].empty


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"scenarios": {"a": {"devaluation": 0.1}}}, "unknown shock 'devaluation'.*depreciation"),
        ({"scenarios": {"a": {"local_rate": 2.5}}}, "write 0.025 for 2.5%"),
        ({"scenarios": {"a": {"combine": ["b"]}, "b": {"combine": ["a"]}}}, "a -> b -> a"),
        ({"scenarios": {"outflow": {"growth": 0.1}}}, "is built in"),
        ({"policies": {"a": {"combine": ["swop"]}}}, "combines 'swop'"),
        ({"policies": {"a": {"swap_share": -0.1}}}, "zero or more"),
        ({"stress": {"assumptions": {"revenue": 0.3}}}, "unknown assumption 'revenue'"),
        ({"stress": {"assumptions": {"guarantee_share": 50}}}, "from 0 to 1"),
        ({"stress": {"foreign_tranches": {"a": 0.5}}}, "add up to 1"),
        ({"stress": {"benchmark": "BBB-"}}, "Unknown rating"),
    ],
)
def test_wrong_settings_say_why(tables, message):
    with pytest.raises(SovriskError, match=message):
        settings_of(**tables)


def test_a_fault_of_ours_costs_one_table_of_one_country(make_run, world, caplog):
    frame, (sound, broken), _ = world
    run = make_run(frame, settings=settings_of())
    jobs = read_positions.fn(run)
    jobs[1] = replace(jobs[1], past="not a history")
    store_simulations.fn(run, [simulate_country.fn(job) for job in jobs])
    with run.connect() as db:
        faults = db.sql("select country, table_name, cause from meta.result_faults").fetchall()
        scored_for = db.sql("select distinct country from var_coverage").fetchall()
        assert db.sql("select count(distinct country) from value_at_risk").fetchall() == [(2,)]
    assert faults == [(broken, "var_coverage", "sovrisk")]
    assert scored_for == [(sound,)]
    assert "a fault in sovrisk, not in your inputs" in caplog.text
