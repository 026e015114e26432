"""Exchange rates that are not what they seem: quoted per 100, in cents or inverted."""

import re

import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.sources.countries import currencies_of, find_country
from sovrisk.sources.currencies import currency_code, denominations, in_use
from sovrisk.sources.files.crosses import check_base, names_dollar
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.headings import says
from sovrisk.sources.files.table import Table
from sovrisk.sources.files.unit_words import mentioned, stated_units
from sovrisk.sources.files.units import About, power_of, true_scale, unit_needed, wrong_unit
from sovrisk.sources.vocabulary import any_of, plain, terms

PER_DOLLAR, IN_DOLLARS = "lcu_per_usd", "usd_per_lcu"

_DOLLAR = any_of(terms("units.USD"))
_PER = any_of(terms("unit_phrases.per"))
_DIRECTIONS = {
    PER_DOLLAR: re.compile(
        rf"{_PER} (?:10* |one |un |1 units? of )?{_DOLLAR}|\bxdc usd\b|^dex(?!us)..us$"
    ),
    IN_DOLLARS: re.compile(rf"(?:{_DOLLAR}|\bus cents?) {_PER}|\busd xdc\b|^dexus..$"),
}
_QUANTITY = re.compile(r"(?:([^\W\d]+) ?)?(?<![\d])(10{1,5})(?!\d)(?: ?([^\W\d]+))?")
#: A footnote's mark: "(1)", "1/", a superscript or a star.
_MARK = re.compile(r"\(\d\)|\[\d\]|(?<!\d)\d/(?!\w)|[¹²³]|\*+")
_INVERTED = re.compile(any_of(terms("roles.inverted")))
_CENTS = re.compile(r"(?<!per )" + any_of(terms("unit_phrases.cents")))


def measure_of(table: Table, about: About) -> tuple[str, float]:
    """Which way these rates are quoted, and the factor that makes each the price of one unit."""
    given, own = table.spec.unit, [*about.units, *about.labels, about.place]
    spelt = [plain(text).replace(" ", "_") for text in about.units[: 1 if table.is_tidy else None]]
    unit = next((name for name in spelt if name in _DIRECTIONS), None)
    if not unit and (about.percent_sign or (spelt and table.is_tidy)):
        raise wrong_unit(about.units[0] if spelt else "percent", about.series)
    if table.is_tidy and (unit or given):
        return unit or str(given), 1.0
    # A declared base outranks the title, which may be about something else.
    check_base(about.country, about.units, own, [] if table.spec.base_currency else about.remarks)
    scaled = [text for text in own if any(unit.power for unit in stated_units(text))]
    if scaled or power_of(true_scale(table, about)):
        raise wrong_unit(next(iter(scaled), about.scale), about.series)
    # After a mark, a remark speaks of the marked rates alone.
    general = [_MARK.split(text)[0] for text in about.remarks]
    quantity, unit = _quantity(about, own, general), unit or _direction(about, own, general, given)
    quantity *= 100 if any(_CENTS.search(plain(text)) for text in own + general) else 1
    if quantity != 1:
        table.note(f"rates that are quoted in cents or for many units are divided by {quantity:,}")
    return unit, 1 / quantity


def check_directions(cells: pd.DataFrame, given: str | None) -> None:
    """Refuse a unit that the whole file contradicts, or one unit for both USDBRL and GBPUSD."""
    units = set(cells["unit"])
    if given and units and given not in units:
        stated = units.pop()
        raise OptionNeeded(f"it says that its rates are not in {given}.", f"Give --unit {stated}.")
    places = [place for place in cells["place"].dropna().unique() if not _stated_direction(place)]
    pairs = [place for place in places if "usd" in plain(place) and currency_code(place)]
    by_order = {plain(pair).startswith("usd"): pair for pair in pairs}
    if len(by_order) > 1:
        cause = f"{by_order[True]!r} and {by_order[False]!r} are quoted opposite ways."
        raise OptionNeeded(cause, "Load one --country at a time, each with its own --unit.")


