"""Cboe: the VIX, its whole history in one CSV."""

import pandas as pd

from sovrisk.sources.services.http import Http
from sovrisk.sources.services.replies import Query, american_dates, read_csv, values


def fetch(http: Http, query: Query) -> pd.DataFrame:
    """`query.code` is the file's name. Values are the day's close."""
    table = read_csv(http.get("cboe", f"/{query.code}"), ("DATE", "CLOSE"))
    countries = [query.countries[0].iso3] * len(table)
    return values(countries, american_dates(table["DATE"]), table["CLOSE"])
