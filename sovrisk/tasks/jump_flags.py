"""Put the rulings of `meta.screened_values` into words, as rows of `meta.flags`."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd

from sovrisk.model.jumps import MAX_SLOW_DEPRECIATION, is_inverted
from sovrisk.settings.inputs import Redenomination
from sovrisk.warehouse import Connection, records

Row = dict[str, Any]


def jump_flags(db: Connection, declared: Sequence[Redenomination]) -> pd.DataFrame:
    """One flag for each value that is held, left out, or confirmed but likely a slip of unit."""
    rulings = records(db, "from meta.screened_values order by country, series, date, published")
    flags = [(ruling, _flag(ruling)) for ruling in rulings]

    # TOML allows the key once, so the line has every break, declared or not.
    undeclared = [_as_declared(ruling) for ruling, flag in flags if flag == "redenomination"]
    tables = ", ".join(change.as_toml() for change in [*declared, *undeclared])
    settings_line = f"redenominations = [{tables}]"

    rows = []
    for ruling, flag in flags:
        if flag is not None:
            detail = _detail(ruling, flag, settings_line)
            day = pd.Timestamp(ruling["date"])
            rows.append((ruling["country"], ruling["series"], day, day, flag, detail))
    return pd.DataFrame(rows, columns=["country", "series", "date", "last_date", "flag", "detail"])


def _flag(ruling: Row) -> str | None:
    if ruling["outcome"] == "return":
        return None
    if ruling["outcome"] != "confirmed":
        return str(ruling["outcome"])
    if ruling["series"] != "fx_rate":
        return "unit"
    if ruling["breaks_series"]:
        inverted = is_inverted(ruling["last_good_value"], ruling["value"])
        return "inverted" if inverted else "redenomination"
    if ruling["value"] / ruling["last_good_value"] > MAX_SLOW_DEPRECIATION:
        return "jump"
    return None


def _detail(ruling: Row, flag: str, settings_line: str) -> str:
    move = "{value:.6g} against {last_good_value:.6g} on {last_good_date}".format(**ruling)
    details = {
        "held": f"{move}; the earlier value stays in use until the next one or another source "
        "confirms the jump",
        "spike": f"{move}; it did not last, and is left out",
        "unit": f"{move}, confirmed and in use; check for a unit off by 100 or 1,000",
        "jump": f"{move}, confirmed and taken for a devaluation; check the unit",
        "inverted": f"{move}, which is its reciprocal, so there is no distance; "
        "check lcu_per_usd against usd_per_lcu",
        "redenomination": f"{move}, so there is no distance. If the currency was redenominated, "
        "check the factor (old units to one new, or 1 for a real move) and put this line at the "
        f"top of the settings: {settings_line}",
    }
    return details[flag]


def _as_declared(ruling: Row) -> Redenomination:
    """Most redenominations strike off zeros, so a factor near a power of ten is taken for it."""
    factor = ruling["last_good_value"] / ruling["value"]
    power_of_ten = 10.0 ** round(math.log10(factor))
    is_near = abs(math.log(factor / power_of_ten)) < math.log(1.25)
    rounded = power_of_ten if is_near else float(f"{factor:.3g}")
    if factor < 1 and not is_near:  # Such a rise is no change of unit, but a real move.
        rounded = 1.0
    return Redenomination(country=ruling["country"], date=ruling["date"], factor=rounded)
