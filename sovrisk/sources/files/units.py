"""The unit of each value: what the file says, what the user says, and whether the size fits."""

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.series import MONEY, SERIES
from sovrisk.sources.countries import currency_code, find_country, plain
from sovrisk.sources.files.grid import listed
from sovrisk.sources.files.headings import stated_unit, without_unit

QUOTES = ("fx_rate", "fx_forward_1y")
_MULTIPLIERS = {"units": "", "unit": "", "0": "", "3": "_k", "6": "_mn", "9": "_bn", "12": "_tn"}
_OTHER_MONEY = {"sdr", "sdrs", "euro", "euros", "international"}


def with_units(
    cells: pd.DataFrame, given: str | None, tidy: bool, notes: list[str]
) -> pd.DataFrame:
    """Replace the texts under `unit` and `scale` by one of the series' units, or by a problem."""
    keys = ["country", "series", "unit", "scale", "percent_sign"]
    groups = cells.groupby(keys, dropna=False, sort=False).ngroup().to_numpy()
    verdicts = []
    for country, series, text, scale, sign in cells[keys].drop_duplicates().itertuples(index=False):
        if series not in SERIES:
            verdicts.append((text, ""))
            continue
        allowed = SERIES[series].units
        stated, is_clear = _stated(text, country, series)
        if is_clear or (given and not tidy and not _names_other_money(text, series)):
            unit = _completed(series, stated, scale, sign, given)
        else:
            unit = text
        if not (unit or tidy):
            raise SovriskError(
                f"it does not say in which unit {series} is. Give --unit, one of: "
                f"{', '.join(allowed)}."
            )
        if given in allowed and unit in allowed and unit != given:
            notes.append(f"{series} is read in {unit}, as the file says, and not in {given}")
        elif unit in allowed and not is_clear and series not in QUOTES:
            notes.append(f"the file's unit {text!r} is taken to mean {unit}")
        fits = unit in allowed and (not sign or unit.startswith("percent"))
        problem = f"the unit is {repr(unit) if unit else 'missing'}"
        verdicts.append((unit, "" if fits else f"{problem}; {series} takes {', '.join(allowed)}"))
    found = pd.DataFrame(verdicts, columns=["unit", "problem"], dtype="str").replace("", None)
    found = found.take(groups).set_axis(cells.index)
    return cells.assign(unit=found["unit"], problem=cells["problem"].fillna(found["problem"]))


def _stated(text: str, country: str, series: str) -> tuple[tuple[str | None, str | None], bool]:
    """The unit and the scale in a cell of units, and whether all of its words are understood."""
    spelt = plain(text).replace(" ", "_")
    if spelt in SERIES[series].units:
        return ((spelt[:3], spelt[3:] or None) if spelt in MONEY else (spelt, None)), True
    if series in QUOTES:
        return (None, None), not text
    (base, size), rest = stated_unit(text), without_unit(text)
    if not base and (rest == "xdc" or (currency_code(rest) and find_country(rest) == country)):
        base, rest = "lcu", ""
    return (base, size), not rest


def _names_other_money(text: str, series: str) -> bool:
    words = [word for word in plain(text).split() if word != "usd"]
    is_money = SERIES[series].units is MONEY
    return is_money and any(word in _OTHER_MONEY or currency_code(word) for word in words)


def _completed(
    series: str, stated: tuple[str | None, str | None], scale: str, sign: bool, given: str | None
) -> str:
    """What the file states, with whatever it leaves open taken from the option."""
    allowed, (base, size) = SERIES[series].units, stated
    if allowed is not MONEY:
        base = base or ("percent" if sign else None)
        if base == "percent" and "percent_gdp" in allowed:
            return "percent_gdp"
        return base or next((unit for unit in allowed if unit == given or len(allowed) == 1), "")
    if scale:
        size = _MULTIPLIERS.get(plain(scale).split(" ")[0], stated_unit(scale)[1])
        if size is None:
            return f"scaled by {scale}"
    if given in MONEY:
        base, size = base or given[:3], given[3:] if size is None else size
    return base + (size or "") if base else ""


def check_size(rows: pd.DataFrame, title: list[str], notes: list[str]) -> None:
    """Question a unit that a heading, the title or the size of the values speaks against."""
    for (name, given), group in rows.groupby(["series", "unit"]):
        series, unit = str(name), str(given)
        size = float(np.median(np.abs(group["value"])))
        typical = f"its typical {series} is {size:.3g} {unit}"
        if unit == "bp" and size < 20:
            if series == "embi":
                raise SovriskError(f"{typical}: these are percentage points. Give --unit percent.")
            notes.append(f"{typical}. If these are percentage points, give --unit percent.")
        elif unit == "percent" and size > 50 and "bp" in SERIES[series].units:
            notes.append(f"{typical}. If these are basis points, give --unit bp.")
        elif unit.startswith("percent") and size < (0.25 if unit == "percent" else 1):
            notes.append(f"{typical}. If these are fractions, multiply them by 100.")
        if series in QUOTES:
            continue
        own = list(group["label"].dropna().unique())
        if against := [label for label in own if _has_other_size(label, series, unit)]:
            raise SovriskError(f"{against[0]!r} is not in {unit}. Correct --unit.")
        # "Local currency debt" may well be counted in dollars, and a title may cover other columns.
        other_money = "lcu" if unit[:3] == "usd" else "usd" if unit in MONEY else ""
        doubts = [label for label in own + title if stated_unit(label)[0] == other_money]
        if doubts := doubts + [label for label in title if _has_other_size(label, series, unit)]:
            notes.append(f"{series} is read in {unit}, but the file says {listed(doubts, 2)}")


def _has_other_size(label: str, series: str, unit: str) -> bool:
    base, size = stated_unit(label)
    if unit in MONEY:
        return base not in (None, "lcu", "usd") or size not in (None, unit[3:])
    return base in SERIES[series].units and base != unit
