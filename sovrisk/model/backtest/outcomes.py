"""The defaults and ratings that a signal is scored against, and the weeks that can be judged."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sovrisk.model.backtest.bootstrap import YEAR_WEEKS
from sovrisk.model.backtest.history import Flags
from sovrisk.model.merton import Floats

#: A default was warned of if an alert was in force so many weeks before its first Friday.
NOTICE_WEEKS = 13


@dataclass(frozen=True, eq=False)
class Outcomes:
    """What became of each country, up to the last of the `weeks`.

    Attributes
    ----------
    weeks
        Consecutive Fridays: the rows of every panel.
    monitored
        Panel of the weeks in which the country was followed, and a default would be on record.
    in_default
        Panel of the weeks inside a default spell.
    rating_notch
        Panel of the agencies' mean notch, from 21 (AAA) to 0 (default).
    default_country, default_start
        For each default, its country's column and its first day.
    shown_in_default
        Panel of the weeks that a run shows as in default, on the word of a spell or a rating.
    """

    weeks: NDArray[np.datetime64]
    monitored: Flags
    in_default: Flags
    rating_notch: Floats
    default_country: NDArray[np.intp]
    default_start: NDArray[np.datetime64]
    shown_in_default: Flags | bool = False

    @cached_property
    def at_risk(self) -> Flags:
        """The weeks in which a default could be foreseen: monitored, and outside a spell."""
        return self.monitored & ~self.in_default

    @cached_property
    def next_default(self) -> NDArray[np.intp]:
        """For each week, the index of the country's next default, or -1 if none follows."""
        following = np.full(self.monitored.shape, -1)
        for default in np.argsort(self.default_start)[::-1]:
            is_before = self.weeks < self.default_start[default]
            following[is_before, self.default_country[default]] = default
        return following

    def default_within(self, years: int) -> Flags:
        """Whether a default starts within so many years, of 52 weeks each."""
        return np.asarray(self.days_to_default <= years * YEAR_WEEKS * 7)

    @cached_property
    def days_to_default(self) -> NDArray[np.float32]:
        """For each week, the days until the next default starts. Infinite if none follows."""
        days = np.full(self.monitored.shape, np.inf, dtype=np.float32)
        week, country = np.nonzero(self.next_default >= 0)
        start = self.default_start[self.next_default[week, country]]
        days[week, country] = (start - self.weeks[week]) / np.timedelta64(1, "D")
        return days

    def horizon_over(self, years: int) -> Flags:
        """The weeks at risk that have so many years of record after them."""
        weeks_left = np.arange(len(self.weeks))[::-1]
        return self.at_risk & (weeks_left >= years * YEAR_WEEKS)[:, None]

    def before_defaults(self, panel: Floats | Flags, weeks: int) -> Floats:
        """For each default, the panel's value so many weeks before the default's first Friday.

        It is NaN if the country was not at risk then.
        """
        row = np.searchsorted(self.weeks, self.default_start) - weeks
        cell = (row.clip(0), self.default_country)
        return np.where((row >= 0) & self.at_risk[cell], panel[cell], np.nan)

    @cached_property
    def foreseeable(self) -> Flags:
        """For each default, whether the country was at risk `NOTICE_WEEKS` before it."""
        return ~np.isnan(self.before_defaults(self.at_risk, NOTICE_WEEKS))

    def count_defaults(self, weeks: Flags) -> int:
        """How many different defaults come next after these weeks."""
        return len(np.unique(self.next_default[weeks & (self.next_default >= 0)]))
