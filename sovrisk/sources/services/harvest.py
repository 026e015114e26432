"""Choose one source for each country and series, and gather what it has."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from sovrisk.series import GLOBAL_COUNTRY, OBSERVATION_COLUMNS, SCHEDULE_COLUMNS, SERIES
from sovrisk.settings.services import Services
from sovrisk.sources.services.catalogue import catalogue
from sovrisk.sources.services.downloads import Downloads
from sovrisk.sources.services.feeds import Offer, Stored, offers
from sovrisk.sources.services.http import connect, log


class Choice(NamedTuple):
    """A row of `meta.service_feeds`."""

    country: str
    series: str
    source: str | None
    kind: str | None
    state: str
    newest_date: date | None
    detail: str | None


@dataclass(frozen=True)
class Harvest:
    """All that one fetch brings home."""

    observations: pd.DataFrame
    schedules: pd.DataFrame
    choices: list[Choice]


def harvest(
    settings: Services,
    countries: Sequence[str],
    stored: Mapping[tuple[str, str, str], Stored],
    max_age_days: Mapping[str, int],
) -> Harvest:
    """Fetch every series in the catalogue. `stored` is keyed by country, series and source."""
    listed = [country for country in countries if country in catalogue().countries]
    frames, choices = [], []
    basis: dict[str, str] = {}
    with connect(settings) as http:
        downloads = Downloads(http)
        for series in catalogue().feeds:
            is_global = SERIES[series].is_global
            max_age = timedelta(max_age_days[series])
            asked = [GLOBAL_COUNTRY] if is_global else listed
            tried = _canvass(downloads, settings, series, asked, stored, basis, max_age)
            for country in asked if is_global else countries:
                chosen = _best(tried[country], max_age)
                choices.append(_describe(country, series, chosen, tried[country], max_age))
                if chosen is not None:
                    frames.append(_observations(country, series, chosen))
                    if chosen.feed.basis:
                        basis.setdefault(country, chosen.feed.basis)
        schedules = _schedules(downloads, dict.fromkeys(listed, settings.start))
    _warn(downloads, choices)
    return Harvest(
        _stack(frames, OBSERVATION_COLUMNS), _stack(schedules, SCHEDULE_COLUMNS), choices
    )


def _canvass(
    downloads: Downloads,
    settings: Services,
    series: str,
    countries: Sequence[str],
    stored: Mapping[tuple[str, str, str], Stored],
    basis: Mapping[str, str],
    max_age: timedelta,
) -> dict[str, list[Offer]]:
    """Go down the series' feeds, for each country until one is up to date."""
    tried: dict[str, list[Offer]] = defaultdict(list)
    for feed in catalogue().feeds[series]:
        asked = [
            country
            for country in countries
            if not any(_reaches(offer, date.today() - max_age) for offer in tried[country])
            and feed.basis in (None, basis.get(country, feed.basis))
            and all(downloads.covers(name, country) for name in feed.inputs)
        ]
        held = {c: stored[key] for c in asked if (key := (c, series, feed.source)) in stored}
        for country, offer in offers(downloads, settings, series, feed, asked, held).items():
            tried[country].append(offer)
    return tried


def _reaches(offer: Offer, day: date) -> bool:
    return offer.newest is not None and offer.newest >= day


def _best(tried: Sequence[Offer], max_age: timedelta) -> Offer | None:
    """The first offer that is up to date or, if all are stale, not far behind the newest."""
    newest = max((offer.newest for offer in tried if offer.newest), default=None)
    if newest is None:
        return None
    reference = date.today() if newest >= date.today() - max_age else newest
    return next(offer for offer in tried if _reaches(offer, reference - max_age))


def _describe(
    country: str, series: str, chosen: Offer | None, tried: Sequence[Offer], max_age: timedelta
) -> Choice:
    unit = catalogue().feeds[series][0].unit
    remedy = f"supply it with: sovrisk ingest FILE --series {series} --unit {unit}"
    remedy += f" --country {country}"
    if chosen is None:
        if failures := dict.fromkeys(offer.failure for offer in tried if offer.failure):
            detail = "; ".join([*failures, f"nothing is stored, so fetch again or {remedy}"])
            return Choice(country, series, None, None, "down", None, detail)
        known = country == GLOBAL_COUNTRY or country in catalogue().countries
        cause = "no service in use has it" if known else f"{country} is not in the catalogue"
        return Choice(country, series, None, None, "missing", None, f"{cause}; {remedy}")
    notes = [f"{chosen.failure}; stored values stay in use"] if chosen.failure else []
    if tried[0] is not chosen:
        notes.append(f"in place of {tried[0].feed.source} ({_shortfall(tried[0])})")
    if not _reaches(chosen, date.today() - max_age):
        notes.append(f"no service has a value after {chosen.newest}; {remedy}")
    feed, state = chosen.feed, "down" if chosen.failure else "ok"
    return Choice(
        country, series, feed.source, feed.kind, state, chosen.newest, "; ".join(notes) or None
    )


def _shortfall(offer: Offer) -> str:
    return offer.failure or (f"ends on {offer.newest}" if offer.newest else "no data")


def _warn(downloads: Downloads, choices: Sequence[Choice]) -> None:
    """One warning a cause, however many series it touches."""
    for failure in downloads.failures:
        log.warning(
            "%s. Stored values stay in use; fallbacks fill in where there are none.", failure
        )
    for choice in choices:
        explained = any(failure in (choice.detail or "") for failure in downloads.failures)
        if choice.state == "down" and not explained:
            log.warning("%s %s: %s", choice.country, choice.series, choice.detail)


def _observations(country: str, series: str, offer: Offer) -> pd.DataFrame:
    days, feed = pd.DatetimeIndex(offer.values.index), offer.feed
    frame = pd.DataFrame({"date": days, "value": offer.values.to_numpy()})
    available = (
        np.datetime64("NaT", "us") if feed.lag_days is None else days + timedelta(feed.lag_days)
    )
    return frame.assign(
        country=country, series=series, unit=feed.unit, source=feed.source, available=available
    )


def _schedules(downloads: Downloads, since: Mapping[str, date]) -> list[pd.DataFrame]:
    """Service due after the last year with a debt stock, as far as both flows are given."""
    plan = catalogue().schedule
    since = {c: first for c, first in since.items() if downloads.covers(plan.stock, c)}
    stocks = downloads.get(plan.stock, since)
    as_of = {c: s.index[-1] for c, s in stocks.items() if isinstance(s, pd.Series) and len(s)}
    since = {country: since[country] for country in as_of}
    principals, interests = (downloads.get(name, since) for name in (plan.principal, plan.interest))
    frames = []
    for country, day in as_of.items():
        principal, interest = principals[country], interests[country]
        if isinstance(principal, pd.Series) and isinstance(interest, pd.Series):
            due = pd.DataFrame({"principal": principal, "interest": interest}).sort_index()
            due = due[due.index > day]
            due = due[due.notna().all(axis=1).cummin()].rename_axis("due").reset_index()
            frames.append(
                due.assign(country=country, as_of=day, liability=plan.liability, unit=plan.unit)
            )
    return frames


def _stack(frames: Sequence[pd.DataFrame], columns: tuple[str, ...]) -> pd.DataFrame:
    table = pd.concat([pd.DataFrame(), *frames], ignore_index=True).reindex(columns=columns)
    dates = [name for name in columns if name in ("date", "available", "as_of", "due")]
    return table.astype(dict.fromkeys(dates, "datetime64[us]"))
