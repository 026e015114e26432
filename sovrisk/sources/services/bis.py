"""Bank for International Settlements: exchange rates, policy rates and bonds, as SDMX CSV."""

import pandas as pd

from sovrisk.sources.services.http import Http, HttpError, NotCovered
from sovrisk.sources.services.replies import Query, read_csv, values


def fetch(http: Http, query: Query) -> pd.DataFrame:
    """`query.code` is a key such as `D.{area}.{currency}.A`."""
    key = query.code.format(
        area="+".join(country.iso2 for country in query.countries),
        currency="+".join(dict.fromkeys(country.currency for country in query.countries)),
    )
    first_period = {
        "D": query.since.isoformat(),
        "M": f"{query.since:%Y-%m}",
        "Q": f"{query.since:%Y}-Q1",
    }
    params = {"format": "csv", "startPeriod": first_period[key[0]]}
    if query.dataset == "WS_CBPOL":
        # Rates in per cent have no multiplier, and each row would carry a page of notes.
        params["detail"] = "dataonly"
    path = f"/data/dataflow/BIS/{query.dataset}/1.0/{key}"
    try:
        body = http.get("bis", path, params, dataset=query.dataset)
    except HttpError as error:
        if error.status == 404:
            raise NotCovered("HTTP 404") from None
        raise
    return parse(body, query)


def parse(body: bytes, query: Query) -> pd.DataFrame:
    """The rows for each country's own currency, with the multiplier applied."""
    if query.dataset == "WS_DEBT_SEC2_PUB":
        # Without its multiplier, an amount would be a millionth of what it is.
        table = read_csv(body, ("FREQ", "ISSUER_RES", "TIME_PERIOD", "OBS_VALUE", "UNIT_MULT"))
        table = table.rename(columns={"ISSUER_RES": "REF_AREA"})
    else:
        table = read_csv(body, ("FREQ", "REF_AREA", "TIME_PERIOD", "OBS_VALUE"))
    table = table[table["FREQ"] == query.code[0]]
    if "CURRENCY" in table:
        currencies = {country.iso2: country.currency for country in query.countries}
        table = table[table["CURRENCY"] == table["REF_AREA"].map(currencies)]
    iso3 = {country.iso2: country.iso3 for country in query.countries}
    table = table[table["REF_AREA"].isin(iso3)].reset_index(drop=True)
    found = values(table["REF_AREA"].map(iso3), table["TIME_PERIOD"], table["OBS_VALUE"])
    if "UNIT_MULT" in table:
        exponents = table["UNIT_MULT"].replace("", "0").astype(float)
        found["value"] *= 10 ** exponents[found.index]
    return found
