import threading

import pytest

from tests.sources.services.loopback import Loopback


@pytest.fixture(scope="package")
def _listening():
    with Loopback() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def server(_listening, monkeypatch):
    """The services on a loopback port, holding no data, with no proxy or key in the way."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    for service in ("FRED", "IMF"):
        monkeypatch.delenv(f"SOVRISK_{service}_API_KEY", raising=False)
    _listening.reset()
    return _listening
