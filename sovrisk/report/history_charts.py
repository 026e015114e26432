"""Charts of one country's past."""

import math
from datetime import timedelta
from functools import cache
from typing import Any

import numpy as np

from sovrisk.model.default_risk import actual_default_probability
from sovrisk.model.levels import LEVELS, Thresholds
from sovrisk.model.rating_scale import RATING_NAMES
from sovrisk.model.specs import Spec
from sovrisk.report import figures, text
from sovrisk.report.contents import Country, History
from sovrisk.report.figures import BLUE, GREEN, INK, ORANGE, PURPLE, SKY, VERMILION, Chart, Part
from sovrisk.report.vocabulary import in_words

_NO_VERDICT = "None in default, nor before this release's first weekly run."
_DRIVERS = {
    "from_exchange_rate": ("exchange rate", BLUE),
    "from_volatility": ("volatility", ORANGE),
    "from_quantities": ("economy and reserves", GREEN),
    "from_barrier": ("foreign debt", PURPLE),
    "from_interest_rate": ("rates and inflation", SKY),
}
_MOST_NOTCHES_LABELLED = 7  # Over a wider range, only these are:
_LETTER_GRADES = ("D", "CCC", "B", "BB", "BBB", "A", "AA", "AAA")


@cache
def level_probabilities(thresholds: Thresholds, spec: Spec) -> dict[str, float]:
    """The verdict's one-year probability at which each alert level starts."""
    distances = [getattr(thresholds, level) for level in LEVELS[1:]]
    return dict(zip(LEVELS[1:], actual_default_probability(distances, spec).tolist(), strict=True))


def default_probability(country: Country, history: History) -> Chart:
    title = "Probability of default within a year"
    if not history.has("probability"):
        return Chart(title, _NO_VERDICT)
    trace = _weekly(history, "probability", "verdict", BLUE, showlegend=False)
    axis = {"type": "log", "hoverformat": ".2~%", "tickformat": ".4~%"}
    layout = _timeline(history, axis)
    starts = level_probabilities(country.thresholds, country.spec)
    layout["shapes"] += figures.level_rules(starts, ".1%")
    return Chart(title, "The verdict, on a log scale.", [trace], layout)


def distance(country: Country, history: History) -> Chart:
    trace = _weekly(history, "distance_to_distress", "distance", BLUE, showlegend=False)
    layout = _timeline(history, {"hoverformat": ".2f"})
    if country.settings["levels"]["on"] == "distance":
        starts = {level: getattr(country.thresholds, level) for level in LEVELS[1:]}
        layout["shapes"] += figures.level_rules(starts, "g")
    note = "Of the balance sheet alone, in standard deviations. Lower is riskier."
    return Chart("Distance to distress", note, [trace], layout)


def ratings(country: Country, history: History) -> Chart:
    traces = []
    if history.has("notch"):
        traces.append(_weekly(history, "notch", "equivalent", BLUE))
    if history.has("agency_notch"):
        traces.append(_weekly(history, "agency_notch", "agencies' mean", INK))
        note = "On S&P's scale."
    else:
        note = "On S&P's scale. No agency's rating is loaded."
    if not traces:
        return Chart("Rating", _NO_VERDICT)
    notches = np.concatenate([trace["y"] for trace in traces])
    is_narrow = np.nanmax(notches) - np.nanmin(notches) <= _MOST_NOTCHES_LABELLED
    labelled = RATING_NAMES if is_narrow else _LETTER_GRADES
    axis = {
        "tickvals": [RATING_NAMES.index(name) for name in labelled],
        "ticktext": [text.rating(name) for name in labelled],
        "hoverformat": ".0f",
        "labelalias": {str(notch): name for notch, name in enumerate(RATING_NAMES)},
    }
    return Chart("Rating", note, traces, _timeline(history, axis))


def market_spread(country: Country, history: History) -> Chart:
    traces = []
    for series, colour in (("cds_5y", INK), ("embi", PURPLE)):
        if history.has(f"{series}_bp"):
            traces.append(_weekly(history, f"{series}_bp", in_words(series), colour))
    if not traces:
        return Chart("Market spread", "No 5-year CDS or EMBI quotes are loaded for these weeks.")
    axis = {"type": "log", "hoverformat": ",.0f", "tickformat": ",~r"}
    note = "Basis points, log scale."
    return Chart("Market spread", note, traces, _timeline(history, axis))


def assets(country: Country, history: History) -> Chart:
    traces = [
        _weekly(history, "assets_usd", country.spec.assets_name, BLUE, scale=1e-9),
        _weekly(history, "barrier_usd", "barrier", VERMILION, scale=1e-9),
    ]
    note = "Billions of dollars, log scale."
    if country.latest["fx_debt_short_assumed"] or country.latest["fx_interest_assumed"]:
        note += " Part of the barrier is assumed."
    axis = {"type": "log", "hoverformat": ",.4~r", "tickformat": ",~r"}
    return Chart("Assets against the barrier", note, traces, _timeline(history, axis))


def drivers(country: Country) -> Chart:
    title = "What drove the change"
    rows = [row for row in country.rows("distance_drivers") if row["distance_change"] is not None]
    if not rows:
        return Chart(title, "There is no earlier week to compare with.")
    traces = []
    for column, (name, colour) in _DRIVERS.items():
        traces.append(figures.bars(name, colour, x=figures.rounded(row[column] for row in rows)))
    net_changes = figures.rounded(row["distance_change"] for row in rows)
    traces.append(figures.dots("net", INK, x=net_changes))
    layout = {
        "barmode": "relative",
        "hovermode": "y unified",
        "xaxis": {"hoverformat": "+.3f", "zeroline": True},
        "yaxis": figures.categories([text.counted(row["lookback_weeks"], "week") for row in rows]),
    }
    return Chart(title, "Change in distance, split by cause.", traces, layout)


def sparkline(country: Country, weeks: int = 52) -> str:
    """The SVG path, in a box of 100 by 20, of the last year's distance."""
    if country.history is None:
        return ""
    values = country.history.columns["distance_to_distress"][-weeks - 1 :]
    low, high = np.nanmin(values), np.nanmax(values)
    # A floor on the range keeps a quiet year from looking like a crisis.
    span = max(high - low, country.thresholds.sharp_fall)
    heights = 10 - 18 * (values - (low + high) / 2) / span

    steps = []
    after_gap = True
    for week, height in enumerate(heights.tolist(), start=weeks + 1 - len(values)):
        if not math.isnan(height):
            command = "M" if after_gap else "L"
            steps.append(f"{command}{100 * week / weeks:.0f},{height:.1f}")
        after_gap = math.isnan(height)
    return "".join(steps)


def _weekly(
    history: History, column: str, name: str, colour: str, scale: float = 1.0, **more: Any
) -> Part:
    values = history.columns[column] * scale
    return figures.line(name, colour, y=values, **figures.weeks_from(history.first_week), **more)


def _timeline(history: History, y_axis: Part) -> Part:
    """The layout of a weekly chart, with the weeks in default shaded."""
    edges = np.flatnonzero(np.diff(history.columns["in_default"] == 1, prepend=False, append=False))
    days = [history.first_week + timedelta(weeks=week - 1) for week in edges.tolist()]
    shapes = [
        figures.shaded_period(start, end, "in default", in_legend=start == days[0])
        for start, end in zip(days[::2], days[1::2], strict=True)
    ]
    return {"xaxis": figures.WEEKLY_AXIS, "yaxis": y_axis, "shapes": shapes}
