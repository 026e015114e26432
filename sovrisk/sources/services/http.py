"""The one HTTP layer: pauses, time-outs, retries, and secrets kept out of every message."""

import logging
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import cache
from urllib.parse import quote, quote_plus

import httpx

from sovrisk.errors import SovriskError
from sovrisk.settings.services import Services

MAX_REPLY_BYTES = 256 * 2**20
#: A reply that keeps trickling in is abandoned after this many time-outs.
_TIMEOUTS_PER_REPLY = 5
_LIBRARY_LOGGERS = ("httpx", "httpcore.http11")

log = logging.getLogger("sovrisk")
_tls = cache(httpx.create_ssl_context)


class ServiceError(SovriskError):
    """A request gave nothing usable. The run goes on with what is stored."""


class NotCovered(ServiceError):
    """The service says that it lacks at least one of the countries asked for."""


class HttpError(ServiceError):
    """The service works, but refused this request."""

    def __init__(self, status: int, body: bytes) -> None:
        super().__init__(f"HTTP {status} {excerpt(body)}".rstrip())
        self.status = status


class Outage(ServiceError):
    """The service cannot be reached, and is not asked again in this fetch."""


class _Transient(Exception):
    def __init__(self, reason: str, status: int = 0, retry_after: float = 0) -> None:
        super().__init__(reason)
        self.status = status
        self.retry_after = retry_after


@dataclass
class _Host:
    retries: int
    ready_at: float = 0.0
    outage: str | None = None
    replies: dict[str, bytes] = field(default_factory=dict)


def excerpt(body: bytes) -> str:
    """A body as one line for a message. `Http.redact` shortens it, once secrets are out."""
    text = " ".join(body[:4096].decode("utf-8-sig", "replace").split())
    text = "".join(filter(str.isprintable, text))
    return "(a web page)" if text.lower().startswith(("<!doctype html", "<html")) else text


def retry_after_seconds(header: str | None) -> float:
    """The wait that a Retry-After header asks for, as seconds or as a date; 0 if unreadable."""
    text = (header or "").strip()
    if text.isdecimal():
        return float(text)
    try:
        moment = parsedate_to_datetime(text)
    except ValueError:
        return 0.0
    return max(0, (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds())


class Http:
    """Requests of one fetch, one at a time. Services are named as in `[services.urls]`."""

    def __init__(self, settings: Services, client: httpx.Client) -> None:
        self.settings = settings
        self._client = client
        self._hosts = {name: _Host(settings.retries) for name, _ in settings.urls}
        secrets = [settings.api_key("fred"), settings.api_key("imf")]
        self._secrets = {
            form for key in secrets if key for form in (key, quote(key, safe=""), quote_plus(key))
        }

    def redact(self, text: str, width: int = 300) -> str:
        """The text without any secret, and short enough for a log."""
        for secret in sorted(self._secrets, key=len, reverse=True):
            text = text.replace(secret, "***")
        return text if len(text) <= width else text[:width] + "..."

    def filter(self, record: logging.LogRecord) -> bool:
        """Redact httpx's own records, which quote whole URLs."""
        record.msg, record.args = self.redact(record.getMessage(), width=10_000), ()
        return True

    def download(self, service: str, path: str) -> bytes:
        """A file that serves several series, requested once."""
        replies = self._hosts[service].replies
        if path not in replies:
            replies[path] = self.get(service, path)
        return replies[path]

    def get(
        self,
        service: str,
        path: str,
        params: Mapping[str, str | int] | None = None,
        *,
        accept: str = "*/*",
        credentials: Mapping[str, str] | None = None,
    ) -> bytes:
        """The body of a successful reply. A service gets one round of retries in a whole fetch."""
        host = self._hosts[service]
        if host.outage:
            raise Outage(host.outage)
        request = self._client.build_request(
            "GET",
            getattr(self.settings.urls, service) + path,
            params=params,
            headers={"Accept": accept, **(credentials or {})},
        )
        tries = 0
        while True:
            time.sleep(max(0, host.ready_at - time.monotonic()))
            tries += 1
            try:
                # httpx would hand a custom header to whichever host a redirect names.
                return self._send(request, follow_redirects=not credentials)
            except _Transient as failure:
                self._back_off(host, failure, tries)
            except HttpError as error:
                if error.status not in (401, 403):
                    raise
                host.outage = f"access refused: {error}"
                raise Outage(host.outage) from None
            finally:
                host.ready_at = max(host.ready_at, time.monotonic() + self.settings.pause_seconds)

    def _back_off(self, host: _Host, failure: _Transient, tries: int) -> None:
        """Set the time of the next try, or give up."""
        longest = self.settings.max_wait_seconds
        if failure.retry_after > longest:
            host.outage = (
                f"{failure}, asking for a wait of {failure.retry_after:.0f} s "
                f"(services.max_wait_seconds is {longest:g})"
            )
            raise Outage(host.outage) from None
        backoff = min(self.settings.backoff_seconds * 2 ** (tries - 1), longest)
        if tries <= host.retries:
            wait = max(backoff, failure.retry_after)
            log.info("%s; trying again in %.0f s", self.redact(str(failure)), wait)
            host.ready_at = time.monotonic() + wait
            return
        if failure.status == 500 and not failure.retry_after:
            # One broken data set says little about the service's others: they get a try each.
            host.retries = 0
            raise HttpError(500, b"") from None
        host.outage = f"{failure} ({tries} {'try' if tries == 1 else 'tries'})"
        raise Outage(host.outage) from None

    def _send(self, request: httpx.Request, *, follow_redirects: bool) -> bytes:
        name = request.url.host
        deadline = time.monotonic() + _TIMEOUTS_PER_REPLY * self.settings.timeout_seconds
        body = bytearray()
        try:
            response = self._client.send(request, stream=True, follow_redirects=follow_redirects)
            try:
                for chunk in response.iter_bytes():
                    body += chunk
                    if len(body) > MAX_REPLY_BYTES:
                        raise ServiceError(f"the reply exceeds {MAX_REPLY_BYTES // 2**20} MB")
                    if time.monotonic() > deadline:
                        raise _Transient(f"{name} is too slow")
            finally:
                response.close()
        except httpx.TimeoutException:
            raise _Transient(f"{name} timed out") from None
        except httpx.RequestError as error:
            raise _Transient(f"connection to {name} failed: {error}") from None
        status = response.status_code
        if status in (408, 429) or status >= 500:
            wait = retry_after_seconds(response.headers.get("Retry-After"))
            raise _Transient(f"{name} answered HTTP {status}", status, wait)
        if not response.is_success:
            raise HttpError(status, bytes(body))
        return bytes(body)


@contextmanager
def connect(settings: Services) -> Iterator[Http]:
    """An `Http` for the length of one fetch."""
    headers = {"User-Agent": f"sovrisk httpx/{httpx.__version__}"}
    with httpx.Client(timeout=settings.timeout_seconds, headers=headers, verify=_tls()) as client:
        http = Http(settings, client)
        for name in _LIBRARY_LOGGERS:
            logging.getLogger(name).addFilter(http)
        try:
            yield http
        finally:
            for name in _LIBRARY_LOGGERS:
                logging.getLogger(name).removeFilter(http)
