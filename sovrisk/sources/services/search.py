"""The search for every series' sources. Each series has its own threads, and waits for no other
service than those it needs.
"""

from collections.abc import Callable, Collection, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import replace
from typing import Any, TypeVar

import pandas as pd

from sovrisk.series import GLOBAL_COUNTRY, SERIES
from sovrisk.settings import Settings
from sovrisk.sources.services import seams
from sovrisk.sources.services.catalogue import catalogue
from sovrisk.sources.services.choice import Chooser, Selection
from sovrisk.sources.services.debt import DebtCheck
from sovrisk.sources.services.dollars import Converter
from sovrisk.sources.services.downloads import NO_VALUES, Downloads
from sovrisk.sources.services.earlier import Extension, extend_back
from sovrisk.sources.services.feeds import Offer
from sovrisk.sources.services.ledger import Holdings
from sovrisk.sources.services.projections import fetch_projections
from sovrisk.sources.services.schedules import fetch_schedules

Result = TypeVar("Result")


class Search:
    """For each series, one job chooses the sources, and a second looks for earlier history."""

    def __init__(self, pool: ThreadPoolExecutor, downloads: Downloads, holdings: Holdings) -> None:
        self.holdings = holdings
        self.selections: dict[str, Future[dict[str, Selection]]] = {}
        self.extensions: dict[str, Future[dict[str, Extension]]] = {}
        self._pool = pool
        self._downloads = downloads

    def start(self, countries: Sequence[str], settings: Settings) -> None:
        """Start every job. The pool must have a thread for each, since they wait for each other."""
        converter = Converter(self._downloads, countries, self._exchange_rates)
        self._chooser = Chooser(self._downloads, converter, self.holdings.values, settings)
        self._chooser.ask_ahead("fx_rate", countries)
        self.schedules = self._submit(fetch_schedules, self._downloads, countries)
        self.projections = self._submit(fetch_projections, self._downloads, countries)
        # A job may wait for those of the series before it.
        first = ["fx_rate", "gdp", "gross_debt", "fx_debt"]
        for series in dict.fromkeys([*first, *catalogue().feeds]):
            asked = [GLOBAL_COUNTRY] if SERIES[series].is_global else countries
            self.selections[series] = self._submit(self._choose, series, asked)
            self.extensions[series] = self._submit(self._extend, series)

    def _submit(self, job: Callable[..., Result], *arguments: Any) -> Future[Result]:
        return self._pool.submit(copy_context().run, job, *arguments)

    def _chosen(self, country: str, series: str) -> Offer | None:
        return self.selections[series].result()[country].chosen

    def _exchange_rates(self, country: str) -> pd.Series:
        offer = self._chosen(country, "fx_rate")
        return offer.history if offer else NO_VALUES

    def _choose(self, series: str, countries: Sequence[str]) -> dict[str, Selection]:
        if series == "fx_debt":
            check = DebtCheck(self._chooser, self._chosen)
            return self._chooser.choose(series, countries, cross_check=check)
        if not _shares_debt_basis(series):
            return self._chooser.choose(series, countries)
        foreign = self.selections["fx_debt"].result()
        basis = {c: debt.chosen.feed.basis for c, debt in foreign.items() if debt.chosen}
        # Without foreign debt there is no basis, so its other parts are lacking for its reasons.
        lacking = {c: Selection(foreign[c].tried) for c in countries if c not in basis}
        return lacking | self._chooser.choose(series, list(basis), basis)

    def _extend(self, series: str) -> dict[str, Extension]:
        selections = {
            country: selection
            for country, selection in self.selections[series].result().items()
            if selection.chosen and not self._seams_still_hold(country, series, selection.chosen)
        }
        if not _shares_debt_basis(series):
            return extend_back(self._chooser, series, selections)
        bases = {country: self._debt_bases(country) for country in selections}
        extensions = extend_back(self._chooser, series, selections, bases)
        if series == "fx_debt_short":
            for country, extension in extensions.items():
                self._cap_at_foreign_debt(country, extension)
        return extensions

    def _seams_still_hold(self, country: str, series: str, chosen: Offer) -> bool:
        """Whether an earlier fetch did the search, and the source starts as it did then."""
        settings = self._downloads.settings
        before = self.holdings.choices.get((country, series))
        if before is None or before.source != chosen.feed.source or not settings.incremental:
            return False
        if before.searched_from is None or before.searched_from > settings.start:
            return False
        revised = chosen.fetched.index
        return revised.empty or bool(revised[0] > chosen.history.index[0] + seams.OVERLAP)

    def _debt_bases(self, country: str) -> Collection[str | None]:
        """The bases of the country's foreign debt, now and before its seams."""
        extension = self.extensions["fx_debt"].result().get(country)
        if extension is None:
            sources = [seam.source for seam in self.holdings.earlier_seams(country, "fx_debt")]
            feeds = [f for f in catalogue().feeds["fx_debt"] if seams.spliced_name(f) in sources]
        else:
            feeds = [piece.feed for piece in extension.pieces]
        chosen = self._chosen(country, "fx_debt")
        return {feed.basis for feed in feeds} | {chosen.feed.basis if chosen else None}

    def _cap_at_foreign_debt(self, country: str, short_term: Extension) -> None:
        """The part and the whole have each their own factor, yet the part must stay the smaller."""
        foreign = self.extensions["fx_debt"].result().get(country, Extension())
        for whole in foreign.pieces:
            short_term.pieces = [
                replace(
                    part, values=part.values.clip(upper=whole.values.reindex(part.values.index))
                )
                for part in short_term.pieces
            ]


def _shares_debt_basis(series: str) -> bool:
    return series != "fx_debt" and any(feed.basis for feed in catalogue().feeds[series])
