"""`reserve_adequacy`: the reserves that the usual rules ask for, and the model's figure."""

from typing import Annotated

import numpy as np

from sovrisk.model.merton import Floats
from sovrisk.model.policy import reserves
from sovrisk.model.policy.benchmark import Benchmark
from sovrisk.model.shocks.outcome import Outcome
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.shock import NO_SHOCK, Shock
from sovrisk.results.study import Question
from sovrisk.results.tables.notes import as_text
from sovrisk.results.tables.rows import IN_DEFAULT, assumed_in_draws, recording_status
from sovrisk.results.tables.table import (
    MONEY,
    MONTHS,
    STATUS,
    TEXT,
    VERDICT,
    Column,
    NonNegative,
    Probability,
    Range,
    Row,
    Table,
    View,
)

_ECONOMY_SERIES = ("short_term_external_debt", "broad_money", "exports", "imports")


class ReserveRow(Row, total=False):
    reserves_usd: float
    adequate_reserves_usd: NonNegative
    set_by: str
    gap_usd: float
    imf_metric_usd: float | None
    reserves_to_imf_metric: float | None
    reserves_to_short_term_debt: float | None
    reserves_to_short_term_external_debt: float | None
    import_months: float | None
    months_without_rollover: NonNegative
    debt_service_usd: NonNegative
    full_cover_usd: NonNegative
    model_status: str
    model_reserves_usd: Annotated[float | None, Range(0)]
    stressed_reserves_usd: NonNegative
    benchmark: str
    benchmark_probability: Probability
    actual_default_probability: Probability
    probability_at_full_cover: Probability
    target_distance: float | None
    confidence: Probability
    note: str | None


def build(question: Question) -> list[ReserveRow]:
    """The reserves that the question's policies and shock leave, against what they should be."""
    study, options = question.study, question.study.options
    row = ReserveRow(confidence=options.confidence)
    rules: dict[str, float] = {}
    with recording_status(row):
        rules = reserves.usual_rules(question.outcome)
        study.position.require("reserves_usd")
        row.update(_ratios(question.outcome))
        row.update(_by_the_model(question))
        row["assumed"] = assumed_in_draws(study, question.instruments)

        # The rules lead. The model adds to them where the user sets a target, or they are unknown.
        has_target = options.target_distance is not None or "benchmark" in options.model_fields_set
        if has_target or rules.keys() == {reserves.DEBT_SERVICE}:
            rules |= _model_rule(row)
    if rules:  # They hold even where the reserves are unknown.
        row["set_by"] = max(rules, key=rules.__getitem__)
        row["adequate_reserves_usd"] = rules[row["set_by"]]
        row["gap_usd"] = row["adequate_reserves_usd"] - row.get("reserves_usd", np.nan)
        row["note"] = as_text(_notes(question.outcome, row))
    return [row]


def _ratios(outcome: Outcome) -> ReserveRow:
    sheet = outcome.sheet
    held, metric = float(sheet.reserves_usd), reserves.imf_metric(sheet)

    def cover_of(amount: float) -> float | None:
        return held / amount if amount > 0 else None

    return ReserveRow(
        reserves_usd=held,
        imf_metric_usd=None if np.isnan(metric) else metric,
        reserves_to_imf_metric=cover_of(metric),
        reserves_to_short_term_debt=cover_of(float(sheet.fx_debt_short_usd)),
        reserves_to_short_term_external_debt=cover_of(float(sheet.short_term_external_debt_usd)),
        import_months=cover_of(float(sheet.imports_usd) / 12),
        months_without_rollover=reserves.months_without_rollover(outcome),
        debt_service_usd=reserves.debt_service(outcome),
        full_cover_usd=reserves.full_cover(outcome),
    )


