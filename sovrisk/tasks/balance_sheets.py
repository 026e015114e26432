"""Build the weekly balance sheets, in SQL."""

import re
from itertools import pairwise

import pandas as pd

from sovrisk.model.jumps import FROZEN_DAYS, smallest_jump
from sovrisk.model.specs import JUNIOR_CLAIM, PARTS
from sovrisk.series import GLOBAL_COUNTRY, SERIES, SHEET_COLUMNS
from sovrisk.settings import Settings
from sovrisk.settings.inputs import Timing
from sovrisk.sql import statement
from sovrisk.tasks.conversions import restate_currencies
from sovrisk.tasks.screening import find_missing_zeros, screen_jumps
from sovrisk.tasks.stage import Run, stage
from sovrisk.warehouse import Connection
from sovrisk.warehouse.tables import store_part

_MONTH_DAYS = 31
_YEAR_DAYS = 366

#: The temporary tables between the screened observations and the stored tables, in order.
_STEPS = (
    "deadlines",
    "news",
    "frozen_quotes",
    "converted",
    "known",
    "weeks",
    "fx_volatility",
    "quantity_volatility",
)
#: `weekly_inputs` has twenty rows a week, so it is made for about this many weeks at a time.
_BATCH_WEEKS = 40_000
_IN_BATCH = "country >= $first_country and country < $next_country"


@stage
def build_balance_sheets(run: Run) -> None:
    """Store `weekly_inputs`, `market_spreads` and `balance_sheets` for every Friday."""
    with run.connect() as db:
        for name, value in _parameters(run).items():
            db.execute(f"set variable {name} = ?", [value])
        db.register("series_rules", _series_rules(run.settings))
        db.execute(statement("transforms/middle"))

        find_missing_zeros(db, run.settings)
        db.execute(f"create temp table published as {_query('published')}")
        restate_currencies(run, db)
        screen_jumps(run, db)
        for step in _STEPS:
            db.execute(f"create temp table {step} as {_query(step)}")
        db.execute("drop table published; drop table deadlines; drop table known")
        _store_weekly_inputs(run, db)
        for table in ("market_spreads", "balance_sheets"):
            run.store(db, table, _rows_for(db, table))


def _batches(db: Connection) -> list[tuple[str, str]]:
    """Ranges that cover every possible code, so that a country that has gone is cleared too."""
    starts, weeks_so_far = [""], 0
    for country, weeks in db.sql(
        "select country, count(*) from weeks group by 1 order by 1"
    ).fetchall():
        if weeks_so_far >= _BATCH_WEEKS:
            starts.append(country)
            weeks_so_far = 0
        weeks_so_far += weeks
    return list(pairwise([*starts, "~"]))


def _store_weekly_inputs(run: Run, db: Connection) -> None:
    # Too large to keep, and `projected` and `scheduled` want only a few of its series.
    db.execute(f"create temp view latest as {_query('latest')}")
    for first_country, next_country in _batches(db):
        db.execute("set variable first_country = ?", [first_country])
        db.execute("set variable next_country = ?", [next_country])
        for step in ("projected", "scheduled"):
            db.execute(f"create or replace temp table {step} as {_query(step)}")
        store_part(
            db,
            "weekly_inputs",
            _rows_for(db, "weekly_inputs"),
            run.run_id,
            where=_with_variables(_IN_BATCH),
            order=("country", "series", "week"),  # Equal values in a row are quick to compress.
        )


def _rows_for(db: Connection, table: str) -> str:
    columns = [f'"{name}"' for name in db.table(table).columns if name != "run_id"]
    return f"(select {', '.join(columns)} from ({_query(table)}))"


def _parameters(run: Run) -> dict[str, object]:
    """The value of each `$name` in the transforms."""
    rules = run.settings.balance_sheet
    implied_needs = list(JUNIOR_CLAIM.series)
    if rules.valuation == "forward":
        implied_needs.append("local_rate")
    return rules.model_dump() | {
        "global_country": GLOBAL_COUNTRY,
        "frozen_days": FROZEN_DAYS,
        "last_week": run.last_week,
        "countries": list(run.settings.countries),
        "implied_needs": implied_needs,
        "direct_needs": list(PARTS.series),
    }


def _query(transform: str) -> str:
    """A transform that reads its parameters from variables, so that it can be a subquery."""
    text = statement(f"transforms/{transform}")
    text = text.replace("{usable_values}", _usable_values())
    text = text.replace("{declared_columns}", _declared_columns())
    return _with_variables(text.replace("{in_batch}", _IN_BATCH))


def _with_variables(text: str) -> str:
    return re.sub(r"\$(\w+)", r"getvariable('\1')", text)


def _series_rules(settings: Settings) -> pd.DataFrame:
    """What the transforms need to know of each series."""
    rules = []
    for name, series in SERIES.items():
        lag_days, max_age_days = settings.timing(name)
        is_market_quote = series.max_age_days < _MONTH_DAYS
        rules.append(
            {
                "series": name,
                "lag_days": lag_days,
                "max_age_days": max_age_days,
                "own_max_age_days": settings.series.get(name, Timing()).max_age_days,
                # A market quote that comes less often than monthly has holes, not a frequency.
                "longest_period_days": _MONTH_DAYS if is_market_quote else _YEAR_DAYS,
                "smallest_jump": smallest_jump(name),
                "floor": series.limits.floor,
                "currency": series.currency,
                "is_global": series.is_global,
            }
        )
    return pd.DataFrame(rules).astype({"own_max_age_days": "Int64"})


def _usable_values() -> str:
    """The aggregate that gathers a week's rows into a struct, with a field for each series."""
    fields = [f"'{name}': max(if(series = '{name}', usable_value, null))" for name in SERIES]
    return "{" + ", ".join(fields) + "}"


def _declared_columns() -> str:
    """The select list that puts each `on_sheet` series into its column, money in dollars."""
    columns = []
    for name, column in SHEET_COLUMNS.items():
        to_dollars = " / usable['fx_rate']" if SERIES[name].currency == "lcu" else ""
        columns.append(f"usable['{name}']{to_dollars} as {column}")
    return ", ".join(columns)
