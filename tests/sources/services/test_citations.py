"""Each publisher is cited wherever its data go."""

import shutil
from pathlib import Path

import duckdb
import openpyxl
import pytest

from sovrisk.publishers import PUBLISHERS, citations_for
from sovrisk.sources.services.catalogue import catalogue

MANUAL = Path(__file__).parents[3] / "docs/how-to/services.md"


def test_every_source_cites_exactly_the_publishers_behind_it():
    for feeds in [*catalogue().feeds.values(), catalogue().projections.values()]:
        for feed in feeds:
            behind = {PUBLISHERS[entry.service].name for entry in catalogue().inputs_of(feed)}
            behind |= {"Cboe"} if "VIX" in feed.source else set()
            assert set(citations_for([feed.source])) == behind, feed.source


def test_the_manual_gives_each_publishers_terms():
    text = MANUAL.read_text(encoding="utf-8")
    for publisher in PUBLISHERS.values():
        assert f"| {publisher.name} | {publisher.terms} |" in text


@pytest.fixture
def export(cli, demo_warehouse):
    with duckdb.connect(shutil.copy(demo_warehouse, "sovrisk.duckdb")) as db:
        db.execute("update meta.vintages set source = 'IMF WEO nominal GDP' where series = 'gdp'")
    return lambda *args: cli("export", "latest_risk", *args)


def test_exports_carry_the_citations(export):
    citation = "Source: International Monetary Fund (World Economic Outlook), https://data.imf.org"
    export("--output", "a.xlsx")
    cover = dict(openpyxl.load_workbook("a.xlsx")["About"].values)
    assert cover["IMF"].startswith(citation)
    assert "World Bank" not in cover

    assert export("--output", "b.csv").out == "b.csv\n"
    export("--format", "parquet", "--output", "folder")
    for note in ("b.sources.txt", "folder/SOURCES.txt"):
        assert Path(note).read_text().startswith(citation)
