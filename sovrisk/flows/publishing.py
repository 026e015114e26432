"""The frame around every flow that writes."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sovrisk.settings import Settings
from sovrisk.tasks.runs import begin_run
from sovrisk.tasks.stage import Run
from sovrisk.warehouse.publish import sole_writer, working_copy


@contextmanager
def publishing(warehouse: Path, settings: Settings, command: str) -> Iterator[Run]:
    """Yield a run on a private copy, which is published if the block ends well."""
    wait = settings.lock_wait_seconds
    with sole_writer(warehouse, wait), working_copy(warehouse, wait) as copy:
        yield begin_run(copy, settings, command)
