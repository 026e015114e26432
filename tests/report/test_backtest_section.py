from pathlib import Path

import pytest

from sovrisk.report.page import write_page
from sovrisk.warehouse import read, records
from tests.report.page import Page, figure


def test_the_record_against_defaults_is_shown_as_stored(demo_warehouse):
    with read(demo_warehouse) as db:
        write_page(db, Path("report.html"), Path(), simulated=True)
        (summary,) = records(db, "from backtest_summary")
        (score,) = records(
            db,
            "from backtest_default_scores "
            "where kind = 'verdict' and horizon_years = 1 and period = 'all'",
        )
        states = records(
            db, "from backtest_defaults where kind = 'verdict' order by weeks_before desc"
        )
    page = Page(Path("report.html"))
    assert summary["verdict"] in page.text["backtest"]
    assert "in-sample" in page.text["backtest"]

    rows = page.rows["backtest"]
    assert rows[1][:3] == ["verdict", "1 year", "1"]
    assert figure(rows[1][3]) == pytest.approx(score["auc"], abs=0.005)
    before_default = next(row for row in rows if row[1].endswith("2024"))
    shown_levels = [cell.split()[0] for cell in before_default[2:5]]
    assert shown_levels == [state["alert_level"] for state in states]
