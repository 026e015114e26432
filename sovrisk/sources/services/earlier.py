"""Extend a short history back with other sources."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import pandas as pd

from sovrisk.sources.services.catalogue import Feed, catalogue
from sovrisk.sources.services.choice import Chooser, Selection
from sovrisk.sources.services.seams import OVERLAP, Piece, join


@dataclass
class Extension:
    """The pieces before a chosen source, newest first, and whether every source could be asked."""

    pieces: list[Piece] = field(default_factory=list)
    is_complete: bool = True


def extend_back(
    chooser: Chooser,
    series: str,
    selections: Mapping[str, Selection],
    bases: Mapping[str, Collection[str | None]] | None = None,
) -> dict[str, Extension]:
    """Look for earlier history in the series' other feeds, best first.

    With `bases`, a country takes only feeds of the bases listed for it.
    """
    earliest = {
        country: Piece(selection.chosen.feed, selection.chosen.history)
        for country, selection in selections.items()
        if selection.chosen
    }
    extensions = {country: Extension() for country in earliest}
    late_start = pd.Timestamp(chooser.downloads.settings.start) + OVERLAP
    for feed in catalogue().feeds[series]:
        short = [
            country
            for country, piece in earliest.items()
            if piece.values.index[0] > late_start
            and _may_extend(feed, selections[country])
            and (bases is None or feed.basis in bases[country])
        ]
        for country, offer in chooser.offers(series, feed, short).items():
            if offer.failure:
                extensions[country].is_complete = False
            if offer.rejection or offer.history.empty:
                continue
            other, own = Piece(feed, offer.history), earliest[country]
            piece = join(chooser.converter, country, series, other, own, forward=False)
            if piece is not None:
                extensions[country].pieces.append(piece)
                earliest[country] = piece
    return extensions


def _may_extend(feed: Feed, selection: Selection) -> bool:
    ruled_out = [o.feed for o in selection.tried if o.rejection or o is selection.chosen]
    return feed.extends and feed not in ruled_out
