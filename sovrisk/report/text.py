"""Numbers, dates and lists as a reader sees them. What is unknown shows as a dash."""

import re
from calendar import month_abbr
from collections.abc import Sequence
from datetime import date

from sovrisk import summary

MISSING = "\N{EN DASH}"

_ISO_DAY = r"\b(\d{4})-(0[1-9]|1[0-2])-([0-3]\d)\b"
_SCALES = ((1e12, "tn"), (1e9, "bn"), (1e6, "mn"))


def number(value: float | None, spec: str = ",.2f") -> str:
    """With a true minus sign, and no sign on a value that rounds to zero."""
    if value is None:
        return MISSING
    text = format(value, spec)
    if not text.strip("+-0.%"):
        return text.lstrip("+-")
    return text.replace("-", "\N{MINUS SIGN}")


def probability(value: float | None) -> str:
    """As the commands and the alerts print it."""
    return MISSING if value is None else summary.probability(value)


def spread(value: float | None) -> str:
    """In whole basis points."""
    return "<1" if value is not None and 0 < value < 1 else number(value, ",.0f")


def money(value: float | None, unit: str = "$") -> str:
    """Such as $97.3 bn."""
    if value is None:
        return MISSING
    sign = "\N{MINUS SIGN}" if value < 0 else ""
    for scale, name in _SCALES:
        if abs(value) >= scale:
            return f"{sign}{unit}{abs(value) / scale:,.1f}\N{NO-BREAK SPACE}{name}"
    return f"{sign}{unit}{abs(value):,.0f}"


def quantity(value: float | None, unit: str) -> str:
    """An observation in its base unit."""
    if value is None:
        return MISSING
    match unit:
        case "usd":
            return money(value)
        case "lcu":
            return f"{money(value, '')} local"
        case "lcu_per_usd":
            return f"{number(value, ',.5g' if value < 1e4 else ',.0f')} per $"
        case "fraction":
            return number(value, ".2%")
        case "fraction_gdp":
            return f"{number(value, '.1%')} of GDP"
        case "bp":
            return f"{spread(value)} bp"
    return number(value)


def day(value: date | None) -> str:
    """Such as 26 Jun 2020."""
    return MISSING if value is None else f"{value.day} {value:%b %Y}"


def month(value: date) -> str:
    """Such as Jun 2020."""
    return f"{value:%b %Y}"


def rating(name: str | None) -> str:
    """With a true minus sign, which no line break can part from its letters."""
    return MISSING if name is None else name.replace("-", "\N{MINUS SIGN}")


def typeset(sentence: str) -> str:
    """A sentence written for a terminal, with this page's dates and minus signs."""
    sentence = re.sub(_ISO_DAY, lambda d: f"{int(d[3])} {month_abbr[int(d[2])]} {d[1]}", sentence)
    return re.sub(r"(?<![\w%])-(?=\d)|(?<=[ABC])-(?!\w)", "\N{MINUS SIGN}", sentence)


def counted(count: int, one: str, many: str = "") -> str:
    """Such as "1 week", "4 weeks" or "2 countries"."""
    if count == 1:
        return f"1 {one}"
    return f"{count:,} {many or one + 's'}"


def listed(items: Sequence[str], at_most: int | None = None) -> str:
    """Such as "Chile, Peru and Ghana", or "Chile, Peru and 3 more"."""
    if at_most is not None and len(items) > at_most:
        items = [*items[: at_most - 1], f"{len(items) - at_most + 1} more"]
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, this leaves GDP and VIX alone."""
    return text[:1].upper() + text[1:]
