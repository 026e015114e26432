"""Which alert level is in force, week by week."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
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


def track(distance: ArrayLike, thresholds: Thresholds, in_default: ArrayLike = False) -> Track:
    """Follow one country through consecutive weeks, oldest first.

    A week depends on no later week. A week whose distance is NaN keeps the state of the one before,
    and neither counts towards a run of weeks nor breaks it. A default means distress. The first
    distance of all, and the first after a default, has no past to confirm it and counts at once.
    """
    d, t = np.asarray(distance, dtype=float), thresholds
    in_default = np.broadcast_to(np.asarray(in_default, dtype=bool), d.shape)
    d = np.where(in_default, np.nan, d)
    known = ~np.isnan(d)
    has_past = latch(known, in_default)
    is_first = known & ~_week_before(has_past)

    level = np.zeros(d.size, dtype=np.int64)
    cause = np.zeros(d.size, dtype=np.int64)
    for threshold in (t.watch, t.warning, t.distress):
        below, recovered = d < threshold, d >= threshold + t.hysteresis
        persisted = _weeks_in_a_row(below, known) >= t.confirm_weeks
        is_wide = d < threshold - t.wide_margin
        starts = below & (persisted | is_wide | is_first)
        ends = recovered & (_weeks_in_a_row(recovered, known) >= t.recovery_weeks)
        in_force = latch(starts, ends | in_default)
        level += in_force

        why = np.full(d.size, CAUSES.index("threshold"))
        if t.confirm_weeks > 1:
            why[is_wide] = CAUSES.index("wide margin")
            why[persisted] = CAUSES.index("persisted")
        began = np.maximum.accumulate(np.arange(d.size) * ~_week_before(in_force))
        cause[in_force] = why[began][in_force]

    if t.on_sharp_fall:
        is_falling = _falling(d, t, in_default) & (level == 0)
        level[is_falling], cause[is_falling] = 1, CAUSES.index("sharp fall")
    level[in_default], cause[in_default] = LEVELS.index("distress"), CAUSES.index("default")
    return Track(level, cause)


def latch(on: _Flags, off: _Flags) -> _Flags:
    """True wherever the latest `on` is more recent than the latest `off`, along the first axis."""
    week = np.cumsum(np.ones_like(on), axis=0)
    return np.maximum.accumulate(week * on) > np.maximum.accumulate(week * off)


def _falling(d: NDArray[np.float64], t: Thresholds, in_default: _Flags) -> _Flags:
    padded = np.concatenate([np.full(t.sharp_fall_weeks + 1, np.nan), d])
    fall = np.fmax.reduce(sliding_window_view(padded, t.sharp_fall_weeks + 1)[1:], axis=1) - d
    margin = np.minimum(fall - t.sharp_fall, t.watch + t.sharp_fall - d)
    return latch(margin >= 0, (margin < -t.hysteresis) | in_default)


def _weeks_in_a_row(holds: _Flags, known: _Flags) -> NDArray[np.int64]:
    count = np.cumsum(holds)
    return np.asarray(count - np.maximum.accumulate(count * (known & ~holds)))


def _week_before(flags: _Flags) -> _Flags:
    return np.concatenate([[False], flags])[:-1]
