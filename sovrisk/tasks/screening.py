"""Find the zeros that are missing values, and put the temporary table `published` to the judge."""

from collections.abc import Sequence
from itertools import groupby

import pandas as pd

from sovrisk.model.jumps import Release, Ruling, judge
from sovrisk.series import SERIES
from sovrisk.settings import Settings
from sovrisk.settings.inputs import Redenomination
from sovrisk.sql import statement
from sovrisk.tasks.stage import Run
from sovrisk.warehouse import Connection
from sovrisk.warehouse.tables import append


def find_missing_zeros(db: Connection, settings: Settings) -> None:
    """Make the temporary table `missing_zeros`."""
    stocks = [name for name, series in SERIES.items() if series.limits.stock]
    real_zeros = [
        f"{country} {name}" for name, own in settings.series.items() for country in own.real_zeros
    ]
    db.execute(
        f"create or replace temp table missing_zeros as {statement('queries/missing_zeros')}",
        {"stocks": stocks, "real_zeros": real_zeros},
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
