"""Open a warehouse, and refuse a file that is not one."""

import shutil
import time
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeAlias

import duckdb

from sovrisk import interrupts
from sovrisk.errors import SovriskError
from sovrisk.warehouse.schema import SCHEMA_VERSION, migrate, schema_version

Connection: TypeAlias = duckdb.DuckDBPyConnection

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
            interrupts.connections.add(db)
            db.execute("set enable_progress_bar = false")
            return db


def read(path: Path, *, wait_seconds: float = 2, allow_older: bool = False) -> Connection:
    """Open a published warehouse read-only. Use it in a `with` block.

    One from an earlier release is read through a temporary, migrated copy, so that every query
    finds today's tables and the file stays as it is. `allow_older` opens the file itself.
    """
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
    if version > SCHEMA_VERSION:
        raise SovriskError(
            f"{path} has schema version {version} and this sovrisk uses version {SCHEMA_VERSION}. "
            "It was left untouched. Upgrade sovrisk."
        )
    original = path.resolve()
    folder = _migrated_copy(original, _file_state(original))
    return connect(Path(folder.name, original.name), read_only=True)


def _file_state(path: Path) -> tuple[int, ...]:
    """What changes whenever the warehouse is written or replaced."""
    state: list[int] = []
    for file in _files_of(path):
        facts = file.stat()
        state += [facts.st_ino, facts.st_size, facts.st_mtime_ns]
    return tuple(state)


def _files_of(path: Path) -> list[Path]:
    """The file, and the log of a client that died before it had written everything."""
    log = path.with_name(f"{path.name}.wal")
    return [path, log] if log.exists() else [path]


@lru_cache(maxsize=4)
def _migrated_copy(path: Path, state: tuple[int, ...]) -> "TemporaryDirectory[str]":
    """A private folder with the copy. It is deleted when it leaves the cache, or at exit."""
    folder = TemporaryDirectory(prefix="sovrisk-", ignore_cleanup_errors=True)
    try:
        for file in _files_of(path):
            shutil.copyfile(file, Path(folder.name, file.name))
        if _file_state(path) != state:
            raise SovriskError(f"{path} changed while it was being read. Try again.")
        with connect(Path(folder.name, path.name)) as db:
            migrate(db)
    except (OSError, duckdb.Error) as error:
        raise SovriskError(
            f"{path} is from an earlier release, and is read through a temporary copy, which could "
            f"not be made. The file is untouched, and `sovrisk run` migrates it. Cause: {error}"
        ) from None
    return folder


def is_simulated(db: Connection) -> bool:
    """Whether this is a warehouse of the demo's simulated sovereigns."""
    return bool(db.sql("select bool_or(simulated) from meta.runs").fetchall()[0][0])
