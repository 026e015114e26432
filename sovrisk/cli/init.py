"""`sovrisk init`."""

import json
from datetime import date
from importlib.resources import files

from sovrisk.cli.common import DEFAULTS, Common
from sovrisk.errors import SovriskError


def init(*, countries: str = "", force: bool = False, common: Common = DEFAULTS) -> None:
    """Write a commented settings file.

    Parameters
    ----------
    countries
        Whom to fetch from the public services, such as BRA,MEX,TUR. Leave it out to use files only.
    force
        Replace the file if it exists.
    """
    from jinja2 import StrictUndefined, Template

    from sovrisk.settings.loading import DEFAULT_FILE
    from sovrisk.settings.root import Settings

    codes = _codes(countries)
    source = files(__package__).joinpath("sovrisk.toml.jinja").read_text(encoding="utf-8")
    template = Template(source, finalize=_toml, undefined=StrictUndefined)
    text = template.render(dict(Settings()), countries=codes) + "\n"
    path = common.config or DEFAULT_FILE
    try:
        with path.open("w" if force else "x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise SovriskError(
            f"{path} exists, and was left as it is. Edit it, or replace it with --force."
        ) from None
    command = "sovrisk run" + ("" if codes else " FILES")
    print(f"Wrote {path}. Next: {command}{f' --config {path}' if common.config else ''}")


def _codes(countries: str) -> list[str]:
    from sovrisk.sources.countries import find_country
    from sovrisk.sources.services.catalogue import catalogue

    names = filter(None, map(str.strip, countries.split(",")))
    codes = {name: find_country(name, currencies=False) or "" for name in names}
    if unknown := [name for name, code in codes.items() if code not in catalogue().countries]:
        raise SovriskError(
            f"--countries: the catalogue of public sources has no {', '.join(map(repr, unknown))}. "
            f"Choose, with commas between them, from {', '.join(sorted(catalogue().countries))}. "
            "Any other country can be loaded from files with `sovrisk ingest`."
        )
    return list(dict.fromkeys(codes.values()))


def _toml(value: object) -> str:
    """JSON spells strings, numbers, booleans and lists as TOML does."""
    return value.isoformat() if isinstance(value, date) else json.dumps(value)
