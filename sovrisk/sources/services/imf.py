"""International Monetary Fund: SDMX 3.0 as JSON, and 2.1 as CSV when that fails.

Values come in full units. `SCALE` is a display hint and is never applied.
"""

from typing import Any

import numpy as np
import pandas as pd

from sovrisk.sources.services import fiscal_years
from sovrisk.sources.services.http import Http, Outage, ServiceError
from sovrisk.sources.services.replies import Query, note_edition, read_csv, read_json, values

WEO = "IMF.RES/WEO"
_LAST_ACTUAL = "LATEST_ACTUAL_ANNUAL_DATA"
_MONTHS = "START_END_MONTHS_OF_REPORTING_YEAR"
_PUBLISHED, _UPDATED = "PUBLICATION_DATE", "UPDATE_DATE"
#: What the WEO says of a series, or of itself.
_ATTRIBUTES = (_LAST_ACTUAL, _MONTHS, _PUBLISHED, _UPDATED)
_CELLS = ("COUNTRY", "TIME_PERIOD", "OBS_VALUE")
_OWN_CODES = {"XKX": "KOS"}
#: A longer list risks a URL that the gateway rejects, so every country is asked for instead.
_MAX_NAMED_COUNTRIES = 50


def fetch(http: Http, query: Query) -> pd.DataFrame:
    """`query.dataset` is `agency/flow`, and `query.code` the key after the country."""
    countries = "+".join(_OWN_CODES.get(c.iso3, c.iso3) for c in query.countries)
    if len(query.countries) > _MAX_NAMED_COUNTRIES:
        countries = "*"
    key = f"{countries}.{query.code}"
    secret = http.settings.api_key("imf")
    credentials = {"Ocp-Apim-Subscription-Key": secret} if secret else {}
    try:
        found = _from_version_3(http, query, key, credentials)
    except Outage:
        raise  # Above all a refusal, which the other interface must not get around.
    except ServiceError as first_failure:
        try:
            return _from_version_2(http, query, key, credentials)
        except ServiceError:
            raise first_failure from None
    if found.empty and query.dataset == WEO:  # It has every country, so this may be a fault.
        return _from_version_2(http, query, key, credentials)
    return found


def _from_version_3(
    http: Http, query: Query, key: str, credentials: dict[str, str]
) -> pd.DataFrame:
    first_period = "A1" if query.code.endswith(".A") else "M01"
    params: dict[str, str | int] = {
        "dimensionAtObservation": "TIME_PERIOD",
        "attributes": "dsd",
        "measures": "all",
        "c[TIME_PERIOD]": f"ge:{query.since.year}-{first_period}",
    }
    if query.dataset == WEO:
        # Without a limit, however large, the reply leaves out the last actual year.
        params |= {"attributes": "all", "limit": 100_000}
    path = f"/3.0/data/dataflow/{query.dataset}/+/{key}"
    body = http.get(
        "imf",
        path,
        params,
        accept="application/json",
        credentials=credentials,
        dataset=query.dataset,
        is_shared=query.dataset == WEO,
    )
    return _values(http, _json_table(body, query), query)


def _from_version_2(
    http: Http, query: Query, key: str, credentials: dict[str, str]
) -> pd.DataFrame:
    body = http.get(
        "imf",
        f"/2.1/data/{query.dataset.replace('/', ',')}/{key.replace('*', '')}",
        {"startPeriod": query.since.year},
        accept="application/vnd.sdmx.data+csv;version=1.0.0",
        credentials=credentials,
        dataset=f"{query.dataset} 2.1",
    )
    # A key that matches nothing gives one row of blanks, and so no values.
    table = read_csv(body, _CELLS).reindex(columns=[*_CELLS, *_ATTRIBUTES], fill_value="")
    return _values(http, table, query)


def _json_table(body: bytes, query: Query) -> pd.DataFrame:
    """Series and periods are positions in the reply's own lists, in no particular order."""
    reply = read_json(body)
    if "data" not in reply:
        raise ServiceError(f"no data in the reply: {reply}")
    dataset, structure = reply["data"]["dataSets"][0], reply["data"]["structures"][0]
    dimensions = structure["dimensions"]["series"]
    periods = [entry["value"] for entry in structure["dimensions"]["observation"][0]["values"]]
    wanted = query.code.split(".")
    rows = []
    for key, series in dataset.get("series", {}).items():
        positions = key.split(":")
        country, *code = (
            dimension["values"][int(position)]["id"]
            for dimension, position in zip(dimensions, positions, strict=True)
        )
        if any(want not in ("*", got) for want, got in zip(wanted, code, strict=True)):
            continue
        stated = _attributes(structure, dataset, series, positions) if query.dataset == WEO else {}
        attributes = [stated.get(name, "") for name in _ATTRIBUTES]
        for period, cells in series.get("observations", {}).items():
            rows.append((country, periods[int(period)], cells[0], *attributes))
    return pd.DataFrame(rows, columns=[*_CELLS, *_ATTRIBUTES], dtype=object)


def _attributes(structure: Any, dataset: Any, series: Any, positions: list[str]) -> dict[str, str]:
    """One may hang on the data set, the series, or a group whose key has blanks as wildcards."""
    holders = [("dataSet", dataset.get("attributes", [])), ("series", series.get("attributes", []))]
    for key, cells in dataset.get("dimensionGroupAttributes", {}).items():
        if all(part in ("", own) for part, own in zip(key.split(":"), positions, strict=False)):
            holders.append(("dimensionGroup", cells))
    stated = {}
    for level, cells in holders:
        attributes = structure.get("attributes", {}).get(level, [])
        for attribute, cell in zip(attributes, cells, strict=False):
            if attribute["id"] not in _ATTRIBUTES or cell is None:
                continue
            is_position = isinstance(cell, int) and attribute.get("values")
            stated[attribute["id"]] = _text(attribute["values"][cell] if is_position else cell)
    return stated


def _text(cell: Any) -> str:
    """A value may come bare, in a list, or under a key such as `value` or `en`."""
    if isinstance(cell, dict):
        cell = list(cell.values())
    if isinstance(cell, list):
        return _text(cell[0]) if cell else ""
    return str(cell)


def _values(http: Http, table: pd.DataFrame, query: Query) -> pd.DataFrame:
    countries = table["COUNTRY"].replace({own: iso3 for iso3, own in _OWN_CODES.items()})
    found = values(countries, table["TIME_PERIOD"], table["OBS_VALUE"])
    if query.dataset == "IMF.STA/ER":
        # The IMF may still quote the currency that the dollar replaced.
        dollarised = [country.iso3 for country in query.countries if country.currency == "USD"]
        found.loc[found["country"].isin(dollarised), "value"] = 1.0
    if query.dataset != WEO or found.empty:
        return found

    stated = table.loc[found.index]
    note_edition(http, query, stated[_PUBLISHED].iloc[0], stated[_UPDATED].iloc[0])
    months = list(map(fiscal_years.last_month, found["country"], stated[_MONTHS]))
    found["date"] = fiscal_years.year_ends(found["date"], months)
    if query.all_years:
        return found
    # Estimates and projections carry no flag of their own.
    last_years = list(map(fiscal_years.last_actual, found["country"], stated[_LAST_ACTUAL], months))
    if not any(last_years):
        raise ServiceError(f"the WEO does not say which years of {query.code} are estimates")
    is_actual: pd.Series[bool] = found["date"].dt.year <= np.array(last_years)
    return found[is_actual]
