"""What headings and labels mean, in English, Spanish and Portuguese. Every match is exact."""

import re

from sovrisk.series import SERIES
from sovrisk.sources.countries import plain

#: Where a table has several headings of one role, the earlier name here is the better.
_ROLES = {
    "date": "date, dates, observation date, time period, fecha, data, data referencia, data base, "
    "reference date, ref date, trade date, value date, record date, datetime, timestamp, "
    "end of period, period end, vigenciadesde, vigencia desde, period, periodo, time, week, "
    "day, dia, month, mes, quarter, trimestre, year, ano, anio",
    "country": "iso, iso3, iso code, iso3 code, iso3c, iso2, country code, country iso3, "
    "countryiso3code, country id, ref area, country, country name, reference area, pais, paises, "
    "economy, sovereign",
    "series": "series, serie, series code, series id, indicator code, weo subject code, indicator, "
    "indicador, variable, series name, indicator name, subject descriptor, tenor",
    "value": "value, values, obs value, valor",
    "unit": "unit, units, unidad, unidade, unidades, unit of measure, unit measure, currency, "
    "moneda, moeda",
    "scale": "scale, escala, unit mult, unit multiplier",
    "source": "source, fuente, fonte",
    "available": "available, published, release date",
    "last_actual": "estimates start after",
    "as_of": "as of, as of date",
    "liability": "liability",
    "due": "due, due date, payment date, maturity date, vencimiento, vencimento",
    "principal": "principal, amortisation, amortization, amortizacion, amortizacao",
    "interest": "interest, intereses, juros",
}
_HEADINGS = {
    name: (role, rank)
    for role, names in _ROLES.items()
    for rank, name in enumerate(names.split(", "))
}
#: The price among the columns of a quote, and the columns that come with it.
PRICES = {"price", "close", "last", "last price", "px last", "ultimo", "cierre", "fechamento"}
BESIDE_PRICE = re.compile(
    r"(px )?(open|high|low|vol|volume|volumen|bid|ask|apertura|abertura|maxim[oa]|minim[oa])"
    r"|adj close|(change|chg|var)( percent)?"
)
#: Publishers' codes that mean exactly one of our series.
_CODES = {
    "ngdp": "gdp",
    "ngdpd": "gdp",
    "ggxwdg ngdp": "gross_debt",
    "ggxonlb ngdp": "primary_balance",
    "vixcls": "vix",
} | {plain(name): name for name in SERIES}
_TENOR = re.compile(
    r"(?<![\w.,])(\d+(?:[.,]\d+)?)[ -]?(?:(y|yrs?|years?|a[nñ]os?)|m|mo|months?|mes|meses)\b"
)
_SCALES = {
    "_k": "thousands?|000s|miles|milhares",
    "_mn": "millions?|mn|mln|millones|milhoes",
    "_bn": "billions?|bn|bln|mil(?:es de)? millones|mil milhoes|bilhoes",
    "_tn": "trillions?|tn|billones|trilhoes",
}
_UNITS = {
    "percent_gdp": "percent (?:of |del |do )?(?:gdp|pib)",
    "bp": "bps?|pbs?|basis points|puntos basicos|pontos base",
    "percent": "percent|per cent|percentage points|pct|porcentaje|porcentagem",
    "usd": "usd|u ?s dollars?|dolares|current us",
    "lcu": "lcu|(?:national|local|domestic) currency|moneda nacional|moeda nacional",
}
_UNIT_WORDS = re.compile(rf"\b(?:{'|'.join([*_UNITS.values(), *_SCALES.values()])}|in|of|de|per)\b")
_SERIES_NAME = re.compile(rf"\b(?:{'|'.join(sorted(map(plain, SERIES), key=len, reverse=True))})\b")


def role(heading: str) -> tuple[str, int]:
    """What a column with this heading holds, or "", and how good a name it is for that."""
    name = plain(re.sub(r"(?<=\w)\s*[(\[:].*", "", heading, flags=re.DOTALL))
    return _HEADINGS.get(name, ("", 0))


def stated_order(heading: str) -> str | None:
    """The order of day and month in a heading such as "Fecha (dd/mm/aaaa)"."""
    found = re.search(r"\b(dd mm|mm dd) (yy|aa)", plain(heading))
    return found and {"dd mm": "dmy", "mm dd": "mdy"}[found[1]]


def split_series(label: str, wanted: str | None) -> tuple[str | None, str]:
    """The series that a label names, and what else it says besides a unit.

    A bare tenor such as "10 Yr" belongs to the family of the `wanted` series, and so may name a
    series that does not exist.
    """
    words = plain(label)
    if words in _CODES:
        return _CODES[words], ""
    if treasury := re.fullmatch(r"dgs(\d+)(mo)?", words):  # FRED
        return f"risk_free_{treasury[1]}{treasury[2] or 'y'}", ""
    if tenor := _TENOR.search(label.lower().replace("_", " ")):
        years = float(tenor[1].replace(",", ".")) / (1 if tenor[2] else 12)
        family = re.fullmatch(r"(.*)_\dy", "cds_5y" if "cds" in words.split() else wanted or "")
        if family and not _SERIES_NAME.search(words):
            return f"{family[1]}_{years:g}y", label
    if named := _SERIES_NAME.search(words):
        return _CODES[named[0]], without_unit(words.replace(named[0], "", 1))
    return None, label


def without_unit(text: str) -> str:
    """The words of a text that `stated_unit` does not account for."""
    return " ".join(_UNIT_WORDS.sub("", plain(text)).split())


def stated_unit(text: str) -> tuple[str | None, str | None]:
    """The unit and the scale that a text mentions, such as ("usd", "_mn")."""
    words = plain(text)

    def found(patterns: dict[str, str]) -> list[str]:
        return [name for name, known in patterns.items() if re.search(rf"\b(?:{known})\b", words)]

    units, scales = found(_UNITS), found(_SCALES)
    # "Miles de millones" also mentions thousands and millions.
    return next(iter(units), None), scales[-1] if scales else None
