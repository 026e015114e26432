"""Spread a panel over the loopback services, each in its own format and with its known gaps.

Every service that carries a series gets the panel's own values, so a fallback can be told from
the preferred source only by its name, its frequency and its first day.
"""

from collections import defaultdict

import pandas as pd

from sovrisk.series import MONEY, SERIES
from sovrisk.sources.services.catalogue import catalogue

DAY, IMF_MONTH, QUARTER, YEAR = "%Y-%m-%d", "%Y-M%m", "%YQ%q", "%Y"
DOLLARS_PER_EURO = 1.25
#: The first year of the general government's currency split in the quarterly debt report.
LATE_REPORTERS = {"MEX": "2008", "BRA": "2009", "TUR": "2016"}

#: Series that a service publishes as they are: the catalogue's input, and how periods are spelt.
AS_THEY_ARE = {
    "risk_free_1y": [("fred_1y", DAY)],
    "risk_free_5y": [("fred_5y", DAY)],
    "vix": [("fred_vix", DAY)],
    "local_rate": [("bis_rate", DAY), ("imf_policy_rate", IMF_MONTH)],
    "base_money": [("imf_base", IMF_MONTH)],
    "reserves": [("imf_reserves", IMF_MONTH), ("wdi_reserves", YEAR)],
    "gdp": [("weo_gdp", YEAR), ("wdi_gdp", YEAR)],
    "gross_debt": [("weo_debt_ratio", YEAR)],
    "primary_balance": [("weo_primary", YEAR)],
    "revenue": [("weo_revenue", YEAR)],
    "real_growth": [("weo_growth", YEAR), ("wdi_growth", YEAR)],
    "inflation": [("weo_inflation", YEAR), ("wdi_inflation", YEAR)],
    "current_account": [("weo_current_account", YEAR), ("wdi_current_account", YEAR)],
    "deposit_rate": [("wdi_deposit_rate", YEAR)],
    "exports": [("wdi_exports", YEAR)],
    "imports": [("wdi_imports", YEAR)],
    "broad_money": [("imf_broad_money", IMF_MONTH)],
    "short_term_external_debt": [("wdi_short_term_debt", YEAR)],
    "fx_debt": [("ids_stock", YEAR), ("ids_government", YEAR)],
    "fx_debt_short": [("ids_principal", YEAR)],
    "fx_interest": [("ids_interest", YEAR)],
    "fx_debt_private": [("ids_private", YEAR)],
    "fx_arrears_private": [("ids_principal_arrears", YEAR)],
    "governance": [(name, YEAR) for name in catalogue().feeds["governance"][0].inputs],
}


def publish(server, panel, *, daily_rates=True):
    """Serve a table in the input format, whose money is in any multiple.

    Without `daily_rates`, only the IMF has exchange rates.
    """
    held = _by_series_and_country(panel)
    for series, inputs in AS_THEY_ARE.items():
        for country, values in held[series].items():
            for name, spelling in inputs:
                _serve(server, name, country, values, spelling)
    for country, interest in held["interest"].items():
        balance = held["primary_balance"][country] - interest
        _serve(server, "weo_balance", country, balance.dropna(), YEAR)
    for country, foreign in held["fx_debt"].items():
        local = held["lc_debt"].get(country, foreign[:0])
        _serve_debt(server, country, foreign, local, _month_ends(held["fx_rate"][country]))
    for country, gdp in held["gdp"].items():
        server.last_actual[country] = str(gdp.index[-1].year)

    for country, rates in held["fx_rate"].items():
        _serve(server, "imf_fx", country, _month_ends(rates), IMF_MONTH)
    if daily_rates:
        _serve_exchange_rates(server, held["fx_rate"])
    server.data["Treasury"]["1 Yr"] = _spelt(held["risk_free_1y"]["USA"], DAY)
    server.data["Treasury"]["5 Yr"] = _spelt(held["risk_free_5y"]["USA"], DAY)
    server.data["Cboe"]["VIX"] = _spelt(held["vix"]["USA"], DAY)
    for country, spreads in held["embi"].items():
        if catalogue().inputs["bcrd_embi"].covers(country):
            server.data["EMBI"][country] = _spelt(spreads / 100, DAY)


