"""From a table to the payments of a debt schedule."""

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.series import MONEY
from sovrisk.settings.files import FileSpec
from sovrisk.sources.files.cells import dates_of
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.grid import mapped
from sovrisk.sources.files.ledger import Ledger
from sovrisk.sources.files.numbers import is_missing, read_numbers
from sovrisk.sources.files.rows import describe_rows
from sovrisk.sources.files.table import Table
from sovrisk.sources.vocabulary import plain

_NEEDED = ("country", "as_of", "liability", "due", "principal", "interest", "unit")
SPOILT = "another payment in this schedule is unreadable"


def is_schedule(table: Table) -> bool:
    """Whether a table lists payments, and not observations."""
    return bool(table.having("principal") and (table.having("due") or table.having("as_of")))


def read_schedule(table: Table, spec: FileSpec, ledger: Ledger) -> pd.DataFrame:
    """Every payment. One that cannot be read stays, with a `problem`, so that it is missed."""
    rows = _payment_rows(table, spec, ledger)
    body, lines = table.body, rows.index.to_numpy()

    def text(*roles: str) -> "pd.Series[str]":
        """Columns end to end, so that what one shows of the file's conventions serves both."""
        cells = pd.concat([body.column(table.having(role)[0])[lines] for role in roles])
        return cells.set_axis(body.rows[cells.index])

    def halves(both: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
        return both[: len(rows)].set_axis(rows.index), both[len(rows) :].set_axis(rows.index)

    groups = np.tile(rows["place"].factorize()[0], 2)
    heading = table.having("due")[0]
    as_of, due = halves(dates_of(table, spec, text("as_of", "due"), groups, heading, ahead=True))
    usual = "point" if body.separator == "," else None
    amounts = text("principal", "interest")
    principal, interest = halves(
        read_numbers(amounts, groups, spec.decimal, neighbours=body.words, usual=usual)
    )
    unit = text("unit") if table.having("unit") else pd.Series("", lines, "str")
    faults = table.faults[lines]
    schedule = pd.DataFrame(
        {
            "country": rows["country"].fillna(rows["place"].replace("", None)),
            "as_of": as_of["date"],
            "liability": text("liability").str.normalize("NFC").replace("", None).array,
            "due": due["date"],
            # Cells that may have moved are no amounts.
            "principal": principal["value"].where(faults.isna()),
            "interest": interest["value"].where(faults.isna()),
            "unit": mapped(unit, lambda word: plain(word).replace(" ", "_") or spec.unit).array,
        }
    )

    problem = faults.fillna(principal["problem"]).fillna(interest["problem"])
    for name in _NEEDED:
        is_lacking = problem.isna() & schedule[name].isna()
        problem = problem.mask(is_lacking, f"{name} is missing or unreadable")
    if table.having("available"):
        published = text("available")
        days = dates_of(table, spec, published, groups[: len(rows)], table.having("available")[0])
        schedule["available"] = days["date"].to_numpy()
        unread = published.set_axis(rows.index)[
            schedule["available"].isna() & ~is_missing(published)
        ]
        problem = problem.fillna("available '" + unread + "' is not a date")
    unknown = schedule["country"][rows["country"].isna()]
    problem = problem.fillna("the country '" + unknown + "' is unknown")
    not_money = schedule["unit"][~schedule["unit"].isin(list(MONEY))]
    problem = problem.fillna("the unit '" + not_money + f"' is not one of {', '.join(MONEY)}")
    problem = _with_whole_schedules(problem, rows["country"], schedule["as_of"])
    return schedule.assign(row=body.rows[lines], problem=problem)


def _payment_rows(table: Table, spec: FileSpec, ledger: Ledger) -> pd.DataFrame:
    rows, body = describe_rows(table, spec, ledger), table.body
    given = {"country": spec.country or "place" in rows, "unit": spec.unit}
    absent = [name for name in _NEEDED if not (table.having(name) or given.get(name))]
    if absent:
        raise OptionNeeded(
            f"the debt schedule has no column {', '.join(absent)}. It needs {','.join(_NEEDED)}.",
            "--country and --unit can stand in for theirs.",
        )
    if "place" not in rows:
        rows = rows.assign(place=spec.country, country=spec.country)
    elif spec.country:
        rows = rows[rows["country"].eq(spec.country) | rows["country"].isna()]
        ledger.keep(body.rows[rows.index], "of other countries")
    # A note has neither country, due date nor amount. A total has amounts, but comes last.
    has_digit = body.words.str.contains(r"\d").to_numpy()[body.codes[rows.index]]
    has_amount = table.has_number[rows.index]
    is_payment = has_digit[:, table.having("due")[0]]
    is_payment |= has_digit[:, table.having("as_of")[0]] & has_amount
    is_payment |= has_amount & (rows.index < rows.index[is_payment].max())
    is_payment |= rows["country"].notna().to_numpy() & bool(table.having("country"))
    if not is_payment.any():
        raise SovriskError(f"it has no payments of {spec.country or 'any country'}.")
    others = body.rows[rows.index[~is_payment]]
    if len(others):
        ledger.note(f"skipped {len(others):,} rows of text or totals, from row {others[0]:,}")
    rows = rows.loc[is_payment]
    ledger.keep(body.rows[rows.index], "of text or totals")
    return rows


def _with_whole_schedules(
    problem: "pd.Series[str]", country: "pd.Series[str]", as_of: "pd.Series[pd.Timestamp]"
) -> "pd.Series[str]":
    """Spoil each schedule that a bad payment may belong to: it would look safer without it."""
    keys = pd.DataFrame({"country": country, "as_of": as_of})
    spoilt = pd.Series(False, keys.index)
    for whose, when in keys[problem.notna()].drop_duplicates().itertuples(index=False):
        spoilt |= (country.eq(whose) | pd.isna(whose)) & (as_of.eq(when) | pd.isna(when))
    return problem.mask(spoilt & problem.isna(), SPOILT)
