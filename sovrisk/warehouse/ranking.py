"""The ranking, now or as of an earlier week."""

import re
from datetime import date

from sovrisk.errors import SovriskError
from sovrisk.sql import statement
from sovrisk.warehouse.access import Connection

_VIEW_HEADING = re.compile(r"^create or replace view latest_risk as$", re.MULTILINE)


def ranking_week(db: Connection, as_of: date | None = None) -> date:
    """The newest Friday in the results, or the last one on or before `as_of`."""
    first, week = db.sql(
        f"select min(week), max(week) filter (week <= '{as_of or date.max}') from risk_indicators"
    ).fetchall()[0]
    if first is None:
        raise SovriskError("The warehouse has no results yet. Compute them with `sovrisk run`.")
    if not isinstance(week, date):
        raise SovriskError(f"The results begin on {first}, after {as_of}. Give a later date.")
    return week


def ranking_query(db: Connection, as_of: date | None = None) -> str:
    """SQL for the rows that every command, the notebook and the report show of a week."""
    ranking = ranking_source(db, as_of)
    return statement("queries/ranking").format(ranking=ranking, day=as_of or date.max)


def ranking_source(db: Connection, as_of: date | None = None) -> str:
    """SQL for a `from` clause: `latest_risk`, as it would read if the results ended at `as_of`."""
    week = ranking_week(db, as_of)
    if as_of is None:
        return "latest_risk"
    # The view's own query runs on shortened tables, so the two rankings cannot drift apart.
    query = _VIEW_HEADING.split(statement("views/latest_risk"))[1].strip().removesuffix(";")
    return f"""(
        with risk_indicators as (from main.risk_indicators where week <= '{week}'),
            weekly_risk as (from main.weekly_risk where week <= '{week}')
        from ({query})
    )"""
