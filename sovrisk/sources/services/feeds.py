"""One feed's values for several countries: only what is new, unless history was restated."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd

from sovrisk.series import SERIES
from sovrisk.settings.services import Services
from sovrisk.sources.services.catalogue import Feed
from sovrisk.sources.services.downloads import NO_VALUES, Answer, Downloads
from sovrisk.sources.services.http import ServiceError, log

#: A larger change to the oldest value asked for again means that earlier ones changed too.
_RESTATED = 0.01


@dataclass(frozen=True)
class Stored:
    """What the warehouse holds of one feed for one country.

    The overlap is the stored value, in base units, from which a request starts again. It is
    None while the history is too short to leave any of it out.
    """

    newest: date
    overlap_date: date | None = None
    overlap_value: float | None = None


@dataclass(frozen=True)
class Offer:
    """What one feed can give one country, counting what is already stored."""

    feed: Feed
    values: pd.Series
    newest: date | None
    failure: str | None


def offers(
    downloads: Downloads,
    settings: Services,
    series: str,
    feed: Feed,
    countries: Sequence[str],
    stored: Mapping[str, Stored],
) -> dict[str, Offer]:
    """Ask a feed for these countries."""
    since = dict.fromkeys(countries, settings.start)
    if settings.incremental:
        since |= {c: max(s.overlap_date or date.min, settings.start) for c, s in stored.items()}
    answers = _evaluate(downloads, feed, since)
    restated = [
        country
        for country, held in stored.items()
        if since[country] > settings.start and _is_restated(series, feed, answers[country], held)
    ]
    for country in restated:
        log.info("%s %s: the source restated its history, fetching all of it", country, series)
    answers |= _evaluate(downloads, feed, dict.fromkeys(restated, settings.start))
    return {country: _offer(feed, answers[country], stored.get(country)) for country in countries}


def _offer(feed: Feed, answer: Answer, stored: Stored | None) -> Offer:
    held = stored.newest if stored else None
    if isinstance(answer, ServiceError):
        return Offer(feed, NO_VALUES, held, str(answer))
    if answer.empty:
        # The request overlaps what is stored, so an empty answer is a fault and not a quiet week.
        return Offer(feed, answer, held, f"{feed.source}: no values in the reply" if held else None)
    return Offer(feed, answer, max(answer.index[-1].date(), held or date.min), None)


def _is_restated(series: str, feed: Feed, answer: Answer, stored: Stored) -> bool:
    if isinstance(answer, ServiceError) or stored.overlap_date is None:
        return False
    value = answer.get(pd.Timestamp(stored.overlap_date))
    if value is None or stored.overlap_value is None:
        return False
    in_base_units = value * SERIES[series].units[feed.unit].scale
    return not math.isclose(in_base_units, stored.overlap_value, rel_tol=_RESTATED)


def _evaluate(downloads: Downloads, feed: Feed, since: Mapping[str, date]) -> dict[str, Answer]:
    answers: dict[str, Answer] = {}
    columns: dict[str, dict[str, pd.Series]] = {country: {} for country in since}
    for name in feed.inputs:
        # A country that lacks one input is not asked for the rest.
        for country, answer in downloads.get(name, {c: since[c] for c in columns}).items():
            if isinstance(answer, ServiceError) or answer.empty:
                answers[country] = answer
                del columns[country]
            else:
                columns[country][name] = _carried(answer) if name in feed.carry else answer
    for country, inputs in columns.items():
        table = pd.concat(inputs, axis=1, join="inner").sort_index()
        # Services ignore date filters, and publish the running month under its last day.
        table = table.loc[pd.Timestamp(since[country]) : pd.Timestamp(date.today())]
        answers[country] = _derived(table, feed) if feed.kind == "derived" else table[feed.value]
    return answers


def _carried(annual: pd.Series) -> pd.Series:
    longer = annual.copy()
    longer.loc[annual.index[-1] + pd.DateOffset(years=1)] = annual.iloc[-1]
    return longer


def _derived(table: pd.DataFrame, feed: Feed) -> pd.Series:
    """A residual below zero, or a share of nothing, shows that the inputs do not fit."""
    result = pd.Series(table.eval(feed.value, engine="python"), dtype=float)
    return result.loc[result.between(0, math.inf, inclusive="left")]
