"""Claims of different seniority on the same assets (Gray et al. 2008, section IV.B)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sovrisk.errors import SovriskError
from sovrisk.model.merton import BP, Amount, Floats, Valuation


@dataclass(frozen=True, eq=False)
class Tranche:
    """One layer of debt. Its distance is to the point at which it takes its first loss."""

    barrier: Amount
    value: Floats
    expected_loss: Floats
    spread_bp: Floats
    distance_to_distress: Floats


def layers(
    valuation: Valuation, barriers: Sequence[Amount], *, equal_priority: bool = False
) -> tuple[list[Tranche], Floats]:
    """Tranches of these sizes, most senior first, and the junior claim that is left.

    A tranche between barriers B1 and B2 bears `put(B2) - put(B1)`. With equal priority each bears
    its share of the put on their sum. Either way the claims add up to the valuation's assets.

    Parameters
    ----------
    valuation
        From `price` or `calibrate`. Its own barrier is not used.
    barriers
        The payment promised to each tranche, in the valuation's unit of money.
    equal_priority
        Let the tranches share any loss in proportion to their sizes.

    Returns
    -------
    tuple
        The tranches, and the value of the junior claim. A tranche has a `value` and an
        `expected_loss` in money, a `spread_bp` and a `distance_to_distress`.

    Examples
    --------
    >>> valuation = sovrisk.price(175, 0.38, 100, 0.04, 1)
    >>> (senior, subordinated), junior_claim = sovrisk.layers(valuation, [60, 40])
    >>> round(float(senior.value + subordinated.value + junior_claim), 6)
    175.0
    """
    if not barriers or not all(np.all(np.asarray(size) > 0) for size in barriers):
        raise SovriskError("Layers need at least one tranche, and each must be above zero.")
    tops = np.cumsum(np.broadcast_arrays(*barriers), axis=0, dtype=float)
    stack = [replace(valuation, barrier=top) for top in tops]
    whole = stack[-1]
    if equal_priority:
        tranches = [_share_of(whole, size) for size in barriers]
    else:
        tranches = [_share_of(stack[0], barriers[0])]
        tranches += map(_between, stack, stack[1:], barriers[1:])
    return tranches, whole.junior_claim


def _share_of(debt: Valuation, size: Amount) -> Tranche:
    share = size / debt.barrier
    value, loss = share * debt.risky_debt, share * debt.expected_loss
    return Tranche(size, value, loss, debt.spread_bp, debt.distance_to_distress)


def _between(below: Valuation, above: Valuation, size: Amount) -> Tranche:
    promised = size * np.exp(-above.risk_free * above.horizon)
    loss = np.maximum(above.expected_loss - below.expected_loss, 0)
    # Puts keep their digits while the tranche is safe, and calls once it is nearly worthless.
    safe = loss < promised / 2
    value = np.where(safe, promised - loss, below.junior_claim - above.junior_claim)[()]
    with np.errstate(divide="ignore", invalid="ignore"):
        log_value = np.where(safe, np.log1p(-loss / promised), np.log(value / promised))
    return Tranche(size, value, loss, -log_value * BP / above.horizon, above.distance_to_distress)
