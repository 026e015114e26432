"""Write result tables so that a row changes only when its values do."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import pandas as pd

from sovrisk.warehouse.access import Connection

#: Columns by name, or the name of a temporary table that holds them.
Rows: TypeAlias = pd.DataFrame | Mapping[str, Any] | str


def store(db: Connection, table: str, rows: Rows, run_id: int, within: Sequence[str] = ()) -> None:
    """Make `table` equal `rows`, or only its part with the same `within` keys. NaN becomes NULL.

    A row that is already there keeps its `run_id`. A rerun therefore changes nothing, and the
    file grows by new rows and not by copies of history.
    """
    names = [f'"{name}"' for name in db.table(table).columns if name != "run_id"]
    columns = ", ".join(names)
    db.execute(f"create or replace temp table incoming as select {columns} from {table} limit 0")
    if isinstance(rows, str):
        db.execute(f"insert into incoming by name from {rows}")
    else:
        append(db, "incoming", rows)

    def matches(keys: Sequence[str]) -> str:
        same = " and ".join(f"incoming.{key} is not distinct from stored.{key}" for key in keys)
        return f"exists (from incoming where {same or 'true'})"

    in_scope = matches(within) if within else "true"
    db.execute(f"delete from {table} as stored where {in_scope} and not {matches(names)}")
    db.execute(
        f"insert into {table} by name select *, {run_id} as run_id "
        f"from (from incoming except all select {columns} from {table}) order by all"
    )
    db.execute("drop table incoming")


def append(db: Connection, table: str, rows: pd.DataFrame | Mapping[str, Any]) -> None:
    """Add rows to a table, by column name."""
    frame = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(rows)
    if len(frame):
        db.register("appended", frame)
        db.execute(f"insert into {table} by name from appended")
        db.unregister("appended")


def next_id(db: Connection, table: str, column: str) -> int:
    """One more than the column's highest value. Unlike a sequence's, it has no gaps."""
    return int(db.sql(f"select coalesce(max({column}), 0) + 1 from {table}").fetchall()[0][0])
