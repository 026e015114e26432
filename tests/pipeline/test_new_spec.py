"""A new spec is one class, and nothing outside `model/specs` asks which kind a spec is."""

import json
import re
from dataclasses import dataclass
from math import log, sqrt
from pathlib import Path

import pytest

import sovrisk
from sovrisk.model.merton import price
from sovrisk.model.specs import BUILT_IN, Spec


@dataclass(frozen=True)
class Cover(Spec):
    """Reserves and half of GDP, at a fixed volatility."""

    reads = ("reserves", "gdp", "fx_debt")

    def assess(self, sheet, horizon):
        return price(sheet.reserves_usd + sheet.gdp_usd / 2, 0.3, sheet.fx_debt_usd, 0.0, horizon)


def distance(assets, debt):
    return (log(assets / debt) - 5 * 0.3**2 / 2) / (0.3 * sqrt(5))


def test_a_small_spec_gets_through_the_whole_product(cli, monkeypatch):
    monkeypatch.setitem(BUILT_IN, "cover", Cover())
    Path("sovrisk.toml").write_text('headline = "cover"\n[stress]\ndraws = 1000')

    def answer(*command):
        outcome = cli(*command, "--warehouse", "w.duckdb", "--format", "json")
        assert outcome.code == 0, outcome.err
        return json.loads(outcome.out)

    run = cli("demo", "--warehouse", "w.duckdb", "--config", "sovrisk.toml")
    assert run.code == 0, run.err
    assert answer("sql", "from meta.result_faults where cause = 'sovrisk'") == []
    query = """
        select spec, distance_to_distress, reserves_usd, gdp_usd, fx_debt_usd
        from latest_risk join balance_sheets using (country, week) where country = 'XAV'"""
    (week,) = answer("sql", query)
    reserves, gdp, debt = (week[name] for name in ("reserves_usd", "gdp_usd", "fx_debt_usd"))
    assert week["spec"] == "cover"
    assert week["distance_to_distress"] == pytest.approx(distance(reserves + gdp / 2, debt))

    assets = answer("explain", "XAV")["balance_sheet"][0]
    assert assets["value_usd"] == pytest.approx(reserves + gdp / 2)
    assert "cover" in cli("explain", "XAV", "--warehouse", "w.duckdb").out

    tables = answer("whatif", "XAV", "--shock", "reserves=-50%", "--show", "all")
    shocked = tables["scenario_results"][-1]["distance_to_distress"]
    assert shocked == pytest.approx(distance(reserves / 2 + gdp / 2, debt))

    page = Path("w-report/report.html").read_text(encoding="utf-8")
    assert f"{week['distance_to_distress']:.2f}" in page
    assert "Fiscal capacity is a multiple" not in page


def test_nothing_outside_the_specs_asks_which_kind_one_is():
    package = Path(sovrisk.__file__).parent
    names = "(textbook|monitor|fundamentals|direct|implied)"
    asks = re.compile(rf"\b(Fundamentals|Implied)\b[),]|(spec|method)\W* (==?|!=|<>|in) \W+{names}")
    sources = [path for kind in ("py", "sql", "html") for path in package.rglob(f"*.{kind}")]
    outside = [path for path in sources if not {"specs", "migrations"} & set(path.parts)]
    assert len(outside) > 100
    assert [path.name for path in outside if asks.search(path.read_text(encoding="utf-8"))] == []
