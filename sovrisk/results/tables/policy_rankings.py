"""`policy_rankings`: policies compared on common random draws, net of costs and size for size."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np
from scipy.special import ndtr

from sovrisk.model.merton import Floats
from sovrisk.model.policy.effect import Instrument, PolicyEffect
from sovrisk.model.policy.hedges import CreditLine, HeldReserves
from sovrisk.model.policy.reserves import is_left_short
from sovrisk.model.shocks.outcome import Outcome
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.shock import NO_SHOCK
from sovrisk.model.simulation.measures import MEASURES, tail_size
from sovrisk.results.study import Question, Study
from sovrisk.results.tables.consequences import (
    CASH_COLUMNS,
    VERDICT_COLUMNS,
    CashRow,
    VerdictRow,
    cash_row,
    verdict_row,
)
from sovrisk.results.tables.rows import assumed_in_draws, is_hand_written, recording_status
from sovrisk.results.tables.table import (
    COST,
    MONEY,
    STATUS,
    TEXT,
    Column,
    NonNegative,
    Probability,
    Table,
    View,
)

#: Gains are scaled to this share of the barrier, the size of the papers' operations.
_COMMON_SIZE = 0.1


class RankingRow(VerdictRow, CashRow, total=False):
    policy: str
    rank: int
    mean_actual_default_probability: Probability
    tail_actual_default_probability: Probability
    mean_distance_to_distress: float
    tail_distance_to_distress: float
    mean_default_probability: Probability
    tail_default_probability: Probability
    mean_spread_bp: NonNegative
    tail_spread_bp: NonNegative
    assets_at_risk_usd: float
    assets_shortfall_usd: float
    scaled_gain: float
    mean_distance_change: float
    mean_distance_change_se: NonNegative
    size_usd: NonNegative
    fair_cost_usd: float
    carry_usd: NonNegative
    term_premium_usd: NonNegative
    growth_cost_usd: NonNegative
    fees_usd: float


def build(question: Question) -> list[RankingRow]:
    """Doing nothing, and each policy, on the same draws. Rank 1 gains most for its size.

    The question's policies are ranked alone and together. Without any, all of the study's are.
    """
    study = question.study
    position = study.position
    chosen = dict(question.policies)
    if len(chosen) > 1:
        chosen["together"] = question.instruments
    shock = replace(question, policies={}).settled_shock
    draws = shock + study.draws
    unchanged = revalue(position, draws)

    rows = []
    for name, policies in _contenders(chosen or study.policies).items():
        row = RankingRow(policy=name)
        with recording_status(row):
            start = revalue(position, NO_SHOCK, *policies)
            shocked = start if shock is NO_SHOCK else revalue(position, shock, *policies)
            drawn = revalue(position, draws, *policies) if policies else unchanged
            gain = drawn.valuation.distance_to_distress - unchanged.valuation.distance_to_distress
            changes = drawn.valuation.assets - start.valuation.assets
            row.update(risk_row(study, shocked, drawn, changes))
            row.update(cast(RankingRow, cash_row(study, shocked, policies)))
            row.update(_cost_row(start.effect))
            row["mean_distance_change"] = float(gain.mean())
            row["mean_distance_change_se"] = float(gain.std() / np.sqrt(gain.size))
            row["assumed"] = assumed_in_draws(study, policies)
            row["status"] = _why_unranked(start) or "ok"
        rows.append(row)

    _rank(study, [row for row in rows if row["status"] == "ok"], baseline=rows[0])
    return sorted(rows, key=lambda row: row.get("rank", np.inf))


def _why_unranked(outcome: Outcome) -> str | None:
    """The distance counts cash alone, so it would flatter a policy whose harm lies elsewhere."""
    if outcome.effect.reliefs:
        return "not ranked: a restructuring"
    if is_left_short(outcome):
        return "not ranked: leaves reserves below adequate"
    return None


def risk_row(study: Study, start: Outcome, drawn: Outcome, asset_changes: Floats) -> RankingRow:
    """The verdict, the mean and tail of each ranked measure over the draws, and assets at risk.

    Changes in assets are from the position after the policy, so borrowed money is no gain.
    """
    valuation, confidence = drawn.valuation, study.options.confidence
    distance, spread = valuation.distance_to_distress, valuation.spread_bp
    count = tail_size(distance.size, confidence)
    tail_distance = float(np.partition(distance, count)[count])
    tail_spread = float(np.partition(spread, -1 - count)[-1 - count])
    actual = drawn.actual_default_probability
    losses = -np.partition(asset_changes, count)[: count + 1]
    return cast(RankingRow, verdict_row(study, start)) | RankingRow(
        mean_actual_default_probability=float(actual.mean()),
        tail_actual_default_probability=float(np.partition(actual, -1 - count)[-1 - count]),
        mean_distance_to_distress=float(distance.mean()),
        tail_distance_to_distress=tail_distance,
        mean_default_probability=float(valuation.default_probability.mean()),
        tail_default_probability=float(ndtr(-tail_distance)),
        mean_spread_bp=float(spread.mean()),
        tail_spread_bp=tail_spread,
        assets_at_risk_usd=float(losses[-1]),
        assets_shortfall_usd=float(losses[:-1].mean()),
    )


def _cost_row(effect: PolicyEffect) -> RankingRow:
    return RankingRow(
        size_usd=float(effect.size_usd),
        fair_cost_usd=float(effect.cost_usd + effect.growth_cost_usd),
        carry_usd=float(effect.carry_usd),
        term_premium_usd=float(effect.term_premium_usd),
        growth_cost_usd=float(effect.growth_cost_usd),
        fees_usd=float(effect.fees_usd),
    )


def _rank(study: Study, rows: Sequence[Any], baseline: Any) -> None:
    """By gain for a common size. By total gain, the largest policy or package would always win."""
    column = study.options.rank_by
    _, measure = column.split("_", 1)
    adverse = MEASURES[measure]
    common_size = _COMMON_SIZE * float(study.position.sheet.barrier_usd)
    for row in rows:
        gain = adverse * baseline[column] - adverse * row[column]
        size = row["size_usd"] or common_size
        row["scaled_gain"] = gain * common_size / size
    for row in rows:
        better = [other for other in rows if other["scaled_gain"] > row["scaled_gain"]]
        row["rank"] = 1 + len(better)


def _contenders(policies: Mapping[str, Sequence[Instrument]]) -> dict[str, Sequence[Instrument]]:
    """Doing nothing, each policy, and for each credit line the same reserves held outright."""
    held = {
        f"{name} as reserves": [HeldReserves(x) if isinstance(x, CreditLine) else x for x in parts]
        for name, parts in policies.items()
        if any(isinstance(part, CreditLine) for part in parts)
    }
    return {"baseline": (), **policies, **held}


def _has_figures(row: Mapping[str, Any]) -> bool:
    return "size_usd" in row


DRAWN_COLUMNS = [
    Column("mean_distance_to_distress", "mean\ndistance", ".3f"),
    Column("tail_distance_to_distress", "tail\ndistance", ".3f"),
    Column("assets_at_risk_usd", "assets\nat risk", MONEY),
]
_POLICY = Column("policy", "", TEXT)
_RANKING = View(
    "Policies by their gain in {rank_by} for each tenth of the barrier committed",
    [
        _POLICY,
        Column("rank", "rank", "d"),
        Column("scaled_gain", "gain", "+z.3g"),
        Column("size_usd", "size", COST),
        Column("fair_cost_usd", "cost", COST),
        Column("carry_usd", "of which\ncarry", COST),
        STATUS,
    ],
)
_RISK = View(
    "Risk after each policy at its full size, net of its cost",
    [_POLICY, *VERDICT_COLUMNS],
    only=_has_figures,
)
_CASH = View(
    "Debt and financing needs over GDP, and reserves, after each policy",
    [_POLICY, *CASH_COLUMNS],
    only=_has_figures,
)
_PAPERS_RISK = View(
    "Risk in the draws ({simulation})",
    [
        _POLICY,
        *DRAWN_COLUMNS,
        Column("mean_default_probability", "mean risk-\nneutral PD", ".2%"),
        Column("tail_default_probability", "tail risk-\nneutral PD", ".1%"),
        Column("mean_spread_bp", "mean\nbp", ",.0f"),
        Column("tail_spread_bp", "tail\nbp", ",.0f"),
    ],
    only=lambda row: _has_figures(row) and is_hand_written(row),
)

TABLE = Table(
    "policy_rankings", "policies", RankingRow, build, [_RANKING, _RISK, _CASH, _PAPERS_RISK]
)
