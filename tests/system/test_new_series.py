"""The architecture page's recipe for a new series is true."""

import json
import re
import shutil
import subprocess
import sys
from math import exp
from pathlib import Path

import pytest

import sovrisk
from sovrisk.warehouse.schema import SCHEMA_VERSION
from tests.support import QUARTERS, rows, sovereign, world

PAGE = Path(__file__).parents[2] / "docs/reference/architecture.md"


def insert(path, anchor, lines):
    """Put the lines below the first one that holds the anchor."""
    text = path.read_text(encoding="utf-8")
    at = text.index("\n", text.index(anchor)) + 1
    path.write_text(text[:at] + lines + text[at:], encoding="utf-8")


def answer(*command):
    done = subprocess.run([sys.executable, "-m", "sovrisk", *command], capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode()


@pytest.mark.slow
def test_a_series_added_by_the_recipe_moves_the_distance_and_is_explained():
    recipe = PAGE.read_text(encoding="utf-8").split("## Add a series")[1].split("\n## ")[0]
    declaration, migration, formula = re.findall(r"```\w+\n(.*?)```", recipe, re.DOTALL)
    package = shutil.copytree(Path(sovrisk.__file__).parent, Path("sovrisk"))
    insert(package / "series.py", "SERIES: dict[str, Series] = {", declaration)
    folder = package / f"sql/migrations/{SCHEMA_VERSION + 1:03}"
    folder.mkdir()
    (folder / "remittances.sql").write_text(migration)
    spec = package / "model/specs/fundamentals.py"
    insert(spec, '*("fx_rate", "vix"', '"remittances",\n')
    insert(spec, 'Term("dollar rate"', formula)

    sent_home = rows("XAA", "remittances", QUARTERS, 10.0, "percent_gdp")
    world(sovereign("XAA"), sovereign("XBB"), sent_home).to_csv("data.csv", index=False)
    answer("run", "data.csv")

    def remittances(country):
        tables = json.loads(answer("explain", country, "--format", "json"))
        (row,) = [row for row in tables["fiscal_capacity"] if row["cause"] == "remittances"]
        return row["factor"], row["basis"], tables["summary"][0]["distance_to_distress"]

    factor, basis, with_them = remittances("XAA")
    assert (factor, basis) == (pytest.approx(exp(2 * 0.1)), "observed")
    factor, basis, without = remittances("XBB")
    assert (factor, basis) == (pytest.approx(exp(2 * 0.03)), "no remittances: assumed")
    assert with_them > without
    assert "remittances" in answer("explain", "XAA")
    assert "baseline" in answer("whatif", "XAA", "--format", "json")
