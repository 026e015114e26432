"""`debt_maturities`: what today's debt pays each creditor in each year."""

from sovrisk.results.study import Question
from sovrisk.results.tables.table import COST, TEXT, Column, NonNegative, Row, Table, View


class MaturityRow(Row, total=False):
    year: int
    creditor: str
    currency: str
    principal_usd: NonNegative
    interest_usd: NonNegative
    basis: str


def build(question: Question) -> list[MaturityRow]:
    """No rows where there is no projection: `debt_sustainability` says why."""
    path = question.projection
    if path is None:
        return []
    return [
        MaturityRow(
            status="ok",
            year=int(year),
            creditor=creditor.name,
            currency="local" if creditor.is_local else "foreign",
            principal_usd=float(creditor.principal_usd[t]),
            interest_usd=float(creditor.interest_usd[t]),
            basis="assumed" if creditor.is_assumed else "schedule",
        )
        for t, year in enumerate(path.inputs.periods.years)
        for creditor in path.creditors
    ]


_CALENDAR = View(
    "What today's debt has still to pay",
    [
        Column("year", "year", "d"),
        Column("creditor", "creditor", TEXT),
        Column("currency", "currency", TEXT),
        Column("principal_usd", "principal", COST),
        Column("interest_usd", "interest", COST),
        Column("basis", "basis", TEXT),
    ],
    only=lambda row: row["principal_usd"] + row["interest_usd"] > 0,
)

TABLE = Table(
    name="debt_maturities", part="projection", row_type=MaturityRow, build=build, views=[_CALENDAR]
)
