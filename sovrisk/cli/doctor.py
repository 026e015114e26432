"""`sovrisk doctor`."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sovrisk.cli.common import DEFAULTS, Common, Format
from sovrisk.cli.output import print_note, print_results, print_table
from sovrisk.errors import SovriskError

if TYPE_CHECKING:
    from sovrisk.settings import Settings
    from sovrisk.sources.services.diagnosis import Situation

Row = dict[str, Any]


def doctor(
    *countries: str,
    record: Path | None = None,
    replay: Path | None = None,
    format: Format = "table",
    common: Common = DEFAULTS,
) -> None:
    """Try each public service, and say which countries can be computed. Nothing is stored.

    Parameters
    ----------
    countries
        Names, codes or regions. By default, the countries in the settings.
    record
        Save the replies in this new folder, without any key, to send with a report of a fault.
    replay
        Judge the replies saved in this folder, as of their day, and contact no service.
    """
    from sovrisk.sources.services.diagnosis import country_rows, service_rows
    from sovrisk.sources.services.probes import probe_all
    from sovrisk.sources.services.recording import Recorder, Recording

    settings = common.settings()
    if replay and (record or countries):
        raise SovriskError("--replay repeats a recording as it is. Give no --record or countries.")
    if replay:
        recording = Recording(replay)
        situation = recording.situation
        print_note(f"Replies recorded on {situation.today}", format)
        probes = probe_all(recording.settings, situation.countries, situation.today, recording.wrap)
    else:
        situation = _situation(settings, countries, common.warehouse)
        recorder = Recorder(record, settings.services) if record else None
        wrap = recorder.wrap if recorder else None
        probes = probe_all(settings.services, situation.countries, situation.today, wrap)
        if recorder:
            recorder.save(situation)
            print_note(f"Saved the replies in {record}", format)

    services, verdicts = service_rows(probes, situation.today), country_rows(probes, situation)

    def as_table() -> None:
        _print_services(services, situation.disabled)
        _print_verdicts(verdicts)

    print_results({"services": services, "countries": verdicts}, format, as_table)
    if not any(row["computable"] for row in verdicts):
        raise SovriskError("No country can be computed. Mend the services, or supply the series.")


def _situation(settings: "Settings", named: Sequence[str], warehouse: Path) -> "Situation":
    from sovrisk.sources.services import nbp
    from sovrisk.sources.services.coverage import listed_countries
    from sovrisk.sources.services.diagnosis import Situation

    countries = listed_countries(",".join(named)) or list(dict.fromkeys(settings.countries))
    if not countries:
        raise SovriskError(
            "The settings name no countries. Name some, as in `sovrisk doctor Ghana Brazil`, or "
            "run `sovrisk init --countries ...` first."
        )
    settings, newest = _own_data(settings, warehouse)
    required = settings.headline_spec.needs.series
    max_ages = {series: settings.timing(series)[1] for series in required}
    at_hand = defaultdict(list)
    for country, series, day in newest:
        if series in max_ages and (date.today() - day).days <= max_ages[series]:
            at_hand[country].append(series)
    return Situation(
        today=min(date.today(), nbp.newest_day()),  # A replay then makes the same requests.
        countries=countries,
        required=max_ages,
        at_hand=at_hand,
        disabled=list(settings.services.switched_off),
        keyed=["fred"] if settings.services.api_key("fred") else [],
    )


def _own_data(
    settings: "Settings", warehouse: Path
) -> tuple["Settings", list[tuple[str, str, date]]]:
    """The settings with the headline that a run would use, and each series' newest own value."""
    from sovrisk.sources.files import find_files, read_file
    from sovrisk.warehouse import read
    from sovrisk.warehouse.headline import settings_for

    newest = []
    for spec in settings.files:
        for path in find_files([spec.path]):
            rows = read_file(spec.model_copy(update={"path": path})).observations
            rows = rows.dropna(subset=["date", "value"])
            last_days = rows.groupby(["country", "series"], as_index=False)["date"].max()
            for country, series, day in last_days.to_numpy():
                newest.append((country, series, day.date()))
    if not warehouse.exists():
        return settings_for(None, settings), newest
    with read(warehouse) as db:
        query = "select country, series, max(date) from observations group by all"
        return settings_for(db, settings), newest + db.sql(query).fetchall()


def _print_services(rows: Sequence[Row], disabled: Sequence[str]) -> None:
    header = ("service", "data set", "answered", "parsed", "countries", "newest", "age in days")
    cells = [
        (
            row["service"],
            row["dataset"],
            "yes" if row["answered"] else "NO",
            "yes" if row["parsed"] else "NO",
            f"{row['countries_served']} of {row['countries_asked']}",
            row["newest_date"],
            row["age_days"],
        )
        for row in rows
    ]
    print_table(header, cells)
    if disabled:
        print(f"Switched off: {', '.join(disabled)}")
    troubles = defaultdict(list)
    for row in rows:
        if row["problem"]:
            troubles[row["service"], row["problem"], row["remedy"]].append(row["dataset"])
    if troubles:
        print()
    for (service, problem, remedy), datasets in troubles.items():
        where = f"{service} {', '.join(filter(None, datasets))}".strip()
        print(f"{where}: {problem.rstrip('.')}. {remedy or ''}".strip())


def _print_verdicts(rows: Sequence[Row]) -> None:
    computable = [row["country"] for row in rows if row["computable"]]
    print(f"\nCan be computed, {len(computable)} of {len(rows)}: {', '.join(computable) or 'none'}")
    relying, lacking = defaultdict(list), defaultdict(list)
    for row in rows:
        if row["lacking"]:
            lacking[row["lacking"]].append(row)
        elif row["from_own_data"]:
            relying[row["from_own_data"]].append(row["country"])
    for series, countries in relying.items():
        print(f"{', '.join(countries)}: {series} only from stored values or your files")
    for series, alike in lacking.items():
        print(f"{', '.join(row['country'] for row in alike)}: no current source of {series}")
        for command in alike[0]["remedy"].split("; "):
            print(f"  {command}")
