"""The HTTP layer against a real socket."""

import logging
import os
import socket
from itertools import pairwise

import httpx
import pytest
from pydantic import ValidationError

from sovrisk import environment
from sovrisk.settings.services import Services
from sovrisk.sources.services import http as layer
from sovrisk.sources.services import transport
from sovrisk.sources.services.http import HttpError, Outage, ServiceError, connect
from sovrisk.version import VERSION
from tests.sources.services.loopback import CHALLENGE, Reply

GOOD = Reply(b"good")


def gaps(server):
    return [later.at - earlier.at for earlier, later in pairwise(server.requests)]


def test_the_wait_doubles_until_a_request_succeeds(server):
    server.first("/bis", Reply(status=502), Reply(status=503), GOOD)
    with connect(server.settings(backoff_seconds=0.05)) as http:
        assert http.get("bis", "/x") == b"good"
    first, second = gaps(server)
    assert first >= 0.05
    assert second >= 0.1


def test_the_user_agent_names_the_library_and_then_the_product(server):
    server.always("/fred", GOOD)
    with connect(server.settings()) as http:
        http.get("fred", "/x")
    library, product = server.requests[0].headers["User-Agent"].split()
    assert library == httpx.Client().headers["User-Agent"]
    assert product == f"sovrisk/{VERSION}"


def test_retry_after_is_honoured(server):
    server.first("/bis", Reply(status=429, headers={"Retry-After": "1"}), GOOD)
    with connect(server.settings()) as http:
        assert http.get("bis", "/x") == b"good"
    assert gaps(server)[0] >= 1


@pytest.mark.parametrize("header", ["3600", "Fri, 31 Dec 9999 23:59:59 GMT"])
def test_a_longer_retry_after_than_allowed_is_an_outage_not_an_early_retry(server, header):
    server.always("/bis", Reply(status=503, headers={"Retry-After": header}))
    with connect(server.settings()) as http, pytest.raises(Outage, match="max_wait_seconds"):
        http.get("bis", "/x")
    assert len(server.requests) == 1


@pytest.mark.parametrize("header", [None, "soon", "-5", "Wed, 21 Oct 2015 07:28:00 GMT"])
def test_an_unreadable_or_past_retry_after_asks_for_no_wait(header):
    assert layer.retry_after_seconds(header) == 0


def test_requests_to_one_service_are_spaced(server):
    server.always("/bis", GOOD)
    with connect(server.settings(pause_seconds=0.1)) as http:
        http.get("bis", "/x")
        http.get("bis", "/y")
    assert gaps(server)[0] >= 0.1


@pytest.mark.parametrize(
    ("reply", "message", "requests"),
    [
        (Reply(status=503), "HTTP 503", 3),
        (Reply(status=429), "HTTP 429", 3),
        (Reply(b"cut", headers={"Content-Length": 999}), "connection to 127.0.0.1 failed", 3),
        (Reply(b"no robots", 403), "access refused: HTTP 403 no robots", 1),
        (Reply(CHALLENGE), "probably a challenge", 1),
    ],
)
def test_a_dead_service_costs_one_round_and_spares_the_others(server, reply, message, requests):
    server.always("/bis", reply)
    server.always("/imf", GOOD)
    with connect(server.settings()) as http:
        for path in ("/x", "/y", "/z"):
            with pytest.raises(Outage, match=message):
                http.get("bis", path)
        assert http.get("imf", "/x") == b"good"
    assert len(server.asked("/bis")) == requests


def test_a_silent_server_times_out(server):
    server.always("/bis", Reply(delay=1))
    settings = server.settings(timeout_seconds=0.05, retries=1)
    with connect(settings) as http, pytest.raises(Outage, match=r"timed out \(2 tries\)"):
        http.get("bis", "/x")


def test_a_time_out_is_tried_again_once(server):
    server.first("/slow", Reply(delay=60), GOOD)
    server.always("/dead", Reply(delay=60))
    with connect(server.settings(timeout_seconds=0.5, retries=5)) as http:
        assert http.get("worldbank", "/slow") == b"good"
        with pytest.raises(Outage, match=r"timed out \(2 tries\)"):
            http.get("worldbank", "/dead")


@pytest.mark.parametrize("reply", [Reply(delay=60), Reply(status=403), Reply(status=503)])
def test_an_outage_of_one_data_set_spares_the_others(server, reply):
    server.always("/ids", reply)
    server.always("/wdi", GOOD)
    with connect(server.settings(timeout_seconds=0.5)) as http:
        with pytest.raises(Outage):
            http.get("worldbank", "/ids/a", dataset="IDS")
        assert http.get("worldbank", "/wdi", dataset="WDI") == b"good"
        with pytest.raises(Outage):
            http.get("worldbank", "/ids/b", dataset="IDS")
    assert not server.asked("/ids/b")


