"""The one judge of jumps: a value that moves impossibly far is held until something confirms it.

Releases are judged in the order of their publication, on earlier releases alone. A ruling can be
changed later, but only from that later day on, so no week's result depends on the future.
"""

import datetime
import math
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sovrisk.series import SERIES

Values = NDArray[np.float64]

#: A market quote that has not moved for longer is a filled gap.
FROZEN_DAYS = 21

#: A jump by this ratio is a slip of unit or of a decimal mark, whatever the series.
SLIP = 90.0

# Each figure below is a ratio between two exchange rates, and refines the series' own limit.
#: The most that a currency can lose between quotes over ten days apart: confirmation comes late.
MAX_SLOW_DEPRECIATION = 8.0
#: The most that a currency can gain at once without needing confirmation.
MAX_APPRECIATION = 2.0
#: A move this large is a spike if the next quote undoes it.
MIN_SPIKE = 1.4
#: Beyond these, a confirmed move is a change of unit. Lebanon's tenfold devaluation is not one.
BREAK_DEPRECIATION = 30.0
BREAK_APPRECIATION = 4.0


class Release(NamedTuple):
    """One published value. `seconded_on` is the day on which another source gave the same."""

    release_id: int
    published: datetime.date
    date: datetime.date
    value: float
    seconded_on: datetime.date | None = None
    is_declared: bool = False


@dataclass
class Ruling:
    """What became of a suspect release.

    It counts from `used_from`, if ever, until `used_until`. One that `breaks_series` is in
    another unit than `last_good`. A `return` is the jump back from quotes that proved wrong.
    """

    release: Release
    last_good: Release
    outcome: Literal["held", "confirmed", "spike", "return"] = "held"
    used_from: date | None = None
    used_until: date | None = None
    breaks_series: bool = False


def judge(series: str, releases: Iterable[Release]) -> list[Ruling]:
    """Rule on one series, given in the order of publication and then of date."""
    screen = _ExchangeRateScreen if series == "fx_rate" else _Screen
    return screen(series).judge(releases)


def smallest_jump(series: str) -> float:
    """The ratio within which `judge` objects to no step, so that most series need no hearing."""
    return MIN_SPIKE if series == "fx_rate" else SERIES[series].limits.max_ratio


def slips(series: str, dates: NDArray[Any], values: Values) -> tuple[list[int], list[int]]:
    """With hindsight, the positions of values in a wrong unit, and of lasting changes of unit.

    `values` are one history in date order, in any unit. Only one or two in a row are a spike.
    """
    is_level = SERIES[series].limits.stock or SERIES[series].sign == "positive"
    kept = np.flatnonzero(values > 0)
    levels = np.log(values[kept])
    if not is_level or not np.any(np.abs(np.diff(levels)) > math.log(SLIP)):
        return [], []
    days = dates[kept].astype("datetime64[D]").tolist()
    scaled = values[kept] / values[kept].min() * max(SERIES[series].limits.floor, 1)
    releases = map(Release, range(len(kept)), days, days, scaled)
    spikes, breaks, end = [], [], 0
    for ruling in sorted(judge(series, releases), key=lambda ruling: ruling.release):
        start, good = ruling.release.release_id, levels[ruling.last_good.release_id]
        if start < end or ruling.outcome == "return" or abs(levels[start] - good) < math.log(SLIP):
            continue
        is_back = np.abs(levels[start:] - good) < np.abs(levels[start:] - levels[start])
        end = start + int(np.append(is_back, True).argmax())
        if 0 < start <= 2 and start < end - start:  # The first values are the odd ones.
            spikes += kept[:start].tolist()
        elif end - start <= 2:
            spikes += kept[start:end].tolist()
        else:
            breaks.append(int(kept[start]))
    return spikes, breaks


class _Screen:
    """The rules for any series, by its declared limits."""

    def __init__(self, series: str) -> None:
        self._max_ratio = SERIES[series].limits.max_ratio
        self._floor = SERIES[series].limits.floor
        self._accepted: list[Release] = []
        self._held: Ruling | None = None
        self._rulings: dict[int, Ruling] = {}

    def judge(self, releases: Iterable[Release]) -> list[Ruling]:
        for release in releases:
            self._confirm_by_second_source(before=release.published)
            if not self._accepted:
                self._accepted.append(release)
            elif release.date < (self._held.release if self._held else self._accepted[-1]).date:
                self._judge_late(release)
            else:
                self._settle_held(release)
                self._judge_newest(release)
        self._confirm_by_second_source(before=date.max)
        return list(self._rulings.values())

    def _judge_newest(self, release: Release) -> None:
        recent = self._accepted[-4:]
        if self._is_possible(release, recent) or self._is_drift(release, recent[-1]):
            self._accepted.append(release)
        else:
            self._hold(release)

    def _is_drift(self, release: Release, previous: Release) -> bool:
        """Across a hole of several years the limit holds for each, as inflation compounds."""
        whole_years = (release.date - previous.date).days // 365
        return self._distance(release, previous) <= whole_years * math.log(self._max_ratio)

    def _judge_late(self, release: Release) -> None:
        """A revision of an older date has its neighbours to go by."""
        position = bisect_left(self._accepted, release.date, key=lambda known: known.date)
        neighbours = self._accepted[max(position - 1, 0) : position + 2]
        if not any(self._is_possible(release, [neighbour]) for neighbour in neighbours):
            self._rulings[release.release_id] = Ruling(release, neighbours[0], "spike")

    def _is_possible(self, release: Release, recent: list[Release]) -> bool:
        return any(self._distance(release, known) <= math.log(self._max_ratio) for known in recent)

    def _distance(self, one: Release, other: Release) -> float:
        return abs(math.log(max(one.value, self._floor) / max(other.value, self._floor)))

    def _hold(self, release: Release) -> None:
        self._held = Ruling(release, last_good=self._accepted[-1])
        self._rulings[release.release_id] = self._held

    def _settle_held(self, following: Release) -> None:
        held = self._held
        if held is None:
            return
        is_correction = following.date == held.release.date
        stays = self._distance(following, held.release) < self._distance(following, held.last_good)
        if stays and not is_correction:
            self._confirm(held, following.published)
        else:
            held.outcome = "spike"
            self._held = None

    def _confirm_by_second_source(self, before: date) -> None:
        if self._held is None:
            return
        release = self._held.release
        if release.seconded_on is not None and release.seconded_on < before:
            self._confirm(self._held, max(release.seconded_on, release.published))

    def _confirm(self, held: Ruling, day: date) -> None:
        held.outcome = "confirmed"
        held.used_from = day
        self._accepted.append(held.release)
        self._held = None


