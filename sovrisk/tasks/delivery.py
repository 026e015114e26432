"""Tell people and Prefect about alerts that have been published, and about a failed run."""

from pathlib import Path

from prefect.events import emit_event

from sovrisk.errors import SovriskError
from sovrisk.report.channels import send
from sovrisk.settings import Settings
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
                if problem := send(url, message):
                    broken.add(name)
                    log.warning("Channel %s failed: %s. The next run tries again.", name, problem)
                else:
                    accepted.add((alert_id, name))
                    row = [alert_id, name, run.run_id]
                    db.execute("insert into meta.deliveries values (?, ?, ?)", row)
            state = "sent" if all((alert_id, name) in accepted for name in channels) else "failed"
            db.execute("update alerts set delivery = ? where alert_id = ?", [state, alert_id])


def announce_failure(warehouse: Path, settings: Settings, error: Exception) -> None:
    """A failed run may have stored nothing, so this alert goes out directly, once."""
    reason = str(error) if isinstance(error, SovriskError) else f"{type(error).__name__}: {error}"
    emit_event(
        event="sovrisk.run.failed",
        resource={"prefect.resource.id": f"sovrisk.warehouse.{warehouse.name}"},
        payload={"reason": reason},
    )
    for name, url in settings.alerts.channels.items():
        if problem := send(url, f"The weekly run on {warehouse.name} failed\n{reason}"):
            log.warning("Channel %s could not be told of the failure: %s.", name, problem)
