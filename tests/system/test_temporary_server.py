"""The server that a run starts for itself."""

import signal
import subprocess
import sys
from pathlib import Path

import httpx

from sovrisk.flows import temporary_server
from tests.loopback import free_port


def test_it_ends_with_the_run_that_started_it(user_env, background, eventually):
    port = free_port()
    env = user_env(
        PREFECT_SERVER_EPHEMERAL_ENABLED="true",
        PREFECT_SERVER_ANALYTICS_ENABLED="false",
        DO_NOT_TRACK="1",
    )
    command = [sys.executable, "-P", temporary_server.__file__, str(port)]
    with background(command, Path("log"), env=env, stdin=subprocess.PIPE) as server:
        eventually(lambda: httpx.get(f"http://127.0.0.1:{port}/api/ready").is_success)
        server.stdin.close()  # As when the run is killed.
        assert server.wait(60) == -signal.SIGTERM


def test_it_leaves_the_database_alone_if_a_profile_names_a_server(user_env, background):
    env = user_env(PREFECT_SERVER_EPHEMERAL_ENABLED="true", DO_NOT_TRACK="1")
    home = Path(env["PREFECT_HOME"])
    (home / "profiles.toml").write_text(
        f'active = "desk"\n[profiles.desk]\nPREFECT_API_URL = "http://127.0.0.1:{free_port()}/api"'
    )
    command = [sys.executable, "-P", temporary_server.__file__, str(free_port())]
    with background(command, Path("log"), env=env, stdin=subprocess.PIPE) as server:
        assert server.wait(60) == 0
    assert not (home / "prefect.db").exists()
