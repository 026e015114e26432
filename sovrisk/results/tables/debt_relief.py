"""`debt_relief`: what each restructuring saves by year, and what its creditors lose."""

from collections.abc import Iterator, Sequence

from sovrisk.errors import Unavailable
from sovrisk.model.policy.effect import Instrument, combined_effect
from sovrisk.model.shocks.shock import NO_SHOCK
from sovrisk.results.study import Question, Study
from sovrisk.results.tables.rows import assumed
from sovrisk.results.tables.table import COST, TEXT, Column, NonNegative, Row, Table, View

_FEW_DAYS = 0.03  # Of a year.


class ReliefRow(Row, total=False):
    policy: str
    creditors: str
    period: int
    year: int
    period_years: NonNegative
    service_before_usd: NonNegative
    service_after_usd: NonNegative
    relief_usd: float
    claims_usd: NonNegative
    written_off_usd: NonNegative
    value_before_usd: NonNegative
    value_after_usd: NonNegative
    creditor_loss_usd: float
    creditor_loss: float


def build(question: Question) -> list[ReliefRow]:
    """Of the question's policies, or else the study's. `policy_rankings` lists the impossible."""
    study = question.study
    policies = question.policies or study.policies
    return [row for name, parts in policies.items() for row in _rows(study, name, parts)]


def _rows(study: Study, name: str, policies: Sequence[Instrument]) -> Iterator[ReliefRow]:
    try:
        reliefs = combined_effect(study.position, NO_SHOCK, policies).reliefs
    except Unavailable:
        return
    for relief in reliefs:
        loss = relief.value_before_usd - relief.value_after_usd
        whole = ReliefRow(
            policy=name,
            status="ok",
            creditors=", ".join(relief.terms.creditors),
            claims_usd=relief.claims_usd,
            written_off_usd=relief.written_off_usd,
            value_before_usd=relief.value_before_usd,
            value_after_usd=relief.value_after_usd,
            creditor_loss_usd=loss,
            creditor_loss=loss / relief.value_before_usd,
            assumed=assumed(study, NO_SHOCK, policies),
        )
        before, after = (each.principal + each.interest for each in (relief.before, relief.after))
        for t, year in enumerate(relief.periods.years):
            yield whole | ReliefRow(
                period=t + 1,
                year=int(year),
                period_years=float(relief.periods.lengths[t]),
                service_before_usd=float(before[t]),
                service_after_usd=float(after[t]),
                relief_usd=float(before[t] - after[t]),
            )


_CREDITORS = Column("creditors", "creditors", TEXT)
_LOSS = View(
    "What the creditors lose",
    [
        _CREDITORS,
        Column("claims_usd", "face\nvalue", COST),
        Column("written_off_usd", "written\noff", COST),
        Column("value_before_usd", "present value\nbefore", COST),
        Column("value_after_usd", "after", COST),
        Column("creditor_loss_usd", "loss", COST),
        Column("creditor_loss", "as a\nshare", "z.0%"),
    ],
    only=lambda row: row["period"] == 1,
)
_YEARS = View(
    "Debt service to them",
    [
        _CREDITORS,
        Column("year", "year", "d"),
        Column("period_years", "part of\nthe year", ".0%"),
        Column("service_before_usd", "before", COST),
        Column("service_after_usd", "after", COST),
        Column("relief_usd", "relief", COST),
    ],
    only=lambda row: row["period_years"] > _FEW_DAYS,
)

TABLE = Table("debt_relief", "relief", ReliefRow, build, [_LOSS, _YEARS])
