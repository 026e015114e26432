"""Copy tables out of the warehouse: to one workbook, or to a CSV or Parquet file each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from difflib import get_close_matches
from pathlib import Path

from duckdb import DuckDBPyConnection, DuckDBPyRelation

from sovrisk.errors import SovriskError
from sovrisk.publishers import citations_for
from sovrisk.report.files import replacing
from sovrisk.report.formulas import FORMULA_START, guard_formula
from sovrisk.sql import statement

#: What the report shows. The long histories of inputs and of every spec are exported by name.
#: A new table goes last, since a program may pick a workbook's sheet by its position.
DEFAULT_TABLES = (
    "latest_risk",
    "countries",
    "weekly_risk",
    "market_spreads",
    "alerts",
    "scenario_results",
    "reverse_stress_tests",
    "value_at_risk",
    "policy_rankings",
    "reserve_adequacy",
    "debt_sustainability",
    "pd_term_structure",
    "spread_correlations",
    "spread_regressions",
    "default_risk",
    "ratings",
    "default_spells",
    "debt_layers",
    "var_coverage",
    "debt_projections",
    "debt_maturities",
    "debt_fan_scores",
    "verdicts",
    "debt_ratios",
    "adjustments",
)
#: These would outgrow a sheet, so by default they hold only each country's newest week.
_LONG_TABLES = ("default_risk", "verdicts", "debt_ratios")
_DATE_COLUMNS = ("week", "date", "default_start")


@dataclass(frozen=True)
class Table:
    """The rows to export, and the warehouse's comments on the table and its columns."""

    name: str
    comment: str
    columns: dict[str, str]
    rows: DuckDBPyRelation


def select_tables(
    db: DuckDBPyConnection,
    names: Sequence[str],
    countries: Sequence[str],
    since: date | None,
    until: date | None = None,
    ranking: str = "latest_risk",
) -> list[Table]:
    """A filter applies to the tables that have its column: `country`, and the first date column.

    No names mean `DEFAULT_TABLES`. `ranking` is the SQL that stands for `latest_risk`.
    """
    catalogue = {
        name.lower(): (schema, table, name, comment, dict(zip(columns, comments, strict=True)))
        for schema, table, name, comment, columns, comments in db.sql(
            statement("report/catalogue")
        ).fetchall()
    }
    if countries:
        known = [c for (c,) in db.sql("select distinct country from meta.vintages").fetchall()]
        unknown = sorted(set(countries) - set(known))
        if unknown:
            raise SovriskError(
                f"The warehouse has no country {unknown[0]!r}. It has: {', '.join(sorted(known))}."
            )
    wanted_names = [name.lower().removeprefix("main.") for name in names or DEFAULT_TABLES]
    tables = []
    for wanted in dict.fromkeys(wanted_names):
        if wanted not in catalogue:
            near = get_close_matches(wanted, catalogue, 1) or ["latest_risk"]
            raise SovriskError(
                f"The warehouse has no table {wanted!r}. Did you mean {near[0]}? "
                '`sovrisk sql "show tables"` lists them.'
            )
        schema, table, name, comment, columns = catalogue[wanted]
        dated = next((column for column in _DATE_COLUMNS if column in columns), None)
        filters = ["true"]
        if countries and "country" in columns:
            filters.append(f"country in ({', '.join(map(_literal, countries))})")
        if since and dated:
            filters.append(f"{dated} >= {_literal(since.isoformat())}")
        if until and dated and name != "latest_risk":
            filters.append(f"{dated}::date <= {_literal(until.isoformat())}")
        if name in _LONG_TABLES and not names:
            filters.append(f"(country, week) in (select country, week from {ranking})")
            comment += " Only each country's newest week. Export it by name for the history."
        # An analyst's table, like the ranking, has an order of its own.
        order = "order by all" if "run_id" in columns and name != "latest_risk" else ""
        source = f"{_identifier(schema)}.{_identifier(table)}"
        if name == "latest_risk":
            source = ranking
        rows = db.sql(f"from {source} where {' and '.join(filters)} {order}")
        tables.append(Table(name, comment, columns, rows))
    return tables


def citations(db: DuckDBPyConnection) -> dict[str, str]:
    """By publisher, the citation that it asks for, for each whose data the warehouse uses."""
    sources = db.sql(statement("queries/service_sources")).fetchall()
    return citations_for(source for (source,) in sources)


def write_citations(cited: dict[str, str], path: Path) -> None:
    """Write the citations as text, to go with files that have no place for them."""
    with replacing(path) as draft:
        draft.write_text("".join(f"{citation}\n" for citation in cited.values()), encoding="utf-8")


def file_name(table: Table, suffix: str) -> str:
    """The table's name, less whatever a file's name cannot hold."""
    return re.sub(r"[^\w.-]|^\.", "_", table.name) + suffix


def write_table(table: Table, path: Path, *, simulated: bool) -> None:
    """Write Parquet as it is, or CSV in which no text can act as a formula."""
    is_csv = path.suffix.lower() == ".csv"
    columns = [
        _csv_column(name, kind.id) if is_csv else _identifier(name)
        for name, kind in zip(table.rows.columns, table.rows.types, strict=True)
    ]
    if simulated and "simulated" not in table.columns:
        columns.append("true as simulated")
    rows = table.rows.project(", ".join(columns))
    with replacing(path) as draft:
        (rows.to_csv if is_csv else rows.to_parquet)(str(draft))


def _csv_column(name: str, kind: str) -> str:
    value = _identifier(name)
    if kind in ("varchar", "enum"):
        value = f"regexp_replace({value}::varchar, '{FORMULA_START}', '''\\1')"
    return f"{value} as {_identifier(guard_formula(name))}"


def _identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _literal(value: str) -> str:
    return "'" + value.replace("'", "''") + "'"
