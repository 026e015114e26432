"""What every kind of table is held to: its newest values are read, and its rows do not conflict."""

from typing import Literal

import numpy as np
import pandas as pd

from sovrisk.sources.files.cells import MISTYPED
from sovrisk.sources.files.date_forms import is_date
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.grid import listed
from sovrisk.sources.files.numbers import is_number
from sovrisk.sources.files.rows import row_offers
from sovrisk.sources.files.table import Table

#: Fewer cells than this are strays, if they have no figure or the table is in the input format.
_FEW = 3
_MOST_CODES = 12


def check_newest(table: Table, records: pd.DataFrame, series: list[str], day: str = "date") -> None:
    """Refuse a table in which a series would end early, because its newest values are bad."""
    is_bad = records["problem"].notna()
    if table.spec.allow_partial or not is_bad.any():
        return
    groups = records.groupby(series, dropna=False).ngroup()
    days = records[day].mask(is_bad)
    oldest, newest = days.groupby(groups).transform("min"), days.groupby(groups).transform("max")
    # A value without a date is the newest if it stands beyond the newest.
    place = records["column" if table.across else "line"]
    start, end = (place.where(days == d).groupby(groups).transform("max") for d in (oldest, newest))
    is_beyond = (place - end) * np.where(start > end, -1, 1) > 0
    is_newer = (records[day] > newest) | (records[day].isna() & is_beyond)
    lost = records[is_bad & is_newer & ~records["problem"].str.contains(MISTYPED)]
    count = lost["row"].groupby(groups[lost.index]).transform("size")
    is_stray = lost["problem"].str.fullmatch(r"the value '\D*' is not a number").to_numpy(bool)
    lost = lost[(count >= _FEW) | ~(is_stray | table.is_tidy)]
    if len(lost):
        first, last_day = lost.iloc[0], newest[lost.index[0]]
        raise OptionNeeded(
            f"{' '.join(first[series])} would end on {last_day:%Y-%m-%d}, because its newest "
            f"values cannot be used. In row {first['row']:,}, {first['problem']}.",
            "Correct the file, or describe it with --footnotes, --missing or --date-format. To "
            "load the older values alone, give --allow-partial.",
        )


def without_repeats(
    table: Table, records: pd.DataFrame, key: list[str], facts: list[str], conflict: str
) -> pd.DataFrame:
    """Drop plain repeats, and settle rows that differ in their `facts` as `duplicates` says."""
    duplicates = table.spec.duplicates
    sound = records[records["problem"].isna()]
    repeated = sound[sound.duplicated(key, keep=False)]
    keep: Literal["first", "last"] = "last" if duplicates == "last" else "first"
    is_copy = repeated.duplicated([*key, *facts], keep=keep)
    records, repeated = records.drop(index=repeated.index[is_copy]), repeated[~is_copy]
    rivals = repeated[repeated.duplicated(key, keep=False)]
    if rivals.empty:
        return records
    must_ask = table.kind == "observations" and not (duplicates or table.is_tidy)
    separators = _separating(table, rivals, key, must_ask)
    if separators or must_ask:
        one, other = rivals.sort_values(key, kind="stable").head(2).to_dict("records")
        day = one.get("date") or one["default_start"]
        shown = [f"{r.get('rating', r[facts[0]])} in row {r['row']:,}" for r in (one, other)]
        cause = f"{one['country']} has two values on {day:%Y-%m-%d}: {' and '.join(shown)}."
        if not separators:
            raise OptionNeeded(cause, "Give --duplicates first, last or quarantine.")
        cause += f" Such rows differ in {listed(map(table.name, separators), 60)}."
        remedy = row_offers(table, separators[0], sound["line"].unique())
        raise OptionNeeded(cause, f"{remedy} If it is no matter, give --unused and --duplicates.")
    if duplicates in ("first", "last"):
        losers = rivals.index[rivals.duplicated(key, keep=keep)]
        table.note(f"kept the {keep} value of each day, and left {len(losers):,} out")
        return records.drop(index=losers)
    reason = f"{conflict}, or --duplicates first or last"
    return records.assign(problem=records["problem"].mask(records.index.isin(rivals.index), reason))


def _separating(table: Table, rivals: pd.DataFrame, key: list[str], with_source: bool) -> list[int]:
    """The columns of labels in which conflicting rows differ, the most telling first."""
    roles = [] if table.is_tidy else ["series", "unit", *["source"] * with_source]
    columns = {*table.left_over(), *(index for name in roles for index in table.used.get(name, []))}
    conflicts = rivals.groupby(key, dropna=False).ngroup().to_numpy()
    lines, scores = rivals["line"].to_numpy(), {}
    columns -= table.left_out if table.spec.duplicates else set()
    for column in sorted(columns - table.comments):
        cells = pd.Series(table.body.codes[lines, column])
        parted = int(cells.groupby(conflicts).nunique().gt(1).sum())
        labels = pd.Series(table.distinct(column, lines), dtype="str")
        is_figure = is_number(labels)
        are_times = (
            labels.str.contains(r"\d:\d\d") | labels.map(is_date).astype(bool) & ~is_figure
        ).any()
        # Numbers are labels only if a few of them recur, as the codes of tenors do.
        are_amounts = is_figure.any() and len(labels) > min(_MOST_CODES, len(rivals) / 2)
        if parted and not (are_times or are_amounts):
            scores[column] = (-parted, len(labels))
    return sorted(scores, key=scores.__getitem__)
