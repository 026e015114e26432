"""From a table to observations."""

from datetime import date

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.series import QUOTES, SERIES
from sovrisk.settings.files import FileSpec
from sovrisk.sources.files import crosses, places, repeats, sizes
from sovrisk.sources.files.cells import dates_of, read_cells
from sovrisk.sources.files.columns import NAMES, choose_columns, unnamed
from sovrisk.sources.files.damage import check_locale
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.grid import Ints
from sovrisk.sources.files.headings import split_series
from sovrisk.sources.files.ledger import Ledger
from sovrisk.sources.files.measures import with_units
from sovrisk.sources.files.numbers import is_missing
from sovrisk.sources.files.rows import choose_series, describe_rows
from sovrisk.sources.files.table import Table
from sovrisk.sources.vocabulary import plain
from sovrisk.sources.weo import edition_day, last_actual_year

#: Below this many bad values, each is easily seen in quarantine, whatever their share.
_FEW_VALUES = 12
_PROJECTED = (
    *("gross_debt", "primary_balance", "revenue", "interest", "current_account"),
    *("real_growth", "nominal_growth", "inflation"),
)


def read_observations(table: Table, spec: FileSpec, ledger: Ledger) -> pd.DataFrame:
    """The wanted values. One that must go to quarantine has the reason under `problem`."""
    rows = describe_rows(table, spec, ledger)
    # In the input format no row is passed over, and no bad row stops the others.
    tidy = _is_input_format(table, rows, spec)
    if tidy and not spec.column:
        columns = unnamed(table.having("value"))
    else:
        columns = choose_columns(table, spec, "place" in rows, ledger)
    if columns.empty:
        raise SovriskError("it has no column of numbers. Add one with the heading `value`.")
    if columns["series"].isna().all() and "series" not in rows and not spec.column:
        _check_title(table, spec)
    check_locale(table.body, columns.index.to_numpy())
    rows = _of_wanted_series(table, rows, columns, spec, tidy, ledger)

    def read_column(index: int) -> pd.DataFrame:
        return _values(table, spec, rows, unnamed([index]), tidy)

    cells = _values(table, spec, rows, columns, tidy)
    cells = _with_series(_without_remarks(table, cells, ledger), spec, tidy)
    names_countries = "place" in rows or columns["country"].count() > 0
    if names_countries:
        if not tidy and len(cells) and cells["series"].isin(QUOTES).all():
            cells = crosses.per_dollar(table, spec, rows, cells, read_column, ledger)
        cells = places.of_wanted_countries(cells, spec, tidy, ledger)
    else:
        cells = places.with_given_country(cells, spec, table.title, ledger)
    ledger.check_losses()
    cells = with_units(table, _without_estimates(table, cells, spec, ledger), spec, tidy, ledger)
    if cells.empty:
        raise SovriskError("it holds no values for any country that is known.")
    cells = repeats.one_value(table, repeats.one_period(cells, ledger), spec, tidy, ledger)

    advised = cells.loc[cells["option"].notna(), ["problem", "option"]]
    cells.loc[advised.index, "problem"] = advised["problem"] + " (see " + advised["option"] + ")"
    if not tidy:
        _check_whole(cells, ledger)
        cells = sizes.without_inverted_rates(cells, spec.path.stem, ledger)
    source = _cells_under(table, "source", cells["line"].to_numpy()).set_axis(cells.index)
    return cells.assign(source=source.replace("", spec.path.name))


def _is_input_format(table: Table, rows: pd.DataFrame, spec: FileSpec) -> bool:
    if "series" not in rows or table.across or len(table.having("value")) != 1:
        return False
    own_names = {plain(name) for name in SERIES}
    if any(plain(label) in own_names for label in rows["label"].unique()[:1000]):
        # A publisher's label may be one of our names by chance, among labels that are not.
        is_ours = rows["series"].notna().mean() > 0.5
        if is_ours or not spec.series or plain(table.name(rows.attrs["label"])) == "series":
            return True
    has_columns = bool(table.having("country") and table.having("unit"))
    return has_columns and plain(table.name(rows.attrs["label"])) == "series" and not spec.series


def _check_title(table: Table, spec: FileSpec) -> None:
    """A terminal names the contract above the table, and the columns only by their field."""
    named = {split_series(text, None)[0]: text for text in table.title if "cds" in plain(text)}
    tenors = [series for series in named if series and series.startswith("cds_")]
    if tenors and spec.series and spec.series.startswith("cds_") and spec.series not in tenors:
        raise OptionNeeded(
            f"{named[tenors[0]]!r} is not {spec.series}.", "Correct --series, or give --column."
        )


def _of_wanted_series(
    table: Table,
    rows: pd.DataFrame,
    columns: pd.DataFrame,
    spec: FileSpec,
    tidy: bool,
    ledger: Ledger,
) -> pd.DataFrame:
    if tidy and spec.series:
        rows = rows[rows["series"].eq(spec.series)]
        ledger.keep(table.body.rows[rows.index], "of other series")
    elif "series" in rows and not tidy:
        has_value = np.asarray(table.numeric[:, columns.index].any(axis=1))
        rows = rows.loc[has_value[rows.index]]
        ledger.keep(table.body.rows[rows.index], "without a value")
        if len(rows):
            rows = choose_series(table, rows, spec, ledger)
    if not len(rows):
        raise SovriskError(f"it holds no values of {spec.series or 'any series'}.")
    return rows


