"""The one HTTP layer: pauses, retries, time limits, and secrets kept out of every message."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from email.utils import parsedate_to_datetime
from typing import NamedTuple
from urllib.parse import quote, quote_plus

import tenacity

from sovrisk.errors import SovriskError
from sovrisk.settings.services import Services
from sovrisk.sources.services.transport import (
    Network,
    NoReply,
    Request,
    TimedOut,
    TooLarge,
    Transport,
)

#: After so many data sets in a row have timed out, the service's others are not waited for.
_MAX_STALLS = 3
#: The share of the pause that separates the pages of an archive that comes in many small ones.
_PAGE_PAUSE_SHARE = 0.1
_LIBRARY_LOGGERS = ("httpx", "httpcore.http11")

log = logging.getLogger("sovrisk")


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
    """The data set cannot be reached, and is not asked for again in this fetch."""


class Refused(Outage):
    """The service turns this client away."""


class Stalled(Outage):
    """The service keeps this client waiting."""


class Throttled(Outage):
    """The service asks this client to stay away, whichever data set it wants."""


class Edition(NamedTuple):
    """When a data set was published, and a mark that changes with every update of it."""

    day: date
    mark: str


class _Transient(Exception):
    def __init__(self, reason: str, status: int = 0, retry_after: float = 0) -> None:
        super().__init__(reason)
        self.status = status
        self.retry_after = retry_after


@dataclass
class _Host:
    seconds_left: float
    requests: int = 0
    last_reply_at: float = -math.inf
    #: Why each request since the last good reply failed, after all its tries.
    recent_failures: list[ServiceError] = field(default_factory=list)
    #: By data set. The empty name stands for the whole service.
    outages: dict[str, Outage] = field(default_factory=dict)
    downloads: dict[str, bytes | ServiceError] = field(default_factory=dict)


def excerpt(body: bytes) -> str:
    """A body as one line for a message. `Http.redact` shortens it, once secrets are out."""
    if _is_web_page(body):
        return "(a web page)"
    text = " ".join(body[:4096].decode("utf-8-sig", "replace").split())
    return "".join(filter(str.isprintable, text))


def _is_web_page(body: bytes) -> bool:
    start = body[:4096].decode("utf-8-sig", "replace").lstrip().lower()
    return start.startswith(("<!doctype html", "<html", "<script"))


def retry_after_seconds(header: str | None) -> float:
    """The wait that a Retry-After header asks for, as seconds or as a date; 0 if unreadable."""
    text = (header or "").strip()
    if text.isdecimal():
        return float(text)
    try:
        moment = parsedate_to_datetime(text)
    except ValueError:
        return 0.0
    moment = moment.replace(tzinfo=moment.tzinfo or UTC)
    return max(0, (moment - datetime.now(UTC)).total_seconds())


def secret_spellings(settings: Services) -> list[str]:
    """Each key in every form that a URL or a reply may give it, the longest first."""
    spellings = set()
    for key in filter(None, [settings.api_key("fred"), settings.api_key("imf")]):
        spellings |= {key, quote(key, safe=""), quote_plus(key)}
    return sorted(spellings, key=len, reverse=True)


class Http:
    """The requests of one fetch. Only one thread at a time may ask any one service."""

    def __init__(self, settings: Services, send: Transport, cancelled: threading.Event) -> None:
        self.settings = settings
        self.cancelled = cancelled
        self._send = send
        self._secrets = secret_spellings(settings)
        self._hosts = {name: _Host(settings.time_limit_seconds) for name, _ in settings.urls}
        #: What the connectors have learnt besides values: each data set's edition, and for each
        #: service the countries whose figures it rounds too far.
        self.editions: dict[str, Edition] = {}
        self.coarse: set[tuple[str, str]] = set()

    def redact(self, text: str, width: int = 300) -> str:
        """The text without any secret, and short enough for a log."""
        for secret in self._secrets:
            text = text.replace(secret, "***")
        return text if len(text) <= width else text[:width] + "..."

    def filter(self, record: logging.LogRecord) -> bool:
        """Redact httpx's own records, which quote whole URLs."""
        record.msg = self.redact(record.getMessage(), width=10_000)
        record.args = ()
        return True

    def requests_to(self, service: str) -> int:
        """How many requests a service has had, under any of its addresses."""
        return sum(host.requests for name, host in self._hosts.items() if name.startswith(service))

    def get(
        self,
        service: str,
        path: str,
        params: Mapping[str, str | int] | None = None,
        *,
        accept: str = "*/*",
        credentials: Mapping[str, str] | None = None,
        dataset: str = "",
        is_page: bool = False,
        is_shared: bool = False,
    ) -> bytes:
        """The body of a successful reply.

        Parameters
        ----------
        service, path, params, accept, credentials
            The request. `credentials` are secret headers.
        dataset
            What is out, if the request fails for good. By default, the whole service.
        is_page
            The request is one of many small ones for one archive, and follows after a short pause.
        is_shared
            The reply serves several series, so its path is requested once, even if that fails.
        """
        host = self._hosts[service]
        outcome = host.downloads.get(path)
        if outcome is None:
            request = Request(service, path, params or {}, accept, credentials or {})
            pause = self.settings.pause_seconds * (_PAGE_PAUSE_SHARE if is_page else 1)
            outcome = self._outcome(host, request, dataset, pause)
        if is_shared:
            host.downloads[path] = outcome
        if isinstance(outcome, ServiceError):
            raise outcome
        return outcome

    def _outcome(
        self, host: _Host, request: Request, dataset: str, pause: float
    ) -> bytes | ServiceError:
        outage = host.outages.get("") or host.outages.get(dataset)
        if outage:
            return outage
        started = time.monotonic()
        deadline = started + host.seconds_left
        try:
            body = self._with_retries(host, lambda: self._try(host, request, pause, deadline))
        except Outage as error:
            stalls = sum(isinstance(failure, Stalled) for failure in host.recent_failures)
            is_total = isinstance(error, Throttled) or stalls >= _MAX_STALLS
            host.outages["" if is_total else dataset] = error
            return error
        except ServiceError as error:
            return error
        finally:
            host.seconds_left -= time.monotonic() - started
        host.recent_failures.clear()
        return body

    def _with_retries(self, host: _Host, attempt: Callable[[], bytes]) -> bytes:
        """After a round of retries in vain, requests get one try each until one succeeds."""
        retries = 0 if host.recent_failures else self.settings.retries
        time_outs = 0
        backoff = tenacity.wait_exponential(
            multiplier=self.settings.backoff_seconds, max=self.settings.max_wait_seconds
        )

        def wait(state: tenacity.RetryCallState) -> float:
            return max(backoff(state), _failure(state).retry_after)

        def stop(state: tenacity.RetryCallState) -> bool:
            nonlocal time_outs
            time_outs += isinstance(_failure(state).__cause__, TimedOut)
            elapsed = state.seconds_since_start or 0
            return (
                state.attempt_number > retries
                or time_outs > 1
                or elapsed + state.upcoming_sleep >= host.seconds_left
            )

        def announce(state: tenacity.RetryCallState) -> None:
            reason = self.redact(str(_failure(state)))
            log.info("%s; trying again in %.0f s", reason, state.upcoming_sleep)

        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(_Transient),
            wait=wait,
            stop=stop,
            before_sleep=announce,
            sleep=self._sleep,
            reraise=True,
        )
        try:
            return retrying(attempt)
        except _Transient as failure:
            error = _given_up(failure, retrying.statistics["attempt_number"])
            host.recent_failures.append(error)
            raise error from None

    def _try(self, host: _Host, request: Request, pause: float, deadline: float) -> bytes:
        self._sleep(host.last_reply_at + pause - time.monotonic())
        seconds_left = deadline - time.monotonic()
        if seconds_left <= 0:
            raise Stalled(f"its time limit of {self.settings.time_limit_seconds:g} s is used up")
        host.requests += 1
        try:
            reply = self._send(request, seconds_left)
        except NoReply as error:
            raise _Transient(str(error)) from error
        except TooLarge as error:
            raise ServiceError(str(error)) from None
        finally:
            host.last_reply_at = time.monotonic()

        if reply.status in (408, 429) or reply.status >= 500:
            wait = retry_after_seconds(reply.retry_after)
            if wait > self.settings.max_wait_seconds:
                raise Throttled(
                    f"HTTP {reply.status}, asking for a wait of {wait:.0f} s "
                    f"(services.max_wait_seconds is {self.settings.max_wait_seconds:g})"
                )
            raise _Transient(f"{request.service} answered HTTP {reply.status}", reply.status, wait)
        if reply.status in (401, 403):
            raise Refused(f"access refused: {HttpError(reply.status, reply.body)}")
        if not 200 <= reply.status < 300:
            raise HttpError(reply.status, reply.body)
        if _is_web_page(reply.body):
            raise Refused("a web page came in place of data, probably a challenge to robots")
        return reply.body

    def _sleep(self, seconds: float) -> None:
        if self.cancelled.wait(max(seconds, 0)):
            raise Outage("the fetch was stopped")


def _given_up(failure: _Transient, tries: int) -> ServiceError:
    if failure.status == 500 and not failure.retry_after:
        return HttpError(500, b"")  # One request is at fault, and not its whole data set.
    reason = f"{failure} ({tries} {'try' if tries == 1 else 'tries'})"
    if failure.status == 429:
        return Throttled(reason)
    return Stalled(reason) if isinstance(failure.__cause__, TimedOut) else Outage(reason)


def _failure(state: tenacity.RetryCallState) -> _Transient:
    error = state.outcome and state.outcome.exception()
    assert isinstance(error, _Transient)
    return error


@contextmanager
def connect(
    settings: Services, wrap: Callable[[Transport], Transport] | None = None
) -> Iterator[Http]:
    """An `Http` for the length of one fetch. `wrap` may watch or replace the network."""
    cancelled = threading.Event()
    with closing(Network(settings, cancelled)) as network:
        http = Http(settings, wrap(network.send) if wrap else network.send, cancelled)
        for name in _LIBRARY_LOGGERS:
            logging.getLogger(name).addFilter(http)
        try:
            yield http
        finally:
            cancelled.set()
            for name in _LIBRARY_LOGGERS:
                logging.getLogger(name).removeFilter(http)
