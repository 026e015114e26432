"""Build the weekly balance sheets, in SQL."""

import re

import pandas as pd

from sovrisk.series import GLOBAL_COUNTRY, SERIES
from sovrisk.sql import statement
from sovrisk.tasks.stage import Run, stage


@stage
def build_balance_sheets(run: Run) -> None:
    """Store `weekly_inputs`, `market_spreads` and `balance_sheets` for every Friday."""
    settings, rules = run.settings, run.settings.balance_sheet
    required = [name for name, series in SERIES.items() if series.required]
    parameters = rules.model_dump() | {
        "global_country": GLOBAL_COUNTRY,
        "last_week": run.last_week,
        "countries": list(settings.countries),
        "required": required + ["local_rate"] * (rules.valuation == "forward"),
    }
    series_rules = pd.DataFrame(
        [(name, *settings.timing(name), s.currency, s.is_global) for name, s in SERIES.items()],
        columns=["series", "lag_days", "max_age_days", "currency", "is_global"],
    )
    with run.connect() as db:

        def make(transform: str, table: str) -> None:
            text = statement(f"transforms/{transform}")
            used = {name: parameters[name] for name in re.findall(r"\$(\w+)", text)}
            db.execute(f"create or replace temp table {table} as {text}", used)

        db.register("series_rules", series_rules)
        for step in ("known", "converted", "weeks", "fx_volatility", "quantity_volatility"):
            make(step, step)
        for table in ("weekly_inputs", "market_spreads", "balance_sheets"):
            make(table, "built")
            run.store(db, table, "built")
