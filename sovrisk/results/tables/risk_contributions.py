"""`risk_contributions`: each drawn factor's part in the expected shortfall."""

from typing import Annotated

from sovrisk.errors import Unavailable
from sovrisk.model.simulation.measures import (
    Contribution,
)
from sovrisk.results.study import Question
from sovrisk.results.tables.rows import assumed_in_draws, recording_status
from sovrisk.results.tables.table import (
    MONEY,
    STATUS,
    TEXT,
    Column,
    Range,
    Row,
    Table,
    View,
)

_ALWAYS_LISTED = ("depreciation", "local_rate")


class ContributionRow(Row, total=False):
    factor: str
    assets_shortfall_usd: float
    distance_shortfall: float
    factor_vol: float | None
    correlation: Annotated[float, Range(-1, 1)]


def build(question: Question) -> list[ContributionRow]:
    """One row for each factor that is drawn, and one for their interaction."""
    study = question.study
    position, dispersion = study.position, study.dispersion
    try:
        contributions = question.simulation.contributions
    except Unavailable as reason:
        return [ContributionRow(factor=name, status=reason.status) for name in _ALWAYS_LISTED]

    vols = {"growth": position.assumptions.growth_vol, **position.factors.vols}
    names = [position.factors.name_beside(name) for name in dispersion.names]
    vols.update(zip(names, dispersion.vols, strict=True))
    correlations = dict(zip(names[1:], dispersion.correlation[0, 1:], strict=True))
    assumptions = assumed_in_draws(study, question.instruments)
    rows = []
    for factor in dict.fromkeys([*_ALWAYS_LISTED, *contributions]):
        row = ContributionRow(factor=factor)
        rows.append(row)
        with recording_status(row):
            if factor == "local_rate" and factor not in dispersion.names:
                position.require("local_rate")
            if factor in correlations:
                row["correlation"] = correlations[factor]
            part = contributions.get(factor, Contribution(0.0, 0.0))
            row["assets_shortfall_usd"] = part.assets_usd
            row["distance_shortfall"] = part.distance_to_distress
            row["factor_vol"] = vols.get(factor)
            row["assumed"] = assumptions
    return rows


_VIEW = View(
    "Parts of the expected shortfall",
    [
        Column("factor", "", TEXT),
        Column("assets_shortfall_usd", "assets", MONEY),
        Column("distance_shortfall", "distance", "z.3f"),
        Column("factor_vol", "volatility", ".1%"),
        Column("correlation", "correlation with\ndepreciation", "z.2f"),
        STATUS,
    ],
)

TABLE = Table("risk_contributions", "var", ContributionRow, build, [_VIEW])
