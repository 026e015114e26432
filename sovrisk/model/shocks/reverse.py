"""The mechanism run backwards: how large a shock reaches a given distance."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from sovrisk.model.merton import Floats
from sovrisk.model.policy.effect import Instrument
from sovrisk.model.shocks.position import Position
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.shock import NO_SHOCK, Shock

#: How far the reverse stress test looks: a depreciation of 900%, 100 points, all reserves.
REVERSE_LIMITS = {"depreciation": 9.0, "local_rate": 1.0, "reserves": -1.0}

_GRIDS, _STEPS = 4, 32


def reverse_stress(
    position: Position, distances: Sequence[float], *policies: Instrument, after: Shock = NO_SHOCK
) -> dict[str, Floats]:
    """For each factor of `REVERSE_LIMITS`, the shock that alone takes the verdict to each distance.

    Zero where it is there already; NaN where the limit does not get it there. Reserves are left
    out when they are unknown. With `after`, the answer comes on top of that shock.
    """
    limits = dict(REVERSE_LIMITS)
    if np.isnan(position.sheet.reserves_usd):
        del limits["reserves"]
    targets = np.asarray(distances)[:, np.newaxis]
    own_row = np.diag(list(limits.values()))[:, :, np.newaxis, np.newaxis]

    def is_reached(share_of_limit: Floats) -> NDArray[np.bool_]:
        sizes = dict(zip(limits, own_row * share_of_limit, strict=True))
        outcome = revalue(position, after + Shock(**sizes), *policies)
        return outcome.verdict.distance <= targets

    shares = _first_reached(is_reached, (len(limits), len(distances)))
    return {name: row * limits[name] + 0.0 for name, row in zip(limits, shares, strict=True)}


def _first_reached(
    is_reached: Callable[[Floats], NDArray[np.bool_]], shape: tuple[int, int]
) -> Floats:
    """The least share from 0 to 1 that is enough, or NaN, by ever finer grids.

    A valuation costs much the same for one share as for a hundred, so this beats bisection.
    """
    start, width = np.zeros(shape), 1.0
    for _ in range(_GRIDS):
        width /= _STEPS
        grid = np.minimum(start[..., np.newaxis] + width * np.arange(_STEPS + 1), 1)
        reached = is_reached(grid)
        first = reached.argmax(axis=-1)
        start += width * np.maximum(first - 1, 0)
    return np.where(reached.any(axis=-1), start + width * (first > 0), np.nan)