class _ExchangeRateScreen(_Screen):
    """An exchange rate stays in the volatility for years, so its spikes are also taken back."""

    def __init__(self, series: str) -> None:
        super().__init__(series)
        self._large_moves: list[int] = []  # Positions among the accepted quotes.

    def _judge_newest(self, release: Release) -> None:
        if self._undoes_last_quote(release):
            self._take_back(len(self._accepted) - 1, release.published)
        if release.is_declared or self._is_possible(release, self._accepted):
            self._accepted.append(release)
            self._note_large_move()
        else:
            self._hold(release)

    def _is_possible(self, release: Release, recent: list[Release]) -> bool:
        previous = recent[-1]
        is_slow = abs(release.date - previous.date) > timedelta(days=10)
        most = MAX_SLOW_DEPRECIATION if is_slow else self._max_ratio
        return 1 / MAX_APPRECIATION <= release.value / previous.value <= most

    def _undoes_last_quote(self, release: Release) -> bool:
        if len(self._accepted) < 2:
            return False
        before, last = self._accepted[-2:]
        if not before.date < last.date < release.date:
            return False
        spike = self._distance(last, before)
        return spike > math.log(MIN_SPIKE) and self._distance(release, before) < spike / 4

    def _confirm(self, held: Ruling, day: date) -> None:
        is_return = True
        if len(self._accepted) == 1:  # Two quotes outvote the very first.
            self._withdraw(self._accepted.pop(), held.release, day)
        elif self._ends_excursion(held.release):
            self._take_back(self._large_moves[-1], day)
        else:
            held.breaks_series = _is_break(held.last_good.value, held.release.value)
            is_return = False
        super()._confirm(held, day)
        if is_return:
            held.outcome = "return"
        self._note_large_move()

    def _note_large_move(self) -> None:
        if len(self._accepted) < 2:
            return
        if self._distance(*self._accepted[-2:]) > math.log(MAX_APPRECIATION):
            self._large_moves.append(len(self._accepted) - 1)

    def _ends_excursion(self, release: Release) -> bool:
        """Whether this jump undoes the last large move, so that the quotes between were wrong."""
        if not self._large_moves:
            return False
        start = self._large_moves[-1]
        before, first = self._accepted[start - 1 : start + 1]
        is_recent = release.date - first.date <= timedelta(days=92)
        if not (is_recent or _is_break(before.value, first.value)):
            return False
        both_moves = (first.value / before.value) * (release.value / self._accepted[-1].value)
        return abs(math.log(both_moves)) < math.log(MIN_SPIKE)

    def _take_back(self, start: int, day: date) -> None:
        """Leave out the accepted quotes from this position on."""
        for release in self._accepted[start:]:
            self._withdraw(release, self._accepted[start - 1], day)
        del self._accepted[start:]
        self._large_moves = [position for position in self._large_moves if position < start]

    def _withdraw(self, release: Release, good: Release, day: date) -> None:
        unopposed = Ruling(release, good, used_from=release.published)
        ruling = self._rulings.setdefault(release.release_id, unopposed)
        ruling.outcome = "spike"
        ruling.used_until = day


def is_inverted(previous: Any, rate: Any) -> Any:
    """Whether exchange rates are close to the reciprocals of those before, and not to those."""
    return (abs(previous * rate - 1) < 0.1) & (abs(np.log(rate / previous)) > math.log(1.3))


def is_shift(unit: NDArray[Any], previous: Values, value: Values, years: Values) -> Any:
    """Whether each step is more than is ordinary over that time, as where a source changes."""
    is_fraction = np.isin(unit, ["fraction", "fraction_gdp"])
    ordinary = np.where(unit == "lcu_per_usd", 0.05, 0.25) + 0.5 * years
    with np.errstate(divide="ignore", invalid="ignore"):
        is_far = (np.minimum(previous, value) > 0) & (abs(np.log(value / previous)) > ordinary)
    return np.where(is_fraction, abs(value - previous) > 0.05 + 0.1 * years, is_far)


def _is_break(previous: float, rate: float) -> bool:
    if is_inverted(previous, rate):
        return True
    return not 1 / BREAK_APPRECIATION <= rate / previous <= BREAK_DEPRECIATION
