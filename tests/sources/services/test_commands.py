"""`sovrisk init`, and the mistakes that `sovrisk fetch` catches before it connects."""

import json
import re
import tomllib
from pathlib import Path

import pytest

from sovrisk.settings import Settings, load_settings
from sovrisk.settings.levels import distances_of
from sovrisk.settings.services import Services
from sovrisk.warehouse.headline import settings_for

FILE = Path("sovrisk.toml")


def test_init_sets_the_countries_and_nothing_else(cli):
    assert cli("init", "--countries", "BRA, mex,Turkey,BRA").code == 0
    assert load_settings() == Settings(countries=("BRA", "MEX", "TUR"))


def test_every_commented_line_works_when_switched_on(cli):
    cli("init")
    FILE.write_text(re.sub(r"^#(?=\S)", "", FILE.read_text(), flags=re.MULTILINE))
    assert {"services", "files", "levels", "scenarios"} <= set(tomllib.loads(FILE.read_text()))
    settings = load_settings()
    assert settings.services == Services(use_fred=False)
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


@pytest.mark.parametrize(
    ("text", "among", "count"),
    [
        ("Senegal, Côte d'Ivoire,Korea, Rep.", {"SEN", "CIV", "KOR"}, 3),
        ("gulf,Lebanon,SAU", {"QAT", "LBN"}, 7),
        ("Caucasus and Central Asia", {"GEO", "UZB"}, 7),
        ("all", {"ETH", "ECU", "XKX"}, 135),
    ],
)
def test_init_takes_names_regions_and_all(cli, text, among, count):
    assert cli("init", "--countries", text).code == 0
    countries = load_settings().countries
    assert (among <= set(countries), len(countries)) == (True, count)


def test_init_says_at_once_what_a_country_lacks(cli):
    assert "SEN: no reserves of their own" in cli("init", "--countries", "Senegal,Brazil").out
    gaps = json.loads(cli("init", "--countries", "CRI,BRA", "--force", "--format", "json").out)
    assert {gap["country"] for gap in gaps} == {"CRI"}
    assert "IDS" in gaps[0]["gap"]


def test_init_names_those_without_a_policy_rate_and_gives_each_publishers_terms(cli):
    out = cli("init", "--countries", "EGY,GHA,PAK,SEN,BRA,KEN").out
    assert "EGY, GHA, PAK, SEN: no current policy rate" in out
    assert "FRED: forbids storing its data" in out
    assert "World Bank: CC BY 4.0" in out


def test_init_suggests_a_name_that_is_close(cli):
    assert "Did you mean Zambia?" in cli("init", "--countries", "Zambbia").err


def test_a_new_settings_file_leaves_a_new_warehouse_its_headline_and_shows_its_levels(cli):
    cli("init", "--countries", "BRA")
    assert settings_for(None, load_settings()).headline == "fundamentals"
    FILE.write_text(re.sub(r"^#(?=\S)", "", FILE.read_text(), flags=re.MULTILINE))
    settings = load_settings()
    assert settings.headline == "fundamentals"
    assert distances_of(settings.levels.thresholds()) == distances_of(settings.headline_spec.levels)
