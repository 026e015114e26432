"""`value_at_risk`: the bad tail of each measure over the draws."""

from dataclasses import asdict
from typing import cast

from sovrisk.model.simulation.measures import MEASURES
from sovrisk.results.study import Question
from sovrisk.results.tables.rows import (
    IN_DEFAULT,
    assumed_in_draws,
    is_hand_written,
    recording_status,
)
from sovrisk.results.tables.table import (
    AS_MEASURE,
    STATUS,
    TEXT,
    Column,
    NonNegative,
    Probability,
    Row,
    Table,
    View,
)

#: Why a measure can be unknown.
_UNKNOWN = {"guarantee_usd": "missing input: bank_equity", "actual_default_probability": IN_DEFAULT}


class RiskRow(Row, total=False):
    measure: str
    method: str
    confidence: Probability
    draws: int
    baseline: float
    mean: float
    mean_se: NonNegative
    quantile: float
    value_at_risk: float
    value_at_risk_se: NonNegative
    expected_shortfall: float
    expected_shortfall_se: NonNegative


def build(question: Question) -> list[RiskRow]:
    """One row for each of `MEASURES`."""
    study = question.study
    options = study.options
    rows = []
    for name in MEASURES:
        row = RiskRow(
            measure=name, method=options.method, confidence=options.confidence, draws=options.draws
        )
        rows.append(row)
        with recording_status(row):
            distribution = question.simulation.distributions.get(name)
            if distribution is None:
                row["status"] = _UNKNOWN.get(name, "did not converge")
                continue
            row.update(cast(RiskRow, asdict(distribution)))
            row["assumed"] = assumed_in_draws(study, question.instruments)
    return rows


def _shortfall_is_the_larger(rows: list[RiskRow]) -> bool:
    valued = [row for row in rows if row["status"] == "ok"]
    return all(row["expected_shortfall"] >= row["value_at_risk"] for row in valued)


def _probabilities_are_proper(rows: list[RiskRow]) -> bool:
    valued = [row for row in rows if row["status"] == "ok" and "probability" in row["measure"]]
    return all(
        0 <= x <= 1 for row in valued for x in (row["baseline"], row["mean"], row["quantile"])
    )


_LABELS = {
    "actual_default_probability": "default in a year",
    "distance_to_distress": "distance",
    "assets_usd": "assets",
    "capital_usd": "capital",
    "guarantee_usd": "guarantee",
    "default_probability": "risk-neutral PD",
    "spread_bp": "spread, bp",
}
_FOR_EVERY_COUNTRY = (
    "actual_default_probability",
    "distance_to_distress",
    "assets_usd",
    "guarantee_usd",
)
_VIEW = View(
    "Value at risk ({simulation})",
    [
        Column("measure", "", TEXT, _LABELS),
        Column("baseline", "start", AS_MEASURE),
        Column("mean", "mean", AS_MEASURE),
        Column("quantile", "tail", AS_MEASURE),
        Column("value_at_risk", "at risk", AS_MEASURE),
        Column("value_at_risk_se", "its\nerror", AS_MEASURE),
        Column("expected_shortfall", "expected\nshortfall", AS_MEASURE),
        STATUS,
    ],
    only=lambda row: is_hand_written(row) or row["measure"] in _FOR_EVERY_COUNTRY,
    order=lambda row: list(_LABELS).index(row["measure"]),
)

TABLE = Table(
    name="value_at_risk",
    part="var",
    row_type=RiskRow,
    build=build,
    views=[_VIEW],
    checks={
        "an expected shortfall is below its value at risk": _shortfall_is_the_larger,
        "a simulated probability is outside 0 to 1": _probabilities_are_proper,
    },
)
