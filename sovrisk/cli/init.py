"""`sovrisk init`."""

import json
from datetime import date
from importlib.resources import files
from textwrap import fill

from sovrisk.cli.common import DEFAULTS, Common, Format
from sovrisk.cli.output import print_note, print_results
from sovrisk.errors import SovriskError
from sovrisk.publishers import PUBLISHERS

#: A gap that affects more countries than this gives their number, and not their codes.
_MAX_NAMED = 30


def init(
    *, countries: str = "", force: bool = False, format: Format = "table", common: Common = DEFAULTS
) -> None:
    """Write a commented settings file, and give the known gaps and terms of the sources.

    Parameters
    ----------
    countries
        Whom to fetch from the public services, with commas between them: names or codes
        (Ghana,BRA), regions (Africa, Asia, Europe, "Latin America", "Middle East") or all.
        Leave it out to use files only.
    force
        Replace the file if it exists.
    """
    from jinja2 import StrictUndefined, Template

    from sovrisk.settings.loading import DEFAULT_FILE
    from sovrisk.settings.root import Settings
    from sovrisk.settings.specs import NEW_HEADLINE
    from sovrisk.sources.services.coverage import known_gaps, listed_countries

    codes = listed_countries(countries)
    source = files(__package__).joinpath("sovrisk.toml.jinja").read_text(encoding="utf-8")
    template = Template(source, finalize=_toml, undefined=StrictUndefined)
    defaults = Settings().with_headline(NEW_HEADLINE)
    text = template.render(dict(defaults), countries=codes) + "\n"
    path = common.config or DEFAULT_FILE
    try:
        with path.open("w" if force else "x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise SovriskError(
            f"{path} exists, and was left as it is. Edit it, or replace it with --force."
        ) from None
    gaps = known_gaps(codes)
    rows = [{"country": country, "gap": gap} for affected, gap in gaps for country in affected]
    print_results(rows, format, lambda: _print_gaps(gaps))
    if codes:
        terms = [f"  {publisher.name}: {publisher.terms}." for publisher in PUBLISHERS.values()]
        print_note("\n".join(["Terms of use, in short. Read the publishers' own:", *terms]), format)
    command = "sovrisk run" if codes else "sovrisk run FILES"
    if common.config:
        command += f" --config {path}"
    print_note(f"Wrote {path}. Next: {command}", format)


def _print_gaps(gaps: list[tuple[list[str], str]]) -> None:
    if gaps:
        print("Known gaps in the public sources:")
    for affected, text in gaps:
        whom = ", ".join(affected) if len(affected) <= _MAX_NAMED else f"{len(affected)} countries"
        print(fill(f"{whom}: {text}.", 100, initial_indent="  ", subsequent_indent="    "))


def _toml(value: object) -> str:
    """JSON spells strings, numbers, booleans and lists as TOML does."""
    return value.isoformat() if isinstance(value, date) else json.dumps(value)
