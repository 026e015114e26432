"""What a shock or a policy leads to, in the columns that scenarios and rankings share."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from sovrisk.errors import Unavailable
from sovrisk.model.policy.effect import Instrument
from sovrisk.model.policy.reserves import debt_service, months_without_rollover
from sovrisk.model.rating_scale import rating_name
from sovrisk.model.shocks.outcome import Outcome
from sovrisk.results.study import Study
from sovrisk.results.tables.table import (
    MONEY,
    MONTHS,
    TEXT,
    VERDICT,
    Column,
    NonNegative,
    Probability,
    Row,
)


class VerdictRow(Row, total=False):
    in_default: bool
    alert_level: str
    actual_default_probability: Probability
    rating_equivalent: str | None
    distance_to_distress: float
    distance_change: float


class CashRow(Row, total=False):
    debt_service_usd: NonNegative
    months_without_rollover: NonNegative
    projected_debt_to_gdp: NonNegative
    projected_financing_needs: NonNegative
    assumed_local_rollover: NonNegative


def verdict_row(study: Study, outcome: Outcome) -> VerdictRow:
    """The verdict as `status` gives it, and the balance sheet's distance."""
    verdict, distance = outcome.verdict, float(outcome.valuation.distance_to_distress)
    return VerdictRow(
        in_default=bool(verdict.evidence.in_default),
        alert_level=study.level_at(float(verdict.distance)),
        actual_default_probability=float(verdict.probability()),
        rating_equivalent=np.asarray(rating_name(verdict.notch)).item(),
        distance_to_distress=distance,
        distance_change=distance - float(study.position.baseline.distance_to_distress),
    )


def cash_row(study: Study, outcome: Outcome, policies: Sequence[Instrument]) -> CashRow:
    """The next year's payments abroad, how long reserves would last, and where debt goes."""
    row = CashRow(
        debt_service_usd=debt_service(outcome),
        months_without_rollover=months_without_rollover(outcome),
    )
    with suppress(Unavailable):  # `debt_sustainability` says what the projection lacks.
        path = study.projected(outcome.shock, policies)
        row["projected_debt_to_gdp"] = float(path.debt[-1])
        row["projected_financing_needs"] = float(path.yearly_needs(with_assumed=False).mean())
        row["assumed_local_rollover"] = float(path.yearly(path.assumed_local_principal).mean())
    return row


VERDICT_COLUMNS = [
    Column("alert_level", "level", TEXT),
    Column("actual_default_probability", "default\nin a year", VERDICT),
    Column("rating_equivalent", "rating", TEXT),
    Column("distance_to_distress", "distance", ".2f"),
    Column("distance_change", "change", "+z.2f"),
]
CASH_COLUMNS = [
    Column("projected_debt_to_gdp", "debt in\n5 years", ".1%"),
    Column("projected_financing_needs", "known yearly\nfinancing", ".1%"),
    Column("assumed_local_rollover", "assumed local\nrollover", ".1%"),
    Column("debt_service_usd", "a year's\nforeign service", MONEY),
    Column("months_without_rollover", "months with\nno rollover", MONTHS),
]
