"""From a table to the payments of a debt schedule."""

import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.series import MONEY, SCHEDULE_COLUMNS
from sovrisk.settings.files import FileSpec
from sovrisk.sources.countries import plain
from sovrisk.sources.files.cells import dates_of
from sovrisk.sources.files.numbers import read_numbers
from sovrisk.sources.files.selection import describe_rows, mapped
from sovrisk.sources.files.table import Table


def is_schedule(table: Table) -> bool:
    """Whether a table lists payments, and not observations."""
    return bool(table.having("principal") and (table.having("due") or table.having("as_of")))


def read_schedule(table: Table, spec: FileSpec, notes: list[str]) -> pd.DataFrame:
    """Every payment. One that cannot be read stays, with a `problem`, so that it is missed."""
    rows = describe_rows(table, spec)
    given = {"country": spec.country or "place" in rows, "unit": spec.unit}
    if absent := [name for name in SCHEDULE_COLUMNS if not (table.having(name) or given.get(name))]:
        raise SovriskError(
            f"the debt schedule has no column {', '.join(absent)}. It needs "
            f"{','.join(SCHEDULE_COLUMNS)}; --country and --unit can stand in for theirs."
        )
    body = table.body
    if "place" not in rows:
        rows = rows.assign(place=spec.country, country=spec.country)
    elif spec.country:
        rows = rows[rows["country"].eq(spec.country) | rows["place"].eq("")]
    # A total or a note has neither date nor country, and either no number or no payment below it.
    digits = body.words.str.contains(r"\d").to_numpy()[body.codes]
    keep = digits[:, table.having("as_of") + table.having("due")].any(axis=1)[rows.index]
    keep &= (table.numeric.sum(axis=1) > 0)[rows.index] | digits[rows.index, table.having("due")[0]]
    keep |= (table.numeric.sum(axis=1) > 0)[rows.index] & (rows.index < rows.index[keep].max())
    keep |= rows["country"].notna().to_numpy() & bool(table.having("country"))
    if not keep.all():
        first = body.rows[rows.index[~keep][0]]
        notes.append(f"skipped {(~keep).sum():,} rows of text or totals, from row {first:,}")
    rows = rows[keep]
    if rows.empty:
        raise SovriskError(
            f"the debt schedule has no payments{' for that --country' * bool(spec.country)}."
        )

    lines, count = rows.index.to_numpy(), len(rows)

    def text(*roles: str) -> "pd.Series[str]":
        """Columns end to end, so that what one shows of the file's conventions serves both."""
        columns = [
            body.column(table.having(role)[0])[lines].set_axis(body.rows[lines]) for role in roles
        ]
        return pd.concat(columns)

    groups = pd.concat([rows["place"]] * 2).factorize()[0]
    due_column = table.having("due")[0]
    days = dates_of(table, spec, text("as_of", "due"), groups, due_column, ahead=True)["date"]
    usual = "point" if body.separator == "," else None
    sums = read_numbers(
        text("principal", "interest"), groups, spec.decimal, neighbours=body.words, usual=usual
    )
    unit = text("unit") if table.having("unit") else pd.Series("", lines, "str")
    spelt = mapped(unit, lambda word: plain(word).replace(" ", "_") or spec.unit)
    schedule = pd.DataFrame(
        {
            "country": rows["country"].fillna(rows["place"].replace("", None)).array,
            "as_of": days.array[:count],
            "liability": text("liability").replace("", None).array,
            "due": days.array[count:],
            "principal": sums["value"].array[:count],
            "interest": sums["value"].array[count:],
            "unit": spelt.array,
            "row": body.rows[lines],
            "problem": table.faults[lines].array,
        }
    )
    problems = [
        *(
            pd.Series(half)
            for half in (sums["problem"].array[:count], sums["problem"].array[count:])
        ),
        "the country '" + schedule["country"][rows["country"].isna().to_numpy()] + "' is unknown",
        "the unit '" + schedule["unit"][~schedule["unit"].isin(list(MONEY))] + "' is not of money",
    ]
    # Cells that may have moved are no amounts.
    schedule.loc[schedule["problem"].notna(), ["principal", "interest"]] = float("nan")
    for problem in problems:
        schedule["problem"] = schedule["problem"].fillna(problem)
    return schedule
