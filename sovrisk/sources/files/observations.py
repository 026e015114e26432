"""From a table to observations."""

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.series import GLOBAL_COUNTRY, GLOBAL_SERIES, SERIES
from sovrisk.settings.files import FileSpec
from sovrisk.sources.countries import find_country, plain
from sovrisk.sources.files import quotes, repeats, units
from sovrisk.sources.files.cells import dates_of, read_cells
from sovrisk.sources.files.columns import NAMES, choose_columns, unnamed
from sovrisk.sources.files.grid import Ints, listed
from sovrisk.sources.files.headings import stated_unit
from sovrisk.sources.files.numbers import is_missing
from sovrisk.sources.files.rows import choose_series, describe_rows, mapped
from sovrisk.sources.files.table import Table


def read_observations(table: Table, spec: FileSpec, notes: list[str]) -> pd.DataFrame:
    """The wanted values. A row that must go to quarantine has the reason under `problem`."""
    rows = describe_rows(table, spec)
    # The input format itself: no row is passed over, and no bad row stops the others.
    tidy = "series" in rows and not table.across and _is_tidy(table, rows, spec)
    if tidy and not spec.column:
        columns = unnamed(table.having("value"))
    else:
        columns = choose_columns(table, spec, "place" in rows, notes)
    if columns.empty:
        raise SovriskError("it has no column of numbers. Add one with the heading `value`.")
    if tidy:
        rows = rows[rows["series"].eq(spec.series)] if spec.series else rows
    elif "series" in rows:
        rows = rows[table.numeric[:, columns.index].sum(axis=1)[rows.index] > 0]
        if len(rows):
            rows = _in_one_currency(table, choose_series(rows, spec, notes), spec)
    if not len(rows):
        raise SovriskError(f"it holds no values{f' of {spec.series}' if spec.series else ''}.")

    cells = _cells(table, spec, rows, columns, tidy)
    if cells["aside"].any():
        aside = cells["row"][cells["aside"]].unique()
        notes.append(f"skipped {len(aside):,} rows of text or totals, from row {aside[0]:,}")
    cells = _with_series(cells[~cells["aside"]], spec, tidy)
    offered, names_countries = cells, "place" in rows or columns["country"].count() > 0
    cells = _with_countries(cells, spec, tidy, names_countries, notes)
    cells = units.with_units(_without_estimates(table, cells, notes), spec.unit, tidy, notes)
    if not tidy:
        labels = [*table.title, *(label for i in columns.index for label in table.labels[i])]
        cells = _against_the_dollar(table, spec, cells, offered, labels, notes)
    cells = repeats.one_value(repeats.one_period(cells, notes), spec, tidy, notes)
    if not tidy:
        sound = cells[cells["problem"].isna()]
        units.check_size(sound, table.title, notes)
        if sound["date"].nunique() > 2 and sound["date"].dt.day.eq(1).all():
            notes.append(
                "every date is the 1st of a month. If each stands for a whole period, give "
                "--period month, quarter or year to date it at the last day."
            )
    return cells


def _is_tidy(table: Table, rows: pd.DataFrame, spec: FileSpec) -> bool:
    own_names = {plain(name) for name in SERIES}
    labels = rows["label"].unique()[:1000]
    is_format = (
        all(map(table.having, ("country", "unit"))) and plain(rows.attrs["heading"]) == "series"
    )
    return len(table.having("value")) == 1 and (
        any(plain(label) in own_names for label in labels) or (is_format and not spec.series)
    )


def _in_one_currency(table: Table, rows: pd.DataFrame, spec: FileSpec) -> pd.DataFrame:
    """The WEO gives GDP both in local currency and in dollars."""
    texts = _text(table, "unit", rows.index.to_numpy()).set_axis(rows.index)
    currency = mapped(texts, lambda text: stated_unit(text)[0])
    keys = [rows[name] for name in ("place", "series") if name in rows]
    rival = currency.groupby(keys).transform("nunique") > 1
    return rows[~(rival & currency.eq("lcu" if (spec.unit or "").startswith("usd") else "usd"))]


def _cells(
    table: Table, spec: FileSpec, rows: pd.DataFrame, columns: pd.DataFrame, tidy: bool
) -> pd.DataFrame:
    """Every value where these rows and columns cross, with all that either says about it."""
    i, j = np.divmod(np.arange(len(rows) * len(columns)), len(columns))
    lines, indices = rows.index.to_numpy()[i], columns.index.to_numpy()[j]
    names = pd.DataFrame(
        {
            name: (rows[name].take(i) if name in rows else columns[name].take(j)).array
            for name in NAMES
        }
    )
    groups = (
        names.groupby(["place", "country", "label"], dropna=False, sort=False).ngroup().to_numpy()
    )
    cells = read_cells(table, spec, lines, indices, groups, tidy)
    lines, groups = lines[cells.index], groups[cells.index]
    cells = cells.join(names).reset_index(drop=True).assign(available=np.datetime64("NaT", "us"))
    for name in ("unit", "scale", "source", "last_actual"):
        cells[name] = _text(table, name, lines)
    if {"obs value", "scale"} <= {plain(labels[0]) for labels in table.labels}:
        # In the IMF's SDMX files SCALE is a hint for display. Beside a digit, values are whole.
        cells["scale"] = mapped(cells["scale"], lambda scale: "units" if scale.isdigit() else "")
    for column in table.having("available")[:1]:
        text = _text(table, "available", lines)
        published = dates_of(table, spec, text.set_axis(cells["row"]), groups, column)
        cells["available"] = published["date"]
        unread = text[cells["available"].isna() & ~is_missing(text)]
        cells["problem"] = cells["problem"].fillna("available '" + unread + "' is not a date")
    return cells


