"""Choose the source of a country's series, and carry it forward with others while it is late."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np
import pandas as pd

from sovrisk.series import SERIES
from sovrisk.settings import Settings
from sovrisk.sources.services.catalogue import Feed, catalogue
from sovrisk.sources.services.dollars import Converter
from sovrisk.sources.services.downloads import NO_VALUES, Downloads
from sovrisk.sources.services.feeds import Offer, offers
from sovrisk.sources.services.seams import Piece, join

#: The values in the warehouse, in base units, by country, series and source.
Stored = Mapping[tuple[str, str, str], pd.Series]
#: Looks at one feed's offers by country, and returns them, some perhaps with a rejection.
CrossCheck = Callable[[Feed, dict[str, Offer]], dict[str, Offer]]

_ANNUAL_DELAY_DAYS = 275
#: The BIS publishes its daily series once a week, and holidays come on top.
_SHORTEST_WAIT_DAYS = 14
#: A source that ended longer ago than this is replaced, and not carried forward.
_LONGEST_CARRIED = timedelta(800)


@dataclass
class Selection:
    """The offers that one country had for one series, best source first, and the one taken.

    `later` are the pieces that carry it forward, oldest first.
    """

    tried: list[Offer] = field(default_factory=list)
    chosen: Offer | None = None
    later: list[Piece] = field(default_factory=list)
    is_current: bool = False

    @property
    def last_piece(self) -> Piece:
        """The piece with the newest value, once an offer is chosen."""
        assert self.chosen is not None
        return self.later[-1] if self.later else Piece(self.chosen.feed, self.chosen.history)

    @property
    def newest(self) -> date:
        """The day of that value."""
        day: date = self.last_piece.values.index[-1].date()
        return day


def usual_age(series: str, feed: Feed, days: pd.Index) -> timedelta | None:
    """How old the last of these days may be while its publisher is on time.

    That is the wait for its next value, its delay, and a grace, as in `transforms/deadlines.sql`.
    One value alone shows no frequency, and gives None.
    """
    period = _period_days(days)
    if period is None:
        return None
    delay = SERIES[series].lag_days if feed.lag_days is None else feed.lag_days
    if period > 300:
        delay = max(delay, _ANNUAL_DELAY_DAYS + 366 - days[-1].day_of_year)
    grace = min(max(period, 7), 92)
    return timedelta(max(_SHORTEST_WAIT_DAYS, period + delay + grace))


def allowed_age(series: str, feed: Feed, days: pd.Index, max_age_days: int) -> timedelta:
    """The age at which a run calls the last of these days stale."""
    return max(timedelta(max_age_days), usual_age(series, feed, days) or timedelta(0))


def _period_days(days: pd.Index) -> float | None:
    gaps = np.diff(days[-4:].to_numpy()) / np.timedelta64(1, "D")
    return min(float(np.median(gaps)), 366) if len(gaps) else None


class Chooser:
    """Goes down a series' feeds, for each country until it has a value that is not late."""

    def __init__(
        self,
        downloads: Downloads,
        converter: Converter,
        stored: Stored,
        settings: Settings,
    ) -> None:
        self.downloads = downloads
        self.converter = converter
        self._stored = stored
        self._settings = settings

    def stored(self, country: str, series: str, feed: Feed) -> pd.Series:
        """What the warehouse holds of a feed, in the feed's unit."""
        values = self._stored.get((country, series, feed.source))
        return NO_VALUES if values is None else values / SERIES[series].units[feed.unit].scale

    def may_ask(self, country: str, series: str, feed: Feed) -> bool:
        """Whether the feed's services are on, and have served this country or may do so."""
        if not all(map(self.downloads.is_on, feed.inputs)):
            return False
        return (country, series, feed.source) in self._stored or catalogue().covers(feed, country)

    def ask_ahead(self, series: str, countries: Sequence[str]) -> None:
        """Queue each country's first feed now, so that none waits for a service that it lacks."""
        waiting = list(countries)
        for feed in catalogue().feeds[series]:
            asked = [country for country in waiting if self.may_ask(country, series, feed)]
            waiting = [country for country in waiting if country not in asked]
            if asked:
                for name in feed.inputs:
                    self.downloads.request(name, asked)

    def offers(self, series: str, feed: Feed, countries: Sequence[str]) -> dict[str, Offer]:
        """The feed's offer to each of these countries that it may be asked for."""
        stored = {
            country: self.stored(country, series, feed)
            for country in countries
            if self.may_ask(country, series, feed)
        }
        own = self._settings.series.get(series)
        real_zeros = own.real_zeros if own else ()
        return offers(self.downloads, series, feed, stored, real_zeros) if stored else {}

    def choose(
        self,
        series: str,
        countries: Sequence[str],
        basis: Mapping[str, str | None] | None = None,
        cross_check: CrossCheck | None = None,
    ) -> dict[str, Selection]:
        """Each country's selection. With a `basis`, feeds of another can only carry it forward."""
        selections = {country: Selection() for country in countries}
        basis = basis or {}
        for feed in catalogue().feeds[series]:
            of_basis = {c for c in countries if basis.get(c) in (None, feed.basis)}
            waiting = [
                country
                for country, selection in selections.items()
                if _has_use_for(selection, feed) and (country in of_basis or selection.chosen)
            ]
            found = self.offers(series, feed, waiting)
            if cross_check and found:
                found = cross_check(feed, found)
            for country, offer in found.items():
                selections[country].tried.append(offer)
                if offer.newest and not offer.rejection:
                    self._take(country, series, selections[country], offer, country in of_basis)
        if series == "fx_rate":
            for selection in selections.values():
                # A break that every source shows is a redenomination, which the weekly run handles.
                with_values = [offer for offer in selection.tried if offer.newest]
                if with_values and not selection.chosen:
                    selection.chosen = max(with_values, key=lambda offer: offer.history.index[-1])
        return selections

    def _take(
        self, country: str, series: str, selection: Selection, offer: Offer, may_replace: bool
    ) -> None:
        """Start with a sound offer, carry the selection forward with it, or put it in its place."""
        assert offer.newest is not None
        today, max_age = self.downloads.today, timedelta(self._settings.timing(series)[1])
        usual = usual_age(series, offer.feed, offer.history.index) or max_age
        is_on_time = offer.newest >= today - usual
        if selection.chosen is None:
            selection.chosen, selection.is_current = offer, is_on_time
            return
        if offer.newest <= selection.newest:
            return

        other, own = Piece(offer.feed, offer.history), selection.last_piece
        piece = join(self.converter, country, series, other, own, forward=True)
        has_ended = selection.chosen.history.index[-1].date() < today - _LONGEST_CARRIED
        is_better = is_on_time or offer.newest > selection.newest + max_age
        if may_replace and is_better and not selection.is_current and (has_ended or not piece):
            selection.chosen, selection.later, selection.is_current = offer, [], is_on_time
        elif piece:
            selection.later.append(piece)
            selection.is_current |= is_on_time


def _has_use_for(selection: Selection, feed: Feed) -> bool:
    if not selection.is_current:
        return True
    if not feed.carries_annual or selection.last_piece.feed.by_currency:
        return False
    return (_period_days(selection.last_piece.values.index) or 366) > 300
