"""The unit of each value: what the file says, what the user says, and whether the size fits."""

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.series import MONEY, SERIES
from sovrisk.settings.files import FileSpec
from sovrisk.sources.countries import currency_code, find_country, plain
from sovrisk.sources.files.grid import listed
from sovrisk.sources.files.headings import stated_unit

_MULTIPLIERS = {"units": "", "unit": "", "0": "", "3": "_k", "6": "_mn", "9": "_bn", "12": "_tn"}
QUOTES = ("fx_rate", "fx_forward_1y")


def with_units(cells: pd.DataFrame, spec: FileSpec, tidy: bool, notes: list[str]) -> pd.DataFrame:
    """Replace the texts under `unit` and `scale` by one of the series' units, or by a problem."""
    keys = ["country", "series", "unit", "scale", "percent_sign"]
    groups = cells.groupby(keys, dropna=False, sort=False).ngroup().to_numpy()
    units: list[str | None] = []
    problems: list[str | None] = []
    for country, series, text, scale, sign in cells[keys].drop_duplicates().itertuples(index=False):
        if series not in SERIES:
            units.append(text)
            problems.append(None)
            continue
        allowed = SERIES[series].units
        unit = _unit(country, series, text, scale, sign, spec.unit, tidy)
        if unit is None and not tidy:
            raise SovriskError(
                f"it does not say in which unit {series} is. Give --unit, one of: "
                f"{', '.join(allowed)}."
            )
        if spec.unit and unit in allowed and unit != spec.unit and (text or scale or sign):
            notes.append(f"{series} is read in {unit}, as the file says, and not in {spec.unit}")
        elif text and unit == spec.unit and not (_known(text, country) or series in QUOTES):
            notes.append(f"the file's unit {text!r} is taken to mean {unit}")
        units.append(unit)
        given = repr(unit) if unit else "missing"
        fits = unit in allowed and (not sign or str(unit).startswith("percent"))
        problems.append(
            None if fits else f"the unit is {given}; {series} takes {', '.join(allowed)}"
        )
    found, problem = (
        pd.Series(x, dtype="str").take(groups).set_axis(cells.index) for x in (units, problems)
    )
    return cells.assign(unit=found, problem=cells["problem"].fillna(problem))


def _unit(
    country: str, series: str, text: str, scale: str, sign: bool, given: str | None, tidy: bool
) -> str | None:
    allowed = SERIES[series].units
    spelt = plain(text).replace(" ", "_")
    if spelt in allowed and not scale:
        return spelt
    base, size = (None, None) if series in QUOTES else _known(text, country) or (None, None)
    if text and not base and (tidy or currency_code(text)) and (tidy or series not in QUOTES):
        return text
    if allowed is not MONEY:
        base = base or ("percent" if sign else None)
        if base == "percent" and "percent_gdp" in allowed and plain(text) in ("", "percent"):
            return "percent_gdp"
        return base or (
            given if given in allowed else next(iter(allowed)) if len(allowed) == 1 else None
        )
    if scale:
        size = _MULTIPLIERS.get(plain(scale).split(" ")[0], stated_unit(scale)[1])
        if size is None:
            return f"{text} {scale}".strip()
    if given in MONEY:
        base, size = base or given[:3], given[3:] if size is None else size
    return base and base + (size or "")


def _known(text: str, country: str) -> tuple[str | None, str | None] | None:
    base, size = stated_unit(text)
    if not base and any(
        currency_code(word) and find_country(word) == country for word in text.split()
    ):
        base = "lcu"
    return (base, size) if base or size else None


def check_size(rows: pd.DataFrame, labels: list[str], notes: list[str]) -> None:
    """Question a unit that the headings, or the size of the values, speak against."""
    for (series, unit), values in rows.groupby(["series", "unit"])["value"]:
        size = float(np.median(np.abs(values)))
        typical = f"its typical {series} is {size:.3g} {unit}"
        if unit == "bp" and size < 20:
            if series == "embi":
                raise SovriskError(f"{typical}: these are percentage points. Give --unit percent.")
            notes.append(f"{typical}. If these are percentage points, give --unit percent.")
        elif unit == "percent" and size > 50 and "bp" in SERIES[str(series)].units:
            notes.append(f"{typical}. If these are basis points, give --unit bp.")
        elif str(unit).startswith("percent") and size < (0.25 if unit == "percent" else 1):
            notes.append(f"{typical}. If these are fractions, multiply them by 100.")
        if series not in QUOTES:
            against = [label for label in labels if _contradicts(label, str(series), str(unit))]
            if against:
                notes.append(f"{series} is read in {unit}, but the file says {listed(against, 2)}")


def _contradicts(label: str, series: str, unit: str) -> bool:
    base, size = stated_unit(label)
    if unit in MONEY:
        return base not in (None, unit[:3]) or size not in (None, unit[3:])
    return base in SERIES[series].units and base != unit
