import shutil
from datetime import date, datetime

import pytest

from sovrisk.settings import Settings
from sovrisk.tasks.drivers import store_drivers
from sovrisk.tasks.market import store_fair_spreads, store_market_fit, store_relative_value
from sovrisk.tasks.stage import Run

TASKS = (store_market_fit, store_fair_spreads, store_relative_value, store_drivers)


@pytest.fixture
def rerun(demo_warehouse, tmp_path):
    """Edit a copy of the demo with SQL, compute the market tables again, and return its path."""

    def run_again(edit="", tasks=TASKS, **settings):
        path = shutil.copy(demo_warehouse, tmp_path / "edited.duckdb")
        run = Run(path, 99, datetime.now(), Settings(**settings), date.today())
        with run.connect() as db:
            db.execute(edit)
        for task in tasks:
            task.fn(run)
        return path

    return run_again
