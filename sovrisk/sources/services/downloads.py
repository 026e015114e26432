"""The catalogue's inputs, fetched in batches, and only as far as they can have changed."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import TypeGuard

import pandas as pd

from sovrisk.publishers import PUBLISHERS
from sovrisk.sources.services import (
    bcrd,
    bis,
    cboe,
    ecb,
    frankfurter,
    fred,
    imf,
    nbp,
    queues,
    treasury,
    worldbank,
)
from sovrisk.sources.services.catalogue import Input, catalogue
from sovrisk.sources.services.http import Edition, Http, NotCovered, ServiceError, log
from sovrisk.sources.services.kept import Kept, KeptInputs
from sovrisk.sources.services.queues import ServiceQueue, Worker
from sovrisk.sources.services.replies import Country, Query


@dataclass(frozen=True)
class Connector:
    """How a service is asked."""

    fetch: Callable[[Http, Query], pd.DataFrame]
    #: The most countries in one request for daily history, which is several megabytes for ten.
    daily_batch: int | None = None


CONNECTORS = {
    "bcrd": Connector(bcrd.fetch),
    "bis": Connector(bis.fetch, daily_batch=10),
    "cboe": Connector(cboe.fetch),
    "ecb": Connector(ecb.fetch),
    "frankfurter": Connector(frankfurter.fetch, daily_batch=10),
    "fred": Connector(fred.fetch),
    "imf": Connector(imf.fetch),
    "nbp": Connector(nbp.fetch),
    "treasury": Connector(treasury.fetch),
    "worldbank": Connector(worldbank.fetch),
}
#: How far before the last fetch a request starts, to pick up revisions.
_DAILY_OVERLAP, _OTHER_OVERLAP = timedelta(35), timedelta(731)
#: An edition is read again after so long, lest a faulty reply stand until the next one.
_LONGEST_KEPT = timedelta(28)

#: One country's values by date (empty if the service has none), or why the request failed.
Answer = pd.Series | ServiceError
NO_VALUES = pd.Series([], index=pd.DatetimeIndex([], dtype="datetime64[us]"), dtype=float)


class Downloads:
    """Asks for many countries in one request, and remembers each answer. Any thread may ask."""

    def __init__(self, http: Http, today: date, kept: KeptInputs) -> None:
        self.settings = http.settings
        self.today = today
        self.queues = {
            service: ServiceQueue(service)
            for service in CONNECTORS
            if service not in http.settings.switched_off
        }
        self._http = http
        self._kept = {
            key: old
            for key, old in kept.items()
            if self.settings.incremental and old.serves(key[0], self.settings.start, today)
        }
        self._known: dict[tuple[str, str], Answer] = {}
        self._renewed: dict[tuple[str, str], pd.Series] = {}
        self._probed: set[str] = set()

    def is_on(self, name: str) -> bool:
        """Whether the input's service is switched on."""
        return catalogue().inputs[name].service in self.queues

    def edition(self, name: str) -> Edition | None:
        """The edition of an input that has been fetched, if its service states one."""
        return self._http.editions.get(catalogue().inputs[name].dataset)

    def is_coarse(self, name: str, country: str) -> bool:
        """Whether an input that has been fetched comes with too few digits."""
        return (catalogue().inputs[name].service, country) in self._http.coarse

    def get(self, name: str, countries: Sequence[str]) -> dict[str, Answer]:
        """The input's whole history for each country."""
        return self.request(name, countries).result() if countries else {}

    def request(self, name: str, countries: Sequence[str]) -> Future[dict[str, Answer]]:
        """Queue what `get` asks for, and do not wait."""
        service = catalogue().inputs[name].service
        return self.queues[service].submit(lambda: self._get(name, countries))

    def renewed(self) -> KeptInputs:
        """What has been downloaded, to be kept for the next fetch."""
        kept = {}
        for (name, country), values in self._renewed.items():
            edition = self.edition(name)
            mark = edition.mark if edition else None
            request = catalogue().inputs[name].key
            kept[name, country] = Kept(request, self.settings.start, self.today, mark, values)
        return kept

    def _get(self, name: str, countries: Sequence[str]) -> dict[str, Answer]:
        entry = catalogue().inputs[name]
        since = {}
        for country in countries:
            old = self._kept.get((name, country))
            if (name, country) in self._known:
                continue
            if old is None:
                since[country] = self.settings.start
            elif not entry.has_editions:
                overlap = _DAILY_OVERLAP if entry.is_daily else _OTHER_OVERLAP
                since[country] = max(old.asked_on - overlap, self.settings.start)
            elif self._is_current_edition(name, old):
                self._known[name, country] = old.values
            else:
                since[country] = self.settings.start

        restated = []
        for country, answer in self._ask(entry, since).items():
            old = self._kept.get((name, country))
            is_whole = since[country] == self.settings.start
            if old is None or is_whole or isinstance(answer, ServiceError):
                self._settle(name, country, answer)
            elif old.is_restated_by(answer):
                restated.append(country)
            else:
                self._settle(name, country, old.continued_by(answer, since[country]))
        if restated:
            log.info("Asking %s for all of %s: %s", PUBLISHERS[entry.service].name, name, restated)
        for country, answer in self._ask(
            entry, dict.fromkeys(restated, self.settings.start)
        ).items():
            self._settle(name, country, answer)

        answers = {country: self._known[name, country] for country in countries}
        if entry.otherwise:
            lacking = [country for country in countries if not has_values(answers[country])]
            answers |= self._get(entry.otherwise, lacking)
        return answers

    def _settle(self, name: str, country: str, answer: Answer) -> None:
        """Note the answer. If values that were there are gone, the service is at fault."""
        entry, old = catalogue().inputs[name], self._kept.get((name, country))
        if isinstance(answer, pd.Series) and answer.empty and old and not old.values.empty:
            label = PUBLISHERS[entry.service].name
            answer = ServiceError(f"{label}: no values in the reply for {entry.code_for(country)}")
        self._known[name, country] = answer
        if isinstance(answer, ServiceError):
            if not entry.otherwise:
                self.queues[entry.service].failures[str(answer)] = None
        else:
            self._renewed[name, country] = answer

    def _is_current_edition(self, name: str, old: Kept) -> bool:
        """One small request a data set shows its edition."""
        entry = catalogue().inputs[name]
        if old.edition is None or self.today - old.asked_on >= _LONGEST_KEPT:
            return False
        if self.edition(name) is None and entry.dataset not in self._probed:
            self._probed.add(entry.dataset)
            for (other_name, country), other in self._kept.items():
                probe = catalogue().inputs[other_name]
                if probe.dataset == entry.dataset and not other.values.empty:
                    self._ask(probe, {country: self.settings.start})
                    break
        edition = self.edition(name)
        return edition is not None and edition.mark == old.edition

    def _ask(self, entry: Input, since: Mapping[str, date]) -> dict[str, Answer]:
        answers: dict[str, Answer] = {}
        # Countries that need different periods go apart, so that a new one reloads no other.
        batches: dict[tuple[str, date], list[str]] = defaultdict(list)
        for country, first in since.items():
            code = entry.code_for(country)
            if code is None:
                answers[country] = NO_VALUES
            else:
                batches[code, first].append(country)
        for (code, first), countries in batches.items():
            is_long = entry.is_daily and (self.today - first).days > 366
            size = (CONNECTORS[entry.service].daily_batch if is_long else None) or len(countries)
            for position in range(0, len(countries), size):
                asked = as_countries(countries[position : position + size])
                query = Query(entry.dataset, code, asked, first, self.today, entry.all_years)
                answers |= ask(self._http, entry.service, query)
        return answers


