"""World Bank Indicators API: WDI, WGI, QPSD and QEDS in one form, IDS in another."""

import re
from collections.abc import Callable
from typing import Any

import pandas as pd

from sovrisk.sources.services import fiscal_years
from sovrisk.sources.services.http import Http, NotCovered, ServiceError
from sovrisk.sources.services.replies import Query, check_total, note_edition, read_json, values

_SOURCE_IDS = {"WDI": 2, "WGI": 3, "IDS": 6, "QPSD": 20, "QEDS": 22}
#: The series whose codes start so follow a country's fiscal year, as in the WEO.
_NATIONAL_ACCOUNTS = "NY."
_PAGE_ROWS = 20_000
#: The errors "invalid value" and "data not found".
_NOT_COVERED = ("120", "160")
_XML_ERROR = re.compile(rb'<wb:message id="(\d+)"[^>]*>([^<]*)')
#: A larger batch that is refused is not taken apart: every country is asked for at once instead.
_MAX_SINGLES = 8

#: Country, period and value.
Row = tuple[str, str, float | None]
Page = tuple[dict[str, Any], list[Row]]


def fetch(http: Http, query: Query) -> pd.DataFrame:
    """`query.dataset` names the database, and `query.code` the indicator."""
    try:
        return _fetch(http, query, ";".join(country.iso3 for country in query.countries))
    except NotCovered:
        if len(query.countries) <= _MAX_SINGLES:
            raise
        try:
            everyone = _fetch(http, query, "all")
        except NotCovered:  # Then the series is unknown, and no single country is at fault.
            return values([], [], [])
        if everyone.empty:
            raise
        return everyone


def _fetch(http: Http, query: Query, countries: str) -> pd.DataFrame:
    source = _SOURCE_IDS[query.dataset]
    if query.dataset == "IDS":
        # WLD is the total over creditors. Years past the stock's last are the service schedule.
        path = f"/sources/{source}/country/{countries}/series/{query.code}"
        return _pages(http, f"{path}/counterpart-area/WLD/time/all", {}, query, _ids_page)
    first, last = query.since.year, query.today.year
    span = f"{first}:{last}" if query.dataset in ("WDI", "WGI") else f"{first}Q1:{last}Q4"
    path = f"/country/{countries}/indicator/{query.code}"
    found = _pages(http, path, {"source": source, "date": span}, query, _indicator_page)
    if query.code.startswith(_NATIONAL_ACCOUNTS):
        months = [fiscal_years.last_month(country) for country in found["country"]]
        found["date"] = fiscal_years.year_ends(found["date"], months)
    return found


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
        reply = _read(http.get("worldbank", path, params | paging, dataset=query.dataset))
        counters, page = parse(reply, query)
        if page and int(counters["page"]) != number:
            raise ServiceError(f"asked for page {number}, got page {counters['page']}")
        if page:
            note_edition(http, query, counters.get("lastupdated"))
        rows += page
        if number >= int(counters["pages"]) or not page:
            break
    check_total(len(rows), int(counters.get("total", len(rows))))
    return values((r[0] for r in rows), (r[1] for r in rows), (r[2] for r in rows))


def _read(body: bytes) -> Any:
    """Errors come with HTTP 200, and some as XML although JSON was asked for."""
    xml_error = _XML_ERROR.search(body[:2000])
    if xml_error:
        raise _error(xml_error[1].decode(), xml_error[2].decode(errors="replace"))
    reply = read_json(body)
    head = reply[0] if isinstance(reply, list) else reply
    if head.get("message"):
        message = head["message"][0]
        raise _error(str(message["id"]), message["value"])
    return reply


def _error(number: str, text: str) -> ServiceError:
    """One bad country fails a batch, and is not named."""
    kind = NotCovered if number in _NOT_COVERED else ServiceError
    return kind(f"error {number}: {text}")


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
