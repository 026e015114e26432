"""The unit of each value: what the file says, what the user says, and whether the size fits."""

import re
from typing import NamedTuple

from sovrisk.errors import SovriskError
from sovrisk.series import MONEY, SERIES
from sovrisk.sources.countries import currencies_of
from sovrisk.sources.currencies import currency_code
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.table import Table
from sovrisk.sources.files.unit_words import Stated, stated_units, whole_unit
from sovrisk.sources.vocabulary import any_of, plain, terms

_SUFFIXES = {0: "", 3: "_k", 6: "_mn", 9: "_bn", 12: "_tn"}
_POWERS = {suffix: power for power, suffix in _SUFFIXES.items()}
_NOT_AN_AMOUNT = re.compile(any_of(terms("unit_phrases.not_amounts")) + r"|\bconstant \d{4}\b")
_RATIOS = ("percent", "percent_gdp", "bp")


class About(NamedTuple):
    """What a run of values has in common. `place` is its country or currency as it is written."""

    country: str
    series: str
    place: str
    percent_sign: bool
    #: The cells under headings such as Unit, Scale and Nominal.
    units: list[str]
    scale: str
    quantity: str
    #: The column's headings and the words in the row; and the file's name, title and footnotes.
    labels: list[str]
    remarks: list[str]


def measure_of(table: Table, about: About) -> tuple[str, float]:
    """The unit of values other than exchange rates, and the factor that brings them to it.

    A column of units or scales outranks the option. A heading, a label or a remark fills in what
    is still open, and is a problem if it contradicts the option.
    """
    in_column = _in_unit_column(table, about)
    if SERIES[about.series].units is MONEY:
        return _money(table, about, in_column)
    return _ratio(table, about, in_column), 1.0


def true_scale(table: Table, about: About) -> str:
    """In the IMF's SDMX files SCALE is a hint for display. Beside a digit, values are whole."""
    main = {plain(table.heading(i)) for i in table.having("value") + table.having("scale")}
    return "units" * about.scale.isdigit() if {"obs value", "scale"} <= main else about.scale


def power_of(scale: str) -> int:
    """The power of ten in a cell such as "Millions", or SDMX's "6" and "6: Millions"."""
    first = next(iter(plain(scale).split()), "0")
    if re.fullmatch("10{3,}", first):
        return len(first) - 1
    if first.isdecimal() and int(first) <= 15:
        # The Federal Reserve's multiplier of 1, and no publisher's count in tens.
        return 0 if scale == "1" else int(first)
    powers = [unit.power for unit in stated_units(scale) if unit.power is not None]
    if not powers and first not in ("unit", "units", "unidades"):
        raise SovriskError(f"the scale {scale!r} is unknown")
    return powers[0] if powers else 0


def wrong_unit(text: str, series: str) -> SovriskError:
    """The problem of a unit that the series does not take."""
    return SovriskError(f"the unit is {text!r}; {series} takes {', '.join(SERIES[series].units)}")


def unit_needed(series: str) -> OptionNeeded:
    """The problem of values whose unit nobody states."""
    remedy = f"Give --unit, one of: {', '.join(SERIES[series].units)}."
    return OptionNeeded(f"it does not say in which unit {series} is.", remedy)


def _in_unit_column(table: Table, about: About) -> Stated:
    """Every word of the cell must be understood, unless the option can fill in."""
    for text in about.units:
        spelt = plain(text).replace(" ", "_")
        if spelt in MONEY:
            return Stated("USD" if spelt.startswith("usd") else "lcu", _POWERS[spelt[3:]] or None)
        if spelt in SERIES[about.series].units:
            return Stated(spelt)
        if re.fullmatch("(usd|lcu)_[a-z]", text.lower()):  # A slip for usd_mn, or for usd_k.
            break
        # SDMX writes a code before the words: "PA: Percent per annum".
        whole = whole_unit(text) or whole_unit(re.sub(r"^\w+: ?", "", text))
        if whole:
            return whole
    if about.units and (table.is_tidy or not table.spec.unit):
        raise wrong_unit(about.units[0], about.series)
    for text in about.units[:1]:
        table.note(f"the file's unit {text!r} is not wholly understood. Check the result.")
    parts = [unit for _, unit in _statements(about.units)]
    powers = (unit.power for unit in parts if unit.power is not None)
    return Stated(next((unit.base for unit in parts if unit.base), None), next(powers, None))


def _statements(texts: list[str]) -> list[tuple[str, Stated]]:
    return [(text, unit) for text in texts for unit in stated_units(text)]


def _own_statements(about: About) -> list[tuple[str, Stated]]:
    """A currency that stands for the country is no unit."""
    is_country = about.country and currency_code(about.place) not in (None, "USD")
    return _statements([text for text in about.labels if not (is_country and text == about.place)])


