"""The report: one HTML file that holds its data, its styles and Plotly, and fetches nothing."""

import os
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from pathlib import Path
from urllib.parse import quote

from duckdb import DuckDBPyConnection
from jinja2 import Environment, PackageLoader, StrictUndefined

from sovrisk.model.levels import LEVELS
from sovrisk.model.rating_scale import RATING_NAMES
from sovrisk.report import text, verdict, vocabulary
from sovrisk.report.charts import country_charts, panel_chart
from sovrisk.report.contents import EVERYTHING, GROUPS, Country, Scope, read_contents
from sovrisk.report.export import citations
from sovrisk.report.files import replacing
from sovrisk.report.history_charts import level_probabilities, sparkline
from sovrisk.report.opening import opening_paragraphs, this_weeks_move
from sovrisk.report.packing import chart_json

REPORT_NAME = "report.html"

#: So many countries, from the top of the ranking, start open and so are printed in full.
_OPEN_COUNTRIES = 12
_MOST_CODES_IN_NAME = 8


def write_page(
    db: DuckDBPyConnection, path: Path, folder: Path, *, simulated: bool, scope: Scope = EVERYTHING
) -> None:
    """Write the report to `path`, with a link to the Data Docs in the report `folder`."""
    contents = read_contents(db, scope)
    countries = list(contents.countries.values())
    plotly = files("plotly").joinpath("package_data/plotly.min.js")
    template = _environment().get_template("report.html")
    page = template.render(
        **contents.tables,
        run=contents.run,
        spec=contents.spec,
        thresholds=contents.thresholds,
        starts=level_probabilities(contents.thresholds, contents.spec),
        countries=contents.countries,
        countries_left_out=contents.countries_left_out,
        ranked=[country for country in countries if country.is_current],
        charted=[country for country in countries if country.history],
        opening=opening_paragraphs(contents),
        has_probabilities=any(country.latest["verdict_basis"] for country in countries),
        has_defaults=any(country.rows("default_spells") for country in countries),
        heat_map=panel_chart("heat_map", contents),
        correlation_chart=panel_chart("correlations", contents),
        citations=citations(db).values(),
        simulated=simulated,
        data_docs=_link(folder / "data_docs" / "index.html", path),
        plotly=plotly.read_text(encoding="utf-8"),
    )
    with replacing(path) as draft:
        draft.write_text(page, encoding="utf-8")


def file_name(scope: Scope) -> str:
    """A report on a part of the results never takes the name of the weekly one."""
    parts = list(scope.countries[:_MOST_CODES_IN_NAME])
    if len(scope.countries) > _MOST_CODES_IN_NAME:
        parts.append("etc")
    if scope.week:
        parts.append(scope.week.isoformat())
    return "-".join(["report", *parts]) + ".html"


def _assumptions(country: Country, besides: Iterable[str]) -> list[str]:
    """In words, what the country's stress results say that they assume, apart from `besides`."""
    notes = {row.get("assumed") for rows in country.tables.values() for row in rows}
    names = set()
    for note in notes:
        if isinstance(note, str):  # A debt schedule's is only true or false.
            names.update(note.split(", "))
    return sorted(map(vocabulary.in_words, names.difference(besides)), key=str.casefold)


def _link(target: Path, page: Path) -> str | None:
    if not target.exists():
        return None
    try:
        return quote(Path(os.path.relpath(target.resolve(), page.resolve().parent)).as_posix())
    except ValueError:  # On another Windows drive.
        return target.resolve().as_uri()


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("sovrisk.report"),
        autoescape=True,
        undefined=StrictUndefined,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals.update(
        verdict=verdict,
        words=vocabulary.in_words,
        GROUPS=GROUPS,
        LEVELS=LEVELS,
        RATING_NAMES=RATING_NAMES,
        SEARCH_NAMES=vocabulary.SEARCH_NAMES,
        OPEN_COUNTRIES=_OPEN_COUNTRIES,
    )
    environment.filters.update(
        number=text.number,
        probability=text.probability,
        spread=text.spread,
        money=text.money,
        quantity=text.quantity,
        rating=text.rating,
        day=text.day,
        month=text.month,
        counted=text.counted,
        listed=text.listed,
        capitalised=text.capitalised,
        words=vocabulary.in_words,
        flags_in_words=vocabulary.flags_in_words,
        case_name=vocabulary.case_name,
        sparkline=sparkline,
        charts=country_charts,
        chart_json=chart_json,
        assumptions=_assumptions,
        typeset=text.typeset,
        this_weeks_move=this_weeks_move,
    )
    return environment
