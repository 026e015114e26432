"""Restate declared redenominations, and screen the temporary table `published` for jumps."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
import pandas as pd

from sovrisk.model.jumps import Release, Ruling, judge
from sovrisk.model.redenomination import in_old_currency
from sovrisk.settings.inputs import Redenomination
from sovrisk.sql import statement
from sovrisk.tasks.stage import Run, log
from sovrisk.warehouse import Connection
from sovrisk.warehouse.tables import append


def restate_redenominations(db: Connection, declared: Sequence[Redenomination]) -> None:
    """Put exchange rates and sums of local money into each country's newest currency."""
    for change in sorted(declared, key=lambda change: change.date):
        if change.factor == 1:
            continue
        local = db.execute(
            "select release_id, series, date, value from published "
            "where country = ? and unit in ('lcu', 'lcu_per_usd') "
            "order by series, date, known_from",
            [change.country],
        ).df()
        if local.empty:
            log.warning("%s has a declared redenomination, but no data.", change.country)
        for name, rows in local.groupby("series"):
            if change.series is not None and name not in change.series:
                continue
            dates, values = rows["date"].to_numpy(), rows["value"].to_numpy()
            is_old = in_old_currency(dates, values, np.datetime64(change.date), change.factor)
            db.register("old_currency", rows.loc[is_old, ["release_id"]])
            db.execute(
                "update published set value = value / ? where release_id in (from old_currency)",
                [change.factor],
            )


def screen_jumps(run: Run, db: Connection) -> None:
    """Make the temporary table `rulings`, and put it on record in `meta.screened_values`."""
    db.register("declared_moves", _declared_moves(run.settings.redenominations))
    # Nearly all series never jump, and only the others are walked through.
    releases = db.sql(statement("queries/jumping_series")).fetchall()
    rows = []
    for (country, series, _unit), group in groupby(releases, key=lambda row: row[:3]):
        for ruling in judge(series, (Release(*row[3:]) for row in group)):
            rows.append({"country": country, "series": series, **_columns(ruling)})

    db.execute(
        "create or replace temp table rulings as select * exclude (run_id), "
        "0::bigint as release_id, 0::bigint as last_good_id from meta.screened_values limit 0"
    )
    append(db, "rulings", pd.DataFrame(rows))
    record = "(select * exclude (release_id, last_good_id) from rulings)"
    run.store(db, "meta.screened_values", record)


def _declared_moves(declared: Sequence[Redenomination]) -> pd.DataFrame:
    """A factor of one says that the currency kept its unit, and really moved that far."""
    moves = [(change.country, change.date) for change in declared if change.factor == 1]
    frame = pd.DataFrame(moves, columns=["country", "date"])
    return frame.astype({"country": "string", "date": "datetime64[us]"})


def _columns(ruling: Ruling) -> dict[str, object]:
    return {
        "release_id": ruling.release.release_id,
        "date": ruling.release.date,
        "value": ruling.release.value,
        "published": ruling.release.published,
        "last_good_id": ruling.last_good.release_id,
        "last_good_date": ruling.last_good.date,
        "last_good_value": ruling.last_good.value,
        "outcome": ruling.outcome,
        "used_from": ruling.used_from,
        "used_until": ruling.used_until,
        "breaks_series": ruling.breaks_series,
    }