def publish_outlook(server, projections, schedules):
    """Add one edition each of the projections and the schedules to what `publish` served."""
    server.editions["WEO"] = projections["available"].max().date()
    held = _by_series_and_country(projections)
    for series, by_country in held.items():
        for country, values in by_country.items():
            if series == "interest":
                balance = held["primary_balance"][country] - values
                _serve(server, "weo_balance", country, balance.dropna(), YEAR)
            elif series == "nominal_growth":
                last_gdp = server.data["WEO/NGDP.A"][country][str(values.index[0].year - 1)]
                _serve(server, "weo_gdp", country, last_gdp * (1 + values / 100).cumprod(), YEAR)
            else:
                _serve(server, AS_THEY_ARE[series][0][0], country, values, YEAR)

    server.editions["6"] = schedules["available"].max().date()
    for flow in ("principal", "interest"):
        dollars = schedules[flow] * schedules["unit"].map(lambda unit: MONEY[unit].scale)
        for country, rows in schedules.assign(usd=dollars).groupby("country"):
            owed = rows.pivot(index="due", columns="liability", values="usd")
            _serve(server, f"ids_{flow}", country, owed.sum(axis=1), YEAR)
            for creditor in owed.columns.drop("other_private", errors="ignore"):
                _serve(server, f"ids_{creditor}_{flow}", country, owed[creditor].dropna(), YEAR)


def _by_series_and_country(panel):
    held = defaultdict(dict)
    for (series, country, unit), rows in panel.groupby(["series", "country", "unit"]):
        values = rows.set_index("date")["value"].sort_index()
        is_money = SERIES[series].currency is not None
        held[series][country] = values * SERIES[series].units[unit].scale if is_money else values
    return held


def _spelt(values, spelling):
    if spelling == YEAR:
        values = values[values.index.is_year_end]
    index = values.index.to_period("Q") if spelling == QUARTER else values.index
    return dict(zip(index.strftime(spelling), values.tolist(), strict=True))


def _month_ends(rates):
    return rates.resample("ME").last().ffill()


def _serve(server, name, country, values, spelling):
    """Publish one of the catalogue's inputs, unless its service is known to lack the country."""
    entry = catalogue().inputs[name]
    if not entry.covers(country):
        return
    code = entry.code_for(country)
    if entry.service == "bis":
        code = f"{entry.dataset}/{code[0]}"
    elif entry.service == "imf":
        code = f"{entry.dataset.partition('/')[2]}/{code}"
    elif entry.service == "worldbank":
        code = f"{ {'WDI': 2, 'WGI': 3, 'IDS': 6, 'QPSD': 20}[entry.dataset] }/{code}"
    server.data[code].setdefault(country, {}).update(_spelt(values, spelling))


def _serve_debt(server, country, foreign, local, rates):
    _serve(server, "ids_imf", country, 0 * foreign, YEAR)
    _serve(server, "iip_bonds", country, foreign / 2, YEAR)
    _serve(server, "iip_loans", country, foreign / 2, YEAR)
    _serve(server, "weo_debt", country, (local + foreign * rates).dropna(), YEAR)

    def report(sector, foreign_part, local_part):
        _serve(server, f"qpsd_foreign_{sector}", country, foreign_part, QUARTER)
        _serve(server, f"qpsd_local_{sector}", country, local_part, QUARTER)

    if country in catalogue().lists["outside_ids"] and country != "RUS":  # It is left to the IIP.
        report("GG", foreign, local)
    if country in LATE_REPORTERS:
        report("GG", foreign[LATE_REPORTERS[country] :], local[LATE_REPORTERS[country] :])
    if country == "PHL":  # Its report covers under a third of the debt, most of it foreign.
        report("CG", 0.8 * foreign, 0.05 * local)
    if country == "KOR":  # Its foreign debt drops a thousandfold, and stays there.
        report("CG", pd.concat([foreign[:-3], foreign[-3:] / 1000]), local)


def _serve_exchange_rates(server, rates):
    by_currency = {}
    daily_currencies = set()
    for country, values in rates.items():
        currency = catalogue().countries[country][1]
        by_currency[currency] = values
        for name in ("bis_fx", "fred_fx"):
            _serve(server, name, country, values, DAY)
        server.data["Frankfurter"][currency] = _spelt(values, DAY)
        if country in catalogue().lists["ecb_daily"]:
            server.data["ECB"][currency] = _spelt(values * DOLLARS_PER_EURO, DAY)
        if country in catalogue().lists["bis_daily"]:
            daily_currencies.add(currency)

    table = pd.DataFrame(by_currency).sort_index()
    server.data["ECB"]["USD"] = dict.fromkeys(table.index.strftime(DAY), DOLLARS_PER_EURO)
    zloty_per_dollar = table["PLN"].ffill().bfill()
    zloty = table.drop(columns="PLN").assign(USD=1.0).rdiv(zloty_per_dollar, axis=0)
    for currency in zloty:
        letter = "A" if currency in {*daily_currencies, "USD"} else "B"
        for day, price in _spelt(zloty[currency].dropna(), DAY).items():
            server.data[f"NBP/{letter}"].setdefault(day, {})[currency] = price
