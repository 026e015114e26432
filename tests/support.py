"""Small simulated inputs with round numbers, so that expected values can be worked by hand."""

import numpy as np
import pandas as pd

from sovrisk.settings import Settings

LAST_FRIDAY = "2021-12-31"
DAYS = pd.bdate_range("2020-01-01", LAST_FRIDAY)
QUARTERS = pd.date_range("2019-03-31", LAST_FRIDAY, freq="QE")


def rows(country, series, dates, value, unit, available=None):
    dates = pd.to_datetime([dates] if isinstance(dates, str) else dates)
    columns = {"date": dates, "series": series, "value": value, "unit": unit}
    return pd.DataFrame({"country": country, **columns, "available": pd.to_datetime(available)})


def zigzag(dates=DAYS, level=5.0, step=0.01):
    """A rate that moves by `step` in logarithm at every quote, and ends at `level`."""
    return level * np.exp(step * (np.arange(len(dates))[::-1] % 2))


def sovereign(country="XAA", *, without=(), **replaced):
    """A junior claim of 100 bn dollars, against a barrier of 10 + 3 + 50 / 2 = 38 bn."""
    series = {
        "fx_rate": (DAYS, zigzag(), "lcu_per_usd"),
        "base_money": (QUARTERS, 100.0, "lcu_bn"),
        "lc_debt": (QUARTERS, 400.0, "lcu_bn"),
        "fx_debt": (QUARTERS, 60.0, "usd_bn"),
        "fx_debt_short": (QUARTERS, 10.0, "usd_bn"),
        "fx_interest": (QUARTERS, 3.0, "usd_bn"),
        "reserves": (QUARTERS, 40.0, "usd_bn"),
        "gdp": (QUARTERS, 1500.0, "lcu_bn"),
        "local_rate": (DAYS, 8.0, "percent"),
    } | replaced
    kept = [rows(country, name, *parts) for name, parts in series.items() if name not in without]
    return pd.concat(kept, ignore_index=True)


def world(*frames):
    """These observations and a dollar rate of 2%."""
    return pd.concat(
        [*frames, rows("USA", "risk_free_1y", DAYS, 2.0, "percent")], ignore_index=True
    )


def settings(**values):
    return Settings.model_validate(values)


def query(run, text):
    with run.connect() as db:
        return db.sql(text).fetchall()


def frame(run, text):
    with run.connect() as db:
        return db.sql(text).df()


def contents(db):
    """A fingerprint of every table that analysts read, apart from the time of a report."""
    tables = db.sql("select table_name from duckdb_tables() where schema_name = 'main'").fetchall()
    columns = "columns(lambda name: name <> 'reported_at')"
    return {
        name: db.sql(
            f"select count(*), sum(hash(t)) from (select {columns} from {name}) t"
        ).fetchall()
        for (name,) in tables
    }