def _values(
    table: Table, spec: FileSpec, rows: pd.DataFrame, columns: pd.DataFrame, tidy: bool
) -> pd.DataFrame:
    """Every value where these rows and columns cross, with its `line`, `column` and `NAMES`."""
    row, column = np.divmod(np.arange(len(rows) * len(columns), dtype=np.int32), len(columns))
    names = pd.DataFrame(
        {
            name: (rows[name].take(row) if name in rows else columns[name].take(column)).array
            for name in NAMES
        }
    )
    series = names.groupby(["place", "country", "label"], dropna=False, sort=False)
    groups = series.ngroup().to_numpy()
    lines, indices = rows.index.to_numpy()[row], columns.index.to_numpy()[column]
    names = names.assign(line=lines, column=indices, available=np.datetime64("NaT", "us"))
    cells = read_cells(table, spec, lines, indices, groups, tidy)
    lines, groups = lines[cells.index], groups[cells.index]
    cells = cells.join(names).reset_index(drop=True)
    if table.having("available"):
        text = _cells_under(table, "available", lines)
        heading = table.having("available")[0]
        published = dates_of(table, spec, text.set_axis(cells["row"]), groups, heading)["date"]
        unread = text[published.isna() & ~is_missing(text)]
        cells["available"] = published
        cells["problem"] = cells["problem"].fillna("available '" + unread + "' is not a date")
    return cells


def _cells_under(table: Table, role: str, lines: Ints) -> "pd.Series[str]":
    """These rows' cells in the column of a role. They are empty if there is none."""
    found = table.having(role)
    return table.body.text(table.body.codes[lines, found[0]] if found else np.zeros_like(lines))


def _without_remarks(table: Table, cells: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    ledger.keep(cells["row"], "without a value")
    if not cells["is_remark"].any():
        return cells
    remarks = cells["row"][cells["is_remark"]].unique()
    ledger.note(f"skipped {len(remarks):,} rows of text or totals, from row {remarks[0]:,}")
    ledger.keep(cells["row"][table.has_number[cells["line"]] | ~cells["is_remark"]], "of text")
    cells = cells[~cells["is_remark"]]
    if len(remarks) > _FEW_VALUES:
        ledger.keep(cells["row"], "without a date", "Correct them, or give --date-column.")
    ledger.keep(cells["row"], "of totals")
    return cells


def _with_series(cells: pd.DataFrame, spec: FileSpec, tidy: bool) -> pd.DataFrame:
    if tidy:
        unknown = cells["label"][~cells["series"].isin(list(SERIES))]
        problem = cells["problem"].fillna("the series '" + unknown + "' is unknown")
        return cells.assign(series=cells["series"].fillna(unknown), problem=problem)
    if not spec.series and cells["series"].isna().any():
        raise OptionNeeded(
            "it does not say which series it holds.",
            f"Give --series and --unit to `sovrisk ingest`. The series are: {', '.join(SERIES)}.",
        )
    return cells.assign(series=cells["series"].fillna(spec.series or ""))


def _without_estimates(
    table: Table, cells: pd.DataFrame, spec: FileSpec, ledger: Ledger
) -> pd.DataFrame:
    """Past a row's last actual year, keep only projections, which date from their edition."""
    if not table.having("last_actual"):
        return cells
    text = _cells_under(table, "last_actual", cells["line"].to_numpy()).set_axis(cells.index)
    year = pd.Series(list(map(last_actual_year, cells["country"], text)), cells.index, dtype=int)
    last_actual = year.where(year > 0).fillna(year[year > 0].median())
    is_estimate = cells["date"].dt.year > last_actual
    edition = cells["available"].fillna(edition_day([*table.remarks, spec.path.stem]) or pd.NaT)
    is_projection = is_estimate & (edition < cells["date"]) & cells["series"].isin(_PROJECTED)
    if is_projection.any():
        day = edition[is_projection].max()
        ledger.note(f"kept {is_projection.sum():,} projections, as published by {day:%Y-%m-%d}")
    is_estimate &= ~is_projection
    if is_estimate.any():
        ledger.note(f"left out {is_estimate.sum():,} estimates, after each row's last actual year")
    cells = cells.assign(available=cells["available"].mask(is_projection, edition))[~is_estimate]
    ledger.keep(cells["row"], "of estimates alone")
    return cells


def _check_whole(cells: pd.DataFrame, ledger: Ledger) -> None:
    """What only the values together can show."""
    bad = cells[cells["problem"].notna()]
    if len(cells) > len(bad) > max(len(cells) / 2, _FEW_VALUES):
        raise SovriskError(
            f"only {len(cells) - len(bad):,} of its {len(cells):,} values can be used. In row "
            f"{bad['row'].iloc[0]:,}, {bad['problem'].iloc[0]}."
        )
    sound = cells.drop(index=bad.index)
    sizes.check_sizes(sound, ledger)
    is_undated_year = sound["months"].eq(12) & sound["available"].isna()
    if sound["date"][is_undated_year].dt.year.gt(date.today().year).any():
        ledger.note(
            "it runs into the future, and does not say where its actual figures end. Remove the "
            "years that are estimates or projections, or they load as facts."
        )
    if sound["date"].nunique() > 2 and sound["date"].dt.day.eq(1).all():
        ledger.note(
            "every date is the 1st of a month. If each stands for a whole period, give "
            "--period month, quarter or year to date it at the last day."
        )
