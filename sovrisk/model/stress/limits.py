"""The mechanism run backwards: how large a shock, and how many reserves, reach a given distance."""

from collections.abc import Sequence

import numpy as np

from sovrisk.model.merton import Floats
from sovrisk.model.roots import bisect
from sovrisk.model.stress.mechanism import NO_SHOCK, revalue
from sovrisk.model.stress.policies import Deal, Instrument
from sovrisk.model.stress.position import Position, Unavailable
from sovrisk.model.stress.shocks import Shock

#: How far the reverse stress test looks: a dollar ten times dearer, 100 points, all reserves.
REVERSE_LIMITS = {"depreciation": 9.0, "local_rate": 1.0, "reserves": -1.0}

_MOST_RESERVES = 20.0  # Times today's assets.


def reverse_stress(
    position: Position, distances: Sequence[float], *policies: Instrument, after: Shock = NO_SHOCK
) -> dict[str, Floats]:
    """For each factor of `REVERSE_LIMITS`, the shock that alone takes the country to each distance.

    Zero where it is there already; NaN where the limit does not get it there. Reserves are left
    out when they are unknown. With `after`, the answer comes on top of that shock.
    """
    limits = dict(REVERSE_LIMITS)
    if np.isnan(position.sheet.reserves_usd):
        del limits["reserves"]
    own_row = np.diag(list(limits.values()))[:, :, np.newaxis]

    def margin(share_of_limit: Floats) -> Floats:
        shock = after + Shock(**dict(zip(limits, own_row * share_of_limit, strict=True)))
        return revalue(position, shock, *policies).valuation.distance_to_distress - distances

    none = np.zeros((len(limits), len(distances)))
    shares = np.where(margin(none) <= 0, 0.0, bisect(margin, none, none + 1, steps=20))
    return {name: row * limits[name] + 0.0 for name, row in zip(limits, shares, strict=True)}


def adequate_reserves(
    position: Position,
    draws: Shock = NO_SHOCK,
    *policies: Instrument,
    target: float,
    confidence: float = 0.95,
) -> float:
    """The least reserves that keep the distance above `target` in `confidence` of the draws."""
    position.require("reserves_usd")
    held = float(revalue(position, NO_SHOCK, *policies).sheet.reserves_usd)
    scale = float(position.baseline.assets)

    def margin(log_reserves: Floats) -> Floats:
        # A trace is kept, so that rounding cannot overdraw.
        change = Deal(reserves_usd=scale * (np.expm1(log_reserves) + 1e-13) - held)
        distance = revalue(position, draws, *policies, change).valuation.distance_to_distress
        return np.asarray(np.quantile(distance, 1 - confidence) - target)

    if margin(np.array(0.0)) >= 0:
        return 0.0
    root = bisect(margin, 0.0, np.log1p(_MOST_RESERVES), steps=14)
    if np.isnan(root):
        raise Unavailable(
            "out of reach",
            f"Reserves of {_MOST_RESERVES:g} times today's assets would not hold a distance of "
            f"{target:g}. Choose a lower target.",
        )
    return scale * float(np.expm1(root))
