"""One small request to each service and data set, to see what works."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Literal

import pandas as pd

from sovrisk.series import GLOBAL_COUNTRY, SERIES
from sovrisk.settings.services import Services
from sovrisk.sources.services.catalogue import catalogue
from sovrisk.sources.services.downloads import CONNECTORS, as_countries, ask
from sovrisk.sources.services.http import Http, HttpError, Outage, Refused, ServiceError, connect
from sovrisk.sources.services.replies import Query
from sovrisk.sources.services.transport import Transport

#: With these, and no retries, the probes end within a minute whatever the services do.
_TIMEOUT_SECONDS = 20
_TIME_LIMIT_SECONDS = 40
#: How far back a probe asks: enough to tell a late series from one that has ended.
_DAYS_OF_DAILY_DATA = 45
_DAYS_OF_OTHER_DATA = 4 * 366
#: Asked first, so that a slow service uses its time on what most countries cannot do without.
_ESSENTIAL = ("WDI", "IDS", "IMF.RES/WEO", "IMF.STA/IL", "IMF.STA/ER")

Outcome = Literal["ok", "empty", "unreadable", "error", "refused", "no answer"]


@dataclass(frozen=True)
class Probe:
    """What one data set gave. `days` has the dates of each country's values."""

    service: str
    dataset: str
    asked: tuple[str, ...]
    outcome: Outcome
    problem: str | None = None
    days: dict[str, pd.Index] = field(default_factory=dict)

    @property
    def newest(self) -> date | None:
        """The day of the newest value of any country."""
        return max((days[-1].date() for days in self.days.values()), default=None)


def probe_all(
    settings: Services,
    countries: Sequence[str],
    today: date,
    wrap: Callable[[Transport], Transport] | None = None,
) -> list[Probe]:
    """Probe the services side by side, and each one's data sets in turn."""
    limits = {
        "retries": 0,
        "timeout_seconds": min(settings.timeout_seconds, _TIMEOUT_SECONDS),
        "time_limit_seconds": min(settings.time_limit_seconds, _TIME_LIMIT_SECONDS),
    }
    queries = _queries(countries, today)
    services = sorted(set(queries) - set(settings.switched_off))
    with (
        ThreadPoolExecutor(len(CONNECTORS)) as pool,
        connect(settings.model_copy(update=limits), wrap) as http,
    ):
        results = pool.map(lambda name: [_probe(http, name, q) for q in queries[name]], services)
        return [probe for probes in results for probe in probes]


def _queries(countries: Sequence[str], today: date) -> dict[str, list[Query]]:
    """By service, a query for the first input of each data set that covers some country."""
    used_by = {
        name: series
        for series, feeds in reversed(catalogue().feeds.items())
        for feed in feeds
        for name in feed.inputs
    }
    listed = [country for country in countries if country in catalogue().countries]
    queries: dict[str, list[Query]] = defaultdict(list)
    for name, entry in catalogue().inputs.items():
        if name not in used_by:
            continue
        series = SERIES[used_by[name]]
        asked = [GLOBAL_COUNTRY] if series.is_global else list(filter(entry.covers, listed))
        is_probed = any(query.dataset == entry.dataset for query in queries[entry.service])
        if is_probed or not asked or not isinstance(entry.code, str):
            continue
        since = today - timedelta(_DAYS_OF_DAILY_DATA if entry.is_daily else _DAYS_OF_OTHER_DATA)
        query = Query(entry.dataset, entry.code, as_countries(asked), since, today)
        queries[entry.service].append(query)
    for waiting in queries.values():
        waiting.sort(key=lambda query: query.dataset not in _ESSENTIAL)
    return queries


def _probe(http: Http, service: str, query: Query) -> Probe:
    answers = ask(http, service, query)
    days = {}
    for country, answer in answers.items():
        if isinstance(answer, pd.Series):
            past = answer.index[answer.index <= pd.Timestamp(query.today)]
            if len(past):
                days[country] = past
    failures = [answer for answer in answers.values() if isinstance(answer, ServiceError)]
    outcome: Outcome = "ok" if days else "empty"
    if failures and not days:
        outcome = _outcome(failures[0].__cause__)
    problem = str(failures[0]).partition(": ")[2] if failures else None
    return Probe(service, query.dataset, tuple(answers), outcome, problem, days)


def _outcome(cause: BaseException | None) -> Outcome:
    if isinstance(cause, Refused):
        return "refused"
    if isinstance(cause, Outage):
        return "no answer"
    return "error" if isinstance(cause, HttpError) else "unreadable"
