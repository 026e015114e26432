"""`sovrisk baseline`, and reading its workbook back."""

import json
import shutil
from pathlib import Path

import openpyxl
import pytest

from sovrisk import SovriskError, load_settings
from sovrisk.results.answers import weekly_results
from sovrisk.results.reading import read_study
from sovrisk.sources.baselines import read_baseline
from sovrisk.warehouse import read

WORKBOOK = "baseline-XCO.xlsx"


@pytest.fixture
def sovrisk(cli, demo_warehouse):
    return lambda *arguments: cli(*arguments, "--warehouse", demo_warehouse)


@pytest.fixture
def last_year(sovrisk):
    def ask(*flags):
        flags = ("--show", "sustainability", "--draws", 500, "--format", "json", *flags)
        outcome = sovrisk("whatif", "XCO", *flags)
        assert outcome.code == 0, outcome.err
        return json.loads(outcome.out)["debt_sustainability"][-1]

    return ask


def lower_the_balance(path, points):
    book = openpyxl.load_workbook(path)
    (row,) = [row for row in book["baseline"].iter_rows() if row[1].value == "primary_balance"]
    for cell in row[3:-1]:
        cell.value -= points
    book.save(path)


def test_the_workbook_gives_back_what_it_was_written_from(sovrisk, last_year):
    assert sovrisk("baseline", "XCO").code == 0
    usual, own = last_year(), last_year("--baseline", WORKBOOK)
    assert (own.pop("baseline"), own.pop("baseline_source")) == ("own", WORKBOOK)
    assert own == pytest.approx({name: usual[name] for name in own})


def test_an_edit_reaches_the_path_by_flag_or_by_setting(sovrisk, last_year):
    Path("desk").mkdir()
    sovrisk("baseline", "XCO", "--output", "desk/ours.xlsx")
    lower_the_balance("desk/ours.xlsx", 2)
    Path("desk/sovrisk.toml").write_text('[outlook.baselines]\nXCO = "ours.xlsx"')
    usual, own = last_year(), last_year("--baseline", "desk/ours.xlsx")
    assert own["primary_balance"] == pytest.approx(usual["primary_balance"] - 0.02)
    assert own["debt_to_gdp"] - usual["debt_to_gdp"] == pytest.approx(0.1, abs=0.02)
    assert last_year("--config", "desk/sovrisk.toml") == own


def test_edits_are_not_overwritten_unasked(sovrisk):
    Path(WORKBOOK).write_text("edited")
    refused = sovrisk("baseline", "XCO")
    assert (refused.code, Path(WORKBOOK).read_text()) == (1, "edited")
    assert "--force" in refused.err
    assert sovrisk("baseline", "XCO", "--force").code == 0
    assert "SIMULATED" in openpyxl.load_workbook(WORKBOOK)["baseline"]["A1"].value


def test_another_countrys_workbook_is_refused(sovrisk):
    sovrisk("baseline", "XCO")
    shutil.move(WORKBOOK, "mine.xlsx")
    refused = sovrisk("whatif", "XAV", "--baseline", "mine.xlsx")
    assert refused.code == 1
    assert "the baseline of XCO, and not of XAV" in refused.err


def test_a_baseline_of_past_years_is_refused(sovrisk):
    Path("old.csv").write_text("line,2001\nreal_growth,3")
    refused = sovrisk("whatif", "XCO", "--baseline", "old.csv", "--show", "sustainability")
    assert refused.code == 1
    assert "old.csv has no figure for 20" in refused.err


def test_a_lost_file_costs_the_weekly_run_only_that_projection(demo_warehouse):
    Path("sovrisk.toml").write_text('stress.draws = 500\noutlook.baselines.XCO = "lost.xlsx"')
    with read(demo_warehouse) as db:
        results = weekly_results(read_study(db, load_settings(), "XCO"))
    faults = {fault.table_name: fault for fault in results.faults}
    assert faults["debt_sustainability"].status == "unusable baseline"
    assert "lost.xlsx" in faults["debt_sustainability"].detail
    assert results.tables["debt_sustainability"] == []
    assert results.tables["value_at_risk"]


@pytest.mark.parametrize(
    "text",
    [
        "line,2030,2031\nreal_growth,3.5,\nprimary_balance,,-1.25\n",
        "\ufeffOurs\n\n Line ;2030e;2031 proj.\nReal growth;3,5 %;n/a\nPrimary balance;;(1,25)\n",
        "country,line,2031,2030\nxco,real_growth,,3.5\n,primary_balance,-1.25,\n",
    ],
    ids=["plain", "as typed in Europe", "a merged country"],
)
def test_a_text_file_is_read_too(text):
    Path("own.csv").write_text(text, encoding="utf-8")
    figures = read_baseline(Path("own.csv"), "XCO").figures
    assert figures == {"real_growth": {2030: 0.035}, "primary_balance": {2031: -0.0125}}


@pytest.fixture
def one_cell():
    def save(value, number_format="General"):
        book = openpyxl.Workbook()
        book.active.append(["line", 2030, 2031])
        book.active.append(["real_growth", 2, value])
        book.active["C2"].number_format = number_format
        book.save("own.xlsx")
        return Path("own.xlsx")

    return save


def test_a_cell_is_read_as_it_shows(one_cell):
    figures = read_baseline(one_cell(0.035, "0.0%"), "XCO").figures
    assert figures["real_growth"] == pytest.approx({2030: 0.02, 2031: 0.035})


@pytest.mark.parametrize("value", ["=B2+1", "#REF!"])
def test_a_formula_without_a_value_is_not_taken_for_an_empty_cell(one_cell, value):
    with pytest.raises(SovriskError, match="C2"):
        read_baseline(one_cell(value), "XCO")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("series,2030\nreal_growth,3\n", "no column headed 'line'"),
        ("line,2030\ngrowth,3\n", "row 2: no line 'growth'. Use one of real_growth"),
        ("line,2030\nreal_growth,3\nreal_growth,4\n", "row 3: real_growth is there twice"),
        ("line,2030,2030\nreal_growth,3,4\n", "two columns are headed 2030"),
        ("line,2030,2031/32\nreal_growth,3,4\n", "column C has numbers under '2031/32'"),
        ("line,2030\nreal_growth,three\n", "cell B2: 'three' is not a number"),
        ("line,2030\nreal_growth,350\n", "cell B2: real_growth is 350, outside -90 to 200"),
        ("line,unit,2030\nresidual,usd_bn,3\n", "row 2: the unit is 'usd_bn'"),
        ("country,line,2030\nXCO,inflation,3\nXCO.,residual,1\n", "row 3 is the baseline of XCO."),
        ("line,2030\nreal_growth,\n", "it has no figures"),
    ],
)
def test_a_mistake_is_named_with_its_place(text, message):
    Path("own.csv").write_text(text)
    with pytest.raises(SovriskError) as error:
        read_baseline(Path("own.csv"), "XCO")
    assert message in str(error.value)
    assert str(error.value).startswith("own.csv: ")
