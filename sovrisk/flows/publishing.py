"""The frame around every flow that writes."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sovrisk.interrupts import interruptible
from sovrisk.settings import Settings
from sovrisk.tasks.runs import LoadedOnly, begin_run
from sovrisk.tasks.stage import Run
from sovrisk.warehouse.publish import sole_writer, working_copy


@contextmanager
def amending(warehouse: Path, settings: Settings) -> Iterator[Path]:
    """Yield a private copy, always at the same path, which is published if the block ends well."""
    wait = settings.lock_wait_seconds
    with interruptible(), sole_writer(warehouse, wait), working_copy(warehouse, wait) as copy:
        yield copy


@contextmanager
def publishing(warehouse: Path, settings: Settings, command: str) -> Iterator[Run]:
    """The same for a new run."""
    early_end = None
    with amending(warehouse, settings) as copy:
        try:
            yield begin_run(copy, settings, command)
        except LoadedOnly as error:
            early_end = error
    if early_end:
        raise early_end
