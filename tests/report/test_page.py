import re
import shutil
from datetime import date, timedelta
from pathlib import Path
from urllib.parse import unquote

import pandas as pd
import pytest

from sovrisk.model.default_risk import actual_default_probability
from sovrisk.model.specs.fundamentals import Fundamentals
from sovrisk.settings import Settings
from sovrisk.tasks.alerts import store_alerts
from sovrisk.tasks.backtest import store_backtest
from tests.report.page import LABEL, SCENARIO, SOURCE, Page, figure, page_of
from tests.support import DAYS, query, rows, settings, sovereign, world, zigzag

CHARTS = [
    *("Probability of default within a year", "Distance to distress", "Rating"),
    *("Market spread", "Assets against the barrier"),
    *("What drove the change", "Scenarios"),
    *(
        "Value at risk",
        "Policy ranking",
        "Maturity calendar",
        "Debt to GDP",
        "Debt under the standard tests",
    ),
]


@pytest.fixture(scope="module")
def demo(report, demo_warehouse):
    return Page(report(demo_warehouse))


@pytest.fixture(scope="module")
def revised(report, revised_warehouse):
    return Page(report(revised_warehouse))


def test_the_ranking_is_the_warehouses(demo, demo_warehouse, ask):
    stored = ask(demo_warehouse, "from latest_risk join countries using (country) order by rank")
    shown = demo.ranking()
    assert len(shown) == len(stored) == 4
    for cells, row in zip(shown, stored.itertuples(), strict=True):
        assert cells["Country"].startswith(row.label)
        assert cells["Level"].split()[0] == row.alert_level
        for heading, value in {
            "Distance": row.distance_to_distress,
            "1-week change": row.distance_change_1w,
        }.items():
            assert figure(cells[heading]) == pytest.approx(value, abs=0.005)
        chance = 100 * row.actual_default_probability
        assert figure(cells["Default in 1 year"].lstrip("<")) == pytest.approx(chance, abs=0.05)
        assert cells["Agency rating"].replace("\N{MINUS SIGN}", "-").split()[0] == row.agency_rating
        assert figure(cells["Market spread"]) == round(row.cds_5y_bp)


def test_every_country_has_every_chart(demo):
    for country in ("XAV", "XBR", "XCO", "XDU"):
        assert list(demo.charts[country]) == CHARTS


def test_each_value_is_drawn_at_its_own_week(demo, demo_warehouse, ask):
    stored = ask(demo_warehouse, "from weekly_risk where country = 'XBR' order by week")
    trace = demo.trace("XBR", "Distance to distress", "distance")
    weeks = pd.date_range(trace["x0"], periods=len(trace["y"]), freq=f"{trace['dx']}ms")
    assert list(weeks) == list(stored["week"])
    assert trace["y"] == pytest.approx(list(stored["distance_to_distress"]), rel=1e-3)
    barrier = demo.trace("XBR", "Assets against the barrier", "barrier")["y"]
    assert barrier == pytest.approx(list(stored["barrier_usd"] / 1e9), rel=1e-3)


def test_the_outlook_charts_show_the_stored_results(demo, demo_warehouse, ask):
    def stored(column, table):
        return pytest.approx(
            list(ask(demo_warehouse, f"select {column} as x from {table}").x), rel=1e-3
        )

    for line, column in {"90% band, high": "_p95", "median": "_p50", "baseline": ""}.items():
        assert demo.trace("XCO", "Debt to GDP", line)["y"][1:] == stored(
            f"debt_to_gdp{column}", "debt_sustainability where country = 'XCO' order by year"
        )
    calendar = demo.charts["XCO"]["Maturity calendar"]["data"]
    assert calendar[0]["x"] == ["2026", "2027", "2028", "2029", "2030"]
    assert [sum(year) for year in zip(*(bars["y"] for bars in calendar), strict=True)] == stored(
        "sum(principal_usd + interest_usd) / 1e9",
        "debt_maturities where country = 'XCO' and year > 2025 group by year order by year",
    )
    assert demo.trace("XCO", "Policy ranking", "Policy ranking")["x"] == stored(
        "scaled_gain",
        "policy_rankings where country = 'XCO' and status = 'ok' and policy <> 'baseline' "
        "order by scaled_gain desc",
    )
    assert demo.trace("XCO", "Scenarios", "Scenarios")["x"] == stored(
        "actual_default_probability", "scenario_results where country = 'XCO' order by x"
    )
    draws = demo.trace("XCO", "Value at risk", "share of draws")
    tail = draws["marker"]["color"].count(draws["marker"]["color"][0])
    assert sum(draws["y"]) == pytest.approx(1, abs=1e-3)
    assert sum(draws["y"][: tail - 1]) < 0.05 < sum(draws["y"][: tail + 1])


