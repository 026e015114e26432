"""Whose values they are: the countries that a file names, the option, or the file's own name."""

import pandas as pd

from sovrisk.series import GLOBAL_COUNTRY, GLOBAL_SERIES, QUOTES
from sovrisk.settings.files import FileSpec
from sovrisk.sources.countries import find_country, former_codes, is_aggregate, user_assigned
from sovrisk.sources.currencies import currency_code, pair_within
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.grid import listed
from sovrisk.sources.files.table import Table
from sovrisk.sources.vocabulary import plain


def with_country_codes(spec: FileSpec) -> FileSpec:
    """The description with each country that it names as a code."""

    def code(name: str, option: str) -> str:
        found = user_assigned(name) or find_country(name)
        if not found:
            raise OptionNeeded(f"no country {name!r}.", f"Give {option} an ISO code, such as BRA.")
        return found

    aliases = {label: code(name, "--aliases") for label, name in spec.aliases.items()}
    country = spec.country and code(spec.country, "--country")
    return spec.model_copy(update={"country": country, "aliases": aliases})


def alias(table: Table, label: str) -> str | None:
    """The country that the description says this label stands for."""
    return next((c for name, c in table.spec.aliases.items() if plain(name) == plain(label)), None)


def in_company(
    table: Table, places: "pd.Series[str]", countries: "pd.Series[str]", is_headed: bool
) -> "pd.Series[str]":
    """The countries, corrected where only the other labels show what an old code stands for."""
    spec, labels = table.spec, places.dropna().unique().tolist()
    labels += [] if is_headed else [labels[0] for labels in table.labels]
    may_be_rates = spec.series in QUOTES or bool(not spec.series and table.having("series"))
    old: dict[str | None, list[str]] = {}
    for label, code in former_codes(labels, are_rates=may_be_rates, is_headed=is_headed).items():
        is_meant = places.eq(label)
        if alias(table, label) or not is_meant.any() or set(countries[is_meant]) == {code}:
            continue
        issuer = find_country(str(currency_code(label))[:2])
        if not code and issuer == spec.country and issuer not in set(countries[~is_meant]):
            code = issuer
        countries = countries.mask(is_meant, code)
        old.setdefault(code, []).append(label)
    for code, names in old.items():
        meaning = f"an old code of {code}" if code else "withdrawn currencies, of no country"
        table.note(f"taken for {meaning}, unless you give --aliases: {listed(names, 30)}")
    return countries


def with_given_country(table: Table, cells: pd.DataFrame) -> pd.DataFrame:
    """The cells of a table that names no country. A currency pair in its title or name will do."""
    is_global, country = cells["series"].isin(GLOBAL_SERIES), table.spec.country
    pairs = {pair_within(text) for text in [table.spec.path.stem, *table.title]} - {None}
    is_pair = len(pairs) == 1 and cells["series"].isin(QUOTES).all()
    named = find_country(str(pairs.pop())) if is_pair else None
    if named and not country:
        table.guesses["country"] = country = named
        table.note(f"the country is {country}, from the pair in the file's name or title")
    elif named and named != country:
        table.note(f"the pair in the file's name or title is that of {named}, not {country}")
    if not (country or is_global.all()):
        raise OptionNeeded("it names no country that is known.", "Give --country, such as BRA.")
    countries = pd.Series(country, cells.index, dtype="str")
    return cells.assign(country=countries.mask(is_global, GLOBAL_COUNTRY))


def of_wanted_countries(table: Table, cells: pd.DataFrame) -> pd.DataFrame:
    """The cells of a table that names its countries, or those of `spec.country` among them."""
    country, is_blank = table.spec.country, cells["place"].eq("")
    is_global = cells["series"].isin(GLOBAL_SERIES) & is_blank
    cells = cells.assign(country=cells["country"].mask(is_global, GLOBAL_COUNTRY))
    if country:
        is_wanted = cells["country"].eq(country)
        if not is_wanted.any():
            held = listed(cells["country"].fillna(cells["place"]), 30)
            cause = f"it has no values for {country}, only {held}."
            raise OptionNeeded(cause, "Correct --country, or give --aliases.")
        table.keep(cells[is_wanted | is_blank], "of other countries")
        return table.keep(cells[is_wanted], "without a country", "Fill it in, or give --unused.")
    others = cells["place"][cells["country"].isna() & ~is_blank].unique().tolist()
    if others and not table.is_tidy:
        table.note(f"skipped as aggregates or unknown: {listed(others, 60)}")
        aggregates = [place for place in others if is_aggregate(place) or currency_code(place)]
        is_known = cells["country"].notna() | is_blank
        table.keep(cells[is_known | ~cells["place"].isin(aggregates)], "of no single country")
        remedy = "Give --aliases NAME=CODE, --country for one that is known, or --country-column."
        cells = table.keep(cells[is_known], "of unknown countries", remedy)
    unknown = cells["place"][cells["country"].isna()]
    problem = cells["problem"].fillna("the country '" + unknown + "' is unknown")
    return cells.assign(country=cells["country"].fillna(unknown), problem=problem)
