"""Numbers as people write them: either decimal mark, grouped digits, signs and gaps."""

import re

import numpy as np
import pandas as pd

from sovrisk.sources.files.grid import Mask
from sovrisk.sources.vocabulary import spellings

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


def readings(text: "pd.Series[str]") -> tuple[np.ndarray, np.ndarray]:
    """Each cell's value with a decimal point, and with a decimal comma. NaN where it has none."""
    words = _bare(text.reset_index(drop=True))
    point, comma = (words.where(words.str.fullmatch(form)) for form in (_POINT, _COMMA))
    return _values(point, group=","), _values(comma, group=".")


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
