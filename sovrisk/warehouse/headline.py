"""What a warehouse keeps until told otherwise: its headline, and what its alerts judge."""

import json
from typing import Any

from sovrisk.settings import Settings
from sovrisk.settings.section import validate
from sovrisk.settings.specs import FIRST_HEADLINE, NEW_HEADLINE, CustomSpec
from sovrisk.warehouse.access import Connection

_LAST_RUN = """
    select as_of is not null as has_results, settings from meta.runs
    order by has_results desc, run_id desc limit 1"""

#: Settings from before `fundamentals` could have these under `[levels]`, chosen for `monitor`.
_FIRST_LEVELS = {
    "watch",
    "warning",
    "distress",
    "hysteresis",
    "sharp_fall",
    "sharp_fall_weeks",
    "countries",
}


def settings_for(db: Connection | None, settings: Settings) -> Settings:
    """The settings as they apply to this warehouse, or to a new one.

    Their own levels are kept, and those that they leave out follow the headline.
    """
    last_runs = db.sql(_LAST_RUN).fetchall() if db else []
    has_results, text = last_runs[0] if last_runs else (False, "{}")
    stored = json.loads(text)

    if settings.names_headline:
        headline = settings.headline
    elif not has_results and _predate_new_headline(settings):
        headline = FIRST_HEADLINE
    else:
        headline = stored.get("headline", NEW_HEADLINE)
        settings = _with_stored_spec(settings, headline, stored)

    levels = settings.levels
    if has_results and "on" not in levels.model_fields_set:
        # A release that knew no verdict stored no choice.
        levels = levels.model_copy(update={"on": stored["levels"].get("on", "distance")})
    levels = levels.under(settings.specs[headline].levels)
    return settings.model_copy(update={"headline": headline, "levels": levels})


def _predate_new_headline(settings: Settings) -> bool:
    """Whether they may have been written when `monitor` was the default, and rely on that."""
    has_own_levels = bool(settings.levels.model_fields_set & _FIRST_LEVELS)
    return has_own_levels or NEW_HEADLINE in settings.custom_specs


def _with_stored_spec(settings: Settings, name: str, stored: dict[str, Any]) -> Settings:
    """A headline of the user's own making outlasts its table in the settings, too."""
    definition = stored.get("specs", {}).get(name)
    if definition is None or name in settings.custom_specs:
        return settings
    spec = validate(CustomSpec, definition, f"the warehouse's [specs.{name}]")
    return settings.model_copy(update={"custom_specs": settings.custom_specs | {name: spec}})
