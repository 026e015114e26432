"""Leave the run's summary in Prefect's UI."""

from pathlib import Path

from prefect.artifacts import create_table_artifact

from sovrisk.tasks.stage import stage
from sovrisk.warehouse import is_simulated, read

_QUERIES = {
    "ranking": """
        select rank, country, week::varchar as week, alert_level, status, data_age_days,
            round(distance_to_distress, 2) as distance_to_distress,
            round(distance_change_1w, 2) as distance_change_1w
        from latest_risk""",
    "alerts": """
        select country, week::varchar as week, previous_level, level, cause, delivery from alerts
        where run_id = (select max(run_id) from meta.runs) and delivery <> 'history'
        order by alert_id""",
    "data-quality": """
        select 'quarantined' as outcome, reason, count(*) as cases from meta.quarantine group by all
        union all select 'flagged', detail, count(*) from meta.flags group by all
        order by all""",
}


@stage
def leave_artifacts(warehouse: Path) -> None:
    """One table each for the ranking, the alerts and the quality of the data."""
    with read(warehouse) as db:
        note = " (simulated data)" if is_simulated(db) else ""
        for key, query in _QUERIES.items():
            create_table_artifact(
                db.sql(query).to_arrow_table().to_pylist(),
                key=f"sovrisk-{key}",
                description=key.replace("-", " ").capitalize() + note,
            )
