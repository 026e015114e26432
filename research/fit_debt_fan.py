"""Fit the fan of debt to GDP to the errors of past projections, and score it.

    python -m research.fit_debt_fan DATA/wide/annual [--write]

A case is one country in one edition of the World Economic Outlook, with only what that edition
printed. Its outcome is the debt that the newest edition gives, rescaled by any revision of the last
year before the edition: a rebased GDP is no error of projection.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from sovrisk import Settings, SovriskError, position_of
from sovrisk.model.outlook import fan, fitted
from sovrisk.model.outlook.periods import HORIZONS, Periods
from sovrisk.model.outlook.projection import project
from sovrisk.model.outlook.rule import inputs_by_rule
from sovrisk.model.simulation.history import History

BASES = ("official", "rule")
SPLIT = pd.Timestamp("2019-12-31")
_PRINTED = ["gross_debt", "primary_balance", "interest", "real_growth", "inflation"]
_SPEC = Settings().specs["fundamentals"]


def read_cases(folder):
    """A row for each country, edition, basis and horizon whose outcome is known."""
    printed = pd.read_parquet(folder / "weo_editions.parquet").dropna(subset="value")
    printed = printed[printed.series.isin(_PRINTED)]
    printed = printed.assign(edition=pd.to_datetime(printed.edition), value=printed.value / 100)
    printed = printed.pivot_table("value", ["country", "edition", "year"], "series")
    printed = printed[printed.gross_debt > 0]
    past = printed.reset_index().query("year < edition.dt.year")
    revised = past.groupby(["country", "year"]).gross_debt.last().to_dict()
    annual = pd.read_parquet(folder / "series.parquet")
    annual = annual.assign(year=pd.to_datetime(annual.date).dt.year)
    annual = annual.pivot_table("value", ["country", "year"], "series")

    rows = []
    for (country, edition), figures in printed.groupby(["country", "edition"]):
        figures, last_year = figures.droplevel([0, 1]), edition.year - 1
        if last_year not in figures.index:
            continue
        periods = Periods.after(edition.date())
        rescaling = figures.gross_debt[last_year] / revised[country, last_year]
        starts = {"official": _official(figures.gross_debt, periods)}
        if (country, last_year) in annual.index:
            starts["rule"] = _by_rule(
                figures.loc[last_year], annual.loc[country, last_year], edition
            )
        for basis, (today, path) in starts.items():
            for horizon, year, baseline in zip(HORIZONS, periods.years[-5:], path, strict=True):
                published = revised.get((country, year), np.nan)
                case = (country, edition, basis, horizon, year, today, baseline)
                rows.append((*case, published * rescaling, published))
    names = [
        "country",
        "edition",
        "basis",
        "horizon",
        "year",
        "today",
        "baseline",
        "outcome",
        "published",
    ]
    cases = pd.DataFrame(rows, columns=names).dropna()
    last_years = pd.MultiIndex.from_arrays([cases.country, cases.edition.dt.year - 1])
    return cases.assign(gdp_usd=annual.gdp_usd.reindex(last_years).to_numpy() * 1e9)


def _official(debt, periods):
    """Today's debt lies between the year's two ends."""
    before, after = debt.reindex([periods.years[0] - 1, periods.years[0]])
    today = after + (before - after) * periods.lengths[0]
    return today, periods.at_horizons(debt.reindex(periods.years).to_numpy())


def _by_rule(printed, annual, edition):
    """The split by currency and the local rate are not in the editions, and are as revised."""
    gdp_usd = annual.gdp_usd * 1e3
    foreign = min(annual.fx_debt, printed.gross_debt * gdp_usd)
    values = {
        **printed,
        "gdp_usd": gdp_usd,
        "reserves_usd": 0.0,  # The path of debt does not read them.
        "fx_debt_usd": foreign,
        "fx_debt_short_usd": 0.0,
        "fx_interest_usd": foreign * annual.fx_interest / annual.fx_debt,
        "interest": max(printed.interest, 0),
        "local_rate": annual.policy_rate / 100,
        "deposit_rate": annual.deposit_rate / 100,
    }
    try:
        position = position_of(_SPEC, **{k: float(x) for k, x in values.items() if np.isfinite(x)})
    except SovriskError:
        return np.nan, np.full(len(HORIZONS), np.nan)
    inputs = inputs_by_rule(position, History(), edition.date(), ())
    return inputs.debt, inputs.periods.at_horizons(project(inputs).debt)


def fit(cases):
    """One basis and horizon: a median regression, and the percentiles of its scaled errors."""
    today = cases.today.to_numpy()
    promised, came = fan.damped(cases.baseline.to_numpy() - today), cases.outcome.to_numpy() - today
    scale = fan.scale(today, cases.gdp_usd.to_numpy())

    def drift(kept):
        return np.median(came - kept * promised)

    def errors(kept):
        return (came - kept * promised - drift(kept)) / scale

    kept = minimize_scalar(lambda kept: np.abs(errors(kept)).sum(), bounds=(0, 1)).x
    # A reader will hold the fan against the debt as it is then published, revisions and all.
    revisions = (cases.published - cases.outcome).to_numpy() / scale
    spreads = np.percentile([errors(kept), errors(kept) + revisions], fan.PERCENTILES)
    spreads[fan.MEDIAN] = 0
    rounded = tuple(round(float(spread), 3) for spread in spreads)
    return fan.Shape(round(float(kept), 2), round(float(drift(kept)), 3), rounded)


def fans_of(shape, cases):
    columns = (cases[name].to_numpy() for name in ("today", "gdp_usd", "baseline"))
    return fan.percentiles(shape, *columns)


def left_out(cases):
    """Each country's fans, from a fit to all the other countries."""
    fans = np.empty((len(cases), len(fan.PERCENTILES)))
    for country in cases.country.unique():
        is_own = (cases.country == country).to_numpy()
        fans[is_own] = fans_of(fit(cases[~is_own]), cases[is_own])
    return fans


