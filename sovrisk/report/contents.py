"""Read what the report shows. Each table is read once, however many countries there are."""

import json
import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, TypeAlias

import numpy as np
from duckdb import DuckDBPyConnection

from sovrisk.errors import SovriskError
from sovrisk.model.levels import LEVELS, Thresholds
from sovrisk.model.merton import Floats
from sovrisk.model.rating_scale import RATING_NAMES
from sovrisk.model.specs import Spec
from sovrisk.regions import region_of
from sovrisk.report import verdict
from sovrisk.settings.levels import Levels
from sovrisk.settings.specs import stored_spec
from sovrisk.sql import BACKTEST_QUERIES, records, statement

Row: TypeAlias = dict[str, Any]

#: The headings of the ranking's parts.
GROUPS = ("", verdict.FEW_CREDITORS, "Not computed this week")
#: Tables shown for the report's week, and the order of their rows.
_WEEKLY_TABLES = {
    "distance_drivers": "lookback_weeks",
    "pd_term_structure": "due",
    "scenario_results": "distance_to_distress desc, scenario",
    "reverse_stress_tests": "threshold desc",
    "reserve_adequacy": "status",
    "value_at_risk": "measure",
    "risk_histograms": "bin",
    "var_coverage": "confidence",
    "policy_rankings": "rank, policy",
    "debt_sustainability": "horizon_years",
    "debt_maturities": "year, basis desc, creditor",
    "debt_projections": "year",
    "debt_ratios": "position",
    "debt_layers": "seniority, layer",
    "weekly_inputs": "series",
    "weekly_ratings": "agency",
}
#: The queries in sql/report/ whose rows each belong to one country.
_COUNTRY_QUERIES = ("default_spells", "verdicts", "input_changes")
#: Those that span the countries. This `backtest_scores` has a row a signal, unlike the table.
_PANEL_QUERIES = ("alerts", "backtest_scores", "correlations", "fair_errors", "var_coverage")
_QUALITY_QUERIES = ("checks", "quarantine", "flags")
#: Those of them that a report on some countries narrows to those countries.
_NARROWED_QUERIES = ("alerts", "correlations", "gaps")


@dataclass(frozen=True)
class Scope:
    """The week and the countries to report on. By default, the newest week and all of them."""

    week: date | None = None
    ranking: str = statement("queries/ranking").format(ranking="latest_risk", day=date.max)
    countries: tuple[str, ...] = ()


EVERYTHING = Scope()


@dataclass(frozen=True, eq=False)
class History:
    """A value for every Friday from a country's first computed week to its last. A gap is NaN."""

    first_week: date
    last_week: date
    columns: dict[str, Floats]

    def has(self, column: str) -> bool:
        """Whether any week has a value."""
        return not np.isnan(self.columns[column]).all()


@dataclass(frozen=True, eq=False)
class Country:
    """One country: its row of the ranking, its weekly history, and the week's other rows."""

    code: str
    name: str
    latest: Row
    thresholds: Thresholds
    spec: Spec  # The headline.
    settings: Row  # The run's.
    history: History | None  # None if no week could be computed.
    tables: dict[str, list[Row]]

    @property
    def region(self) -> str:
        """Where in the world it is."""
        return region_of(self.code)

    @property
    def is_current(self) -> bool:
        """Whether the report's week could be computed."""
        return bool(self.latest["status"] == "ok")

    @property
    def level(self) -> str:
        """Its alert level in the report's week, or "no data"."""
        return str(self.latest["alert_level"]) if verdict.has_verdict(self.latest) else "no data"

    @property
    def levels_fallen(self) -> int:
        """By how many alert levels it fell this week. A recovery is negative."""
        previous = self.latest["previous_level"]
        if previous not in LEVELS or self.level not in LEVELS:
            return 0
        return LEVELS.index(self.level) - LEVELS.index(previous)

    @property
    def reason(self) -> str:
        """Why that week could not be computed."""
        return verdict.why_uncomputed(self.latest)

    @property
    def in_default(self) -> bool:
        """In the report's week."""
        return bool(self.latest["in_default"])

    @property
    def group(self) -> int:
        """Its part of the ranking, as an index into `GROUPS`."""
        return 2 if self.level == "no data" else int(verdict.has_few_creditors(self.latest))

    def rows(self, table: str, **wanted: object) -> list[Row]:
        """Those of its rows that have these values."""
        return [row for row in self.tables[table] if wanted.items() <= row.items()]


@dataclass(frozen=True, eq=False)
class Contents:
    """The run, the countries by group and rank, and the tables that span them."""

    run: Row
    thresholds: Thresholds
    spec: Spec  # The headline.
    countries: dict[str, Country]
    countries_left_out: int
    tables: dict[str, list[Row]]


