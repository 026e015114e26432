"""`var_coverage`: how often a country's past value at risk was exceeded."""

from datetime import date

from sovrisk.model.simulation.coverage import can_score, past_forecasts
from sovrisk.results.study import Question
from sovrisk.results.tables.rows import recording_status
from sovrisk.results.tables.table import STATUS, Column, Probability, Row, Table, View

_CONFIDENCES = (0.95, 0.99)


class CoverageRow(Row, total=False):
    method: str
    confidence: Probability
    horizon_quarters: int
    first_week: date
    last_week: date
    forecasts: int
    breaches: int
    breach_rate: Probability


def build(question: Question) -> list[CoverageRow]:
    """One row for each confidence. The past does not depend on the question's shock or policies."""
    study, options = question.study, question.study.options
    shared = CoverageRow(method=options.method, horizon_quarters=options.horizon_quarters)
    confidences = sorted(filter(can_score, {*_CONFIDENCES, options.confidence}))
    forecasts = None
    with recording_status(shared):
        forecasts = past_forecasts(
            study.position,
            study.past,
            study.rng("coverage"),
            method=options.method,
            horizon_quarters=options.horizon_quarters,
            history_years=options.history_years,
            degrees_of_freedom=options.degrees_of_freedom,
        )
    rows = [shared | CoverageRow(confidence=confidence) for confidence in confidences]
    if forecasts is None:
        return rows
    for row in rows:
        row["first_week"], row["last_week"] = forecasts.weeks[0], forecasts.weeks[-1]
        row["forecasts"] = len(forecasts.weeks)
        row["breaches"] = forecasts.breaches(row["confidence"])
        row["breach_rate"] = row["breaches"] / row["forecasts"]
    return rows


_VIEW = View(
    "How often the distance fell below the tail of past forecasts",
    [
        Column("confidence", "confidence", ".1%"),
        Column("forecasts", "forecasts", "d"),
        Column("breaches", "breaches", "d"),
        Column("breach_rate", "share", ".1%"),
        STATUS,
    ],
    only=lambda row: row["status"] == "ok",
)

TABLE = Table("var_coverage", "var", CoverageRow, build, [_VIEW])
