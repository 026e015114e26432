"""Numbers as people write them: either decimal mark, grouped digits, signs and gaps."""

import re

import numpy as np
import pandas as pd

from sovrisk.sources.files.conventions import check_declared, first_cell, settle
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.grid import Ints, Mask
from sovrisk.sources.vocabulary import spellings

_REMEDY = "Give --decimal point or --decimal comma."
_DASHES = "\u2010\u2011\u2012\u2013\u2014\u2212"
_SPACES = " \xa0\u2009\u202f'\u2019"
_SYMBOL = "(?:US ?|R)?[$€£]"
_EXPONENT = r"(?:\d+[.,]?\d*|[.,]\d+)[eE][-+]?\d+"
#: What replaces dashes, a percent sign, a currency's sign, three ways to say minus, and a plus.
_ORNAMENTS = {
    f"[{_DASHES}]": "-",
    f"[{_SPACES}]*%(\\)?)$": r"\1",
    f"^([-+(]?){_SYMBOL}[{_SPACES}]*|[{_SPACES}]*{_SYMBOL}$": r"\1",
    r"^\((.*)\)$|^([\d.,]+)-$|^- (.*)$": r"-\1\2\3",
    r"^\+([\d.,])": r"\1",
}


def _missing() -> str:
    """Punctuation alone, a word of the vocabulary, or a spreadsheet's or a vendor's error."""
    words = "|".join(word.replace("/", "[./ ] ?") for word in spellings("cells.missing"))
    marks = f"[-.:_?*{_DASHES}\u2026 ]*"
    return rf"(?i){marks}|[(<]?(?:{words})\.?[)>]?|\\n|#n/?[ad].*|#[a-z/0]+[!?]|\$\$er:.*"


def _written_with(mark: str, group: str) -> str:
    thousands = rf"[1-9]\d{{0,2}}(?:[{group}{_SPACES}]\d{{3}})+"
    lakhs = rf"[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"  # India's 12,34,567.
    number = rf"-?(?:(?:\d+|{thousands}|{lakhs})(?:[{mark}]\d*)?|[{mark}]\d+|{_EXPONENT})"
    return number.replace(r"\d", "[0-9]")


_MISSING = _missing()
_POINT, _COMMA = _written_with(".", ","), _written_with(",", ".")


def is_missing(text: "pd.Series[str]") -> Mask:
    """Which cells are empty, or say that there is no value."""
    return text.str.fullmatch(_MISSING).to_numpy(bool)


def is_number(text: "pd.Series[str]") -> Mask:
    """Which cells are numbers, with one decimal mark or the other."""
    return _bare(text).str.fullmatch(f"{_POINT}|{_COMMA}").to_numpy(bool)


def read_numbers(
    text: "pd.Series[str]",
    groups: Ints,
    decimal: str | None,
    *,
    neighbours: "pd.Series[str]",
    usual: str | None = None,
) -> pd.DataFrame:
    """Each cell's `value` or its `problem`. A missing value has neither.

    `text` is indexed by row, and `groups` numbers each cell's series. Without a `decimal` mark,
    cells that fit only one decide how to read 1,234. Failing them the file's other cells do, its
    `neighbours`, and then the `usual` mark: "point", or that which gives the others' "size".
    `attrs` has the mark that was used.
    """
    point, comma = _readings(text)
    only_point, only_comma = _only(point, comma), _only(comma, point)
    either = ~np.isnan(point) & ~np.isnan(comma) & (point != comma)
    unclear = np.zeros(len(text), dtype=bool)
    if decimal:
        own, other = (only_point, only_comma) if decimal == "point" else (only_comma, only_point)
        check_declared(text, own, other, f"--decimal {decimal}")
    elif only_point.any() or only_comma.any():
        one, another = first_cell(text, only_point), first_cell(text, only_comma)
        conflict = OptionNeeded(f"{one} has a decimal point, but {another} a comma.", _REMEDY)
        is_point, dissenting = settle(only_point, only_comma, groups, conflict)
        decimal, unclear = "point" if is_point else "comma", dissenting & either
    elif either.any():
        decimal = _unproven_mark(text, either, neighbours, usual)

    value = np.where(unclear, np.nan, comma if decimal == "comma" else point)
    is_bad = ~np.isfinite(value)
    is_bad[is_bad] = ~is_missing(text[is_bad])
    is_doubtful = (unclear | only_point | only_comma)[is_bad]
    why = np.where(is_doubtful, "has a doubtful decimal mark (see --decimal)", "is not a number")
    quoted = "the value '" + text[is_bad].str[:40].set_axis(np.flatnonzero(is_bad)) + "' "
    numbers = pd.DataFrame({"value": np.where(is_bad, np.nan, value)})
    numbers.attrs["decimal"] = None if unclear.any() else decimal
    return numbers.assign(problem=quoted + pd.Series(why, quoted.index, "str"))


def _only(one: np.ndarray, other: np.ndarray) -> Mask:
    return np.asarray(~np.isnan(one) & np.isnan(other))


def _readings(text: "pd.Series[str]") -> tuple[np.ndarray, np.ndarray]:
    """Each cell's value with a decimal point, and with a decimal comma. NaN where it has none."""
    words = _bare(text.reset_index(drop=True))
    point, comma = (words.where(words.str.fullmatch(form)) for form in (_POINT, _COMMA))
    return _values(point, group=","), _values(comma, group=".")


def _unproven_mark(
    text: "pd.Series[str]", either: Mask, neighbours: "pd.Series[str]", usual: str | None
) -> str:
    (point, comma), around = _readings(text), _readings(neighbours)
    has_point, has_comma = _only(*around).any(), _only(*around[::-1]).any()
    if has_point != has_comma:
        return "point" if has_point else "comma"
    real = np.abs(point[point == comma])
    for mark, values in (
        (("point", point), ("comma", comma)) if usual == "size" and len(real) else ()
    ):
        if 0.1 * np.median(real) < np.median(np.abs(values[either])) < 10 * np.median(real):
            return mark
    if usual == "point" and not text[either].str.contains(",").any():
        return usual
    cause = f"{first_cell(text, either)} may have a decimal mark or a thousands separator."
    raise OptionNeeded(cause, _REMEDY)


def is_power_of_ten(text: str) -> bool:
    """Whether a cell is 1, 10, 100 or the like, however its digits are grouped."""
    return bool(re.fullmatch(r"10{0,2}(?:[ ,.]?000){0,2}(?:[.,]00?)?", text))


def _values(words: "pd.Series[str]", group: str) -> np.ndarray:
    """`group` is the thousands separator."""
    is_grouped = words.str.fullmatch(f"[^eE]*[{group}{_SPACES}][^eE]*")
    if is_grouped.any():
        words = words.mask(is_grouped, words.str.replace(f"[{group}{_SPACES}]", "", regex=True))
    digits = words.str.replace(",", ".")
    return digits.astype("float64[pyarrow]").to_numpy(float, na_value=np.nan)


def _bare(words: "pd.Series[str]") -> "pd.Series[str]":
    """Digits, marks and a leading minus: without brackets, currency or percent sign."""
    is_ornate = ~words.str.fullmatch(r"-?[\d.,e]*")
    if not is_ornate.any():
        return words
    text = words[is_ornate]
    for pattern, plainer in _ORNAMENTS.items():
        text = text.str.replace(pattern, plainer, regex=True)
    return words.mask(is_ornate, text)
