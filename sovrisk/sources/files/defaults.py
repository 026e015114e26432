"""From a table to default spells."""

import numpy as np
import pandas as pd

from sovrisk.records import DEFAULTS
from sovrisk.sources.files import guards
from sovrisk.sources.files.dates import dated_columns, read_dates
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.grid import mapped
from sovrisk.sources.files.numbers import is_missing
from sovrisk.sources.files.rows import country_rows
from sovrisk.sources.files.table import Table
from sovrisk.sources.vocabulary import plain, terms


def read_defaults(table: Table) -> pd.DataFrame:
    """Every spell. One that must go to quarantine has the reason under `problem`."""
    table.is_tidy = {labels[0] for labels in table.labels} <= set(DEFAULTS.columns)
    start_column = _start_column(table)
    spells = country_rows(table, [start_column])
    lines = spells["line"].to_numpy()
    start_text = table.body.column(start_column)[lines]
    end_text = start_text if table.use("amount") else table.cells("default_end", lines)
    is_ongoing = mapped(end_text, plain).isin(terms("outcomes.not_ended"))
    has_end = ~(is_missing(end_text) | is_ongoing | end_text.str.contains("9999"))

    # Both columns are read together, so that what one shows of the date order serves the other.
    text = pd.concat([start_text, end_text.where(has_end, "")])
    text = text.set_axis(table.body.rows[text.index])
    days = read_dates(table, text, np.zeros(len(text), dtype=int), start_column)
    starts = days[: len(spells)].set_axis(spells.index)
    ends = days[len(spells) :].set_axis(spells.index)
    # A default dated by month or year starts on its first day, so no warning is credited late.
    first_month = starts["date"].to_numpy("datetime64[M]") - (starts["months"].to_numpy(int) - 1)
    first_day = starts["date"].where(starts["months"] == 0, first_month.astype("datetime64[us]"))
    spells = spells.assign(
        country=spells["country"].fillna(spells["place"]),
        default_start=first_day,
        default_end=ends["date"],
        source=table.cells("source", lines).replace("", table.spec.path.name),
        problem=spells["problem"]
        .fillna(starts["problem"].str.replace("the date", "the start"))
        .fillna(ends["problem"][has_end].str.replace("the date", "the end"))
        .fillna("the default ends on " + end_text[ends["date"] < first_day] + ", before it starts"),
    )
    if table.used["amount"]:
        spells = _runs_in_default(table, spells)
    guards.check_newest(table, spells, ["country"], "default_start")
    key, conflict = ["country", "default_start"], "the default has two ends; keep one"
    spells = guards.without_repeats(table, spells, key, ["default_end"], conflict)
    sound = spells[spells["problem"].isna()]
    is_followed = sound["default_start"] < sound.groupby("country")["default_start"].transform(
        "max"
    )
    for row in sound["row"][is_followed & sound["default_end"].isna()].head(5):
        table.note(f"the default in row {row:,} has no end, so it lasts until the country's next.")
    return spells


def _start_column(table: Table) -> int:
    """The column of starts. No other column of dates may be passed over while one is lacking."""
    start, end = table.having("default_start")[:1], table.having("default_end")[:1]
    dated = dated_columns(table)
    if not start and len(dated) == 1:
        amounts = [i for i in table.having("") if table.column_has_number[i] and i not in dated]
        if amounts and not table.having("amount"):
            cause = "it has one column of dates, so another must hold the amount in default."
            raise OptionNeeded(cause, table.offers("--column", amounts))
        start = dated
    # Beside dates in words, a column of years or of five digits is no column of ends.
    has_number = table.column_has_number
    others = [index for index in dated if has_number[start].all() or not has_number[index]]
    if not start or (set(others) - set(start) and not end):
        starts, ends = (table.offers(f"--role default_{key}=", dated) for key in ("start", "end"))
        cause = "it does not say which columns hold the start and the end of a default."
        raise OptionNeeded(cause, f"{starts} {ends} Or give the other dates to --unused.")
    if not (end or table.having("amount")):
        table.note("it has no column default_end, so no default is taken to have ended")
    return table.use("default_start", start)[0]


def _runs_in_default(table: Table, periods: pd.DataFrame) -> pd.DataFrame:
    """A spell for each run of periods with an amount in default. The newest period's is open."""
    text = table.cells("amount", periods["line"].to_numpy()).set_axis(periods["row"])
    amounts = table.numbers(text, np.zeros(len(text), int)).set_axis(periods.index)
    periods = periods.assign(problem=periods["problem"].fillna(amounts["problem"]))
    is_sound = periods["problem"].isna()
    newest = periods["default_end"][is_sound].max()
    owing = periods[is_sound & (amounts["value"] > 0)].sort_values(["country", "default_start"])
    gap = owing["default_start"] - owing.groupby("country")["default_end"].shift()
    run = (~gap.le(pd.Timedelta(days=1))).cumsum()
    ends = owing.groupby(run)["default_end"].transform("max")
    spells = owing.assign(default_end=ends.mask(ends == newest))[~run.duplicated()]
    return pd.concat([spells, periods[~is_sound]])
