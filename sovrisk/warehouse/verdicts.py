"""Read what a verdict rests on, and keep the analyst's adjustments on record."""

from collections.abc import Mapping
from dataclasses import fields
from datetime import date, datetime
from typing import Any

import numpy as np

from sovrisk.model.verdict import Evidence
from sovrisk.settings.adjustments import Adjustment
from sovrisk.warehouse.access import Connection


def to_evidence(columns: Mapping[str, Any] | Any) -> Evidence:
    """From a data frame, the result of `fetchnumpy`, or one row by name. NULL becomes NaN."""
    arrays: dict[str, Any] = {
        field.name: np.ma.filled(np.ma.asarray(columns[field.name], dtype=float), np.nan)
        for field in fields(Evidence)
        if field.name in columns
    }
    arrays["adjustment_notches"] = np.nan_to_num(arrays.get("adjustment_notches", 0.0))
    arrays["in_default"] = np.equal(arrays.get("in_default", 0.0), 1)
    return Evidence(**arrays)


def record_adjustments(
    db: Connection, given: Mapping[str, Adjustment], week: date, run_id: int, now: datetime
) -> None:
    """Close the record of each adjustment that changed or went, and open one for each new one."""
    wanted = {(country, own.notches, own.reason, own.until) for country, own in given.items()}
    query = "select country, notches, reason, until from adjustments where removed_week is null"
    standing = set(db.sql(query).fetchall())
    for country, *_ in standing - wanted:
        db.execute(
            "update adjustments set removed_week = ?, removed_run_id = ? "
            "where country = ? and removed_week is null",
            [week, run_id, country],
        )
    for row in sorted(wanted - standing):
        db.execute(
            "insert into adjustments values (?, ?, ?, ?, ?, ?, ?, null, null)",
            [*row, week, now, run_id],
        )
