"""Say why a verdict moved: the main cause, and the inputs behind it."""

from collections.abc import Sequence
from math import log

from sovrisk.model.specs import Spec
from sovrisk.report import text
from sovrisk.report.verdict import Row
from sovrisk.report.vocabulary import in_words
from sovrisk.series import SERIES

_MOST_INPUTS = 2
#: By `distance_drivers.main_driver`.
_CAUSES = {
    "exchange rate": "the exchange rate",
    "volatility": "volatility",
    "quantities": "new economic figures",
    "barrier": "new figures for foreign debt",
    "interest rate": "interest rates and inflation",
}


def why_verdict_moved(
    before: Row, after: Row, driver: str | None, spec: Spec, changes: Sequence[Row]
) -> str:
    """The same clause as `why`, for whichever step did most.

    `before` and `after` are rows of `verdicts`, with `agency_rating`. Neither is in default.
    """
    total, sheet, profile = (
        log(after[name] / before[name])
        for name in ("probability", "sheet_probability", "creditors_probability")
    )
    if before["adjustment_notches"] != after["adjustment_notches"]:
        return "on a change in the analyst's adjustment"
    was, now = before["agency_rating"], after["agency_rating"]
    if after["basis"] == "combined" and was != now:
        return f"as the agencies' rating went from {was or 'none'} to {now or 'none'}"
    # The verdict is a mean of opinions, so one that moved less than it did not lead the move.
    if after["basis"] == "combined" and profile * total < total**2:
        for series in ("cds_5y", "embi"):
            for change in (row for row in changes if row["series"] == series):
                if (change["value"] - change["previous_value"]) * total > 0:
                    return f"mainly because of the market: {describe(change)}"
    if (profile - sheet) * total > max(sheet * total, total**2 / 4):
        was, now = (text.number(row["private_debt_to_gdp"], ".1%") for row in (before, after))
        return f"as debt to private creditors went from {was} to {now} of GDP"
    return why(driver, spec, changes, -sheet) if sheet * total > 0 else ""


def why(driver: str | None, spec: Spec, changes: Sequence[Row], move: float) -> str:
    """Such as "mainly because of volatility: the VIX rose from 16.40 to 18.90", if it is known.

    Each change has a `series`, `unit`, `previous_value` and `value`. `move` is that in distance.
    """
    if driver is None:
        return ""
    by_series = {change["series"]: change for change in changes}
    behind = []
    for series in spec.reads:
        cause = SERIES[series].cause if series in SERIES else "volatility"
        change = by_series.get(series)
        if change is None or cause.replace("_", " ") != driver or not _is_visible(change):
            continue
        sign = spec.effect_of(series)
        if sign is None or sign * (change["value"] - change["previous_value"]) * move > 0:
            behind.append(describe(change))
    clause = f"mainly because of {_CAUSES[driver]}"
    return f"{clause}: {text.listed(behind[:_MOST_INPUTS])}" if behind else clause


def describe(change: Row) -> str:
    """Such as "reserves fell from $4.0 bn to $3.1 bn"."""
    before, after, unit = change["previous_value"], change["value"], change["unit"]
    if change["series"] == "fx_rate":
        gain = before / after - 1
        return f"its currency {'gained' if gain > 0 else 'lost'} {abs(gain):.1%} against the dollar"
    name = in_words(change["series"])
    if name in ("VIX", "EMBI") or name.endswith((" rate", " yield", " balance", " CDS")):
        name = f"the {name}"
    verb = "rose" if after > before else "fell"
    return f"{name} {verb} from {text.quantity(before, unit)} to {text.quantity(after, unit)}"


def _is_visible(change: Row) -> bool:
    """A move too small to show in the printed figures explains nothing to a reader."""
    if change["series"] == "fx_rate":
        return bool(abs(change["previous_value"] / change["value"] - 1) >= 0.0005)
    unit = change["unit"]
    return text.quantity(change["value"], unit) != text.quantity(change["previous_value"], unit)
