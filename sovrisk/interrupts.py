"""Let Ctrl-C stop a DuckDB query, which on several threads may otherwise run on for ever."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import TYPE_CHECKING
from weakref import WeakSet

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

#: Every connection that this process has opened and still refers to.
connections: "WeakSet[DuckDBPyConnection]" = WeakSet()


@contextmanager
def interruptible() -> Iterator[None]:
    """Ctrl-C stops every query, and the block ends in `KeyboardInterrupt`.

    DuckDB would report an error of its own. A process that ignores Ctrl-C goes on doing so.
    """
    before = signal.getsignal(signal.SIGINT)
    if not callable(before) or threading.current_thread() is not threading.main_thread():
        yield
        return
    was_pressed = False

    def stop(number: int, frame: FrameType | None) -> None:
        nonlocal was_pressed
        was_pressed = True
        for db in list(connections):
            with suppress(Exception):  # It may be closed.
                db.interrupt()
        before(number, frame)

    signal.signal(signal.SIGINT, stop)
    try:
        yield
    except Exception as error:
        if was_pressed:
            raise KeyboardInterrupt from error
        raise
    finally:
        signal.signal(signal.SIGINT, before)
