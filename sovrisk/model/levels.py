"""Which alert level is in force, week by week."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

#: From best to worst. A level is an index into this.
LEVELS = ("normal", "watch", "warning", "distress")


@dataclass(frozen=True)
class Thresholds:
    """When a level starts and ends, in units of distance to distress.

    A level starts when the distance is below its threshold, and ends once the distance is
    `hysteresis` above it. A fall of `sharp_fall` from the highest of the last `sharp_fall_weeks`
    puts a country on watch too, if as much again would take it below `watch`. That proviso spares
    safe countries, whose large distances swing widely. It ends with the same `hysteresis`.
    """

    watch: float
    warning: float
    distress: float
    hysteresis: float
    sharp_fall: float
    sharp_fall_weeks: int


class Track(NamedTuple):
    """One element a week."""

    level: NDArray[np.int64]  # Index into LEVELS, the sharp-fall trigger included.
    sharp_fall: NDArray[np.bool_]  # Whether the level is owed to that trigger alone.


def track(distance: ArrayLike, thresholds: Thresholds) -> Track:
    """Follow one country through consecutive weeks, oldest first.

    A week depends on no later week. A week whose distance is NaN keeps the state of the one before.
    """
    d, t = np.asarray(distance, dtype=float), thresholds
    level = np.zeros(d.size, dtype=np.int64)
    for threshold in (t.watch, t.warning, t.distress):
        level += latch(d < threshold, d >= threshold + t.hysteresis)

    padded = np.concatenate([np.full(t.sharp_fall_weeks + 1, np.nan), d])
    fall = np.fmax.reduce(sliding_window_view(padded, t.sharp_fall_weeks + 1)[1:], axis=1) - d
    margin = np.minimum(fall - t.sharp_fall, t.watch + t.sharp_fall - d)
    falling = latch(margin >= 0, margin < -t.hysteresis)
    return Track(np.maximum(level, falling), falling & (level == 0))


def latch(on: NDArray[np.bool_], off: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """True wherever the latest `on` is more recent than the latest `off`, along the first axis."""
    week = np.cumsum(np.ones_like(on), axis=0)
    return np.maximum.accumulate(week * on) > np.maximum.accumulate(week * off)
