"""`sovrisk init`, and the mistakes that `sovrisk fetch` catches before it connects."""

import re
import tomllib
from pathlib import Path

import pytest

from sovrisk.settings import Settings, load_settings

FILE = Path("sovrisk.toml")


def test_init_sets_the_countries_and_nothing_else(cli):
    assert cli("init", "--countries", "BRA, mex,Turkey,BRA").code == 0
    assert load_settings() == Settings(countries=("BRA", "MEX", "TUR"))


def test_every_commented_line_works_when_switched_on(cli):
    cli("init")
    FILE.write_text(re.sub(r"^#(?=\S)", "", FILE.read_text(), flags=re.MULTILINE))
    assert {"services", "files", "levels", "scenarios"} <= set(tomllib.loads(FILE.read_text()))
    settings = load_settings()
    assert settings.services == Settings().services
    assert settings.timing("lc_debt") == (60, 730)


def test_init_replaces_a_file_only_when_told_to(cli):
    Path("own.toml").write_text("# mine")
    refused = cli("init", "--countries", "BRA", "--config", "own.toml")
    assert (refused.code, Path("own.toml").read_text()) == (1, "# mine")
    assert "--force" in refused.err
    assert cli("init", "--countries", "BRA", "--config", "own.toml", "--force").code == 0
    assert load_settings(Path("own.toml")).countries == ("BRA",)


@pytest.mark.parametrize("unknown", ["BRX", "NRU"])
def test_init_names_an_unknown_country_and_writes_nothing(cli, unknown):
    outcome = cli("init", "--countries", f"MEX,{unknown}")
    assert (outcome.code, FILE.exists()) == (1, False)
    assert f"has no '{unknown}'" in outcome.err


def test_fetch_without_countries_says_how_to_name_them(cli):
    outcome = cli("fetch")
    assert outcome.code == 1
    assert "sovrisk init --countries" in outcome.err
