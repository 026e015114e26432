"""Take rows in: validate them, quarantine the impossible ones, and append the rest."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from sovrisk.expectations import inputs
from sovrisk.series import OBSERVATION_COLUMNS, SCHEDULE_COLUMNS
from sovrisk.settings.files import FileSpec
from sovrisk.sources.files import find_files, read_file
from sovrisk.tasks.checks import check
from sovrisk.tasks.stage import Run, log, stage
from sovrisk.warehouse import loads

_DATES = ("date", "available", "as_of", "due")
_NUMBERS = ("value", "principal", "interest", "row")


@stage
def ingest_files(run: Run, files: Sequence[FileSpec]) -> None:
    """Load these files and folders, in order. One that cannot be read stops the run."""
    for spec in files:
        for path in find_files([spec.path]):
            reading = read_file(spec.model_copy(update={"path": path}))
            for note in reading.notes:
                log.warning("%s: %s", path.name, note)
            admit(
                run,
                origin="file",
                name=str(path.resolve()),
                observations=reading.observations,
                schedules=reading.schedules,
            )


@stage
def withdraw_load(run: Run, load_id: int) -> None:
    """Stop using a load. Its rows stay on record, and the values before it count again."""
    with run.connect() as db:
        loads.withdrawable(db, load_id)
        db.execute(
            "update meta.loads set withdrawn_run_id = ? where load_id = ?", [run.run_id, load_id]
        )


def admit(
    run: Run,
    *,
    origin: loads.Origin,
    name: str,
    observations: pd.DataFrame | None = None,
    schedules: pd.DataFrame | None = None,
) -> None:
    """The one way into the warehouse, for files and services alike."""
    label = Path(name).name if origin == "file" else name
    observations = _conform(observations, OBSERVATION_COLUMNS)
    observations = observations.assign(source=observations["source"].fillna(label))
    observations = observations.drop_duplicates(
        observations.columns.difference(["row", "source"]).tolist()
    )
    schedules = _conform(schedules, SCHEDULE_COLUMNS)
    digest = loads.digest(observations, schedules)
    with run.connect() as db:
        if origin == "file" and loads.is_repeat(db, digest):
            log.info("%s: already loaded", label)
            return
        facts = inputs.observation_facts(observations)
        bad_values = check(run, inputs.observation_suite(), facts, label).reasons
        facts = inputs.schedule_facts(schedules)
        bad_payments = _whole_schedules(
            schedules, check(run, inputs.schedule_suite(), facts, label).reasons
        )
        as_values = schedules.rename(columns={"due": "date", "principal": "value"})
        rejected = pd.concat(
            [
                _quarantined(observations, bad_values),
                _quarantined(as_values.assign(series="debt_schedule"), bad_payments),
            ]
        )
        load = loads.Load(
            origin,
            name,
            digest,
            observations.drop(index=bad_values.index, columns=["row", "problem"]),
            schedules.drop(index=bad_payments.index, columns=["row", "problem"]),
            rejected,
        )
        load_id, added = loads.add(db, load, run.run_id)
        log.info("%s: %s new or revised rows (load %d)", label, f"{added:,}", load_id)
        db.execute("update meta.runs set last_load_id = ? where run_id = ?", [load_id, run.run_id])
    if len(rejected):
        first = rejected.iloc[0]
        log.warning(
            "%s: %d rows quarantined (see meta.quarantine), the first %s %s, because %s",
            *(label, len(rejected), first["country"], first["series"], first["reason"]),
        )


def _conform(frame: pd.DataFrame | None, columns: Sequence[str]) -> pd.DataFrame:
    """Every column, with one type, whichever reader made the frame."""
    names = [*columns, "row", "problem"]
    frame = pd.DataFrame() if frame is None else frame.reset_index(drop=True)
    types = dict.fromkeys(_DATES, "datetime64[us]") | dict.fromkeys(_NUMBERS, "float64")
    return frame.reindex(columns=names).astype({name: types.get(name, "str") for name in names})


def _whole_schedules(schedules: pd.DataFrame, reasons: "pd.Series[str]") -> "pd.Series[str]":
    """A schedule with a payment left out would look safer than it is, so all of it goes."""
    marked = schedules.assign(bad=schedules.index.isin(reasons.index))
    spoilt = marked.groupby(["country", "as_of"], dropna=False)["bad"].transform("any")
    return reasons.reindex(schedules.index[spoilt.to_numpy(dtype=bool)]).fillna(
        "another payment in this schedule is impossible"
    )


def _quarantined(frame: pd.DataFrame, reasons: "pd.Series[str]") -> pd.DataFrame:
    rows = frame.loc[reasons.index]
    return rows[["country", "series", "date", "value", "unit"]].assign(
        reason=rows["problem"].fillna(reasons), row_number=rows["row"]
    )
