"""The result tables for one country: all of them for the weekly run, or some for one question."""

import math
import traceback
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Literal, NamedTuple

import numpy as np

from sovrisk.errors import SovriskError, Unavailable
from sovrisk.model.policy.effect import Instrument
from sovrisk.model.policy.financing import NoLenders
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.shock import NO_SHOCK, Shock
from sovrisk.results.study import Question, Study
from sovrisk.results.tables.catalogue import TABLES
from sovrisk.results.tables.table import Table

#: A table's rows, each with the study's keys and without `run_id`.
Records = list[dict[str, Any]]


class Fault(NamedTuple):
    """Why a country lacks a table."""

    table_name: str
    cause: Literal["inputs", "sovrisk"]
    status: str
    detail: str


@dataclass(frozen=True)
class WeeklyResults:
    """One country's tables. One that could not be built is empty, and has a fault."""

    country: str
    week: date | None
    tables: dict[str, Records]
    faults: list[Fault]


def weekly_results(study: Study) -> WeeklyResults:
    """Build every table. A failure costs only that table of this country, and is recorded."""
    question = Question(replace(study))  # The copy caches the draws, and frees them.
    tables: dict[str, Records] = {name: [] for name in TABLES}
    faults = []
    for name, table in TABLES.items():
        try:
            tables[name] = _build(table, question)
        except SovriskError as error:
            status = error.status if isinstance(error, Unavailable) else "inputs out of range"
            faults.append(Fault(name, "inputs", status, str(error)))
        except Exception:
            faults.append(Fault(name, "sovrisk", "internal error", traceback.format_exc()))
    for fault in faults:
        if fault.table_name == "scenario_results":
            baseline = {"scenario": "baseline", "status": fault.status}
            tables["scenario_results"] = [_keys(study) | baseline]
    return WeeklyResults(study.country, study.week, tables, faults)


def what_if(
    study: Study,
    shock: Shock | None = None,
    policies: Mapping[str, Sequence[Instrument]] | None = None,
    parts: Collection[str] = ("scenario",),
) -> dict[str, Records]:
    """Answer a question about one country, in the rows that the weekly run would store.

    Parameters
    ----------
    study
        From `read_study` or `study_of`.
    shock
        Applied after the policies. With neither, every scenario of the study is shown.
    policies
        Each policy's instruments, by name. They are ranked alone and together.
    parts
        What to report, named as in `sovrisk whatif --show`. A restructuring brings its `relief`.

    Returns
    -------
    dict
        The rows of each table, by its name. Money is in dollars, and rates are fractions. If the
        country is in default or shut out of markets, a policy that needs lenders has a `status`
        that says so, and no figures.

    Raises
    ------
    SovriskError
        If a policy is otherwise impossible, or the shock needs an input that is unknown.

    Examples
    --------
    >>> position = sovrisk.position_of(
    ...     base_money_usd=40, lc_debt_usd=160, lcl_vol=0.3, risk_free_1y=0.04,
    ...     fx_debt_usd=150, fx_debt_short_usd=30, reserves_usd=60, gdp_usd=600,
    ... )
    >>> study = sovrisk.study_of(position, sovrisk.Settings(), "XXX")
    >>> tables = sovrisk.what_if(study, sovrisk.Shock(reserves=-0.5))
    >>> [row["reserves_usd"] for row in tables["scenario_results"]]
    [60.0, 30.0]
    """
    known = list(dict.fromkeys(table.part for table in TABLES.values()))
    wanted = known if "all" in parts else parts
    unknown = [part for part in wanted if part not in known]
    if unknown:
        raise SovriskError(f"Unknown part {unknown[0]!r}. Use all, or {', '.join(known)}.")

    question = Question(study, shock, dict(policies or {}))
    try:
        # This also refuses the impossible.
        if revalue(study.position, shock or NO_SHOCK, *question.instruments).effect.reliefs:
            wanted = [*wanted, "relief"]
    except NoLenders as reason:
        tables = [table for table in TABLES.values() if table.part in wanted]
        return {table.name: _without_lenders(table, question, reason) for table in tables}
    return {name: _build(table, question) for name, table in TABLES.items() if table.part in wanted}


def _without_lenders(table: Table, question: Question, reason: NoLenders) -> Records:
    """The question is sound, and this is its answer. Only what needs no policy has figures."""
    refusal = {"status": reason.status, "note": str(reason).removesuffix(".")}
    if table.name not in ("scenario_results", "policy_rankings"):
        return [_keys(question.study) | refusal]
    rows = _build(table, question)
    return [row | refusal if row["status"] == reason.status else row for row in rows]


def _build(table: Table, question: Question) -> Records:
    with np.errstate(over="ignore", invalid="ignore"):
        rows = [_without_overflow(row) for row in table.build(question)]
    failed = table.failed_checks(rows)
    if failed:
        raise AssertionError(f"{table.name} failed its checks: {'; '.join(failed)}")
    keys = _keys(question.study)
    return [keys | row for row in rows]


def _keys(study: Study) -> dict[str, Any]:
    """Whose row it is, and how the balance sheet was read."""
    return {
        "country": study.country,
        "week": study.week,
        "spec": study.spec,
        "horizon_years": study.position.spec.horizon_years,
    }


def _without_overflow(row: dict[str, Any]) -> dict[str, Any]:
    """Absurd inputs can overflow. That is this row's status, and no reason to stop the run."""
    lost = [name for name, value in row.items() if isinstance(value, float) and math.isinf(value)]
    if not lost:
        return row
    return row | dict.fromkeys(lost, np.nan) | {"status": "too large to compute"}
