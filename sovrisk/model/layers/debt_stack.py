"""A country's own layers: foreign debt as the spec values it, then local debt as it is booked."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from sovrisk.model.layers.tranches import Tranche, layers
from sovrisk.model.merton import BP
from sovrisk.model.shocks.outcome import Outcome


def debt_stack(
    outcome: Outcome, foreign_shares: Mapping[str, float], equal_priority: bool
) -> dict[str, Tranche]:
    """Each debt by name, most senior first. What they leave of the assets is the junior layer."""
    valuation = outcome.valuation
    sizes = [share * valuation.barrier for share in foreign_shares.values()]
    foreign, _ = layers(valuation, sizes, equal_priority=equal_priority)
    debts = dict(zip(foreign_shares, foreign, strict=True))
    if outcome.local_debt_usd > 0:
        debts["local"] = _local_debt(outcome)
    if equal_priority:
        return _with_losses_shared(outcome, debts)
    return debts


def _local_debt(outcome: Outcome) -> Tranche:
    """Its premium pays for the risk of distress, so its only loss is what assets do not cover."""
    owed, valuation = outcome.local_debt_usd, outcome.valuation
    return Tranche(
        barrier=owed,
        value=owed * outcome.local_cover,
        expected_loss=owed * (1 - outcome.local_cover),
        spread_bp=np.asarray(outcome.local_premium_bp),
        distance_to_distress=valuation.distance_to_distress,
    )


def _with_losses_shared(outcome: Outcome, debts: dict[str, Tranche]) -> dict[str, Tranche]:
    """Every debt has the same spread. What foreign debt loses by that goes to the junior layer."""
    if "local" not in debts:
        return debts
    local = debts.pop("local")
    promised = {name: debt.value + debt.expected_loss for name, debt in debts.items()}
    lost_in_distress = local.barrier * outcome.valuation.default_probability
    losses = lost_in_distress + sum(debt.expected_loss for debt in debts.values())
    share = losses / (local.barrier + sum(promised.values()))
    spread = -np.log1p(-share) * BP / outcome.valuation.horizon
    shared = {}
    for name, debt in debts.items():
        loss = share * promised[name]
        shared[name] = replace(
            debt, value=promised[name] - loss, expected_loss=loss, spread_bp=spread
        )
    shared["local"] = replace(local, spread_bp=spread)
    return shared
