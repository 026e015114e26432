"""World Bank Indicators API: WDI, QPSD and QEDS in one form, IDS in another."""

from collections.abc import Callable
from datetime import date
from typing import Any

import pandas as pd

from sovrisk.sources.services.http import Http, NotCovered, ServiceError
from sovrisk.sources.services.replies import Query, check_total, read_json, values

_SOURCE_IDS = {"WDI": 2, "IDS": 6, "QPSD": 20, "QEDS": 22}
_PAGE_ROWS = 10_000
_INVALID_VALUE = "120"

#: Country, period and value.
Row = tuple[str, str, float | None]
Page = tuple[dict[str, Any], list[Row]]


def fetch(http: Http, query: Query) -> pd.DataFrame:
    """`query.dataset` names the database, and `query.code` the indicator."""
    countries = ";".join(country.iso3 for country in query.countries)
    source = _SOURCE_IDS[query.dataset]
    if query.dataset == "IDS":
        # WLD is the total over creditors. Years past the stock's last are the service schedule.
        path = f"/sources/{source}/country/{countries}/series/{query.code}"
        return _pages(http, f"{path}/counterpart-area/WLD/time/all", {}, query, _ids_page)
    first, last = query.since.year, date.today().year
    span = f"{first}:{last}" if query.dataset == "WDI" else f"{first}Q1:{last}Q4"
    path = f"/country/{countries}/indicator/{query.code}"
    return _pages(http, path, {"source": source, "date": span}, query, _indicator_page)


def _pages(
    http: Http,
    path: str,
    params: dict[str, str | int],
    query: Query,
    parse: Callable[[Any, Query], Page],
) -> pd.DataFrame:
    rows: list[Row] = []
    number = 0
    while True:
        number += 1
        paging: dict[str, str | int] = {"format": "json", "per_page": _PAGE_ROWS, "page": number}
        reply = read_json(http.get("worldbank", path, params | paging))
        _check_message(reply)
        counters, page = parse(reply, query)
        if page and int(counters["page"]) != number:
            raise ServiceError(f"asked for page {number}, got page {counters['page']}")
        rows += page
        if number >= int(counters["pages"]) or not page:
            break
    check_total(len(rows), int(counters.get("total", len(rows))))
    return values((r[0] for r in rows), (r[1] for r in rows), (r[2] for r in rows))


def _check_message(reply: Any) -> None:
    """Errors come with HTTP 200. One bad country fails a batch, and is not named."""
    head = reply[0] if isinstance(reply, list) else reply
    for message in head.get("message", ()):
        error = NotCovered if str(message["id"]) == _INVALID_VALUE else ServiceError
        raise error(f"error {message['id']}: {message['value']}")


def _indicator_page(reply: Any, query: Query) -> Page:
    counters, rows = reply
    return counters, [
        (
            row.get("countryiso3code") or row["country"]["id"],
            row["date"],
            row["value"] if row["indicator"]["id"] == query.code else None,
        )
        for row in rows or ()
    ]


def _ids_page(reply: Any, query: Query) -> Page:
    rows: list[Row] = []
    for row in reply["source"]["data"]:
        ids = {entry.get("concept"): entry.get("id") for entry in row.get("variable") or ()}
        if not ids.get("Time"):
            continue  # An empty result is one row with no concepts.
        asked = ids["Series"] == query.code and ids["Counterpart-Area"] == "WLD"
        rows.append(
            (ids["Country"], ids["Time"].removeprefix("YR"), row["value"] if asked else None)
        )
    if not rows and int(reply.get("total", 0)) <= 1:
        return {"pages": 0}, rows
    return reply, rows
