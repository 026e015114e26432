"""`prefect server start` for one run, as a script that takes the port. It ends with its parent.

It imports nothing of sovrisk's, and reads Prefect's settings from the same environment and profile
as the run that started it.
"""

import gc
import os
import runpy
import signal
import sys
import threading
import time
from contextlib import closing, suppress
from http.client import HTTPConnection

HOST = "127.0.0.1"

#: The database may also hold a user's deployments, which are not this server's to look after.
_IDLE_SERVICES = (
    "CANCELLATION_CLEANUP",
    "CLEANUP_RECONCILER",
    "FOREMAN",
    "LATE_RUNS",
    "PAUSE_EXPIRATIONS",
    "REPOSSESSOR",
    "SCHEDULER",
)
#: A run uses no blocks, and registering their types imports every installed integration.
_SETTINGS = {
    "PREFECT_CLI_PROMPT": "false",
    "PREFECT_SERVER_UI_ENABLED": "false",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
    **{f"PREFECT_SERVER_SERVICES_{name}_ENABLED": "false" for name in _IDLE_SERVICES},
}


def is_needed() -> bool:
    """Whether Prefect's settings name no server and allow a temporary one."""
    from prefect.settings import get_current_settings

    settings = get_current_settings()
    return not settings.api.url and settings.server.ephemeral.enabled


def _serve(port: int) -> None:
    gc.disable()  # The imports leave no garbage to find.
    os.environ.update(_SETTINGS)
    if not is_needed():
        return
    threading.Thread(target=_end_with_parent, daemon=True).start()
    threading.Thread(target=_warm_up, args=[port], daemon=True).start()
    sys.argv = ["prefect", "server", "start", "--host", HOST, "--port", str(port)]
    runpy.run_module("prefect", run_name="__main__")


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)  # It returns when the parent's end of the pipe closes.
    signal.raise_signal(signal.SIGTERM)


def _warm_up(port: int) -> None:
    """The server builds its routes at the first request, which the run would have to wait for."""
    while not gc.isenabled():
        time.sleep(0.05)
        with suppress(OSError), closing(HTTPConnection(HOST, port)) as connection:
            connection.request("GET", "/api/hello")
            connection.getresponse()
            gc.freeze()
            gc.enable()


if __name__ == "__main__":
    _serve(int(sys.argv[1]))
