"""The vocabulary of observations: which series exist, and in which units they may come."""

from dataclasses import dataclass
from math import inf
from typing import Literal

OBSERVATION_COLUMNS = ("country", "date", "series", "value", "unit", "source", "available")
SCHEDULE_COLUMNS = ("country", "as_of", "liability", "due", "principal", "interest", "unit")

#: Dollar rates and the VIX are stored under this country and apply to every other.
GLOBAL_COUNTRY = "USA"

#: Heads whatever is shown from the demo's warehouse.
SIMULATED = "SIMULATED DATA: these sovereigns are invented."


@dataclass(frozen=True)
class Unit:
    """A value in this unit is `value ** exponent * scale` in the `base` unit.

    No real figure is further from zero than `largest`, in the base unit.
    """

    base: str
    scale: float = 1.0
    exponent: int = 1
    largest: float = inf


_SCALES = {"": 1.0, "_k": 1e3, "_mn": 1e6, "_bn": 1e9, "_tn": 1e12}

MONEY = {
    currency + suffix: Unit(currency, scale, largest=largest)
    for currency, largest in (("lcu", inf), ("usd", 2e14))  # Twice the world's GDP.
    for suffix, scale in _SCALES.items()
}
_QUOTE = {"lcu_per_usd": Unit("lcu_per_usd"), "usd_per_lcu": Unit("lcu_per_usd", exponent=-1)}
_RATE = {"percent": Unit("fraction", 0.01)}
#: Unlike a local rate or inflation, these do not explode in a hyperinflation.
_BOUNDED_RATE = {"percent": Unit("fraction", 0.01, largest=2)}
_STOCK_TO_GDP = {"percent_gdp": Unit("fraction_gdp", 0.01, largest=25)}
_OF_GDP = {"percent_gdp": Unit("fraction_gdp", 0.01, largest=6)}
_INDEX = {"index": Unit("index", largest=1000)}
_SCORE = {"index": Unit("index", largest=4)}
_SPREAD = {
    name: Unit("bp", scale, largest=1e6)
    for name, scale in (("bp", 1.0), ("percent", 100.0), ("fraction", 10_000.0))
}


#: What a change in distance is put down to.
Cause = Literal["exchange_rate", "volatility", "quantities", "barrier", "interest_rate"]


@dataclass(frozen=True)
class Limits:
    """When a possible value is suspect, in the base unit. `model/jumps.py` is the judge.

    A value is held if it is over `max_ratio` times a recent one, or under that part of it. The
    default is wide, since local money multiplies in an inflation. Values below `floor` count as
    equal. One outside `usual` is flagged. A `stock` is never truly zero.
    """

    max_ratio: float = 50.0
    floor: float = 0.0
    usual: tuple[float, float] = (-inf, inf)
    stock: bool = False


_STOCK, _NEVER_HELD = Limits(stock=True), Limits(inf)
_NEAR_ZERO = Limits(floor=0.02)  # Such a rate or share multiplies in ordinary times.
_DOLLAR_YIELD = Limits(5, 0.01, (-0.02, 0.2))


@dataclass(frozen=True)
class Series:
    """One kind of observation. The checks, the settings and the balance sheet follow from it.

    `lag_days` and `max_age_days` are defaults that the settings override. `currency` is what a
    sum of money is really owed or held in, whichever currency it was reported in. `sign` is what
    a possible value is: a `rate` is above -100%. A series that is `on_sheet` goes as it is, money
    in dollars, into a column of `balance_sheets`, which a migration must add. One that
    is `projectable` may come with figures for years that have not yet ended.
    """

    meaning: str
    units: dict[str, Unit]
    lag_days: int
    max_age_days: int
    currency: Literal["lcu", "usd"] | None = None
    sign: Literal["positive", "not negative", "rate", "any"] = "not negative"
    on_sheet: bool = False
    is_global: bool = False
    projectable: bool = False
    words: str = ""  # What a sentence calls it, if not by its `meaning`.
    stand_in: float | None = None  # Where it is unknown: a round value, for an emerging market.
    effect: Literal[-1, 0, 1] = 0  # Whether a rise makes the country safer, riskier, or neither.
    cause: Cause = "quantities"
    limits: Limits = Limits()


