"""From a table to observations."""

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.series import PROJECTABLE, QUOTES, SERIES
from sovrisk.sources.files import crosses, guards, places, sizes
from sovrisk.sources.files.cells import read_cells
from sovrisk.sources.files.columns import NAMES, NO_SERIES, choose_columns, unnamed
from sovrisk.sources.files.damage import check_locale
from sovrisk.sources.files.dates import with_availability
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.headings import split_series
from sovrisk.sources.files.measures import with_units
from sovrisk.sources.files.rows import choose_series, describe_rows, note_text
from sovrisk.sources.files.table import Table
from sovrisk.sources.vocabulary import plain
from sovrisk.sources.weo import edition_day, last_actual_year

_DAY = ["country", "series", "date", "available"]
#: A quarter's figure for one of these is not a year's.
_YEARLY = ("gdp", "fx_interest", "exports", "imports")
_TWO_VALUES = "the same day has another value; give each its `available` date"


def read_observations(table: Table) -> pd.DataFrame:
    """The wanted values. One that must go to quarantine has the reason under `problem`."""
    spec, rows = table.spec, describe_rows(table)
    table.is_tidy = _is_input_format(table, rows)
    is_plain = table.is_tidy and not spec.column
    columns = unnamed(table.having("value")) if is_plain else choose_columns(table, "place" in rows)
    if columns.empty:
        raise OptionNeeded("it has no column of numbers.", "Name one with --column.")
    table.use("value", columns.index.tolist())
    # A column that the user has picked outranks the title. One in a saved description does not.
    is_open = spec.unused is not None if spec.column else columns["series"].isna().all()
    if is_open and "series" not in rows:
        _check_title(table)
    check_locale(table.body, columns.index.to_numpy())
    rows = _of_wanted_series(table, rows)

    cells = _with_series(table, _without_remarks(table, _values(table, rows, columns)))
    if not table.is_tidy and len(cells) and cells["series"].isin(QUOTES).all():
        quoted = crosses.dollar_columns(table, columns)
        dollars = _values(table, rows, unnamed(quoted)) if quoted else cells[:0]
        cells = crosses.per_dollar(table, cells, dollars)
    if "place" in rows or columns["country"].count():
        cells = places.of_wanted_countries(table, cells)
    else:
        cells = places.with_given_country(table, cells)
    table.check_losses()
    cells = with_units(table, _without_estimates(table, cells))
    if cells.empty:
        return cells
    guards.check_newest(table, cells, ["country", "series"])
    source = table.cells("source", cells["line"].to_numpy()).replace("", spec.path.name)
    cells = _one_period(table, cells.assign(source=source.array))
    cells = guards.without_repeats(table, cells, _DAY, ["value", "unit"], _TWO_VALUES)
    table.keep(cells, "repeating a day")
    return cells if table.is_tidy else sizes.checked(table, cells)


def _is_input_format(table: Table, rows: pd.DataFrame) -> bool:
    if "series" not in rows or table.across or len(table.having("value")) != 1:
        return False
    is_headed, wanted = plain(table.name(rows.attrs["label"])) == "series", table.spec.series
    # A publisher's label may be one of our names by chance, among labels that are not.
    if set(map(plain, SERIES)) & set(map(plain, rows["label"].unique()[:1000])):
        return bool(is_headed or not wanted or rows["series"].notna().mean() > 0.5)
    return bool(is_headed and table.having("country") and table.having("unit") and not wanted)


def _check_title(table: Table) -> None:
    """A terminal names the contract above the table, and the columns only by their field."""
    named = {
        split_series(text, None)[0] or "": text for text in table.title if "cds" in plain(text)
    }
    tenors, wanted = [name for name in named if name.startswith("cds_")], table.spec.series or ""
    if tenors and wanted.startswith("cds_") and wanted not in tenors:
        raise OptionNeeded(f"{named[tenors[0]]!r} is not {wanted}.", "Correct --series.")


