"""From a table to the payments of a debt schedule."""

import numpy as np
import pandas as pd

from sovrisk.series import MONEY, SCHEDULE_COLUMNS
from sovrisk.sources.files.dates import read_dates, with_availability
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.grid import mapped
from sovrisk.sources.files.rows import country_rows
from sovrisk.sources.files.table import Table
from sovrisk.sources.vocabulary import plain

SPOILT = "another payment in this schedule is unreadable"


def read_schedule(table: Table) -> pd.DataFrame:
    """Every payment. One that cannot be read stays, with a `problem`, so that it is missed."""
    given = {"country": True, "unit": table.spec.unit}
    absent = [name for name in SCHEDULE_COLUMNS if not (table.having(name) or given.get(name))]
    if absent:
        cause = f"the debt schedule has no column {', '.join(absent)}."
        raise OptionNeeded(cause, table.offers(f"--role {absent[0]}=", table.filled))
    table.is_tidy = True
    rows = country_rows(table, table.use("as_of") + table.use("due"))
    lines, places = rows["line"].to_numpy(), rows["place"].factorize()[0]

    def text(*roles: str) -> "pd.Series[str]":
        """Columns end to end, so that what one shows of the file's conventions serves both."""
        cells = pd.concat([table.cells(role, lines) for role in roles])
        return cells.set_axis(table.body.rows[cells.index])

    def halves(both: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
        return both[: len(rows)].set_axis(rows.index), both[len(rows) :].set_axis(rows.index)

    groups = np.tile(places, 2)
    as_of, due = halves(read_dates(table, text("as_of", "due"), groups, table.used["due"][0]))
    principal, interest = halves(table.numbers(text("principal", "interest"), groups))
    faults, unit = table.faults[lines], table.spec.unit
    schedule = rows.assign(
        country=rows["country"].fillna(rows["place"].replace("", None)),
        as_of=as_of["date"],
        liability=table.cells("liability", lines).str.normalize("NFC").replace("", None),
        due=due["date"],
        # Cells that may have moved are no amounts.
        principal=principal["value"].where(faults.isna()),
        interest=interest["value"].where(faults.isna()),
        unit=mapped(table.cells("unit", lines), lambda text: plain(text).replace(" ", "_") or unit),
    )
    problem = faults.fillna(principal["problem"]).fillna(interest["problem"])
    for name in SCHEDULE_COLUMNS:
        is_lacking = problem.isna() & schedule[name].isna()
        problem = problem.mask(is_lacking, f"{name} is missing or unreadable")
    schedule = with_availability(table, schedule.assign(problem=problem), places)
    not_money = schedule["unit"][~schedule["unit"].isin(list(MONEY))]
    problem = schedule["problem"].fillna(rows["problem"])
    problem = problem.fillna("the unit '" + not_money + f"' is not one of {', '.join(MONEY)}")
    if unit and schedule["unit"].ne(unit).any():
        table.note(f"the file's own units are used in place of {unit}")
    return schedule.assign(problem=_with_whole_schedules(problem, rows["country"], as_of["date"]))


def _with_whole_schedules(
    problem: "pd.Series[str]", country: "pd.Series[str]", as_of: "pd.Series[pd.Timestamp]"
) -> "pd.Series[str]":
    """Spoil each schedule that a bad payment may belong to: it would look safer without it."""
    keys = pd.DataFrame({"country": country, "as_of": as_of})
    spoilt = pd.Series(False, keys.index)
    for whose, when in keys[problem.notna()].drop_duplicates().itertuples(index=False):
        spoilt |= (country.eq(whose) | pd.isna(whose)) & (as_of.eq(when) | pd.isna(when))
    return problem.mask(spoilt & problem.isna(), SPOILT)
