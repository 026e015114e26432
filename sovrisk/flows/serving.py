"""Keep the weekly deployment running on one machine."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from tempfile import TemporaryFile
from typing import Any

import httpx
from prefect import serve
from prefect.deployments import run_deployment
from prefect.schedules import Cron
from prefect.settings import PREFECT_API_URL, get_current_settings, temporary_settings
from prefect.types.entrypoint import EntrypointType

from sovrisk.errors import SovriskError
from sovrisk.flows.weekly import weekly
from sovrisk.settings.root import Schedule
from sovrisk.tasks.stage import log

_START_SECONDS = 180


def serve_weekly(parameters: dict[str, Any], schedule: Schedule, port: int) -> None:
    """Run once now, which catches up on any missed week, and then on schedule until stopped."""
    try:
        deployment: Any = weekly.to_deployment(
            "weekly",
            schedule=Cron(schedule.cron, timezone=schedule.timezone),
            parameters=parameters,
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
    except ValueError as error:
        raise SovriskError(f"Correct cron or timezone under [schedule]: {error}") from None
    with ExitStack() as stack:
        ui_url = get_current_settings().ui_url
        if not get_current_settings().api.url:
            ui_url = stack.enter_context(_local_server(port))
        run_deployment(deployment.apply(), timeout=0)
        print(f"Prefect's UI is at {ui_url}", flush=True)
        log.info("Running now, then on '%s' (%s). Ctrl-C stops.", schedule.cron, schedule.timezone)
        serve(deployment, limit=1, print_starting_message=False)


@contextmanager
def _local_server(port: int) -> Iterator[str]:
    url = f"http://127.0.0.1:{port}"
    with socket.socket() as probe:
        if probe.connect_ex(("127.0.0.1", port)) == 0:
            raise SovriskError(
                f"Port {port} is in use. Choose another with --port or, if that is a Prefect "
                f"server, set PREFECT_API_URL={url}/api to use it."
            )
    log.info("Starting a local Prefect server")
    command = [sys.executable, "-m", "prefect", "server", "start"]
    with TemporaryFile("w+") as output:
        server = subprocess.Popen(
            [*command, "--host", "127.0.0.1", "--port", str(port)],
            env=os.environ | {"PREFECT_API_URL": f"{url}/api"},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,  # Ctrl-C stops the runner first, which needs the server.
        )
        try:
            deadline = time.monotonic() + _START_SECONDS
            while not _is_up(url):
                if server.poll() is not None or time.monotonic() > deadline:
                    output.seek(0)
                    raise SovriskError(f"Prefect's server did not start:\n{output.read()[-2000:]}")
                time.sleep(0.3)
            with temporary_settings({PREFECT_API_URL: f"{url}/api"}):
                yield url
        finally:
            server.terminate()
            server.wait()


def _is_up(url: str) -> bool:
    try:
        return httpx.get(f"{url}/api/health", trust_env=False).is_success
    except httpx.TransportError:
        return False
