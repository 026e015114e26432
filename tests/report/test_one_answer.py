"""`status`, `explain`, the notebook and the report say the same of each country."""

import json
import re
import shutil
import tomllib
from datetime import date
from pathlib import Path

import pandas as pd
import pytest

import sovrisk
from tests.report.page import Page
from tests.support import DAYS, QUARTERS, rows, settings, sovereign, world, zigzag

REASON = "reserves are <pledged>"


def owing(country, billions, **changes):
    return sovereign(country, fx_debt_private=(QUARTERS, billions, "usd_bn"), **changes)


@pytest.fixture
def publish(make_run):
    """Brazil is rated and quoted, Chile adjusted, Haiti owes governments alone, Peru and Lebanon
    are in default, the latter with no balance sheet, and the GDP of Zimbabwe and of Sierra
    Leone, whose exchange rate is stale too, is in the wrong unit."""

    def write(path="sovrisk.duckdb", as_of=None):
        ratings = "BRA,2019-12-20,S&P,B\nBRA,2021-07-01,Moody's,B2\n"
        Path("ratings.csv").write_text(f"country,date,agency,rating\n{ratings}")
        spells = "PER,2021-10-01,,a court\nLBN,2020-03-09,,S&P\n"
        Path("defaults.csv").write_text(f"country,default_start,default_end,source\n{spells}")
        sliding = zigzag() * (1 + pd.Series(range(len(DAYS))) / 2000).to_numpy()
        stale = (DAYS[:-100], zigzag(DAYS[:-100]), "lcu_per_usd")
        inputs = world(
            owing("BRA", 45, fx_rate=(DAYS, sliding, "lcu_per_usd")),
            rows("BRA", "embi", DAYS, zigzag(level=640), "bp"),
            sovereign("CHL"),
            owing("HTI", 0.3),
            owing("PER", 45),
            sovereign("LBN", without=["fx_debt"]),
            sovereign("ZWE", gdp=(QUARTERS, 1500.0, "lcu_mn")),
            sovereign("SLE", gdp=(QUARTERS, 1500.0, "lcu_tn"), fx_rate=stale),
        )
        adjusted = {"CHL": {"notches": -2, "reason": REASON, "until": date(2022, 6, 30)}}
        run = make_run(
            *(inputs, "ratings.csv", "defaults.csv"),
            settings=settings(adjustments=adjusted),
            as_of=as_of,
        )
        with run.connect() as db:
            db.execute("checkpoint")
        return Path(shutil.copy(run.path, path))

    return write


def plain(text):
    return " ".join(text.replace("\N{MINUS SIGN}", "-").split())


def assert_one_answer(cli, path, page, code, *as_of):
    """Each of them gives the level, probability and rating of `status`."""
    table = cli("status", code, *as_of, "--warehouse", path).out
    line = re.search(rf"^ *[-\d]+ {code}.*", table, re.MULTILINE)[0]
    level, chance, rating = [*re.split(r"  +", line.strip())[1:], "-"][:3]
    explained = plain(cli("explain", code, *as_of, "--warehouse", path).out)
    (ranked,) = [row for row in page.ranking() if row["Country"].endswith(code)]
    assert (ranked["Level"], ranked["Default in 1 year"]) == (level.replace(",", ""), chance)
    for text in (explained, plain(page.text.get(code, explained))):
        if chance == "in default":
            assert level == "distress"
            assert "In default since" in text
            assert "within a year (" not in text and "rating equivalent is" not in text
        else:
            assert f"Level: {level}. " in text
            assert f"probability of {chance} within a year" in text
            assert f"The rating equivalent is {rating}." in text
    return level, chance


def test_all_four_give_the_same_verdict(cli, publish, report):
    path = publish()
    page, summary = Page(report(path)), plain(str(sovrisk.Warehouse(path)))
    for code in ("BRA", "CHL", "HTI", "PER", "LBN"):
        level, chance = assert_one_answer(cli, path, page, code)
        assert f"{code} {level} {chance} " in summary
    latest = sovrisk.Warehouse(path).ranking()["actual_default_probability"]
    for code in ("BRA", "CHL", "PER"):
        last = sovrisk.Warehouse(path).history(code)["actual_default_probability"].iloc[-1]
        assert last == pytest.approx(latest[code], nan_ok=True)


def test_an_earlier_week_reads_as_a_run_that_ended_in_it(cli, publish):
    then, now = publish("then.duckdb", date(2021, 6, 25)), publish()
    # An adjustment counts from the run that first saw it, so Chile's differs.
    countries, as_of = ("BRA", "HTI", "PER", "LBN"), ("--as-of", "2021-06-27")

    def lines(*args):
        out = cli("status", *countries, *args).out
        return sorted(re.findall(r"^ *[-\d]+ ([A-Z]{3}.*)", out, re.MULTILINE))

    assert len(lines(*as_of)) == 4
    assert lines(*as_of) == lines("--warehouse", then) != lines()
    page = Page(Path(cli("report", *as_of).out.strip()))
    answers = [assert_one_answer(cli, now, page, code, *as_of)[1] for code in countries]
    assert [answer == "in default" for answer in answers] == [False, False, False, True]
    assert "Moody" not in page.text["BRA"]
    assert REASON not in page.text["CHL"]


