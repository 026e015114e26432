"""`sovrisk report`: where it writes, and its choice of week and countries."""

import lzma
import shutil
from pathlib import Path

import pandas as pd
import pytest

from sovrisk.settings import Settings
from sovrisk.tasks.report import write_report
from tests.report.page import Page, figure

FIRST_VERSION = Path(__file__).parents[1] / "warehouses" / "simulated-v1.xz"


@pytest.fixture
def on_demo(cli, demo_warehouse):
    shutil.copy(demo_warehouse, "demo.duckdb")
    return lambda *args: cli("report", *args, "--warehouse", "demo.duckdb")


def test_an_earlier_week_shows_nothing_later_and_spares_the_weekly_report(on_demo, ask):
    path = Path(on_demo("Brevanta", "xdu", "--as-of", "2024-06-30").out.strip())
    assert list(Path("demo-report").iterdir()) == [path]
    assert path.name == "report-XBR-XDU-2024-06-28.html"

    page = Page(path)
    assert "An earlier week." in page.text[""]
    assert "2 of 4 countries." in page.text[""]
    week = "from verdicts where week = '2024-06-28' order by verdict_distance nulls first"
    stored = ask("demo.duckdb", week).reset_index().query("country in ('XBR', 'XDU')")
    assert [int(row["#"]) for row in page.ranking()] == list(stored["index"] + 1)
    distances = [figure(row["Distance"]) for row in page.ranking()]
    assert distances == pytest.approx(list(stored["distance_to_distress"]), abs=0.005)

    trace = page.trace("XBR", "Distance to distress", "distance")
    assert pd.Timestamp(trace["x0"]) + pd.Timedelta(weeks=len(trace["y"]) - 1) == stored.week.max()
    assert "Sep 2024" not in page.text["XBR"]
    assert "Scenarios" not in page.charts["XBR"]
    assert "XCO" not in page.text


def test_a_warehouse_of_the_first_release_is_reported_on_its_own_headline(report):
    Path("old.duckdb").write_bytes(lzma.decompress(FIRST_VERSION.read_bytes()))
    page = Page(report(Path("old.duckdb")))
    assert "the “monitor” model" in page.text[""]
    assert "The probability of an actual default is not computed yet." in page.text[""]
    assert [row["Level"] for row in page.ranking()] == ["warning", "watch"]
    assert page.ranking()[0]["Default in 1 year"] == "\N{EN DASH}"
    assert {"Scenarios", "Value at risk", "Policy ranking", "Debt to GDP"} < set(page.charts["XCO"])


def test_the_task_writes_into_the_report_folder(demo_warehouse, tmp_path):
    write_report.fn(demo_warehouse, Settings(report_folder=tmp_path / "new" / "folder"))
    assert [path.name for path in (tmp_path / "new" / "folder").iterdir()] == ["report.html"]


def test_the_demos_report_stays_out_of_the_configured_folder(on_demo):
    Path("sovrisk.toml").write_text('report_folder = "committee"')
    assert Path(on_demo().out.strip()) == Path("demo-report/report.html")
    assert not Path("committee").exists()


@pytest.mark.parametrize(
    ("args", "remedy"),
    [
        (["--output", "demo.duckdb"], ".html"),
        (["--output", "taken.html"], "another"),
        (["--country", "Brazil"], "no results for BRA. Choose from: XAV, XBR, XCO, XDU."),
        (["--as-of", "1999-01-01"], "Give a later date."),
    ],
)
def test_a_mistake_gets_its_remedy_and_writes_nothing(on_demo, args, remedy):
    Path("taken.html").mkdir()
    outcome = on_demo(*args)
    assert outcome.code == 1
    assert remedy in outcome.err
    assert sorted(path.name for path in Path().iterdir()) == ["demo.duckdb", "taken.html"]
