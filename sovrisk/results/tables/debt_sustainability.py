"""`debt_sustainability`: the projection of debt and its risk, beside the risk-based test."""

from typing import Any, cast

import numpy as np

from sovrisk.errors import Unavailable
from sovrisk.model.outlook.analysis import TESTS, Outlook, analyse
from sovrisk.model.outlook.baseline import UNUSABLE
from sovrisk.model.outlook.fan import PERCENTILES
from sovrisk.model.outlook.periods import HORIZONS
from sovrisk.model.policy.benchmark import Benchmark
from sovrisk.model.policy.sustainability import Verdict, sustainability
from sovrisk.model.shocks.position import Position
from sovrisk.results.study import Question
from sovrisk.results.tables.rows import assumed_in_draws, recording_status
from sovrisk.results.tables.table import (
    STATUS,
    TEXT,
    Column,
    NonNegative,
    Probability,
    Row,
    Table,
    View,
)

_IN_THE_VERDICT = ("discount_rate", "surplus_years", "fiscal_multiplier", "revenue_share")
_IN_THE_PATH = ("local_maturity_years", "shock_years")
_CAUSES = ("primary_balance", "interest", "inflation", "growth", "exchange_rate", "other")
_FAN = [f"debt_to_gdp_p{percentile:02}" for percentile in PERCENTILES]


class SustainabilityRow(Row, total=False):
    horizon_years: int
    benchmark: str
    default_probability: Probability
    actual_default_probability: Probability
    benchmark_probability: Probability
    sustainable: bool | None
    within_benchmark: bool
    probability_within: Probability
    restoring_surplus: NonNegative
    debt_path_status: str
    year: int
    baseline: str
    baseline_source: str
    debt_risk: str
    debt_risk_score: NonNegative
    debt_risk_framework: str
    debt_risk_reasons: str
    probability_not_stabilising: Probability
    debt_to_gdp_today: NonNegative
    debt_to_gdp: NonNegative
    debt_to_gdp_p05: NonNegative
    debt_to_gdp_p25: NonNegative
    debt_to_gdp_p50: NonNegative
    debt_to_gdp_p75: NonNegative
    debt_to_gdp_p95: NonNegative
    primary_balance: float
    stabilising_balance: float
    interest_rate: float
    nominal_growth: float
    real_growth: float
    inflation: float
    gross_financing_needs: NonNegative
    known_financing_needs: NonNegative
    change_from_primary_balance: float
    change_from_interest: float
    change_from_inflation: float
    change_from_growth: float
    change_from_exchange_rate: float
    change_from_other: float
    residual: float
    debt_in_growth_test: NonNegative
    debt_in_primary_balance_test: NonNegative
    debt_in_interest_rate_test: NonNegative
    debt_in_exchange_rate_test: NonNegative
    debt_in_contingent_liabilities_test: NonNegative
    debt_in_combined_test: NonNegative


def build(question: Question) -> list[SustainabilityRow]:
    """For each horizon, both tests of sustainability, after the policies and the shock."""
    study, shock, policies = question.study, question.settled_shock, question.instruments
    position, options = study.position, study.options
    benchmark = Benchmark(options.benchmark, options.market_price_of_risk)
    verdicts = sustainability(position, benchmark, shock, policies, study.draws)

    also = list(_IN_THE_VERDICT)
    if options.market_price_of_risk:
        also.append("market_price_of_risk")
    try:
        inputs = study.projection_inputs
    except Unavailable as reason:
        if reason.status == UNUSABLE:
            raise
        unjudged = SustainabilityRow(debt_path_status=reason.status)
        if study.week is not None:  # Only the papers' own sheets are judged by their test alone.
            unjudged["sustainable"] = None
        paths = [unjudged] * len(HORIZONS)
    else:
        outlook = analyse(inputs, study.debt_thresholds, shock, question.plan_under)
        paths = _path_rows(outlook, dated=study.week is not None)
        also += [*_IN_THE_PATH, *inputs.assumed]

    shared = SustainabilityRow(
        benchmark=str(options.benchmark), assumed=assumed_in_draws(study, policies, also)
    )
    if position.evidence.in_default:
        shared |= SustainabilityRow(sustainable=False, debt_risk="high")
    return [
        SustainabilityRow(horizon_years=years) | _verdict_row(position, verdict) | path | shared
        for years, verdict, path in zip(HORIZONS, verdicts, paths, strict=True)
    ]


def _verdict_row(position: Position, verdict: Verdict) -> SustainabilityRow:
    row = SustainabilityRow(
        default_probability=verdict.default_probability,
        actual_default_probability=verdict.actual_default_probability,
        benchmark_probability=verdict.benchmark_probability,
        sustainable=verdict.within_benchmark,  # Unless there is a projection to judge by.
        within_benchmark=verdict.within_benchmark,
        probability_within=verdict.probability_within,
        restoring_surplus=verdict.restoring_surplus,
    )
    with recording_status(row):
        if position.evidence.in_default:
            row["status"] = "in default"
        elif np.isnan(verdict.restoring_surplus):
            position.require("gdp_usd")
            row["status"] = "out of reach"
    return row


