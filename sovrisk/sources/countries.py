"""Countries as files name them: ISO codes, names in many languages, currencies and tickers.

Every match is exact after spelling is normalised. Nothing is matched by likeness, so that
"South Asia" can never become South Africa.
"""

import gettext
import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache

from sovrisk.sources.currencies import (
    currency_code,
    denominations,
    in_use,
    is_currency_code,
    legal_tender,
    withdrawn,
    without_qualifiers,
)
from sovrisk.sources.vocabulary import (
    any_of,
    language_groups,
    meanings,
    plain,
    spellings,
    terms,
    unambiguous,
)

_FORMS_OF_STATE = frozenset(terms("countries.forms_of_state"))
_FILLERS = frozenset(terms("countries.fillers"))
_SHORT_FORMS = {short: word for word, short in meanings("countries.short_forms").items()}
_QUALIFIERS = re.compile(any_of(terms("countries.qualifiers")) + r"|\b\d+ ?(?:y|yr|years?)\b")
_AGGREGATES = re.compile(any_of(terms("countries.aggregates")))
#: A footnote's mark after a name: "Brazil 1/" or "Brazil (2)".
_FOOTNOTE = re.compile(r"\s*(?:\d/|\(\d\)|\[\d\])\s*$")
#: SDMX writes "BR: Brazil", and Refinitiv BRGV5YUSAC=R.
_CODE_AND_NAME = re.compile(r"[A-Z]{2,3}: ?(.+)")
_REFINITIV = re.compile(r"([a-z]{2})gv\d+yusa[a-z](?: [a-z]+)?")

Name = frozenset[str]


@lru_cache(maxsize=4096)
def find_country(label: str, *, currencies: bool = True) -> str | None:
    """Find the country that a label stands for.

    Parameters
    ----------
    label
        A code, a name, a ticker or a currency.
    currencies
        Whether a national currency stands for its country.

    Returns
    -------
    str or None
        The ISO 3166 alpha-3 code, or None for an aggregate or anything else.

    Examples
    --------
    >>> [find_country(label) for label in ("Brezilya", "Mexican peso", "South Asia")]
    ['BRA', 'MEX', None]
    """
    bare = _FOOTNOTE.sub("", unicodedata.normalize("NFKC", label))
    words = plain(bare)
    found = _codes().get(words) if bare.isascii() else None  # Vietnamese "Mở" is not Macao.
    found = found or meanings("countries.tickers").get(words) or _by_name(words)
    if not found and currencies:
        found = _by_currency(label)
    return found or _by_ticker(label)


def user_assigned(label: str) -> str | None:
    """The label as a code, if it is one of XAA to XZZ, which ISO leaves for invented places."""
    return label.upper() if re.fullmatch("X[A-Z]{2}", label.upper()) else None


def is_aggregate(label: str) -> bool:
    """Whether a label that names no country looks like a region or another group of them."""
    return bool(_AGGREGATES.search(plain(label)))


def currencies_of(country: str) -> list[str]:
    """A country's own currency or, failing that, those that are legal tender there.

    The dollar is legal tender in Haiti, but it is not Haiti's local currency.
    """
    tender = _tender_by_country().get(country, [])
    own = [code for code in tender if _issuers().get(code) == country]
    return own or tender


def former_codes(
    labels: Iterable[str], *, are_rates: bool, is_headed: bool
) -> dict[str, str | None]:
    """Those of a table's labels that are a country's old code, or a withdrawn currency (None).

    GRD is the drachma and also Grenada, and ZAR the rand and also Zaire. The other labels show
    which, and failing them whether the table's values `are_rates` of exchange, and whether the
    labels' column `is_headed` as one of countries.
    """
    labels = set(labels)
    codes = {label.upper() for label in labels if len(label) == 3}
    countries = {code for code in codes if code.lower() in _codes() and not is_currency_code(code)}
    lead = len(countries) - len(codes & in_use())
    among_countries = lead > 0 or (lead == 0 and not are_rates)
    found: dict[str, str | None] = {}
    for label in sorted(labels):
        successor = meanings("countries.old_codes").get(label.lower())
        may_be_currency = are_rates and label.upper() in in_use()
        if successor and lead + is_headed > 0 and not may_be_currency:
            found[label] = successor
        elif is_headed or (among_countries and label.lower() in _codes()):
            continue
        elif (are_rates or len(label) == 3) and currency_code(label) in withdrawn():
            found[label] = None
    return found