def check_priced_in(table: Table, about: About) -> None:
    """The price of 100 yen is not in yen. Unless the file says in what, the user must."""
    own = [*about.units, *about.labels, about.place]
    counts_units = about.quantity or re.search(r"(?<!\d)10*(?![\d/)])", about.place)
    is_own_currency = currency_code(about.place) in currencies_of(about.country)
    if counts_units and is_own_currency and not names_dollar(own + about.remarks):
        check_base(about.country, about.units, own, about.remarks)
        if table.spec.unit != IN_DOLLARS:
            cause = f"it gives the price of {about.place!r} in a currency that it does not name."
            raise OptionNeeded(cause, f"If that is the dollar, give --unit {IN_DOLLARS}.")


def _quantity(about: About, own: list[str], general: list[str]) -> int:
    """How many units a rate is the price of: a column's word, a label's, or else the title's."""
    if says(about.labels, "per_unit"):
        return 1
    if about.quantity:
        digits = re.sub(r"\D", "", re.sub(r"[.,]00?$", "", about.quantity))
        if not re.fullmatch("10*", digits):
            raise SovriskError(f"the quantity {about.quantity!r} is not 1, 10, 100 or the like.")
        return int(digits)
    in_labels = max(map(_quantity_in, own + _footnotes(about)))
    in_title = (_quantity_in(text) for text in general if not _names_others(text, about))
    return in_labels if in_labels > 1 else max(in_title, default=1)


def _names_others(remark: str, about: About) -> bool:
    """Whether a remark is about some other currency than this one."""
    codes = {word.upper() for word in plain(remark).split()} - {"ALL"}
    named = (codes & in_use() | mentioned(remark)) - {"USD", "lcu"}
    return bool(named) and not named & set(currencies_of(about.country))


def _quantity_in(text: str) -> int:
    """The 100 of "per 100", "100 JPY" or "JPY(100)", but not of "2010=100" or "10:00"."""
    words = plain(re.sub(r"= ?100\b(?! ?\w)", "", re.sub(r"(?<=\d)[,. ](?=000)", "", text)))
    for before, number, after in _QUANTITY.findall(words):
        counts_money = any(map(_is_money, (before, after))) or bool(currency_code(text))
        if counts_money or before in terms("unit_phrases.per"):
            return int(number)
    return 1


def _is_money(word: str) -> bool:
    is_code = word.upper() in in_use() and word not in terms("cells.not_codes")
    return is_code or word in ("us", "units") or word.removesuffix("s") in denominations()


def _direction(about: About, own: list[str], general: list[str], given: str | None) -> str:
    footnotes = _footnotes(about)
    for direction in filter(None, map(_stated_direction, own + footnotes)):
        return direction
    is_marked = _MARK.search(about.place) and find_country(about.place) and not footnotes
    if is_marked or any(_INVERTED.search(plain(text)) for text in own + footnotes):
        if given == IN_DOLLARS:
            return IN_DOLLARS
        cause = f"{about.place or own[0]!r} has a mark that may mean that its quote is inverted."
        remedy = f"If so, load it with --country {about.country} --unit {IN_DOLLARS}."
        raise OptionNeeded(cause, f"{remedy} If not, give the mark to --footnotes.")
    stated = set(filter(None, map(_stated_direction, general)))
    unit = stated.pop() if len(stated) == 1 else given
    if unit not in _DIRECTIONS:
        raise unit_needed(about.series)
    return unit


def _stated_direction(text: str) -> str | None:
    found = [unit for unit, pattern in _DIRECTIONS.items() if pattern.search(plain(text))]
    return found[0] if len(found) == 1 else None


def _footnotes(about: About) -> list[str]:
    """What the remarks say after the mark that the place carries."""
    marks = _MARK.findall(about.place)[:1]
    return [t.rpartition(m)[2] for m in marks for t in about.remarks if m in _MARK.findall(t)]
