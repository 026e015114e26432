"""Decide from a file's own cells which of two conventions it follows."""

import numpy as np
import pandas as pd

from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.grid import Ints, Mask

#: A series with no more than this share of cells against the convention has typing slips.
_TOLERATED_SHARE = 0.05


def settle(first: Mask, second: Mask, groups: Ints, conflict: OptionNeeded) -> tuple[bool, Mask]:
    """Whether the first convention holds, and which cells belong to a series that breaks it.

    `first` and `second` mark the cells that can be read in that way only. `groups` numbers the
    series, so that one country's cells never spoil another's. If no series keeps to the
    convention, `conflict` is raised.
    """
    is_first = bool(first.sum() >= second.sum())
    against = np.bincount(groups, second if is_first else first)
    dissenting = (against > _TOLERATED_SHARE * np.bincount(groups, first | second))[groups]
    if dissenting.all():
        raise conflict
    return is_first, dissenting


def check_declared(text: "pd.Series[str]", own: Mask, other: Mask, option: str) -> None:
    """Refuse an option if cells fit only the `other` convention, and none only its `own`."""
    if not own.any() and other.sum() > _TOLERATED_SHARE * len(text):
        cause = f"{first_cell(text, other)} contradicts {option}, and no cell bears it out."
        raise OptionNeeded(cause, f"Correct {option.split()[0]}.")


def first_cell(text: "pd.Series[str]", among: Mask) -> str:
    """The first of these cells, for a message. `text` is indexed by row."""
    first = int(among.argmax())
    return f"{text.iloc[first]!r} in row {text.index[first]:,}"
