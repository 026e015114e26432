"""Decide from a file's own cells which of two conventions it follows."""

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.sources.files.grid import Ints, Mask

#: A series with no more than this share of cells against the convention has typing slips.
_SLIPS = 0.05


def settle(first: Mask, second: Mask, groups: Ints, conflict: str) -> tuple[bool, Mask]:
    """Whether the first convention holds, and which cells belong to a series that defies it.

    `first` and `second` mark the cells that can be read in that way only. `groups` numbers the
    series, so that one country's cells never spoil another's. If no series keeps to the
    convention, the file is refused with the message `conflict`.
    """
    is_first = bool(first.sum() >= second.sum())
    against = np.bincount(groups, second if is_first else first)
    defiant = (against > _SLIPS * np.bincount(groups, first | second))[groups]
    if defiant.all():
        raise SovriskError(conflict)
    return is_first, defiant


def first_cell(text: "pd.Series[str]", among: Mask) -> str:
    """The first of these cells, for a message. `text` is indexed by row."""
    first = int(among.argmax())
    return f"{text.iloc[first]!r} in row {text.index[first]:,}"