def read_contents(db: DuckDBPyConnection, scope: Scope = EVERYTHING) -> Contents:
    """The spec, thresholds and labels are the run's, whatever the settings file says by now."""
    run = _last_run(db)
    run["week"] = scope.week or run["newest_week"]
    levels = Levels.model_validate(run["settings"]["levels"])
    spec = stored_spec(run["settings"]["specs"], run["spec"])

    whole_ranking = _rows(db, statement("report/ranking").format(ranking=scope.ranking), run)
    ranking = _chosen(whole_ranking, scope.countries)
    histories = _histories(db, [row["country"] for row in ranking], run["week"])
    country_tables = _country_tables(db, run)
    countries = {}
    for row in ranking:
        code = row["country"]
        countries[code] = Country(
            code=code,
            name=verdict.country_name(code, row["label"]),
            latest=row,
            thresholds=levels.thresholds(code),
            spec=spec,
            settings=run["settings"],
            history=histories.get(code),
            tables=country_tables[code],
        )
    tables = _panel_tables(db, run)
    if scope.countries:
        for name in _NARROWED_QUERIES:
            tables[name] = [row for row in tables[name] if row["country"] in countries]
    return Contents(
        run=run,
        thresholds=levels.thresholds(),
        spec=spec,
        countries=dict(sorted(countries.items(), key=lambda item: item[1].group)),
        countries_left_out=len(whole_ranking) - len(ranking),
        tables=tables,
    )


def _chosen(ranking: list[Row], codes: tuple[str, ...]) -> list[Row]:
    known = sorted(row["country"] for row in ranking)
    unknown = [code for code in codes if code not in known]
    if unknown:
        raise SovriskError(
            f"That week has no results for {', '.join(unknown)}. Choose from: {', '.join(known)}."
        )
    return [row for row in ranking if not codes or row["country"] in codes]


def _last_run(db: DuckDBPyConnection) -> Row:
    runs = _rows(db, statement("report/run"), {})
    if not runs:
        raise SovriskError("The warehouse has no results yet. Compute them with `sovrisk run`.")
    settings = json.loads(runs[0]["settings"])
    settings["levels"].setdefault("on", "distance")  # As in every run before there was a choice.
    return runs[0] | {"settings": settings}


def _histories(db: DuckDBPyConnection, codes: list[str], week: date) -> dict[str, History]:
    parameters = {"countries": codes, "week": week, "rating_names": RATING_NAMES}
    weekly = db.execute(statement("report/history"), parameters).fetchnumpy()
    places, weeks_ago = np.asarray(weekly.pop("place")), np.asarray(weekly.pop("weeks_ago"))
    if not places.size:
        return {}

    # Each column becomes a grid, with a row for each country and the oldest week on the left.
    oldest = int(weeks_ago.max())
    grids = {}
    for name, values in weekly.items():
        grids[name] = np.full((len(codes), oldest + 1), np.nan)
        grids[name][places, oldest - weeks_ago] = np.ma.filled(np.ma.asarray(values), np.nan)

    histories = {}
    for place, code in enumerate(codes):
        computed = np.flatnonzero(~np.isnan(grids["distance_to_distress"][place]))
        if computed.size:
            first, last = int(computed[0]), int(computed[-1])
            histories[code] = History(
                first_week=week - timedelta(weeks=oldest - first),
                last_week=week - timedelta(weeks=oldest - last),
                columns={name: grid[place, first : last + 1] for name, grid in grids.items()},
            )
    return histories


def _country_tables(db: DuckDBPyConnection, run: Row) -> dict[str, dict[str, list[Row]]]:
    queries = {name: statement(f"report/{name}") for name in _COUNTRY_QUERIES}
    for name, order in _WEEKLY_TABLES.items():
        queries[name] = f"from {name} where week = $week order by {order}"
    by_country: dict[str, dict[str, list[Row]]] = defaultdict(lambda: {n: [] for n in queries})
    for name, query in queries.items():
        for row in _rows(db, query, run):
            by_country[row["country"]][name].append(row)
    return by_country


def _panel_tables(db: DuckDBPyConnection, run: Row) -> dict[str, list[Row]]:
    tables = {
        **{f"backtest_{name}": _rows(db, query, run) for name, query in BACKTEST_QUERIES.items()},
        "gaps": _rows(db, statement("queries/data_gaps"), run),
        "fan_scores": _rows(db, "from debt_fan_scores order by all", run),
    }
    for name in (*_PANEL_QUERIES, *_QUALITY_QUERIES):
        tables[name] = _rows(db, statement(f"report/{name}"), run)
    return tables


def _rows(db: DuckDBPyConnection, query: str, run: Row) -> list[Row]:
    """A query may ask for any of the run's values, as in `$week`."""
    parameters = {name: run[name] for name in re.findall(r"\$(\w+)", query)}
    return records(db, query, **parameters)
