"""The catalogue's inputs, fetched in batches and at most once a fetch."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date

import pandas as pd

from sovrisk.sources.services import bcrd, bis, ecb, fred, imf, worldbank
from sovrisk.sources.services.catalogue import Input, catalogue
from sovrisk.sources.services.http import Http, NotCovered, ServiceError, log
from sovrisk.sources.services.replies import Country, Query

_CONNECTORS: dict[str, tuple[str, Callable[[Http, Query], pd.DataFrame]]] = {
    "bcrd": ("BCRD", bcrd.fetch),
    "bis": ("BIS", bis.fetch),
    "ecb": ("ECB", ecb.fetch),
    "fred": ("FRED", fred.fetch),
    "imf": ("IMF", imf.fetch),
    "worldbank": ("World Bank", worldbank.fetch),
}
#: Services and data sets that send their whole history whatever is asked.
_WHOLE = {"bcrd", "ecb", "IDS"}

#: One country's values by date (empty if the service has none), or why the request failed.
Answer = pd.Series | ServiceError
NO_VALUES = pd.Series([], index=pd.DatetimeIndex([], dtype="datetime64[us]"), dtype=float)


class Downloads:
    """Asks for many countries in one request, and remembers each answer."""

    def __init__(self, http: Http) -> None:
        self._http = http
        self._known: dict[tuple[str, str], tuple[date, Answer]] = {}
        #: Each distinct failure, once, in the order met.
        self.failures: dict[str, None] = {}

    def covers(self, name: str, country: str) -> bool:
        """Whether the input's service is switched on and may have this country."""
        entry = catalogue().inputs[name]
        return entry.service not in self._http.settings.disabled and bool(entry.code_for(country))

    def get(self, name: str, since: Mapping[str, date]) -> dict[str, Answer]:
        """The input for each country, from its date on or earlier."""
        entry = catalogue().inputs[name]
        whole = bool({entry.service, entry.dataset} & _WHOLE)
        # Batched by year, so that a country new to the warehouse does not reload the others.
        batches: dict[tuple[str, int], dict[str, date]] = defaultdict(dict)
        for country, first in since.items():
            first = self._http.settings.start if whole else first
            known = self._known.get((name, country))
            if (code := entry.code_for(country)) and (known is None or known[0] > first):
                batches[code, first.year][country] = first
        for (code, _), batch in batches.items():
            countries = tuple(
                Country(iso3, *catalogue().countries.get(iso3, ("", ""))) for iso3 in batch
            )
            query = Query(entry.dataset, code, countries, min(batch.values()))
            for country, answer in self._ask(entry, query).items():
                self._known[name, country] = query.since, answer
        return {c: self._known.get((name, c), (None, NO_VALUES))[1] for c in since}

    def _ask(self, entry: Input, query: Query) -> dict[str, Answer]:
        label, connector = _CONNECTORS[entry.service]
        asked = [country.iso3 for country in query.countries]
        log.debug("%s %s %s from %s: %s", label, query.dataset, query.code, query.since, asked)
        try:
            found = connector(self._http, query)
        except NotCovered as refusal:
            if len(asked) == 1:
                reason = self._http.redact(str(refusal))
                log.info("%s has no %s for %s (%s)", label, query.dataset, asked[0], reason)
                return {asked[0]: NO_VALUES}
            singles = (self._ask(entry, replace(query, countries=(c,))) for c in query.countries)
            return {country: answer for single in singles for country, answer in single.items()}
        except ServiceError as error:
            return dict.fromkeys(asked, self._failure(label, str(error)))
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            reason = f"the reply for {query.code} has an unknown shape ({error!r})"
            return dict.fromkeys(asked, self._failure(label, reason))
        answers: dict[str, Answer] = dict.fromkeys(asked, NO_VALUES)
        for country in sorted(set(found["country"].unique()) & set(asked)):
            rows = found[found["country"] == country]
            series = rows.drop_duplicates().set_index("date")["value"].sort_index()
            answers[country] = series
            if series.index.has_duplicates:
                day = series.index[series.index.duplicated()][0]
                reason = f"{query.code} has two values for {country} on {day:%Y-%m-%d}"
                answers[country] = self._failure(label, reason)
        return answers

    def _failure(self, label: str, reason: str) -> ServiceError:
        message = f"{label}: {self._http.redact(reason)}"
        self.failures[message] = None
        return ServiceError(message)
