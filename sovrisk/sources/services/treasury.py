"""US Treasury: daily par yields in per cent, one CSV a year."""

import pandas as pd

from sovrisk.sources.services.http import Http
from sovrisk.sources.services.replies import Query, american_dates, read_csv, values

_FIRST_YEAR = 1990


def fetch(http: Http, query: Query) -> pd.DataFrame:
    """`query.code` is a column's heading. The tenors vary by year, so it is found by name."""
    days: list[str] = []
    yields: list[str] = []
    for year in range(max(query.since.year, _FIRST_YEAR), query.today.year + 1):
        params: dict[str, str | int] = {
            "type": "daily_treasury_yield_curve",
            "field_tdr_date_value": year,
            "page": "",
            "_format": "csv",
        }
        path = f"/daily-treasury-rates.csv/{year}/all"
        body = http.get("treasury", path, params, is_page=True, is_shared=True)
        if body.strip():  # A year is empty until its first trading day.
            table = read_csv(body, ("Date", query.code))
            days += american_dates(table["Date"])
            yields += list(table[query.code])
    return values([query.countries[0].iso3] * len(days), days, yields)
