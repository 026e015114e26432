"""The weekly flow: load, validate, compute, publish, alert."""

from datetime import date
from pathlib import Path

from prefect import flow

from sovrisk.flows.publishing import publishing
from sovrisk.settings import Settings
from sovrisk.settings.files import FileSpec
from sovrisk.tasks.balance_sheets import build_balance_sheets
from sovrisk.tasks.checks import check_results, flag_suspects
from sovrisk.tasks.indicators import store_indicators
from sovrisk.tasks.load import ingest_files
from sovrisk.tasks.runs import date_run


@flow(name="sovrisk-weekly", validate_parameters=False)
def run_week(
    warehouse: Path,
    settings: Settings,
    paths: list[Path],
    as_of: date | None = None,
    command: str = "run",
) -> None:
    """Load these files and the configured sources, and publish every table or none."""
    folder = settings.report_folder_for(warehouse)
    with publishing(warehouse, settings, command) as run:
        ingest_files(run, [*settings.files, *(FileSpec(path=path) for path in paths)])
        run = date_run(run, as_of)
        build_balance_sheets(run)
        flag_suspects(run)
        store_indicators(run)
        check_results(run, folder / "data_docs")


@flow(name="sovrisk-backtest", validate_parameters=False)
def backtest_only(warehouse: Path, settings: Settings) -> None:
    """Score every spec on the stored history."""
    from sovrisk.tasks.backtest import store_backtest

    with publishing(warehouse, settings, "backtest") as run:
        store_backtest(run)
