"""What every task is given, and how a function becomes a task."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import ParamSpec, TypeVar

from prefect import Task, task
from prefect.cache_policies import NO_CACHE

from sovrisk.settings import Settings
from sovrisk.warehouse.access import Connection, connect
from sovrisk.warehouse.tables import Rows, store

log = logging.getLogger("sovrisk")

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Run:
    """One run: its private copy of the warehouse, and its settings."""

    path: Path
    run_id: int
    started_at: datetime
    settings: Settings
    as_of: date

    @property
    def last_week(self) -> date:
        """The last Friday on or before `as_of`."""
        return self.as_of - timedelta(days=(self.as_of.weekday() - 4) % 7)

    def connect(self) -> Connection:
        """Open the working copy. Use it in a `with` block."""
        return connect(self.path)

    def store(self, db: Connection, table: str, rows: Rows, within: Sequence[str] = ()) -> None:
        """Make the table equal these rows, or only its part with the same `within` keys."""
        store(db, table, rows, self.run_id, within)


def stage(function: Callable[Parameters, Result]) -> Task[Parameters, Result]:
    """Make a Prefect task. The warehouse is the only cache, and the only store of results."""
    return task(cache_policy=NO_CACHE, persist_result=False)(function)