@pytest.mark.parametrize("code", ["BRA", "CHL", "HTI"])
def test_the_steps_add_up_to_the_verdict(cli, publish, code):
    publish()
    tables = json.loads(cli("explain", code, "--format", "json").out)
    (verdict,), (first, *later) = tables["verdict"], tables["verdict_steps"]
    change = sum(step["probability_change"] for step in later)
    assert first["probability"] + change == pytest.approx(verdict["actual_default_probability"])
    distance = sum(step["distance_step"] for step in (first, *later))
    assert distance == pytest.approx(verdict["verdict_distance"])
    assert abs(change) > first["probability"] / 10


def test_each_step_names_what_it_read(cli, publish, report):
    page = Page(report(publish()))
    expected = {
        "BRA": ["rated B, EMBI at 640 bp", "2y", "5m"],
        # 60% of 60 bn dollars stands in, and 0.3 bn is loaded, against a GDP of 300 bn.
        "CHL": ["12.0% of GDP to foreign private creditors (assumed", "-2 notches until", REASON],
        "HTI": ["0.1% of GDP", "no rating or spread is loaded", "no sign of health"],
        "PER": ["(source: a court)"],
    }
    for code, phrases in expected.items():
        for text in (cli("explain", code).out, page.text[code]):
            assert [phrase for phrase in phrases if phrase not in plain(text)] == []
    assert f"CHL -2 notches until 2022-06-30: {REASON}" in cli("status").out
    assert re.search(r"Chile.*no sign of health.*Haiti", page.text["ranking"])


def test_an_impossible_balance_sheet_shows_its_cause_and_remedy(cli, publish, report):
    page = Page(report(publish()))
    for text in (cli("status").out, cli("explain", "ZWE").out, page.text["ranking"]):
        assert re.search(r"over 10 times GDP.*Load gdp in dollars", plain(text), re.IGNORECASE)
    for text in (cli("status").out, cli("explain", "SLE").out, page.text["ranking"]):
        assert re.search(r"before that inconsistent input [^)]*next to nothing", plain(text))
    assert "Debt ratios" not in cli("explain", "ZWE").out


def test_a_setting_that_mends_a_break_can_be_pasted(cli, world_warehouse):
    for command in ("status", "explain"):
        out = cli(command, "ZWE", "--warehouse", world_warehouse).out
        setting = tomllib.loads(re.search(r"redenominations = \[.*?\]", out, re.DOTALL)[0])
        assert "ZWE" in {entry["country"] for entry in setting["redenominations"]}


def test_material_arrears_show_as_a_default_with_their_date_and_source(cli, make_run, report):
    arrears = rows("GHA", "fx_arrears_private", "2020-12-31", 9.0, "usd_bn", "2021-11-01")
    run = make_run(world(owing("GHA", 45), arrears.assign(source="World Bank IDS")))
    with run.connect() as db:
        db.execute("checkpoint")
    path = Path(shutil.copy(run.path, "sovrisk.duckdb"))
    page = Page(report(path))
    assert assert_one_answer(cli, path, page, "GHA") == ("distress", "in default")
    for text in (cli("status").out, cli("explain", "GHA").out, page.text["GHA"]):
        assert re.search(r"since [^(]*2020.*arrears of 3.0% of GDP.*World Bank IDS", plain(text))
    before_publication = Page(Path(cli("report", "--as-of", "2021-10-29").out.strip()))
    assert not re.search("since|arrears", before_publication.text["GHA"])


def test_the_debt_ratios_are_shown_against_their_thresholds(cli, publish, report):
    page = Page(report(publish()))
    # Chile owes 60 bn abroad and 80 bn at home, and pays 13 bn a year out of 40 bn of reserves.
    for text in (cli("explain", "CHL").out, " ".join(map(" ".join, page.rows["CHL"]))):
        assert "Public debt over GDP 46.7% >70%" in plain(text)
        assert "service over reserves 32.5% >100%" in plain(text)


def test_explain_keeps_risk_neutral_figures_for_a_flag_and_for_programs(cli, demo_warehouse):
    explain = ("explain", "XBR", "--warehouse", demo_warehouse)
    assert "Risk-neutral" not in cli(*explain).out
    assert "Risk-neutral" in cli(*explain, "--full").out
    tables = json.loads(cli(*explain, "--format", "json").out)
    released = {"summary", "default_risk", "market_implied", "changes", "spreads", "inputs"}
    assert released < tables.keys()
    assert {"default_probability", "spread_bp"} < tables["summary"][0].keys()
    assert [row["basis"] for row in tables["default_risk"][:6:3]] == ["model", "combined"]


def test_real_countries_get_one_answer_in_100_columns(cli, world_warehouse, report):
    page = Page(report(world_warehouse))
    status = cli("status", "--warehouse", world_warehouse).out
    assert max(map(len, status.splitlines())) <= 100
    titles = [row[0] for row in page.rows["BRA"]]
    assert titles.index("Over the IMF's metric (aim: 1)") < titles.index("Held")
    for code in ("BRA", "ZMB", "BOL", "LBN", "LKA", "HTI", "TCD", "ETH", "ARG"):
        assert_one_answer(cli, world_warehouse, page, code)
        explain = ("explain", code, "--warehouse", world_warehouse)
        assert max(map(len, cli(*explain).out.splitlines())) <= 100

        tables = json.loads(cli(*explain, "--format", "json").out)
        (read,) = [row for row in tables["asset_variance"] if "public debt" in row["cause"]]
        debts = [tables["debt_ratios"][0]["value"], tables["debt_risk"][0]["debt_to_gdp_today"]]
        assert debts == pytest.approx([read["value"]] * 2)
