"""Commands behave alike. The list comes from the app, so a new command is held to the same."""

import csv
import io
import json
import re
from functools import cache
from pathlib import Path

import pytest
from openpyxl import load_workbook

from sovrisk.cli.app import GROUPS, _app

APP = _app([])
COMMANDS = [name for name in APP if not name.startswith("-")]
PRICES = Path(__file__).parents[2] / "docs" / "examples" / "prices-illustrative.csv"

#: What a command needs besides a country, in order to run on the demo.
ARGUMENTS = {
    "allocate": ["--history", PRICES, "--asset", "cash", "--floor-usd", 0, "--draws", 2000],
    "baseline": ["--output", "out.xlsx", "--force"],
    "export": ["latest_risk", "--output", "out.csv"],
    "ingest": ["file.csv", "--dry-run"],
    "report": ["--output", "out.html"],
    "sql": ["from latest_risk"],
    "trade": ["--protection-usd", "1e7"],
    "withdraw": ["1"],
}
WITHOUT_AS_OF = {
    "doctor": "it tries the services as they are now",
    "fetch": "it computes nothing",
    "ingest": "it computes nothing",
    "init": "it computes nothing",
    "withdraw": "it computes nothing",
    "test-alert": "it computes nothing",
    "serve": "each run takes the newest data",
    "sql": "the query names its own dates",
}
WITHOUT_THE_THREE_FORMATS = {
    "baseline": "it writes a workbook",
    "export": "its formats are those of files",
    "report": "it prints no results",
    "serve": "it prints no results",
    "test-alert": "it prints no results",
    "withdraw": "it prints no results",
}
#: These run the weekly flow, contact services or load files, which their own tests do.
BEYOND_READING = {"demo", "run", "doctor", "fetch", "ingest", "init"}


@cache
def options(command):
    arguments = APP[command].assemble_argument_collection(default_parameter=APP.default_parameter)
    return {name: argument for argument in arguments for name in argument.names}


def country_arguments(command, country):
    """How this command is told of one country. Empty if it takes none."""
    first = next((option for option in options(command).values() if option.index == 0), None)
    if first is not None and first.field_info.name in ("country", "countries", "source"):
        return [country]
    for flag in ("--country", "--countries"):
        if flag in options(command):
            return [flag, country]
    return []


READERS = [command for command in COMMANDS if command not in BEYOND_READING]
DATED = [command for command in READERS if command not in WITHOUT_AS_OF]
PRINTING = [command for command in READERS if command not in WITHOUT_THE_THREE_FORMATS]


@pytest.fixture(scope="module")
def ask(cli, demo_warehouse):
    """What a command gives for the demo. It is dated if it can be, and so never writes."""

    @cache
    def ask(command, country="XAV", format="json", date=("--as-of", "2025-12-26")):
        words = [command, *country_arguments(command, country), *ARGUMENTS.get(command, [])]
        if command in DATED:
            words += date
        if command in PRINTING:
            words += ["--format", format]
        outcome = cli(*words, "--warehouse", demo_warehouse)
        assert outcome.code == 0, outcome.err
        if command == "baseline":
            return str(list(load_workbook("out.xlsx")["baseline"].values))
        if command in ("export", "report"):  # They print the path of what they wrote.
            return Path(outcome.out.strip()).read_text(encoding="utf-8")
        return outcome.out + outcome.err if format == "table" else outcome.out

    return ask


def test_every_command_has_as_of_or_a_reason_not_to():
    assert {name for name in COMMANDS if "--as-of" not in options(name)} == set(WITHOUT_AS_OF)
    assert {name for name in COMMANDS if "--week" not in options(name)} == set(WITHOUT_AS_OF)


def test_every_command_has_the_three_formats_or_a_reason_not_to():
    def formats(command):
        option = options(command).get("--format")
        return set(option.get_choices()) if option else set()

    lacking = {name for name in COMMANDS if formats(name) != {"table", "csv", "json"}}
    assert lacking == set(WITHOUT_THE_THREE_FORMATS)


@pytest.mark.parametrize("command", [name for name in COMMANDS if name != "init"])  # It writes it.
def test_config_is_read(cli, demo_warehouse, command):
    Path("desk.toml").write_text("no_such_setting = 1")
    Path("file.csv").touch()
    words = [command, *country_arguments(command, "XAV"), *ARGUMENTS.get(command, [])]
    outcome = cli(*words, "--config", "desk.toml", "--warehouse", demo_warehouse)
    assert (outcome.code, outcome.out) == (1, "")
    assert "desk.toml" in outcome.err and "no_such_setting" in outcome.err


@pytest.mark.parametrize("command", [name for name in READERS if country_arguments(name, "")])
def test_a_name_means_what_its_code_does(ask, command):
    assert ask(command, "Avelmark") == ask(command) != ask(command, "XCO")


def test_init_and_ingest_take_names_too(cli):
    assert cli("init", "--countries", "Brazil,mx").code == 0
    assert 'countries = ["BRA", "MEX"]' in Path("sovrisk.toml").read_text(encoding="utf-8")
    Path("rates.csv").write_text("Date,Value\n2020-06-26,5.4\n")
    flags = ["--series", "fx_rate", "--unit", "lcu_per_usd", "--country", "Brazil", "--dry-run"]
    assert "BRA,2020-06-26,fx_rate,5.4" in cli("ingest", "rates.csv", *flags).out


@pytest.mark.parametrize("command", DATED)
def test_an_earlier_day_gives_its_own_week(ask, command):
    earlier = ask(command, date=("--week", "2025-12-22"))
    assert re.search("2025-12-19|19 Dec 2025", earlier)
    assert not re.search("2025-12-26|Week ending\\W+(<b>)?26 Dec 2025", earlier)


@pytest.mark.parametrize("command", [name for name in COMMANDS if name not in WITHOUT_AS_OF])
def test_a_date_in_another_form_gets_the_remedy(cli, command):
    words = [command, *country_arguments(command, "XAV"), *ARGUMENTS.get(command, [])]
    outcome = cli(*words, "--as-of", "26/06/2020")
    assert outcome.code == 2
    assert "Write a date as 2020-06-26" in outcome.err


@pytest.mark.parametrize("command", PRINTING)
def test_csv_is_one_rectangle_and_json_is_strict(ask, command):
    header, *rows = csv.reader(io.StringIO(ask(command, format="csv")))
    assert {len(row) for row in rows} == {len(header)}
    assert json.loads(ask(command), parse_constant=pytest.fail)


# The JSON of allocate was released as one object, and stays so.
@pytest.mark.parametrize("command", [name for name in PRINTING if name != "allocate"])
def test_csv_and_json_hold_the_same_rows(ask, command):
    results = json.loads(ask(command))
    tables = results.values() if isinstance(results, dict) else [results]
    json_rows = [row for table in tables for row in table]
    header, *csv_rows = csv.reader(io.StringIO(ask(command, format="csv")))
    assert len(csv_rows) == len(json_rows)
    assert {name for row in json_rows for name in row} == set(header) - {"table"}


@pytest.mark.parametrize("command", [name for name in PRINTING if name != "sql"])
def test_a_table_says_that_the_demo_is_simulated(ask, command):
    assert "simulated" in ask(command, format="table").lower()


def test_help_lists_each_command_under_its_group(cli):
    _, *panels = re.split(r"╭─ ", cli("--help").out)
    listed = {panel.split(" ─")[0]: re.findall(r"^│ (\w\S*)", panel, re.M) for panel in panels}
    assert list(listed) == [*GROUPS, "Options"]
    assert sorted(name for names in listed.values() for name in names) == sorted(COMMANDS)
