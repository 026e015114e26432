"""`risk_histograms`: the simulated distribution of each measure of `value_at_risk`."""

from typing import TypedDict

import numpy as np

from sovrisk.errors import Unavailable
from sovrisk.results.study import Question
from sovrisk.results.tables.table import (
    Probability,
    Table,
)


class BinRow(TypedDict):
    measure: str
    bin: int
    low: float
    high: float
    share: Probability


def build(question: Question) -> list[BinRow]:
    """No rows where there is no simulation: `value_at_risk` says why."""
    try:
        histograms = question.simulation.histograms
    except Unavailable:
        return []
    return [
        BinRow(measure=name, bin=i + 1, low=seen.edges[i], high=seen.edges[i + 1], share=share)
        for name, seen in histograms.items()
        for i, share in enumerate(seen.shares)
    ]


def _shares_add_up(rows: list[BinRow]) -> bool:
    measures = {row["measure"] for row in rows}
    return bool(np.isclose(sum(row["share"] for row in rows), len(measures)))


TABLE = Table(
    name="risk_histograms",
    part="var",
    row_type=BinRow,
    build=build,
    checks={"the bins do not hold all the draws": _shares_add_up},
)
