"""The backtest's tables: the verdict and every spec against defaults, and against spreads."""

import pandas as pd

from sovrisk.results.backtest.defaults import DEFAULT_TABLES, default_tables
from sovrisk.results.backtest.signals import spec_signals
from sovrisk.results.backtest.spreads import spread_tables
from sovrisk.results.backtest.summary import summary_row
from sovrisk.settings import Settings
from sovrisk.warehouse import Connection
from sovrisk.warehouse.history import (
    WHOLE_RECORD,
    Scope,
    countries_without_outcomes,
    read_history,
    read_outcomes,
)

__all__ = ["backtest_tables"]


def backtest_tables(
    db: Connection, settings: Settings, scope: Scope = WHOLE_RECORD
) -> dict[str, pd.DataFrame]:
    """Score the stored balance sheets under the specs and levels of these settings.

    Parameters
    ----------
    db
        A warehouse. It is only read.
    settings
        They need not be those of the last run, so a new spec can be tried at once.
    scope
        The days and countries to score. No later quote, rating or default is used.

    Returns
    -------
    dict
        The rows of each table, by its name.
    """
    history = read_history(db, scope)
    specs = spec_signals(history, settings)
    tables = spread_tables(specs, history)
    tables |= {name: pd.DataFrame() for name in (*DEFAULT_TABLES, "backtest_summary")}
    if not history.computed.any():
        return tables

    outcomes = read_outcomes(db, history)
    tables |= default_tables(specs, history, outcomes, plain=settings.levels.on == "distance")
    summary = summary_row(
        outcomes,
        tables,
        has_spells=bool(db.sql("from default_spells where not from_arrears limit 1").fetchall()),
        left_out=countries_without_outcomes(db, history),
    )
    return tables | {"backtest_summary": pd.DataFrame([summary])}
