"""A warehouse as a notebook uses it: data frames and charts."""

import os
from collections.abc import Sequence
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from sovrisk.errors import SovriskError, look_up
from sovrisk.model.policy.operations import Policy
from sovrisk.model.shocks.shock import Shock
from sovrisk.report import charts, verdict
from sovrisk.report.contents import read_contents
from sovrisk.results.answers import what_if
from sovrisk.results.reading import read_study
from sovrisk.series import SIMULATED
from sovrisk.settings import load_settings
from sovrisk.sources.country_input import country_code
from sovrisk.sql import statement
from sovrisk.summary import Summarised, Summary, SummaryTable
from sovrisk.warehouse import Connection, is_simulated, read, records
from sovrisk.warehouse.headline import settings_for
from sovrisk.warehouse.queries import user_query
from sovrisk.warehouse.ranking import ranking_query, ranking_week

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


#: What every frame begins with, as far as it has these columns.
_LEADING = (
    "scenario",
    "actual_default_probability",
    "rating_equivalent",
    "agency_rating",
    "in_default",
    "alert_level",
    "distance_to_distress",
)


class Warehouse(Summarised):
    """A warehouse's results, as data frames and charts.

    Nothing is written, and the file is open only during a call. A notebook therefore never blocks
    the weekly run, and sees its results as soon as they are published.

    In every frame, a column's name ends in its unit (`_usd`, `_bp`, `_years`). Rates, volatilities
    and probabilities are fractions, and distances are in standard deviations.

    Parameters
    ----------
    path : str or path-like, optional
        The DuckDB file.
    config : str or path-like, optional
        The settings file that `what_if` uses. By default `sovrisk.toml`, if there is one.

    Raises
    ------
    SovriskError
        If there is no such warehouse, or the settings are wrong.

    Examples
    --------
    >>> warehouse = sovrisk.Warehouse("sovrisk-demo.duckdb")
    >>> len(warehouse.ranking())
    4
    """

    def __init__(
        self,
        path: str | os.PathLike[str] = "sovrisk.duckdb",
        config: str | os.PathLike[str] | None = None,
    ) -> None:
        self._path = Path(path).expanduser().absolute()
        self._settings = load_settings(None if config is None else Path(config).expanduser())
        read(self._path).close()

    def __repr__(self) -> str:
        return f"Warehouse({str(self._path)!r})"

    def ranking(self, as_of: date | str | None = None) -> pd.DataFrame:
        """Every country, the worst first.

        Parameters
        ----------
        as_of : date or str, optional
            Rank the week that ends on or before this day. By default the newest.

        Returns
        -------
        DataFrame
            The columns of `latest_risk`, a `label`, the market and fair spreads and the verdict's
            steps, indexed by country code. The first is the verdict's probability of a default
            within a year, which is NaN in default; `default_probability` is the risk-neutral
            one. A country that could not be computed comes last, with the figures of its last
            computed `week` and a `status` that says why.

        Examples
        --------
        >>> warehouse = sovrisk.Warehouse("sovrisk-demo.duckdb")
        >>> warehouse.ranking().index[0]
        'XCO'
        >>> warehouse.ranking(as_of="2020-12-31")["week"].max()
        Timestamp('2020-12-25 00:00:00')
        """
        with read(self._path) as db:
            frame = db.sql(ranking_query(db, _day(as_of))).df()
            return _labelled(_risk_first(frame.set_index("country")), db)

    def history(self, country: str) -> pd.DataFrame:
        """One country's headline indicators and market spreads, week by week.

        Parameters
        ----------
        country : str
            Its name or code, such as "Brazil" or "BRA".

        Returns
        -------
        DataFrame
            A row for each computed week, indexed by its Friday. It has the columns of
            `weekly_risk`, the CDS and EMBI spreads, any `agency_rating`, and the verdict: the
            one-year `actual_default_probability` and the `rating_equivalent`, which are missing
            in default. `default_probability` is the risk-neutral one.

        Examples
        --------
        >>> history = sovrisk.Warehouse("sovrisk-demo.duckdb").history("Corvessa")
        >>> distance = history["distance_to_distress"]
        >>> bool(distance["2025"].mean() < distance["2018"].mean())
        True
        """
        code = country_code(country)
        with read(self._path) as db:
            frame = db.execute(statement("queries/country_history"), {"country": code}).df()
            if frame.empty:
                computed = db.sql("select distinct country from weekly_risk order by 1").df()
                raise SovriskError(
                    f"{code} has no computed week in the warehouse. "
                    f"These have: {', '.join(computed['country']) or 'none'}."
                )
            return _labelled(_risk_first(frame.set_index("week")), db)

    def what_if(
        self,
        country: str,
        shock: Shock | str | None = None,
        policy: Policy | str | None = None,
        *,
        show: str = "scenario",
        as_of: date | str | None = None,
    ) -> pd.DataFrame:
        """Try a shock, a policy or both on one country, as `sovrisk whatif` does.

        Parameters
        ----------
        country : str
            Its name or code.
        shock : Shock or str, optional
            A shock, or the name of a scenario such as "external_shock". Add shocks to combine them.
        policy : Policy or str, optional
            A policy, or the name of one such as "swap".
        show : str, optional
            One of the choices of `sovrisk whatif --show`, such as "var" or "reserves".
        as_of : date or str, optional
            Start from the newest computed week up to this day.

        Returns
        -------
        DataFrame
            The columns of the warehouse's table of that kind. By default it has a row for the
            baseline and one for each case; with no shock or policy, one for each scenario.

        Examples
        --------
        >>> warehouse = sovrisk.Warehouse("sovrisk-demo.duckdb")
        >>> cases = warehouse.what_if("XAV", sovrisk.Shock(depreciation=0.3), "swap")
        >>> list(cases["scenario"])
        ['baseline', 'shock', 'shock with policy']
        """
        if show == "all":
            raise SovriskError('A frame holds one table. Ask for one at a time, such as "var".')
        if not isinstance(shock, Shock | str | None) or not isinstance(policy, Policy | str | None):
            raise SovriskError(
                "Give the shock and the policy each by name, or as in "
                "sovrisk.Shock(depreciation=0.3) and sovrisk.Policy(swap_share=0.1)."
            )
        with read(self._path) as db:
            settings = settings_for(db, self._settings)
            study = read_study(db, settings, country_code(country), _day(as_of) or date.max)
            if isinstance(shock, str):
                scenario = look_up(study.scenarios, shock, "scenario")
                if isinstance(scenario, SovriskError):
                    raise scenario
                shock = scenario
            policies = None
            if isinstance(policy, str):
                policies = {policy: look_up(study.policies, policy, "policy")}
            elif policy is not None:
                policies = {"policy": [policy]}
            main_table = next(iter(what_if(study, shock, policies, [show]).values()))
            frame = pd.DataFrame(main_table)
            if "week" in frame:
                frame["week"] = pd.to_datetime(frame["week"])
            return _labelled(_risk_first(frame), db)

    def chart(self, name: str, country: str | None = None) -> "Figure":
        """Draw one of the report's charts.

        Parameters
        ----------
        name : str
            For all countries, "heat_map" or "correlations". For one, "default_probability",
            "distance", "ratings", "market_spread", "assets", "drivers", "term_structure",
            "scenarios", "value_at_risk", "policies", "maturities", "debt_fan" or "debt_tests".
        country : str, optional
            The name or code of that one country.

        Returns
        -------
        plotly.graph_objects.Figure
            Its subtitle gives the units.

        Examples
        --------
        >>> chart = sovrisk.Warehouse("sovrisk-demo.duckdb").chart("distance", "XCO")
        >>> chart.layout.title.text
        'Corvessa (simulated slide into distress): Distance to distress'
        """
        look_up(dict.fromkeys([*charts.PANEL_CHARTS, *charts.COUNTRY_CHARTS]), name, "chart")
        if name in charts.PANEL_CHARTS and country is not None:
            raise SovriskError(f"The {name} chart shows every country. Leave the country out.")
        if name in charts.COUNTRY_CHARTS and country is None:
            raise SovriskError(f'The {name} chart needs a country, as in chart("{name}", "BRA").')
        with read(self._path) as db:
            contents = read_contents(db)
            subject = "Simulated data" if is_simulated(db) else ""
        if country is None:
            return charts.to_figure(charts.panel_chart(name, contents), subject)
        chosen = look_up(contents.countries, country_code(country), "country")
        return charts.to_figure(charts.country_chart(name, chosen), chosen.name)

    def sql(self, query: str, parameters: Sequence[object] = ()) -> pd.DataFrame:
        """Run a read-only query.

        Parameters
        ----------
        query : str
            DuckDB SQL. docs/reference/data-dictionary.md gives every table, column and unit.
        parameters : sequence, optional
            A value for each `?` in the query.

        Returns
        -------
        DataFrame
            All of the query's rows.

        Examples
        --------
        >>> warehouse = sovrisk.Warehouse("sovrisk-demo.duckdb")
        >>> warehouse.sql("select country from latest_risk where rank = ?", [1])
          country
        0     XCO
        """
        with read(self._path) as db, user_query(db, query, parameters) as result:
            return _labelled(result.df(), db)

    def _summarise(self) -> Summary:
        with read(self._path) as db:
            notes = [SIMULATED] if is_simulated(db) else []
            if not db.sql("from latest_risk limit 1").fetchall():
                return Summary(self._path.name, [], "No results yet. `sovrisk run` computes them.")
            title = f"{self._path.name}, week ending {ranking_week(db)}"
            ranking = records(db, ranking_query(db))
        ranking.sort(key=lambda row: not row["in_default"])
        header = ["country", *verdict.ranking_cells(ranking[0])]
        paying, few, uncomputed = [], [], []
        for row in ranking:
            line = [row["country"], *verdict.ranking_cells(row).values()]
            if not verdict.has_verdict(row):
                uncomputed.append(row["country"])
            elif verdict.has_few_creditors(row):
                few.append(line)
            else:
                paying.append(line)
        tables = [SummaryTable(header, paying), SummaryTable(["few creditors", *header[1:]], few)]
        if few:
            notes.append(f"Few creditors: {verdict.FEW_CREDITORS.lower()}.")
        if uncomputed:
            notes.append(f"Not computed: {', '.join(uncomputed)}.")
        return Summary(title, [table for table in tables if table.rows], " ".join(notes))


def _risk_first(frame: pd.DataFrame) -> pd.DataFrame:
    leading = [name for name in _LEADING if name in frame]
    return frame[[*leading, *frame.columns.drop(leading)]]


def _labelled(frame: pd.DataFrame, db: Connection) -> pd.DataFrame:
    frame.attrs["simulated"] = is_simulated(db)
    return frame


def _day(value: date | str | None) -> date | None:
    if isinstance(value, datetime):  # Such as a pandas Timestamp from another frame.
        return value.date()
    if value is None or isinstance(value, date):
        return value
    try:
        return date.fromisoformat(value)
    except (TypeError, ValueError):
        raise SovriskError(f"as_of {value!r} is not a date. Write it as 2020-06-26.") from None
