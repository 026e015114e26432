"""One request over the network. It ends in time, however the other side behaves."""

import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from functools import cache

import httpx

from sovrisk.settings.services import Services
from sovrisk.version import VERSION

MAX_REPLY_BYTES = 256 * 2**20
#: A reply gets the time-out, and one more second for each so many bytes that have arrived.
_SLOWEST_BYTES_PER_SECOND = 10_000

_tls_context = cache(httpx.create_ssl_context)


@dataclass(frozen=True)
class Request:
    """`service` is a name under `[services.urls]`, and `path` follows its base URL."""

    service: str
    path: str
    params: Mapping[str, str | int] = field(default_factory=dict)
    accept: str = "*/*"
    credentials: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Reply:
    """What a service answered."""

    status: int
    body: bytes
    retry_after: str | None = None


class NoReply(Exception):
    """The connection failed."""


class TimedOut(NoReply):
    """The service was silent, or too slow."""


class TooLarge(Exception):
    """The reply is larger than any that a service should send."""


#: Sends a request, and takes at most so many seconds.
Transport = Callable[[Request, float], Reply]


class Network:
    """The transport to the real services. Setting `cancelled` abandons whatever is under way."""

    def __init__(self, settings: Services, cancelled: threading.Event) -> None:
        self._settings = settings
        self._cancelled = cancelled
        self._client: httpx.Client | None = None
        # FRED is reported to stall on an agent that does not start with a library's name.
        agent = f"python-httpx/{httpx.__version__} sovrisk/{VERSION}"
        try:
            self._client = httpx.Client(
                timeout=settings.timeout_seconds,
                headers={"User-Agent": agent},
                verify=_tls_context(),
            )
        except (ImportError, ValueError, httpx.InvalidURL):
            return  # Each request reports it. The error itself could quote the proxy's password.

    def close(self) -> None:
        """Close every connection."""
        if self._client is not None:
            self._client.close()

    def send(self, request: Request, max_seconds: float) -> Reply:
        """The reply, whatever its status."""
        if self._client is None:
            raise NoReply(
                "the proxy in the environment cannot be used; give ALL_PROXY or HTTPS_PROXY "
                "a URL that starts with http://, https:// or socks5://"
            )
        prepared = self._client.build_request(
            "GET",
            getattr(self._settings.urls, request.service) + request.path,
            params=request.params or None,
            headers={"Accept": request.accept, **request.credentials},
        )
        # httpx would hand a custom header to whichever host a redirect names.
        download = _Download(self._client, prepared, follow_redirects=not request.credentials)
        # Its time-out starts again with every byte, and does not cover a name's look-up.
        # So the download runs on a thread of its own, and this one keeps the time.
        download.start()
        started = time.monotonic()
        while not wait([download.reply], timeout=0.1).done:
            earned = len(download.body) / _SLOWEST_BYTES_PER_SECOND
            allowed = min(self._settings.timeout_seconds + earned, max_seconds)
            if time.monotonic() - started > allowed or self._cancelled.is_set():
                download.abandoned = True
                raise TimedOut(f"{prepared.url.host} timed out")
        return download.reply.result()


class _Download(threading.Thread):
    def __init__(self, client: httpx.Client, request: httpx.Request, follow_redirects: bool):
        super().__init__(daemon=True)
        self._client = client
        self._request = request
        self._follow_redirects = follow_redirects
        self.body = bytearray()
        self.abandoned = False
        self.reply: Future[Reply] = Future()

    def run(self) -> None:
        host = self._request.url.host
        try:
            self.reply.set_result(self._receive())
        except httpx.TimeoutException:
            self.reply.set_exception(TimedOut(f"{host} timed out"))
        except TooLarge as error:
            self.reply.set_exception(error)
        except Exception as error:  # A SOCKS proxy's errors are not among those of httpx.
            self.reply.set_exception(NoReply(f"connection to {host} failed: {error}"))

    def _receive(self) -> Reply:
        response = self._client.send(
            self._request, stream=True, follow_redirects=self._follow_redirects
        )
        try:
            for chunk in response.iter_bytes():
                if self.abandoned:
                    break
                self.body += chunk
                if len(self.body) > MAX_REPLY_BYTES:
                    raise TooLarge(f"the reply exceeds {MAX_REPLY_BYTES // 2**20} MB")
        finally:
            response.close()
        return Reply(response.status_code, bytes(self.body), response.headers.get("Retry-After"))
