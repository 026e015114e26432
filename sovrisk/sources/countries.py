"""Countries as files name them: ISO codes, names in three languages, currencies and tickers.

Every match is exact after spelling is normalised. Nothing is matched by likeness, so that
"South Asia" can never become South Africa.
"""

import re
import unicodedata
from collections import defaultdict
from functools import cache, lru_cache

_SHORT_FORMS = {"rep": "republic", "dem": "democratic", "st": "saint", "fed": "federated"}
_FILLERS = {"the", "of", "and", "de", "del", "do", "da", "la", "y", "e", "s"}
_FORMS_OF_STATE = {
    *("republic", "republica", "democratic", "islamic", "federal", "federated", "federation"),
    *("kingdom", "state", "union", "arab", "people", "bolivariana", "rb"),
}
#: What a column heading may say beside the country.
_QUALIFIERS = re.compile(
    r"\b(cds|embi\w*|spread|usd|eur|sr|snr|\d+ ?y|d14|corp|govt|bps?|percent|pct|mn|bn)\b"
)
_PAIR = re.compile(r"usd(?: per)? ?([a-z]{3})|([a-z]{3})(?: per)? ?usd|([a-z]{3}) (?:curncy|x)")

#: Spellings of the IMF, the World Bank and central banks that neither ISO nor Unicode lists.
_OTHER_NAMES = {
    "ABW": ["Aruba, Kingdom of the Netherlands"],
    "CHN": ["China, P.R.: Mainland", "Mainland China"],
    "CIV": ["Ivory Coast"],
    "COD": ["DR Congo"],
    "DOM": ["Rep Dom"],
    "GBR": ["UK"],
    "HKG": ["China, P.R.: Hong Kong", "Hong Kong SAR"],
    "KOR": ["Korea", "Corea", "Coreia"],
    "LAO": ["Lao PDR", "Lao P.D.R."],
    "MAC": ["China, P.R.: Macao", "Macao SAR"],
    "PSE": ["West Bank and Gaza"],
    "SWZ": ["Swaziland"],
    "TUR": ["Turkey"],
    "USA": ["EE.UU.", "EEUU", "EUA"],
    "XKX": ["Kosovo", "Kosovo, Rep. of"],
}
#: Sovereign CDS tickers that are neither a country's name nor its code, and FRED's exchange rates.
_TICKERS = dict(
    re.findall(
        r"(\w+)=(\w+)",
        "argent=ARG bgaria=BGR btun=TUN colom=COL costar=CRI croatb=HRV croati=HRV czech=CZE "
        "domrep=DOM ecua=ECU elsalv=SLV guatem=GTM hungaa=HUN icelnd=ISL indon=IDN irelnd=IRL "
        "kazaks=KAZ leban=LBN malays=MYS moroc=MAR philip=PHL pkstan=PAK portug=PRT rephun=HUN "
        "repsou=ZAF romani=ROU sloven=SVN soaf=ZAF thai=THA ukrain=UKR urugay=URY venz=VEN "
        "vietnm=VNM dexbzus=BRA dexchus=CHN dexinus=IND dexkous=KOR dexmaus=MYS dexmxus=MEX "
        "dexsfus=ZAF dexslus=LKA dexthus=THA dexvzus=VEN",
    )
)


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower-case words without accents or punctuation: the form in which labels are compared."""
    spelt = re.sub(r"(?i)\bus ?\$", " usd ", text.replace("%", " percent "))
    letters = unicodedata.normalize("NFKD", spelt).casefold()
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", bare))


def find_country(label: str, *, currencies: bool = True) -> str | None:
    """The ISO 3166 alpha-3 code that a label stands for, or None for anything else."""
    words = plain(label)
    if found := _codes().get(words) or _by_name(words) or _TICKERS.get(words):
        return found
    if currencies and (found := _currencies().get(currency_code(label) or "")):
        return found
    if coded := re.fullmatch(r"[A-Z]{2,3}: ?(.+)", label):  # SDMX: "BR: Brazil"
        return _by_name(plain(coded[1]))
    if quoted := re.fullmatch(r"([a-z]{2})gv\d+yusa[a-z]( [a-z]+)?", words):  # BRGV5YUSAC=R
        return _codes().get(quoted[1])
    rest = " ".join(_QUALIFIERS.sub(" ", words).split())
    # Two letters beside "CDS" are a company, such as GE or MS.
    return find_country(rest, currencies=False) if rest != words and len(rest) > 2 else None


def user_assigned(label: str) -> str | None:
    """The label as a code, if it is one of XAA to XZZ, which ISO leaves for invented places."""
    return label.upper() if re.fullmatch("X[A-Z]{2}", label.upper()) else None


def currency_code(label: str) -> str | None:
    """The currency, current or withdrawn, in a label such as BRL, USD/BRL or USDBRL Curncy."""
    from babel.core import get_global

    words = plain(label)
    pair = _PAIR.fullmatch(words) or _PAIR.fullmatch(re.sub(r" (curncy|x)$", "", words))
    code = (pair[pair.lastindex or 0] if pair else words).upper()
    return code if code in get_global("all_currencies") else None


def _by_name(words: str) -> str | None:
    names, cores = _names()
    key = _name_key(words)
    return names.get(key) or cores.get(key - _FORMS_OF_STATE if key & _FORMS_OF_STATE else key)


def _name_key(words: str) -> frozenset[str]:
    """A name without its word order, so that "Korea, Rep. of" is "Republic of Korea"."""
    return frozenset(_SHORT_FORMS.get(word, word) for word in words.split()) - _FILLERS


@cache
def _codes() -> dict[str, str]:
    import pycountry

    codes = {"xk": "XKX", "xkx": "XKX"}
    for country in pycountry.countries:
        codes[country.alpha_2.lower()] = codes[country.alpha_3.lower()] = country.alpha_3
    return codes


@cache
def _names() -> tuple[dict[frozenset[str], str], dict[frozenset[str], str]]:
    """Countries by full name, and by name without the form of state where that is unique."""
    import pycountry
    from babel import Locale

    spellings = [
        (getattr(country, kind, country.name), country.alpha_3)
        for country in pycountry.countries
        for kind in ("name", "official_name", "common_name")
    ]
    for language in ("en", "es", "es_419", "pt", "pt_PT"):
        for region, name in Locale.parse(language).territories.items():
            if code := _codes().get(region.lower()):
                spellings.append((name, code))
    spellings += [(name, code) for code, names in _OTHER_NAMES.items() for name in names]
    names = {_name_key(plain(name)): code for name, code in spellings}
    owners = defaultdict(set)
    for key, code in names.items():
        owners[key - _FORMS_OF_STATE].add(code)
    # What is left of "United Kingdom" or "Dominican Republic" is not a name.
    partial = {frozenset(words) for words in ((), ("united",), ("central", "african"))}
    cores = {
        core: min(codes)
        for core, codes in owners.items()
        if len(codes) == 1 and core not in partial
    }
    return names, cores


@cache
def _currencies() -> dict[str, str]:
    """National currencies in use. The dollar and those of monetary unions name no one country."""
    from babel.core import get_global

    return {
        currency: _codes()[region.lower()]
        for region, history in get_global("territory_currencies").items()
        for currency, _, withdrawn, is_tender in history
        if currency[:2] == region and is_tender and not withdrawn
        if currency != "USD" and region.lower() in _codes()
    }
