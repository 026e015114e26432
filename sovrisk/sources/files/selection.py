"""Which rows and columns are wanted, and whose country and series each holds.

Rows and columns are described alike: a frame, indexed by position, of `place` (the label that may
name a country), `country`, `label` (the one that may name a series) and `series`.
"""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.series import SERIES
from sovrisk.settings.files import FileSpec
from sovrisk.sources.countries import currency_code, find_country, is_user_assigned, plain
from sovrisk.sources.files import headings
from sovrisk.sources.files.grid import listed
from sovrisk.sources.files.table import Table

#: Words that are also a country's or a currency's code.
_NOT_CODES = {"id", "no", "all", "to", "in", "at", "as", "by", "am", "pm", "ma", "sd", "se", "top"}


def mapped(text: "pd.Series[str]", meaning: Callable[[str], str | None]) -> "pd.Series[str]":
    """Apply a function once to each distinct text."""
    codes, distinct = text.factorize(use_na_sentinel=False)
    meanings = pd.Series(
        [meaning(word) if word == word else None for word in distinct], dtype="str"
    )
    return meanings.take(codes).set_axis(text.index)


def describe_rows(table: Table, spec: FileSpec) -> pd.DataFrame:
    """The rows that `spec.where` keeps. A column is absent if no cell of a row speaks of it."""
    body = table.body
    rows = pd.DataFrame(index=pd.RangeIndex(len(body.rows)))
    spare = [
        index
        for index, labels in enumerate(table.labels)
        if not table.numeric[:, index].any() and index not in table.dates
        if not headings.role(labels[0])[0] and body.codes[:, index].any()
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
            rows["country"] = rows["country"].fillna(mapped(rows["place"], _assigned))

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


def choose_columns(
    table: Table, spec: FileSpec, has_places: bool, notes: list[str]
) -> pd.DataFrame:
    """The columns of values, in a table whose dates run down."""
    if spec.column:
        candidates = table.find(spec.column, "--column")
    else:
        candidates = [
            index
            for index, labels in enumerate(table.labels)
            if headings.role(labels[0])[0] in ("", "value", "interest") and index not in table.dates
            if any(labels) or table.numeric[:, index].any()
        ]
    columns = pd.DataFrame(
        [_describe_column(table, index, spec) for index in candidates],
        candidates,
        ["place", "country", "label", "series"],
        dtype="str",
    )
    if has_places:
        columns["country"] = pd.Series(dtype="str")
    if spec.column and spec.series and len(columns) == 1:
        return columns.assign(series=spec.series)

    filled = table.numeric.sum(axis=0)[candidates] > 0
    named = columns.index.isin(table.having("value"))
    kept = columns[filled | named]
    is_wanted = kept["series"].eq(spec.series) if spec.series else kept["series"].isin(list(SERIES))
    others = kept[kept["series"].notna() & ~is_wanted]
    kept = kept[is_wanted | (kept["series"].isna() & (bool(spec.series) or not is_wanted.any()))]
    if kept["country"].notna().any() and not (named.sum() == 1 and kept["country"].count() == 1):
        kept = kept[kept["country"].notna()]
    if kept.empty and len(others):
        raise SovriskError(
            f"its columns are {listed(others['label'], 30)}, and none is known as {spec.series}. "
            "Correct --series, or choose one with --column."
        )
    keys = [kept["country"].fillna(""), kept["series"].fillna(spec.series or "")]
    chosen = [_best(table, group, spec) for _, group in kept.groupby(keys)]
    kept = kept.loc[sorted(chosen)]
    skipped = ~columns.index.isin(kept.index)
    for why, among in (("", filled), (" without numbers", ~filled & (not has_places))):
        if (skipped & among).any():
            notes.append(
                f"skipped the columns{why}: {listed(columns['label'][skipped & among], 60)}"
            )
    return kept


def _best(table: Table, rivals: pd.DataFrame, spec: FileSpec) -> int:
    """The one column, among several of a country, that says it is the value."""
    words = {index: plain(table.labels[index][0]) for index in rivals.index}
    quotes = [i for i in words if not headings.BESIDE_PRICE.fullmatch(words[i])]
    for found in (
        list(rivals.index),
        list(rivals.index[rivals["series"].notna()]),
        [index for index in table.having("value") if index in words],
        quotes if len(quotes) == 1 and words[quotes[0]] in headings.PRICES else [],
        [
            index
            for index in words
            if words[index] not in ("", "id", "no", "n", "index", "unnamed 0")
        ],
    ):
        if len(found) == 1:
            return int(found[0])
    wanted = spec.series or "the series"
    example = table.labels[rivals.index[0]][0] or table.name(rivals.index[0])
    raise SovriskError(
        f"any of the columns {listed(rivals['label'], 30)} could be {wanted}. Choose one by its "
        f'heading or letter, as in --column "{example}".'
    )


def _describe_column(table: Table, index: int, spec: FileSpec) -> list[str | None]:
    two_letter = sum(len(labels[0]) == 2 for labels in table.labels) > 2
    place, country, series = table.labels[index][0], None, None
    for label in filter(None, table.labels[index]):
        named, rest = headings.split_series(label, spec.series)
        is_word = plain(rest) in _NOT_CODES and not (
            rest.isupper() and (two_letter or rest == "ALL")
        )
        invented = None if currency_code(rest) else _assigned(rest)  # XAU is gold.
        found = None if is_word else find_country(rest) or invented
        if found and not country:
            place, country = label, found
        # "GDP growth" is not GDP.
        series = series or (named if found or rest in ("", label) else None)
    return [place, country, table.name(index), series]


def _countries(columns: list["pd.Series[str]"]) -> "pd.Series[str]":
    """Codes and names come before currencies: ZAR was once the World Bank's code for Congo."""
    found = pd.Series(index=columns[0].index, dtype="str")
    for cells in columns:
        found = found.fillna(mapped(cells, lambda cell: find_country(cell, currencies=False)))
    if found.nunique() < 20:
        found = found.fillna(mapped(columns[0], find_country))
    return found


def _assigned(label: str) -> str | None:
    return label.upper() if is_user_assigned(label) else None


def _listed_country(label: str) -> str | None:
    return None if re.fullmatch(r"\w\w", label) else find_country(label)


def _holding(table: Table, columns: list[int], meaning: Callable[[str], str | None]) -> list[int]:
    """The first of these columns in which at least half of the distinct labels have a meaning."""
    for index in columns:
        labels = [label for label in table.body.column(index).unique()[:100] if label]
        if labels and 2 * sum(meaning(label) is not None for label in labels) >= len(labels):
            return [index]
    return []
