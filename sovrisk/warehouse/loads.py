"""Append every kind of record as vintages, with their units converted once."""

import hashlib
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.records import OBSERVATIONS, RECORD_KINDS, RecordKind, is_projection
from sovrisk.series import MONEY, SERIES
from sovrisk.sql import statement
from sovrisk.warehouse.access import Connection
from sovrisk.warehouse.tables import append, next_id

Origin = Literal["file", "service"]


def _unit_table() -> pd.DataFrame:
    """How each unit of each series converts to its base unit."""
    units_of = {name: series.units for name, series in SERIES.items()}
    units_of["debt_schedule"] = MONEY
    rows = []
    for name, units in units_of.items():
        for given, unit in units.items():
            rows.append((name, given, unit.base, unit.scale, unit.exponent))
    table = pd.DataFrame(rows, columns=["series", "unit", "base", "scale", "exponent"])
    return table.set_index(["series", "unit"])


_UNITS = _unit_table()

#: They come as observations, and are stored apart so that nothing can take them for one.
_PROJECTIONS = replace(OBSERVATIONS, name="projections", vintages="meta.projection_vintages")


@dataclass(frozen=True)
class Load:
    """Validated rows from one file or service, in their own units."""

    origin: Origin
    name: str
    digest: str
    #: By the name of their kind of record.
    frames: dict[str, pd.DataFrame]
    quarantined: pd.DataFrame


def digest(*frames: pd.DataFrame) -> str:
    """A fingerprint of what the rows say, whatever their order and the file's name."""
    fingerprint = hashlib.sha256()
    for frame in frames:
        facts = frame.drop(columns=["row", "source"], errors="ignore")
        row_hashes = pd.util.hash_pandas_object(facts, index=False)
        fingerprint.update(np.sort(row_hashes).tobytes())
    return fingerprint.hexdigest()


def is_repeat(db: Connection, fingerprint: str) -> bool:
    """Whether some file said exactly this when it was last loaded.

    A withdrawal ends that: a file may have added nothing because the withdrawn one said the same.
    """
    last_seen = """
        select arg_max(digest, load_id) from meta.loads
        where origin = 'file'
            and run_id > (select coalesce(max(withdrawn_run_id), 0) from meta.loads)
        group by name"""
    return (fingerprint,) in db.sql(last_seen).fetchall()


def to_base_units(frame: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """Convert these columns. They are NaN where the series does not take the row's unit."""
    series = frame.get("series", "debt_schedule")
    units = frame[["unit"]].assign(series=series).join(_UNITS, on=["series", "unit"])
    converted = {name: frame[name] ** units["exponent"] * units["scale"] for name in columns}
    return frame.assign(unit=units["base"], **converted)


def withdrawable(db: Connection, load_id: int) -> str:
    """The name of this load, which must be of a file and still stand."""
    standing = dict(
        db.sql(
            "select load_id, name from meta.loads "
            "where origin = 'file' and withdrawn_run_id is null"
        ).fetchall()
    )
    if load_id not in standing:
        raise SovriskError(
            f"Load {load_id} is not a file's load that still stands. "
            'Look up its number with `sovrisk sql "from meta.loads"`.'
        )
    return str(standing[load_id])


def add(db: Connection, load: Load, run_id: int) -> tuple[int, int]:
    """Record the load, and return its id and how many of its rows were new or revised."""
    load_id = next_id(db, "meta.loads", "load_id")
    added = 0
    for name, frame in load.frames.items():
        kind = RECORD_KINDS[name]
        if kind is OBSERVATIONS:
            is_projected = is_projection(frame)
            added += _add_vintages(db, _PROJECTIONS, frame[is_projected], load, load_id)
            frame = frame[~is_projected]
        added += _add_vintages(db, kind, frame, load, load_id)

    append(db, "meta.quarantine", load.quarantined.assign(load_id=load_id))
    db.execute(statement("transforms/quarantine_repeats"))
    rejected = len(load.quarantined)
    read = sum(map(len, load.frames.values())) + rejected
    db.execute(
        "insert into meta.loads values (?, ?, ?, ?, ?, ?, ?, null, ?)",
        [load_id, load.origin, load.name, load.digest, read, added, rejected, run_id],
    )
    return load_id, added


def _add_vintages(
    db: Connection, kind: RecordKind, frame: pd.DataFrame, load: Load, load_id: int
) -> int:
    """Append the rows that say something new, and count them."""
    if frame.empty:
        return 0
    parameters: dict[str, object] = {"origin": load.origin, "load_id": load_id}
    if kind in (OBSERVATIONS, _PROJECTIONS):
        new_rows = statement("transforms/new_vintages").format(vintages=kind.vintages)
        parameters["name"] = load.name
    else:
        new_rows = statement("transforms/new_records").format(
            vintages=kind.vintages,
            facts=", ".join(kind.columns),
            revised_by=", ".join(kind.revised_by),
            order=", ".join(kind.order),
        )
    if kind.amounts:
        frame = to_base_units(frame, *kind.amounts)
    if "source" not in frame:
        frame = frame.assign(source=load.name)
    db.register("offered", frame)
    inserted = db.execute(f"insert into {kind.vintages} by name {new_rows}", parameters).fetchall()
    db.unregister("offered")
    return int(inserted[0][0])
