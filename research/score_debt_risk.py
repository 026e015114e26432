"""How well `debt_risk` agrees with the IMF's and the World Bank's risk of debt distress.

    python -m research.score_debt_risk WAREHOUSE DATA/wide/annual/debt_distress_ratings.csv

A case is a country's last rating of a year, against the projection from that year's last Friday.
"""

import argparse
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from sovrisk import Settings
from sovrisk.errors import Unavailable
from sovrisk.model.backtest.ranks import auc
from sovrisk.model.outlook.analysis import analyse
from sovrisk.results.reading import read_studies
from sovrisk.warehouse import read

FIRST_YEAR = 2011  # Of the editions that project debt.
HIGH_OR_WORSE = ("high", "in distress")
_DRAWS = 1000


def read_cases(db, ratings_file):
    ratings = pd.read_csv(ratings_file, parse_dates=["date"]).sort_values("date", kind="stable")
    ratings = ratings[ratings.date.dt.year >= FIRST_YEAR]
    rows = []
    for year, of_year in ratings.groupby(ratings.date.dt.year):
        rated, end = of_year.groupby("country").risk.last(), date(year, 12, 31)
        for study in read_studies(db, Settings(), until=end):
            if study.country not in rated or (end - study.week).days >= 7:
                continue
            try:
                risk = analyse(study.projection_inputs, study.debt_thresholds).risk
            except Unavailable:
                continue
            plain = todays_worst_ratio(study.position.sheet)
            rows.append((study.country, rated[study.country], risk.level, risk.score, plain))
    return pd.DataFrame(rows, columns=["country", "official", "debt_risk", "score", "worst_ratio"])


def todays_worst_ratio(sheet):
    """The rival: today's five burdens at face value, over their medium thresholds."""
    service = sheet.fx_debt_short_usd + sheet.fx_interest_usd
    ratios = [
        sheet.fx_debt_usd / sheet.gdp_usd / 0.40,
        sheet.fx_debt_usd / sheet.exports_usd / 1.80,
        service / sheet.exports_usd / 0.15,
        service / (sheet.revenue * sheet.gdp_usd) / 0.18,
        sheet.gross_debt / 0.55,
    ]
    return np.nanmax(ratios)


def areas(cases, column):
    """The AUC for a rating of high or worse, and its 90% interval over redrawn countries."""
    codes, countries = pd.factorize(cases.country)
    shares = np.full(len(countries), 1 / len(countries))
    counts = np.random.default_rng(0).multinomial(len(countries), shares, _DRAWS).T
    weights = np.column_stack([np.ones(len(cases)), counts[codes]])
    event = cases.official.isin(HIGH_OR_WORSE).to_numpy()
    area, *drawn = auc(cases[column].to_numpy(), event, [weights])
    return area, *np.percentile(drawn, [5, 95])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("warehouse", type=Path)
    parser.add_argument("ratings", type=Path)
    arguments = parser.parse_args()
    with read(arguments.warehouse) as db:
        cases = read_cases(db, arguments.ratings)
    print(f"{len(cases)} ratings of {cases.country.nunique()} countries")
    for column in ("score", "worst_ratio"):
        print("AUC of {}: {:.3f} ({:.2f} to {:.2f})".format(column, *areas(cases, column)))
    print(pd.crosstab(cases.official, cases.debt_risk))


if __name__ == "__main__":
    main()
