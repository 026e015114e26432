"""Charts of the past: the panel's heat map, and each country's weekly history."""

import math
from collections.abc import Sequence
from typing import Any

from sovrisk.model.levels import LEVELS, Thresholds
from sovrisk.report import figures, text
from sovrisk.report.contents import Country, Row
from sovrisk.report.figures import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, SKY, Chart, Part

_DRIVERS = {
    "from_exchange_rate": ("exchange rate", BLUE),
    "from_volatility": ("volatility", ORANGE),
    "from_quantities": ("quantities", GREEN),
    "from_barrier": ("barrier", PURPLE),
    "from_interest_rate": ("rates", SKY),
}
_WEEKLY_AXIS = {"type": "date", "hoverformat": "%-d %b %Y", "showgrid": False}


def heat_map(countries: Sequence[Country], thresholds: Thresholds) -> Chart:
    """Every country's distance through time, coloured by where it stands to the thresholds."""
    title = "Distance to distress through time"
    if not countries:
        return Chart(title, "No week could be computed for any country.")
    first = min(country.history["first_week"] for country in countries)
    rows = [
        [None] * ((country.history["first_week"] - first).days // 7)
        + [d and round(d, 2) for d in country.history["distance_to_distress"]]
        for country in countries
    ]
    weeks = max(map(len, rows))
    span = thresholds.watch - thresholds.distress
    low, high = thresholds.distress - span / 2, thresholds.watch + 2.5 * span
    # Darker towards both ends, warm against blue, with a step at each threshold.
    stops = [
        *((low, "#4a1009"), (thresholds.distress, "#8a2615")),
        *((thresholds.distress, "#c9500a"), (thresholds.warning, "#e57f35")),
        *((thresholds.warning, "#f2b441"), (thresholds.watch, "#fbe3a2")),
        *((thresholds.watch, "#dcebf5"), (high, "#3f8fc2")),
    ]
    marks = {
        f"{level} {getattr(thresholds, level):g}": getattr(thresholds, level)
        for level in LEVELS[1:]
    }
    marks[f"{high:.1f} or more"] = high
    trace = {
        "type": "heatmap",
        "showlegend": False,
        **figures.weeks_from(first),
        "z": [row + [None] * (weeks - len(row)) for row in rows],
        "zmin": low,
        "zmax": high,
        "ygap": 2,
        "hoverongaps": False,
        "colorscale": [[(at - low) / (high - low), colour] for at, colour in stops],
        "colorbar": {
            "tickvals": list(marks.values()),
            "ticktext": list(marks),
            "outlinewidth": 0,
            "thickness": 10,
            "lenmode": "pixels",
            "len": 170,
            "y": 1,
            "yanchor": "top",
        },
        "hovertemplate": "%{y}, %{x}: %{z:.2f}<extra></extra>",
    }
    layout = {
        "height": max((17 if len(rows) < 70 else 11) * len(rows) + 30, 190),
        "hovermode": "closest",
        "xaxis": _WEEKLY_AXIS | {"side": "bottom" if len(rows) < 30 else "top"},
        "yaxis": figures.categories([country.code for country in countries]),
    }
    note = "Colours follow the general thresholds. White weeks could not be computed."
    return Chart(title, note, [trace], layout)


def distance(country: Country) -> Chart:
    trace = _weekly(country, "distance_to_distress", "distance", BLUE, showlegend=False)
    layout = {
        "xaxis": _WEEKLY_AXIS,
        "shapes": figures.level_rules("y", country.thresholds, -math.inf, math.inf),
    }
    return Chart("Distance to distress", "Standard deviations. Lower is riskier.", [trace], layout)


def market_spread(country: Country) -> Chart:
    traces = [
        _weekly(country, f"{series}_bp", text.market(series), colour)
        for series, colour in (("cds_5y", INK), ("embi", PURPLE))
        if any(country.history[f"{series}_bp"])
    ]
    if not traces:
        return Chart("Market spread", "No 5-year CDS or EMBI quotes are loaded for these weeks.")
    note = "Basis points, log scale. Never an input to the distance."
    return Chart("Market spread", note, traces, _log_layout(",.0f"))


def assets(country: Country) -> Chart:
    traces = [
        _weekly(country, "assets_usd", "implied assets", BLUE, scale=1e-9),
        _weekly(country, "barrier_usd", "barrier", figures.VERMILION, scale=1e-9),
    ]
    assumed = " Part of the barrier is assumed." * country.latest["barrier_assumed"]
    note = f"Billions of dollars, log scale.{assumed}"
    return Chart("Assets against the barrier", note, traces, _log_layout(",.4~r"))


def drivers(country: Country) -> Chart:
    title = "What drove the change"
    rows = [r for r in country.rows("distance_drivers") if r["distance_change"] is not None]
    if not rows:
        return Chart(title, "There is no earlier week to compare with.")
    traces = [
        figures.bars(name, colour, x=figures.rounded(row[column] for row in rows))
        for column, (name, colour) in _DRIVERS.items()
    ]
    traces.append(figures.dots("net", INK, x=figures.rounded(r["distance_change"] for r in rows)))
    periods = [f"{n} week{'s' * (n > 1)}" for n in (row["lookback_weeks"] for row in rows)]
    layout = {
        "barmode": "relative",
        "hovermode": "y unified",
        "xaxis": {"hoverformat": "+.3f", "zeroline": True},
        "yaxis": figures.categories(periods),
    }
    return Chart(title, "Change in distance, split by cause.", traces, layout)


def correlations(rows: Sequence[Row]) -> Chart:
    """Each country's rank correlation of distance with each spread."""
    title = "Does the distance move with the market?"
    if not rows:
        return Chart(title, "No country has enough weeks with both a distance and a quote.")
    looks = {
        "cds_5y": (INK, "circle"),
        "embi": (PURPLE, "diamond"),
        "cds_1y": (SKY, "square"),
        "cds_3y": (GREY, "triangle-up"),
    }
    traces = [
        figures.dots(
            text.market(series),
            *look,
            x=[row["country"] for row in own],
            y=figures.rounded(row["correlation"] for row in own),
        )
        for series, look in looks.items()
        if (own := [row for row in rows if row["series"] == series])
    ]
    order = list(dict.fromkeys(row["country"] for row in rows))
    layout = {
        "xaxis": {"type": "category", "categoryarray": order, "showgrid": False},
        "yaxis": {"range": [-1.05, 1.05], "zeroline": True},
    }
    note = "Rank correlation with the spread over each country's history. It should be negative."
    return Chart(title, note, traces, layout)


def sparkline(country: Country, weeks: int = 52) -> str:
    """The path, in a box of 100 by 20, of the last year's distance."""
    values = country.history["distance_to_distress"][-weeks - 1 :]
    known = [value for value in values if value is not None]
    # A floor on the range keeps a quiet year from looking like a crisis.
    middle = (max(known) + min(known)) / 2
    span = max(max(known) - min(known), country.thresholds.sharp_fall)
    steps, pen = [], "M"
    for week, value in enumerate(values, start=weeks + 1 - len(values)):
        if value is not None:
            steps.append(f"{pen}{100 * week / weeks:.1f},{10 - 18 * (value - middle) / span:.1f}")
        pen = "M" if value is None else "L"
    return "".join(steps)


def _weekly(
    country: Country, column: str, name: str, colour: str, scale: float = 1.0, **more: Any
) -> Part:
    weeks = figures.weeks_from(country.history["first_week"])
    values = figures.rounded(country.history[column], scale)
    return figures.line(name, colour, y=values, **weeks, **more)


def _log_layout(hover_format: str) -> Part:
    axis = {"type": "log", "hoverformat": hover_format, "tickformat": ",~r"}
    return {"xaxis": _WEEKLY_AXIS, "yaxis": axis}