def _ratio(table: Table, about: About, in_column: Stated) -> str:
    """The unit of a rate, a spread, a share of GDP or an index."""
    allowed, given, own = SERIES[about.series].units, table.spec.unit, _own_statements(about)
    is_of_gdp = "percent_gdp" in allowed

    def as_allowed(base: str | None) -> str | None:
        return "percent_gdp" if base == "percent" and is_of_gdp else base

    unit = as_allowed(in_column.base)
    # A swap or a rate has a currency too, which is not its unit.
    if unit not in (*_RATIOS, *allowed) and not (table.is_tidy or in_column.power or is_of_gdp):
        unit = None
    if about.percent_sign and unit and not unit.startswith("percent"):
        raise wrong_unit(f"{unit}, with a percent sign", about.series)
    unit = unit or as_allowed("percent" if about.percent_sign else None)
    if unit and unit not in allowed:
        raise wrong_unit(next(iter(about.units), unit), about.series)
    if unit:
        return unit

    said = {as_allowed(unit.base): text for text, unit in own if unit.base in _RATIOS}
    misfits = [*said.values(), *(text for text, unit in own if unit.power and is_of_gdp)]
    fitting = [name for name in allowed if name in said]
    if misfits and not fitting:
        raise wrong_unit(misfits[0], about.series)
    if given in allowed and fitting and given not in fitting:
        raise OptionNeeded(f"{said[fitting[0]]!r} is not in {given}.", f"Give --unit {fitting[0]}.")
    options = [given] if given in allowed else fitting or list(allowed)
    if len(options) > 1:
        raise unit_needed(about.series)
    return str(options[0])


def _money(table: Table, about: About, in_column: Stated) -> tuple[str, float]:
    for text in about.units + about.labels + ["percent"] * about.percent_sign:
        if (
            text == "percent"
            or _NOT_AN_AMOUNT.search(plain(text))
            or re.search(r"\d ?= ?100\b", text)
        ):
            raise wrong_unit(text, about.series)
    given = table.spec.unit
    given_base, given_power = (given[:3], _POWERS[given[3:]]) if given in MONEY else (None, None)
    base, base_source = _currency(table, about, in_column, given_base)

    scale = true_scale(table, about)
    power, scale_source = power_of(scale) if scale else in_column.power, None
    if power is None:
        scales = [(text, unit.power) for text, unit in _own_statements(about) if unit.power]
        scales = scales or [(text, u.power) for text, u in _statements(about.remarks) if u.power]
        is_other = scales and given_power not in [stated for _, stated in scales]
        scale_source, power = scales[-1] if is_other else (None, given_power)
    if base is None or (power is None and not in_column.base):
        raise unit_needed(about.series)
    if power is None and power_of(about.scale):
        shown = base + _SUFFIXES.get(power_of(about.scale), "")
        cause = f"its scale is {about.scale!r}, which the IMF does not always apply."
        raise OptionNeeded(cause, f"Give --unit {shown} or, for values in full, --unit {base}.")

    power = power or 0
    named_power = min(power - power % 3, max(_SUFFIXES))
    unit, factor = base + _SUFFIXES[named_power], 10.0 ** (power - named_power)
    source = base_source or (scale_source if factor == 1 else None)
    if given and source:
        raise OptionNeeded(f"{source!r} is not in {given}.", f"Give --unit {unit}.")
    if factor != 1:
        table.note(f"{about.series} is multiplied by {factor:g} to give {unit}")
    return unit, factor


def _currency(
    table: Table, about: About, in_column: Stated, given: str | None
) -> tuple[str | None, str]:
    """Either "usd" or "lcu", and the text that says so if that contradicts what is `given`."""

    def names_of(base: str) -> list[str]:  # To Ecuador, the dollar is both usd and lcu.
        return ["usd"] * (base == "USD") + ["lcu"] * (
            base in ("lcu", *currencies_of(about.country))
        )

    if in_column.base:
        if not names_of(in_column.base):
            raise wrong_unit(about.units[0], about.series)
        return names_of(in_column.base)[0], ""
    # A title may cover other columns, so the column's own words come first.
    around = [(text, unit) for text, unit in _statements(about.remarks) if unit.base not in _RATIOS]
    for statements in (_own_statements(about), around):
        named = [(text, unit, names_of(unit.base)) for text, unit in statements if unit.base]
        if any(given in names for _, _, names in named):
            break
        for text, unit, names in named:
            if not names and (unit.certain or statements is not around or " in " in text.lower()):
                raise wrong_unit(text, about.series)
            if names and unit.certain:
                return names[0], text
            if names and given:  # "Debt in local currency" may well be counted in dollars.
                table.note(f"{about.series} is read in {given}, but the file says {text!r}")
    return given, ""
