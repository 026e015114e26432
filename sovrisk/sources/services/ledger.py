"""What the warehouse knows before a fetch, and what the fetch adds: values, and their record."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from sovrisk.series import GLOBAL_COUNTRY, SERIES
from sovrisk.sources.services.catalogue import Feed, catalogue
from sovrisk.sources.services.choice import Selection, Stored
from sovrisk.sources.services.feeds import Offer
from sovrisk.sources.services.kept import KeptInputs
from sovrisk.sources.services.seams import Piece


class Choice(NamedTuple):
    """A row of `meta.service_feeds`."""

    country: str
    series: str
    source: str | None
    kind: str | None
    state: str
    newest_date: date | None
    detail: str | None
    searched_from: date | None = None


class Seam(NamedTuple):
    """A row of `meta.service_seams`."""

    country: str
    series: str
    source: str
    first_date: date
    last_date: date
    later_source: str
    factor: float
    shift: float
    is_forward: bool


class Rejection(NamedTuple):
    """A row of `meta.service_rejections`."""

    country: str
    series: str
    source: str
    date: date
    value: float
    reason: str


class Batch(NamedTuple):
    """Values to store, in the feed's unit."""

    country: str
    series: str
    source: str
    feed: Feed
    values: pd.Series


@dataclass(frozen=True)
class Holdings:
    """What earlier fetches left. Choices and seams are by country and series."""

    values: Stored = field(default_factory=dict)
    choices: Mapping[tuple[str, str], Choice] = field(default_factory=dict)
    seams: Mapping[tuple[str, str], Sequence[Seam]] = field(default_factory=dict)
    inputs: KeptInputs = field(default_factory=dict)

    def earlier_seams(self, country: str, series: str) -> list[Seam]:
        """The seams that extend a series back."""
        return [seam for seam in self.seams.get((country, series), ()) if not seam.is_forward]

    def later_seams(self, country: str, series: str) -> list[Seam]:
        """The seams that carry a series forward."""
        return [seam for seam in self.seams.get((country, series), ()) if seam.is_forward]


def ingest_command(country: str, series: str) -> str:
    """The command that supplies a series from a file."""
    unit = catalogue().feeds[series][0].unit
    return f"sovrisk ingest FILE --series {series} --unit {unit} --country {country}"


def describe(country: str, series: str, selection: Selection) -> Choice:
    """Which source was taken, why no better one, and what the user can do."""
    remedy = f"supply it with: {ingest_command(country, series)}"
    chosen = selection.chosen
    if chosen is None:
        return _without_source(country, series, selection.tried, remedy)

    notes = []
    if chosen.failure:
        notes.append(f"{chosen.failure}; stored values stay in use")
    better = selection.tried[: [offer.feed for offer in selection.tried].index(chosen.feed)]
    for rank, offer in enumerate(better):
        if rank == 0 or offer.rejection or offer.left_out:
            notes.append(f"in place of {offer.feed.source} ({_shortfall(offer)})")
    for piece in selection.later:
        notes.append(f"carried forward to {piece.values.index[-1]:%Y-%m-%d} by {piece.feed.source}")
    if chosen.rejection:
        notes.append(f"kept for want of another source, although {chosen.rejection}")
    elif not selection.is_current:
        notes.append(f"no service has a value after {selection.newest}; {remedy}")
    if chosen.left_out:
        notes.append(_left_out(chosen))
    state = "down" if chosen.failure else "ok"
    detail = "; ".join(notes) or None
    return Choice(
        country, series, chosen.feed.source, chosen.feed.kind, state, selection.newest, detail
    )


def _without_source(country: str, series: str, tried: Sequence[Offer], remedy: str) -> Choice:
    failures = list(dict.fromkeys(offer.failure for offer in tried if offer.failure))
    refusals = [
        f"{offer.feed.source} ({_shortfall(offer)})"
        for offer in tried
        if offer.rejection or offer.left_out
    ]
    if failures:
        notes = [*failures, *refusals, f"nothing is stored, so fetch again or {remedy}"]
        return Choice(country, series, None, None, "down", None, "; ".join(notes))
    is_listed = country == GLOBAL_COUNTRY or country in catalogue().countries
    cause = "no service in use has it" if is_listed else f"{country} is not in the catalogue"
    detail = "; ".join([*(refusals or [cause]), remedy])
    return Choice(country, series, None, None, "missing", None, detail)


def _shortfall(offer: Offer) -> str:
    if offer.rejection:
        return f"rejected: {offer.rejection}"
    if offer.failure:
        return offer.failure
    end = f"ends on {offer.newest}" if offer.newest else "no data"
    return f"{end}; {_left_out(offer)}" if offer.left_out else end


def _left_out(offer: Offer) -> str:
    counts = Counter(reason for _, reason in offer.left_out.values())
    return "; ".join(f"{count} left out as {reason}" for reason, count in counts.items())


def rejections(country: str, series: str, selection: Selection) -> list[Rejection]:
    """Every single value that was left out, of any source that was tried."""
    rows = []
    for offer in selection.tried:
        if offer.feed not in catalogue().feeds[series]:
            continue  # It is the foreign debt's, and only explains why this part is lacking.
        scale = SERIES[series].units[offer.feed.unit].scale
        for day, (value, reason) in offer.left_out.items():
            source = offer.feed.source
            rows.append(Rejection(country, series, source, day.date(), value * scale, reason))
    return rows


def seams(
    country: str, series: str, chosen: Offer, pieces: Sequence[Piece], *, forward: bool
) -> list[Seam]:
    """The record of each piece after or before the chosen source, from the nearest outwards."""
    rows = []
    joined_to = chosen.feed.source
    for piece in pieces:
        days = piece.values.index[0].date(), piece.values.index[-1].date()
        shift = piece.shift * SERIES[series].units[piece.feed.unit].scale
        rows.append(
            Seam(country, series, piece.source, *days, joined_to, piece.factor, shift, forward)
        )
        joined_to = piece.source
    return rows


def observations(batches: Sequence[Batch]) -> pd.DataFrame:
    """The batches as one table in the input format."""
    sizes = [len(batch.values) for batch in batches]
    labels = pd.DataFrame(
        [(b.country, b.series, b.feed.unit, b.source, b.feed.lag_days) for b in batches],
        columns=["country", "series", "unit", "source", "lag_days"],
    ).astype({"lag_days": float})
    table = labels.loc[labels.index.repeat(sizes)].reset_index(drop=True)
    no_days = np.array([], dtype="datetime64[us]")
    table["date"] = np.concatenate([no_days, *(batch.values.index for batch in batches)])
    table["value"] = np.concatenate([[], *(batch.values for batch in batches)])
    table["available"] = table["date"] + pd.to_timedelta(table.pop("lag_days"), unit="D")
    return table
