"""SQL as package data: one statement a file, named for what it makes."""

from importlib.resources import files
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_LEVEL = "list_position(['watch', 'warning', 'distress'], level)"
_SIGNAL = "list_position(['verdict', 'headline', 'spec', 'basis', 'rival'], kind), signal"
_ORDERS = {
    "summary": "status",
    "default_scores": f"horizon_years, {_SIGNAL}, period",
    "default_alerts": f"{_LEVEL}, {_SIGNAL}",
    "defaults": f"{_SIGNAL}, default_start desc, country, weeks_before desc",
    "watch_levels": "watch",
    "frequencies": f"{_SIGNAL}, horizon_years, band = 'all', predicted",
    "rating_gaps": "kind, signal",
    "scores": f"{_SIGNAL}, list_position(['within', 'across', 'pooled', 'auc'], measure)",
    "alerts": f"{_LEVEL}, {_SIGNAL}",
    "episodes": "week desc, country",
}
#: By the name after `backtest_`, each table's rows in the order in which they are shown.
BACKTEST_QUERIES = {
    name: f"select * exclude (run_id) from backtest_{name} order by {order}"
    for name, order in _ORDERS.items()
}


def statement(name: str) -> str:
    """The text of one file, such as `transforms/balance_sheets`."""
    return files(__name__).joinpath(f"{name}.sql").read_text(encoding="utf-8")


def listing(folder: str) -> list[str]:
    """The names in a folder, in order, as `statement` and `listing` take them."""
    entries = files(__name__).joinpath(folder).iterdir()
    return sorted(f"{folder}/{entry.name.removesuffix('.sql')}" for entry in entries)


def records(db: "DuckDBPyConnection", query: str, /, **parameters: object) -> list[dict[str, Any]]:
    """A query's rows, each by column name. Unlike a data frame, this needs no pandas."""
    result = db.execute(query, parameters)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]
