"""Write the page on coverage from the catalogue of sources: `python -m tools.coverage_table`."""

from pathlib import Path

from sovrisk.regions import REGIONS
from sovrisk.series import SERIES
from sovrisk.sources.services.catalogue import catalogue
from sovrisk.sources.services.coverage import known_gaps, may_have

PAGE = Path(__file__).parents[1] / "docs/reference/coverage.md"

_INTRODUCTION = """\
# Coverage of the public services

`python -m tools.coverage_table` generates this page from the catalogue of sources. No live service
was contacted. `sovrisk doctor all` gives today's answer, and
[Public data services](../how-to/services.md) explains how a source is chosen.
"""
_COUNTS = """\
Each count is an upper bound. For the IMF it is the number of these economies that the data set
listed in September 2026, though one may lack a series of that set or report it late. Its policy
rates count only if they were under four months old in January 2026. For QPSD, QEDS, WDI, WGI and
Frankfurter no list was seen, and the quarterly reports have far fewer than are asked for. FRED is
[off by default](../how-to/services.md#terms-of-use).
"""


def page() -> str:
    """The page's text."""
    return "\n".join([_INTRODUCTION, *_economies(), "", *_gaps(), "", *_sources(), ""])


def _economies() -> list[str]:
    lines = [f"## The {len(catalogue().countries)} economies", ""]
    lines += ["| region | economies |", "|---|---|"]
    for region, sovereigns in REGIONS.items():
        listed = [country for country in sovereigns if country in catalogue().countries]
        if listed:
            lines.append(f"| {region} | {' '.join(listed)} |")
    return lines


def _gaps() -> list[str]:
    lines = ["## Known gaps", "", "| economies | gap |", "|---|---|"]
    for affected, gap in known_gaps(list(catalogue().countries)):
        others = [country for country in catalogue().countries if country not in affected]
        whom = " ".join(affected) if len(affected) < len(others) else f"all but {' '.join(others)}"
        lines.append(f"| {whom} | {gap} |")
    return lines


def _sources() -> list[str]:
    lines = ["## Sources, in order of preference", ""]
    lines += [_COUNTS, "| series | source | economies, at most |", "|---|---|--:|"]
    for series, feeds in catalogue().feeds.items():
        for rank, feed in enumerate(feeds):
            name = f"`{series}`" if rank == 0 else ""
            count = sum(may_have(feed, country) for country in catalogue().countries)
            reach = "shared by all" if SERIES[series].is_global else count
            lines.append(f"| {name} | {feed.source} | {reach} |")
    return lines


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
