"""Give every value its unit, from all that the table says about it besides its date."""

import re

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.series import MONEY, QUOTES, SERIES
from sovrisk.sources.currencies import currencies_within
from sovrisk.sources.files import headings, quotes, units
from sovrisk.sources.files.columns import quantity_columns
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.grid import Ints, listed
from sovrisk.sources.files.numbers import is_power_of_ten
from sovrisk.sources.files.table import Table
from sovrisk.sources.files.unit_words import mentioned
from sovrisk.sources.vocabulary import plain, terms

#: A column with more distinct texts than this identifies rows, and does not describe them.
_MOST_LABELS = 5000
_CURRENCY_SIGN = re.compile(r"US ?\$|R\$|[€£]")


def with_units(table: Table, cells: pd.DataFrame) -> pd.DataFrame:
    """The cells with a `unit` of their series, or a `problem`. Some may have a `unit` already."""
    if cells.empty or "unit" in cells:
        return cells
    given, (runs, which) = table.spec.unit, _runs(table, cells)
    names, factors, errors = zip(*(_measure(table, about) for about in runs), strict=True)
    if all(errors) and not table.is_tidy:
        mendable = [error for error in errors if isinstance(error, OptionNeeded)]
        remedy = "" if str(errors[0])[-1] == "." else ". Convert the values, or download others."
        raise mendable[0] if mendable else SovriskError(f"no row can be used: {errors[0]}{remedy}")
    texts = [error and str(error).rstrip(".") for error in errors]
    unit, problem = (
        pd.Series(t, dtype="str").take(which).set_axis(cells.index) for t in (names, texts)
    )
    # Dividing by 100 keeps 25.0225 closer than multiplying by 0.01 does.
    factor = np.array(factors)[which]
    value = cells["value"] * factor.clip(min=1) / np.rint(1 / factor.clip(max=1))
    cells = cells.assign(value=value, unit=unit, problem=cells["problem"].fillna(problem))
    if not table.is_tidy:
        cells = table.keep(_in_one_currency(cells, problem.notna(), given), "in another unit")
        is_rate = cells["series"].isin(QUOTES) & cells["problem"].isna()
        quotes.check_directions(cells[is_rate], given if table.spec.series in QUOTES else None)
    others = cells[cells["problem"].isna() & cells["unit"].ne(given or "") & bool(given)]
    for (series, name), countries in others.groupby(["series", "unit"])["country"]:
        if given in SERIES[str(series)].units:
            whose = listed(countries, 5)
            table.note(f"{series} of {whose} is read in {name}, as the file says, not in {given}")
    return cells


def _measure(table: Table, about: units.About) -> tuple[str | None, float, SovriskError | None]:
    """The unit of some values once they are multiplied by a factor, or why they have none."""
    stated = next(iter(about.units), table.spec.unit)
    if about.series not in SERIES:
        return stated, 1.0, None
    if about.series in QUOTES and not table.is_tidy:
        quotes.check_priced_in(table, about)  # If one rate is such, so are the others.
    try:
        return *(quotes if about.series in QUOTES else units).measure_of(table, about), None
    except SovriskError as problem:
        return stated, 1.0, problem


def _runs(table: Table, cells: pd.DataFrame) -> tuple[list[units.About], Ints]:
    """What each run of like values has in common, and the run to which each cell belongs."""
    quantities = table.use("nominal", [] if table.is_tidy else _quantity_column(table, cells))
    in_units = table.use("unit", [i for i in table.having("unit") if i not in quantities])
    words = (
        []
        if table.is_tidy
        else filter(table.is_mostly_filled, table.having("series") + table.worded)
    )
    words = [i for i in words if len(pd.unique(table.body.codes[:, i])) <= _MOST_LABELS]
    roles = [in_units, table.use("scale"), quantities, words, table.use("inverted")]
    lines, columns = cells["line"].to_numpy(), cells["column"].to_numpy()
    keys = cells[["country", "series", "place", "percent_sign"]].copy()
    has_headings = not (table.across or table.months or table.is_tidy)
    keys["column"] = columns if has_headings else -1
    keys = keys.assign(
        **{f"cell {i}": table.body.codes[lines, i] for found in roles for i in found}
    )
    groups = keys.groupby(list(keys), dropna=False, sort=False).ngroup().to_numpy()
    firsts = np.unique(groups, return_index=True)[1]
    name = table.spec.path.stem
    name = "" if len(name) == 3 and not mentioned(name) else name  # GMD.dta is not in dalasis.
    remarks, text = [] if table.is_tidy else [name, *table.remarks], table.body.words.array

    runs = []
    shared = keys.iloc[firsts, :4].fillna("").to_numpy()
    for key, codes, column in zip(
        shared, table.body.codes[lines[firsts]], columns[firsts], strict=True
    ):
        unit, scale, quantity, labels, mark = ([text[c] for c in codes[i] if c] for i in roles)
        above = table.labels[column] if has_headings else []
        # A row of headings may be one of units or multipliers, and say so on the far left.
        for name, cell in zip(table.labels[table.dates[0]], above, strict=False):
            if cell and headings.role(name)[0] == "scale":
                scale.append(cell)
            elif is_power_of_ten(cell) and headings.says([name], "nominal"):
                quantity.append(cell)
            elif cell == "E" and headings.role(name)[0] == "unit":  # Datastream's euro.
                labels.append("EUR")
        labels += ["inverted" for cell in mark if plain(cell) in terms("cells.yes")]
        labels = [*filter(None, above), *labels, *_CURRENCY_SIGN.findall(text[codes[column]])]
        stated = (unit, "".join(scale[:1]), "".join(quantity[:1]), labels, remarks)
        runs.append(units.About._make([*key, *stated]))
    return runs, groups


def _quantity_column(table: Table, cells: pd.DataFrame) -> list[int]:
    if not cells["series"].isin(QUOTES).any():
        return []
    values = table.used["value"]
    quoted = {code for column in values for code in currencies_within(table.heading(column))}
    found = [column for column in quantity_columns(table) if column not in values]
    # KRW_quant says nothing of the dollar's column.
    found = [i for i in found if currencies_within(table.heading(i)) <= quoted or not quoted]
    named = table.declared.get("nominal") or table.saying("nominal", found)
    unnamed = [column for column in found if set(table.samples([column])) - {"1", "1.0", "1,0"}]
    if unnamed and not named:
        cause = f"{table.name(unnamed[0])!r} may hold how many units each rate is the price of."
        raise OptionNeeded(cause, f"{table.offers('--role nominal=', unnamed)} Or give --unused.")
    return named[:1]


def _in_one_currency(cells: pd.DataFrame, lacks_unit: pd.Series, given: str | None) -> pd.DataFrame:
    """The WEO gives GDP both in local currency and in dollars, and the IMF reserves also in SDR."""
    country_series = [cells["country"], cells["series"]]
    is_money = cells["unit"].isin(list(MONEY)) & ~lacks_unit
    is_preferred = is_money & cells["unit"].str.startswith((given or "lcu")[:3])
    is_spare = is_money & ~is_preferred & is_preferred.groupby(country_series).transform("any")
    if lacks_unit.any():
        has_twin = (~lacks_unit).groupby([*country_series, cells["date"]], dropna=False)
        is_spare |= lacks_unit & has_twin.transform("any")
    return cells[~is_spare]
