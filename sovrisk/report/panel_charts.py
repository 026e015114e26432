"""Charts that span all the countries."""

from collections.abc import Sequence

import numpy as np

from sovrisk.model.levels import LEVELS, Thresholds
from sovrisk.report import figures
from sovrisk.report.contents import Country, Row
from sovrisk.report.figures import GREY, INK, PURPLE, SKY, Chart, Part
from sovrisk.report.vocabulary import in_words

_ROW_HEIGHT = 14  # Pixels. templates/charts.js keeps it when the ranking is filtered.
_FRAME_HEIGHT = 90  # For the dates and the colour bar.
_MARKERS = {
    "cds_5y": (INK, "circle"),
    "embi": (PURPLE, "diamond"),
    "cds_1y": (SKY, "square"),
    "cds_3y": (GREY, "triangle-up"),
}


def heat_map(countries: Sequence[Country], thresholds: Thresholds) -> Chart:
    """Every country's verdict through time, coloured by where it stands to the thresholds."""
    title = "The verdict through time"
    histories = {country: country.history for country in countries if country.history}
    if not histories:
        return Chart(title, "No week could be computed for any country.")
    first_week = min(history.first_week for history in histories.values())
    last_week = max(history.last_week for history in histories.values())
    colours = _colours(thresholds)
    rows = []
    for history in histories.values():
        weeks_before = (history.first_week - first_week).days // 7
        weeks_after = (last_week - history.last_week).days // 7
        distances = np.maximum(history.columns["verdict_distance"], thresholds.distress - 0.01)
        distances[history.columns["in_default"] == 1] = colours["zmin"]
        rows.append(np.pad(distances, (weeks_before, weeks_after), constant_values=np.nan))

    trace = {
        "type": "heatmap",
        "showlegend": False,
        **figures.weeks_from(first_week),
        **colours,
        "z": rows,
        "ygap": 1,
        "hoverongaps": False,
        "hovertemplate": "%{y}, %{x}<extra></extra>",
    }
    layout = {
        "height": _ROW_HEIGHT * len(rows) + _FRAME_HEIGHT,
        "hovermode": "closest",
        "margin": {"b": 48},
        "meta": {"countries": [country.code for country in histories], "row_height": _ROW_HEIGHT},
        "xaxis": figures.WEEKLY_AXIS | {"side": "top"},
        "yaxis": figures.categories([country.name for country in histories], width=16),
    }
    note = "Each week by itself, against the general thresholds. White weeks could not be computed."
    return Chart(title, note, [trace], layout)


def _colours(thresholds: Thresholds) -> Part:
    """Darker towards both ends, warm against blue, with a step at each threshold."""
    span = thresholds.watch - thresholds.distress
    low, high = thresholds.distress - span, thresholds.watch + 2.5 * span
    stops = [
        (low, INK),
        (thresholds.distress - span / 2, INK),
        (thresholds.distress - span / 2, "#8a2615"),
        (thresholds.distress, "#8a2615"),
        (thresholds.distress, "#c9500a"),
        (thresholds.warning, "#e57f35"),
        (thresholds.warning, "#f2b441"),
        (thresholds.watch, "#fbe3a2"),
        (thresholds.watch, "#dcebf5"),
        (high, "#3f8fc2"),
    ]
    middles = [thresholds.distress + span * quarter / 4 for quarter in (-3, -1, 1, 3, 9)]
    return {
        "zmin": low,
        "zmax": high,
        "colorscale": [[(at - low) / (high - low), colour] for at, colour in stops],
        "colorbar": {
            "tickvals": middles,
            "ticktext": ["in default", *reversed(LEVELS)],
            "orientation": "h",
            "outlinewidth": 0,
            "thickness": 8,
            "y": 0,
            "yanchor": "top",
        },
    }


def correlations(rows: Sequence[Row]) -> Chart:
    """Each country's rank correlation of distance with each spread."""
    title = "Does the distance move with the market?"
    if not rows:
        return Chart(title, "No country has enough weeks with both a distance and a quote.")
    traces = []
    for series, (colour, symbol) in _MARKERS.items():
        quoted = [row for row in rows if row["series"] == series]
        if quoted:
            codes = [row["country"] for row in quoted]
            values = figures.rounded(row["correlation"] for row in quoted)
            traces.append(figures.dots(in_words(series), colour, symbol, x=codes, y=values))
    order = list(dict.fromkeys(row["country"] for row in rows))
    layout = {
        "xaxis": {"type": "category", "categoryarray": order, "showgrid": False},
        "yaxis": {"range": [-1.05, 1.05], "zeroline": True},
    }
    note = "Rank correlation with the spread over each country's history. It should be negative."
    return Chart(title, note, traces, layout)
