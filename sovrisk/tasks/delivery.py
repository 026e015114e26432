"""Tell people and Prefect about alerts that have been published, and about a failed run."""

from pathlib import Path
from textwrap import shorten
from typing import Any

from prefect import Flow, State
from prefect.client.schemas import FlowRun
from prefect.events import emit_event

from sovrisk.errors import SovriskError
from sovrisk.report.channels import send
from sovrisk.settings import Settings, load_settings
from sovrisk.sql import statement
from sovrisk.tasks.stage import Run, log, stage
from sovrisk.warehouse import read, records


@stage
def announce_alerts(warehouse: Path, run_id: int) -> bool:
    """Emit this run's alerts as Prefect events. Return whether any alert awaits a channel."""
    with read(warehouse) as db:
        raised = records(
            db,
            "select country, week::varchar as week, level, previous_level, direction, message "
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
    """Send each due alert to each channel that has not accepted it yet."""
    channels = run.settings.alerts.channels
    broken: set[str] = set()  # Not tried again in this run, so that messages keep their order.
    with run.connect() as db:
        accepted = set(db.sql("select alert_id, channel from meta.deliveries").fetchall())
        for alert_id, message in db.sql(statement("queries/alerts_due")).fetchall():
            for name, url in channels.items():
                if name in broken or (alert_id, name) in accepted:
                    continue
                problem = send(url, message)
                if problem:
                    broken.add(name)
                    log.warning("Channel %s failed: %s. The next run tries again.", name, problem)
                else:
                    accepted.add((alert_id, name))
                    row = [alert_id, name, run.run_id]
                    db.execute("insert into meta.deliveries values (?, ?, ?)", row)
            state = "sent" if all((alert_id, name) in accepted for name in channels) else "failed"
            db.execute("update alerts set delivery = ? where alert_id = ?", [state, alert_id])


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
