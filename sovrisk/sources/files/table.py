"""A sheet's table under its description: its headings, its rows, and what each column holds."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from sovrisk.settings.files import FileSpec, Texts, each
from sovrisk.sources.files.errors import OptionNeeded, offers
from sovrisk.sources.files.grid import Grid, Ints, Mask, letter
from sovrisk.sources.files.headings import date_kind, outcome_role, role, says
from sovrisk.sources.files.ledger import Ledger
from sovrisk.sources.files.numbers import is_missing, read_numbers
from sovrisk.sources.files.periods import are_parts, is_part
from sovrisk.sources.vocabulary import plain

_MOST_FOOTNOTES = 50
#: The roles that the options for one column stand for, in each kind of table.
_OPTIONS = {
    "schedules": {"date_column": "due"},
    "defaults": {"date_column": "default_start", "column": "amount"},
    "ratings": {"date_column": "date", "column": "rating"},
}


@dataclass(eq=False)
class Table(Ledger):
    """The rows below the headings. Each column has its main heading first, then any others."""

    spec: FileSpec
    kind: str
    body: Grid
    labels: list[list[str]]
    title: list[str]
    #: The columns that hold dates or, if `across`, those whose heading is a date.
    dates: list[int]
    across: bool
    #: For each cell, whether it is a number; for each row, why its cells cannot be trusted.
    numeric: Mask
    faults: "pd.Series[str]"
    #: Whether it is in the input format, in which no row is passed over and none stops the others.
    is_tidy: bool = False
    #: The columns that have been read, by role.
    used: dict[str, list[int]] = field(default_factory=dict)

    def heading(self, index: int) -> str:
        """A column's main heading or, where that is empty, its next."""
        return next(filter(None, self.labels[index]), "")

    def having(self, wanted: str) -> list[int]:
        """The columns of this role, the best named first. "" is the role of all the rest."""
        return self.declared.get(wanted) or self._guessed.get(wanted, [])

    def use(self, name: str, columns: list[int] | None = None) -> list[int]:
        """Read these columns in a role, or else the best named one that has it."""
        self.used[name] = self.having(name)[:1] if columns is None else columns
        return self.used[name]

    def cells(self, name: str, lines: Ints) -> "pd.Series[str]":
        """These lines' cells in the column of a role. They are empty if there is none."""
        found = self.use(name)
        codes = self.body.codes[lines, found[0]] if found else np.zeros_like(lines)
        return self.body.text(codes).set_axis(pd.Index(lines))

    def numbers(self, text: "pd.Series[str]", groups: Ints) -> pd.DataFrame:
        """Read some of its cells as numbers. See `read_numbers`."""
        usual = "size" if self.body.is_workbook else None
        # A comma between cells goes with a point in numbers, unless 1.234 stands among 987 and 654.
        if self.body.separator == "," and (
            self.is_tidy or not text.str.fullmatch(r"-?\d{3}").any()
        ):
            usual = "point"
        found = read_numbers(
            text, groups, self.spec.decimal, neighbours=self.body.words, usual=usual
        )
        self.guesses["decimal"] = found.attrs.pop("decimal") or self.guesses.get("decimal")
        return found

    def name(self, index: int) -> str:
        """What to call a column in a message: its headings, or else its letter."""
        return " / ".join(filter(None, self.labels[index][::-1])) or letter(index)

    def option_name(self, index: int, rivals: list[int] | None = None) -> str:
        """The shortest name that tells a column from its `rivals`, or else from all others."""
        for label in [*self.labels[index], self.name(index)]:
            name = " ".join(label.split())
            found = self.matching(name) if name and not (name[0] == "-" or "=" in name) else []
            if [other for other in found if rivals is None or other in rivals] == [index]:
                return name
        return letter(index)

    def matching(self, name: str) -> list[int]:
        """The columns with this heading, however it is spelt, or else this letter."""
        spellings = (("exact", name), ("plain", plain(name)), ("letter", name))
        return next(filter(None, map(self._spellings.get, spellings)), [])

    def named(self, names: Texts | None) -> set[int]:
        """The columns that any of these names match."""
        return {index for name in each(names) for index in self.matching(name)}

    def find(self, names: Texts | None, option: str) -> list[int]:
        """The columns that an option names. Each must be there."""
        for name in each(names):
            if not self.matching(name):
                raise OptionNeeded(f"no column {name!r}.", self.offers(option, self.filled))
        return list(dict.fromkeys(index for name in each(names) for index in self.matching(name)))

    def left_over(self) -> list[int]:
        """The columns that have played no part in the reading."""
        used = self.named(tuple(self.spec.where)).union(
            self.dates, self.months, *self.used.values()
        )
        return [index for index in self.filled if index not in used]

    def offers(self, option: str, indices: list[int], rivals: list[int] | None = None) -> str:
        """Each of these columns as the value of an option, such as "--role due=", with samples."""
        flag, _, prefix = option.partition(" ")
        candidates = {}
        for index in indices:
            name = self.option_name(index, rivals)
            label = f"{self.name(index)!r}: " if name not in self.name(index) else ""
            candidates[prefix + name] = label + " | ".join(self.samples([index]))
        return offers(flag, candidates)

    def samples(self, columns: list[int], lines: Ints | slice = slice(None)) -> list[str]:
        """The first two distinct values of these columns, as a message shows them."""
        codes = self.body.codes[lines][:, columns].ravel()
        cells = self.body.text(pd.unique(codes[codes > 0][:1000]))
        return [cell.replace("e0", "") for cell in cells[~is_missing(cells)][:2]]

    def distinct(self, index: int, lines: Ints | slice = slice(None)) -> list[str]:
        """A column's first hundred distinct cells, which show what it holds."""
        codes = pd.unique(self.body.codes[lines, index])
        return list(self.body.text(codes[codes > 0][:100]))

    def holding(self, is_one: Callable[[str], bool]) -> list[int]:
        """The columns in which half or more of the distinct cells are of some sort."""
        cells = {i: self.distinct(i) for i in self.filled if i not in self.left_out}
        return [i for i, found in cells.items() if 2 * sum(map(is_one, found)) >= len(found) > 0]

    def saying(self, kind: str, among: list[int]) -> list[int]:
        """Those of these columns with a heading of a kind under [columns] in the vocabulary."""
        return [index for index in among if says(self.labels[index], kind)]

    def is_mostly_filled(self, index: int) -> bool:
        """Whether most rows of data have a cell here. A remark at the side fills only a few."""
        is_filled = self.body.codes[:, index] > 0
        is_data = self.has_number if self.has_number.any() else np.ones_like(is_filled)
        return bool(2 * is_filled[is_data].sum() > is_data.sum())

    @cached_property
    def has_number(self) -> Mask:
        """For each row, whether any of its cells is a number."""
        return np.asarray(self.numeric.any(axis=1))

    @cached_property
    def column_has_number(self) -> Mask:
        """For each column, whether any of its cells is a number."""
        return np.asarray(self.numeric.any(axis=0))

    @cached_property
    def months(self) -> list[int]:
        """The columns headed by months or quarters, where the rows are years."""
        headings = [labels[0] for labels in self.labels]
        parts = [i for i in self.having("") if len(self.having("")) > 3 and is_part(headings[i])]
        return parts if len(parts) >= 4 and are_parts(headings[parts[0] :]) else []

    @cached_property
    def remarks(self) -> list[str]:
        """The title's cells, and the footnotes: rows of one or two cells without a number."""
        is_footnote = ~self.has_number & ((self.body.codes > 0).sum(axis=1) <= 2)
        rows = self.body.codes[is_footnote][-_MOST_FOOTNOTES:]
        return self.title + [" ".join(self.body.text(row[row > 0])) for row in rows]

    @cached_property
    def filled(self) -> list[int]:
        """The columns that have a heading or a cell."""
        has_cell = np.asarray(self.body.codes.any(axis=0))
        return [index for index, labels in enumerate(self.labels) if any(labels) or has_cell[index]]

    @cached_property
    def worded(self) -> list[int]:
        """The columns of words whose headings say nothing of what they hold."""
        has_words = self.body.codes.any(axis=0) & ~self.column_has_number
        return [i for i in self.filled if has_words[i] and not self._role_by_heading(i)]

    @cached_property
    def comments(self) -> set[int]:
        """The columns that comment on a row, and never say what it is."""
        return {index for index in self.filled if self._role_by_heading(index) == "note"}

    @cached_property
    def declared(self) -> dict[str, list[int]]:
        """The columns to which the description gives a role."""
        roles = {key: self.find(names, f"--role {key}=") for key, names in self.spec.role.items()}
        for key, name in ({"country_column": "country"} | _OPTIONS.get(self.kind, {})).items():
            found = self.find(getattr(self.spec, key), f"--{key.replace('_', '-')}")
            if found and roles.setdefault(name, found) != found:
                raise OptionNeeded(f"{key} and the role {name} differ.", "Give only one.")
        return roles

    @cached_property
    def left_out(self) -> set[int]:
        """The columns that the description calls unused."""
        return self.named(self.spec.unused)

    @cached_property
    def _guessed(self) -> dict[str, list[int]]:
        # A column of currencies may give both the country and the unit.
        taken = {i for key, found in self.declared.items() if key != "country" for i in found}
        columns: dict[str, list[int]] = {}
        for index in sorted(range(len(self.labels)), key=lambda i: role(self.heading(i))[1]):
            if index not in taken and index not in self.left_out:
                columns.setdefault(self._role_by_heading(index), []).append(index)
        return columns

    def _role_by_heading(self, index: int) -> str:
        heading = self.heading(index)
        name = role(heading)[0]
        if self.kind in ("defaults", "ratings"):
            return outcome_role(heading) or name
        if index in self.dates and not self.across:
            # What stands above unnamed dates, such as CURRENCY, names its own row.
            return name if name in ("due", "as_of") else "date"
        if name != "date":
            return "date" if self.across and index in self.dates else name
        # Where dates run across, "Date" in the corner stands over the rows' labels.
        if self.across or (says([heading], "end_of_period") and self.column_has_number[index]):
            return ""
        return str(date_kind(heading))

    @cached_property
    def _spellings(self) -> dict[tuple[str, str], list[int]]:
        found = {("letter", letter(index)): [index] for index in range(len(self.labels))}
        for index, labels in enumerate(self.labels):
            names = {*labels, " / ".join(filter(None, labels[::-1]))}
            for key in {("exact", name) for name in names} | {("plain", plain(n)) for n in names}:
                found.setdefault(key, []).extend([index] if key[1] else [])
        return found
