"""Read what is needed to stress a country: its balance sheet, its history and past episodes."""

from dataclasses import dataclass, fields, replace
from datetime import date
from typing import Any

import numpy as np

from sovrisk.errors import SovriskError
from sovrisk.model.sheet import BalanceSheet
from sovrisk.model.shocks.position import SECTORS, Position, Sector, sector_inputs
from sovrisk.model.simulation.history import PastSheets
from sovrisk.model.specs import Needs
from sovrisk.sql import records, statement
from sovrisk.warehouse.access import Connection
from sovrisk.warehouse.sheets import to_sheet
from sovrisk.warehouse.verdicts import to_evidence


@dataclass(frozen=True)
class StoredPosition:
    """One country's week as it is stored, before any spec or setting is put to it."""

    country: str
    week: date
    position: Position
    assumed_inputs: tuple[str, ...]
    alert_level: str | None = None  # In force in that week,
    headline_distance: float | None = None  # when the headline spec gave this distance.


def newest_positions(
    db: Connection, needs: Needs, country: str | None, until: date
) -> list[StoredPosition]:
    """The newest week up to `until` that meets these needs, of one country or of each."""
    query = statement("queries/stress_positions").format(status=_status_column(db, needs))
    rows = records(db, query, country=country, until=until)
    return _with_verdicts(db, [_stored_position(row) for row in rows], until)


def _with_verdicts(
    db: Connection, positions: list[StoredPosition], until: date
) -> list[StoredPosition]:
    if not positions or not records(db, "from duckdb_tables() where table_name = 'verdicts'"):
        return positions  # No run has migrated it yet.
    query = statement("queries/stress_verdicts")
    rows = records(
        db,
        query.format(verdict_inputs=statement("queries/verdict_inputs")),
        country=positions[0].country if len(positions) == 1 else None,
        week=positions[0].week,
        countries=[stored.country for stored in positions],
        weeks=[stored.week for stored in positions],
        until=until,
    )
    by_country = {row["country"]: row for row in rows}
    return [_with_verdict(stored, by_country.get(stored.country)) for stored in positions]


def _with_verdict(stored: StoredPosition, row: dict[str, Any] | None) -> StoredPosition:
    if row is None:
        return stored
    return replace(
        stored,
        position=replace(stored.position, evidence=to_evidence(row), is_plain=row["is_plain"]),
        alert_level=row["alert_level"],
        headline_distance=row["distance_to_distress"],
    )


def first_weeks(db: Connection, needs: Needs) -> dict[str, date]:
    """Each country's first week that meets these needs."""
    status = _status_column(db, needs)
    query = f"select country, min(week) from balance_sheets where {status} = 'ok' group by all"
    return dict(db.sql(query).fetchall())


def past_sheets(db: Connection, needs: Needs, country: str, week: date) -> PastSheets:
    """Every Friday up to this week."""
    names = [column.name for column in fields(BalanceSheet)]
    query = statement("queries/stress_history").format(status=needs.status_column)
    parameters = {"sheet_columns": names, "country": country, "week": week}
    columns = db.execute(query, parameters).fetchnumpy()
    weeks = np.asarray(columns["week"], dtype="datetime64[D]")
    return PastSheets(weeks, to_sheet(columns), np.ma.filled(columns["usable"], False))


def episode_ends(db: Connection, country: str, start: date, end: date) -> list[BalanceSheet]:
    """The balance sheets at which an episode starts and ends: fewer than two if one is lacking."""
    rows = records(db, statement("queries/stress_episode"), country=country, start=start, end=end)
    return [to_sheet(row) for row in rows]


def _status_column(db: Connection, needs: Needs) -> str:
    """A program's own connection may be to a warehouse that no run has migrated yet."""
    if needs.status_column not in db.table("balance_sheets").columns:
        raise SovriskError(
            "This warehouse is from an earlier release, which did not store what this "
            "spec reads. Migrate it with `sovrisk run`."
        )
    return needs.status_column


def _stored_position(row: dict[str, Any]) -> StoredPosition:
    sectors = {name: [row[column] or 0.0 for column in sector_inputs(name)] for name in SECTORS}
    contingent = row["contingent_liabilities_usd"]
    position = Position(
        to_sheet(row),
        sectors={name: Sector(*inputs) for name, inputs in sectors.items() if min(inputs) > 0},
        contingent_liabilities_usd=np.nan if contingent is None else contingent,
    )
    assumed = tuple(name for name in ("fx_debt_short", "fx_interest") if row[f"{name}_assumed"])
    return StoredPosition(row["country"], row["week"], position, assumed)
