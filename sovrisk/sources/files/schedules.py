"""From a table to the payments of a debt schedule."""

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.series import MONEY, SCHEDULE_COLUMNS
from sovrisk.settings.files import FileSpec
from sovrisk.sources.countries import plain
from sovrisk.sources.files.cells import dates_of
from sovrisk.sources.files.numbers import read_numbers
from sovrisk.sources.files.rows import describe_rows, mapped
from sovrisk.sources.files.table import Table

SPOILT = "another payment in this schedule is unreadable"


def is_schedule(table: Table) -> bool:
    """Whether a table lists payments, and not observations."""
    return bool(table.having("principal") and (table.having("due") or table.having("as_of")))


def read_schedule(table: Table, spec: FileSpec, notes: list[str]) -> pd.DataFrame:
    """Every payment. One that cannot be read stays, with a `problem`, so that it is missed."""
    rows = _payment_rows(table, spec, notes)
    body, lines, count = table.body, rows.index.to_numpy(), len(rows)

    def text(*roles: str) -> "pd.Series[str]":
        """Columns end to end, so that what one shows of the file's conventions serves both."""
        cells = pd.concat([body.column(table.having(role)[0])[lines] for role in roles])
        return cells.set_axis(body.rows[cells.index])

    groups = pd.concat([rows["place"]] * 2).factorize()[0]
    days = dates_of(table, spec, text("as_of", "due"), groups, table.having("due")[0], ahead=True)
    usual = "point" if body.separator == "," else None
    sums = read_numbers(
        text("principal", "interest"), groups, spec.decimal, neighbours=body.words, usual=usual
    )
    unit = text("unit") if table.having("unit") else pd.Series("", lines, "str")
    # Cells that may have moved are no amounts.
    amounts = np.where(
        table.faults[lines].isna(), sums["value"].to_numpy().reshape(2, count), np.nan
    )
    columns = {
        "country": rows["country"].fillna(rows["place"].replace("", None)).array,
        "as_of": days["date"].array[:count],
        "liability": text("liability").replace("", None).array,
        "due": days["date"].array[count:],
        "principal": amounts[0],
        "interest": amounts[1],
        "unit": mapped(unit, lambda word: plain(word).replace(" ", "_") or spec.unit).array,
    }
    schedule = pd.DataFrame(columns, rows.index).assign(row=body.rows[lines])
    problem, odd_units = table.faults[lines], schedule["unit"][~schedule["unit"].isin(list(MONEY))]
    for found in (
        *(sums["problem"][half].set_axis(lines) for half in (slice(count), slice(count, None))),
        *(
            pd.Series(f"{name} is missing or unreadable", lines)[schedule[name].isna()]
            for name in columns
        ),
        "the country '" + schedule["country"][rows["country"].isna()] + "' is unknown",
        "the unit '" + odd_units + f"' is not one of {', '.join(MONEY)}",
    ):
        problem = problem.fillna(found)
    return schedule.assign(problem=_spread(problem, rows["country"], schedule["as_of"]))


def _payment_rows(table: Table, spec: FileSpec, notes: list[str]) -> pd.DataFrame:
    rows, body = describe_rows(table, spec), table.body
    given = {"country": spec.country or "place" in rows, "unit": spec.unit}
    if absent := [name for name in SCHEDULE_COLUMNS if not (table.having(name) or given.get(name))]:
        raise SovriskError(
            f"the debt schedule has no column {', '.join(absent)}. It needs "
            f"{','.join(SCHEDULE_COLUMNS)}; --country and --unit can stand in for theirs."
        )
    if "place" not in rows:
        rows = rows.assign(place=spec.country, country=spec.country)
    elif spec.country:
        rows = rows[rows["country"].eq(spec.country) | rows["country"].isna()]
    # A note has neither country, due date nor amount. A total has amounts, but comes last.
    has_digit = body.words.str.contains(r"\d").to_numpy()[body.codes[rows.index]]
    has_amount = table.numeric[rows.index].sum(axis=1) > 0
    keep = (
        has_digit[:, table.having("due")[0]] | has_digit[:, table.having("as_of")[0]] & has_amount
    )
    keep |= has_amount & (rows.index < rows.index[keep].max())
    keep |= rows["country"].notna().to_numpy() & bool(table.having("country"))
    if not keep.any():
        raise SovriskError(f"it has no payments{f' of {spec.country}' if spec.country else ''}.")
    if not keep.all():
        first = body.rows[rows.index[~keep][0]]
        notes.append(f"skipped {(~keep).sum():,} rows of text or totals, from row {first:,}")
    return rows.iloc[np.flatnonzero(keep)]


def _spread(
    problem: "pd.Series[str]", country: "pd.Series[str]", as_of: "pd.Series[pd.Timestamp]"
) -> "pd.Series[str]":
    """Spoil each schedule that a bad payment may belong to: it would look safer without it."""
    keys = pd.DataFrame({"country": country, "as_of": as_of})
    spoilt = pd.Series(False, keys.index)
    for whose, when in keys[problem.notna()].drop_duplicates().itertuples(index=False):
        spoilt |= (country.eq(whose) | pd.isna(whose)) & (as_of.eq(when) | pd.isna(when))
    return problem.mask(spoilt & problem.isna(), SPOILT)
