"""From the probes to a verdict: what to do about each service, and who can be computed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from pydantic import BaseModel

from sovrisk.publishers import PUBLISHERS
from sovrisk.series import GLOBAL_COUNTRY, SERIES
from sovrisk.sources.services.catalogue import Feed, catalogue
from sovrisk.sources.services.choice import allowed_age
from sovrisk.sources.services.coverage import feeds_for
from sovrisk.sources.services.ledger import ingest_command
from sovrisk.sources.services.probes import Probe

Row = dict[str, Any]

_REPORT = "Keep the reply with `sovrisk doctor --record FOLDER`, and report it."
_REMEDIES = {
    "no answer": "Check the network, any proxy and [services.urls], or try again later.",
    "refused": "The service turns this machine away. Try later, or list it in services.disabled.",
    "error": f"Check [services.urls]. If it is right, the service has changed. {_REPORT}",
    "unreadable": f"The format may have changed. {_REPORT}",
    "empty": "It has no recent value for these countries, so another source must serve them.",
}
_SLOW_REMEDY = "It answered at first, and may only be slow: `sovrisk fetch` waits longer."
_KEY_REMEDY = " A key in SOVRISK_{}_API_KEY may help."


class Situation(BaseModel):
    """All that a verdict depends on besides the replies. A recording keeps it."""

    today: date
    countries: list[str]
    #: The series that the headline cannot do without, each with its maximum age in days.
    required: dict[str, int]
    #: By country, the required series of which the warehouse or a file has a current value.
    at_hand: dict[str, list[str]] = {}
    disabled: list[str] = []
    #: The services for which a key was set.
    keyed: list[str] = []


def service_rows(probes: Sequence[Probe], today: date) -> list[Row]:
    """For each data set: whether it answered, whether that parsed, and how fresh it is."""
    answering = {probe.service for probe in probes if probe.outcome in ("ok", "empty")}
    rows = []
    for probe in probes:
        remedy = _REMEDIES.get(probe.outcome)
        if probe.outcome == "no answer" and probe.service in answering:
            remedy = _SLOW_REMEDY
        elif probe.service in ("fred", "imf") and probe.outcome in ("refused", "no answer"):
            remedy = f"{remedy}{_KEY_REMEDY.format(probe.service.upper())}"
        rows.append(
            {
                "service": PUBLISHERS[probe.service].name,
                "dataset": probe.dataset.rpartition("/")[2] or None,
                "answered": probe.outcome not in ("no answer", "refused"),
                "parsed": probe.outcome in ("ok", "empty"),
                "countries_asked": len(probe.asked),
                "countries_served": len(probe.days),
                "newest_date": probe.newest,
                "age_days": (today - probe.newest).days if probe.newest else None,
                "problem": probe.problem,
                "remedy": remedy,
            }
        )
    return rows


def country_rows(probes: Sequence[Probe], situation: Situation) -> list[Row]:
    """For each country: whether every required series has a current source, and if not, why."""
    evidence = _Evidence({(probe.service, probe.dataset): probe for probe in probes}, situation)
    rows = []
    for country in situation.countries:
        lacking, only_at_hand, remedies = [], [], []
        for series in situation.required:
            holder = GLOBAL_COUNTRY if SERIES[series].is_global else country
            if evidence.is_served(holder, series):
                continue
            if series in situation.at_hand.get(holder, ()):
                only_at_hand.append(series)
            else:
                lacking.append(series)
                remedies.append(ingest_command(holder, series))
        rows.append(
            {
                "country": country,
                "computable": not lacking,
                "lacking": ", ".join(lacking) or None,
                "from_own_data": ", ".join(only_at_hand) or None,
                "remedy": "; ".join(remedies) or None,
            }
        )
    return rows


@dataclass(frozen=True)
class _Evidence:
    """One input was probed in each data set. It stands for the data set's other inputs."""

    probes: Mapping[tuple[str, str], Probe]
    situation: Situation

    def is_served(self, country: str, series: str) -> bool:
        return any(self._is_current(country, series, feed) for feed in feeds_for(country, series))

    def _is_current(self, country: str, series: str, feed: Feed) -> bool:
        for name in feed.inputs:
            entry = catalogue().inputs[name]
            probe = self.probes.get((entry.service, entry.dataset))
            if probe is None or country not in probe.days:
                return False
            days = probe.days[country]
            age = allowed_age(series, feed, days, self.situation.required[series])
            if name in feed.carry:
                age += timedelta(366)
            if days[-1].date() < self.situation.today - age:
                return False
        return True
