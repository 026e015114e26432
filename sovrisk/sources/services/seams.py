"""Join a second source to a history, before or after it, adjusted so that the two meet."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sovrisk.series import MONEY, SERIES
from sovrisk.sources.services.catalogue import Feed
from sovrisk.sources.services.dollars import Converter

#: Two sources are compared over this long. A history that starts sooner after `start` is whole.
OVERLAP = pd.Timedelta(days=400)
#: Values this close count as those of one day, since a month may end on a Sunday.
_SAME_DAY = pd.Timedelta(days=7)
#: Sums of money that differ by more than this factor are not measures of one thing.
_MAX_FACTOR = 10
#: Exchange rates are never rescaled, so two sources must agree this closely.
_MAX_RATE_GAP = 0.02


def spliced_name(feed: Feed) -> str:
    """The source of a feed's adjusted values, which are kept apart from those as published."""
    return f"{feed.source} (spliced)"


@dataclass(frozen=True)
class Piece:
    """Part of a series' history: `values` are the feed's times `factor`, plus `shift`."""

    feed: Feed
    values: pd.Series
    factor: float = 1.0
    shift: float = 0.0

    @property
    def source(self) -> str:
        """The name under which the values are stored."""
        return spliced_name(self.feed)


def join(
    converter: Converter, country: str, series: str, other: Piece, own: Piece, *, forward: bool
) -> Piece | None:
    """The part of `other` after or before `own`, or None if the two cannot be made to meet."""
    if forward:
        seam = own.values.index[-1]
        beyond = other.values[other.values.index > seam + _SAME_DAY]
        theirs = other.values.loc[seam - OVERLAP : seam + _SAME_DAY].iloc[::-1]
    else:
        seam = own.values.index[0]
        beyond = other.values[other.values.index < seam - _SAME_DAY]
        theirs = other.values.loc[seam - _SAME_DAY : seam + OVERLAP]
    if beyond.empty:
        return None
    is_money = SERIES[series].units == MONEY
    if not is_money and series not in ("fx_rate", "local_rate"):
        return Piece(other.feed, beyond)  # One quantity, such as growth, from two publishers.

    ours = own.values.loc[seam - OVERLAP : seam + OVERLAP]
    if other.feed.unit != own.feed.unit:
        theirs = converter.in_dollars(country, theirs, other.feed.unit)
        ours = converter.in_dollars(country, ours, own.feed.unit)
    ours = ours.reindex(theirs.index, method="nearest", tolerance=_SAME_DAY).dropna()
    theirs = theirs[ours.index]
    if ours.empty:
        return None

    # Met on the common day nearest the seam, the step over it is the other source's own.
    if series == "local_rate":
        shift = float(ours.iloc[0] - theirs.iloc[0])
        return Piece(other.feed, beyond + shift, shift=shift)
    if series == "fx_rate":
        gap = np.median(np.abs(np.log(ours / theirs)))
        return Piece(other.feed, beyond) if gap <= _MAX_RATE_GAP else None
    if not theirs.iloc[0] / _MAX_FACTOR < ours.iloc[0] < theirs.iloc[0] * _MAX_FACTOR:
        return None
    factor = float(ours.iloc[0] / theirs.iloc[0])
    return Piece(other.feed, beyond * factor, factor=factor)
