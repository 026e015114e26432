"""Which columns hold the wanted values, and whose country and series each heading names."""

import numpy as np
import pandas as pd

from sovrisk.series import QUOTES, SERIES
from sovrisk.settings.files import each
from sovrisk.sources.countries import find_country, user_assigned
from sovrisk.sources.currencies import currency_code
from sovrisk.sources.files import crosses, headings
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.grid import listed
from sovrisk.sources.files.numbers import is_power_of_ten
from sovrisk.sources.files.places import alias, in_company
from sovrisk.sources.files.table import Table
from sovrisk.sources.vocabulary import plain, terms

#: What is known of a row or a column. `place` may name a `country`, and `label` a `series`.
NAMES = ["place", "country", "label", "series"]
NO_SERIES = (
    "it does not say which series it holds.",
    f"Give --series and --unit to `sovrisk ingest`. The series are: {', '.join(SERIES)}. If it "
    "lists amounts in default, give --kind defaults.",
)


def unnamed(indices: list[int]) -> pd.DataFrame:
    """Columns whose headings name neither a country nor a series."""
    return pd.DataFrame(index=indices, columns=NAMES, dtype="str")


def choose_columns(table: Table, has_places: bool) -> pd.DataFrame:
    """The `NAMES` of the columns of values, indexed by position."""
    spec, declared = table.spec, table.find(table.spec.column, "--column")
    periods = set(table.dates if table.across else table.months) - table.left_out
    if periods and set(declared) - periods:
        raise OptionNeeded("its values are under dates.", "Give --where in place of --column.")
    if periods:
        return unnamed(declared or sorted(periods))

    found = declared or sorted(table.having("") + table.having("value") + table.having("interest"))
    candidates = (
        [i for i in found if table.column_has_number[i]] or declared or table.having("value")
    )
    codes = {labels[0].lower() for labels in table.labels if len(labels[0]) == 2}
    has_codes = any(map(find_country, codes - set(terms("cells.not_codes"))))
    names = [_names(table, index, has_codes) for index in candidates]
    columns = pd.DataFrame(names, candidates, NAMES, dtype="str")
    columns["country"] = columns["country"].mask(np.full(len(columns), has_places))
    if not has_places:
        columns["country"] = in_company(table, columns["place"], columns["country"], False)
    if spec.series and len(declared) == 1:
        return columns.assign(series=spec.series)

    usable = columns.loc[crosses.usable_rates(table, columns)]
    kept = _wanted(table, usable)
    rivals = kept.groupby([kept["country"].fillna(""), kept["series"].fillna(spec.series or "")])
    kept = kept.loc[sorted(_best(table, group) for _, group in rivals)]
    if len(kept) == 1:
        _check_fullest(table, int(kept.index[0]), usable)
    for name in each(spec.column):
        if table.named(name) & set(candidates) and not table.named(name) & set(kept.index):
            cause = f"the column {name!r} names no country or series of its own."
            raise OptionNeeded(cause, "Leave it out of --column, or give --aliases.")
    return kept


def quantity_columns(table: Table) -> list[int]:
    """The columns that may say how many units of a currency a rate is the price of.

    They hold 1, 10, 100 and so on: mostly if the heading says so, and only if it is unknown.
    """
    found = []
    for index in set(np.flatnonzero(table.column_has_number).tolist()) - table.left_out:
        labels, cells = table.labels[index], table.body.codes[table.numeric[:, index], index]
        is_named = headings.says(labels, "nominal")
        if not (is_named or index in table.having("")):
            continue
        shares = pd.Series(cells).value_counts(normalize=True).head(8)
        share = shares[[is_power_of_ten(table.body.words[code]) for code in shares.index]].sum()
        is_unexplained = share > 1 - 1e-9 and not (table.across or any(map(_is_place, labels)))
        found += [index] if is_unexplained or (is_named and share > 0.5) else []
    return table.declared.get("nominal", sorted(found))


def _is_place(label: str) -> bool:
    return bool(find_country(label) or currency_code(label))


def _names(table: Table, index: int, has_codes: bool) -> list[str | None]:
    """A column's `NAMES`. `has_codes` says that other headings are two-letter countries."""
    place, country, series = table.heading(index), None, None
    for row_name, label in zip(table.labels[table.dates[0]], table.labels[index], strict=True):
        named, rest = headings.split_series(label, table.spec.series)
        # In Datastream's row of currencies, TL is the lira and not Timor-Leste.
        is_symbol = len(label) == 2 and headings.role(row_name)[0] == "unit"
        found = alias(table, label) or (None if is_symbol else _country_in(rest, has_codes))
        # In "Base money (BRL bn)" the currency is a unit.
        is_unit = named in SERIES and SERIES[named].currency and currency_code(rest)
        if found and not (country or is_unit):
            place, country = label, found
        # "GDP growth" is not GDP.
        if series is None and (found or rest in ("", label)):
            series = named
    return [place, country, table.name(index), series]


