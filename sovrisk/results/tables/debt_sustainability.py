"""`debt_sustainability`: default probability against the benchmark, and the path of debt."""

from typing import Any, cast

import numpy as np

from sovrisk.errors import Unavailable
from sovrisk.model.policy.benchmark import Benchmark
from sovrisk.model.policy.debt_analysis import FAN_PERCENTILES, TESTS, DebtAnalysis, analyse_debt
from sovrisk.model.policy.debt_path import Causes
from sovrisk.model.policy.sustainability import YEARS, Verdict, sustainability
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
_IN_THE_PATH = ("trend_growth", "growth_vol", "local_maturity_years", "shock_years")


class SustainabilityRow(Row, total=False):
    horizon_years: int
    benchmark: str
    default_probability: Probability
    actual_default_probability: Probability
    benchmark_probability: Probability
    sustainable: bool
    probability_within: Probability
    restoring_surplus: NonNegative
    debt_path_status: str
    debt_to_gdp_today: NonNegative
    debt_to_gdp: NonNegative
    debt_to_gdp_p05: NonNegative
    debt_to_gdp_p25: NonNegative
    debt_to_gdp_p75: NonNegative
    debt_to_gdp_p95: NonNegative
    primary_balance: float
    stabilising_balance: float
    interest_rate: float
    nominal_growth: float
    real_growth: float
    inflation: float
    gross_financing_needs: NonNegative
    change_from_primary_balance: float
    change_from_interest: float
    change_from_inflation: float
    change_from_growth: float
    change_from_exchange_rate: float
    change_from_other: float
    debt_in_growth_test: NonNegative
    debt_in_primary_balance_test: NonNegative
    debt_in_interest_rate_test: NonNegative
    debt_in_exchange_rate_test: NonNegative
    debt_in_contingent_liabilities_test: NonNegative
    debt_in_combined_test: NonNegative


def build(question: Question) -> list[SustainabilityRow]:
    """For each year, the verdict by risk and the path of debt, after the policies and the shock."""
    study, shock, policies = question.study, question.settled_shock, question.instruments
    position, options = study.position, study.options
    benchmark = Benchmark(options.benchmark, options.market_price_of_risk)
    verdicts = sustainability(position, benchmark, shock, policies, study.draws)

    also = list(_IN_THE_VERDICT)
    if options.market_price_of_risk:
        also.append("market_price_of_risk")
    try:
        rng = study.rng("debt path")
        analysis = analyse_debt(position, study.history, shock, policies, study.draws, rng)
        paths = [_path_row(analysis, i) for i in range(len(YEARS))]
        also += [*_IN_THE_PATH, *analysis.economy.assumed]
    except Unavailable as reason:
        paths = [SustainabilityRow(debt_path_status=reason.status)] * len(YEARS)

    shared = SustainabilityRow(
        benchmark=str(options.benchmark), assumed=assumed_in_draws(study, policies, also)
    )
    return [
        SustainabilityRow(horizon_years=years) | _verdict_row(position, verdict) | path | shared
        for years, verdict, path in zip(YEARS, verdicts, paths, strict=True)
    ]


def _verdict_row(position: Position, verdict: Verdict) -> SustainabilityRow:
    row = SustainabilityRow(
        default_probability=verdict.default_probability,
        actual_default_probability=verdict.actual_default_probability,
        benchmark_probability=verdict.benchmark_probability,
        sustainable=verdict.sustainable,
        probability_within=verdict.probability_within,
        restoring_surplus=verdict.restoring_surplus,
    )
    with recording_status(row):
        if np.isnan(verdict.restoring_surplus):
            position.require("gdp_usd")
            row["status"] = "out of reach"
    return row


def _path_row(analysis: DebtAnalysis, index: int) -> SustainabilityRow:
    year = analysis.central[index]
    values = {
        "debt_to_gdp_today": analysis.economy.debt,
        "debt_to_gdp": year.debt,
        "primary_balance": -year.causes.primary_balance,
        "stabilising_balance": analysis.stabilising_balance,
        "interest_rate": year.interest_rate,
        "nominal_growth": (1 + year.inflation) * (1 + year.real_growth) - 1,
        "real_growth": year.real_growth,
        "inflation": year.inflation,
        "gross_financing_needs": year.financing_needs,
    }
    for cause, change in year.causes._asdict().items():
        values[f"change_from_{cause}"] = change
    for test, path in analysis.tests.items():
        values[f"debt_in_{test}_test"] = path[index]
    for percentile, debt in zip(FAN_PERCENTILES, analysis.fan[index], strict=True):
        values[f"debt_to_gdp_p{percentile:02}"] = debt
    row = {name: float(value) for name, value in values.items()}
    return cast(SustainabilityRow, row | {"debt_path_status": "ok"})


def _causes_add_up(rows: list[Any]) -> bool:
    if not _has_path(rows[0]):
        return True
    debts = [rows[0]["debt_to_gdp_today"], *(row["debt_to_gdp"] for row in rows)]
    changes = [sum(row[f"change_from_{cause}"] for cause in Causes._fields) for row in rows]
    return np.allclose(np.diff(debts), changes, atol=1e-9 * max(debts))


def _has_path(row: SustainabilityRow) -> bool:
    return row["debt_path_status"] == "ok"


def _heading(name: str) -> str:
    return name.replace("_", "\n")


_YEAR = Column("horizon_years", "year", "d")
_VERDICT = View(
    "Default risk against the benchmark ({simulation})",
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
_PATH = View(
    "Debt to GDP",
    [
        _YEAR,
        Column("debt_to_gdp_today", "today", ".1%"),
        Column("debt_to_gdp", "central", ".1%"),
        *(Column(f"debt_to_gdp_p{p:02}", f"{p}%", ".1%") for p in FAN_PERCENTILES),
        Column("gross_financing_needs", "financing\nneeds", ".1%"),
        Column("primary_balance", "primary\nbalance", "z.1%"),
        Column("stabilising_balance", "stabilising\nbalance", "z.1%"),
        Column("debt_path_status", "", TEXT),
    ],
)
_CAUSES = View(
    "The yearly change in debt to GDP, by cause",
    [
        _YEAR,
        *(Column(f"change_from_{name}", _heading(name), "+z.1%") for name in Causes._fields),
        Column("interest_rate", "at a rate\non debt of", ".1%"),
        Column("nominal_growth", "and nominal\ngrowth of", ".1%"),
    ],
    only=_has_path,
)
_TESTS = View(
    "Debt to GDP under the standard tests",
    [_YEAR, *(Column(f"debt_in_{name}_test", _heading(name), ".1%") for name in TESTS)],
    only=_has_path,
)

TABLE = Table(
    name="debt_sustainability",
    part="sustainability",
    row_type=SustainabilityRow,
    build=build,
    views=[_VERDICT, _PATH, _CAUSES, _TESTS],
    checks={"the causes do not add up to the change in debt": _causes_add_up},
)