def test_the_tables_of_costs_reserves_and_debt_are_the_warehouses(demo, demo_warehouse, ask):
    def stored(table):
        return ask(demo_warehouse, f"from {table} and country = 'XDU'").iloc[0]

    cells = {row[0]: row[1:] for row in demo.rows["XDU"]}
    surplus = stored("policy_rankings where policy = 'primary_surplus'")
    assert cells["higher primary surplus"][1] == f"${surplus.fair_cost_usd / 1e9:.1f} bn"
    reserves = stored("reserve_adequacy where true")
    assert cells["Held"] == [f"${reserves.reserves_usd / 1e9:.1f} bn"]
    assert cells["higher primary surplus"][3] == f"{surplus.projected_debt_to_gdp:.0%}"
    assert cells["local"][1] == "not applicable"
    debt = stored("debt_sustainability where horizon_years = 5")
    assert (
        f"Debt risk is {debt.debt_risk}:{debt.debt_risk_reasons.partition(':')[2]}"
        in demo.text["XDU"]
    )
    assert f"{debt.debt_to_gdp:.0%} in 2030 on the baseline" in demo.text["XDU"]


def test_the_fans_record_is_shown_as_stored(demo, demo_warehouse, ask):
    stored = ask(demo_warehouse, "from debt_fan_scores where horizon_years in (3, 5)")
    shown = {(row[1], int(row[2])): row[4] for row in demo.rows["fan"][1:]}
    assert len(shown) == 4
    assert shown == {
        (r.baseline, r.horizon_years): f"{r.share_inside:.1%}" for r in stored.itertuples()
    }


def test_the_backtest_of_value_at_risk_is_summed_over_countries(demo, demo_warehouse, ask):
    stored = ask(demo_warehouse, "from var_coverage")
    totals = stored.groupby("confidence")[["breaches", "forecasts"]].sum()
    expected = [
        [f"{level:.0%}", f"{1 - level:.1%}", f"{breaches / forecasts:.1%}", f"{breaches}"]
        for level, breaches, forecasts in totals.itertuples()
    ]
    assert len(expected) == 2
    assert [row[:4] for row in demo.rows["coverage"][1:]] == expected
    (own,) = stored.query("country == 'XBR' and confidence == 0.95").itertuples()
    assert f"breached {own.breaches} of {own.forecasts} past forecasts." in demo.text["XBR"]


def test_each_publisher_whose_data_are_used_is_cited(make_run, demo):
    text = page_of(make_run(world(sovereign().assign(source="World Bank IDS")))).text["terms"]
    assert "Source: World Bank (International Debt Statistics" in text
    assert "International Monetary Fund" not in text
    assert "Source: " not in demo.text["terms"]


def test_simulated_data_are_labelled(demo):
    assert "SIMULATED" in demo.text[""]
    assert "These sovereigns are invented" in demo.text[""]


def test_links_stay_in_the_page_but_for_the_data_docs(report, demo_warehouse):
    Path("demo-report/data_docs").mkdir(parents=True)
    Path("demo-report/data_docs/index.html").write_text("Great Expectations")
    path = report(Path(shutil.copy(demo_warehouse, "demo.duckdb")))
    page = Page(path)
    anchors = {link[1:] for link in page.links if link.startswith("#")}
    assert anchors <= page.text.keys()
    (docs,) = [link for link in page.links if not link.startswith(("#", "data:"))]
    assert "Great Expectations" in (path.parent / unquote(docs)).read_text(encoding="utf-8")


def test_users_text_stays_text(revised):
    assert LABEL in revised.text["ranking"]
    assert LABEL in revised.text["XAV"]
    assert SOURCE in revised.text["XAV"]
    assert "img" not in revised.tags
    assert "x" not in revised.links
    names = revised.charts["XAV"]["Scenarios"]["layout"]["yaxis"]["ticktext"]
    assert {"2008", "&lt;b&gt;oil&lt;/b&gt; &amp; %{x}"} < set(names)
    assert SCENARIO not in names


def test_thresholds_are_those_of_the_run_and_the_country(revised):
    for country, watch in (("XDU", 1.25), ("XCO", Fundamentals.levels.watch)):
        shapes = revised.charts[country][CHARTS[0]]["layout"]["shapes"]
        chance = pytest.approx(float(actual_default_probability(watch, Fundamentals())))
        assert [s["y0"] for s in shapes if s["name"].startswith("watch")] == [chance]


