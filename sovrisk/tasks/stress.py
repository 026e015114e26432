"""Stress each country's newest week: read once, simulate a country at a time, store once."""

from collections.abc import Sequence

import pandas as pd

from sovrisk.model.outlook.baseline import UNUSABLE
from sovrisk.results.answers import WeeklyResults, weekly_results
from sovrisk.results.reading import read_studies
from sovrisk.results.study import Study
from sovrisk.results.tables.catalogue import TABLES
from sovrisk.results.tables.debt_fan_scores import fan_scores
from sovrisk.tasks.stage import Run, log, stage
from sovrisk.warehouse import Connection
from sovrisk.warehouse.tables import append


@stage
def read_positions(run: Run) -> list[Study]:
    """One job for each country that has a computed week."""
    with run.connect() as db:
        return read_studies(db, run.settings, until=run.as_of)


@stage
def simulate_country(job: Study) -> WeeklyResults:
    """Pure and picklable, so that it can run on any worker."""
    return weekly_results(job)


@stage
def store_simulations(run: Run, results: Sequence[WeeklyResults]) -> None:
    """Replace these countries' rows for these weeks, and keep the weeks of earlier runs."""
    with run.connect() as db:
        for table in TABLES:
            _store_table(run, db, table, results)
        run.store(db, "debt_fan_scores", pd.DataFrame(fan_scores(db, run.as_of)))
        faults = [
            {"run_id": run.run_id, "country": result.country, "week": result.week} | fault._asdict()
            for result in results
            for fault in result.faults
        ]
        append(db, "meta.result_faults", pd.DataFrame(faults))
    log.info("Stressed %d countries", len(results))
    for result in results:
        _log_faults(result)


def _store_table(run: Run, db: Connection, table: str, results: Sequence[WeeklyResults]) -> None:
    rows = [row for result in results for row in result.tables[table]]
    if rows:
        run.store(db, table, pd.DataFrame(rows), within=("country", "week"))
    # An earlier run of the same week may have had rows, such as for its banks.
    emptied = [(result.country, result.week) for result in results if not result.tables[table]]
    if emptied:
        db.executemany(f"delete from {table} where country = ? and week = ?", emptied)


def _log_faults(result: WeeklyResults) -> None:
    ours = [fault for fault in result.faults if fault.cause == "sovrisk"]
    if ours:
        log.error(
            "%s lacks %s because of a fault in sovrisk, not in your inputs (%s). "
            "Please report it with the details in meta.result_faults.",
            result.country,
            ", ".join(fault.table_name for fault in ours),
            ours[0].detail.splitlines()[-1],
        )
    statuses = {fault.status for fault in result.faults if fault.cause == "inputs"}
    if UNUSABLE in statuses:
        statuses.remove(UNUSABLE)
        detail = next(fault.detail for fault in result.faults if fault.status == UNUSABLE)
        log.warning("%s lacks its projection of debt. %s", result.country, detail)
    baseline_status = result.tables["scenario_results"][0]["status"]
    if baseline_status not in ("ok", "internal error"):
        statuses.add(baseline_status)
    for status in sorted(statuses):
        log.warning("%s lacks stress results (%s). Check its inputs.", result.country, status)
