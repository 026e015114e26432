"""Tell people and Prefect about alerts that have been published, and about a failed run."""

from collections.abc import Sequence
from pathlib import Path
from textwrap import shorten
from typing import Any

from prefect import Flow, State
from prefect.client.schemas import FlowRun
from prefect.events import emit_event
from pydantic import SecretStr

from sovrisk.alerts.digest import digest
from sovrisk.alerts.words import Row, simulated_mark
from sovrisk.errors import SovriskError
from sovrisk.report.channels import send
from sovrisk.settings import Settings, load_settings
from sovrisk.sql import statement
from sovrisk.tasks.stage import Run, log, stage
from sovrisk.warehouse import Connection, read, records


@stage
def announce_alerts(warehouse: Path, run_id: int) -> bool:
    """Emit this run's alerts as Prefect events. Return whether any alert awaits a channel."""
    with read(warehouse) as db:
        raised = records(
            db,
            "select country, week::varchar as week, level, previous_level, direction, message, "
            "cause, reason, is_global, first_load, actual_default_probability, rating_equivalent "
            "from alerts where run_id = $run_id and delivery <> 'history' order by alert_id",
            run_id=run_id,
        )
        due = db.sql(statement("queries/alerts_due")).fetchall()
    for payload in raised:
        log.info("Alert: %s", payload["message"].partition("\n")[0])
        emit_event(
            event=f"sovrisk.alert.{payload['level'].replace(' ', '-')}",
            resource={"prefect.resource.id": f"sovrisk.country.{payload['country']}"},
            payload=payload,
        )
    return bool(due)


@stage
def deliver_alerts(run: Run) -> None:
    """Send each channel the due alerts that it has not accepted yet."""
    channels = run.settings.alerts.channels
    with run.connect() as db:
        due = records(db, statement("queries/alerts_due"))
        for name, url in channels.items():
            problem = _deliver(db, run, due, name, url)
            if problem:
                log.warning("Channel %s failed: %s. The next run tries again.", name, problem)
        db.execute(
            statement("queries/alerts_delivered"),
            {"due": [alert["alert_id"] for alert in due], "channels": list(channels)},
        )


def _deliver(db: Connection, run: Run, due: Sequence[Row], name: str, url: SecretStr) -> str | None:
    """One message for the run or, for a program, one for each alert in order until one fails."""
    accepted = db.execute("select alert_id from meta.deliveries where channel = ?", [name])
    known = {alert_id for (alert_id,) in accepted.fetchall()}
    unsent = [alert for alert in due if alert["alert_id"] not in known]
    if name in run.settings.alerts.each_alert:
        messages = [(alert["message"], [alert]) for alert in unsent]
    else:
        messages = (
            [(simulated_mark(db) + digest(db, unsent, run.settings), unsent)] if unsent else []
        )
    for message, alerts in messages:
        problem = send(url, message)
        if problem:
            return problem
        rows = [[alert["alert_id"], name, run.run_id] for alert in alerts]
        db.executemany("insert into meta.deliveries values (?, ?, ?)", rows)
    return None


def require_results(warehouse: Path, settings: Settings) -> None:
    """Fail a run that was published without one computed week of any country, and say why."""
    with read(warehouse) as db:
        if db.sql("from weekly_risk limit 1").fetchall():
            return
        causes = db.sql(
            "select concat_ws(': ', status, status_detail), string_agg(country, ', ' order by "
            "country) from latest_risk group by all order by count(*) desc, 1"
        ).fetchall()
    lines = [f"  {cause} ({shorten(countries, 80)})" for cause, countries in causes]
    remedy = "Supply a series with `sovrisk ingest FILE --series S --unit U --country C`."
    if settings.countries:
        remedy += " `sovrisk doctor` shows why the public services did not."
    heading = "No week of any country could be computed. What was loaded is kept."
    raise SovriskError("\n".join([heading, *lines, remedy]))


def announce_crash(flow: Flow[..., Any], flow_run: FlowRun, state: State[Any]) -> None:
    """Prefect calls this for a run that was interrupted, or whose process died under a runner."""
    warehouse = Path(flow_run.parameters.get("warehouse") or "sovrisk.duckdb")
    config = flow_run.parameters.get("config")
    error = SovriskError(f"It crashed: {state.message or 'Prefect gives no reason.'}")
    announce_failure(warehouse, load_settings(Path(config) if config else None), error)


def announce_failure(warehouse: Path, settings: Settings, error: Exception) -> None:
    """A failed run may have stored nothing, so this alert goes out directly, once."""
    reason = str(error) if isinstance(error, SovriskError) else f"{type(error).__name__}: {error}"
    emit_event(
        event="sovrisk.run.failed",
        resource={"prefect.resource.id": f"sovrisk.warehouse.{warehouse.name}"},
        payload={"reason": reason},
    )
    for name, url in settings.alerts.channels.items():
        problem = send(url, f"The weekly run on {warehouse.name} failed\n{reason}")
        if problem:
            log.warning("Channel %s could not be told of the failure: %s.", name, problem)
