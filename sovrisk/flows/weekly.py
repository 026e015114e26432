"""The weekly flow: load, validate, compute, publish, alert."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from prefect import flow

from sovrisk.flows.overlap import meanwhile
from sovrisk.flows.publishing import amending, publishing
from sovrisk.flows.simulations import simulate_countries
from sovrisk.progress import begin_stage
from sovrisk.settings import Settings, load_settings
from sovrisk.settings.alerts import Alerts
from sovrisk.settings.files import FileSpec
from sovrisk.sources import simulated
from sovrisk.tasks.alerts import store_alerts
from sovrisk.tasks.artifacts import leave_artifacts
from sovrisk.tasks.backtest import store_backtest
from sovrisk.tasks.balance_sheets import build_balance_sheets
from sovrisk.tasks.checks import check_results, flag_suspects
from sovrisk.tasks.default_risk import store_default_risk
from sovrisk.tasks.delivery import (
    announce_alerts,
    announce_crash,
    announce_failure,
    deliver_alerts,
    require_results,
)
from sovrisk.tasks.drivers import store_drivers
from sovrisk.tasks.fetch import fetch_services
from sovrisk.tasks.indicators import store_indicators
from sovrisk.tasks.load import ingest_files
from sovrisk.tasks.market import store_fair_spreads, store_market_fit, store_relative_value
from sovrisk.tasks.outcomes import store_outcomes
from sovrisk.tasks.report import write_report
from sovrisk.tasks.runs import date_run
from sovrisk.tasks.stage import Run, log
from sovrisk.tasks.term_structure import store_term_structures


@flow(name="sovrisk-weekly", on_crashed=[announce_crash])
def weekly(
    warehouse: Path = Path("sovrisk.duckdb"),
    config: Path | None = None,
    paths: Sequence[Path] = (),
    as_of: date | None = None,
) -> None:
    """Load these files and the configured sources, publish every table or none, then alert."""
    # Prefect stores parameters, so the flow is given the settings' path and never their secrets.
    settings = load_settings(config)
    try:
        _run_week(warehouse, settings, paths, as_of, "run")
    except Exception as error:
        announce_failure(warehouse, settings, error)
        raise


@flow(name="sovrisk-demo")
def demo(warehouse: Path, config: Path | None = None, as_of: date | None = None) -> None:
    """The weekly flow on simulated sovereigns, cut off from every real source and channel."""
    offline = {"countries": (), "files": (), "alerts": Alerts(), "report_folder": None}
    settings = load_settings(config) if config else Settings()
    settings = settings.model_copy(update={**offline, "labels": simulated.LABELS})
    with TemporaryDirectory() as folder:
        simulated.write(Path(folder))
        as_of = as_of or date.fromisoformat(simulated.LAST_DAY)
        _run_week(warehouse, settings, [Path(folder)], as_of, "demo")


@flow(name="sovrisk-backtest", validate_parameters=False)
def backtest_only(warehouse: Path, settings: Settings) -> None:
    """Score every spec on the stored history."""
    with publishing(warehouse, settings, "backtest") as run:
        begin_stage("Scoring the backtest")
        store_backtest(run)


def _run_week(
    warehouse: Path, settings: Settings, paths: Sequence[Path], as_of: date | None, command: str
) -> None:
    folder = settings.report_folder_for(warehouse)
    with publishing(warehouse, settings, command) as run:
        begin_stage("Loading files")
        ingest_files(run, [*settings.files, *(FileSpec(path=path) for path in paths)])
        if settings.countries:
            begin_stage("Fetching from the public services")
            fetch_services(run)
        run = date_run(run, as_of)
        _compute(run)

        begin_stage("Checking the results")
        check_results(run, folder / "data_docs")
    log.info("Published %s", warehouse)

    if announce_alerts(warehouse, run.run_id) and settings.alerts.channels:
        with amending(warehouse, settings):
            deliver_alerts(run)

    require_results(warehouse, settings)

    begin_stage("Writing the report")
    leave_artifacts(warehouse)
    write_report(warehouse, settings)


def _compute(run: Run) -> None:
    begin_stage(f"Building weekly balance sheets to {run.last_week}")
    build_balance_sheets(run)
    store_outcomes(run)

    begin_stage("Computing the risk indicators")
    store_indicators(run)
    store_default_risk(run)

    # The stages above need the most memory, and so run alone.
    with meanwhile(run, flag_suspects, store_drivers, store_alerts, store_backtest):
        begin_stage("Comparing with the market")
        store_market_fit(run)
        store_fair_spreads(run)
        store_relative_value(run)

        begin_stage("Running scenarios and simulations")
        simulate_countries(run)
        store_term_structures(run)

        begin_stage("Scoring the backtest")  # What is left of it.