def _country_in(text: str, has_codes: bool) -> str | None:
    is_code = text == "ALL" or (text.isupper() and has_codes)
    is_word = plain(text) in terms("cells.not_codes") and not is_code
    if is_word or headings.says([text], "beside_close"):
        return None
    # XAU is gold, and no invented place.
    return find_country(text) or (None if currency_code(text) else user_assigned(text))


def _wanted(table: Table, columns: pd.DataFrame) -> pd.DataFrame:
    """Without the columns of other series, nor those of no country where the rest have one."""
    spec = table.spec
    is_wanted = columns["series"].isin([spec.series] if spec.series else list(SERIES))
    names_others = (columns["series"].notna() & ~is_wanted).any()
    is_open = columns["series"].isna() & (bool(spec.series) or not is_wanted.any())
    kept = columns[is_wanted | is_open]
    is_value = kept.index.isin(table.having("value"))
    # Beside a column `value`, a single heading that is also a country's code is a coincidence.
    if kept["country"].count() > (1 if is_value.sum() == 1 else 0):
        kept = kept[kept["country"].notna()]
    elif names_others:
        kept = kept[kept["series"].notna() | is_value]
    if kept.empty and names_others:
        others = table.offers("--column", _plausible(table, list(columns.index[is_open])))
        cause = f"of {listed(columns['label'], 60)}, none is known as {spec.series or 'a series'}."
        raise OptionNeeded(cause, f"{others or 'Give --column.'} Or correct --series.")
    return kept


def _best(table: Table, rivals: pd.DataFrame) -> int:
    """The one column, among several of a country, that says it is the value."""
    indices = rivals.index.tolist()
    plausible = _plausible(table, indices) if len(indices) > 1 else indices
    closes = table.saying("close", plausible) + table.saying("end_of_period", plausible)
    beside = table.saying("bid_or_ask", plausible) + table.saying("average", plausible)
    is_history = table.saying("beside_close", indices)[1:] or len(closes + beside) == len(plausible)
    named = rivals.index[rivals["series"].notna()].tolist()
    values = [index for index in table.having("value") if index in indices]
    for found in (named, values, closes if is_history else [], plausible):
        if len(found) == 1:
            return int(found[0])
    if not (table.spec.series or named or table.used["series"]):
        raise OptionNeeded(*NO_SERIES)
    # A column without a heading that repeats one number is no series, if others vary.
    found = [i for i in plausible if table.heading(i) or table.samples([i])[1:]] or indices
    if len(found) == 1 and table.heading(found[0]):
        return int(found[0])
    # "Bid" picks for every country at once.
    is_shared = rivals["country"].count() and not table.spec.column
    cause = f"several columns could be {table.spec.series or 'the series'}."
    raise OptionNeeded(cause, table.offers("--column", found, found if is_shared else None))


def _check_fullest(table: Table, chosen: int, columns: pd.DataFrame) -> None:
    """A heading alone must not prefer a few cells at the side to a column that is full."""
    counts = table.numeric.sum(axis=0)
    others = columns.index[columns["country"].isna() & columns["series"].isna()].tolist()
    fuller = [i for i in others if counts[i] > 2 * counts[chosen] and table.samples([i])[1:]]
    if fuller and _plausible(table, fuller):
        share = f"{counts[chosen]:,} of the {table.has_number.sum():,} rows"
        remedy = table.offers("--column", [*_plausible(table, fuller), chosen])
        raise OptionNeeded(f"{table.name(chosen)!r} has a number in only {share}.", remedy)


def _plausible(table: Table, indices: list[int]) -> list[int]:
    """Without sums at the side, labels, a day's high or low, and a rate's quantity."""
    others = table.saying("beside_close", indices) + table.saying("row_number", indices)
    others += quantity_columns(table) if table.spec.series in QUOTES else []
    filled = [i for i in indices if any(table.labels[i]) or table.is_mostly_filled(i)]
    return [index for index in filled if index not in others and not _is_label(table, index)]


def _is_label(table: Table, index: int) -> bool:
    """Whether a column such as "Cur_ID" or "Rate Year" names, dates or counts its rows."""
    *words, last_word = plain(table.heading(index)).split() or [""]
    cells = table.body.text(table.body.codes[table.numeric[:, index], index][:50])
    if last_word in terms("roles.year") and cells.str.fullmatch(r"(19|20)\d\d").all():
        return True
    counts_up = cells.str.fullmatch(r"\d{1,9}").all() and (np.diff(cells.astype(int)) == 1).all()
    is_count = (len(cells) >= 5 and cells.iloc[0] in ("0", "1")) or not (index or last_word)
    return bool((counts_up and is_count) or (words and last_word in terms("columns.identifier")))