def _of_wanted_series(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    if table.is_tidy and table.spec.series:
        rows = table.keep(rows[rows["series"].eq(table.spec.series)], "of other series")
    elif "series" in rows and not table.is_tidy:
        has_value = np.asarray(table.numeric[:, table.used["value"]].any(axis=1))
        rows = table.keep(rows.loc[has_value[rows.index]], "without a value")
        rows = choose_series(table, rows) if len(rows) else rows
    if not len(rows):
        raise SovriskError(f"it holds no values of {table.spec.series or 'any series'}.")
    return rows


def _values(table: Table, rows: pd.DataFrame, columns: pd.DataFrame) -> pd.DataFrame:
    """Every value where these rows and columns cross, with its `line`, `column` and `NAMES`."""
    row, column = np.divmod(np.arange(len(rows) * len(columns), dtype=np.int32), len(columns))
    taken = (rows[name].take(row) if name in rows else columns[name].take(column) for name in NAMES)
    names = pd.DataFrame({texts.name: texts.array for texts in taken})
    groups = names.groupby(NAMES[:3], dropna=False, sort=False).ngroup().to_numpy()
    lines, indices = rows.index.to_numpy()[row], columns.index.to_numpy()[column]
    cells = read_cells(table, lines, indices, groups)
    cells = cells.join(names.assign(line=lines, column=indices))
    return with_availability(table, cells, groups[cells.index]).reset_index(drop=True)


def _without_remarks(table: Table, cells: pd.DataFrame) -> pd.DataFrame:
    is_remark = table.keep(cells, "without a value")["is_remark"]
    if not is_remark.any():
        return cells
    note_text(table, cells["row"][is_remark])
    table.keep(cells[table.has_number[cells["line"]] | ~is_remark], "of text")
    if cells["row"][is_remark].nunique() > sizes.FEW_VALUES:
        table.keep(cells[~is_remark], "without a date", "Correct them, or give --date-column.")
    return table.keep(cells[~is_remark], "of totals")


def _with_series(table: Table, cells: pd.DataFrame) -> pd.DataFrame:
    if table.is_tidy:
        unknown = cells["label"][~cells["series"].isin(list(SERIES))]
        problem = cells["problem"].fillna("the series '" + unknown + "' is unknown")
        return cells.assign(series=cells["series"].fillna(unknown), problem=problem)
    if not table.spec.series and cells["series"].isna().any():
        raise OptionNeeded(*NO_SERIES)
    return cells.assign(series=cells["series"].fillna(table.spec.series or ""))


def _without_estimates(table: Table, cells: pd.DataFrame) -> pd.DataFrame:
    """Past a row's last actual year, keep only projections, which date from their edition."""
    if not table.having("last_actual"):
        return cells
    text = table.cells("last_actual", cells["line"].to_numpy())
    year = pd.Series(list(map(last_actual_year, cells["country"], text)), cells.index, dtype=int)
    is_estimate = cells["date"].dt.year > year.where(year > 0).fillna(year[year > 0].median())
    stated = [*table.cells("edition", text.index[:1].to_numpy()), *table.remarks]
    edition = cells["available"].fillna(edition_day([*stated, table.spec.path.stem]) or pd.NaT)
    is_projection = is_estimate & (edition < cells["date"]) & cells["series"].isin(PROJECTABLE)
    is_estimate &= ~is_projection
    if is_estimate.any():
        table.note(f"left out {is_estimate.sum():,} estimates, after each row's last actual year")
    if edition.isna().any():
        table.note("to keep projections, put the edition in the file's name, as in WEOApr2025")
    cells = cells.assign(available=cells["available"].mask(is_projection, edition))
    return table.keep(cells[~is_estimate], "of estimates alone")


def _one_period(table: Table, cells: pd.DataFrame) -> pd.DataFrame:
    """Where 2019, 2019Q4 and 2019M12 all end on one day, keep the shortest, or a flow's year."""
    is_yearly = cells["series"].isin(_YEARLY)
    if cells["months"].nunique() > 1:
        rank = cells["months"].mask(is_yearly, -cells["months"]).where(cells["problem"].isna())
        day, series = (cells.groupby(key, dropna=False).ngroup() for key in (_DAY, _DAY[:2]))
        is_spare = rank > rank.groupby(day).transform("min")
        # Averages or sums must not fill the gaps between end-of-period values.
        disagrees = is_spare & cells["value"].groupby(day).transform("nunique").gt(1)
        is_longer = rank > rank.groupby(series).transform("min")
        is_spare |= disagrees.groupby(series).transform("any") & is_longer
        if is_spare.any():
            kept = "years" if is_yearly.all() else "shortest"
            table.note(f"it mixes periods: kept the {kept}, and left {is_spare.sum():,} values out")
        cells, is_yearly = (
            table.keep(cells[~is_spare], "of another frequency"),
            is_yearly[~is_spare],
        )
    for name in cells["series"][is_yearly & cells["months"].between(1, 11)].unique():
        table.note(f"{name} is given by month or quarter. Each value must be a whole year's.")
    return cells
