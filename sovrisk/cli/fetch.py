"""`sovrisk fetch`."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from sovrisk.cli.common import DEFAULTS, Common, Format
from sovrisk.cli.output import print_results, print_table
from sovrisk.cli.running import running_flow
from sovrisk.errors import SovriskError
from sovrisk.series import GLOBAL_COUNTRY

Row = dict[str, Any]

_FEEDS = """
    select country, series, state, kind, newest_date, source, detail
    from meta.service_feeds where list_contains($countries, country) order by all
"""
#: For more countries than this, the table has a row a source, and not a row a country.
_MAX_LISTED = 5


def fetch(
    *countries: str, full: bool = False, format: Format = "table", common: Common = DEFAULTS
) -> None:
    """Fetch from the public services, list each series' source, and compute nothing.

    Parameters
    ----------
    countries
        Names, codes or regions. By default, the countries in the settings.
    full
        Ask for the whole history, and not only for what is new.
    """
    from sovrisk.sources.services.coverage import listed_countries

    settings = common.settings()
    codes = tuple(listed_countries(",".join(countries))) or settings.countries
    if not codes:
        raise SovriskError(
            "The settings name no countries to fetch. Run `sovrisk init --countries BRA,MEX,TUR`, "
            'or add countries = ["BRA"] at the top of the settings file.'
        )
    services = settings.services
    if full:
        services = services.model_copy(update={"incremental": False})
    settings = settings.model_copy(update={"countries": codes, "services": services})
    with running_flow():
        from sovrisk.flows.load import fetch_only
        from sovrisk.warehouse import read, records

        fetch_only(common.warehouse, settings)
    with read(common.warehouse) as db:
        feeds = records(db, _FEEDS, countries=[*codes, GLOBAL_COUNTRY])

    as_table = _print_by_country if len(codes) <= _MAX_LISTED else _print_by_source
    print_results(feeds, format, lambda: as_table(feeds))
    if not any(feed["source"] for feed in feeds):
        raise SovriskError("No service gave any data. Find the cause with `sovrisk doctor`.")


def _print_by_country(feeds: Sequence[Row]) -> None:
    header = ("country", "series", "state", "kind", "newest", "source")
    print_table(header, [list(feed.values())[: len(header)] for feed in feeds])
    for feed in feeds:
        if feed["detail"]:
            print("{country} {series}: {detail}".format(**feed))


def _print_by_source(feeds: Sequence[Row]) -> None:
    from sovrisk.model.specs import NEEDED_SERIES

    groups = defaultdict(list)
    for feed in feeds:
        groups[feed["series"], feed["state"], feed["source"] or ""].append(feed)
    rows = []
    for (series, state, source), alike in sorted(groups.items()):
        newest = max((feed["newest_date"] for feed in alike if feed["newest_date"]), default=None)
        rows.append((series, state, len(alike), newest, source or None))
    print_table(("series", "state", "countries", "newest", "source"), rows)
    for (series, _, source), alike in sorted(groups.items()):
        if not source and series in NEEDED_SERIES:
            print(f"No source of {series}: {', '.join(feed['country'] for feed in alike)}")
    print("For each country's sources and remedies, add --format csv, or see meta.service_feeds.")
