"""National Bank of Poland: zloty per unit of about 150 currencies, from which dollar rates follow.

Table A is daily and has the dollar. Table B is weekly and has the frontier currencies.
"""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

import pandas as pd

from sovrisk.sources.services.catalogue import catalogue
from sovrisk.sources.services.http import Http, HttpError
from sovrisk.sources.services.replies import Country, Query, read_json, values

_ARCHIVE_START = date(2002, 1, 2)
_DAYS_A_PAGE = 93
#: After so many pages without any of the currencies, the archive is taken to have no more of them.
_MAX_EMPTY_PAGES = 8
#: Every price has at least these decimals, though JSON drops the zeros at its end.
_LEAST_DECIMALS = 4
#: Rounding to three digits reads as a volatility of up to 3% a year, and to four, of 0.3%.
_LEAST_DIGITS = 4

#: Zloty per unit, by day and currency.
Tables = dict[str, dict[str, float]]
#: Country, day, and local currency per dollar.
Row = tuple[str, str, float]


def fetch(http: Http, query: Query) -> pd.DataFrame:
    """Local currency per dollar, with withdrawn currencies restated in today's."""
    rows: list[Row] = []
    empty_pages = 0
    for first, last in _pages(query):
        tables = _page(http, query, first, last)
        if not rows:
            http.coarse |= {("nbp", c.iso3) for c in query.countries if _is_coarse(tables, c)}
        found = _cross_rates(tables, query.countries)
        rows += found
        empty_pages = 0 if found else empty_pages + 1
        if empty_pages == _MAX_EMPTY_PAGES:
            break
    return values((r[0] for r in rows), (r[1] for r in rows), (r[2] for r in rows))


def newest_day() -> date:
    """Today in Warsaw. The bank refuses a range that ends later."""
    return datetime.now(ZoneInfo("Europe/Warsaw")).date()


def _is_coarse(tables: Tables, country: Country) -> bool:
    prices = [table[country.currency] for table in tables.values() if country.currency in table]
    if not prices:
        return False
    decimals = max(-int(Decimal(str(price)).as_tuple().exponent) for price in prices)
    return bool(max(prices) * 10 ** max(decimals, _LEAST_DECIMALS) < 10 ** (_LEAST_DIGITS - 1))


def _pages(query: Query) -> Iterator[tuple[date, date]]:
    """Newest first, and the same for every query of a day, so that each is downloaded once."""
    last = min(query.today, newest_day())
    while last >= max(query.since, _ARCHIVE_START):
        first = max(last - timedelta(_DAYS_A_PAGE - 1), _ARCHIVE_START)
        yield first, last
        last = first - timedelta(1)


def _page(http: Http, query: Query, first: date, last: date) -> Tables:
    tables = _tables(http, "A", first, last)
    if len(_cross_rates(tables, query.countries)) == len(tables) * len(query.countries):
        return tables
    for day, weekly in _tables(http, "B", first, last).items():
        if day in tables:
            tables[day] = weekly | tables[day]
    return tables


def _tables(http: Http, letter: str, first: date, last: date) -> Tables:
    path = f"/exchangerates/tables/{letter}/{first}/{last}/"
    try:
        body = http.get("nbp", path, {"format": "json"}, is_page=True, is_shared=True)
    except HttpError as error:
        if error.status == 404:  # No table was published in these days.
            return {}
        raise
    reply: Any = read_json(body)
    if not isinstance(reply, list) or not reply:
        raise ValueError("expected a list of tables")
    return {
        table["effectiveDate"]: {r["code"]: r["mid"] for r in table["rates"] if r.get("mid")}
        for table in reply
    }


def _cross_rates(tables: Tables, countries: tuple[Country, ...]) -> list[Row]:
    rows = []
    for country in countries:
        former = catalogue().former_currencies.get(country.currency, {})
        for day, zloty_per_unit in tables.items():
            price = _price(zloty_per_unit, country.currency, former)
            if price and "USD" in zloty_per_unit:
                rows.append((country.iso3, day, zloty_per_unit["USD"] / price))
    return rows


def _price(table: dict[str, float], currency: str, former: dict[str, float]) -> float | None:
    """Zloty per unit of today's currency."""
    if currency == "PLN":
        return 1.0
    if currency in table:
        return table[currency]
    for code, old_units in former.items():
        if code in table:
            return table[code] * old_units
    return None
