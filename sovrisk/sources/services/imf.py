"""International Monetary Fund: SDMX 3.0 as JSON, and 2.1 as CSV when that fails.

Values come in full units. `SCALE` is a display hint and is never applied.
"""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from sovrisk.sources.services.http import Http, Outage, ServiceError
from sovrisk.sources.services.replies import Query, read_csv, read_json, values

_LAST_ACTUAL = "LATEST_ACTUAL_ANNUAL_DATA"
#: The April edition of the WEO is the first that can report the year before.
_WEO_DELAY = timedelta(days=120)


def fetch(http: Http, query: Query) -> pd.DataFrame:
    """`query.dataset` is `agency/flow`, and `query.code` the key after the country."""
    key = "+".join(country.iso3 for country in query.countries) + "." + query.code
    secret = http.settings.api_key("imf")
    credentials = {"Ocp-Apim-Subscription-Key": secret} if secret else None
    year = query.since.year
    params = {
        "dimensionAtObservation": "TIME_PERIOD",
        "attributes": "all" if _is_weo(query) else "dsd",
        "measures": "all",
        "c[TIME_PERIOD]": f"ge:{year}-A1" if query.code.endswith(".A") else f"ge:{year}-M01",
    }
    try:
        path = f"/3.0/data/dataflow/{query.dataset}/+/{key}"
        body = http.get("imf", path, params, accept="application/json", credentials=credentials)
        return parse_json(body, query)
    except Outage:
        raise
    except ServiceError as first:
        path = f"/2.1/data/{query.dataset.replace('/', ',')}/{key.replace('*', '')}"
        accept = "application/vnd.sdmx.data+csv;version=1.0.0"
        try:
            body = http.get(
                "imf", path, {"startPeriod": year}, accept=accept, credentials=credentials
            )
            return parse_csv(body, query)
        except ServiceError:
            raise first from None


def parse_json(body: bytes, query: Query) -> pd.DataFrame:
    """Series and periods are positions in the reply's own lists, in no particular order."""
    reply = read_json(body)
    if "data" not in reply:
        raise ServiceError(f"no data in the reply: {reply}")
    dataset, structure = reply["data"]["dataSets"][0], reply["data"]["structures"][0]
    dimensions = structure["dimensions"]["series"]
    periods = [entry["value"] for entry in structure["dimensions"]["observation"][0]["values"]]
    rows = []
    for key, series in dataset.get("series", {}).items():
        positions = key.split(":")
        country, *rest = (
            dimension["values"][int(position)]["id"]
            for dimension, position in zip(dimensions, positions, strict=True)
        )
        if all(want in ("*", got) for want, got in zip(query.code.split("."), rest, strict=True)):
            last_actual = next(_last_actual(structure, dataset, series, positions), "")
            rows += [
                (country, periods[int(period)], cells[0], last_actual)
                for period, cells in series.get("observations", {}).items()
            ]
    columns = ["COUNTRY", "TIME_PERIOD", "OBS_VALUE", _LAST_ACTUAL]
    return _actuals(pd.DataFrame(rows, columns=columns, dtype=object), query)


def parse_csv(body: bytes, query: Query) -> pd.DataFrame:
    """A key that matches nothing gives one row of blanks, and so no values."""
    table = read_csv(body, ("COUNTRY", "TIME_PERIOD", "OBS_VALUE"))
    return _actuals(table if _LAST_ACTUAL in table else table.assign(**{_LAST_ACTUAL: ""}), query)


def _is_weo(query: Query) -> bool:
    return query.dataset.endswith("/WEO")


def _last_actual(structure: Any, dataset: Any, series: Any, positions: list[str]) -> Iterator[str]:
    """The attribute may hang on the series, or on a group whose key has blanks as wildcards."""
    holders = [("series", series.get("attributes", []))]
    for key, cells in dataset.get("dimensionGroupAttributes", {}).items():
        if all(part in ("", own) for part, own in zip(key.split(":"), positions, strict=False)):
            holders.append(("dimensionGroup", cells))
    for level, cells in holders:
        attributes = structure.get("attributes", {}).get(level, [])
        for attribute, cell in zip(attributes, cells, strict=False):
            if attribute["id"] == _LAST_ACTUAL and cell is not None:
                coded = isinstance(cell, int) and attribute.get("values")
                yield str(attribute["values"][cell] if coded else cell)


def _actuals(table: pd.DataFrame, query: Query) -> pd.DataFrame:
    """Drop the WEO's projections, which carry no flag of their own."""
    found = values(table["COUNTRY"], table["TIME_PERIOD"], table["OBS_VALUE"])
    if not _is_weo(query):
        return found
    unstated = (date.today() - _WEO_DELAY).year - 1
    # A fiscal year, FY2024/25, counts as its first calendar year.
    years = (re.search(r"\d{4}", text) for text in table[_LAST_ACTUAL])
    last = np.array([int(year[0]) if year else unstated for year in years])
    is_actual: pd.Series[bool] = found["date"].dt.year <= last[found.index]
    return found[is_actual]