# fmt: off
SERIES: dict[str, Series] = {
    "fx_rate": Series(
        "spot exchange rate", _QUOTE, 0, 21, sign="positive", on_sheet=True,
        limits=Limits(3, stock=True),
        words="exchange rate", effect=-1, cause="exchange_rate"),
    "fx_forward_1y": Series(
        "one-year forward exchange rate", _QUOTE, 0, 21, sign="positive", limits=Limits(8)),
    "fx_implied_vol": Series(
        "implied exchange-rate volatility", _RATE, 0, 21, sign="positive", on_sheet=True,
        limits=Limits(8, 0.05, (0.003, 3)),
        effect=-1, cause="volatility"),
    "base_money": Series(
        "base money", MONEY, 45, 550, "lcu", sign="positive",
        limits=_STOCK),
    "lc_debt": Series(
        "local-currency public debt", MONEY, 45, 550, "lcu",
        limits=_STOCK,
        words="local-currency debt", effect=-1),
    "fx_linked_debt": Series(
        "the part of lc_debt indexed to the dollar", MONEY, 45, 550, "usd",
        words="dollar-linked debt", effect=-1, cause="barrier"),
    "fx_debt": Series(
        "foreign-currency public debt", MONEY, 180, 800, "usd", on_sheet=True,
        limits=Limits(8, stock=True),
        words="foreign debt", effect=-1, cause="barrier"),
    "fx_debt_short": Series(
        "the part of fx_debt due within a year", MONEY, 180, 800, "usd",
        words="foreign debt due in a year", effect=-1, cause="barrier"),
    "fx_interest": Series(
        "a year's interest on fx_debt", MONEY, 180, 800, "usd",
        words="interest on foreign debt", effect=-1, cause="barrier"),
    "fx_debt_private": Series(
        "the part of fx_debt owed to private creditors", MONEY, 180, 800, "usd", on_sheet=True,
        limits=_NEVER_HELD,
        words="foreign debt owed to private creditors", effect=-1, cause="barrier"),
    "fx_arrears_private": Series(
        "public arrears to private creditors abroad", MONEY, 180, 800, "usd", limits=_NEVER_HELD),
    "reserves": Series(
        "international reserves", MONEY, 45, 550, "usd", on_sheet=True,
        limits=Limits(8, stock=True),
        effect=+1),
    "gdp": Series(
        "a year's nominal GDP", MONEY, 120, 800, "lcu",
        sign="positive", on_sheet=True, projectable=True, limits=_STOCK,
        words="GDP", effect=+1),
    "primary_balance": Series(
        "primary fiscal balance", _OF_GDP, 120, 800, sign="any", on_sheet=True, projectable=True,
        limits=Limits(floor=0.02, usual=(-0.4, 0.4)),
        words="primary balance", stand_in=-0.01, effect=+1),
    "gross_debt": Series(
        "gross government debt", _STOCK_TO_GDP, 120, 800, on_sheet=True, projectable=True,
        limits=Limits(8, 0.05, (0.015, 4), stock=True),
        stand_in=0.5, effect=-1),
    "revenue": Series(
        "government revenue", _OF_GDP, 120, 800, on_sheet=True, projectable=True,
        limits=Limits(floor=0.02, stock=True)),
    "interest": Series(
        "the government's net interest bill", _OF_GDP, 120, 800, sign="any",
        on_sheet=True, projectable=True, limits=_NEAR_ZERO),
    "real_growth": Series(
        "a year's growth of real GDP", _BOUNDED_RATE, 120, 800, sign="rate",
        on_sheet=True, projectable=True, limits=_NEAR_ZERO,
        words="real growth", stand_in=0.03, effect=+1),
    "nominal_growth": Series(
        "a year's growth of GDP in local currency", _RATE, 120, 800, sign="rate",
        on_sheet=True, projectable=True, limits=_NEAR_ZERO),
    "inflation": Series(
        "a year's rise in consumer prices", _RATE, 120, 800, sign="rate",
        on_sheet=True, projectable=True, limits=_NEAR_ZERO,
        stand_in=0.05, effect=-1, cause="interest_rate"),
    "current_account": Series(
        "current account balance", _OF_GDP, 120, 800, sign="any", on_sheet=True, projectable=True,
        limits=_NEAR_ZERO),
    "exports": Series(
        "a year's exports of goods and services", MONEY, 180, 800, "usd",
        on_sheet=True, projectable=True, limits=_STOCK),
    "imports": Series(
        "a year's imports of goods and services", MONEY, 180, 800, "usd",
        on_sheet=True, projectable=True, limits=_STOCK),
    "short_term_external_debt": Series(
        "the whole economy's short-term external debt", MONEY, 180, 800, "usd", on_sheet=True,
        words="short-term external debt"),
    "broad_money": Series(
        "broad money", MONEY, 45, 550, "lcu", sign="positive", on_sheet=True, limits=_STOCK),
    "governance": Series(
        "quality of governance, from -2.5 to 2.5", _SCORE, 270, 1830, sign="any", on_sheet=True,
        limits=_NEVER_HELD,
        words="governance", effect=+1),
    "local_rate": Series(
        "local policy rate", _RATE, 0, 100, sign="rate", on_sheet=True,
        limits=Limits(floor=0.02, usual=(-0.02, 3)),
        words="local interest rate", stand_in=0.07, effect=-1, cause="interest_rate"),
    "deposit_rate": Series(
        "the banks' deposit rate", _RATE, 120, 800, sign="rate", on_sheet=True, limits=_NEAR_ZERO,
        words="deposit rate", effect=-1, cause="interest_rate"),
    "risk_free_1y": Series(
        "one-year dollar yield", _BOUNDED_RATE, 0, 21,
        sign="rate", on_sheet=True, is_global=True, limits=_DOLLAR_YIELD,
        cause="interest_rate"),
    "risk_free_5y": Series(
        "five-year dollar yield", _BOUNDED_RATE, 0, 21,
        sign="rate", on_sheet=True, is_global=True, limits=_DOLLAR_YIELD,
        stand_in=0.03, effect=-1, cause="interest_rate"),
    "vix": Series(
        "Cboe volatility index", _INDEX, 0, 21, sign="positive", on_sheet=True, is_global=True,
        limits=Limits(5, usual=(5, 150)),
        words="VIX", stand_in=20.0, effect=-1, cause="volatility"),
    "cds_1y": Series(
        "one-year CDS spread", _SPREAD, 0, 10, sign="positive",
        limits=Limits(usual=(1, 5e4)),
        words="1-year CDS"),
    "cds_3y": Series(
        "three-year CDS spread", _SPREAD, 0, 10, sign="positive",
        limits=Limits(usual=(3, 5e4)),
        words="3-year CDS"),
    "cds_5y": Series(
        "five-year CDS spread", _SPREAD, 0, 10, sign="positive",
        limits=Limits(usual=(5, 3e4)),
        words="5-year CDS"),
    "embi": Series(
        "EMBI spread", _SPREAD, 0, 10, sign="positive", limits=Limits(usual=(5, 4e4)),
        words="EMBI"),
    "contingent_liabilities": Series("expected cost of guarantees", MONEY, 120, 800, "lcu"),
    "bank_equity": Series(
        "market value of the banks' equity", MONEY, 0, 200, "lcu", sign="positive"),
    "bank_equity_vol": Series("volatility of the banks' equity", _RATE, 0, 200, sign="positive",
        limits=_NEAR_ZERO),
    "bank_liabilities": Series("the banks' liabilities", MONEY, 90, 550, "lcu"),
    "corporate_equity": Series(
        "market value of companies' equity", MONEY, 0, 200, "lcu", sign="positive"),
    "corporate_equity_vol": Series(
        "volatility of companies' equity", _RATE, 0, 200, sign="positive", limits=_NEAR_ZERO),
    "corporate_liabilities": Series("companies' liabilities", MONEY, 90, 550, "lcu"),
}
# fmt: on

QUOTES = [name for name, series in SERIES.items() if series.units is _QUOTE]
PROJECTABLE = [name for name, series in SERIES.items() if series.projectable]
GLOBAL_SERIES = [name for name, series in SERIES.items() if series.is_global]
STAND_INS = {name: x.stand_in for name, x in SERIES.items() if x.stand_in is not None}
#: The column of `balance_sheets` that holds each series that is `on_sheet`.
SHEET_COLUMNS = {
    name: f"{name}_usd" if series.currency else name
    for name, series in SERIES.items()
    if series.on_sheet
}
