"""The vicious circle of Gray et al. (2008), section IV.B, as a fixed point."""

from dataclasses import dataclass

import numpy as np

from sovrisk.errors import Unavailable
from sovrisk.model.merton import BP
from sovrisk.model.policy.effect import Instrument
from sovrisk.model.shocks.position import Position
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.shock import NO_SHOCK, Shock

_TOLERANCE = 1e-7
_MOST_ROUNDS = 200
_RUNAWAY = 1.0  # A premium 100 points above today's.


@dataclass(frozen=True, eq=False)
class Feedback:
    """The shock together with all that it sets off. None if the circle never settles."""

    shock: Shock | None
    rounds: int


def feed_back(position: Position, shock: Shock, *policies: Instrument) -> Feedback:
    """Let a higher local premium raise rates and weaken the currency, until nothing more moves.

    The depreciation brings volatility, and all three raise the premium again. Only the change
    from today's premium feeds back, since markets have already priced today's.
    """
    assumed = position.assumptions
    today = revalue(position, NO_SHOCK).local_premium_bp
    if np.isnan(today):
        raise Unavailable(
            "no local-currency debt", "Without a figure for it there is no premium to feed back."
        )
    rise = 0.0
    for rounds in range(1, _MOST_ROUNDS + 1):
        total = shock + Shock(
            local_rate=assumed.rate_per_premium * rise,
            depreciation=np.expm1(assumed.depreciation_per_premium * rise),
        )
        last = rise
        rise = float(revalue(position, total, *policies).local_premium_bp - today) / BP
        if abs(rise - last) < _TOLERANCE:
            return Feedback(total, rounds)
        if not abs(rise) * max(assumed.depreciation_per_premium / 10, 1) < _RUNAWAY:
            break
    return Feedback(None, rounds)
