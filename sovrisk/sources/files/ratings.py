"""From a table to rating actions, each with its notch."""

import re
from functools import partial

import numpy as np
import pandas as pd

from sovrisk.model.rating_scale import BEST_NOTCH, is_withdrawn, rating_name, rating_notch
from sovrisk.records import RATINGS
from sovrisk.sources.files import guards
from sovrisk.sources.files.dates import dated_columns, read_dates
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.grid import Ints, mapped
from sovrisk.sources.files.headings import agency_in
from sovrisk.sources.files.numbers import is_missing
from sovrisk.sources.files.rows import country_rows, row_offers
from sovrisk.sources.files.table import Table
from sovrisk.sources.vocabulary import any_of, meanings, plain, terms

UNNAMED_AGENCY = "unnamed"
_ONLY = "only long-term ratings in foreign currency"
_OTHER_RATING = re.compile(any_of(terms("outcomes.other_ratings")))


def read_ratings(table: Table) -> pd.DataFrame:
    """Every rating action. One that must go to quarantine has the reason under `problem`."""
    table.is_tidy = {labels[0] for labels in table.labels} <= set(RATINGS.columns)
    columns = table.use("rating", _rating_columns(table)) or table.use("notch")
    dates = [_date_column(table, column) for column in columns]
    table.use("date", sorted(set(dates)))
    rows = country_rows(table, dates)
    actions = pd.concat(map(partial(_actions, table, rows), columns, dates), ignore_index=True)
    text = actions["when"].set_axis(actions["row"])
    days = read_dates(table, text, np.zeros(len(text), int), dates[0])
    actions = actions.assign(date=days["date"], problem=actions["problem"].fillna(days["problem"]))
    _check_one_sort(table, rows["line"].to_numpy())
    actions = _with_notches(table, actions)
    guards.check_newest(table, actions, ["country", "agency"])
    key, conflict = ["country", "agency", "date"], "the agency has two ratings that day; keep one"
    return guards.without_repeats(table, actions, key, ["notch"], conflict)


def _rating_columns(table: Table) -> list[int]:
    """The column of long-term ratings in foreign currency, or one for each agency."""
    if "rating" in table.declared:
        return table.declared["rating"]
    rated = table.holding(lambda cell: rating_notch(cell) is not None or is_withdrawn(cell))
    headed = table.having("rating")
    found = [index for index in rated if index in headed or agency_in(table.name(index))]
    found = found or headed or [index for index in rated if index in table.having("")]
    kept = [index for index in found if not _OTHER_RATING.search(plain(table.name(index)))]
    agencies = {agency_in(table.name(index)) for index in kept}
    if (kept and len(agencies) == len(kept)) or (not found and table.having("notch")):
        return kept
    cause = "it does not say which column has an agency's long-term ratings in foreign currency."
    raise OptionNeeded(cause, table.offers("--column", found or table.filled))


def _date_column(table: Table, column: int) -> int:
    """The dates of a column of ratings. Each agency may have its own."""
    agency, dated = (
        agency_in(table.name(column)),
        table.declared.get("date") or dated_columns(table),
    )
    own = [index for index in dated if agency and agency_in(table.name(index)) == agency]
    found = own or table.having("date")[:1] or dated
    if len(found) != 1:
        cause = "several columns hold dates." if found else "its ratings have no dates."
        raise OptionNeeded(cause, table.offers("--date-column", found) or "Add a column `date`.")
    return found[0]


def _actions(table: Table, rows: pd.DataFrame, column: int, dates: int) -> pd.DataFrame:
    """A row for each rating in a column, with its `agency`, `rating` and `notch` as text."""
    lines = rows["line"].to_numpy()
    agency = mapped(table.cells("agency", lines), _usual_name)
    if agency.eq("").all():
        agency[:] = agency_in(table.name(column)) or UNNAMED_AGENCY
    if agency.eq(UNNAMED_AGENCY).all():
        table.note("it names no agency, so its ratings are taken to be those of one agency")
    actions = rows.assign(
        country=rows["country"].fillna(rows["place"]),
        when=table.body.column(dates),
        agency=agency,
        rating=table.body.column(column) if table.used["rating"] else "",
        notch=table.cells("notch", lines),
        problem=rows["problem"].mask(agency.eq("") & rows["problem"].isna(), "it names no agency"),
    )
    return actions[~(is_missing(actions["rating"]) & is_missing(actions["notch"]))]


def _usual_name(agency: str) -> str:
    """However a large agency is spelt, it must not be counted twice."""
    words = [word for word in plain(agency).split() if word not in terms("outcomes.company_words")]
    return meanings("outcomes.agencies").get(" ".join(words), agency)


def _check_one_sort(table: Table, lines: Ints) -> None:
    """A short-term B is not a long-term B, though the two never fall on one day."""
    for column in sorted({*table.left_over()} - table.comments):
        labels = table.distinct(column, lines)
        are_countries = len(labels) > 2 and all(len(label) == 2 for label in labels)  # LC, ST
        others = list(filter(_is_other_sort, labels))
        if others and not are_countries:
            cause = f"{table.name(column)!r} holds {others[0]!r}, but {_ONLY} can be used."
            raise OptionNeeded(cause, f"{row_offers(table, column, lines)} Repeat it for several.")


def _is_other_sort(label: str) -> bool:
    rest = _OTHER_RATING.sub("", plain(label)).split()
    is_about_ratings = not rest or not set(rest).isdisjoint(terms("outcomes.about_ratings"))
    return len(label) < 60 and is_about_ratings and bool(_OTHER_RATING.search(plain(label)))


def _with_notches(table: Table, actions: pd.DataFrame) -> pd.DataFrame:
    """The rating's letters decide its notch. The file's notch serves where they are unknown."""
    rating, notch_text = actions["rating"], actions["notch"]
    spellings = rating.unique()
    from_letters = rating.map({text: rating_notch(text) for text in spellings}).astype(float)
    withdrawn = rating.isin([text for text in spellings if is_withdrawn(text)])
    given = pd.to_numeric(notch_text.str.replace(",", "."), errors="coerce").astype(float)

    has_both = from_letters.notna() & given.notna()
    disagrees = has_both & (from_letters != given)
    if disagrees.sum() > max(has_both.sum() / 2, 1):
        table.note("its notches do not run from 21 (AAA) to 0 (default), so they were not used")
        given[:] = np.nan
        disagrees[:] = False
    usable = given.where(given.isin(range(BEST_NOTCH + 1)))
    notch = from_letters.fillna(usable).mask(withdrawn)

    unknown, has_letters = notch.isna() & ~withdrawn, ~is_missing(rating)
    no_scale = "' is on no known long-term scale; give its notch, from 21 (AAA) to 0 (default)"
    problem = (
        actions["problem"]
        .fillna("the rating '" + rating[disagrees] + "' is not notch " + notch_text[disagrees])
        .fillna("the rating '" + rating[unknown & has_letters] + no_scale)
        .fillna("the notch '" + notch_text[unknown] + "' is not a whole number from 0 to 21")
    )
    rating = rating.where(has_letters, rating_name(notch))
    return actions.assign(rating=rating, notch=notch, problem=problem)
