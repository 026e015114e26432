"""The three samples on which the `fundamentals` spec and the default curves are fitted."""

import argparse
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from sovrisk.model.backtest.history import CRISIS_BP, WARNING_WEEKS
from sovrisk.model.sheet import BalanceSheet
from sovrisk.settings.inputs import BalanceSheetRules
from sovrisk.warehouse.sheets import to_sheet

YEAR_DAYS = 365
#: The last day that the lists of defaults cover.
OUTCOMES_END = pd.Timestamp("2025-12-31")

_WEEKS = f"""
    select *,
        coalesce(cds_5y_bp, embi_bp) as spread_bp,
        coalesce(embi_bp, cds_5y_bp) < {CRISIS_BP} as calm,
        max(coalesce(embi_bp, cds_5y_bp)) over year_ahead >= {CRISIS_BP} as crisis_ahead
    from balance_sheets
    left join market_spreads using (country, week)
    window year_ahead as (
        partition by country order by week rows between 1 following and {WARNING_WEEKS} following
    )
    qualify direct_status = 'ok'"""


@dataclass(frozen=True, eq=False)
class Sample:
    """Balance sheets, one a row, with the mean rating and the days until the next default."""

    rows: pd.DataFrame

    @cached_property
    def sheet(self):
        return to_sheet(self.rows)

    def __getitem__(self, column):
        return self.rows[column].to_numpy()

    def where(self, kept):
        return Sample(self.rows[np.asarray(kept)].reset_index(drop=True))

    def distance(self, spec):
        """NaN in the weeks that the spec cannot compute."""
        distance = spec.assess(self.sheet, spec.horizon_years).distance_to_distress
        return np.where(self[spec.needs.status_column] == "ok", distance, np.nan)

    def defaults_within(self, years):
        return self["days_to_default"] <= years * YEAR_DAYS


@dataclass(frozen=True)
class Samples:
    wide: Sample  # Weeks of 2001 to 2024 outside a default, in 36 countries.
    first: Sample  # Every week of the first panel's 12 countries.
    annual: Sample  # Year ends from 1980 outside a default, in about 100 countries.

    def where(self, choose):
        """The rows that `choose` picks from each sample's frame."""
        parts = (self.wide, self.first, self.annual)
        return Samples(*(part.where(choose(part.rows)) for part in parts))

    def other_countries(self):
        """The year ends since 2000 of countries outside the wide panel."""
        is_outside = ~np.isin(self.annual["country"], self.wide["country"])
        return self.annual.where(is_outside & (self.annual["year"] >= 2000))

    def before(self, day):
        """What was known by then: earlier rows, with no later default or crisis in view."""
        day = pd.Timestamp(day)

        def known(sample):
            rows = sample.rows[sample.rows["week"] < day - pd.Timedelta(days=YEAR_DAYS)]
            days_left = (day - rows["week"]).dt.days
            seen = rows["days_to_default"].where(rows["days_to_default"] <= days_left, np.inf)
            return Sample(rows.assign(days_to_default=seen, days_observed=days_left))

        return Samples(known(self.wide), known(self.first), known(self.annual))

    def folds(self, count=6):
        """Groups of countries. Those that defaulted are shared out evenly, so each has some."""
        rows = pd.concat([self.wide.rows, self.annual.rows])
        in_wide = rows["country"].isin(self.wide["country"])
        defaulted = (rows["days_to_default"] <= YEAR_DAYS) & (rows["week"].dt.year > 2000)
        order = pd.DataFrame({"wide": in_wide, "defaulted": defaulted, "country": rows["country"]})
        order = order.groupby("country").max().sort_values(["wide", "defaulted"], kind="stable")
        return [set(order.index[fold::count]) for fold in range(count)]


def from_arguments(description):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("wide_warehouse", type=Path, help="after a run on wide/panel")
    parser.add_argument("first_warehouse", type=Path, help="after a run on panel")
    parser.add_argument("wide_folder", type=Path, help="the folder with annual/ and outcomes/")
    given = parser.parse_args()
    outcomes = given.wide_folder / "outcomes"

    wide = _with_outcomes(_weeks(given.wide_warehouse), outcomes)
    first = _with_outcomes(_weeks(given.first_warehouse), outcomes)
    return Samples(
        wide.where(~wide["in_default"] & wide.rows["week"].dt.year.between(2001, 2024)),
        first,
        year_ends(given.wide_folder / "annual"),
    )