def _by_the_model(question: Question) -> ReserveRow:
    """The reserves at which the verdict would meet the benchmark, or the distance its target."""
    study, options, policies = question.study, question.study.options, question.instruments
    benchmark = Benchmark(options.benchmark, options.market_price_of_risk)
    position = benchmark.judged(study.position, years=1)
    judged = question.outcome
    if position is not study.position:
        judged = revalue(position, question.settled_shock, *policies)

    row = ReserveRow(model_status=IN_DEFAULT, model_reserves_usd=None)
    target = options.target_distance
    if target is None:
        target = benchmark.least_distance(position.spec, years=1)
        row["benchmark"] = str(benchmark.level)
        row["benchmark_probability"] = benchmark.limit(years=1)
    row["target_distance"] = target if np.isfinite(target) else None
    if judged.verdict.evidence.in_default:
        return row

    def probability(outcome: Outcome) -> float:
        return benchmark.probability(float(benchmark.distance(outcome)), position.spec, years=1)

    def needed(draws: Shock) -> float:
        def margin(held: float) -> Floats:
            if options.target_distance is None:
                after = reserves.with_reserves(judged, policies, held, draws)
                return benchmark.distance(after) - target
            after = reserves.with_reserves(question.outcome, policies, held, draws)
            return after.valuation.distance_to_distress - target

        return reserves.needed_reserves(judged, margin, options.confidence)

    covered = reserves.with_reserves(judged, policies, reserves.full_cover(judged))
    row["actual_default_probability"] = probability(judged)
    row["probability_at_full_cover"] = probability(covered)
    # The actual probability already allows for a year of shocks, so a benchmark adds no draws.
    figure = needed(NO_SHOCK if options.target_distance is None else study.draws)
    if np.isnan(figure):
        return row | ReserveRow(model_status="out of reach")
    stressed = needed(study.draws) if options.target_distance is None else figure
    if not np.isnan(stressed):
        row["stressed_reserves_usd"] = stressed
    return row | ReserveRow(model_status="ok", model_reserves_usd=figure)


def _model_rule(row: ReserveRow) -> dict[str, float]:
    """Where even full cover misses the target, none of it is spare."""
    if row["model_reserves_usd"] is not None:
        return {"benchmark" if "benchmark" in row else "target distance": row["model_reserves_usd"]}
    if row["reserves_usd"] >= row["full_cover_usd"]:
        return {"full cover": row["full_cover_usd"]}
    return {}


def _notes(outcome: Outcome, row: ReserveRow) -> list[str]:
    notes = []
    lacking = ", ".join(name for name in _ECONOMY_SERIES if np.isnan(outcome.sheet.series(name)))
    if lacking:
        notes.append(f"adequate reserves may be higher, and last less long, for lack of {lacking}")
    if (
        _has_an_opinion(row)
        and (row["model_reserves_usd"] or np.inf) < row["adequate_reserves_usd"]
    ):
        notes.append("the model knows no private debt or trade, so its reserves would be too few")
    return notes


def _has_an_opinion(row: ReserveRow) -> bool:
    """Where the least that it ever advises would do even in a bad year, the model says nothing."""
    if row.get("model_status") in (None, IN_DEFAULT):
        return False
    return row.get("stressed_reserves_usd") != row["debt_service_usd"]


def _meets_every_rule(rows: list[ReserveRow]) -> bool:
    return all(
        row["adequate_reserves_usd"] >= max(row["debt_service_usd"], row["imf_metric_usd"] or 0)
        for row in rows
        if row["status"] == "ok"
    )


_SET_BY = {
    "imports": "3 months of imports",
    "full cover": "full cover, which misses\nthe target: shed none",
}
_RULES = View(
    "Reserves",
    [
        Column("reserves_usd", "held", MONEY),
        Column("adequate_reserves_usd", "adequate", MONEY),
        Column("gap_usd", "gap", MONEY),
        Column("set_by", "set by", TEXT, _SET_BY),
        Column("reserves_to_imf_metric", "over IMF metric\n(aim: 1 to 1.5)", ".2f"),
        Column("import_months", "months of\nimports", ".1f"),
        Column("months_without_rollover", "months with\nno rollover", MONTHS),
        STATUS,
    ],
)
_MODEL = View(
    "The model's second opinion, on public foreign debt alone",
    [
        Column("actual_default_probability", "default\nin a year", VERDICT),
        Column("benchmark_probability", "benchmark", VERDICT),
        Column("model_reserves_usd", "least reserves\nthat meet it", MONEY),
        Column("stressed_reserves_usd", "in a\nbad year", MONEY),
        Column("debt_service_usd", "a year's\ndebt service", MONEY),
        Column("model_status", "", TEXT, {"out of reach": "reserves alone would not meet it"}),
    ],
    only=_has_an_opinion,
)

TABLE = Table(
    name="reserve_adequacy",
    part="reserves",
    row_type=ReserveRow,
    build=build,
    views=[_RULES, _MODEL],
    checks={"adequate reserves are below a rule": _meets_every_rule},
)
