"""The projection's calendar: what is left of this year, and then whole years."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sovrisk.model.merton import Floats

HORIZONS = (1, 2, 3, 4, 5)


@dataclass(frozen=True, eq=False)
class Periods:
    """Five or six calendar years. Each horizon is the year's end nearest to so many years ahead."""

    years: NDArray[np.int_]  # From 1 for a sheet without a date.
    lengths: Floats  # In years. Only the first can be less than one.

    @classmethod
    def after(cls, today: date | None) -> "Periods":
        """The years from the day after `today`."""
        if today is None:
            return cls(np.array(HORIZONS), np.ones(len(HORIZONS)))
        year = (today + timedelta(days=1)).year
        end = date(year, 12, 31)
        left = (end - today).days / end.timetuple().tm_yday
        whole = len(HORIZONS) - 1 if left >= 0.5 else len(HORIZONS)
        return cls(year + np.arange(whole + 1), np.array([left, *[1.0] * whole]))

    def __len__(self) -> int:
        return len(self.years)

    @cached_property
    def ends(self) -> Floats:
        """Years from today to the end of each."""
        return np.cumsum(self.lengths)

    def within(self, years: float) -> Floats:
        """The share of each period that lies within so many years of today."""
        starts = self.ends - self.lengths
        return np.clip((years - starts) / self.lengths, 0, 1)

    def at_horizons(self, values: Floats) -> Floats:
        """The values of the years that end each of `HORIZONS`."""
        return values[-len(HORIZONS) :]

    def over_horizons(self, flows: Floats) -> Floats:
        """Flows added up from one horizon to the next. The first runs from today."""
        first = len(self) - len(HORIZONS) + 1
        return np.array([flows[:first].sum(), *flows[first:]])
