"""Read what each country knew of its future in one week: editions, schedules and a default."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np

from sovrisk.model.outlook.baseline import EDITION_MAX_AGE_DAYS, EDITION_SERIES, Edition, Prospects
from sovrisk.model.outlook.maturities import Payment
from sovrisk.sql import statement
from sovrisk.warehouse.access import Connection, records
from sovrisk.warehouse.schema import schema_version

_ASKED = """
    semi join (select unnest($countries::varchar[]) as country, unnest($weeks::date[]) as week)
    using (country, week)"""
_IN_DEFAULT = f"select country from weekly_outcomes {_ASKED} where in_default"
_PRIVATE_SHARES = f"""
    select country, least(fx_debt_private_usd / fx_debt_usd, 1) from balance_sheets {_ASKED}
    where fx_debt_private_usd is not null and fx_debt_usd > 0"""


def prospects_by_country(db: Connection, weeks: Mapping[str, date]) -> dict[str, Prospects]:
    """A warehouse of an earlier release that no run has migrated gives what little it has."""
    asked: dict[str, Any] = {"countries": list(weeks), "weeks": list(weeks.values())}
    version = schema_version(db)
    editions: dict[str, list[Edition]] = defaultdict(list)
    payments: dict[str, list[Payment]] = defaultdict(list)
    private_shares: dict[str, float] = {}
    in_default = set()
    if version >= 2:
        in_default = {row["country"] for row in records(db, _IN_DEFAULT, **asked)}
    if version >= 3:
        private_shares = dict(db.execute(_PRIVATE_SHARES, asked).fetchall())
        limits = {"max_age_days": EDITION_MAX_AGE_DAYS, "series": list(EDITION_SERIES)}
        rows = records(db, statement("queries/outlook_editions"), **asked, **limits)
        for (country, *_), series in groupby(rows, itemgetter("country", "available", "source")):
            editions[country].append(_edition(list(series)))
        for row in records(db, statement("queries/outlook_payments"), **asked):
            payments[row.pop("country")].append(Payment(**row))
    return {
        country: Prospects(
            editions=tuple(editions[country]),
            payments=tuple(payments[country]),
            private_share=private_shares.get(country, np.nan),
            in_default=country in in_default,
        )
        for country in weeks
    }


def _edition(rows: list[dict[str, Any]]) -> Edition:
    figures = {row["series"]: dict(zip(row["years"], row["values"], strict=True)) for row in rows}
    first = rows[0]
    return Edition(first["source"], first["available"], figures, first["fx_rate"] or np.nan)
