"""From a file to observations, a debt schedule, default spells or ratings."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.records import DEFAULTS, OBSERVATIONS, RATINGS, RECORD_KINDS, SCHEDULES, RecordKind
from sovrisk.settings.files import FileSpec
from sovrisk.sources.files import description
from sovrisk.sources.files.defaults import read_defaults
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.formats import read_sheets
from sovrisk.sources.files.grid import check_limit
from sovrisk.sources.files.ledger import Account
from sovrisk.sources.files.observations import read_observations
from sovrisk.sources.files.places import with_country_codes
from sovrisk.sources.files.ratings import read_ratings
from sovrisk.sources.files.schedules import read_schedule
from sovrisk.sources.files.sheets import only_table
from sovrisk.sources.files.table import Table
from sovrisk.sources.files.tidy import read_tidy

_READERS = {
    OBSERVATIONS.name: read_observations,
    SCHEDULES.name: read_schedule,
    DEFAULTS.name: read_defaults,
    RATINGS.name: read_ratings,
}
_KEYS = "(In the settings, each option is a key under [[files]].)"


@dataclass(frozen=True)
class Reading:
    """What one file holds, in its own units, and what was skipped or assumed in reading it.

    There is a frame for each kind of record, and all but one are empty. Each also has the `row` in
    the file, and a `problem` if that row must go to quarantine.
    """

    observations: pd.DataFrame
    schedules: pd.DataFrame
    notes: list[str]
    defaults: pd.DataFrame = field(default_factory=pd.DataFrame)
    ratings: pd.DataFrame = field(default_factory=pd.DataFrame)
    #: How many of the table's rows gave no record, by reason.
    skipped: dict[str, int] = field(default_factory=dict)

    @property
    def kind(self) -> RecordKind:
        """The kind of record that the file holds."""
        filled = (kind for name, kind in RECORD_KINDS.items() if len(self.frames[name]))
        return next(filled, OBSERVATIONS)

    @property
    def frames(self) -> dict[str, pd.DataFrame]:
        """The frames, by the name of their kind of record."""
        return {name: getattr(self, name) for name in RECORD_KINDS}

    @property
    def records(self) -> pd.DataFrame:
        """The one frame that is not empty."""
        return self.frames[self.kind.name]

    @property
    def account(self) -> Account:
        """How many of the table's rows were read, skipped and quarantined."""
        rows, is_sound = self.records["row"].to_numpy(int), self.records["problem"].isna()
        offered, read = (int(np.count_nonzero(np.bincount(r))) for r in (rows, rows[is_sound]))
        return Account(read, self.skipped, offered - read)

    def with_problems(self, reasons: "pd.Series[str]") -> "Reading":
        """The same reading, with these further reasons for records to go to quarantine."""
        records = self.records.assign(problem=self.records["problem"].fillna(reasons))
        changes: dict[str, Any] = {self.kind.name: records}
        return replace(self, **changes)


def read_file(spec: FileSpec, content: bytes | None = None) -> Reading:
    r"""Read a file of any known format and layout, or its `content` if that is at hand.

    `spec` has the path, and as much of the description as is not to be guessed. If the file can be
    read in two ways or contradicts `spec`, the `SovriskError` is an `OptionNeeded`.

    Examples
    --------
    >>> spec = FileSpec(path=Path("cds.csv"), series="cds_5y", unit="bp")
    >>> print(read_file(spec, b"Date,Brazil\n2020-01-31,101\n2020-02-28,n/a\n").account)
    2 rows: 1 read, 0 quarantined, 1 skipped (1 without a value)
    """
    table, records = _read(spec, content)
    held = table.kind if table else OBSERVATIONS.name
    frames: dict[str, Any] = {name: _typed(pd.DataFrame(), name) for name in RECORD_KINDS}
    frames |= {"notes": table.notes, "skipped": table.skipped} if table else {"notes": []}
    return Reading(**frames | {held: _typed(records, held)})


def describe_file(spec: FileSpec, content: bytes | None = None) -> FileSpec:
    """The description with every guess filled in, so that it reads the next download alike."""
    table, records = _read(spec, content)
    return description.completed(table, records) if table else spec


def file_content(path: Path) -> bytes:
    """The file's bytes. One past the limit is refused unread."""
    try:
        check_limit("bytes", path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise SovriskError(f"{error.strerror}. Check the path.") from None


def _read(spec: FileSpec, content: bytes | None) -> tuple[Table | None, pd.DataFrame]:
    """A flawless file in the input format needs no table."""
    try:
        content = file_content(spec.path) if content is None else content
        records = read_tidy(content, spec)
        if records is not None:
            return None, records
        table = only_table(read_sheets(content, spec), with_country_codes(spec))
        return table, _records(table)
    except OptionNeeded as error:
        raise OptionNeeded(f"{spec.path}: {error.cause}", f"{error.remedy} {_KEYS}") from None
    except SovriskError as error:
        raise SovriskError(f"{spec.path}: {error}") from None


def _records(table: Table) -> pd.DataFrame:
    records = _READERS[table.kind](table)
    if records.empty:
        raise SovriskError("it holds no values for any country that is known.")
    # One bad payment spoils its whole schedule, which may be the only one in the file.
    if table.kind != SCHEDULES.name and records["problem"].notna().all():
        row, problem = records[["row", "problem"]].iloc[0]
        raise SovriskError(f"no row can be used. In row {row:,}, {problem}.")
    description.check_obeyed(table, records)
    description.note_other_columns(table)
    return table.keep(records, "empty or repeated")


def _typed(frame: pd.DataFrame, kind: str) -> pd.DataFrame:
    types = RECORD_KINDS[kind].types | {"row": "int64", "problem": "str"}
    return frame.reindex(columns=list(types)).astype(types).reset_index(drop=True)
