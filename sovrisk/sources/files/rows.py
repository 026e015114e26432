"""Which rows are wanted, and whose country and series each one names."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.series import SERIES
from sovrisk.settings.files import FileSpec
from sovrisk.sources.countries import find_country, user_assigned
from sovrisk.sources.files import headings
from sovrisk.sources.files.grid import listed
from sovrisk.sources.files.table import Table


def mapped(text: "pd.Series[str]", meaning: Callable[[str], str | None]) -> "pd.Series[str]":
    """Apply a function once to each distinct text."""
    codes, distinct = text.factorize(use_na_sentinel=False)
    meanings = pd.Series(
        [meaning(word) if word == word else None for word in distinct], dtype="str"
    )
    return meanings.take(codes).set_axis(text.index)


def describe_rows(table: Table, spec: FileSpec) -> pd.DataFrame:
    """The rows that `spec.where` keeps, indexed by position.

    If rows name countries, there are the columns `place` (as written) and `country`. If they name
    series, there are `label` and `series`.
    """
    body = table.body
    rows = pd.DataFrame(index=pd.RangeIndex(len(body.rows)))
    spare = [
        index
        for index, labels in enumerate(table.labels)
        if not table.numeric[:, index].any() and index not in table.dates
        if headings.role(labels[0])[0] in ("", "date" * table.across) and body.codes[:, index].any()
    ]
    places = table.having("country") or _holding(table, spare, _listed_country)
    if spec.country_column:
        places = table.find(spec.country_column, "--country-column")[:1]
    elif not places and (spec.series or "").startswith("fx_"):
        places = _holding(table, table.having("unit") + table.having("series"), _listed_country)
    if places:
        rows["place"] = body.column(places[-1])
        rows["country"] = _countries([body.column(index) for index in places])
        if places == table.having("country"):
            rows["country"] = rows["country"].fillna(mapped(rows["place"], user_assigned))

    def series_of(label: str) -> str | None:
        series, rest = headings.split_series(label, spec.series)
        return series if rest in ("", label) else None

    spare = [index for index in spare if index not in places]
    names = table.having("series") or _holding(table, spare, series_of)
    if names := names or (spare if table.across else []):
        rows["label"] = body.column(names[0])
        rows["series"] = mapped(rows["label"], series_of)
        for index in names[1:]:
            rows["series"] = rows["series"].fillna(mapped(body.column(index), series_of))
        rows.attrs["heading"] = table.name(names[0])
    elif places and (named := mapped(rows["place"], series_of)).count():  # As a ticker does.
        rows = rows.assign(label=rows["place"], series=named.fillna(spec.series or ""))
        rows.attrs["heading"] = table.name(places[-1])
    for heading, wanted in spec.where.items():
        cells = body.column(table.find(heading, "--where")[0])[rows.index]
        rows = rows[mapped(cells, lambda cell: cell.casefold()) == wanted.strip().casefold()]
        if not len(rows):
            raise SovriskError(f"no row has {wanted!r} under {heading!r}. It has {listed(cells)}.")
    return rows


def choose_series(rows: pd.DataFrame, spec: FileSpec, notes: list[str]) -> pd.DataFrame:
    """The rows of the wanted series, in a table whose rows carry a publisher's labels."""
    matching = rows["series"].eq(spec.series) if spec.series else rows["series"].isin(list(SERIES))
    heading = rows.attrs["heading"]
    if matching.any():
        if not matching.all():
            notes.append(f"skipped the rows of other series: {listed(rows['label'][~matching], 5)}")
        return rows[matching]
    each = rows.groupby(rows.get("place", np.zeros(len(rows))))["label"].nunique()
    if spec.series and (each.max() > 1 or (rows["series"].notna().any() and not spec.where)):
        raise SovriskError(
            f"{heading!r} holds {listed(rows['label'])}, and none is known as {spec.series}. "
            f'Choose one, as in --where "{heading}={rows["label"].iloc[0]}".'
        )
    return rows.assign(series=pd.Series(spec.series, rows.index, dtype="str"))


def _countries(columns: list["pd.Series[str]"]) -> "pd.Series[str]":
    """Codes and names come before currencies: ZAR was once the World Bank's code for Congo."""
    found = pd.Series(index=columns[0].index, dtype="str")
    for cells in columns:
        found = found.fillna(mapped(cells, lambda cell: find_country(cell, currencies=False)))
    if found.nunique() < 20:
        found = found.fillna(mapped(columns[0], find_country))
    return found


def _listed_country(label: str) -> str | None:
    return None if re.fullmatch(r"\w\w", label) else find_country(label)


def _holding(table: Table, columns: list[int], meaning: Callable[[str], str | None]) -> list[int]:
    """The first of these columns in which at least half of the distinct labels have a meaning."""
    for index in columns:
        labels = [label for label in table.body.column(index).unique()[:100] if label]
        if labels and 2 * sum(meaning(label) is not None for label in labels) >= len(labels):
            return [index]
    return []