def test_gaps_stale_countries_assumptions_and_this_weeks_alert(make_run):
    crash = zigzag()
    crash[-3:] *= 4
    lacking = ["fx_debt_short", "reserves"]
    holed = DAYS[(DAYS < "2021-03-01") | (DAYS > "2021-06-01")]
    run = make_run(
        world(
            sovereign("BRA", fx_rate=(DAYS, crash, "lcu_per_usd"), without=lacking),
            sovereign("COL", fx_rate=(holed, zigzag(holed), "lcu_per_usd")),
            sovereign("PER", fx_rate=(DAYS[:-100], zigzag(DAYS[:-100]), "lcu_per_usd")),
            sovereign("MEX", without=["fx_debt"]),
            rows("USA", "vix", DAYS, 20.0, "index"),
        )
    )
    store_alerts.fn(run)
    page = page_of(run)

    assert "SIMULATED" not in page.text[""]
    assert "Changes of level Brazil fell to distress" in page.text["levels"]
    assert [row[1:3] for row in page.rows["ranking"][1:]] == [
        ["Brazil* BRA", "distress"],
        ["Colombia* COL", "normal"],
        [],  # The heading of those that were not computed.
        ["Peru PER", "Stale input (exchange rate). Last computed on 3 Sep 2021."],
        ["Mexico MEX", "Missing input (foreign debt)."],
    ]
    assert "Assumed: 15% of foreign debt is short-term" in page.text["BRA"]
    assert re.search(r"Assumed for want of data: [^.]*reserves", page.text["BRA"])
    assert "No 5-year CDS or EMBI quotes" in page.text["BRA"]
    assert "Scenarios" not in page.text["PER"]
    assert "MEX" not in page.text

    heat = page.charts["heat-map"]["The verdict through time"]
    cells = dict(zip(heat["layout"]["yaxis"]["ticktext"], heat["data"][0]["z"], strict=True))
    may = (date(2021, 5, 7) - date.fromisoformat(heat["data"][0]["x0"])) // timedelta(weeks=1)
    assert [name for name in cells if cells[name][may] is None] == ["Colombia"]
    assert [name for name in cells if cells[name][-1] is None] == ["Peru"]


@pytest.mark.parametrize(
    ("spec", "assets"),
    [
        ("fundamentals", "Reserves and fiscal capacity"),
        ("monitor", "Implied assets"),
        ("textbook", "Implied assets"),
    ],
)
def test_each_headline_is_described_in_its_own_terms(make_run, spec, assets):
    run = make_run(world(sovereign()), settings=settings(headline=spec))
    ((stored_assets, barrier),) = query(run, "select assets_usd, barrier_usd from latest_risk")
    page = page_of(run)
    # Only the direct valuation counts long-term debt in full: 60 + 3, against 10 + 3 + 50 / 2.
    assert barrier == (63e9 if spec == "fundamentals" else 38e9)
    assert f"{assets}${stored_assets / 1e9:.1f} bn" in page.text["XAA"]
    assert f"Barrier${barrier / 1e9:.1f} bn" in page.text["XAA"]
    assert ("call option" in page.text["terms"]) == (spec != "fundamentals")
    assert f"the “{spec}” model" in page.text[""]
    assert page.ranking()[0]["Default in 1 year"].endswith("%")


def test_a_week_with_no_computable_country(make_run):
    page = page_of(make_run(world(sovereign(without=["fx_debt"]))))
    assert "No country could be computed this week" in page.text["changes"]
    assert "XAA Missing input (foreign debt)" in page.text["ranking"]
    assert not page.charts


def test_the_backtest_is_shown_as_stored(make_run, simulated_observations):
    run = make_run(simulated_observations, settings=Settings(specs={"a <spec>": {}}))
    store_backtest.fn(run)
    stored = "select score, score_low, score_high from backtest_scores where signal = 'a <spec>'"
    (pooled,) = query(run, f"{stored} and measure = 'pooled'")
    rows = page_of(run).rows["backtest"]
    assert [row[0] for row in rows[1:4]] == ["fundamentals", "a <spec>", "monitor"]
    shown = [figure(cell.strip("()")) for cell in rows[2][3].split() if cell != "to"]
    assert shown == pytest.approx(pooled, abs=0.005)


def test_a_backtest_without_spreads_gives_its_reason(make_run):
    run = make_run(world(sovereign()))
    assert "no backtest results" in page_of(run).text["backtest"]
    store_backtest.fn(run)
    assert (
        "Nothing could be scored against spreads: no 5-year CDS or EMBI quotes."
        in page_of(run).text["backtest"]
    )


def test_a_warehouse_without_results_says_what_to_do(make_run):
    with pytest.raises(ValueError, match="sovrisk run"):
        page_of(make_run())


@pytest.mark.slow
def test_the_real_panel_fits_in_a_mail(report, panel_warehouse, ask):
    path = report(panel_warehouse)
    assert path.stat().st_size < 10e6
    current = ask(panel_warehouse, "from latest_risk where status = 'ok'")["country"]
    charts = Page(path).charts
    assert len(current) >= 8
    assert all(list(charts[country]) == CHARTS for country in current)
