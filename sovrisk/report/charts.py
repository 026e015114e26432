"""The report's charts by name, for the page and for notebooks."""

from collections.abc import Callable
from textwrap import wrap
from typing import TYPE_CHECKING

from sovrisk.errors import SovriskError
from sovrisk.report import history_charts, outlook_charts, panel_charts
from sovrisk.report.contents import Contents, Country, History
from sovrisk.report.figures import Chart, plain

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

# Notebooks ask for charts by these names, so a name is never removed.
_HISTORY: dict[str, Callable[[Country, History], Chart]] = {
    "default_probability": history_charts.default_probability,
    "distance": history_charts.distance,
    "ratings": history_charts.ratings,
    "market_spread": history_charts.market_spread,
    "assets": history_charts.assets,
}
_THIS_WEEK: dict[str, Callable[[Country], Chart]] = {
    "drivers": history_charts.drivers,
    "term_structure": outlook_charts.term_structure,
    "scenarios": outlook_charts.scenarios,
    "value_at_risk": outlook_charts.value_at_risk,
    "policies": outlook_charts.policies,
    "maturities": outlook_charts.maturities,
    "debt_fan": outlook_charts.debt_fan,
    "debt_tests": outlook_charts.debt_tests,
}
COUNTRY_CHARTS = (*_HISTORY, *_THIS_WEEK)
PANEL_CHARTS = ("heat_map", "correlations")
#: Its risk-neutral probabilities would stand on the page as rivals to the verdict.
_NOTEBOOK_ONLY = ("term_structure",)

_FRAME_HEIGHT = 170  # Pixels for the title and the legend, which the page sets outside a chart.


def country_charts(country: Country) -> list[Chart]:
    """Every chart that the report shows for this country."""
    # A stress test of an old balance sheet would pass for news.
    names = COUNTRY_CHARTS if country.is_current else _HISTORY
    return [country_chart(name, country) for name in names if name not in _NOTEBOOK_ONLY]


def panel_chart(name: str, contents: Contents) -> Chart:
    """One of `PANEL_CHARTS`."""
    if name == "correlations":
        return panel_charts.correlations(contents.tables["correlations"])
    return panel_charts.heat_map(list(contents.countries.values()), contents.thresholds)


def country_chart(name: str, country: Country) -> Chart:
    """One of `COUNTRY_CHARTS`, if the report shows it for this country."""
    if country.history is None or (name in _THIS_WEEK and not country.is_current):
        raise SovriskError(
            f"{country.name} has no {name} chart, since its newest week was not computed: "
            f"{country.reason}. `sovrisk explain {country.code}` shows its inputs."
        )
    if name in _HISTORY:
        return _HISTORY[name](country, country.history)
    return _THIS_WEEK[name](country)


def to_figure(chart: Chart, subject: str) -> "Figure":
    """A Plotly figure that stands alone, with the title, note and legend that the page adds."""
    from plotly.graph_objects import Figure

    title = f"{subject}: {chart.title}" if subject else chart.title
    if not chart.data:
        raise SovriskError(f"{title} cannot be drawn. {chart.note}")
    note = "<br>".join(plain(line) for line in wrap(chart.note, 110))
    figure = Figure(data=list(chart.data), layout=chart.layout)
    figure.update_layout(
        template="plotly_white",
        title={"text": plain(title), "subtitle": {"text": note}},
        height=chart.layout.get("height", 280) + _FRAME_HEIGHT,
        margin={"t": 110},
        legend={"orientation": "h"},
        showlegend=bool(chart.legend),
    )
    figure.update_shapes(showlegend=True, selector=lambda shape: shape.showlegend is None)
    return figure
