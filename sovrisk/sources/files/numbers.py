"""Numbers as people write them: either decimal mark, grouped digits, signs and gaps."""

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.sources.files.conventions import first_cell, settle
from sovrisk.sources.files.grid import Ints, Mask

_ELLIPSIS = "\u2026"
_DASHES = "\u2010\u2011\u2012\u2013\u2014\u2212"
_SPACES = " \xa0\u2009\u202f'\u2019"
_MISSING = (
    rf"(?i)[-.:_?*{_DASHES}{_ELLIPSIS} ]*|n[./]? ?[adc]\.?|s[./] ?[di]\.?|nan|nat|null|none|nil"
    r"|missing|<na>|\\n|\(na\)|not available|no data|#n/?[ad].*|#[a-z/0]+[!?]"
)
_SYMBOL = "(?:US ?|R)?[$€£]"
_EXPONENT = r"(?:\d+[.,]?\d*|[.,]\d+)[eE][-+]?\d+"


def _written_with(mark: str, group: str) -> str:
    """The second form of grouping is India's: 12,34,567."""
    whole = (
        rf"[1-9]\d{{0,2}}(?:[{group}{_SPACES}]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    )
    return rf"-?(?:(?:\d+|{whole})(?:[{mark}]\d*)?|[{mark}]\d+|{_EXPONENT})"


_POINT, _COMMA = (_written_with(*marks).replace(r"\d", "[0-9]") for marks in (".,", ",."))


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
    """Each cell's `value`, or its `problem`. A missing value has neither. `text` is indexed by row.

    Unless `decimal` is given, cells that fit one mark only decide how to read those, like 1,234,
    that fit both. Failing them, the file's other cells (`neighbours`) do, and then `usual`.
    """
    codes, distinct = text.factorize()
    words = _bare(pd.Series(distinct))
    point, comma = _fits(words)
    either = (point & comma & words.str.fullmatch(r"[^eE]*[.,][^eE]*").to_numpy(bool))[codes]
    doubtful = np.zeros(len(text), dtype=bool)
    only_point, only_comma = (point & ~comma)[codes], (comma & ~point)[codes]
    remedy = "Give --decimal point or --decimal comma."
    if decimal is None and only_point.any() and only_comma.any():
        one, other = first_cell(text, only_point), first_cell(text, only_comma)
        conflict = f"{one} has a decimal point, but {other} a comma. {remedy}"
        is_point, defiant = settle(only_point, only_comma, groups, conflict)
        decimal, doubtful = "point" if is_point else "comma", defiant & either
    decimal = decimal or _only_mark(point, comma)
    if decimal is None and either.any():
        decimal = _only_mark(*_fits(_bare(neighbours)))
        if decimal is None and (usual is None or text[either].str.contains(",").any()):
            raise SovriskError(
                f"{first_cell(text, either)} may have a decimal mark or a thousands separator, "
                f"and no other number shows which. {remedy}"
            )
    fits, group = (comma, ".") if decimal == "comma" else (point, ",")
    digits = words.where(fits)
    grouped = ~digits.str.contains("[eE]")
    digits = digits.mask(grouped, digits.str.replace(f"[{group}{_SPACES}]", "", regex=True))
    digits = digits.str.replace(",", ".")
    value = digits.astype("float64[pyarrow]").to_numpy(float, na_value=np.nan)[codes]
    bad = ~np.isfinite(value) & ~is_missing(pd.Series(distinct))[codes] | doubtful
    problem = pd.Series(index=pd.RangeIndex(len(text)), dtype="str")
    if bad.any():
        other_mark = (point | comma)[codes] & ~fits[codes] | doubtful
        why = np.where(
            other_mark[bad], "' has a doubtful decimal mark (see --decimal)", "' is not a number"
        )
        problem[bad] = "the value '" + text[bad].str[:40].to_numpy(object) + why
    return pd.DataFrame({"value": np.where(bad, np.nan, value), "problem": problem})


def _bare(words: "pd.Series[str]") -> "pd.Series[str]":
    """Digits, marks and a leading minus: without brackets, currency or percent sign."""
    odd = ~words.str.fullmatch(r"-?[\d.,e]*")
    text = words[odd].str.replace(f"[{_DASHES}]", "-", regex=True)
    for pattern, plainer in (
        (f"[{_SPACES}]*%(\\)?)$", r"\1"),
        (f"^([-+(]?){_SYMBOL}[{_SPACES}]*|[{_SPACES}]*{_SYMBOL}$", r"\1"),
        (r"^\((.*)\)$|^([\d.,]+)-$|^- (.*)$", r"-\1\2\3"),
        (r"^\+([\d.,])", r"\1"),
    ):
        text = text.str.replace(pattern, plainer, regex=True)
    return words.mask(odd, text)


def _fits(words: "pd.Series[str]") -> tuple[Mask, Mask]:
    return words.str.fullmatch(_POINT).to_numpy(bool), words.str.fullmatch(_COMMA).to_numpy(bool)


def _only_mark(point: Mask, comma: Mask) -> str | None:
    has_point, has_comma = (point & ~comma).any(), (comma & ~point).any()
    return None if has_point == has_comma else "point" if has_point else "comma"
