"""From the flags that `whatif` and `allocate` share to a study."""

import sys
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from cyclopts import CycloptsError

from sovrisk.cli.common import country_code
from sovrisk.cli.output import print_note
from sovrisk.errors import SovriskError, look_up
from sovrisk.series import SIMULATED

if TYPE_CHECKING:
    from sovrisk.results.study import Study
    from sovrisk.settings import Settings
    from sovrisk.warehouse import Connection


def with_flags(settings: "Settings", spec: str | None, **flags: object) -> "Settings":
    """The settings with this headline spec, and those flags of `[stress]` that were given."""
    from sovrisk.settings.section import validate

    if spec is not None:
        look_up(settings.specs, spec, "spec")
        settings = settings.with_headline(spec)
    given = {name: value for name, value in flags.items() if value is not None}
    stated = {name: getattr(settings.stress, name) for name in settings.stress.model_fields_set}
    stress = validate(type(settings.stress), stated | given, "")
    return settings.model_copy(update={"stress": stress})


def load_study(
    settings: "Settings",
    country: str | None,
    sheet: Path | None,
    as_of: date | None,
    warehouse: Path,
    format: str,
) -> "Study":
    """The study of a hand-written sheet, or else of a country in the warehouse."""
    from sovrisk.model.hand_written import has_junior_claim, position_of
    from sovrisk.results.reading import read_study, study_of
    from sovrisk.settings.loading import read_toml
    from sovrisk.warehouse import is_simulated, read
    from sovrisk.warehouse.headline import settings_for

    if sheet is not None:
        if as_of is not None:
            raise SovriskError("A hand-written sheet has no other weeks. Leave out --as-of.")
        values = read_toml(sheet)
        if not has_junior_claim(values) and {"reserves_usd", "gdp_usd"} <= values.keys():
            settings = settings_for(None, settings)
        try:
            position = position_of(settings.headline_spec, settings.stress.assumptions, **values)
        except SovriskError as error:
            raise SovriskError(f"{sheet}: {error}") from None
        return study_of(position, settings, country.upper() if country else sheet.stem)
    if country is None:
        raise CycloptsError(msg="Name a country, as in `sovrisk whatif BRA`, or give --sheet FILE.")
    with read(warehouse) as db:
        if is_simulated(db):
            print(SIMULATED, file=sys.stderr)
        study = read_study(db, settings, country_code(country), as_of or date.max)
        for caution in cautions(db, study, as_of):
            print_note(f"{caution}\n", format)
    return study


def with_baseline(study: "Study", path: Path) -> "Study":
    """The study with the user's own baseline, in place of any that the settings name."""
    from sovrisk.model.shocks.shock import NO_SHOCK
    from sovrisk.sources.baselines import read_baseline

    own = read_baseline(path, study.country)
    study = replace(study, prospects=replace(study.prospects, own=own))
    study.projected(NO_SHOCK, ())  # Refuses a baseline that cannot be used, whatever is shown.
    return study


def cautions(db: "Connection", study: "Study", as_of: date | None) -> list[str]:
    """Why a study may not describe the country as it stands: an old week, or a default."""
    from sovrisk.sql import statement
    from sovrisk.warehouse import records

    (standing,) = records(
        db,
        statement("queries/stress_standing").format(needs=study.position.spec.needs),
        country=study.country,
        until=as_of or date.max,
    )
    found = []
    if standing["newest_week"] > study.week:
        # A usable sheet is passed over only where the solver failed on it.
        reason = "did not converge" if standing["status"] == "ok" else standing["status"]
        if standing["status_detail"]:
            reason += f" ({standing['status_detail']})"
        found.append(
            f"Warning: {study.week} is an old week, but the last that {study.spec} can value.\n"
            f"{study.country} on {standing['newest_week']}: {reason}."
        )
    if study.position.evidence.in_default:
        found.append(
            f"Warning: {study.country} is in default, by the loaded spells or ratings.\n"
            "It has no probability or rating, and cannot borrow. Its debt is taken as still owed."
        )
    return found


def named_size(text: str, flag: str) -> dict[str, float]:
    """Read NAME=SIZE."""
    name, _, size = text.partition("=")
    value = number_or_text(size)
    if isinstance(value, str):
        raise SovriskError(
            f"{flag} {text}: write NAME=SIZE, with a size such as 0.3, 30% or 20e9. "
            "docs/how-to/scenarios.md and policy.md list the names."
        )
    return {name.strip().replace("-", "_"): value}


def number_or_text(text: str) -> float | str:
    """0.3 or 30% as a number. Anything else, such as a rating, comes back in capitals."""
    try:
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        return text.upper()