def year_ends(folder):
    """Those of 1980 to 2024 outside a default."""
    annual = _with_outcomes(_year_ends(folder / "series.parquet"), folder)
    return annual.where(~annual["in_default"] & annual.rows["week"].dt.year.between(1980, 2024))


def _weeks(warehouse):
    with duckdb.connect(warehouse, read_only=True) as db:
        rows = db.sql(_WEEKS).df()
    flags = rows[["calm", "crisis_ahead"]].fillna(False).astype(bool)
    return rows.assign(**flags)


def _year_ends(path):
    """Each year end as the weekly run would see it: its markets, and the year before's accounts."""
    series = pd.read_parquet(path)
    series["year"] = pd.to_datetime(series["date"]).dt.year
    table = series.pivot_table(index=["country", "year"], columns="series", values="value")
    years = range(series["year"].min(), series["year"].max() + 1)
    now = table.reindex(pd.MultiIndex.from_product([table.index.levels[0], years]))
    before = now.groupby(level=0).shift(1)
    dollar_rate = now.loc["USA", "risk_free_5y"].reindex(now.index, level=1)

    log_average = np.log(now["fx_rate_average"])
    log_mean = sum(log_average.groupby(level=0).shift(lag) for lag in range(3)) / 3
    gdp = before["gdp_usd"].fillna(before["gdp_usd_wdi"]) * 1e9
    gdp = gdp * before["fx_rate_average"] / now["fx_rate"]
    debt = before["fx_debt"] * 1e6
    rules = BalanceSheetRules()
    ratios = ["gross_debt", "primary_balance", "real_growth", "deposit_rate"]
    rows = (before[ratios] / 100).assign(
        fx_rate=now["fx_rate"],
        fx_rate_mean=np.exp(log_mean),
        # A random walk ends a year with a third of its yearly variance from that year's mean.
        fx_vol=np.sqrt(3) * np.abs(np.log(now["fx_rate"]) - log_average),
        gdp_usd=gdp,
        reserves_usd=now["reserves"] * 1e6,
        fx_debt_usd=debt,
        fx_debt_short_usd=(before["fx_debt_short"] * 1e6).fillna(rules.short_term_share * debt),
        fx_interest_usd=(before["fx_interest"] * 1e6).fillna(rules.fx_interest_rate * debt),
        fx_linked_debt_usd=0.0,
        lc_debt_usd=before["lc_debt"] / before["gdp"] * gdp,
        inflation=before["inflation"].fillna(before["inflation_wdi"]) / 100,
        local_rate=now["policy_rate"].fillna(now["tbill_rate"]) / 100,
        risk_free_5y=dollar_rate / 100,
    )
    # Beyond these bounds the exchange rate and GDP are in different currencies.
    rows = rows[(debt / gdp).between(0.002, 10) & rows["reserves_usd"].notna()]
    rows = rows.rename_axis(["country", "year"]).reset_index()
    unknown = {field.name: np.nan for field in fields(BalanceSheet) if field.name not in rows}
    week = pd.to_datetime(rows["year"].astype(str) + "-12-31")
    statuses = {"status": "missing input", "direct_status": "ok"}  # They have no junior claim.
    return rows.assign(week=week, spread_bp=np.nan, **statuses, **unknown)


def _with_outcomes(rows, folder):
    with duckdb.connect() as db:
        db.register("rows", rows)
        db.register("spells", db.read_csv(folder / "defaults.csv").df())
        db.register("ratings", db.read_csv(folder / "ratings.csv").df())
        labelled = db.sql("""
            with defaults as (
                select country, week,
                    bool_or(week between default_start and default_end) as in_default,
                    min(date_diff('day', week, default_start)) filter (default_start > week) as days
                from rows join spells using (country) group by all
            ),
            rated as (
                select country, week, avg(notch) as notch
                from (select country, week, agency from rows, (select distinct agency from ratings))
                    as wanted
                asof join (select * exclude (date), date as week from ratings)
                    using (country, agency, week)
                group by all
            )
            select rows.*, notch, coalesce(in_default, false) as in_default,
                coalesce(days::double, 'inf'::double) as days_to_default
            from rows left join defaults using (country, week) left join rated using (country, week)
            order by country, week""").df()
    return Sample(labelled.assign(days_observed=(OUTCOMES_END - labelled["week"]).dt.days))
