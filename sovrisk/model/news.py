"""Tell a country's own news from a move that most countries made together.

Moves are compared as changes in the logarithm of the probability of default, since a safe
country's distance swings widely to no effect. The median country stands for the world.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sovrisk.model.merton import Floats

#: A move is global if this share of at least so many countries made it,
_GLOBAL_SHARE, _FEWEST_COUNTRIES = 2 / 3, 4
#: and the median probability changed by this factor.
_GLOBAL_FACTOR = 1.15


@dataclass(frozen=True, eq=False)
class Moves:
    """Each country's change in log probability. Above zero is bad news, and NaN is unknown."""

    change: Floats
    shared: float  # The median change, or 0 if too few countries have one.

    @property
    def compared(self) -> int:
        """How many countries have a change."""
        return int(np.isfinite(self.change).sum())

    @property
    def alike(self) -> int:
        """How many of them moved the same way as the median."""
        return int((self.change * self.shared > 0).sum())

    @property
    def is_global(self) -> bool:
        """Whether this was a sell-off or a rally, and so one piece of news."""
        is_large = abs(self.shared) >= np.log(_GLOBAL_FACTOR)
        return bool(is_large and self.alike >= _GLOBAL_SHARE * self.compared)

    @property
    def own(self) -> Floats:
        """What is left beyond the shared move. It is 0 for a country that merely lagged it."""
        low, high = sorted((0.0, self.shared))
        return np.asarray(self.change - np.clip(self.change, low, high))

    @property
    def went_with_the_world(self) -> NDArray[np.bool_]:
        """Where a global move makes up most of the country's."""
        return np.asarray(self.is_global & (np.abs(self.own) < np.abs(self.change) / 2))


def split_moves(before: ArrayLike, after: ArrayLike) -> Moves:
    """Compare the same countries' probabilities of default at two dates. None or NaN is unknown."""
    with np.errstate(divide="ignore", invalid="ignore"):
        change = np.log(np.asarray(after, dtype=float) / np.asarray(before, dtype=float))
    known = np.isfinite(change)
    shared = float(np.median(change[known])) if known.sum() >= _FEWEST_COUNTRIES else 0.0
    return Moves(np.where(known, change, np.nan), shared)
