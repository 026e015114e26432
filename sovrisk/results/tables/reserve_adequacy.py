"""`reserve_adequacy`: the reserves that meet the benchmark, beside the usual rules."""

from typing import Annotated

import numpy as np

from sovrisk.model.policy.benchmark import Benchmark
from sovrisk.model.policy.reserves import (
    debt_service,
    distance_with,
    full_cover,
    imf_metric,
    needed_reserves,
)
from sovrisk.model.sheet import BalanceSheet
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.shock import NO_SHOCK
from sovrisk.results.study import Question
from sovrisk.results.tables.rows import assumed_in_draws, recording_status
from sovrisk.results.tables.table import (
    MONEY,
    STATUS,
    TEXT,
    Column,
    NonNegative,
    Probability,
    Range,
    Row,
    Table,
    View,
)


class ReserveRow(Row, total=False):
    benchmark: str
    benchmark_probability: Probability
    actual_default_probability: Probability
    probability_at_full_cover: Probability
    target_distance: float | None
    confidence: Probability
    reserves_usd: float
    debt_service_usd: NonNegative
    full_cover_usd: NonNegative
    adequate_reserves_usd: Annotated[float | None, Range(0)]  # None if out of reach, as is the gap.
    stressed_reserves_usd: NonNegative
    set_by: str
    gap_usd: float | None
    reserves_to_short_term_debt: float | None
    reserves_to_short_term_external_debt: float | None
    import_months: float | None
    imf_metric_usd: float | None
    reserves_to_imf_metric: float | None


def build(question: Question) -> list[ReserveRow]:
    """The reserves to hold before the question's shock, and after its policies."""
    study, shock, policies = question.study, question.settled_shock, question.instruments
    options = study.options
    benchmark = Benchmark(options.benchmark, options.market_price_of_risk)
    judged = benchmark.judged(study.position, years=1)

    row = ReserveRow(confidence=options.confidence)
    if options.target_distance is None:
        position, target = judged, benchmark.least_distance(judged.spec, years=1)
        row["benchmark"] = str(benchmark.level)
        row["benchmark_probability"] = benchmark.limit(years=1)
    else:
        position, target = study.position, options.target_distance
    row["target_distance"] = target if np.isfinite(target) else None

    with recording_status(row):
        position.require("reserves_usd")
        row.update(_usual_rules(revalue(position, NO_SHOCK, *policies).sheet))
        today = float(revalue(judged, shock, *policies).valuation.distance_to_distress)
        covered = float(distance_with(judged, row["full_cover_usd"], shock, policies))
        row["actual_default_probability"] = benchmark.probability(today, judged.spec, years=1)
        row["probability_at_full_cover"] = benchmark.probability(covered, judged.spec, years=1)
        row["assumed"] = assumed_in_draws(study, policies)

        draws = shock + study.draws
        stressed = needed_reserves(position, target, draws, policies, options.confidence)
        if not np.isnan(stressed):
            row["stressed_reserves_usd"] = stressed
        if options.target_distance is None:
            # The actual probability already allows for a year of shocks, so no draws are added.
            _advise(row, needed_reserves(position, target, shock, policies), "benchmark")
        else:
            _advise(row, stressed, "target distance")
    return [row]


def _advise(row: ReserveRow, needed: float, target_name: str) -> None:
    if needed == row["debt_service_usd"]:
        row["set_by"] = "debt service"
    elif not np.isnan(needed):
        row["set_by"] = target_name
    elif row["reserves_usd"] >= row["full_cover_usd"]:
        row["set_by"] = "full cover"
        needed = row["full_cover_usd"]
    else:
        row["status"] = "out of reach"
        row["adequate_reserves_usd"] = row["gap_usd"] = None
        return
    row["adequate_reserves_usd"] = needed
    row["gap_usd"] = needed - row["reserves_usd"]


def _usual_rules(sheet: BalanceSheet) -> ReserveRow:
    reserves = float(sheet.reserves_usd)
    metric = imf_metric(sheet)

    def cover_of(amount: float) -> float | None:
        return reserves / amount if amount > 0 else None

    return ReserveRow(
        reserves_usd=reserves,
        debt_service_usd=debt_service(sheet),
        full_cover_usd=full_cover(sheet),
        reserves_to_short_term_debt=cover_of(float(sheet.fx_debt_short_usd)),
        reserves_to_short_term_external_debt=cover_of(float(sheet.short_term_external_debt_usd)),
        import_months=cover_of(float(sheet.imports_usd) / 12),
        imf_metric_usd=None if np.isnan(metric) else metric,
        reserves_to_imf_metric=cover_of(metric),
    )


def _advice_is_within_bounds(rows: list[ReserveRow]) -> bool:
    return all(_is_within_bounds(row) for row in rows if row["status"] == "ok")


def _is_within_bounds(row: ReserveRow) -> bool:
    advice = row["adequate_reserves_usd"]
    return advice is not None and row["debt_service_usd"] <= advice <= row["full_cover_usd"]


_CAPPED = {"full cover": "full cover, which misses\nthe target: shed none"}
_ADVICE = View(
    "Reserves needed for the government's own foreign debt ({simulation})",
    [
        Column("actual_default_probability", "1-year\nactual PD", ".2%"),
        Column("benchmark_probability", "benchmark", ".2%"),
        Column("reserves_usd", "reserves", MONEY),
        Column("adequate_reserves_usd", "adequate", MONEY),
        Column("gap_usd", "gap", MONEY),
        Column("set_by", "set by", TEXT, _CAPPED),
        Column("stressed_reserves_usd", "in a\nbad year", MONEY),
        Column("debt_service_usd", "a year's\ndebt service", MONEY),
        Column("full_cover_usd", "full\ncover", MONEY),
        Column("probability_at_full_cover", "actual PD at\nfull cover", ".2%"),
        STATUS,
    ],
)
_RULES = View(
    "Reserves by the usual rules, where their series are loaded",
    [
        Column("reserves_to_short_term_debt", "over public foreign\ndebt due in a year", ".1f"),
        Column(
            "reserves_to_short_term_external_debt", "over short-term\nexternal debt (aim: 1)", ".1f"
        ),
        Column("import_months", "months of\nimports (aim: 3)", ".1f"),
        Column("reserves_to_imf_metric", "over the IMF's\nmetric (aim: 1 to 1.5)", ".2f"),
    ],
    only=lambda row: "reserves_usd" in row,
)

TABLE = Table(
    name="reserve_adequacy",
    part="reserves",
    row_type=ReserveRow,
    build=build,
    views=[_ADVICE, _RULES],
    checks={"adequate reserves are outside their floor and ceiling": _advice_is_within_bounds},
)
