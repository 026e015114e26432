"""Open a warehouse, and refuse a file that is not one."""

import time
from pathlib import Path
from typing import Any, TypeAlias

import duckdb

from sovrisk.errors import SovriskError
from sovrisk.sql import listing

Connection: TypeAlias = duckdb.DuckDBPyConnection

SCHEMA_VERSION = len(listing("migrations"))

# DuckDB would otherwise download an extension that a query happens to need.
_CONFIG = {"autoinstall_known_extensions": False}
_LOCK_MESSAGES = ("Could not set lock", "used by another process", "already open in")


def connect(path: Path, *, read_only: bool = False, wait_seconds: float = 0) -> Connection:
    """Open a DuckDB file, waiting that long for another process to let go of it."""
    deadline = time.monotonic() + wait_seconds
    while True:
        try:
            db = duckdb.connect(path, read_only=read_only, config={**_CONFIG})
        except duckdb.IOException as error:
            if not any(text in str(error) for text in _LOCK_MESSAGES):
                raise
            if time.monotonic() >= deadline:
                raise SovriskError(
                    f"{path} is locked by another program that has it open"
                    f"{' read-write' if read_only else ''}, and nothing was changed. Close that "
                    f"connection, or make it read-only, and try again. DuckDB says: {error}"
                ) from None
            time.sleep(0.2)
        else:
            db.execute("set enable_progress_bar = false")
            return db


def schema_version(db: Connection) -> int:
    """The last migration applied; 0 if there is none."""
    tables = db.sql("select schema_name, table_name from duckdb_tables()").fetchall()
    if ("meta", "schema_versions") not in tables:
        return 0
    return int(
        db.sql("select coalesce(max(version), 0) from meta.schema_versions").fetchall()[0][0]
    )


def read(path: Path, *, wait_seconds: float = 2, allow_older: bool = False) -> Connection:
    """Open a published warehouse read-only. Use it in a `with` block."""
    if not path.exists():
        raise SovriskError(
            f"There is no warehouse at {path}. Make one with `sovrisk run`, or name another "
            "with --warehouse (the demo's is sovrisk-demo.duckdb)."
        )
    foreign = (
        f"{path} is not a sovrisk warehouse, and was left untouched. Name another with --warehouse."
    )
    try:
        db = connect(path, read_only=True, wait_seconds=wait_seconds)
    except duckdb.Error as error:
        raise SovriskError(f"{foreign} DuckDB says: {error}") from None
    version = schema_version(db)
    if version == SCHEMA_VERSION or (allow_older and 0 < version < SCHEMA_VERSION):
        return db
    db.close()
    if version == 0:
        raise SovriskError(foreign)
    remedy = "Upgrade sovrisk" if version > SCHEMA_VERSION else "`sovrisk run` migrates it"
    raise SovriskError(
        f"{path} has schema version {version} and this sovrisk uses version {SCHEMA_VERSION}. "
        f"It was left untouched. {remedy}."
    )


def records(db: Connection, query: str, /, **parameters: object) -> list[dict[str, Any]]:
    """A query's rows, each by column name. Unlike a data frame, this needs no pandas."""
    result = db.execute(query, parameters)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def is_simulated(db: Connection) -> bool:
    """Whether this is a warehouse of the demo's simulated sovereigns."""
    return bool(db.sql("select bool_or(simulated) from meta.runs").fetchall()[0][0])
