"""The queries of docs/how-to/warehouse.md, and the data dictionary."""

import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

from sovrisk.model.levels import LEVELS
from sovrisk.model.merton import price
from sovrisk.model.specs.fundamentals import Fundamentals
from sovrisk.sql import statement
from tests.report.conftest import MANUAL
from tests.report.page import SOURCE
from tools import data_dictionary


@pytest.fixture
def answer(documented, revised_warehouse, ask):
    def run(start, warehouse=revised_warehouse):
        (query,) = [sql for heading, sql in documented.items() if heading.startswith(start)]
        return ask(warehouse, query)

    return run


@pytest.fixture(scope="module")
def history(revised_warehouse, ask):
    return ask(revised_warehouse, "from weekly_risk order by country, week")


@pytest.fixture(scope="module")
def now(history):
    return history.groupby("country").nth(-1).set_index("country")


def test_who_is_likeliest(answer):
    ranking = answer("Who is likeliest")
    assert ranking["probability"].is_monotonic_decreasing
    assert list(ranking["country"][::3]) == ["XCO", "XDU"]


def test_the_steps_end_in_the_rankings_probability(answer):
    steps = answer("How did each verdict")
    assert list(steps["opinions_probability"]) == list(answer("Who is likeliest")["probability"])


def test_the_ratios_past_their_thresholds(answer):
    debt = answer("Which debt ratios").query("label == 'Public debt over GDP'")
    assert "XCO" in set(debt["country"])
    assert (debt["value"] > 0.7).all()


def test_the_quarter_before_the_demos_default(answer):
    (row,) = answer("What was the verdict").itertuples()
    # Brevanta defaults on Monday 16 September 2024, and 13 weeks earlier is Monday 17 June.
    assert (row.country, str(row.week.date())) == ("XBR", "2024-06-14")


def test_what_moved(answer, history, now):
    moved = answer("What moved").set_index("country").sort_index()
    before = history.groupby("country").nth(-5).set_index("country")
    change = now["distance_to_distress"] - before["distance_to_distress"]
    assert list(moved.filter(like="from_").sum(axis=1)) == pytest.approx(list(change))


def test_what_we_reported_is_not_what_we_know_now(answer, demo_warehouse, ask, now):
    report = answer("What did we report").set_index("country")
    then = ask(demo_warehouse, "from latest_risk order by country")
    assert list(report["reported_distance"]) == list(then["distance_to_distress"])
    assert list(report["revised_distance"]) == list(now["distance_to_distress"])
    fall = report["reported_distance"] - report["revised_distance"]
    assert fall["XAV"] > 0.1
    assert fall["XDU"] == 0


def test_which_inputs_were_revised(answer):
    (row,) = answer("Which inputs have").itertuples()
    assert (row.country, row.series, row.revised_by) == ("XAV", "fx_debt", "revision.csv")
    assert row.new_value == 2 * row.old_value


def test_a_result_is_traced_to_its_run_and_loads(documented, answer, revised_warehouse, ask):
    assert set(answer("Which run")["run_id"]) == {1}
    query = documented["Which run, settings and loads are behind a result?"].replace("XCO", "XAV")
    debt = ask(revised_warehouse, query).set_index("series").loc["fx_debt"]
    assert list(debt[["run_id", "headline", "source", "loaded_from"]]) == [
        *(2, "fundamentals", SOURCE, "revision.csv")
    ]


def test_where_the_market_disagrees(answer, demo_warehouse, ask):
    gaps = answer("Where does the market", demo_warehouse)
    assert gaps["gap_z_score"].abs().is_monotonic_decreasing
    quotes = ask(demo_warehouse, "select cds_5y_bp from latest_risk")["cds_5y_bp"]
    assert sorted(gaps.query("series == 'cds_5y'")["market_spread_bp"]) == sorted(quotes)


def test_the_worst_scenario(answer, revised_warehouse, ask):
    worst = answer("Which scenario").set_index("country")["distance_to_distress"]
    every = ask(revised_warehouse, "from scenario_results").groupby("country")
    assert worst.to_dict() == every["distance_to_distress"].min().to_dict()


