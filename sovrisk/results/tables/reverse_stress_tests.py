"""`reverse_stress_tests`: the single shock that would take a country to each alert level."""

import numpy as np

from sovrisk.errors import Unavailable
from sovrisk.model.default_risk import actual_default_probability
from sovrisk.model.levels import LEVELS
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.reverse import REVERSE_LIMITS, reverse_stress
from sovrisk.model.shocks.shock import Shock
from sovrisk.results.study import Question
from sovrisk.results.tables.rows import IN_DEFAULT, assumed
from sovrisk.results.tables.table import (
    STATUS,
    TEXT,
    VERDICT,
    Column,
    Probability,
    Row,
    Table,
    View,
)


class ReverseRow(Row, total=False):
    factor: str
    level: str
    threshold: float
    actual_default_probability: Probability
    shock: float


def build(question: Question) -> list[ReverseRow]:
    """One row for each factor and level, on top of the question's shock and policies."""
    study, start, policies = question.study, question.settled_shock, question.instruments
    if question.outcome.verdict.evidence.in_default:
        return [
            ReverseRow(factor=factor, level=level, threshold=threshold, status=IN_DEFAULT)
            for factor in REVERSE_LIMITS
            for level, threshold in study.levels.items()
        ]

    thresholds = list(study.levels.values())
    failure = "missing input: reserves"  # The one factor that can be unknown.
    try:
        sizes = reverse_stress(study.position, thresholds, *policies, after=start)
    except Unavailable as reason:
        sizes, failure = {}, reason.status

    reached = LEVELS.index(study.level_at(float(question.outcome.verdict.distance)))
    probabilities = actual_default_probability(thresholds, study.position.spec)
    rows = []
    for factor, limit in REVERSE_LIMITS.items():
        for i, (level, threshold) in enumerate(study.levels.items()):
            row = ReverseRow(factor=factor, level=level, threshold=threshold, status=failure)
            row["actual_default_probability"] = float(probabilities[i])
            if factor == "depreciation" and not study.position.has_own_currency:
                row["status"] = "no currency of its own"
            elif factor in sizes:
                furthest = start + Shock(**{factor: limit}, factors={})
                row["shock"] = 0.0 if i < reached else float(sizes[factor][i])
                row["status"] = _status(row["shock"])
                if np.isnan(row["shock"]) and _is_held_off(question, furthest, threshold):
                    row["status"] = "held off only by ratings and spreads"
                row["assumed"] = assumed(study, furthest, policies)
            rows.append(row)
    return rows


def _is_held_off(question: Question, furthest: Shock, threshold: float) -> bool:
    """Ratings and spreads do not move with a shock, so "out of reach" could pass for safety."""
    if not question.outcome.verdict.opinions.log_hazard < 0:
        return False
    stages = revalue(question.study.position, furthest, *question.instruments).verdict.stages
    return bool(stages["creditors"].distance <= threshold < stages["opinions"].distance)


def _status(size: float) -> str:
    if np.isnan(size):
        return "out of reach"
    return "already there" if size == 0 else "ok"


_VIEW = View(
    "The shock that reaches each alert level",
    [
        Column("factor", "", TEXT),
        Column("level", "level", TEXT),
        Column("actual_default_probability", "default\nin a year", VERDICT),
        Column("shock", "shock", "+.1%"),
        STATUS,
    ],
)

TABLE = Table("reverse_stress_tests", "reverse", ReverseRow, build, [_VIEW])
