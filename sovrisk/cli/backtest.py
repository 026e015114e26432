"""`sovrisk backtest`."""

from datetime import date
from typing import TYPE_CHECKING

from sovrisk.cli.backtest_output import print_backtest
from sovrisk.cli.common import DEFAULTS, AsOf, Common, Format, country_codes
from sovrisk.cli.output import print_note, print_results
from sovrisk.cli.running import running_flow
from sovrisk.errors import SovriskError
from sovrisk.series import SIMULATED

if TYPE_CHECKING:
    from sovrisk.settings import Settings
    from sovrisk.warehouse import Connection
    from sovrisk.warehouse.history import Scope


_IN_SAMPLE = (
    "The built-in constants and levels were fitted to the defaults, ratings and spreads of 112 "
    "emerging and developing economies from 2001 to 2024, and to earlier year ends. Scores on "
    "those countries and years are in-sample, and flatter the model."
)


def backtest(
    *countries: str,
    country: tuple[str, ...] = (),
    since: date | None = None,
    as_of: AsOf = None,
    format: Format = "table",
    common: Common = DEFAULTS,
) -> None:
    """Score the verdict and every spec against defaults and spreads, beside plain rivals.

    The scores of the whole record are stored. Those of some countries or years are only printed.

    Parameters
    ----------
    countries
        Score only these, by name or code. By default, all.
    country
        The same as naming it without the option.
    since
        Score only the weeks from this day on.
    as_of
        Score only the weeks and defaults up to this day.
    """
    from sovrisk.sql import BACKTEST_QUERIES
    from sovrisk.warehouse import is_simulated, read, records
    from sovrisk.warehouse.history import WHOLE_RECORD, Scope

    # A wrong setting or path is reported before Prefect starts.
    settings = common.settings()
    read(common.warehouse, allow_older=True).close()
    codes = country_codes([*countries, *country])
    scope = Scope(since or date.min, as_of or date.max, tuple(codes))
    if scope == WHOLE_RECORD:
        with running_flow():
            from sovrisk.flows.weekly import backtest_only

            backtest_only(common.warehouse, settings)

    with read(common.warehouse) as db:
        if scope != WHOLE_RECORD:
            _check_scope(db, scope)
            _score_in_memory(db, settings, scope)
        tables = {name: records(db, query) for name, query in BACKTEST_QUERIES.items()}
        simulated = is_simulated(db)
    if simulated:
        print_note(f"{SIMULATED}\n", format)
    print_results(tables, format, as_table=lambda: print_backtest(tables))
    if not simulated:
        print_note(_IN_SAMPLE, format)


def _check_scope(db: "Connection", scope: "Scope") -> None:
    summary = "select min(week), max(week), list(distinct country) from weekly_risk"
    first_week, last_week, computed = db.sql(summary).fetchall()[0]
    if first_week is None:
        raise SovriskError("The warehouse has no results yet. Compute them with `sovrisk run`.")
    unknown = [code for code in scope.countries if code not in computed]
    if unknown:
        raise SovriskError(
            f"The warehouse has no results for {', '.join(unknown)}. "
            f"Use any of {', '.join(sorted(computed))}."
        )
    if scope.until < first_week:
        raise SovriskError(
            f"--as-of {scope.until} is before the first computed week. Give {first_week} or later."
        )
    last_day = min(last_week, scope.until)
    if scope.since > last_day:
        raise SovriskError(f"--since {scope.since} leaves no week. Give {last_day} or earlier.")


def _score_in_memory(db: "Connection", settings: "Settings", scope: "Scope") -> None:
    """Temporary tables hide the stored ones of the same name, for this connection only."""
    from sovrisk.results.backtest import backtest_tables
    from sovrisk.warehouse.headline import settings_for
    from sovrisk.warehouse.tables import append

    for table, rows in backtest_tables(db, settings_for(db, settings), scope).items():
        db.execute(f"create temp table {table} as from {table} limit 0")
        append(db, table, rows)
