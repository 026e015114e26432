"""Restate declared redenominations, and screen the temporary table `published` for jumps."""

import math
from collections.abc import Sequence
from itertools import groupby

import numpy as np
import pandas as pd

from sovrisk.model.redenomination import in_old_currency
from sovrisk.model.screening import MIN_SPIKE, ExchangeRateScreen, Release, Ruling, Screen
from sovrisk.series import SERIES
from sovrisk.settings.inputs import Redenomination
from sovrisk.sql import statement
from sovrisk.tasks.stage import Run, log
from sovrisk.warehouse import Connection
from sovrisk.warehouse.tables import append

#: The largest possible ratio to a recent value, and the floor below which values count as equal.
#: Other series get the default, which only a slip of unit exceeds, since money in local currency
#: multiplies in an inflation and a residual can be close to zero.
_LIMITS = {
    "fx_forward_1y": (8.0, 0.0),
    "fx_implied_vol": (8.0, 0.05),
    "fx_debt": (8.0, 0.0),
    "fx_debt_private": (math.inf, 0.0),
    "fx_arrears_private": (math.inf, 0.0),
    "governance": (math.inf, 0.0),
    "reserves": (8.0, 1.0),
    "gross_debt": (8.0, 0.05),
    "risk_free_1y": (5.0, 0.01),
    "risk_free_5y": (5.0, 0.01),
    "vix": (5.0, 0.0),
}
_DEFAULT_MAX_RATIO = 50.0
_DEFAULT_RATE_FLOOR = 0.02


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
    db.register("jump_limits", _jump_limits())
    db.register("declared_moves", _declared_moves(run.settings.redenominations))
    # Nearly all series never jump, and only the others are walked through.
    releases = db.sql(statement("queries/jumping_series")).fetchall()
    rows = []
    for (country, series, _unit), group in groupby(releases, key=lambda row: row[:3]):
        screen = ExchangeRateScreen() if series == "fx_rate" else Screen(*_limits_of(series))
        for ruling in screen.judge(Release(*row[3:]) for row in group):
            rows.append({"country": country, "series": series, **_columns(ruling)})

    db.execute(
        "create or replace temp table rulings as select * exclude (run_id), "
        "0::bigint as release_id, 0::bigint as last_good_id from meta.screened_values limit 0"
    )
    append(db, "rulings", pd.DataFrame(rows))
    record = "(select * exclude (release_id, last_good_id) from rulings)"
    run.store(db, "meta.screened_values", record)


def _limits_of(series: str) -> tuple[float, float]:
    is_fraction = any(unit.base.startswith("fraction") for unit in SERIES[series].units.values())
    return _LIMITS.get(series, (_DEFAULT_MAX_RATIO, _DEFAULT_RATE_FLOOR if is_fraction else 0.0))


def _jump_limits() -> pd.DataFrame:
    """The smallest step of each series that its screen could object to."""
    limits = {name: _limits_of(name) for name in SERIES}
    limits["fx_rate"] = (MIN_SPIKE, 0.0)
    rows = [(name, math.log(ratio), floor) for name, (ratio, floor) in limits.items()]
    return pd.DataFrame(rows, columns=["series", "max_log_ratio", "floor"])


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
