"""The catalogue in `catalogue.toml`, as objects."""

import json
import re
import tomllib
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.resources import files
from typing import Any, Literal

from sovrisk.settings.section import Section
from sovrisk.settings.services import ServiceName

Kind = Literal["preferred", "fallback", "derived"]


class Input(Section):
    """A series as a service publishes it."""

    service: ServiceName
    dataset: str = ""
    code: str | dict[str, str]
    only: tuple[str, ...] | None = None
    absent: tuple[str, ...] = ()

    def code_for(self, country: str) -> str | None:
        """The code to ask for, or None if the service is known to lack this country."""
        if country in self.absent or (self.only is not None and country not in self.only):
            return None
        return self.code if isinstance(self.code, str) else self.code.get(country)


class Feed(Section):
    """One definition of one series. The catalogue's comments explain the fields."""

    source: str
    kind: Kind
    value: str
    unit: str
    needs: tuple[str, ...] = ()
    carry: tuple[str, ...] = ()
    basis: str | None = None
    lag_days: int | None = None

    @property
    def inputs(self) -> tuple[str, ...]:
        """Names of every input that a value needs."""
        return tuple(dict.fromkeys([*re.findall(r"[a-z]\w*", self.value), *self.needs]))


class Schedule(Section):
    """The inputs that make a debt schedule."""

    liability: str
    stock: str
    principal: str
    interest: str
    unit: str


class Catalogue(Section):
    """Countries as (ISO2, currency), inputs by name, and each series' feeds, best first."""

    countries: dict[str, tuple[str, str]]
    inputs: dict[str, Input]
    feeds: dict[str, tuple[Feed, ...]]
    schedule: Schedule


@cache
def catalogue() -> Catalogue:
    """The catalogue that ships with the package."""
    raw = tomllib.loads(files(__package__).joinpath("catalogue.toml").read_text("utf-8"))
    sectors, absent = raw.pop("sectors"), raw.pop("absent")
    raw["inputs"] = {
        name: entry | {"absent": absent.get(entry.get("dataset"), ())}
        for name, entry in _by_sector(raw["inputs"].items(), sectors)
    }
    raw["feeds"] = {
        series: [
            entry | {"kind": _kind(entry["value"], rank)}
            for rank, entry in enumerate(_by_sector(entries, sectors))
        ]
        for series, entries in raw["feeds"].items()
    }
    return Catalogue.model_validate(raw)


def _by_sector(entries: Iterable[Any], sectors: dict[str, str]) -> Iterator[Any]:
    for entry in entries:
        text = json.dumps(entry)
        if "{sector}" not in text:
            yield entry
            continue
        for code, name in sectors.items():
            yield json.loads(text.replace("{sector}", code).replace("{sector_name}", name))


def _kind(value: str, rank: int) -> Kind:
    if not value.isidentifier():
        return "derived"
    return "fallback" if rank else "preferred"
