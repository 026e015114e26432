"""All or nothing: a run works on a private copy, which replaces the warehouse in one rename."""

import logging
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import duckdb
from filelock import FileLock, Timeout

from sovrisk.errors import SovriskError
from sovrisk.warehouse.access import Connection, connect, read
from sovrisk.warehouse.schema import migrate

log = logging.getLogger(__name__)

#: Analysts' tools lag behind DuckDB's releases. Any client from this one on opens the file.
_STORAGE_VERSION = "v1.2.0"

#: A file that one run has made this much larger is written afresh. A week adds far less.
_GROWTH_TO_COMPACT = 1.2

#: DuckDB would otherwise keep what one stage has freed, while the next allocates its arrays.
_RETURN_FREED_MEMORY = """
    set allocator_flush_threshold = '16 MB';
    set allocator_bulk_deallocation_flush_threshold = '16 MB'"""


@contextmanager
def sole_writer(path: Path, wait_seconds: float) -> Iterator[None]:
    """Keep other runs out. The operating system frees the lock if this process dies."""
    path = path.resolve()
    if not path.parent.is_dir():
        raise SovriskError(f"There is no folder {path.parent} for the warehouse. Create it first.")
    try:
        lock = FileLock(_beside(path, "lock")).acquire(timeout=wait_seconds)
    except Timeout:
        raise SovriskError(
            f"Another sovrisk run is writing {path}, and was still at it after {wait_seconds:g} "
            "seconds. Let it finish, or raise lock_wait_seconds."
        ) from None
    with lock:
        yield


@contextmanager
def working_copy(path: Path, wait_seconds: float) -> Iterator[Path]:
    """Yield a migrated copy, and publish it if the block ends well. Needs `sole_writer`.

    Readers of the old file keep their view of it. Writers are locked out meanwhile, since what
    they wrote would be lost with the old file.
    """
    path = path.resolve()  # A link to the warehouse stays a link.
    folder = _beside(path, "work")
    copy = folder / path.name
    with ExitStack() as stack:
        stack.enter_context(_explaining_a_full_disk(path))
        shutil.rmtree(folder, ignore_errors=True)  # What a killed run left.
        folder.mkdir()
        stack.callback(shutil.rmtree, folder, ignore_errors=True)
        if path.exists():
            guard = stack.enter_context(_snapshot(path, copy, wait_seconds))
        else:
            guard = None
            duckdb.connect(copy, config={"storage_compatibility_version": _STORAGE_VERSION}).close()

        with connect(copy) as db:  # Held open, so that the tasks share one instance.
            db.execute(_RETURN_FREED_MEMORY)
            migrate(db)
            yield copy
            db.execute("checkpoint")
        if guard and copy.stat().st_size > _GROWTH_TO_COMPACT * path.stat().st_size:
            _compact(copy)
        with copy.open("r+b") as file:
            os.fsync(file.fileno())

        if guard is None:
            if path.exists():
                raise SovriskError(f"Another program created {path} during the run. Run again.")
            _beside(path, "wal").unlink(missing_ok=True)  # The log of a warehouse since deleted.
        elif os.name == "nt":
            guard.close()  # Windows cannot replace an open file.
        copy.replace(path)


def _compact(copy: Path) -> None:
    """DuckDB never gives back the room of replaced rows, and an upgrade replaces most results."""
    fresh = _beside(copy, "fresh")
    target = str(fresh).replace("'", "''")
    try:
        with connect(copy) as db:
            name = db.sql("select current_database()").fetchall()[0][0].replace('"', '""')
            db.execute(f"""
                attach '{target}' as "{name} afresh" (storage_version '{_STORAGE_VERSION}');
                copy from database "{name}" to "{name} afresh";
                checkpoint "{name} afresh"
                """)
    except duckdb.Error as error:  # Such as a full disk. The results are whole all the same.
        log.warning("The warehouse is larger than it need be. DuckDB says: %s", error)
        return
    shutil.copymode(copy, fresh)
    fresh.replace(copy)


def _snapshot(path: Path, copy: Path, wait_seconds: float) -> Connection:
    """Copy the warehouse, and return a read-only connection that keeps writers out."""
    wal = _beside(path, "wal")
    for _ in range(3):
        read(path, wait_seconds=wait_seconds, allow_older=True).close()
        if wal.exists():  # A client died with writes in its log. Fold them into the file.
            with connect(path, wait_seconds=wait_seconds) as db:
                db.execute("checkpoint")
        before = path.stat().st_mtime_ns
        # Copying under the guard would undo it: closing any handle drops a process's POSIX locks.
        shutil.copy(path, copy)
        guard = connect(path, read_only=True, wait_seconds=wait_seconds)
        if path.stat().st_mtime_ns == before and not wal.exists():
            return guard
        guard.close()
    raise SovriskError(f"Another program keeps writing to {path}. Stop it, and run again.")


@contextmanager
def _explaining_a_full_disk(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, duckdb.Error) as error:
        if not re.search("No space left|not enough space|File too large|quota", str(error)):
            raise
        raise SovriskError(
            f"There is no room left to write, so nothing was published and {path} is as it was. "
            "Free some disk space (a run needs about twice the warehouse's size) and run again."
        ) from None


def _beside(path: Path, suffix: str) -> Path:
    return path.with_name(f"{path.name}.{suffix}")
