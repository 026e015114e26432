"""What `sovrisk explain` has to say of one country and week, as tables of unrounded values."""

import json
from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from sovrisk.model.specs import BUILT_IN, Spec
from sovrisk.model.specs.exhibits import Exhibit
from sovrisk.report import verdict
from sovrisk.series import SERIES
from sovrisk.settings.specs import stored_spec
from sovrisk.sql import statement
from sovrisk.warehouse import Connection, records
from sovrisk.warehouse.ranking import ranking_query
from sovrisk.warehouse.sheets import to_sheet

Row = dict[str, Any]

_SUMMARY = (
    *("country", "week", "spec", "horizon_years", "distance_to_distress", "alert_level"),
    *("default_probability", "spread_bp", "agency_rating", "in_default", "nearest_week"),
)
_VERDICT = (
    *("rank", "alert_level", "pending_level", "rating_equivalent"),
    *("verdict_basis", "verdict_distance"),
    *(f"actual_default_probability{end}" for end in ("", "_low", "_high", "_5y")),
    *("in_default", "default_since", "default_source", "few_private_creditors", "assumed_inputs"),
    *("private_debt_to_gdp", "adjustment_notches", "adjustment_reason", "adjustment_until"),
)
# The inputs for which a balance sheet can make an assumption: what stands in.
_ASSUMABLE = {
    "fx_debt_short": "a share of fx_debt",
    "fx_interest": "a rate on fx_debt",
    "fx_linked_debt": "taken as nil",
}


class Explanation(NamedTuple):
    ranked: Row  # The country's row of that week's ranking.
    tables: dict[str, list[Row]]
    exhibits: list[Exhibit]  # The spec's own tables, which are among the others too.


def explanation(db: Connection, country: str, week: date) -> Explanation:
    """A week that could not be computed has its summary, any default, ratings and inputs."""

    def query(name: str) -> list[Row]:
        return records(db, statement(f"queries/explain_{name}"), country=country, week=week)

    def rows(table: str, order: str, columns: str = "*") -> list[Row]:
        of_week = f"from {table} where country = $country and week = $week order by {order}"
        return records(db, f"select {columns} {of_week}", country=country, week=week)

    (sheet,) = query("week")
    spec = stored_spec(json.loads(sheet["custom_specs"]), sheet["spec"])
    summary = {name: sheet[name] for name in _SUMMARY}
    is_computed = sheet["risk_status"] == "ok"
    summary["status"] = sheet["risk_status"]
    summary["status_detail"] = None if is_computed else sheet["risk_status_detail"]
    tables = {"summary": [summary]}
    of_country = f"from ({ranking_query(db, week)}) where country = $country"
    (ranked,) = records(db, of_country, country=country)
    if verdict.has_verdict(ranked):
        tables["verdict"] = [{name: ranked[name] for name in _VERDICT}]
    tables["ratings"] = rows("weekly_ratings", "agency", "agency, rating, date, age_days, standing")
    exhibits = []
    if is_computed:
        tables["verdict_steps"] = [step._asdict() for step in verdict.steps(ranked)]
        tables["debt_ratios"] = rows("debt_ratios", "position")
        tables["debt_risk"] = query("debt")
        tables["default_risk"] = query("default_risk")
        tables["market_implied"] = [row for row in query("other_specs") if _is_second_opinion(row)]
        tables["changes"] = rows("distance_drivers", "lookback_weeks")
        exhibits = spec.explain(to_sheet(sheet), sheet)
        tables |= {exhibit.name: exhibit.rows for exhibit in exhibits}
        tables["spreads"] = query("market")
    tables["flags"] = rows("weekly_flags", "all", "series, date, flag, detail")
    known = {row["series"]: row for row in rows("weekly_inputs", "series") if row["unit"] != "bp"}
    tables["inputs"] = list(_inputs(sheet, known, spec))
    return Explanation(ranked, tables, exhibits)


def _is_second_opinion(row: Row) -> bool:
    spec = BUILT_IN.get(row["spec"])
    return bool(spec and spec.second_opinion and spec.horizon_years == row["horizon_years"])


def _inputs(sheet: Row, known: dict[str, Row], spec: Spec) -> Iterator[Row]:
    columns = ("series", "value", "unit", "date", "age_days", "state", "source")

    def row(**values: object) -> Row:
        return dict.fromkeys(columns) | values

    for name in SERIES:
        if name in known:
            yield {column: known[name][column] for column in columns}
        elif name in spec.needs.series:
            yield row(series=name, state="missing")
        if name in _ASSUMABLE and sheet[f"{name}_assumed"] and sheet[f"{name}_usd"] is not None:
            value = sheet[f"{name}_usd"]
            yield row(
                series=name, value=value, unit="usd", state="assumed", source=_ASSUMABLE[name]
            )
        if name == "fx_forward_1y" and sheet["by_parity"] and sheet[name] is not None:
            forward = {"value": sheet[name], "unit": "lcu_per_usd"}
            yield row(series=name, state="assumed", source="interest parity", **forward)
