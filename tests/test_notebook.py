"""The notebook API gives what the commands and the warehouse give."""

import json
import shutil
from datetime import date
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pytest

import sovrisk
from sovrisk.report.charts import COUNTRY_CHARTS, PANEL_CHARTS


@pytest.fixture(scope="module")
def warehouse(demo_warehouse):
    return sovrisk.Warehouse(demo_warehouse)


def test_an_earlier_ranking_is_that_weeks_order(warehouse):
    ranking = warehouse.ranking("2024-03-19")
    that_week = warehouse.sql("from verdicts where week = '2024-03-15' order by probability desc")
    assert list(ranking.index) == list(that_week["country"])
    assert list(ranking["distance_to_distress"]) == list(that_week["distance_to_distress"])
    assert ranking.loc["XBR", "distance_change_1w"] < 0  # The week in which its peg broke.
    assert ranking.attrs["simulated"]


@pytest.mark.parametrize(
    "day", ["2030-01-01", date(2025, 12, 26), pd.Timestamp("2025-12-27 08:00")]
)
def test_a_ranking_from_the_last_friday_on_is_the_newest(warehouse, day):
    pd.testing.assert_frame_equal(warehouse.ranking(day), warehouse.ranking())


def test_frames_lead_with_the_probability_of_an_actual_default(warehouse):
    assert warehouse.ranking().columns[0] == "actual_default_probability"
    assert warehouse.history("XAV").columns[0] == "actual_default_probability"
    assert list(warehouse.what_if("XAV").columns[:2]) == ["scenario", "actual_default_probability"]


def test_a_history_ends_in_the_ranking(warehouse):
    history, latest = warehouse.history("Avelmark"), warehouse.ranking().loc["XAV"]
    assert history.index.is_monotonic_increasing and history.index.is_unique
    assert history.index[-1] == latest["week"]
    for column in ("distance_to_distress", "actual_default_probability", "cds_5y_bp"):
        assert history[column].iloc[-1] == latest[column]


def test_a_what_if_repeats_the_weekly_runs_scenario(warehouse):
    stored = warehouse.sql("from scenario_results where country = 'XAV'").set_index("scenario")
    cases = warehouse.what_if("XAV", "external_shock").set_index("scenario")
    expected = stored.loc[["baseline", "external_shock"], "distance_to_distress"]
    assert list(cases["distance_to_distress"]) == pytest.approx(list(expected))


def test_a_what_if_agrees_with_the_command(warehouse, cli, demo_warehouse):
    flags = ["--shock", "depreciation=0.2", "--policy", "buyback_usd=1e9", "--show", "var"]
    flags += ["--as-of", "2022-06-30", "--format", "json", "--warehouse", demo_warehouse]
    printed = json.loads(cli("whatif", "XAV", *flags).out)["value_at_risk"]
    shock, policy = sovrisk.Shock(depreciation=0.2), sovrisk.Policy(buyback_usd=1e9)
    frame = warehouse.what_if("XAV", shock, policy, show="var", as_of="2022-06-30")
    assert frame["mean"].notna().any()
    pd.testing.assert_series_equal(frame["mean"], pd.DataFrame(printed)["mean"])


@pytest.mark.parametrize("name", [*PANEL_CHARTS, *COUNTRY_CHARTS])
def test_every_chart_is_a_figure_that_says_it_is_simulated(warehouse, name):
    figure = warehouse.chart(name, "XCO" if name in COUNTRY_CHARTS else None)
    assert figure.data
    assert "simulated" in figure.layout.title.text.lower()
    assert f'"{name}"' in sovrisk.Warehouse.chart.__doc__


@pytest.mark.parametrize(
    ("method", "arguments", "message"),
    [
        ("history", ["Brazil"], "BRA has no computed week.*XAV"),
        ("ranking", ["1990-01-01"], "results begin on 2016"),
        ("ranking", ["Friday"], "not a date"),
        ("what_if", ["XAV", "storm"], "Unknown scenario 'storm'.*outflow"),
        ("what_if", ["XAV", {"depreciation": 0.3}], r"sovrisk\.Shock\(depreciation"),
        ("chart", ["distance"], "needs a country"),
        ("chart", ["pie", "XAV"], "Unknown chart.*heat_map"),
        ("sql", ["copy alerts to 'out.csv'"], "read-only"),
    ],
)
def test_a_mistake_gets_its_remedy(warehouse, method, arguments, message):
    with pytest.raises(sovrisk.SovriskError, match=message):
        getattr(warehouse, method)(*arguments)


def test_an_open_notebook_blocks_no_writer_and_sees_its_work(demo_warehouse):
    shutil.copy(demo_warehouse, "sovrisk.duckdb")
    warehouse = sovrisk.Warehouse()
    warehouse.ranking()
    with duckdb.connect(Path("sovrisk.duckdb")) as db:
        db.execute("create table mine as select 7 as x")
    assert warehouse.sql("from mine")["x"].item() == 7


def test_a_warehouse_shows_its_ranking(warehouse):
    assert "SIMULATED DATA" in str(warehouse)
    assert "XCO</td>" in warehouse._repr_html_()


def test_a_summary_of_many_cases_gives_their_range_and_counts_the_impossible():
    text = str(sovrisk.price([-1, *np.arange(100, 201)], 0.3, 100, 0.04, 1))
    assert "102 cases" in text and "no solution: 1." in text
    assert ["assets", "100.00", "150.00", "200.00"] in [line.split() for line in text.splitlines()]


def test_an_outcomes_summary_leads_with_the_actual_probability():
    values = {"fx_debt_usd": 150, "fx_debt_short_usd": 30, "reserves_usd": 60, "gdp_usd": 600}
    position = sovrisk.position_of(sovrisk.Settings().specs["fundamentals"], **values)
    outcome = sovrisk.revalue(position, sovrisk.Shock(depreciation=np.array([0.0, 0.3])))
    before, after = (f"{value:.2%}" for value in outcome.actual_default_probability)
    assert outcome.summary().tables[0].rows[0] == ["actual default within a year", before, after]
    assert position.summary().tables[0].rows[0][1:] == [before]


def test_a_users_name_is_text_in_jupyter():
    html = sovrisk.compound_option(175, 0.38, 0.04, [1], {"<b>bonds": [100]})._repr_html_()
    assert "&lt;b&gt;bonds" in html


def test_the_manuals_example_runs(demo_warehouse):
    page = (Path(__file__).parents[1] / "docs/how-to/notebooks.md").read_text(encoding="utf-8")
    shutil.copy(demo_warehouse, "sovrisk-demo.duckdb")
    *steps, last = page.split("```python")[1].split("```")[0].strip().splitlines()
    names = {}
    exec("\n".join(steps), names)
    assert set(eval(last, names)["country"]) == {"XCO"}