def _path_rows(outlook: Outlook, *, dated: bool) -> list[SustainabilityRow]:
    path, risk = outlook.path, outlook.risk
    inputs, now = path.inputs, path.conditions
    periods = inputs.periods
    at_year_ends: dict[str, Any] = {
        "debt_to_gdp": path.debt,
        "primary_balance": now.primary_balance,
        "interest_rate": path.interest_rate,
        "nominal_growth": (1 + now.inflation) * (1 + now.real_growth) - 1,
        "real_growth": now.real_growth,
        "inflation": now.inflation,
        **{f"debt_in_{name}_test": test.debt for name, test in outlook.tests.items()},
    }
    if dated:
        at_year_ends["year"] = periods.years
    flows = {f"change_from_{name}": getattr(path.causes, name) for name in _CAUSES}
    flows["change_from_other"] = path.causes.other + path.causes.residual
    flows["residual"] = path.causes.residual
    columns = {
        **{name: periods.at_horizons(values) for name, values in at_year_ends.items()},
        **{name: periods.over_horizons(values) for name, values in flows.items()},
        **dict(zip(_FAN, outlook.fan.percentiles.T, strict=True)),
        "gross_financing_needs": path.yearly_needs(),
        "known_financing_needs": path.yearly_needs(with_assumed=False),
    }
    shared = SustainabilityRow(
        debt_path_status="ok",
        baseline=inputs.basis,
        baseline_source=inputs.source,
        debt_to_gdp_today=inputs.debt,
        stabilising_balance=outlook.stabilising_balance,
        debt_risk=risk.level,
        debt_risk_score=risk.score,
        debt_risk_framework=risk.framework,
        debt_risk_reasons=risk.reasons,
        probability_not_stabilising=risk.chance_not_stabilising,
        sustainable=risk.level != "high",
    )
    return [
        cast(SustainabilityRow, {name: x[i].item() for name, x in columns.items()}) | shared
        for i in range(len(HORIZONS))
    ]


def _causes_add_up(rows: list[Any]) -> bool:
    if not _has_path(rows[0]):
        return True
    debts = [rows[0]["debt_to_gdp_today"], *(row["debt_to_gdp"] for row in rows)]
    changes = [sum(row[f"change_from_{cause}"] for cause in _CAUSES) for row in rows]
    return np.allclose(np.diff(debts), changes, atol=1e-9 * max(debts))


def _high_is_unsustainable(rows: list[Any]) -> bool:
    return not any(row["sustainable"] and row.get("debt_risk") == "high" for row in rows)


def _has_path(row: SustainabilityRow) -> bool:
    return row["debt_path_status"] == "ok"


def _heading(name: str) -> str:
    return name.replace("_", "\n")


_YEAR = (Column("horizon_years", "years\nahead", "d"), Column("year", "end of", "d"))
_RISK = View(
    "Debt risk",
    [Column("debt_risk_reasons", "verdict", TEXT), Column("baseline_source", "baseline", TEXT)],
    only=lambda row: _has_path(row) and row["horizon_years"] == HORIZONS[0],
)
_PATH = View(
    "Debt to GDP: the baseline, and where debt has ended after baselines like it",
    [
        *_YEAR,
        Column("debt_to_gdp_today", "today", ".1%"),
        Column("debt_to_gdp", "baseline", ".1%"),
        *(Column(name, f"{p}%", ".1%") for name, p in zip(_FAN, PERCENTILES, strict=True)),
        Column("known_financing_needs", "known\nfinancing\nneeds", ".1%"),
        Column("gross_financing_needs", "with local\nmaturities\nassumed", ".1%"),
        Column("primary_balance", "primary\nbalance", "z.1%"),
        Column("stabilising_balance", "stabilising\nbalance", "z.1%"),
        Column("debt_path_status", "", TEXT),
    ],
)
_CHANGES = View(
    "The change in debt to GDP, by cause",
    [
        *_YEAR,
        *(Column(f"change_from_{name}", _heading(name), "+z.1%") for name in _CAUSES),
        Column("residual", "of which\nresidual", "+z.1%"),
        Column("interest_rate", "at a rate\non debt of", ".1%"),
        Column("nominal_growth", "and nominal\ngrowth of", ".1%"),
    ],
    only=_has_path,
)
_TESTS = View(
    "Debt to GDP under the standard tests",
    [*_YEAR, *(Column(f"debt_in_{name}_test", _heading(name), ".1%") for name in TESTS)],
    only=_has_path,
)
_BENCHMARK = View(
    "The risk-based test: default risk against the benchmark ({simulation})",
    [
        Column("horizon_years", "years", "d"),
        Column("actual_default_probability", "actual\nPD", ".2%"),
        Column("benchmark_probability", "benchmark", ".2%"),
        Column("probability_within", "chance to\nbe within", ".1%"),
        Column("restoring_surplus", "restoring\nsurplus", ".2%"),
        Column("default_probability", "risk-neutral\nPD", ".2%"),
        STATUS,
    ],
)

TABLE = Table(
    name="debt_sustainability",
    part="sustainability",
    row_type=SustainabilityRow,
    build=build,
    views=[_RISK, _PATH, _CHANGES, _TESTS, _BENCHMARK],
    checks={
        "the causes do not add up to the change in debt": _causes_add_up,
        "a high debt risk is called sustainable": _high_is_unsustainable,
    },
)
