"""Write result tables so that a row changes only when its values do."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import pandas as pd

from sovrisk.warehouse.access import Connection

#: Columns by name, or SQL that gives them: a table's name, or a query in parentheses.
Rows: TypeAlias = pd.DataFrame | Mapping[str, Any] | str


def store(db: Connection, table: str, rows: Rows, run_id: int, within: Sequence[str] = ()) -> None:
    """Make `table` equal `rows`, or only its part with the same `within` keys. NaN becomes NULL.

    A row that is already there keeps its `run_id`. A rerun therefore changes nothing, and the
    file grows by new rows and not by copies of history.
    """
    if isinstance(rows, str):
        _store(db, table, rows, run_id, within)
        return
    frame = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(rows)
    if len(frame) == 0:
        _store(db, table, f"(select * exclude (run_id) from {table} limit 0)", run_id, within)
        return
    db.register("frame_to_store", frame)
    _store(db, table, "frame_to_store", run_id, within)
    db.unregister("frame_to_store")


def store_part(
    db: Connection, table: str, source: str, run_id: int, *, where: str, order: Sequence[str]
) -> None:
    """As `store`, for the part of a large table that meets an SQL condition."""
    _store(db, table, source, run_id, (), where, order)


def _store(
    db: Connection,
    table: str,
    source: str,
    run_id: int,
    within: Sequence[str],
    part: str = "true",
    order: Sequence[str] = (),
) -> None:
    is_empty = not db.execute(f"select 1 from {table} where {part} limit 1").fetchall()
    if is_empty:  # A first run has nothing to compare with.
        _insert_sorted(db, table, source, run_id, order)
        return

    columns = [name for name in db.table(table).columns if name != "run_id"]
    db.execute(
        f"create or replace temp table incoming as select * exclude (run_id) from {table} limit 0"
    )
    db.execute(f"insert into incoming by name from {source}")
    in_scope = f"exists (from incoming where {_same(within)})" if within else part
    is_unchanged = f"exists (from incoming where {_same(columns)})"
    db.execute(f"delete from {table} as stored where {in_scope} and not {is_unchanged}")
    new_rows = (
        f"(from incoming anti join (from {table} where {part}) as stored on {_same(columns)})"
    )
    _insert_sorted(db, table, new_rows, run_id, order)
    db.execute("drop table incoming")


def _same(columns: Sequence[str]) -> str:
    tests = [f'incoming."{name}" is not distinct from stored."{name}"' for name in columns]
    return " and ".join(tests)


def _insert_sorted(
    db: Connection, table: str, source: str, run_id: int, order: Sequence[str]
) -> None:
    """Sorted rows compress well. A number that may be NULL is no key, and slow to sort by."""
    given = db.sql(f"from {source}").columns
    keys = []
    for name, kind, nullable, *_ in db.execute(f"describe {table}").fetchall():
        if name in given and (kind, nullable) != ("DOUBLE", "YES"):
            keys.append(f'"{name}"')
    db.execute(
        f"insert into {table} by name "
        f"select *, {run_id} as run_id from {source} order by {', '.join(order or keys) or 'all'}"
    )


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
