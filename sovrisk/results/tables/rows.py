"""What the builders of result tables share: a row's status, and the assumptions behind it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from sovrisk.errors import Unavailable
from sovrisk.model.policy.effect import Instrument, combined_effect
from sovrisk.model.shocks.shock import SHOCKS, Shock, is_nonzero
from sovrisk.results.study import Study
from sovrisk.results.tables.table import Row

IN_DEFAULT = "in default"

_DRAWN_BY = {"stock_market": "stock_correlation", "disaster": "factors"}
_BANK_LOSSES = {
    "depreciation": "bank_loss_per_depreciation",
    "local_rate": "bank_loss_per_rate",
    "growth": "bank_loss_per_recession",
}
_SECTOR_ASSUMPTIONS = {
    "bank": ("guarantee_share",),
    "corporate": ("corporate_fx_share", "corporate_bank_share"),
}


def is_hand_written(row: Mapping[str, Any]) -> bool:
    """Such a sheet has no week. Its screens add the papers' risk-neutral figures."""
    return row["week"] is None


@contextmanager
def recording_status(row: Row) -> Iterator[None]:
    """Fill a row in. If the country cannot have it, its status says why and the rest go on."""
    row["status"] = "ok"
    try:
        yield
    except Unavailable as reason:
        row["status"] = reason.status


def assumed(
    study: Study, shock: Shock, policies: Sequence[Instrument] = (), also: Sequence[str] = ()
) -> str | None:
    """The assumed inputs and parameters on which a result under this shock rests."""
    position = study.position
    names = {*study.assumed_inputs, *also, *position.spec.assumptions_behind(shock)}
    for name, kind in SHOCKS.items():
        if shock.moves(name):
            names.update(kind.assumptions)
    if "bank" in position.sectors:
        for sector in position.sectors:
            names.update(_SECTOR_ASSUMPTIONS[sector])
        names.update(name for part, name in _BANK_LOSSES.items() if shock.moves(part))
    effect = combined_effect(position, shock, policies)
    hedged = is_nonzero(effect.payoff_usd) or is_nonzero(effect.indexed_usd)
    if shock.factors and (hedged or position.exposure.exposures):
        names.add("factors")
    names.update(effect.assumptions)
    return ", ".join(sorted(names)) or None


def assumed_in_draws(
    study: Study, policies: Sequence[Instrument] = (), also: Sequence[str] = ()
) -> str | None:
    """The same for a simulated result."""
    position = study.position
    drawn = [name for part, name in _DRAWN_BY.items() if study.draws.moves(part)]
    if position.exposure.draw_growth:
        drawn.append("growth_vol")
    if position.has_own_currency:
        drawn += ["devaluation_probability", "devaluation_size"]
    return assumed(study, study.draws, policies, [*also, *study.dispersion.assumed, *drawn])
