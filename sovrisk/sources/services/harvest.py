"""One fetch: every series of the catalogue, for the configured countries."""

from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from sovrisk.publishers import PUBLISHERS
from sovrisk.series import GLOBAL_COUNTRY, SERIES
from sovrisk.settings import Settings
from sovrisk.sources.services import ledger
from sovrisk.sources.services.catalogue import catalogue
from sovrisk.sources.services.choice import Selection
from sovrisk.sources.services.downloads import Downloads, working
from sovrisk.sources.services.feeds import TOO_FEW_DIGITS
from sovrisk.sources.services.http import Http, connect, log
from sovrisk.sources.services.kept import KeptInputs
from sovrisk.sources.services.ledger import Batch, Choice, Holdings, Rejection, Seam
from sovrisk.sources.services.queues import ServiceQueue, Worker
from sovrisk.sources.services.search import Search

_PROGRESS_SECONDS = 10


@dataclass(frozen=True)
class Harvest:
    """All that one fetch brings home."""

    observations: pd.DataFrame
    projections: pd.DataFrame
    schedules: pd.DataFrame
    choices: list[Choice]
    seams: list[Seam]
    rejections: list[Rejection]
    inputs: KeptInputs


def harvest(
    settings: Settings, holdings: Holdings, today: date, worker: Worker = ServiceQueue.work
) -> Harvest:
    """Fetch every series in the catalogue.

    Parameters
    ----------
    settings
        The countries, and how the services are reached. A country that is not in the catalogue
        gets only a note that says so.
    holdings
        What earlier fetches stored.
    today
        The day against which ages are counted. Values of later days are left out.
    worker
        Works through one service's queue. Each call gets a thread of its own.
    """
    countries = list(dict.fromkeys(settings.countries))
    listed = [country for country in countries if country in catalogue().countries]
    jobs = 2 * len(catalogue().feeds) + 2
    with (
        connect(settings.services) as http,
        working(http, today, holdings.inputs, worker) as downloads,
        ThreadPoolExecutor(jobs) as pool,
    ):
        try:
            search = Search(pool, downloads, holdings)
            search.start(listed, settings)
            _show_progress(http, downloads, search)
        except BaseException:
            http.cancelled.set()  # The threads then end at once.
            raise
    found = _gather(search, countries, downloads)
    _warn(downloads, found.choices, holdings)
    return found


def _show_progress(http: Http, downloads: Downloads, search: Search) -> None:
    """Wait for the search to end."""
    jobs: list[Future[Any]] = [*search.extensions.values(), search.schedules, search.projections]
    while wait(jobs, timeout=_PROGRESS_SECONDS).not_done:
        done = sum(job.done() for job in search.extensions.values())
        busy = [
            f"{PUBLISHERS[service].name} (request {http.requests_to(service)})"
            for service, queue in downloads.queues.items()
            if queue.is_busy
        ]
        waiting = f"; waiting for {', '.join(busy)}" if busy else ""
        log.info("%d of %d series fetched%s", done, len(search.extensions), waiting)
    summary = [
        f"{PUBLISHERS[service].name} {http.requests_to(service)} in {queue.busy_seconds:.0f} s"
        for service, queue in downloads.queues.items()
        if http.requests_to(service)
    ]
    log.info("Requests: %s", ", ".join(summary) or "none")


def _gather(search: Search, countries: Sequence[str], downloads: Downloads) -> Harvest:
    start, holdings = downloads.settings.start, search.holdings
    batches: list[Batch] = []
    choices: list[Choice] = []
    all_seams: list[Seam] = []
    rejections: list[Rejection] = []
    for series in catalogue().feeds:
        selections = search.selections[series].result()
        extensions = search.extensions[series].result()
        for country in [GLOBAL_COUNTRY] if SERIES[series].is_global else countries:
            selection = selections.get(country, Selection())
            choice = ledger.describe(country, series, selection)
            rejections += ledger.rejections(country, series, selection)
            chosen = selection.chosen
            if chosen is None:
                choices.append(choice)
                continue
            batches.append(Batch(country, series, chosen.feed.source, chosen.feed, chosen.fetched))

            extension = extensions.get(country)
            is_complete = extension is None or extension.is_complete
            choices.append(choice._replace(searched_from=start if is_complete else None))
            pieces = list(selection.later)
            all_seams += _later_seams(holdings, country, series, selection)
            old_seams = holdings.earlier_seams(country, series)
            if extension is None or (_start_from(old_seams, selection) and not is_complete):
                all_seams += old_seams  # An outage must not shorten the history.
            else:
                all_seams += ledger.seams(country, series, chosen, extension.pieces, forward=False)
                pieces += extension.pieces
            batches += [Batch(country, series, p.source, p.feed, p.values) for p in pieces]

    return Harvest(
        observations=ledger.observations(batches),
        projections=search.projections.result(),
        schedules=search.schedules.result(),
        choices=choices,
        seams=all_seams,
        rejections=rejections,
        inputs=downloads.renewed(),
    )


def _later_seams(holdings: Holdings, country: str, series: str, selection: Selection) -> list[Seam]:
    """The new ones, unless a source is down and the old ones reach further."""
    assert selection.chosen is not None
    old_seams = holdings.later_seams(country, series)
    if any(offer.failure for offer in selection.tried) and _start_from(old_seams, selection):
        own_end = selection.chosen.history.index[-1].date()
        follows_on = min(seam.first_date for seam in old_seams) > own_end
        if follows_on and max(seam.last_date for seam in old_seams) > selection.newest:
            return old_seams
    return ledger.seams(country, series, selection.chosen, selection.later, forward=True)


def _start_from(seams: Sequence[Seam], selection: Selection) -> bool:
    """Whether these seams were made for the source that is chosen now."""
    source = selection.chosen.feed.source if selection.chosen else None
    return any(seam.later_source == source for seam in seams)


def _warn(downloads: Downloads, choices: Sequence[Choice], holdings: Holdings) -> None:
    """One warning a failing service, however many series it touches, and one a change."""
    failures = [failure for queue in downloads.queues.values() for failure in queue.failures]
    for queue in downloads.queues.values():
        if queue.failures:
            first, *others = queue.failures
            log.warning(
                "%s%s. Stored values stay in use; fallbacks fill in where there are none.",
                first,
                f" (and {len(others)} more: see `sovrisk doctor`)" if others else "",
            )
    switches = defaultdict(list)
    for choice in choices:
        before = holdings.choices.get((choice.country, choice.series))
        detail = choice.detail or ""
        is_unexplained = choice.state == "down" and not any(f in detail for f in failures)
        is_rejected = "(rejected: " in detail.replace(f"(rejected: {TOO_FEW_DIGITS}", "")
        is_news = before is None or before.source != choice.source
        if is_unexplained or (is_news and is_rejected):
            log.warning("%s %s: %s", choice.country, choice.series, detail)
        if before and before.source and is_news:
            switches[choice.series, choice.source, before.source].append(choice.country)
    for (series, source, old_source), countries in switches.items():
        log.warning(
            "%s %s now comes from %s, over its whole history, in place of %s",
            *(", ".join(countries), series, source or "no service", old_source),
        )
