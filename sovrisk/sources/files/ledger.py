"""What became of each row of a table, and what was assumed in reading it."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.grid import Ints


@dataclass(frozen=True)
class Account:
    """Every row below the headings is `read`, `skipped` for a reason, or `quarantined`.

    A row with both good and bad values counts as read.
    """

    read: int
    skipped: dict[str, int]
    quarantined: int

    def __str__(self) -> str:
        skipped = sum(self.skipped.values())
        reasons = ", ".join(f"{count:,} {reason}" for reason, count in self.skipped.items())
        total = self.read + skipped + self.quarantined
        fates = f"{self.read:,} read, {self.quarantined:,} quarantined, {skipped:,} skipped"
        return f"{total:,} row{'s' * (total != 1)}: {fates}" + (f" ({reasons})" if reasons else "")


@dataclass(eq=False, kw_only=True)
class Ledger:
    """Each step of reading reports the rows that it keeps, so that none can vanish unexplained."""

    #: The numbers in the file of the rows that are still being read.
    remaining: Ints
    notes: list[str]
    skipped: dict[str, int] = field(default_factory=dict)
    #: The keys of the file's description that its cells have settled.
    guesses: dict[str, object] = field(default_factory=dict)
    _unasked: list[tuple[int, str, int, str]] = field(default_factory=list)

    def note(self, text: str) -> None:
        """Tell the user of something that was assumed or left out."""
        if text not in self.notes:
            self.notes.append(text)

    def keep(self, kept: pd.DataFrame, others_are: str, remedy: str = "") -> pd.DataFrame:
        """Record why every `row` but these is skipped. A `remedy` marks a loss nobody asked for."""
        is_kept = np.isin(self.remaining, kept["row"].to_numpy(), kind="table")
        dropped, self.remaining = self.remaining[~is_kept], self.remaining[is_kept]
        if len(dropped):
            self.skipped[others_are] = self.skipped.get(others_are, 0) + len(dropped)
        if len(dropped) and remedy:
            self._unasked.append((len(dropped), others_are, int(dropped[0]), remedy))
        return kept

    def check_losses(self) -> None:
        """Refuse the table if more rows were dropped unasked than remain."""
        lost, left = sum(count for count, *_ in self._unasked), len(self.remaining)
        if lost > left:
            count, reason, first, remedy = max(self._unasked)
            cause = f"only {left:,} of {lost + left:,} rows would be read: {count:,} are {reason}"
            raise OptionNeeded(f"{cause}, the first in row {first:,}.", remedy)