@pytest.mark.parametrize(
    ("reply", "requests"), [(Reply(delay=60), 2 + 1 + 1), (Reply(status=429), 3)]
)
def test_a_service_that_hangs_or_throttles_throughout_is_given_up(server, reply, requests):
    server.always("/imf", reply)
    with connect(server.settings(timeout_seconds=0.3)) as http:
        for dataset in "abcdef":
            with pytest.raises(Outage):
                http.get("imf", f"/{dataset}", dataset=dataset)
        assert http.requests_to("imf") == requests


def test_a_reply_that_only_drips_times_out(server):
    server.always("/bis", Reply(bytes(1000), drip=0.02))
    settings = server.settings(timeout_seconds=0.2, retries=0)
    with connect(settings) as http, pytest.raises(Outage, match="timed out"):
        http.get("bis", "/x")


def test_each_service_has_its_own_time_limit(server):
    server.always("/bis", Reply(delay=60))
    server.always("/imf", GOOD)
    with connect(server.settings(time_limit_seconds=1, timeout_seconds=600)) as http:
        with pytest.raises(Outage, match="timed out"):
            http.get("bis", "/x")
        assert http.get("imf", "/x") == b"good"


def test_a_socks_proxy_is_used(server, monkeypatch):
    monkeypatch.setenv("no_proxy", "")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("all_proxy", f"socks5://127.0.0.1:{deaf.getsockname()[1]}")
        with connect(server.settings()) as http, pytest.raises(Outage, match="connection to"):
            http.get("bis", "/x")
    assert not server.requests


def test_a_proxy_of_an_unknown_kind_is_an_outage_with_a_remedy(server, monkeypatch):
    monkeypatch.setenv("all_proxy", "socks4://me:s3cret@127.0.0.1:1")
    with connect(server.settings()) as http, pytest.raises(Outage, match="socks5://") as outage:
        http.get("bis", "/x")
    assert "s3cret" not in str(outage.value)


def test_prefects_own_server_is_kept_off_a_proxy(monkeypatch):
    monkeypatch.setenv("ALL_PROXY", "socks5://127.0.0.1:1")
    monkeypatch.setenv("no_proxy", "intranet")
    environment.prepare()
    assert os.environ["no_proxy"] == "intranet,127.0.0.1"


def test_a_refused_connection_is_an_outage(server):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        urls = server.urls | {"bis": f"http://127.0.0.1:{deaf.getsockname()[1]}"}
        with connect(server.settings(urls=urls)) as http, pytest.raises(Outage, match="3 tries"):
            http.get("bis", "/x")


def test_one_broken_data_set_leaves_the_others_a_try_each(server):
    server.always("/broken", Reply(status=500))
    server.always("/fine", GOOD)
    with connect(server.settings()) as http:
        for _ in range(2):
            with pytest.raises(HttpError, match="500"):
                http.get("worldbank", "/broken")
        assert http.get("worldbank", "/fine") == b"good"
    assert len(server.asked("/broken")) == 3 + 1


def test_a_bad_request_is_not_retried(server):
    server.always("/bis", Reply({"message": "no such flow"}, 400))
    with connect(server.settings()) as http, pytest.raises(HttpError, match="no such flow"):
        http.get("bis", "/x")
    assert len(server.requests) == 1


def test_an_oversized_reply_is_refused(server, monkeypatch):
    monkeypatch.setattr(transport, "MAX_REPLY_BYTES", 2**20)
    server.always("/bis", Reply(bytes(2**20 + 1)))
    with connect(server.settings()) as http, pytest.raises(ServiceError, match="exceeds 1 MB"):
        http.get("bis", "/x")


def test_a_redirect_is_followed_but_never_with_a_key(server):
    server.always("/old", Reply(status=302, headers={"Location": "/ecb/new"}))
    server.always("/new", GOOD)
    with connect(server.settings()) as http:
        assert http.get("imf", "/old") == b"good"
        with pytest.raises(HttpError, match="302"):
            http.get("imf", "/old", credentials={"Key": "k"})
    assert len(server.asked("/new")) == 1


def test_library_logs_hold_no_key(server, caplog):
    caplog.set_level(logging.DEBUG)
    caplog.set_level(logging.DEBUG, "httpx")
    server.always("/fred_api", GOOD)
    with connect(server.settings(fred_api_key="made/up key")) as http:
        http.get("fred_api", "/x", {"api_key": "made/up key"})
    assert "api_key=***" in caplog.text
    assert "made" not in caplog.text


def test_settings_never_show_a_key(monkeypatch):
    monkeypatch.setenv("SOVRISK_IMF_API_KEY", "from-env")
    monkeypatch.setenv("SOVRISK_FRED_API_KEY", "outranked")
    settings = Services(fred_api_key="from-file")
    assert (settings.api_key("fred"), settings.api_key("imf")) == ("from-file", "from-env")
    assert "from-" not in f"{settings!r} {settings.model_dump()} {settings.model_dump_json()}"


@pytest.mark.parametrize(
    "options",
    [{"urls": {"bis": url}} for url in ("bis.example", "http://a:x", "http://me:pw@a.example")]
    + [{"disabled": ["oecd"]}],
)
def test_bad_settings_are_refused(options):
    with pytest.raises(ValidationError):
        Services(**options)
