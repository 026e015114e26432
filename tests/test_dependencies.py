"""An install without constraints.txt must not pick a version that breaks."""

import re
import tomllib
from importlib.metadata import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_nothing_private_of_prefects_is_used():
    private = re.compile(r"PREFECT__\w+|__var__|prefect\.server\b|from prefect\S*(?:\._| import _)")
    found = {
        path: private.findall(path.read_text(encoding="utf-8"))
        for path in (ROOT / "sovrisk").rglob("*.py")
    }
    assert {name: uses for name, uses in found.items() if uses} == {}


def test_httpx_stays_below_its_rewrite():
    (httpx,) = [Requirement(line) for line in PROJECT["dependencies"] if line.startswith("httpx")]
    assert not httpx.specifier.contains("1.0.dev3", prereleases=True)


def test_every_python_that_we_allow_suits_great_expectations():
    allowed = set(SpecifierSet(PROJECT["requires-python"]).filter(f"3.{n}" for n in range(30)))
    theirs = SpecifierSet(metadata("great-expectations")["Requires-Python"])
    assert allowed == set(theirs.filter(allowed)) != set()
