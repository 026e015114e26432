"""Exchange rates against a currency other than the dollar, which are converted or refused."""

import re

import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.series import QUOTES
from sovrisk.sources.countries import currencies_of, find_country
from sovrisk.sources.currencies import currencies_within, currency_code, denominations, withdrawn
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.rows import row_offers
from sovrisk.sources.files.table import Table
from sovrisk.sources.files.unit_words import mentioned
from sovrisk.sources.vocabulary import any_of, plain, terms

_AGAINST = re.compile(any_of([*terms("unit_phrases.per"), *terms("unit_phrases.against")]))
_EURO_PAIR = re.compile(r"\bper (?:1 )?euro?\b|\beur ?([a-z]{3})\b|\b([a-z]{3}) ?eur\b")
#: A mere mention of one of these in a title makes it the base.
_USUAL_BASES = {"EUR", "XDR"}
#: The euro's price in dollars has been between 0.83 and 1.60.
_EURO = (0.8, 1.7)
_OTHER_BASE = "it quotes the dollar among other currencies, so they are not against the dollar."
_REMEDY = "Download rates against the dollar."


def currencies_in(text: str) -> frozenset[str]:
    """The codes of the currencies that a label or a title speaks of."""
    return (currencies_within(text) | mentioned(text)) - {"lcu", "percent", "percent_gdp", "bp"}


def names_dollar(texts: list[str]) -> bool:
    """Whether any of these texts speaks of the dollar."""
    return any("USD" in currencies_in(text) or "usd" in plain(text) for text in texts)


def check_base(country: str, units: list[str], labels: list[str], remarks: list[str]) -> None:
    """Refuse rates against a third currency. The rate's own labels outrank the title."""
    if names_dollar(units + labels):
        return
    home = set(currencies_of(country))
    # The euro is Bulgaria's own currency now, but levs per euro are still not per dollar.
    for text in units + labels + ([] if names_dollar(remarks) else remarks):
        pair = _EURO_PAIR.search(plain(text))
        if pair and (pair[1] or pair[2] or "").upper() in withdrawn() | {""}:
            raise _against(text, "EUR")
    for text in units + labels:
        if find_country(text) == country:  # The SAR in "Hong Kong SAR" is no riyal.
            continue
        # In a column of currencies, "STG POUND" is none of Kenya's, whichever pound it is.
        words = set(plain(text).split() if text in units else []) & set(denominations())
        foreign = currencies_in(text) - home or {w for w in words if not denominations()[w] & home}
        if foreign:
            raise _against(text, min(foreign))
    for text in [] if names_dollar(remarks) else remarks:
        named = currencies_in(text)
        foreign = named - home
        after_per = currencies_in(" ".join(_AGAINST.split(plain(text))[1:]))
        if foreign and (foreign & (_USUAL_BASES | after_per) or named & home):
            raise _against(text, min(foreign))


def usable_rates(table: Table, columns: pd.DataFrame) -> list[int]:
    """A central bank does not list its own currency. Of its columns, only the dollar's will do."""
    spec, indices = table.spec, columns.index.tolist()
    is_unlisted = (
        spec.series in QUOTES and spec.country and spec.country not in columns["country"].array
    )
    codes = {index: _currency_of(table, index) for index in indices if is_unlisted}
    dollars = [index for index, code in codes.items() if code == "USD"]
    if not dollars or set(codes.values()) <= {"USD", None}:
        return indices
    if dollars[1:] or not (spec.column or spec.base_currency in currencies_of(spec.country or "")):
        raise OptionNeeded(_OTHER_BASE, table.offers("--column", dollars))
    return dollars


def dollar_columns(table: Table, columns: pd.DataFrame) -> list[int]:
    """The columns of the dollar's own price, if those that are read are other currencies'."""
    if table.spec.series not in QUOTES or table.across or table.used["country"]:
        return []
    codes = {i: _currency_of(table, i) for i in table.filled if table.column_has_number[i]}
    is_cross = columns["country"].count() or {*map(codes.get, columns.index)} - {"USD", None}
    return [index for index, code in codes.items() if code == "USD" and is_cross]


def per_dollar(table: Table, cells: pd.DataFrame, dollars: pd.DataFrame) -> pd.DataFrame:
    """Convert the rates of a table that also quotes the dollar, and so has another base."""
    base, country = table.spec.base_currency, table.spec.country
    is_long, is_home = bool(table.used["country"]), base in currencies_of(country or "")
    places = cells["place"].dropna().unique().tolist()
    if is_long:
        dollars = cells[cells["place"].isin([p for p in places if currency_code(p) == "USD"])]
    dollars = dollars[dollars["problem"].isna()].drop_duplicates(["date", "value"])
    named = cells["place"][cells["country"].notna()].unique()
    if dollars["value"].eq(1).all() or (len(named) and all(names_dollar([p]) for p in named)):
        if base not in (None, "USD") and (len(named) or not is_home):
            raise SovriskError(f"it has no price of the dollar in {base} to convert by. {_REMEDY}")
        return cells

    for text in [] if base else table.title:
        if "XDR" in currencies_in(text):
            raise _against(text, "XDR")
    names = places if is_long else [table.heading(i) for i in table.filled if i not in table.dates]
    if not (base or "EUR" in map(currency_code, names)) and dollars["value"].between(*_EURO).all():
        base = "EUR"
    has_quantities = any(re.search(r"\d", name) and currency_code(name) for name in names)
    is_own = is_long and not cells["country"].eq(country or "").any()
    if (
        base in (None, "USD")
        or has_quantities
        or (is_own and is_home)
        or not dollars["date"].is_unique
    ):
        own = (
            row_offers(table, table.used["country"][-1], dollars["line"].unique()) if is_own else ""
        )
        raise OptionNeeded(_OTHER_BASE, own or "If all are per one unit, give --base-currency.")
    table.guesses["base_currency"] = base
    table.note(f"the rates are per {base}: each is divided by that day's USD to give lcu_per_usd")
    divisor = dollars.set_index("date")["value"].reindex(cells["date"]).set_axis(cells.index)
    lacking = pd.Series("there is no USD rate that day to convert it with", cells.index, "str")
    problem = cells["problem"].fillna(lacking.where(divisor.isna()))
    return cells.assign(
        value=cells["value"] / divisor.fillna(1), unit="lcu_per_usd", problem=problem
    )


def _currency_of(table: Table, index: int) -> str | None:
    """The currency that heads a column. Below a country's name, one is only a unit."""
    places = (text for text in table.labels[index] if currency_code(text) or find_country(text))
    return currency_code(next(places, ""))


def _against(text: str, currency: str) -> SovriskError:
    name = {"EUR": "euro", "XDR": "SDR"}.get(currency, currency)
    cause = f"{text[:80]!r} says that the rates are against the {name}, not the dollar."
    return SovriskError(f"{cause} {_REMEDY}")
