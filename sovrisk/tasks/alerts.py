"""Record each change of a country's level or default once, with the message that tells of it."""

from collections.abc import Sequence
from textwrap import shorten
from typing import Any

import pandas as pd

from sovrisk.alerts.reasons import Reason, find_reasons
from sovrisk.alerts.words import NO_DATA, Row, is_worse, news_message, simulated_mark, state_message
from sovrisk.model.levels import LEVELS, Thresholds
from sovrisk.sql import statement
from sovrisk.tasks.stage import Run, log, stage
from sovrisk.version import VERSION
from sovrisk.warehouse import records
from sovrisk.warehouse.tables import append, next_id


@stage
def store_alerts(run: Run) -> None:
    """Missed weeks are caught up. Of a country's first load, only the present state is sent."""
    settings = run.settings
    rule = f"{VERSION} {settings.headline} {settings.levels.on}"
    with run.connect() as db:
        states = records(db, statement("queries/alert_states"), alert_rule=rule)
        _tell_of_switch([state for state in states if state["is_switch"]])
        changes = [state for state in states if not state["is_switch"]]
        reasons = find_reasons(db, changes, settings)
        latest = records(db, "select *, $week as last_week from latest_risk", week=run.last_week)
        now = {row["country"]: row for row in latest}

        mark, alerts = simulated_mark(db), []
        for alert_id, change in enumerate(changes, start=next_id(db, "alerts", "alert_id")):
            country = change["country"]
            alert = _alert(run, change, reasons.get((country, change["week"])), now[country])
            alerts.append(alert | {"alert_id": alert_id, "message": mark + alert["message"]})
        append(db, "alerts", pd.DataFrame(alerts, columns=db.table("alerts").columns))
        db.execute(
            f"insert into reported_risk by name {statement('transforms/reported_risk')}",
            {
                "last_week": run.last_week,
                "alert_rule": rule,
                "started_at": run.started_at,
                "run_id": run.run_id,
            },
        )


def _tell_of_switch(switched: Sequence[Row]) -> None:
    if switched:
        moves = ", ".join("{country} {previous_level} to {level}".format(**row) for row in switched)
        log.warning(
            "A new release, headline or [levels] on moved these levels, which raises no alert: %s. "
            "See the ranking for today's levels.",
            shorten(moves, 600),
        )


def _alert(run: Run, change: Row, reason: Reason | None, now: Row) -> dict[str, Any]:
    cause, threshold = _cause(change, run.settings.levels.thresholds(change["country"]))
    alert = {
        **change,
        "direction": "down" if is_worse(change) else "up",
        "cause": cause,
        "threshold": threshold,
        "reason": reason and reason.words,
        "is_global": bool(reason and reason.is_global),
        "delivery": "pending" if run.settings.alerts.channels else "no channel",
        "run_id": run.run_id,
    }
    if change["first_load"]:
        if change["is_present"] and change["level"] != "normal":
            return alert | {"message": state_message(alert, now)}
        alert["delivery"] = "history"
    return alert | {"message": news_message(alert, reason, now)}


def _cause(change: Row, thresholds: Thresholds) -> tuple[str, float | None]:
    """The values of `alerts.cause` and `alerts.threshold`."""
    level = change["level"]
    if change["in_default"] or change["was_in_default"]:
        return "default", None
    if NO_DATA in (level, change["previous_level"]):
        return "data", None
    if is_worse(change):
        if change["level_cause"] == "sharp fall":
            return "sharp fall", None
        return "threshold", getattr(thresholds, level)
    if change["ended_sharp_fall"]:
        return "sharp fall", None
    # The level that it left last is the one just below where it stands now.
    return "threshold", getattr(thresholds, LEVELS[LEVELS.index(level) + 1]) + thresholds.hysteresis