def _text(table: Table, role: str, lines: Ints) -> "pd.Series[str]":
    found = table.having(role)
    return table.body.text(table.body.codes[lines, found[0]] if found else np.zeros_like(lines))


def _with_series(cells: pd.DataFrame, spec: FileSpec, tidy: bool) -> pd.DataFrame:
    if tidy:
        unknown = cells["label"][~cells["series"].isin(list(SERIES))]
        problem = cells["problem"].fillna("the series '" + unknown + "' is unknown")
        return cells.assign(series=cells["series"].fillna(cells["label"]), problem=problem)
    if not spec.series and cells["series"].isna().any():
        raise SovriskError(
            "it does not say which series it holds. Give --series and --unit to `sovrisk ingest`. "
            f"The series are: {', '.join(SERIES)}."
        )
    return cells.assign(series=cells["series"].fillna(spec.series or ""))


def _with_countries(
    cells: pd.DataFrame, spec: FileSpec, tidy: bool, named: bool, notes: list[str]
) -> pd.DataFrame:
    """The option picks one of the countries that a file names, or supplies the one it does not."""
    is_global = cells["series"].isin(GLOBAL_SERIES)
    if not named:
        pair = spec.path.stem.split(" ")[0]
        from_name = cells["series"].eq("fx_rate").all() and "usd" in pair.lower()
        country = spec.country or (find_country(pair) if from_name else None)
        if not (country or is_global.all()):
            raise SovriskError("it names no country that is known. Give --country, such as BRA.")
        if country and not spec.country:
            notes.append(f"the country is {country}, from the file's name")
        return cells.assign(
            country=pd.Series(country, cells.index, "str").mask(is_global, GLOBAL_COUNTRY)
        )
    cells = cells.assign(
        country=cells["country"].mask(is_global & cells["place"].eq(""), GLOBAL_COUNTRY)
    )
    unknown = cells["country"].isna()
    if spec.country:
        if not cells["country"].eq(spec.country).any():
            held = listed(cells["country"].fillna(cells["place"]), 30)
            raise SovriskError(
                f"it has no values for {spec.country}, only {held}. Correct --country."
            )
        return _unplaced(cells.loc[cells["country"].eq(spec.country)])
    skipped = unknown & (not tidy) & cells["place"].ne("")
    if skipped.any():
        notes.append(f"skipped as aggregates or unknown: {listed(cells['place'][skipped], 60)}")
    return _unplaced(cells[~skipped])


def _unplaced(cells: pd.DataFrame) -> pd.DataFrame:
    places = cells["place"][cells["country"].isna()]
    problem = cells["problem"].fillna("the country '" + places + "' is unknown")
    return cells.assign(country=cells["country"].fillna(places), problem=problem)


def _without_estimates(table: Table, cells: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    if not table.having("last_actual"):
        return cells
    last = pd.to_numeric(cells["last_actual"], errors="coerce")
    later = cells["date"].dt.year > last.where(last > 0).fillna(last[last > 0].median())
    notes.append(f"left out {later.sum():,} estimates and projections, after each last actual year")
    return cells.iloc[np.flatnonzero(~later)]


def _against_the_dollar(
    table: Table,
    spec: FileSpec,
    cells: pd.DataFrame,
    offered: pd.DataFrame,
    labels: list[str],
    notes: list[str],
) -> pd.DataFrame:
    """The `cells` that were chosen, among those `offered`, with exchange rates per dollar."""
    is_quote = cells["series"].isin(units.QUOTES)
    if not is_quote.any():
        return cells
    body, places = table.body, list(offered["place"].dropna().unique())
    quotes.check_direction(cells[is_quote])
    dollars = offered[offered["place"].isin(list(filter(quotes.is_dollar, places)))]
    headings = [names[0] for names in table.labels]
    across = [i for i, name in enumerate(headings) if quotes.is_dollar(name)]
    if across and not table.across:
        column = unnamed(across[:1])
        dollars = _cells(table, spec, describe_rows(table, spec), column, False)
    if dollars.empty or offered["country"].isna().all():
        constants = body.text(body.codes[0, (body.codes == body.codes[:1]).all(axis=0)])
        quotes.check_base([*labels, spec.path.stem, *constants] if dollars.empty else [])
        return cells
    converted = quotes.per_dollar(cells[is_quote], dollars, headings + places, notes)
    return pd.concat([cells[~is_quote], converted])
