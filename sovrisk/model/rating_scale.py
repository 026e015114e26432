"""One ladder for every agency's long-term ratings: notch 21 is AAA, and notch 0 is default."""

import re

import numpy as np
from numpy.typing import ArrayLike, NDArray

#: S&P's name for each notch, from 0 upwards.
RATING_NAMES = (
    *("D", "C", "CC", "CCC-", "CCC", "CCC+", "B-", "B", "B+", "BB-", "BB", "BB+"),
    *("BBB-", "BBB", "BBB+", "A-", "A", "A+", "AA-", "AA", "AA+", "AAA"),
)
DEFAULT_NOTCH = 0
BEST_NOTCH = len(RATING_NAMES) - 1

#: Moody's letters, and S&P's for the same grade.
_MOODYS_GRADES = {
    "AA": "AA",
    "A": "A",
    "BAA": "BBB",
    "BA": "BB",
    "B": "B",
    "CAA": "CCC",
    "CA": "CC",
}
_DEFAULT_GRADES = ("D", "SD", "RD", "LD", "DD", "DDD", "DEFAULT")
_DEFAULT_PHRASES = ("SELECTIVE DEFAULT", "RESTRICTED DEFAULT")
#: Notches above the middle of a grade, as S&P and Fitch, Moody's, and DBRS write them.
_MODIFIERS = {"+": 1, "-": -1, "1": 1, "2": 0, "3": -1, "HIGH": 1, "H": 1, "LOW": -1, "L": -1}

_WITHDRAWN = ("NR", "N.R.", "WR", "WD", "NOTRATED", "UNRATED", "WITHDRAWN", "DISCONTINUED")
_RATING = re.compile(
    r"""
    (?:\(P\)\s*)?                                        # Provisional.
    (?P<grade>AAA|AA|A|BBB|BAA|BB|BA|B|CCC|CAA|CC|CA|C)
    (?:\s*\(?(?P<word>HIGH|LOW|H|L)\b\)? | \s?(?P<sign>[-+123]))?
    (?P<remark>.*)
    """,
    re.VERBOSE,
)
#: What may follow a rating and leaves its notch alone.
_REMARK = re.compile(
    r"""
    \*[-+]?                                              # On watch, as terminals mark it.
    | /\s*(?:A-?[123]\+?|F[123]\+?|P-[123]|NP|NR|[BCD]|SD|RD)\s*$  # The short-term rating.
    | \b(?:
        (?:CREDIT)?WATCH\w* | OUTLOOK | TREND | UNDER | REVIEW | RATING | ON | FOR | WITH | POSSIBLE
        | STABLE | STA | STB | POSITIVE | POS | NEGATIVE | NEG | DEVELOPING | DEV | EVOLVING
        | UPGRADE | DOWNGRADE | IMPLICATIONS | RW[NPE] | CW[NPD]? | RUR[-+]? | UR | UCO | NM | NOO
        | UNSOLICITED | U | PI | ESTABLE | ESTAVEL | ESTÁVEL | POSITIVA | NEGATIVA
    )(?!\w)
    | --
    | [\s/(),;:]
    """,
    re.VERBOSE,
)


def is_withdrawn(text: str) -> bool:
    """Whether the text says that the agency no longer rates the country, as NR, WR and WD do."""
    return _without_remarks(_tidy(text)) in _WITHDRAWN


def rating_notch(text: str) -> int | None:
    """The notch of a long-term rating on any agency's scale. None if it is none, or withdrawn.

    An outlook, a watch or a short-term rating may follow it, as in "B+/Negative/B".
    """
    text = _tidy(text)
    if _is_default(text):
        return DEFAULT_NOTCH
    parts = _RATING.fullmatch(text)
    if parts is None or _without_remarks(parts["remark"]):
        return None
    grade = _MOODYS_GRADES.get(parts["grade"], parts["grade"])
    modifier = _MODIFIERS.get(parts["word"] or parts["sign"], 0)
    if grade == "AAA":
        return BEST_NOTCH if modifier == 0 else None
    if grade in ("CC", "C"):  # Only DBRS divides these grades.
        return RATING_NAMES.index(grade)
    return RATING_NAMES.index(grade) + modifier


def rating_name(notch: ArrayLike) -> NDArray[np.object_]:
    """S&P's name for the nearest notch, or the lower if halfway. None where it is NaN."""
    nearest = np.ceil(np.asarray(notch, dtype=float) - 0.5).clip(DEFAULT_NOTCH, BEST_NOTCH)
    position = np.nan_to_num(nearest, nan=len(RATING_NAMES)).astype(int)
    names = np.array([*RATING_NAMES, None], dtype=object)
    return np.asarray(names[position], dtype=object)


def _tidy(text: str) -> str:
    """In capitals, with one kind of minus sign and single spaces."""
    text = re.sub("[\u2010-\u2015\u2212]", "-", " ".join(text.upper().split()))
    # In "BB - stable" the dash is no minus.
    return re.sub(r" - (?=[A-Z])", " ", text)


def _without_remarks(text: str) -> str:
    return _REMARK.sub("", text)


def _is_default(text: str) -> bool:
    # Moody's marks a limited default after the rating, as in Ca/LD.
    if text in _DEFAULT_PHRASES or text.endswith("/LD"):
        return True
    return _without_remarks(text).removesuffix("U") in _DEFAULT_GRADES