def is_country_name(text: str) -> bool:
    """Whether a text is a country's name and nothing else, as "Hong Kong SAR" is."""
    return bool(_by_name(plain(text)))


def _by_currency(label: str) -> str | None:
    code = currency_code(label)
    if code:
        return _issuers().get(code)
    # "Mexico peso", or the Federal Reserve's "BRAZIL - REAL/US$".
    words = " ".join(without_qualifiers(label)).removesuffix(" usd").split()
    if len(words) > 1 and words[-1] in denominations() and words[-1] != "euro":
        country = _by_name(" ".join(words[:-1]))
        return country if country in _issuers().values() else None
    return None


def _by_ticker(label: str) -> str | None:
    words = plain(label)
    coded = _CODE_AND_NAME.fullmatch(label)
    if coded:
        return _by_name(plain(coded[1]))
    quoted = _REFINITIV.fullmatch(words)
    if quoted:
        return _codes().get(quoted[1])
    rest = " ".join(_QUALIFIERS.sub(" ", words).split())
    # Two letters beside "CDS" are a company, such as GE or MS, and USD/GRD is not Grenada.
    if rest == words or len(rest) <= 2 or ("cds" not in words and currency_code(label)):
        return None
    return find_country(rest, currencies=False)


def _by_name(words: str) -> str | None:
    if is_currency_code(words) or (len(words) < 3 and words.isascii() and words != "uk"):
        return None  # CAD is not Çad, the Turkish for Chad.
    if user_assigned(words):
        return None
    name = _without_order(words)
    for group in language_groups(words):
        full_names, short_names = _names(group)
        found = full_names.get(name) or short_names.get(name - _FORMS_OF_STATE)
        if found:
            return found
    return None


def _without_order(words: str) -> Name:
    """A name as a set of words, so that "Korea, Rep. of" is "Republic of Korea"."""
    return frozenset(_SHORT_FORMS.get(word, word) for word in words.split()) - _FILLERS


@cache
def _codes() -> dict[str, str]:
    import pycountry

    codes = {"xk": "XKX", "xkx": "XKX"}
    for country in pycountry.countries:
        codes[country.alpha_2.lower()] = country.alpha_3
        codes[country.alpha_3.lower()] = country.alpha_3
    return codes


@cache
def _names(group: str) -> tuple[dict[Name, str], dict[Name, str]]:
    """Countries by full name, and by name without the form of state where that is unique."""
    pairs = [
        (_without_order(plain(name)), code)
        for language in spellings(f"languages.{group}")
        for name, code in _spellings_in(language)
    ]
    full_names = unambiguous(pairs)
    full_names.pop(frozenset(), None)
    if group != "common":
        return full_names, {}
    for name, code in meanings("countries.names").items():
        full_names[_without_order(name)] = code
    short_names = unambiguous((name - _FORMS_OF_STATE, code) for name, code in full_names.items())
    # What is left of "United Kingdom" or "Central African Republic" is not a name.
    for remnant in ("", "united", "central african"):
        short_names.pop(_without_order(remnant), None)
    return full_names, short_names


def _spellings_in(language: str) -> set[tuple[str, str]]:
    """Unicode's everyday names and ISO's formal ones, each with its country's code."""
    import pycountry
    from babel import Locale

    everyday = {
        (name, _codes()[region.lower()])
        for region, name in Locale.parse(language).territories.items()
        if region.lower() in _codes()
    }
    iso = gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True)
    translated = {(iso.gettext(name), code) for name, code in _iso_names()}
    return everyday | (translated if language == "en" else translated - _iso_names())


@cache
def _iso_names() -> set[tuple[str, str]]:
    import pycountry

    return {
        (getattr(country, kind, None) or country.name, country.alpha_3)
        for country in pycountry.countries
        for kind in ("name", "official_name", "common_name")
    }


@cache
def _tender_by_country() -> dict[str, list[str]]:
    known = {region.lower(): codes for region, codes in legal_tender().items()}
    return {_codes()[region]: codes for region, codes in known.items() if region in _codes()}


@cache
def _issuers() -> dict[str, str]:
    """National currencies in use. The dollar and those of monetary unions name no one country."""
    return {
        code: _codes()[region.lower()]
        for region, codes in legal_tender().items()
        for code in codes
        if code[:2] == region and code != "USD" and region.lower() in _codes()
    }
