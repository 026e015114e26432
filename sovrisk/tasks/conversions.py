"""Put exchange rates and sums of local money into each country's newest currency."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np
import pandas as pd

from sovrisk.model.official_conversions import OFFICIAL_CONVERSIONS
from sovrisk.model.redenomination import CHANGEOVER, in_old_currency, shows_conversion
from sovrisk.settings.inputs import Redenomination
from sovrisk.tasks.stage import Run, log
from sovrisk.warehouse import Connection, records

#: Without the exchange rate as a witness, a step must be this close to the factor, in logarithm,
_TOLERANCE = 0.15
#: and the factor at least this large, so that no ordinary year is taken for a conversion.
_LEAST_FACTOR = 1.9

_OFFICIAL = [
    Redenomination(country=country, date=date.fromisoformat(day), factor=factor)
    for country, day, factor in OFFICIAL_CONVERSIONS
]


def restate_currencies(run: Run, db: Connection) -> None:
    """Restate the temporary table `published`, and put that on record in `meta.conversions`."""
    declared = run.settings.redenominations
    changes = [*declared, *(change for change in _OFFICIAL if not _is_among(change, declared))]
    local = db.execute(
        "select release_id, country, series, date, known_from, value from published "
        "where unit in ('lcu', 'lcu_per_usd') and list_contains(?, country) "
        "order by country, series, date, known_from",
        [[change.country for change in changes]],
    ).df()
    countries = dict(list(local.groupby("country")))

    record = []
    for change in sorted(changes, key=lambda change: change.date):
        is_declared = change in declared
        if change.country not in countries and is_declared:
            log.warning("%s has a declared redenomination, but no data.", change.country)
        if change.country not in countries or change.factor == 1:
            continue
        rows = countries[change.country]
        for series, old in _old_values(rows, change, is_declared):
            rows.loc[old.index, "value"] = old["value"] / change.factor
            db.register("old_currency", old[["release_id"]])
            db.execute(
                "update published set value = value / ? where release_id in (from old_currency)",
                [change.factor],
            )
            facts = {
                "series": series,
                "is_declared": is_declared,
                "last_old_date": old["date"].max(),
            }
            record.append(change.model_dump() | facts)
    run.store(db, "meta.conversions", pd.DataFrame(record))


def _is_among(change: Redenomination, others: Sequence[Redenomination]) -> bool:
    days = [other.date for other in others if other.country == change.country]
    return any(abs(day - change.date) <= CHANGEOVER.item() for day in days)


def _old_values(
    rows: pd.DataFrame, change: Redenomination, is_declared: bool
) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each series that has values in the old currency, with those values."""
    day = np.datetime64(change.date)
    rates = rows[rows["series"] == "fx_rate"]
    is_certain = is_declared or (
        len(rates) > 1
        and shows_conversion(
            rates["date"].to_numpy(), rates["value"].to_numpy(), day, change.factor
        )
    )
    if not is_certain and change.factor < _LEAST_FACTOR:
        return
    # No unknown currency gains units: such a factor says that the exchange rate alone was wrong.
    is_new_currency = change.factor > 1 or _is_among(change, _OFFICIAL)
    for name, values in rows.groupby("series"):
        if change.series is not None and name not in change.series:
            continue
        if name == "fx_rate" and not is_certain:
            continue
        # A history that was published whole after the change is in the new currency.
        is_republished = not is_declared and values["known_from"].min() >= day
        is_old = in_old_currency(
            values["date"].to_numpy(),
            values["value"].to_numpy(),
            day,
            change.factor,
            old_if_ended=is_certain and is_new_currency and not is_republished,
            tolerance=np.inf if is_certain else _TOLERANCE,
        )
        if is_old.any():
            yield str(name), values[is_old]


def conversion_flags(db: Connection) -> pd.DataFrame:
    """A row of `meta.flags` for each series that was restated without being asked."""
    flags = []
    for row in records(db, "from meta.conversions where not is_declared"):
        change = Redenomination(
            country=row["country"], date=row["date"], factor=row["factor"], series=("fx_rate",)
        )
        detail = (
            f"values to {row['last_old_date']} are taken to be in the old currency, and divided by "
            f"the official {change.factor:.12g}; to choose the series yourself, list them as in "
            f"redenominations = [{change.as_toml()}]"
        )
        day = pd.Timestamp(change.date)
        flags.append((change.country, row["series"], day, day, "conversion", detail))
    return pd.DataFrame(flags, columns=["country", "series", "date", "last_date", "flag", "detail"])
