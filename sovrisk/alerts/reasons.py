"""Why a verdict moved over the weeks that led to an alert, and whether the world moved too."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from sovrisk.alerts.words import Row, is_worse
from sovrisk.model.levels import Thresholds
from sovrisk.model.news import Moves, split_moves
from sovrisk.model.specs import Spec
from sovrisk.report.causes import why_verdict_moved
from sovrisk.settings import Settings
from sovrisk.sql import statement
from sovrisk.warehouse import Connection, records

#: A move that had to last began before it crossed the threshold.
_RUN_UP_WEEKS = 9


class Reason(NamedTuple):
    """What lay behind one change of level."""

    weeks: int
    earlier_distance: float  # The verdict's, so many weeks before.
    driver: str | None  # Of the balance sheet's distance.
    words: str | None  # Such as "mainly because of volatility".
    is_global: bool


def find_reasons(
    db: Connection, changes: Sequence[Row], settings: Settings
) -> dict[tuple[str, date], Reason]:
    """By country and week, for each change that has a verdict and an earlier one to compare."""
    if not changes:
        return {}
    worse = {(row["country"], row["week"]): is_worse(row) for row in changes}
    since = [_since(row, settings.levels.thresholds(row["country"])) for row in changes]
    spans = pd.DataFrame(changes, columns=["country", "week"])
    db.register("spans", spans.assign(since=since, is_worse=list(worse.values())))
    moves = records(db, statement("queries/alert_moves"))
    db.unregister("spans")

    spec, world = settings.headline_spec, World(db)
    by_key = {(move["country"], move["week"]): move for move in moves}
    return {key: _reason(move, spec, worse[key], world) for key, move in by_key.items()}


class World:
    """Every country's probability of default, week by week."""

    def __init__(self, db: Connection) -> None:
        rows = db.sql("select week, country, probability from verdicts").df()
        table = rows.pivot(index="week", columns="country", values="probability")
        self._countries = list(table.columns)
        self._by_week = dict(zip(pd.DatetimeIndex(table.index).date, table.to_numpy(), strict=True))

    def moves(self, since: date, week: date) -> Moves:
        """What all countries did between two Fridays."""
        unknown = np.full(len(self._countries), np.nan)
        return split_moves(self._by_week.get(since, unknown), self._by_week.get(week, unknown))

    def carried(self, move: Row) -> bool:
        """Whether a global move makes up most of this country's."""
        moves = self.moves(move["since"], move["week"])
        return bool(moves.went_with_the_world[self._countries.index(move["country"])])


def span_weeks(thresholds: Thresholds, is_worse: bool) -> int:
    """How many weeks back a move may have begun."""
    weeks = thresholds.confirm_weeks if is_worse else thresholds.recovery_weeks
    return weeks + _RUN_UP_WEEKS if weeks > 1 else 1


def _since(change: Row, thresholds: Thresholds) -> date:
    weeks = span_weeks(thresholds, is_worse(change))
    if change["level_cause"] == "sharp fall":
        weeks = thresholds.sharp_fall_weeks
    week: date = change["week"]
    return week - timedelta(weeks=weeks)


def _reason(move: Row, spec: Spec, is_worse: bool, world: World) -> Reason:
    before, after = move["before"], move["after"]
    weeks = (move["week"] - move["since"]).days // 7
    driver = None
    if move["drivers"] and any(move["drivers"].values()):
        change = sum(move["drivers"].values())
        driver = max(move["drivers"], key=lambda name: move["drivers"][name] * change)
    rise = after["probability"] - before["probability"]
    if rise == 0 or (rise > 0) != is_worse:  # New thresholds or a revision moved the level.
        return Reason(weeks, before["verdict_distance"], driver, None, False)
    words = why_verdict_moved(before, after, driver, spec, move["inputs"]) or None
    return Reason(weeks, before["verdict_distance"], driver, words, world.carried(move))
