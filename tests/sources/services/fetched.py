"""Fetch from the loopback services without a warehouse, and look at what came home."""

from datetime import date, timedelta

import pandas as pd

from sovrisk.settings import Settings
from sovrisk.sources.services.harvest import harvest
from sovrisk.sources.services.http import connect
from sovrisk.sources.services.ledger import Holdings
from tests.sources.services.loopback import Reply

TODAY = date.today()
#: The newest year that is sure to count as actual, and the month and quarter just ended.
YEAR = (TODAY - timedelta(120)).year - 1
MONTH, QUARTER = pd.Period(TODAY, "M") - 1, pd.Period(TODAY, "Q") - 1
IMF_MONTH = MONTH.strftime("%Y-M%m")
BIS, ECB = "BIS WS_XRU daily rate", "derived: ECB reference rate per euro / dollars per euro"
RESERVES, GDP = "IL/TRGMV_REVS.USD.M", "WEO/NGDP.A"


def ago(days):
    return TODAY - timedelta(days)


def daily(value, *days_ago):
    return {ago(days).isoformat(): value for days in days_ago}


def months(*values, late=0):
    """Monthly values that end with last month, or so many before it."""
    periods = pd.period_range(end=MONTH - late, periods=len(values)).strftime("%Y-M%m")
    return dict(zip(periods, values, strict=True))


def held(value, *days_ago):
    """Values as the warehouse would hold them."""
    return pd.Series(value, index=pd.DatetimeIndex(map(ago, days_ago)).as_unit("us"))


class Fetched:
    """`after` is an earlier fetch, whose inputs this one goes on from."""

    def __init__(self, server, countries="BRA", stored=None, after=None, today=TODAY, **options):
        services = server.settings(**{"disabled": ["bcrd"]} | options)
        holdings = Holdings(stored or {}, inputs=after.found.inputs if after else {})
        settings = Settings(countries=countries.split(), services=services)
        self.found = harvest(settings, holdings, today)

    def choice(self, series, country="BRA"):
        return next(c for c in self.found.choices if (c.country, c.series) == (country, series))

    def rows(self, series, country="BRA"):
        return self.found.observations.query("series == @series and country == @country")

    def values(self, series, country="BRA"):
        rows = self.rows(series, country)
        return dict(zip(rows["date"].dt.date, rows["value"], strict=True))


def answer(server, connector, body, query):
    """What a connector makes of this reply: the first country's values, by day."""
    server.always("/", Reply(body))
    with connect(server.settings()) as http:
        found = connector.fetch(http, query)
    found = found[found["country"] == query.countries[0].iso3]
    return dict(zip(found["date"].dt.strftime("%Y-%m-%d"), found["value"], strict=True))
