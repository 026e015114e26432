"""Save the services' replies to a folder, without secrets, and play them back."""

from pathlib import Path

from pydantic import BaseModel, ValidationError

from sovrisk.errors import SovriskError
from sovrisk.settings.services import Services
from sovrisk.sources.services.diagnosis import Situation
from sovrisk.sources.services.http import secret_spellings
from sovrisk.sources.services.transport import NoReply, Reply, Request, TimedOut, Transport

_INDEX = "recording.json"
_SECRET_PARAMETER = "api_key"


class Exchange(BaseModel):
    """One request, and the file with its reply or the reason why there was none."""

    service: str
    path: str
    params: dict[str, str]
    status: int | None = None
    retry_after: str | None = None
    file: str | None = None
    error: str | None = None
    timed_out: bool = False


class Index(BaseModel):
    """The contents of `recording.json`. It holds no header and no base URL."""

    situation: Situation
    exchanges: list[Exchange]


class Recorder:
    """Watches a transport, and writes what passed through it."""

    def __init__(self, folder: Path, settings: Services) -> None:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise SovriskError(f"{folder} is in use. Give --record a new or an empty folder.")
        folder.mkdir(parents=True, exist_ok=True)
        self._folder = folder
        self._secrets = [secret.encode() for secret in secret_spellings(settings)]
        self._seen: list[tuple[Request, Reply | NoReply]] = []

    def wrap(self, send: Transport) -> Transport:
        """The same transport, watched."""

        def watched(request: Request, max_seconds: float) -> Reply:
            try:
                reply = send(request, max_seconds)
            except NoReply as error:
                self._seen.append((request, error))
                raise
            self._seen.append((request, reply))
            return reply

        return watched

    def save(self, situation: Situation) -> None:
        """Write each body to a file of its own, and the index."""
        exchanges = []
        by_service = sorted(self._seen, key=lambda seen: seen[0].service)
        for number, (request, outcome) in enumerate(by_service, start=1):
            exchange = Exchange(service=request.service, path=request.path, params=_public(request))
            if isinstance(outcome, NoReply):
                exchange.error = str(outcome)
                exchange.timed_out = isinstance(outcome, TimedOut)
            else:
                exchange.status, exchange.retry_after = outcome.status, outcome.retry_after
                exchange.file = f"{number:03}-{request.service}.body"
                self._write(exchange.file, outcome.body)
            exchanges.append(exchange)
        index = Index(situation=situation, exchanges=exchanges)
        self._write(_INDEX, index.model_dump_json(indent=1, exclude_defaults=True).encode())

    def _write(self, name: str, content: bytes) -> None:
        for secret in self._secrets:  # A service may quote a key in its complaint.
            content = content.replace(secret, b"***")
        (self._folder / name).write_bytes(content)


class Recording:
    """A saved folder, which answers in place of the network."""

    def __init__(self, folder: Path) -> None:
        try:
            index = Index.model_validate_json((folder / _INDEX).read_bytes())
        except (OSError, ValidationError):
            raise SovriskError(
                f"{folder} has no readable {_INDEX}. Give --replay a folder that --record wrote."
            ) from None
        self.situation = index.situation
        self._exchanges = index.exchanges
        # A recording comes from someone else, so it may name only its own files.
        own_files = {path.name: path for path in folder.iterdir() if not path.is_symlink()}
        self._bodies = {}
        for name in filter(None, (exchange.file for exchange in index.exchanges)):
            if name not in own_files:
                raise SovriskError(f"The recording lacks its file {name}. Copy the whole folder.")
            self._bodies[name] = own_files[name].read_bytes()

    @property
    def settings(self) -> Services:
        """Settings that make the recorded requests again, whatever keys this machine has."""
        # A blank key counts as none, and still outranks one in the environment.
        fred_key = "replayed-key" if "fred" in self.situation.keyed else " "
        options = {"disabled": self.situation.disabled, "fred_api_key": fred_key}
        return Services.model_validate(options | {"use_fred": True, "pause_seconds": 0})

    def wrap(self, network: Transport) -> Transport:
        """A transport that never uses the network."""
        return self._send

    def _send(self, request: Request, max_seconds: float) -> Reply:
        wanted = (request.service, request.path, _public(request))
        for exchange in self._exchanges:
            if (exchange.service, exchange.path, exchange.params) != wanted:
                continue
            if exchange.status is None or exchange.file is None:
                raise (TimedOut if exchange.timed_out else NoReply)(exchange.error)
            return Reply(exchange.status, self._bodies[exchange.file], exchange.retry_after)
        raise NoReply(f"the recording has no reply to {request.path}")


def _public(request: Request) -> dict[str, str]:
    return {key: str(value) for key, value in request.params.items() if key != _SECRET_PARAMETER}
