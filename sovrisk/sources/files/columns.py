"""Which columns hold the wanted values, and whose country and series each heading names."""

import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.series import SERIES
from sovrisk.settings.files import FileSpec
from sovrisk.sources.countries import currency_code, find_country, plain, user_assigned
from sovrisk.sources.files import headings
from sovrisk.sources.files.grid import listed
from sovrisk.sources.files.table import Table, letter

#: What is known of a row or a column. `place` may name a `country`, and `label` a `series`.
NAMES = ["place", "country", "label", "series"]

#: Words that are also a country's or a currency's code.
_NOT_CODES = {"id", "no", "all", "to", "in", "at", "as", "by", "am", "pm", "ma", "sd", "se", "top"}
_ROW_NUMBERS = {"", "id", "no", "n", "index", "unnamed 0"}


def unnamed(indices: list[int]) -> pd.DataFrame:
    """Columns whose headings name neither a country nor a series."""
    return pd.DataFrame(index=indices, columns=NAMES, dtype="str")


def choose_columns(
    table: Table, spec: FileSpec, has_places: bool, notes: list[str]
) -> pd.DataFrame:
    """The `NAMES` of the columns of values, indexed by position."""
    if periods := table.dates if table.across else table.months():
        others = [
            table.name(index)
            for index in range(periods[0], len(table.labels))
            if index not in periods and table.numeric[:, index].any()
            if not headings.role(table.labels[index][0])[0]
        ]
        if others:
            notes.append(f"skipped the columns that are not dates: {listed(others)}")
        return unnamed(periods)
    if spec.column:
        candidates = table.find(spec.column, "--column")
    else:
        candidates = [
            index
            for index, labels in enumerate(table.labels)
            if headings.role(labels[0])[0] in ("", "value", "interest") and index not in table.dates
            if any(labels) or table.numeric[:, index].any()
        ]
    codes = {labels[0] for labels in table.labels if labels[0].lower() not in _NOT_CODES}
    by_code = any(len(code) == 2 and find_country(code) for code in codes)
    described = [_describe(table, index, spec, by_code) for index in candidates]
    columns = pd.DataFrame(described, candidates, NAMES, dtype="str")
    if has_places:
        columns["country"] = pd.Series(dtype="str")
    if spec.column and spec.series and len(columns) == 1:
        return columns.assign(series=spec.series)

    filled = table.numeric.sum(axis=0)[candidates] > 0
    kept = _wanted(table, columns[filled | columns.index.isin(table.having("value"))], spec)
    keys = [kept["country"].fillna(""), kept["series"].fillna(spec.series or "")]
    kept = kept.loc[sorted(_best(table, rivals, spec) for _, rivals in kept.groupby(keys))]
    skipped = ~columns.index.isin(kept.index)
    for why, among in (("", filled), (" without numbers", ~filled & (not has_places))):
        if len(labels := columns["label"][skipped & among]):
            notes.append(f"skipped the columns{why}: {listed(labels, 60)}")
    return kept


def _describe(table: Table, index: int, spec: FileSpec, by_code: bool) -> list[str | None]:
    """A column's `NAMES`. `by_code` says that other headings are two-letter countries."""
    place, country, series = table.labels[index][0], None, None
    for label in filter(None, table.labels[index]):
        named, rest = headings.split_series(label, spec.series)
        is_code = rest == "ALL" or (rest.isupper() and by_code)
        invented = None if currency_code(rest) else user_assigned(rest)  # XAU is gold.
        found = find_country(rest) or invented if is_code or plain(rest) not in _NOT_CODES else None
        # In "Base money (BRL bn)" the currency is a unit.
        is_unit = named in SERIES and SERIES[named].currency and currency_code(rest)
        if found and not (country or is_unit):
            place, country = label, found
        # "GDP growth" is not GDP.
        series = series or (named if found or rest in ("", label) else None)
    return [place, country, table.name(index), series]


def _wanted(table: Table, columns: pd.DataFrame, spec: FileSpec) -> pd.DataFrame:
    """Without the columns of other series, nor those of no country where the rest have one."""
    is_wanted = columns["series"].isin([spec.series] if spec.series else list(SERIES))
    others = columns[columns["series"].notna() & ~is_wanted]
    may_be = bool(spec.series) or not is_wanted.any()
    kept = columns[is_wanted | (columns["series"].isna() & may_be)]
    is_value = kept.index.isin(table.having("value"))
    if kept["country"].count() > (is_value.sum() == 1):
        kept = kept[kept["country"].notna()]
    elif len(others):  # Where headings name series, one that names none is not the wanted one.
        kept = kept[kept["series"].notna() | is_value]
    if kept.empty and len(others):
        raise SovriskError(
            f"its columns are {listed(columns['label'], 30)}, and none is known as "
            f"{spec.series or 'a series'}. Correct --series, or choose one with --column."
        )
    return kept


def _best(table: Table, rivals: pd.DataFrame, spec: FileSpec) -> int:
    """The one column, among several of a country, that says it is the value."""
    words = {index: plain(table.labels[index][0]) for index in rivals.index}
    prices = [index for index in words if not headings.BESIDE_PRICE.fullmatch(words[index])]
    for found in (
        list(words),
        list(rivals.index[rivals["series"].notna()]),
        [index for index in table.having("value") if index in words],
        prices if all(words[index] in headings.PRICES for index in prices) else [],
        [index for index in words if words[index] not in _ROW_NUMBERS],
    ):
        if len(found) == 1:
            return int(found[0])
    names = [table.labels[index][0] or letter(index) for index in words]
    if len(set(names)) < len(names):
        names = [letter(index) for index in words]
    raise SovriskError(
        f"any of the columns {listed(names, 30)} could be {spec.series or 'the series'}. "
        f"{'Choose' if spec.series else 'Give --series, and choose'} one by its heading or "
        f'letter, as in --column "{names[0]}".'
    )
