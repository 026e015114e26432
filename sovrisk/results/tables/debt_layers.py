"""`debt_layers`: the claims on sovereign assets, by seniority."""

import numpy as np

from sovrisk.model.layers.debt_stack import debt_stack
from sovrisk.model.layers.tranches import Tranche
from sovrisk.results.study import Question
from sovrisk.results.tables.notes import as_text, notes_on
from sovrisk.results.tables.rows import assumed, is_hand_written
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

_ROUNDING = 1e-6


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
    """Foreign tranches, local debt and the junior claim. Their values add up to the assets."""
    study, shock, outcome = question.study, question.settled_shock, question.outcome
    if outcome.uncapped_assets_usd <= 0:
        return [LayerRow(layer="junior", status="losses exceed implied assets")]

    options = study.options
    debts, junior = debt_stack(outcome, options.foreign_tranches, options.equal_priority)
    rows = [_valued(name, tranche) for name, tranche in debts.items()]
    notes = notes_on(outcome, shock)
    if np.isnan(outcome.local_debt_usd):
        notes.append("local debt is unknown, and is part of the junior layer")
    elif outcome.local_debt_usd > 0 and "local" not in debts:
        owed = float(outcome.local_debt_usd)
        rows.append(LayerRow(layer="local", status="not applicable", barrier_usd=owed))
        notes.append("local debt is no claim on this spec's assets, which serve foreign creditors")
    for rank, row in enumerate(rows, start=1):
        row["seniority"] = 1 if options.equal_priority else rank
    last = rows[-1]["seniority"] + 1
    rows.append(LayerRow(layer="junior", status="ok", seniority=last, value_usd=float(junior)))

    shared = LayerRow(note=as_text(notes), assumed=assumed(study, shock, question.instruments))
    return [row | shared for row in rows]


def _valued(name: str, tranche: Tranche) -> LayerRow:
    return LayerRow(
        layer=name,
        status="ok",
        barrier_usd=float(tranche.barrier),
        value_usd=float(tranche.value),
        expected_loss_usd=float(tranche.expected_loss),
        spread_bp=float(tranche.spread_bp),
        distance_to_distress=float(tranche.distance_to_distress),
    )


def _seniors_are_worth_more(rows: list[LayerRow]) -> bool:
    debts = [row for row in rows if row["status"] == "ok" and "barrier_usd" in row]
    prices = [row["value_usd"] / row["barrier_usd"] for row in debts]
    return not np.any(np.diff(prices) > _ROUNDING)


_CLAIM = [
    Column("layer", "", TEXT),
    Column("seniority", "seniority", "d"),
    Column("barrier_usd", "owed", MONEY),
]
_DISTANCE = Column("distance_to_distress", "distance", ".2f")
# A real country's risk-neutral values lie far from market prices, and would be taken for them.
_VIEW = View(
    "Layers of debt, and each one's distance to its first loss",
    [*_CLAIM, _DISTANCE, STATUS],
    only=lambda row: not is_hand_written(row) and ("barrier_usd" in row or row["status"] != "ok"),
)
_PAPERS_VIEW = View(
    "Layers",
    [
        *_CLAIM,
        Column("value_usd", "value", MONEY),
        Column("expected_loss_usd", "expected\nloss", MONEY),
        Column("spread_bp", "spread\nbp", ",.0f"),
        _DISTANCE,
        STATUS,
    ],
    only=is_hand_written,
)

TABLE = Table(
    name="debt_layers",
    part="layers",
    row_type=LayerRow,
    build=build,
    views=[_VIEW, _PAPERS_VIEW],
    checks={"a junior claim is worth more per dollar than a senior one": _seniors_are_worth_more},
)
