"""Bring in what the public services have for the configured countries."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import pandas as pd
import pyarrow as pa
from prefect import State
from prefect.runtime import flow_run
from prefect.states import Completed, Failed

from sovrisk.sources.services.harvest import Harvest, harvest
from sovrisk.sources.services.kept import Kept, KeptInputs
from sovrisk.sources.services.ledger import Choice, Holdings, Rejection, Seam
from sovrisk.sources.services.queues import ServiceQueue
from sovrisk.sql import statement
from sovrisk.tasks.load import admit
from sovrisk.tasks.stage import Run, log, stage
from sovrisk.warehouse import Connection


def fetch_services(run: Run) -> None:
    """Store new and revised values, and record which source each series now comes from.

    This is no task: inside one, a service that fails would roll back the tasks of the others.
    """
    countries = list(dict.fromkeys(run.settings.countries))
    if not countries:
        return
    with run.connect() as db:
        holdings = _holdings(db)

    whom = ", ".join(countries) if len(countries) <= 12 else f"{len(countries)} countries"
    log.info("Fetching %s from the public services", whom)
    worker = _work_as_task if flow_run.id else ServiceQueue.work
    found = harvest(run.settings, holdings, run.as_of, worker)

    if len(found.observations):
        admit(run, origin="service", name="public services", observations=found.observations)
    if len(found.projections):
        admit(run, origin="service", name="IMF WEO projections", observations=found.projections)
    if len(found.schedules):
        admit(run, origin="service", name="World Bank IDS", schedules=found.schedules)
    with run.connect() as db:
        _store_record(db, run, found)
        if found.inputs:
            _store_inputs(db, run, found.inputs)


@stage
def fetch_service(queue: ServiceQueue) -> State[Any]:
    """Make one service's requests, one at a time. A failure marks this task, and not the run.

    The HTTP layer keeps the service's time limit. Prefect's own cannot interrupt a thread that
    waits on a socket, and would count the time that a fallback spends waiting to be needed.
    """
    queue.work()
    if queue.failures:
        return Failed(message="; ".join(queue.failures))
    return Completed()


def _work_as_task(queue: ServiceQueue) -> None:
    fetch_service.with_options(task_run_name=f"fetch-{queue.service}")(queue, return_state=True)


def _holdings(db: Connection) -> Holdings:
    table = db.sql(statement("queries/service_holdings")).df()
    values = table.set_index("date")["value"]
    positions: dict[Any, Any] = table.groupby(["country", "series", "source"]).indices
    choices = [Choice(*row) for row in _rows(db, "meta.service_feeds", Choice._fields)]
    seams = defaultdict(list)
    for row in _rows(db, "meta.service_seams", Seam._fields):
        seam = Seam(*row)
        seams[seam.country, seam.series].append(seam)
    return Holdings(
        values={key: values.iloc[rows] for key, rows in positions.items()},
        choices={(choice.country, choice.series): choice for choice in choices},
        seams=dict(seams),
        inputs=_kept_inputs(db),
    )


def _kept_inputs(db: Connection) -> KeptInputs:
    kept = {}
    for row in db.table("meta.service_inputs").df().to_dict("records"):
        days = pd.DatetimeIndex(row["dates"]).as_unit("us")
        values = pd.Series(row["figures"], index=days, dtype=float)
        asked = row["asked_from"].date(), row["asked_on"].date()
        edition = row["edition"] if pd.notna(row["edition"]) else None
        kept[row["input"], row["country"]] = Kept(row["request"], *asked, edition, values)
    return kept


def _store_inputs(db: Connection, run: Run, inputs: KeptInputs) -> None:
    """Replace the rows that were asked for again. Arrow turns the arrays into lists at once."""
    histories = [kept.values for kept in inputs.values()]
    renewed = pa.table(
        {
            "input": [name for name, _ in inputs],
            "country": [country for _, country in inputs],
            "request": [kept.request for kept in inputs.values()],
            "asked_from": [kept.asked_from for kept in inputs.values()],
            "asked_on": [kept.asked_on for kept in inputs.values()],
            "edition": [kept.edition for kept in inputs.values()],
            "dates": [history.index.to_numpy() for history in histories],
            "figures": [history.to_numpy() for history in histories],
            "run_id": [run.run_id] * len(inputs),
        }
    )
    db.register("renewed", renewed)
    db.execute("""
        delete from meta.service_inputs
        where (input, country) in (select input, country from renewed);
        insert into meta.service_inputs by name from renewed""")
    db.unregister("renewed")


def _store_record(db: Connection, run: Run, found: Harvest) -> None:
    """Replace the record of each series that was fetched. Other countries keep theirs."""
    fetched = {(choice.country, choice.series) for choice in found.choices}
    tables: list[tuple[str, Sequence[str], Sequence[Any]]] = [
        ("meta.service_feeds", Choice._fields, found.choices),
        ("meta.service_seams", Seam._fields, found.seams),
    ]
    for table, columns, new_rows in tables:
        others = [row for row in _rows(db, table, columns) if row[:2] not in fetched]
        run.store(db, table, pd.DataFrame([*others, *new_rows], columns=list(columns)))
    run.store(db, "meta.service_rejections", _standing_rejections(db, found))


def _standing_rejections(db: Connection, found: Harvest) -> pd.DataFrame:
    """A rejection stands until the source gives a usable value for that day."""
    key = ["country", "series", "source", "date"]
    rows = [*_rows(db, "meta.service_rejections", Rejection._fields), *found.rejections]
    rejections = pd.DataFrame(rows, columns=list(Rejection._fields))
    rejections = rejections.astype({"date": "datetime64[us]"}).drop_duplicates(key, keep="last")
    matched = rejections.merge(found.observations[key], how="left", indicator=True)
    return matched[matched["_merge"] == "left_only"].drop(columns="_merge")


def _rows(db: Connection, table: str, columns: Sequence[str]) -> list[tuple[Any, ...]]:
    return db.table(table).select(*columns).fetchall()
