"""A country's own layers: its foreign tranches, then local debt where the spec can value it."""

from collections.abc import Mapping

from sovrisk.model.layers.tranches import Tranche, layers
from sovrisk.model.merton import Floats
from sovrisk.model.shocks.outcome import Outcome


def debt_stack(
    outcome: Outcome, foreign_shares: Mapping[str, float], equal_priority: bool
) -> tuple[dict[str, Tranche], Floats]:
    """Each debt by name, most senior first, and the junior claim that they leave.

    All are tranches of one valuation, so none is worth more per dollar than one above it.
    """
    valuation = outcome.valuation
    sizes = {name: share * valuation.barrier for name, share in foreign_shares.items()}
    if outcome.position.spec.values_local_debt and outcome.local_debt_usd > 0:
        sizes["local"] = outcome.local_debt_usd
    tranches, junior = layers(valuation, list(sizes.values()), equal_priority=equal_priority)
    return dict(zip(sizes, tranches, strict=True)), junior
