"""Which rows are wanted, and whose country and series each one names."""

from collections.abc import Callable
from functools import partial, reduce
from itertools import product, zip_longest

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.series import QUOTES, SERIES
from sovrisk.settings.files import each
from sovrisk.sources.countries import find_country, user_assigned
from sovrisk.sources.currencies import currency_code
from sovrisk.sources.files import headings
from sovrisk.sources.files.errors import OptionNeeded, offers
from sovrisk.sources.files.grid import Ints, listed, mapped
from sovrisk.sources.files.places import alias, in_company
from sovrisk.sources.files.table import Table

#: Among this many countries, an unknown code is an aggregate's or an old one, and no currency's.
_MANY_COUNTRIES = 20


def describe_rows(table: Table) -> pd.DataFrame:
    """Each `row` that `where` keeps, indexed by position.

    If rows name countries, there are the columns `place` (as written) and `country`. If they name
    series, there are `label` and `series`, and `attrs` has the column that `label` came from.
    """
    spec, lines = table.spec, _selected_lines(table)
    index = pd.Index(lines) if spec.where else pd.RangeIndex(len(lines))
    rows = table.keep(pd.DataFrame({"row": table.body.rows[lines]}, index), "not selected")
    places = table.use("country", _place_columns(table, lines))

    def cells(column: int) -> "pd.Series[str]":
        codes = table.body.codes[:, column]
        if column in places and _is_merged(table, column):
            table.note("each country is named once, and holds for the rows below it")
            codes = pd.Series(codes).where(codes > 0).ffill().fillna(0).to_numpy(int)
        return table.body.text(codes[lines]).set_axis(rows.index)

    if places:
        names = [cells(column) for column in places]
        rows["place"], rows["country"] = names[-1], _countries(table, names)
        is_headed = headings.role(table.heading(places[0]))[0] == "country"
        if is_headed:
            rows["country"] = rows["country"].fillna(mapped(rows["place"], user_assigned))
        rows["country"] = in_company(table, names[0], rows["country"], is_headed)
    if table.kind != "observations":
        return rows

    def series_of(label: str) -> str | None:
        series, rest = headings.split_series(label, spec.series)
        return series if rest in ("", label) else None

    labelled = table.use("series", _series_columns(table, lines, series_of))
    if labelled:
        rows.attrs["label"] = _shared_label(table, lines, labelled)
        rows["label"] = cells(rows.attrs["label"])
        rows["series"] = reduce(pd.Series.fillna, (mapped(cells(c), series_of) for c in labelled))
    elif places and mapped(rows["place"], series_of).count():  # As a ticker does.
        rows.attrs["label"], rows["label"] = places[-1], rows["place"]
        rows["series"] = mapped(rows["place"], series_of).fillna(spec.series or "")
    return rows


def country_rows(table: Table, date_columns: list[int]) -> pd.DataFrame:
    """The wanted rows of a list of events, each with its `country`, `line` and any `problem`."""
    rows, country, is_schedule = describe_rows(table), table.spec.country, table.kind == "schedules"
    if "place" not in rows and not country:
        raise OptionNeeded("it has no column `country`.", "Give --country-column, or --country.")
    # A note has neither country nor date, and fills one cell. A schedule's total comes last.
    codes, has_amount = table.body.codes[rows.index], table.has_number[rows.index]
    has_date = table.body.words.str.contains(r"\d").to_numpy()[codes[:, date_columns]].any(axis=1)
    is_record = has_date | (np.count_nonzero(codes, axis=1) > 1)
    if is_schedule:
        has_date &= has_amount | (codes[:, date_columns[-1]] > 0)
        is_record = has_date | (has_amount & (rows.index < rows.index[has_date].max()))
    if "place" in rows:
        is_record |= rows["country"].notna().to_numpy()
    else:
        rows = rows.assign(place=country, country=country)
    note_text(table, rows["row"][~is_record])
    rows = table.keep(rows[is_record], "of text or totals")
    if country:  # A payment of an unknown country may be one of this country's.
        is_wanted = rows["country"].eq(country) | (rows["country"].isna() & is_schedule)
        rows = table.keep(rows[is_wanted], "of other countries")
    if rows.empty:
        raise SovriskError(f"it has no rows of {country or 'any country'}.")
    unknown = "the country '" + rows["place"][rows["country"].isna()] + "' is unknown"
    return rows.assign(line=rows.index, problem=table.faults[rows.index].fillna(unknown))


def note_text(table: Table, rows: "pd.Series[int]") -> None:
    """Say that these rows are skipped as notes or totals."""
    if len(rows):
        table.note(f"skipped {rows.nunique():,} rows of text or totals, from row {rows.iloc[0]:,}")