def has_values(answer: Answer) -> TypeGuard[pd.Series]:
    """Whether the request succeeded, and the service has the country."""
    return isinstance(answer, pd.Series) and not answer.empty


@contextmanager
def working(http: Http, today: date, kept: KeptInputs, worker: Worker) -> Iterator[Downloads]:
    """`Downloads`, with a worker for each service that is switched on."""
    downloads = Downloads(http, today, kept)
    threads = [queues.start(queue, worker) for queue in downloads.queues.values()]
    try:
        yield downloads
    finally:
        http.cancelled.set()  # Whatever is still queued was asked for ahead, and not needed.
        for queue in downloads.queues.values():
            queue.close()
        for thread in threads:
            thread.join()


def as_countries(codes: Sequence[str]) -> tuple[Country, ...]:
    """The countries in the codes that the services use."""
    return tuple(Country(code, *catalogue().countries.get(code, ("", ""))) for code in codes)


def ask(http: Http, service: str, query: Query) -> dict[str, Answer]:
    """Each country's answer to one query. A batch that one country spoils is taken apart."""
    label = PUBLISHERS[service].name
    asked = [country.iso3 for country in query.countries]
    log.debug("%s %s %s from %s: %s", label, query.dataset, query.code, query.since, asked)
    try:
        return _by_country(CONNECTORS[service].fetch(http, query), query, label)
    except NotCovered as refusal:
        if len(asked) == 1:
            reason = http.redact(str(refusal))
            log.debug("%s has no %s for %s (%s)", label, query.code, asked[0], reason)
            return {asked[0]: NO_VALUES}
        answers: dict[str, Answer] = {}
        for country in query.countries:
            answers |= ask(http, service, replace(query, countries=(country,)))
        return answers
    except ServiceError as error:
        cause: Exception = error
        reason = str(error)
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        cause = error
        reason = f"the reply for {query.code} has an unknown shape ({error!r})"
    failure = ServiceError(f"{label}: {http.redact(reason)}")
    failure.__cause__ = cause
    return dict.fromkeys(asked, failure)


def _by_country(found: pd.DataFrame, query: Query, label: str) -> dict[str, Answer]:
    answers: dict[str, Answer] = {country.iso3: NO_VALUES for country in query.countries}
    found = found.drop_duplicates().sort_values("date", kind="stable")
    values = found.set_index("date")["value"]
    for country, positions in found.groupby("country").indices.items():
        if country not in answers:
            continue
        series = values.iloc[positions]
        if series.index.has_duplicates:
            day = series.index[series.index.duplicated()][0]
            reason = f"{query.code} has two values for {country} on {day:%Y-%m-%d}"
            answers[str(country)] = ServiceError(f"{label}: {reason}")
        else:
            answers[str(country)] = series
    return answers
