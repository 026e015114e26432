"""Begin a run, fix its date, and record what it saw."""

from dataclasses import replace
from datetime import UTC, date, datetime
from pathlib import Path
from typing import cast

from prefect.runtime import flow_run

from sovrisk.errors import SovriskError
from sovrisk.settings import Settings
from sovrisk.settings.specs import NEW_HEADLINE
from sovrisk.sql import statement
from sovrisk.tasks.stage import Run, log, stage
from sovrisk.version import VERSION
from sovrisk.warehouse.access import Connection, connect, is_simulated
from sovrisk.warehouse.headline import settings_for
from sovrisk.warehouse.tables import next_id


class LoadedOnly(SovriskError):
    """The run ends before it has computed anything. What it loaded is published all the same."""


@stage
def begin_run(copy: Path, settings: Settings, command: str) -> Run:
    """Enter the run in `meta.runs`. Simulated and real data never share a warehouse."""
    now = datetime.now(UTC).replace(tzinfo=None)
    simulated = command == "demo"
    with connect(copy) as db:
        run_id = next_id(db, "meta.runs", "run_id")
        if command == "backtest":  # It brings no data, so it suits either kind.
            simulated = is_simulated(db)
        if run_id > 1 and is_simulated(db) != simulated:
            holds = "real data" if simulated else "the demo's simulated sovereigns"
            raise SovriskError(
                f"{copy.name} holds {holds}, and the two kinds never mix. "
                "Name another file with --warehouse."
            )
        given, settings = settings, settings_for(db, settings)
        if command == "run":
            _offer_todays_defaults(db, given, settings)
        db.execute(
            "insert into meta.runs values (?, ?, ?, null, (select max(load_id) from meta.loads), "
            "?, ?, ?, ?)",
            [
                run_id,
                command,
                now,
                simulated,
                VERSION,
                flow_run.id,
                settings.model_dump_json(by_alias=True),
            ],
        )
    return Run(copy, run_id, now, settings, as_of=date.today())


def _offer_todays_defaults(db: Connection, given: Settings, in_force: Settings) -> None:
    """Say what the warehouse has kept from before, until the settings confirm or change it."""
    if not given.names_headline and in_force.headline != NEW_HEADLINE:
        log.warning(
            'The headline is still %s.%s To switch, put headline = "%s" at the top of sovrisk.toml '
            "and remove any [levels] chosen for the old one. The switch sends no alerts.",
            *(in_force.headline, _unasked_switch(db), NEW_HEADLINE),
        )
    if "on" not in given.levels.model_fields_set and in_force.levels.on == "distance":
        log.warning(
            "Ranks and alerts still follow the plain distance. For the verdict and its calmer "
            'alerts, put on = "verdict" under [levels] in sovrisk.toml; on = "distance" ends this '
            "reminder. The switch sends no alerts."
        )


def _unasked_switch(db: Connection) -> str:
    """The record cannot tell this fault from a choice, so it is reported and not undone."""
    ((run_id,),) = db.sql(statement("queries/unasked_switch")).fetchall()
    if run_id is None:
        return ""
    return (
        f" It was {NEW_HEADLINE} until run {run_id}, whose release changed it unasked if the "
        "settings had any [levels]."
    )


@stage
def date_run(run: Run, as_of: date | None) -> Run:
    """Fix the last day whose data count: by default, that of the newest exchange rate."""
    with run.connect() as db:
        first, newest = db.execute(
            "select min(date), max(date) from observations where series = 'fx_rate' and date <= ?",
            [run.as_of],
        ).fetchall()[0]
        if newest is None:
            raise _lack_of_rates(db, run)
        if as_of and not first <= as_of <= run.as_of:
            raise SovriskError(
                f"--as-of {as_of} is out of range. Give a date from the first exchange rate "
                f"({first}) to today."
            )
        if as_of is None:
            newest = _unless_isolated(db, run, newest)
            if (run.as_of - newest).days > run.settings.timing("fx_rate")[1]:
                log.warning("The newest exchange rate is from %s. Results stop there.", newest)
        db.execute("update meta.runs set as_of = ? where run_id = ?", [as_of or newest, run.run_id])
    return replace(run, as_of=as_of or newest)


def _lack_of_rates(db: Connection, run: Run) -> SovriskError:
    remedy = "Pass files with that series to `sovrisk run`, or " + (
        "find out why no service gave one with `sovrisk doctor`."
        if run.settings.countries
        else "set up the public services with `sovrisk init --countries ...`."
    )
    problem = "There is no exchange rate (fx_rate) to compute from"
    if db.execute("from meta.loads where run_id = ?", [run.run_id]).fetchall():
        return LoadedOnly(f"{problem}. What was loaded is kept. {remedy}")
    return SovriskError(f"{problem}, so nothing was published. {remedy}")


def _unless_isolated(db: Connection, run: Run, newest: date) -> date:
    """One mistyped date would make every country stale, so a lone quote does not date the run."""
    terms = {"newest": newest, "max_age_days": run.settings.timing("fx_rate")[1]}
    lone_quotes = db.execute(statement("queries/lone_quote"), terms).fetchall()
    if not lone_quotes:
        return newest
    country, load_id, before = lone_quotes[0]
    log.warning(
        "%s's exchange rate of %s (load %d) stands alone, so results stop at %s. If the date "
        "is wrong, use `sovrisk withdraw`. If it is right, give it as --as-of.",
        country,
        newest,
        load_id,
        before,
    )
    return cast(date, before)
