"""Read what each country knew of its future in one week: projections and debt schedules."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np

from sovrisk.model.outlook.baseline import EDITION_MAX_AGE_DAYS, EDITION_SERIES, Edition, Prospects
from sovrisk.model.outlook.maturities import Payment
from sovrisk.sql import records, statement
from sovrisk.warehouse.access import Connection
from sovrisk.warehouse.schema import schema_version


def prospects_by_country(db: Connection, weeks: Mapping[str, date]) -> dict[str, Prospects]:
    """A warehouse of an earlier release that no run has migrated gives none."""
    if schema_version(db) < 3:
        return dict.fromkeys(weeks, Prospects())
    asked = {"countries": list(weeks), "weeks": list(weeks.values())}
    limits = {"max_age_days": EDITION_MAX_AGE_DAYS, "series": list(EDITION_SERIES)}

    editions: dict[str, list[Edition]] = defaultdict(list)
    rows = records(db, statement("queries/outlook_editions"), **asked, **limits)
    for (country, *_), series in groupby(rows, itemgetter("country", "available", "source")):
        editions[country].append(_edition(list(series)))
    payments: dict[str, list[Payment]] = defaultdict(list)
    for row in records(db, statement("queries/outlook_payments"), **asked):
        payments[row.pop("country")].append(Payment(**row))
    return {code: Prospects(tuple(editions[code]), tuple(payments[code])) for code in weeks}


def _edition(rows: list[dict[str, Any]]) -> Edition:
    figures = {row["series"]: dict(zip(row["years"], row["values"], strict=True)) for row in rows}
    first = rows[0]
    return Edition(first["source"], first["available"], figures, first["fx_rate"] or np.nan)
