"""Which alert level is in force, week by week."""

from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Flags: TypeAlias = NDArray[np.bool_]

#: From best to worst. A level is an index into this.
LEVELS = ("normal", "watch", "warning", "distress")
#: Why the level in force began. A cause is an index into this.
CAUSES = (None, "threshold", "persisted", "wide margin", "sharp fall", "default")
#: The rule for alerts on the verdict. research/score_verdict.py compares it with others.
CALM = {"confirm_weeks": 4, "recovery_weeks": 14, "wide_margin": 0.6, "on_sharp_fall": False}


@dataclass(frozen=True)
class Thresholds:
    """When a level starts and ends, in units of distance to distress.

    A level starts once the distance has been below its threshold for `confirm_weeks` in a row, or
    at once if it is `wide_margin` below. It ends once the distance has been `hysteresis` above the
    threshold for `recovery_weeks` in a row.

    With `on_sharp_fall`, a fall of `sharp_fall` from the highest of the last `sharp_fall_weeks`
    puts a country on watch too, if as much again would take it below `watch`. That proviso spares
    safe countries, whose large distances swing widely. It ends with the same `hysteresis`.
    """

    watch: float
    warning: float
    distress: float
    hysteresis: float
    sharp_fall: float = 1.0
    sharp_fall_weeks: int = 4
    on_sharp_fall: bool = True
    confirm_weeks: int = 1
    recovery_weeks: int = 1
    wide_margin: float = np.inf

    def level_of(self, distance: ArrayLike) -> NDArray[np.int64]:
        """The level that a distance would have by itself, with no past."""
        below = np.less.outer(distance, (self.watch, self.warning, self.distress))
        return np.asarray(below.sum(axis=-1))


class Track(NamedTuple):
    """One element a week."""

    level: NDArray[np.int64]  # Index into LEVELS.
    cause: NDArray[np.int64]  # Index into CAUSES.

    @property
    def sharp_fall(self) -> _Flags:
        """Whether the level is owed to a sharp fall alone."""
        return np.asarray(self.cause == CAUSES.index("sharp fall"))


def track(
    distance: ArrayLike,
    thresholds: Thresholds,
    in_default: ArrayLike = False,
    adjustment: ArrayLike = 0.0,
) -> Track:
    """Follow consecutive weeks along the first axis, oldest first.

    A week depends on no later week. A week whose distance is NaN keeps the state of the one before,
    and neither counts towards a run of weeks nor breaks it. A default means distress. The first
    distance of all, and the first after a default, has no past to confirm it and counts at once.
    So does a week in which the analyst's `adjustment` changes, since a decision is no flicker.
    """
    d, t = np.asarray(distance, dtype=float), thresholds
    in_default = np.broadcast_to(np.asarray(in_default, dtype=bool), d.shape)
    d = np.where(in_default, np.nan, d)
    known = ~np.isnan(d)
    notches = np.broadcast_to(adjustment, d.shape)
    at_once = ~_week_before(latch(known, in_default)) | (notches != _week_before(notches))

    level, cause = np.zeros((2, *d.shape), dtype=np.int64)
    for threshold in (t.watch, t.warning, t.distress):
        below, clear = d < threshold, d >= threshold + t.hysteresis
        persisted = _has_held(below, known, t.confirm_weeks)
        is_wide = d < threshold - t.wide_margin
        recovered = _has_held(clear, known, t.recovery_weeks) | (clear & at_once)
        in_force = latch(persisted | is_wide | (below & at_once), recovered | in_default)
        level += in_force
        cause[in_force] = CAUSES.index("threshold")
        if t.confirm_weeks > 1:
            begins = in_force & ~_week_before(in_force)
            for name, holds in (("wide margin", is_wide), ("persisted", persisted)):
                cause[latch(begins & holds, ~in_force)] = CAUSES.index(name)

    if t.on_sharp_fall:
        is_falling = _falling(d, t, in_default) & (level == 0)
        level[is_falling], cause[is_falling] = 1, CAUSES.index("sharp fall")
    level[in_default], cause[in_default] = LEVELS.index("distress"), CAUSES.index("default")
    return Track(level, cause)


def latch(on: _Flags, off: _Flags) -> _Flags:
    """True wherever the latest `on` is more recent than the latest `off`, along the first axis."""
    twice_the_week = 2 * np.arange(1, len(on) + 1, dtype=np.int32)
    # Only the last bit of the latest event says which it was. In a tie, `off` wins.
    events = (twice_the_week * (on | off).T).T + (on & ~off)
    return np.asarray(np.maximum.accumulate(events) & 1, dtype=bool)


def _falling(d: NDArray[np.float64], t: Thresholds, in_default: _Flags) -> _Flags:
    highest = d.copy()
    for weeks in range(1, t.sharp_fall_weeks + 1):
        highest[weeks:] = np.fmax(highest[weeks:], d[:-weeks])
    margin = np.minimum(highest - d - t.sharp_fall, t.watch + t.sharp_fall - d)
    return latch(margin >= 0, (margin < -t.hysteresis) | in_default)


def _has_held(holds: _Flags, known: _Flags, weeks: int) -> _Flags:
    """Where it holds, and has for so many known weeks in a row."""
    if weeks == 1:
        return holds
    count = np.cumsum(holds, axis=0, dtype=np.int32)
    return np.asarray(holds & (count - np.maximum.accumulate(count * (known & ~holds)) >= weeks))


def _week_before(values: NDArray[Any]) -> NDArray[Any]:
    before = np.zeros_like(values)
    before[1:] = values[:-1]
    return before
