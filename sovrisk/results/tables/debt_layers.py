"""`debt_layers`: the claims on sovereign assets, by seniority."""

import numpy as np

from sovrisk.model.layers.debt_stack import debt_stack
from sovrisk.model.shocks.revalue import revalue
from sovrisk.results.study import Question
from sovrisk.results.tables.notes import as_text, notes_on
from sovrisk.results.tables.rows import assumed
from sovrisk.results.tables.table import (
    MONEY,
    STATUS,
    TEXT,
    Column,
    NonNegative,
    Row,
    Table,
    View,
)

_FULL_COVER = 0.995


class LayerRow(Row, total=False):
    layer: str
    seniority: int
    barrier_usd: NonNegative
    value_usd: float
    expected_loss_usd: NonNegative
    spread_bp: NonNegative
    distance_to_distress: float
    note: str | None


def build(question: Question) -> list[LayerRow]:
    """Foreign tranches, local debt and the junior claim, which add up to the assets."""
    study, shock, policies = question.study, question.settled_shock, question.instruments
    outcome = revalue(study.position, shock, *policies)
    if outcome.uncapped_assets_usd <= 0:
        return [LayerRow(layer="junior", status="losses exceed implied assets")]

    options = study.options
    debts = debt_stack(outcome, options.foreign_tranches, options.equal_priority)
    rows = [
        LayerRow(
            layer=name,
            seniority=1 if options.equal_priority else rank,
            barrier_usd=float(tranche.barrier),
            value_usd=float(tranche.value),
            expected_loss_usd=float(tranche.expected_loss),
            spread_bp=float(tranche.spread_bp),
            distance_to_distress=float(tranche.distance_to_distress),
        )
        for rank, (name, tranche) in enumerate(debts.items(), start=1)
    ]
    left = float(outcome.valuation.assets) - sum(row["value_usd"] for row in rows)
    rows.append(LayerRow(layer="junior", seniority=rows[-1]["seniority"] + 1, value_usd=left))

    notes = notes_on(outcome, shock)
    if np.isnan(outcome.sheet.lc_debt_usd):
        notes.append("local debt is unknown, and is part of the junior layer")
    elif outcome.local_cover < _FULL_COVER:
        notes.append(f"the assets cover {outcome.local_cover:.0%} of local debt and base money")
    for row in rows:
        row["status"] = "ok"
        row["note"] = as_text(notes)
        row["assumed"] = assumed(study, shock, policies)
    return rows


_VIEW = View(
    "Layers",
    [
        Column("layer", "", TEXT),
        Column("seniority", "seniority", "d"),
        Column("barrier_usd", "owed", MONEY),
        Column("value_usd", "value", MONEY),
        Column("expected_loss_usd", "expected\nloss", MONEY),
        Column("spread_bp", "spread\nbp", ",.0f"),
        Column("distance_to_distress", "distance", ".2f"),
        STATUS,
    ],
)

TABLE = Table("debt_layers", "layers", LayerRow, build, [_VIEW])
