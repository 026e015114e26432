"""FRED: the keyed API if there is a key, else the CSV download behind its charts."""

from typing import Any

import pandas as pd

from sovrisk.sources.services.http import Http, Refused, ServiceError, Stalled, log
from sovrisk.sources.services.replies import Query, check_total, read_csv, read_json, values


def fetch(http: Http, query: Query) -> pd.DataFrame:
    """`query.code` is a series id, which belongs to one country."""
    key = http.settings.api_key("fred")
    if key:
        try:
            return _keyed(http, query, key)
        except (Refused, Stalled):
            raise  # A refusal stands, and another service is a better hope than a second wait.
        except ServiceError as error:
            reason = http.redact(str(error))
            log.warning("FRED's API failed for %s, so trying without a key: %s", query.code, reason)
    params = {"id": query.code, "cosd": query.since.isoformat()}
    return parse_csv(http.get("fred", "/graph/fredgraph.csv", params), query)


def parse_csv(body: bytes, query: Query) -> pd.DataFrame:
    """Either dialect: `DATE` with dots for holidays, or `observation_date` with blanks."""
    table = read_csv(body, (query.code,))
    days = table["DATE" if "DATE" in table else "observation_date"]
    return values([query.countries[0].iso3] * len(table), days, table[query.code])


def _keyed(http: Http, query: Query, key: str) -> pd.DataFrame:
    rows: list[dict[str, Any]] = []
    while True:
        params: dict[str, str | int] = {
            "series_id": query.code,
            "api_key": key,
            "file_type": "json",
            "observation_start": query.since.isoformat(),
            "offset": len(rows),
        }
        page = read_json(http.get("fred_api", "/fred/series/observations", params))
        if "observations" not in page:
            raise ServiceError(f"no observations in the reply: {page}")
        if int(page["offset"]) != len(rows):
            raise ServiceError(f"asked for rows from {len(rows)}, got them from {page['offset']}")
        rows += page["observations"]
        if len(rows) >= int(page["count"]) or not page["observations"]:
            break
    check_total(len(rows), int(page["count"]))
    countries = [query.countries[0].iso3] * len(rows)
    return values(countries, (row["date"] for row in rows), (row["value"] for row in rows))