def score(fans, cases, outcome="outcome"):
    columns = (cases[name].to_numpy() for name in ("today", "baseline", outcome))
    return fan.Score(*(round(value, 3) for value in fan.score(fans, *columns)))


def measure(cases):
    """The shapes, and their scores under each test, by basis and horizon."""
    shapes, scores = {}, {}
    for (basis, horizon), own in cases.groupby(["basis", "horizon"]):
        shapes[basis, horizon] = fit(own)
        fans = left_out(own)
        scores["countries left out", basis, horizon] = score(fans, own)
        scores["the same, with revisions", basis, horizon] = score(fans, own, "published")
        known, later = own[own.year < SPLIT.year], own[own.edition > SPLIT - pd.DateOffset(years=1)]
        scores["editions from 2019", basis, horizon] = score(fans_of(fit(known), later), later)
    return shapes, scores


def module_text(shapes, scores):
    def by_basis(value_of):
        return {basis: tuple(value_of(basis, years) for years in HORIZONS) for basis in BASES}

    return f'''"""The fan's constants for each horizon, from research/fit_debt_fan.py."""

from sovrisk.model.outlook.fan import Score, Shape

SHAPES = {by_basis(lambda *key: shapes[key])}

#: With each country left out of the fit.
SCORES = {by_basis(lambda *key: scores["countries left out", *key])}
'''


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with weo_editions.parquet and series.parquet")
    parser.add_argument("--write", action="store_true", help="replace the package's constants")
    arguments = parser.parse_args()
    cases = read_cases(arguments.folder)
    shapes, scores = measure(cases)
    print(f"{cases.country.nunique()} countries, {cases.edition.nunique()} editions")
    print(pd.DataFrame(shapes.values(), index=pd.MultiIndex.from_tuples(shapes)).to_string())
    table = pd.DataFrame(scores.values(), index=pd.MultiIndex.from_tuples(scores))
    print(table.sort_index().to_string())
    if arguments.write:
        text = module_text(shapes, scores)
        for field in fan.Score._fields:  # One line a score.
            text = text.replace(f"{field}=", "")
        Path(fitted.__file__).write_text(text, encoding="utf-8")
        print("Now run `ruff format`.")


if __name__ == "__main__":
    main()
