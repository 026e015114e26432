import csv
import shutil
from datetime import datetime
from pathlib import Path

import duckdb
import openpyxl
import pandas as pd
import pytest

from sovrisk.report.export import DEFAULT_TABLES
from tests.report.page import LABEL, SCENARIO, SOURCE


def records(sheet):
    header, *rows = sheet.rows
    return [dict(zip((cell.value for cell in header), row, strict=True)) for row in rows]


@pytest.fixture
def export(cli, revised_warehouse):
    return lambda *args: cli("export", *args, "--warehouse", revised_warehouse)


@pytest.fixture
def own(cli, demo_warehouse):
    """Export from a warehouse, not marked as simulated, in which this SQL has been run."""

    def run(sql, *args):
        with duckdb.connect(shutil.copy(demo_warehouse, "own.duckdb")) as db:
            db.execute(f"update meta.runs set simulated = false; {sql}")
        return cli("export", *args, "--warehouse", "own.duckdb")

    return run


def test_the_workbook_has_the_stored_values_formatted_and_explained(export, revised_warehouse, ask):
    outcome = export("--since", "2025-12-01")
    book = openpyxl.load_workbook(outcome.out.strip())
    assert book.sheetnames == ["About", *DEFAULT_TABLES, "Columns"]
    assert "SIMULATED" in outcome.err
    assert "SIMULATED" in book["About"]["A2"].value

    rows, stored = records(book["latest_risk"]), ask(revised_warehouse, "from latest_risk")
    assert [row["country"].value for row in rows] == list(stored["country"])
    for column in ("rank", "default_probability", "assets_usd"):
        assert [row[column].value for row in rows] == pytest.approx(list(stored[column]), rel=1e-14)
    assert rows[0]["week"].value == datetime(2025, 12, 26)
    assert rows[0]["simulated"].value is True
    formats = [
        rows[0][name].number_format for name in ("week", "default_probability", "assets_usd")
    ]
    assert formats == ["yyyy-mm-dd", "0.00%", "#,##0"]
    assert book["latest_risk"].freeze_panes == "B2"
    assert book["weekly_risk"].max_row == 1 + 4 * 4
    assert book["default_risk"].max_row == 1 + 4 * 3 * 3  # Countries, horizons and bases.
    assert all(row["meaning"].value for row in records(book["Columns"]))


def test_text_in_a_workbook_is_never_a_formula(export):
    export(
        "countries", "scenario_results", "weekly_inputs", "--since=2025-12-26", "--output=a.xlsx"
    )
    cells = [cell for sheet in openpyxl.load_workbook("a.xlsx") for row in sheet for cell in row]
    assert {LABEL, SCENARIO, SOURCE, "2008"} < {c.value for c in cells if c.data_type == "s"}
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]


def test_text_in_csv_is_never_a_formula_and_numbers_stay_numbers(own):
    table = """create table t as from (values
        ('=1+1', -1.5), ('+1', 2), ('-1', 3), (' @x', 4), ('a=b,"c"', 5), (null, 6)) v("=a", b)"""
    assert own(table, "t", "--output", "t.csv").code == 0
    with Path("t.csv").open(newline="") as file:
        text, numbers = zip(*csv.reader(file), strict=True)
    assert text == ("'=a", "'=1+1", "'+1", "'-1", "' @x", 'a=b,"c"', "")
    assert numbers[:2] == ("b", "-1.5")


def test_parquet_is_exact_and_filtered(export, revised_warehouse, ask):
    filters = ("--country", "xav,XCO", "--country", "XDU", "--since", "2025-01-01")
    export(
        "weekly_risk", "countries", "desk.exposures", "--format=parquet", "--output=out", *filters
    )
    stored = ask(revised_warehouse, "from weekly_risk order by country, week")
    stored = stored[(stored["country"] != "XBR") & (stored["week"].dt.year == 2025)]
    got = pd.read_parquet("out/weekly_risk.parquet")
    assert list(got["spread_bp"]) == list(stored["spread_bp"])
    assert got["simulated"].all()
    assert LABEL in list(pd.read_parquet("out/countries.parquet")["label"])
    assert len(pd.read_parquet("out/desk.exposures.parquet")) == 2


def test_an_analysts_odd_tables_get_safe_names(own):
    name = """../it's "x"; [a very long name indeed]"""
    quoted = name.replace('"', '""')
    tables = f"""create table "{quoted}" as select [1, 2] as l, '{{=1}}' as t, 'nan'::double as n;
        create table about as select 1.5::decimal as d"""
    outcome = own(tables, name, "--format", "csv", "--output", "out")
    assert Path(outcome.out.strip()).resolve().parent == Path("out").resolve()
    own(tables, name, "about", "--output", "a.xlsx")
    _, odd, about, _ = openpyxl.load_workbook("a.xlsx")
    assert [cell.value for cell in odd[2]] == ["[1, 2]", "{=1}", "nan"]
    assert about["A2"].value == 1.5


def test_too_many_rows_for_a_sheet(own):
    outcome = own("create view big as from range(1048576)", "big")
    assert outcome.code == 1
    assert "--format parquet" in outcome.err


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["weekly_rsk"], "Did you mean weekly_risk?"),
        (["alerts; drop table alerts"], "has no table"),
        (["--country", "BRA"], "XAV, XBR"),
        (["--output", "sovrisk.duckdb"], ".xlsx, .parquet, .csv"),
        (["--output", "all.csv"], "can hold one table"),
        (["--output", "a.xlsx", "--format", "csv"], "contradicts"),
    ],
)
def test_a_mistake_gets_its_remedy_and_writes_nothing(export, args, message):
    outcome = export(*args)
    assert outcome.code == 1
    assert message in outcome.err
    assert not list(Path().iterdir())
