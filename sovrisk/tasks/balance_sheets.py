"""Build the weekly balance sheets, in SQL."""

import re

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
    "latest",
    "projected",
    "scheduled",
)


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
            # Too large to keep, and each of its readers wants only a few series.
            kind = "view" if step == "latest" else "table"
            db.execute(f"create temp {kind} {step} as {_query(step)}")
        for table in ("weekly_inputs", "market_spreads", "balance_sheets"):
            columns = [f'"{name}"' for name in db.table(table).columns if name != "run_id"]
            run.store(db, table, f"(select {', '.join(columns)} from ({_query(table)}))")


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