def choose_series(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows of the wanted series, in a table whose rows carry a publisher's labels."""
    spec, column = table.spec, rows.attrs["label"]
    is_wanted = rows["series"].isin([spec.series] if spec.series else list(SERIES))
    is_chosen = spec.series and column in table.named(tuple(spec.where))
    if is_wanted.any() and not is_chosen:
        reason = f"without a label under {table.name(column)!r}"
        table.keep(rows[is_wanted | rows["label"].ne("")], reason, "Fill it in, or give --unused.")
        if not is_wanted.all():
            table.note(f"skipped the rows of other series: {listed(rows['label'][~is_wanted], 5)}")
        return table.keep(rows[is_wanted], "of other series")
    most_labels = rows.groupby(rows.get("place", np.zeros(len(rows))))["label"].nunique().max()
    names_others = rows["series"].notna().any() and not spec.where
    if spec.series and (most_labels > 1 or names_others) and not is_chosen:
        others = row_offers(table, column, rows.index[rows["series"].isna()].to_numpy())
        cause = f"of the labels under {table.name(column)!r}, none is known as {spec.series}."
        raise OptionNeeded(cause, others or "Correct --series.")
    return rows.assign(series=pd.Series(spec.series, rows.index, dtype="str"))


def row_offers(table: Table, column: int, lines: Ints) -> str:
    """Each label that these rows have in a column as a value of --where, with samples."""
    codes, name = table.body.codes[lines, column], table.option_name(column)
    distinct, values = pd.unique(codes), table.used.get("rating") or table.used.get("value", [])
    shown = [" | ".join(table.samples(values, lines[codes == code])) for code in distinct[:100]]
    conditions = [f"{name}={label}" for label in table.body.text(distinct)]
    return offers("--where", dict(zip_longest(conditions, shown)))


def _selected_lines(table: Table) -> Ints:
    lines: Ints = np.arange(len(table.body.rows))
    for heading, wanted in table.spec.where.items():
        column = table.find(heading, "--where")[0]
        cells = mapped(table.body.text(table.body.codes[lines, column]), str.casefold)
        for label in each(wanted):
            if not cells.eq(label.strip().casefold()).any():
                cause = f"no row has {label!r} under {heading!r}."
                raise OptionNeeded(cause, row_offers(table, column, lines))
        lines = lines[cells.isin([label.strip().casefold() for label in each(wanted)])]
    return lines


def _place_columns(table: Table, lines: Ints) -> list[int]:
    if table.having("country"):
        return table.having("country")
    are_rates = table.spec.series in QUOTES
    candidates = [c for c in _open_columns(table) if not headings.says(table.labels[c], "base")]
    if are_rates:
        candidates += table.having("unit") + table.having("series") + table.having("code")

    def is_place(label: str) -> bool:
        is_known = find_country(label) or (are_rates and currency_code(label))
        return bool(alias(table, label) or (len(label) > 2 and is_known))

    counts = {}
    for column in candidates:
        labels = _distinct(table, lines, column)
        places = [label for label in labels if is_place(label)]
        only_dollar = all(currency_code(label) == "USD" for label in places)
        is_side_note = not (table.is_mostly_filled(column) or _is_merged(table, column))
        if 2 * len(places) >= len(labels) and not (only_dollar or is_side_note):
            counts[column] = sum(bool(find_country(label)) for label in places)
    return [max(counts, key=counts.__getitem__)] if counts else []


def _open_columns(table: Table) -> list[int]:
    return [column for column in table.worded if column in table.having("")]


def _is_merged(table: Table, column: int) -> bool:
    """Whether each label heads a block of rows, in which the dates start again."""
    starts = np.flatnonzero(table.body.codes[table.has_number, column])
    if table.across or not table.dates or len(starts) < 2 or table.is_mostly_filled(column):
        return False
    dates = table.body.codes[table.has_number, table.dates[0]]
    blocks = np.split(dates, starts[1:])
    is_once_in_a_block = all(len(set(block)) == len(block) for block in blocks)
    return bool(starts[0] == 0 and is_once_in_a_block and len(set(dates)) < len(dates))


def _series_columns(table: Table, lines: Ints, series_of: Callable[[str], str | None]) -> list[int]:
    is_full = table.is_mostly_filled
    headed = [c for c in table.having("series") if is_full(c) or _distinct(table, lines, c)[1:]]
    if headed or "series" in table.declared:
        return table.declared.get("series", headed)
    others = [c for c in _open_columns(table) if c not in table.used["country"] and is_full(c)]
    for column in others:
        labels = _distinct(table, lines, column)
        if labels and 2 * sum(bool(series_of(label)) for label in labels) >= len(labels):
            return [column]
    return others if table.across else []


def _shared_label(table: Table, lines: Ints, names: list[int]) -> int:
    """The first of these columns whose labels serve every country, as BRA.RES.USD.M does not."""
    for column, place in product(names, table.used["country"][:1]):
        pairs = pd.DataFrame(table.body.codes[:, [column, place]][lines]).drop_duplicates()
        if pairs[0].duplicated().any():
            return column
    return names[0]


def _countries(table: Table, columns: list["pd.Series[str]"]) -> "pd.Series[str]":
    """Codes and names come before currencies: ZAR was once the World Bank's code for Congo."""
    found = pd.Series(index=columns[0].index, dtype="str")
    for find in (partial(alias, table), partial(find_country, currencies=False)):
        for cells in columns:
            found = found.fillna(mapped(cells[found.isna()], find))
    if found.nunique() < _MANY_COUNTRIES:
        found = found.fillna(mapped(columns[0][found.isna()], find_country))
    return found


def _distinct(table: Table, lines: Ints, column: int) -> list[str]:
    """Footnotes are left out, where there are rows with numbers."""
    with_numbers = lines[table.has_number[lines]]
    return table.distinct(column, with_numbers if len(with_numbers) else lines)