def test_the_next_threshold(answer, demo_warehouse, ask):
    rows = answer("How large a depreciation", demo_warehouse)
    distances = ask(demo_warehouse, "from latest_risk").set_index("country")["verdict_distance"]
    assert "XBR" in set(rows["country"])  # On watch, so the next level is within reach.
    assert (rows["depreciation"] > 0).all()
    thresholds = {name: getattr(Fundamentals.levels, name) for name in LEVELS[1:]}
    for row in rows.itertuples():
        assert row.level == next(k for k, at in thresholds.items() if at < distances[row.country])


def test_box_1_of_gray_merton_and_bodie(answer):
    (row,) = answer("Price one").itertuples()
    assert (round(row.default_probability, 2), round(row.spread_bp)) == (0.26, 534)


def test_the_what_if_agrees_with_the_model(answer, now):
    terms = (now["barrier_usd"], now["risk_free"], now["horizon_years"])
    poorer = price(0.9 * now["assets_usd"], now["asset_vol"], *terms)
    assert list(answer("What if assets")["shocked_spread_bp"]) == pytest.approx(poorer.spread_bp)


def test_an_analysts_table_survives_a_run(revised_warehouse, ask):
    assert ask(revised_warehouse, "from desk.exposures")["exposure_usd"].sum() == 55e6


def test_the_commands_on_the_page_run(cli, demo_warehouse):
    shutil.copy(demo_warehouse, "sovrisk-demo.duckdb")
    lines = [x for x in MANUAL.read_text(encoding="utf-8").splitlines() if x.startswith("sovrisk ")]
    assert [cli(*shlex.split(line)[1:]).code for line in lines] == [0] * 4


def test_everything_has_a_comment(demo_warehouse):
    with duckdb.connect(demo_warehouse, read_only=True) as db:
        relations = db.sql(statement("report/catalogue")).df()
        macros = dict(
            db.sql(
                "select function_name, comment from duckdb_functions() where not internal"
            ).fetchall()
        )
    assert {"latest_risk", "meta.runs"} < set(relations["name"])
    assert list(relations.query("comment == ''")["name"]) == []
    columns = relations.explode(["columns", "comments"]).query("comments == ''")
    assert list(columns["name"] + "." + columns["columns"]) == []
    assert macros["merton_price"]
    assert all(macros.values())


def test_the_data_dictionary_is_current():
    current = data_dictionary.PAGE.read_text(encoding="utf-8") == data_dictionary.dictionary()
    assert current, "Run `python -m tools.data_dictionary`."


OLD_CLIENT = """
import json, sys, duckdb
db = duckdb.connect(sys.argv[1], read_only=True)
answers = [db.sql(query).fetchall() for query in json.load(sys.stdin)]
print(json.dumps([duckdb.__version__, answers], default=str))
"""


@pytest.mark.slow
def test_a_1_4_client_reads_every_table_and_gets_the_same_answers(revised_warehouse, documented):
    install = ["-m", "pip", "install", "--quiet", "--no-deps", "--target", "old", "duckdb==1.4.*"]
    subprocess.run([sys.executable, *install], check=True)
    with duckdb.connect(revised_warehouse, read_only=True) as db:
        names = db.sql(statement("report/catalogue")).df()["name"]
        queries = [f"select count(columns(*)) from {name}" for name in names]
        queries += [sql for sql in documented.values() if not sql.startswith("create")]
        expected = json.loads(json.dumps([db.sql(q).fetchall() for q in queries], default=str))
    client = subprocess.run(
        [sys.executable, "-c", OLD_CLIENT, revised_warehouse],
        input=json.dumps(queries),
        env=os.environ | {"PYTHONPATH": str(Path("old").resolve())},
        capture_output=True,
        text=True,
    )
    assert client.returncode == 0, client.stderr
    version, answers = json.loads(client.stdout)
    assert version.startswith("1.4.")
    for query, got, rows in zip(queries, answers, expected, strict=True):
        assert got == [pytest.approx(row) for row in rows], query


def test_every_view_obeys_a_filter_with_a_limit(demo_warehouse):
    with duckdb.connect(demo_warehouse, read_only=True) as db:
        for (view,) in db.sql("select view_name from duckdb_views() where not internal").fetchall():
            matching = sum(db.table(view).df()["country"] >= "XBR")
            for column in db.table(view).columns:
                query = f"from {view} where country >= 'XBR' order by \"{column}\" desc limit 2"
                assert len(db.sql(query).fetchall()) == min(matching, 2), query
        newest = "from observations where country = 'XBR' and series = 'fx_rate' order by date desc"
        assert len(db.sql(f"{newest} limit 2").fetchall()) == 2
