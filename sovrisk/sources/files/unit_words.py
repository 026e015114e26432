"""The units that a text mentions, such as "millions of euros" or "% of GDP"."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

from sovrisk.sources.countries import is_country_name
from sovrisk.sources.currencies import currency_code, in_use
from sovrisk.sources.vocabulary import any_of, meanings, plain, terms

_BASES = meanings("units")
_POWERS = {word: int(power) for word, power in meanings("scales").items()}
_FILLERS = frozenset(terms("unit_phrases.fillers"))
_KNOWN = any_of([*_BASES, *_POWERS, *_FILLERS])
_TOKEN = re.compile(rf"{_KNOWN}|\S+")
_CLAUSE_END = re.compile(r"[,;:()\[\]\n]| [-/\u2013] ")
#: A letter is a scale only beside a currency, as in "EURm", "US$ m" and "USD '000".
_SHORT_SCALES = {"000": "thousand", "k": "thousand", "m": "mn", "mm": "mn", "b": "bn"}
_CODE_AND_SCALE = re.compile(r"\b([a-z]{3}) ?(000|k|m|mm|mn|mln|b|bn)\b")
_RAND_AND_SCALE = re.compile(r"\br (?=[mb]illions?\b|[mb]n\b)")
_LONGEST = 300


@dataclass(frozen=True)
class Stated:
    """A unit, or a part of one.

    `base` is percent, percent_gdp, bp, lcu or a currency's code, and `power` the scale's power of
    ten. "(USD)" and "millions of dollars" are `certain` to be units; "dollar debt" is not.
    """

    base: str | None = None
    power: int | None = None
    certain: bool = True


@lru_cache(maxsize=4096)
def whole_unit(text: str) -> Stated | None:
    """The unit of a text that says nothing else, or None."""
    tokens = _tokens(text)
    if all(map(_is_unit_word, tokens)):
        return _combined(tokens, certain=True)
    rest = " ".join(token for token in tokens if token not in _POWERS and token not in _FILLERS)
    currency = currency_code(rest) if " " in rest else None  # "Millions of Jamaican dollars"
    return Stated(currency, _combined(tokens, certain=True).power) if currency else None


@lru_cache(maxsize=4096)
def stated_units(text: str) -> list[Stated]:
    """Every unit within a heading, a label or a title."""
    found = []
    for clause in _CLAUSE_END.split(text[:_LONGEST]):
        whole = whole_unit(clause)
        units = [whole] if whole else _within(clause)
        # The SAR of "Hong Kong SAR" is no riyal.
        found += [] if units and not whole and is_country_name(clause) else units
    return [unit for unit in found if unit.base or unit.power is not None]


def without_unit(text: str) -> str:
    """The plain words of a text that are no part of a unit."""
    return " ".join(re.sub(_KNOWN, "", plain(text)).split())


def mentioned(text: str) -> set[str]:
    """The bases of all units that a text has a word for, in whatever sense."""
    return {_BASES[token] for token in _tokens(text) if token in _BASES}


def _tokens(text: str) -> list[str]:
    def spelt_out(found: re.Match[str]) -> str:
        code, scale = found.groups()
        is_currency = _is_unit_word(code) and code.upper() in {*in_use(), "SDR"}
        return f"{code} {_SHORT_SCALES.get(scale, scale)}" if is_currency else found[0]

    words = _RAND_AND_SCALE.sub("rand ", plain(text))
    return _TOKEN.findall(_CODE_AND_SCALE.sub(spelt_out, words))


def _within(clause: str) -> list[Stated]:
    """The runs of unit words that have a scale, follow "in", or end the clause."""
    tokens = _tokens(clause)
    found = []
    end = 0
    for is_unit, group in groupby(tokens, _is_unit_word):
        run = list(group)
        start, end = end, end + len(run)
        is_amount = start > 0 and tokens[start - 1].isdigit()  # "Loans over 5 million"
        if not is_unit or is_amount:
            continue
        is_certain = any(word in _POWERS or _BASES.get(word, "").startswith("per") for word in run)
        if is_certain or run[0] in ("in", "en", "em") or end == len(tokens):
            found.append(_combined(run, is_certain))
    return found


def _is_unit_word(word: str) -> bool:
    is_code = word.upper() in in_use() and word not in terms("cells.not_codes")
    return is_code or word in _BASES or word in _POWERS or word in _FILLERS


def _combined(words: list[str], certain: bool) -> Stated:
    bases = [
        _BASES.get(word, word.upper())
        for word in words
        if word not in _POWERS and word not in _FILLERS
    ]
    powers = [_POWERS[word] for word in words if word in _POWERS]
    # "Thousands of millions" multiply, but SDMX's "MLN Millions" says one thing twice.
    return Stated(bases[0] if bases else None, sum(set(powers)) if powers else None, certain)
