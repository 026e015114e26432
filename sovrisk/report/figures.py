"""The parts of a Plotly figure, as plain data: Plotly's own classes are too slow for 1,000 charts.

Colours are Okabe and Ito's, which colour-blind readers can tell apart. Thresholds also differ in
dash, and levels are always named.
"""

import html
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, TypeAlias

from sovrisk.report.text import number

Part: TypeAlias = dict[str, Any]

BLUE, SKY, GREEN, PURPLE = "#0072b2", "#56b4e9", "#009e73", "#cc79a7"
ORANGE, VERMILION, INK, GREY = "#e69f00", "#d55e00", "#1c2733", "#8794a1"
PALE_GREY = "#c9d1d9"
PALETTE = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION, GREY, INK)
LEVEL_COLOURS = {"watch": ORANGE, "warning": VERMILION, "distress": "#6b1d12"}

WEEKLY_AXIS = {"type": "date", "hoverformat": "%-d %b %Y", "showgrid": False}

_LEVEL_DASHES = {"watch": "2px,2px", "warning": "5px,3px", "distress": "solid"}
_WEEK_MS = 7 * 24 * 3600 * 1000


@dataclass(frozen=True)
class Chart:
    """A titled figure. One without traces shows only its note, which says why."""

    title: str
    note: str
    data: Sequence[Part] = ()
    layout: Part = field(default_factory=dict)

    @property
    def legend(self) -> list[Part]:
        """The traces and lines to name. The page sets them as text, which wraps on a phone."""
        parts = (*self.data, *self.layout.get("shapes", ()))
        return [part for part in parts if part.get("showlegend", True)]


def plain(text: str, width: int = 200) -> str:
    """Plotly reads tags and links in its labels. This keeps a user's text as it was typed."""
    short = text if len(text) <= width else text[: width - 1] + "\N{HORIZONTAL ELLIPSIS}"
    return html.escape(short, quote=False)


def rounded(values: Iterable[float | None]) -> list[float | None]:
    """Four significant digits, which keeps the file small."""
    return [None if value is None else float(f"{value:.4g}") for value in values]


def weeks_from(first: date) -> Part:
    """The x values of a weekly trace, without a list of dates."""
    return {"x0": first.isoformat(), "dx": _WEEK_MS}


def line(name: str, colour: str, dash: str = "solid", **more: Any) -> Part:
    """A line through the points in `more`. A dash reads like "2px,2px"."""
    style = {"color": colour, "width": 1.5, "dash": dash}
    return {"type": "scatter", "mode": "lines", "name": name, "line": style, **more}


def dots(name: str, colour: str, symbol: str = "diamond", **more: Any) -> Part:
    """Markers at the points in `more`."""
    style = {"color": colour, "size": 8, "symbol": symbol}
    return {"type": "scatter", "mode": "markers", "name": name, "marker": style, **more}


def bars(name: str, colour: str | list[str], **more: Any) -> Part:
    """Bars, from the top down if they are given `x` alone and `categories` names them."""
    orientation = "v" if "y" in more else "h"
    return {
        "type": "bar",
        "name": name,
        "marker": {"color": colour},
        "orientation": orientation,
        **more,
    }


def labelled_bars(
    name: str, colours: list[str], values: Sequence[float | None], labels: Sequence[str]
) -> Part:
    """Bars from the top down, each with its figure written on it, since paper has no hover."""
    look = {"textangle": 0, "cliponaxis": False, "hoverinfo": "skip", "showlegend": False}
    return bars(name, colours, x=values, text=[plain(label) for label in labels], **look)


def categories(names: Sequence[str], width: int = 28) -> Part:
    """A y axis that names rows 0, 1, 2 from the top. Names like "2008" stay names."""
    return {
        "tickvals": list(range(len(names))),
        "ticktext": [plain(name, width) for name in names],
        "range": [len(names) - 0.5, -0.5],
        "showgrid": False,
        "fixedrange": True,
    }


def rule(axis: str, at: float, colour: str, dash: str, name: str) -> Part:
    """A line across the chart at one value of the `x` or `y` axis, named in the legend."""
    other = "y" if axis == "x" else "x"
    return {
        "type": "line",
        f"{axis}0": at,
        f"{axis}1": at,
        f"{other}ref": "paper",
        f"{other}0": 0,
        f"{other}1": 1,
        "line": {"color": colour, "width": 1.3, "dash": dash},
        "name": name,
    }


def level_rules(starts: dict[str, float], style: str) -> list[Part]:
    """A line at the height at which each alert level starts."""
    return [
        rule("y", at, LEVEL_COLOURS[level], _LEVEL_DASHES[level], f"{level} {number(at, style)}")
        for level, at in starts.items()
    ]


def band(
    name: str, x: Sequence[str], low: Sequence[float | None], high: Sequence[float | None]
) -> list[Part]:
    """The shaded area between two lines, which the chart's note should explain."""
    edge: Part = {"x": x, "line": {"width": 0, "color": SKY}, "showlegend": False}
    shading: Part = {"fill": "tonexty", "fillcolor": "rgba(86, 180, 233, 0.3)"}
    return [
        line(f"{name}, low", SKY, y=low, **edge),
        line(f"{name}, high", SKY, y=high, **edge, **shading),
    ]


def shaded_period(start: date, end: date, name: str, *, in_legend: bool) -> Part:
    """A grey background between two days."""
    return {
        "type": "rect",
        "x0": start.isoformat(),
        "x1": end.isoformat(),
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "fillcolor": "rgba(135, 148, 161, 0.28)",
        "line": {"width": 0},
        "layer": "below",
        "name": name,
        "showlegend": in_legend,
    }
