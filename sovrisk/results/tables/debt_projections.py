"""`debt_projections`: the lines of the cash-flow projection, by calendar year."""

from typing import Any, cast

import numpy as np

from sovrisk.model.outlook.projection import Projection
from sovrisk.results.study import Question
from sovrisk.results.tables.table import MONEY, Column, NonNegative, Row, Table, View

_FLOWS = ("primary_deficit", "interest", "residual", "one_off_flows")


class ProjectionRow(Row, total=False):
    year: int
    period_years: NonNegative
    gdp_usd: NonNegative
    debt_to_gdp: NonNegative
    local_debt_to_gdp: NonNegative
    foreign_debt_to_gdp: NonNegative
    opening_debt_to_gdp: NonNegative
    change_from_revaluation: float
    primary_deficit: float
    interest: float
    residual: float
    one_off_flows: float
    foreign_principal: NonNegative
    local_principal: NonNegative
    assumed_local_principal: NonNegative
    gross_financing_needs: float
    foreign_principal_usd: NonNegative
    foreign_interest_usd: NonNegative
    external_financing_need_usd: NonNegative
    reserves_usd: float
    external_need_to_reserves: NonNegative


def build(question: Question) -> list[ProjectionRow]:
    """No rows where there is no projection: `debt_sustainability` says why."""
    if question.projection is None:
        return []
    lines = lines_of(question.projection)
    return [
        cast(
            ProjectionRow, {name: line[t].item() for name, line in lines.items()} | {"status": "ok"}
        )
        for t in range(len(lines["year"]))
    ]


def lines_of(path: Projection) -> dict[str, Any]:
    """An array for each column."""
    periods, causes = path.inputs.periods, path.causes
    reserves = np.full(len(periods), path.reserves_usd)
    yearly_need = path.external_financing_need_usd / periods.lengths
    return {
        "year": periods.years,
        "period_years": periods.lengths,
        "gdp_usd": path.gdp_usd,
        "debt_to_gdp": path.debt,
        "local_debt_to_gdp": path.local_debt,
        "foreign_debt_to_gdp": path.foreign_debt,
        "opening_debt_to_gdp": np.array([path.inputs.debt, *path.debt[:-1]]),
        "change_from_revaluation": causes.inflation + causes.growth + causes.exchange_rate,
        "primary_deficit": causes.primary_balance,
        "interest": causes.interest,
        "residual": causes.residual,
        "one_off_flows": causes.other,
        "foreign_principal": path.foreign_principal_usd / path.gdp_usd,
        "local_principal": path.local_principal,
        "assumed_local_principal": path.assumed_local_principal,
        "gross_financing_needs": path.gross_financing_needs,
        "foreign_principal_usd": path.foreign_principal_usd,
        "foreign_interest_usd": path.foreign_interest_usd,
        "external_financing_need_usd": path.external_financing_need_usd,
        "reserves_usd": reserves,
        "external_need_to_reserves": yearly_need / np.where(reserves > 0, reserves, np.nan),
    }


def _adds_up(rows: list[Any]) -> bool:
    def closing(row: Any) -> float:
        flows = sum(row[name] for name in _FLOWS)
        return float(row["opening_debt_to_gdp"] + row["change_from_revaluation"] + flows)

    return np.allclose([closing(row) for row in rows], [row["debt_to_gdp"] for row in rows])


def _any_row(row: ProjectionRow) -> bool:
    return True


_WHEN = (Column("year", "year", "d"), Column("period_years", "part of\nthe year", ".0%"))
_DEBT = View(
    "Debt and its flows, over GDP",
    [
        *_WHEN,
        Column("opening_debt_to_gdp", "opening\ndebt", ".1%"),
        Column("change_from_revaluation", "growth, prices\nand currency", "+z.1%"),
        Column("primary_deficit", "primary\ndeficit", "+z.1%"),
        Column("interest", "interest", "+z.1%"),
        Column("residual", "residual", "+z.1%"),
        Column("one_off_flows", "one-off\nflows", "+z.1%"),
        Column("debt_to_gdp", "closing\ndebt", ".1%"),
        Column("foreign_debt_to_gdp", "of which\nforeign", ".1%"),
    ],
    only=_any_row,
)
_NEEDS = View(
    "Gross financing needs over GDP, and the economy's external financing need",
    [
        *_WHEN,
        Column("gross_financing_needs", "financing\nneeds", "z.1%"),
        Column("assumed_local_principal", "of which local\ndebt, assumed", ".1%"),
        Column("foreign_principal_usd", "foreign\nprincipal", MONEY),
        Column("foreign_interest_usd", "foreign\ninterest", MONEY),
        Column("external_financing_need_usd", "external\nneed", MONEY),
        Column("external_need_to_reserves", "a year of it\nover reserves", ",.0%"),
    ],
    only=_any_row,
)

TABLE = Table(
    name="debt_projections",
    part="projection",
    row_type=ProjectionRow,
    build=build,
    views=[_DEBT, _NEEDS],
    checks={"the flows do not add up to the change in debt": _adds_up},
)
