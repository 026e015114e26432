"""What only a file's values together can show: above all, what their size says of their unit."""

from datetime import date

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.model.jumps import slips
from sovrisk.series import MONEY, QUOTES, SERIES
from sovrisk.sources.countries import currencies_of
from sovrisk.sources.currencies import pair_within
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.grid import listed
from sovrisk.sources.files.table import Table
from sovrisk.sources.vocabulary import plain, spellings

#: Below this many bad values, each is easily seen in quarantine, whatever their share.
FEW_VALUES = 12
#: Since this day, all but the vocabulary's `strong` currencies have cost more than this per dollar.
_WEAK_SINCE, _LEAST_PER_DOLLAR = "2016-01-01", 0.9
#: No emerging market's spread is typically below this, by unit.
_LEAST_SPREAD = {"bp": 0.25, "percent": 0.1}


def checked(table: Table, cells: pd.DataFrame) -> pd.DataFrame:
    """The cells, unless most are bad or their size is impossible. What is unlikely gets a note."""
    bad, sound = cells[cells["problem"].notna()], cells[cells["problem"].isna()]
    if len(sound) and len(bad) > max(len(sound), FEW_VALUES):
        first = f"In row {bad['row'].iloc[0]:,}, {bad['problem'].iloc[0]}."
        raise SovriskError(f"only {len(sound):,} of its {len(cells):,} values can be used. {first}")
    for (series, unit), rows in sound.groupby(["series", "unit"]):
        _check_typical(table, str(series), str(unit), rows)
    _note_leap(table, sound)
    years = sound["date"][sound["months"].eq(12) & sound["available"].isna()].dt.year
    if years.gt(date.today().year).any():
        table.note(
            "it runs into the future. Remove estimates and projections, or they load as facts."
        )
    if sound["date"].nunique() > 2 and sound["date"].dt.day.eq(1).all():
        table.note("every date is a 1st. To date whole periods at their last day, give --period.")
    return _without_inverted_rates(table, cells)


def _without_inverted_rates(table: Table, cells: pd.DataFrame) -> pd.DataFrame:
    """Question rates that would make a weak currency worth more than the dollar."""
    is_rate = cells["series"].isin(QUOTES) & cells["problem"].isna()
    recent = cells[is_rate & (cells["date"] >= _WEAK_SINCE) & (cells["value"] > 0)]
    per_dollar = recent["value"].where(recent["unit"].eq("lcu_per_usd"), 1 / recent["value"])
    highest = per_dollar.groupby(recent["country"]).max()
    dear = {code: set(currencies_of(code)) for code in highest.index[highest < _LEAST_PER_DOLLAR]}
    suspects = [
        c for c, own in dear.items() if own and own.isdisjoint(spellings("currencies.strong"))
    ]
    if not suspects:
        return cells
    is_suspect = is_rate & cells["country"].isin(suspects)
    value, unit, place = cells.loc[is_suspect, ["value", "unit", "place"]].iloc[0]
    other = "usd_per_lcu" if unit == "lcu_per_usd" else "lcu_per_usd"
    if len(suspects) < len(highest):  # The other countries' rates are the right way up.
        reason = f"the rate seems inverted; load it alone, with --country and --unit {other}"
        return cells.assign(problem=cells["problem"].mask(is_suspect, reason))
    cause = (
        f"the rates of {listed(suspects, 5)} seem inverted: {value:.6g} {unit} beats the dollar."
    )
    for text in [text for text in (str(place), table.spec.path.stem) if pair_within(text)][:1]:
        # By the market's convention, BRL/USD is the price of a real in dollars.
        is_in_dollars = f"{pair_within(text)}usd".lower() in plain(text).replace(" ", "")
        if is_in_dollars == (other == "usd_per_lcu"):
            raise OptionNeeded(f"{cause} The pair in {text!r} agrees.", f"Give --unit {other}.")
    table.note(f"{cause} If they are, give --unit {other}.")
    return cells


def _check_typical(table: Table, series: str, unit: str, rows: pd.DataFrame) -> None:
    units, size = SERIES[series].units, float(np.median(np.abs(rows["value"])))
    typical = f"its typical {series} is {size:,.6g} {unit}"
    # Markit writes a spread of 220 bp as 0.022.
    if "bp" in units and 0 < size < _LEAST_SPREAD.get(unit, 0) and not rows["percent_sign"].any():
        raise OptionNeeded(f"{typical}: these are fractions.", "Give --unit fraction.")
    if unit == "fraction" and size > 1:
        raise OptionNeeded(f"{typical}, which is over 100%.", "Give --unit percent or --unit bp.")
    if size * units[unit].scale > units[unit].largest:
        remedy = "Check --unit and --decimal, or whether a spreadsheet dropped the decimal mark."
        raise OptionNeeded(f"{typical}, which is impossible.", remedy)
    if unit == "bp" and size < 20 and series == "embi":
        raise OptionNeeded(f"{typical}: these are percentage points.", "Give --unit percent.")
    if unit == "bp" and size < 20:
        table.note(f"{typical}. If these are percentage points, give --unit percent.")
    elif unit == "percent" and size > 50 and "bp" in units:
        table.note(f"{typical}. If these are basis points, give --unit bp.")
    elif unit.startswith("percent") and size > 300:
        table.note(f"{typical}. Check that the decimal mark was not lost.")
    elif unit.startswith("percent") and size < (0.25 if unit == "percent" else 1):
        remedy = "give --unit fraction" if "fraction" in units else "multiply them by 100"
        table.note(f"{typical}. If these are fractions, {remedy}.")
    elif unit in MONEY and 0 < size * units[unit].scale < 1e6:
        table.note(f"{typical}. If these are millions or billions, correct --unit.")


def _note_leap(table: Table, cells: pd.DataFrame) -> None:
    cells = cells.sort_values("date")
    days, values, rows = (cells[name].to_numpy() for name in ("date", "value", "row"))
    for at in cells.groupby(["country", "series", "unit"]).indices.values():
        country, series = cells["country"].iloc[at[0]], cells["series"].iloc[at[0]]
        if any(slips(series, days[at], values[at])):
            kept = np.asarray(at)[values[at] > 0]
            old, new = kept[np.abs(np.diff(np.log(values[kept]))).argmax() :][:2]
            leap = f"leaps from {values[old]:,.6g} to {values[new]:,.6g} in row {rows[new]:,}"
            table.note(f"{series} of {country} {leap}. Check the decimal mark and the unit.")
            return
