"""`sovrisk ingest`, and the same keys under [[files]]."""

import inspect
import json
import subprocess
import sys
from pathlib import Path

import pytest

from sovrisk.cli.ingest import ingest
from sovrisk.series import SERIES
from sovrisk.settings import load_settings
from sovrisk.settings.files import ROLES, FileSpec
from sovrisk.sources.files import read_file
from sovrisk.sources.files.grid import LIMITS

TEXT = "Fecha;Brasil;LATINO\n03/02/2020;2,5;9\n04/02/2020;`;9\n"
FLAGS = "--series", "embi", "--unit", "percent", "--date-order", "dmy"


@pytest.fixture(autouse=True)
def _file(_empty_folder):
    Path("embi.csv").write_text(TEXT)


def test_a_dry_run_prints_the_input_format_and_starts_nothing():
    script = (
        "import sys; from sovrisk.cli.app import main; code = main(sys.argv[1:]); "
        "sys.exit(code or ' '.join({'prefect', 'great_expectations'} & set(sys.modules)) or 0)"
    )
    command = [sys.executable, "-c", script, "ingest", "embi.csv", *FLAGS, "--dry-run"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines() == [
        "country,date,series,value,unit,source,available",
        "BRA,2020-02-03,embi,2.5,percent,embi.csv,",
    ]
    assert "'LATINO'" in done.stderr and "row 3 would go to quarantine" in done.stderr
    assert list(Path().iterdir()) == [Path("embi.csv")]


def test_a_dry_run_takes_a_country_by_name_and_prints_other_formats(cli):
    command = "ingest", "embi.csv", *FLAGS, "--dry-run", "--country", "Brazil", "--format"
    (row,) = json.loads(cli(*command, "json").out)
    assert list(row.values()) == ["BRA", "2020-02-03", "embi", 2.5, "percent", "embi.csv", None]
    assert cli(*command, "table").out.splitlines()[2].split()[:2] == ["BRA", "2020-02-03"]


def test_a_dry_run_refuses_the_rows_that_a_load_refuses(cli, make_run):
    Path("all.csv").write_text(
        "country,date,series,value,unit,source,available\n"
        'PER,2020-01-31,cds_5y,101,bp,"a, b",\n'
        "PER,2020-01-31,fx_rate,0,lcu_per_usd,,\n"
        "PER,2020-01-31,reserves,-1,usd_mn,,\n"
        "PER,2020-01-31,gross_debt,27071,percent_gdp,,\n"
        "PER,2020-01-31,inflation,-100,percent,,\n"
        "PER,2020-01-31,vix,20,index,,\n"
        "PER,2150-01-31,cds_5y,101,bp,,\n"
        "PER,2020-02-28,cds_5y,101,bp,,2020-02-01\n"
        "PER,2020-03-31,cds_5y,many,bp,,\n"
    )
    dry_run = cli("ingest", "all.csv", "--dry-run")
    assert dry_run.out.splitlines()[1:] == ['PER,2020-01-31,cds_5y,101.0,bp,"a, b",']
    with make_run(Path("all.csv"), compute=False).connect() as db:
        refused = db.sql("select row_number, reason from meta.quarantine order by 1").fetchall()
    assert [row for row, _ in refused] == list(range(3, 11))
    assert all(f"row {row} would go to quarantine: {why}" in dry_run.err for row, why in refused)


def test_a_load_converts_units_and_a_failed_one_stores_nothing(cli):
    assert cli("ingest", "embi.csv", *FLAGS).code == 0
    stored = cli("sql", "select country, date, value, unit from observations", "--format", "csv")
    assert stored.out.splitlines()[1:] == ["BRA,2020-02-03,250.0,bp"]
    assert "'`' is not a number" in cli("sql", "select reason from meta.quarantine").out
    before = Path("sovrisk.duckdb").read_bytes()
    Path("more").mkdir()
    Path("more/a.csv").write_text(TEXT.replace("2020", "2021"))
    Path("more/b.csv").write_text("<html>")
    assert cli("ingest", "more", *FLAGS).code == 1
    assert Path("sovrisk.duckdb").read_bytes() == before


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["embi.csv", *FLAGS[:4]], "--date-order dmy"),
        (["embi.csv", "--series", "emby"], "Use one of: fx_rate"),
        (["embi.csv", "--series", "embi", "--unit", "usd"], "Use one of: bp, percent"),
        (["embi.csv", "--where", "Brasil"], "COLUMN=VALUE"),
        (["absent.csv"], "no such file"),
    ],
)
def test_a_mistake_gets_one_message_and_no_warehouse(cli, args, message):
    code, out, err = cli("ingest", *args)
    assert (code, out, err.count("\n")) == (1, "", 1)
    assert message in err
    assert not Path("sovrisk.duckdb").exists()


def test_the_settings_take_the_same_keys():
    flags = set(inspect.signature(ingest).parameters) - {
        "file",
        "dry_run",
        "describe",
        "format",
        "common",
    }
    assert flags == set(FileSpec.model_fields) - {"path"}
    Path("sovrisk.toml").write_text(
        '[[files]]\npath = "embi.csv"\nseries = "embi"\nunit = "percent"\ndate_order = "mdy"\n'
        "where = { LATINO = 9 }"
    )
    assert str(read_file(*load_settings().files).observations.date[0]) == "2020-03-02 00:00:00"


def test_the_manual_has_every_series_and_limit():
    manual = (Path(__file__).parents[3] / "docs/how-to/files.md").read_text(encoding="utf-8")
    assert all(f"`{key}`" in manual for key in FileSpec.model_fields if key != "path")
    assert all(f"`{role}`" in manual for roles in ROLES.values() for role in roles)
    lines = manual.partition("## The input format")[2].splitlines()
    for name, kind in SERIES.items():
        (line,) = (line for line in lines if f"`{name}`" in line and "|" in line)
        assert line.endswith(f"| {kind.lag_days} | {kind.max_age_days} |")
    assert all(f"{amount:,}" in manual for amount in LIMITS.values())
