"""Read every balance sheet, quote and outcome as the panels that a backtest scores."""

from dataclasses import dataclass, fields
from datetime import date

import numpy as np

from sovrisk.model.backtest.history import History
from sovrisk.model.backtest.outcomes import Outcomes
from sovrisk.model.rating_scale import RATING_NAMES
from sovrisk.model.sheet import BalanceSheet
from sovrisk.model.specs import JUNIOR_CLAIM, PARTS
from sovrisk.sql import statement
from sovrisk.warehouse.access import Connection
from sovrisk.warehouse.sheets import to_sheet


@dataclass(frozen=True)
class Scope:
    """The days and the countries to read. With no countries named, all are read."""

    since: date = date.min
    until: date = date.max
    countries: tuple[str, ...] = ()


WHOLE_RECORD = Scope()


def read_history(db: Connection, scope: Scope = WHOLE_RECORD) -> History:
    """The panels are empty if no spec could compute any week in the scope."""
    parameters = {
        "since": scope.since,
        "until": scope.until,
        "countries": list(scope.countries),
        "sheet_columns": [field.name for field in fields(BalanceSheet)],
    }
    rows = db.execute(statement("queries/backtest_history"), parameters).fetchnumpy()
    weeks = np.unique(rows["week"])
    shape = (len(weeks), len(rows["week"]) // max(len(weeks), 1))
    panels = {name: np.reshape(column, shape) for name, column in rows.items()}
    computable = {needs: panels[needs.status_column] for needs in (JUNIOR_CLAIM, PARTS)}
    return History(
        weeks=weeks,
        countries=np.asarray(rows["country"][: shape[1]], dtype=str),
        sheet=to_sheet(panels),
        computed=np.any(list(computable.values()), axis=0),
        cds_bp=np.ma.filled(panels["cds_5y_bp"], np.nan),
        embi_bp=np.ma.filled(panels["embi_bp"], np.nan),
        shorter_cds_bp=np.ma.filled(panels["shorter_cds_bp"], np.nan),
        adjustment_notches=panels["adjustment_notches"],
        computable=computable,
    )


def read_outcomes(db: Connection, history: History) -> Outcomes:
    """The ratings and defaults of a history that has weeks, as they are loaded now.

    They are not read from `weekly_outcomes`, which knows no load after the last weekly run.
    """
    last_week = history.weeks[-1].astype("datetime64[D]").item()
    first_week = history.weeks[0].astype("datetime64[D]").item()
    rows = db.execute(
        "select (week - $first_week) // 7 as row, list_position($countries, country) - 1 as col, "
        "rating_notch, in_default_spell, in_default "
        f"from ({statement('transforms/weekly_outcomes')}) "
        "where week between $first_week and $last_week and list_contains($countries, country)",
        {
            "first_week": first_week,
            "last_week": last_week,
            "countries": history.countries.tolist(),
            "rating_names": list(RATING_NAMES),
        },
    ).fetchnumpy()
    cells = (rows["row"], rows["col"])
    monitored = np.zeros(history.computed.shape, dtype=bool)
    monitored[cells] = True
    monitored[:, np.isin(history.countries, countries_without_outcomes(db, history))] = False
    in_default, shown_in_default = np.zeros((2, *monitored.shape), dtype=bool)
    in_default[cells], shown_in_default[cells] = rows["in_default_spell"], rows["in_default"]
    rating_notch = np.full(monitored.shape, np.nan)
    rating_notch[cells] = np.ma.filled(rows["rating_notch"], np.nan)

    defaults = db.execute(statement("queries/backtest_defaults"), {"until": last_week}).fetchnumpy()
    defaulters = np.asarray(defaults["country"], dtype=str)
    is_followed = np.isin(defaulters, history.countries)
    return Outcomes(
        weeks=history.weeks,
        monitored=monitored,
        in_default=in_default,
        rating_notch=rating_notch,
        default_country=np.searchsorted(history.countries, defaulters[is_followed]),
        default_start=np.asarray(defaults["default_start"])[is_followed],
        shown_in_default=shown_in_default,
    )


def countries_without_outcomes(db: Connection, history: History) -> list[str]:
    """Those that the loaded outcomes do not seem to cover, and that are therefore not scored."""
    rows = db.sql(statement("queries/countries_without_outcomes")).fetchall()
    return [country for (country,) in rows if country in history.countries]
