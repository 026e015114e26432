"""`sovrisk fetch`."""

from sovrisk.cli.common import DEFAULTS, Common
from sovrisk.cli.output import print_table
from sovrisk.errors import SovriskError
from sovrisk.series import GLOBAL_COUNTRY

_FEEDS = """
    select country, series, state, kind, newest_date, source, detail
    from meta.service_feeds where list_contains(?, country) order by all
"""


def fetch(*, full: bool = False, common: Common = DEFAULTS) -> None:
    """Fetch the configured countries from the public services, and compute nothing.

    Parameters
    ----------
    full
        Ask for the whole history, and not only for what is new.
    """
    settings = common.settings()
    if not settings.countries:
        raise SovriskError(
            "The settings name no countries to fetch. Run `sovrisk init --countries BRA,MEX,TUR`, "
            'or add countries = ["BRA"] at the top of the settings file.'
        )
    if full:
        services = settings.services.model_copy(update={"incremental": False})
        settings = settings.model_copy(update={"services": services})
    from sovrisk.flows.load import fetch_only
    from sovrisk.warehouse import read

    fetch_only(common.warehouse, settings)
    with read(common.warehouse) as db:
        feeds = db.execute(_FEEDS, [[*settings.countries, GLOBAL_COUNTRY]]).fetchall()
    print_table(("country", "series", "state", "kind", "newest", "source"), [f[:-1] for f in feeds])
    for country, series, *_, detail in feeds:
        if detail:
            print(f"{country} {series}: {detail}")
    if not any(source for *_, source, _ in feeds):
        raise SovriskError(
            "No service gave any data. Check the network, any proxy, and the [services] table."
        )
