"""The vocabulary of observations: which series exist, and in which units they may come."""

from dataclasses import dataclass
from typing import Literal

OBSERVATION_COLUMNS = ("country", "date", "series", "value", "unit", "source", "available")
SCHEDULE_COLUMNS = ("country", "as_of", "liability", "due", "principal", "interest", "unit")

#: Dollar rates and the VIX are stored under this country and apply to every other.
GLOBAL_COUNTRY = "USA"

#: Heads whatever is shown from the demo's warehouse.
SIMULATED = "SIMULATED DATA: these sovereigns are invented."


@dataclass(frozen=True)
class Unit:
    """A value in this unit is `value ** exponent * scale` in the `base` unit."""

    base: str
    scale: float = 1.0
    exponent: int = 1


_SCALES = {"": 1.0, "_k": 1e3, "_mn": 1e6, "_bn": 1e9, "_tn": 1e12}

MONEY = {
    currency + suffix: Unit(currency, scale)
    for currency in ("lcu", "usd")
    for suffix, scale in _SCALES.items()
}
_QUOTE = {"lcu_per_usd": Unit("lcu_per_usd"), "usd_per_lcu": Unit("lcu_per_usd", exponent=-1)}
_RATE = {"percent": Unit("fraction", 0.01)}
_OF_GDP = {"percent_gdp": Unit("fraction_gdp", 0.01)}
_SPREAD = {"bp": Unit("bp"), "percent": Unit("bp", 100.0)}


@dataclass(frozen=True)
class Series:
    """One kind of observation.

    `lag_days` and `max_age_days` are defaults that the settings override. `currency` is what a
    sum of money is really owed or held in, whichever currency it was reported in.
    """

    meaning: str
    units: dict[str, Unit]
    lag_days: int
    max_age_days: int
    currency: Literal["lcu", "usd"] | None = None
    required: bool = False
    is_global: bool = False


SERIES: dict[str, Series] = {
    "fx_rate": Series("spot exchange rate", _QUOTE, 0, 21, required=True),
    "fx_forward_1y": Series("one-year forward exchange rate", _QUOTE, 0, 21),
    "fx_implied_vol": Series("implied exchange-rate volatility", _RATE, 0, 21),
    "base_money": Series("base money", MONEY, 45, 550, "lcu", required=True),
    "lc_debt": Series("local-currency public debt", MONEY, 45, 550, "lcu", required=True),
    "fx_linked_debt": Series("the part of lc_debt indexed to the dollar", MONEY, 45, 550, "usd"),
    "fx_debt": Series("foreign-currency public debt", MONEY, 180, 800, "usd", required=True),
    "fx_debt_short": Series("the part of fx_debt due within a year", MONEY, 180, 800, "usd"),
    "fx_interest": Series("a year's interest on fx_debt", MONEY, 180, 800, "usd"),
    "reserves": Series("international reserves", MONEY, 45, 550, "usd"),
    "gdp": Series("a year's nominal GDP", MONEY, 120, 800, "lcu"),
    "primary_balance": Series("primary fiscal balance", _OF_GDP, 120, 800),
    "gross_debt": Series("gross government debt", _OF_GDP, 120, 800),
    "local_rate": Series("local policy rate", _RATE, 0, 100),
    "risk_free_1y": Series("one-year dollar yield", _RATE, 0, 21, required=True, is_global=True),
    "risk_free_5y": Series("five-year dollar yield", _RATE, 0, 21, is_global=True),
    "vix": Series("Cboe volatility index", {"index": Unit("index")}, 0, 21, is_global=True),
    "cds_1y": Series("one-year CDS spread", _SPREAD, 0, 10),
    "cds_3y": Series("three-year CDS spread", _SPREAD, 0, 10),
    "cds_5y": Series("five-year CDS spread", _SPREAD, 0, 10),
    "embi": Series("EMBI spread", _SPREAD, 0, 10),
    "contingent_liabilities": Series("expected cost of guarantees", MONEY, 120, 800, "lcu"),
    "bank_equity": Series("market value of the banks' equity", MONEY, 0, 200, "lcu"),
    "bank_equity_vol": Series("volatility of the banks' equity", _RATE, 0, 200),
    "bank_liabilities": Series("the banks' liabilities", MONEY, 90, 550, "lcu"),
    "corporate_equity": Series("market value of companies' equity", MONEY, 0, 200, "lcu"),
    "corporate_equity_vol": Series("volatility of companies' equity", _RATE, 0, 200),
    "corporate_liabilities": Series("companies' liabilities", MONEY, 90, 550, "lcu"),
}

GLOBAL_SERIES = [name for name, series in SERIES.items() if series.is_global]
