"""Bring in what the public services have for the configured countries."""

import pandas as pd

from sovrisk.series import SERIES
from sovrisk.sources.services.feeds import Stored
from sovrisk.sources.services.harvest import Choice, harvest
from sovrisk.sql import statement
from sovrisk.tasks.load import admit
from sovrisk.tasks.stage import Run, log, stage

#: Stored values asked for again: five weeks of daily data, two years of monthly data.
_OVERLAP = 24


@stage
def fetch_services(run: Run) -> None:
    """Store new and revised values, and record which source each series now comes from."""
    countries = list(dict.fromkeys(run.settings.countries))
    if not countries:
        return
    with run.connect() as db:
        holdings = db.execute(statement("queries/service_holdings"), {"overlap": _OVERLAP})
        stored = {row[:3]: Stored(*row[3:]) for row in holdings.fetchall()}
        in_use = db.sql("select country, series, source from meta.service_feeds").fetchall()

    log.info("Fetching %s from the public services", ", ".join(countries))
    max_ages = {series: run.settings.timing(series)[1] for series in SERIES}
    found = harvest(run.settings.services, countries, stored, max_ages)
    if len(found.observations):
        admit(run, origin="service", name="public services", observations=found.observations)
    if len(found.schedules):
        admit(run, origin="service", name="World Bank IDS", schedules=found.schedules)
    with run.connect() as db:
        choices = pd.DataFrame(found.choices, columns=Choice._fields)
        run.store(db, "meta.service_feeds", choices, within=("country", "series"))

    before = {(country, series): source for country, series, source in in_use}
    for country, series, source, *_ in found.choices:
        if before.get((country, series)) not in (None, source):
            log.warning(
                "%s %s now comes from %s, over its whole history, in place of %s",
                *(country, series, source or "no service", before[country, series]),
            )
