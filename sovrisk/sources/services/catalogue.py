"""The catalogue in `catalogue.toml` and `countries.toml`, as objects."""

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
    listed: tuple[str, ...] | None = None
    all_years: bool = False
    otherwise: str | None = None

    @property
    def key(self) -> str:
        """What is asked for, in full."""
        return f"{self.service} {self.dataset} {self.code}"

    @property
    def has_editions(self) -> bool:
        """Whether it changes only when its whole data set is published anew."""
        return self.service == "worldbank" or self.dataset == "IMF.RES/WEO"

    @property
    def is_daily(self) -> bool:
        """Whether it has a value every day or week."""
        if self.service == "bis":
            return str(self.code).startswith("D.")
        return self.service not in ("imf", "worldbank")

    def code_for(self, country: str) -> str | None:
        """The code to ask for, or None if the series has none for this country."""
        return self.code if isinstance(self.code, str) else self.code.get(country)

    def covers(self, country: str) -> bool:
        """False if the service is known to lack this country."""
        if country in self.absent or self.code_for(country) is None:
            return False
        return self.only is None or country in self.only


class Feed(Section):
    """One definition of one series. The catalogue's comments explain the fields."""

    source: str
    kind: Kind
    value: str
    unit: str
    needs: tuple[str, ...] = ()
    carry: tuple[str, ...] = ()
    nonzero: tuple[str, ...] = ()
    blank_is_zero: tuple[str, ...] = ()
    basis: str | None = None
    by_currency: bool = False
    lag_days: int | None = None
    extends: bool = True
    carries_annual: bool = False
    needs_digits: bool = False

    @property
    def terms(self) -> tuple[str, ...]:
        """Names of the inputs in the formula."""
        return tuple(re.findall(r"[a-z]\w*", self.value))

    @property
    def inputs(self) -> tuple[str, ...]:
        """Names of every input that a value needs."""
        return tuple(dict.fromkeys([*self.terms, *self.needs]))

    @property
    def is_residual(self) -> bool:
        """Whether it is a difference, which may come near zero and then multiply."""
        return " - " in self.value


class Flows(Section):
    """The inputs for what is paid to a group of creditors."""

    principal: str
    interest: str


class Schedule(Section):
    """The inputs that make a debt schedule."""

    stock: str
    total: Flows
    creditors: dict[str, Flows]
    imf_stock: str
    imf: Flows


class Gap(Section):
    """Something that the sources are known to lack for these countries."""

    countries: tuple[str, ...]
    text: str


class Catalogue(Section):
    """Countries as (ISO2, currency), inputs by name, and each series' feeds, best first."""

    countries: dict[str, tuple[str, str]]
    groups: dict[str, tuple[str, ...]]
    former_currencies: dict[str, dict[str, float]]
    lists: dict[str, tuple[str, ...]]
    gaps: tuple[Gap, ...]
    inputs: dict[str, Input]
    feeds: dict[str, tuple[Feed, ...]]
    projections: dict[str, Feed]
    schedule: Schedule

    def inputs_of(self, feed: Feed) -> list[Input]:
        """The published series that a feed is made from."""
        return [self.inputs[name] for name in feed.inputs]

    def covers(self, feed: Feed, country: str) -> bool:
        """False if a service is known to lack one of the feed's inputs for this country."""
        return all(entry.covers(country) for entry in self.inputs_of(feed))


@cache
def catalogue() -> Catalogue:
    """The catalogue that ships with the package."""
    raw = _read("catalogue.toml") | _read("countries.toml")
    sectors = raw.pop("sectors")
    absent = raw.pop("absent")
    listed = raw.pop("listed")
    lists = raw["lists"]

    def chosen(names: list[str]) -> list[str]:
        if names[0] != "all but":
            return _spelt_out(names, lists)
        left_out = _spelt_out(names[1:], lists)
        return [country for country in raw["countries"] if country not in left_out]

    for gap in raw["gaps"]:
        gap["countries"] = chosen(gap["countries"])

    raw["inputs"] = dict(_by_sector(raw["inputs"].items(), sectors))
    for entry in raw["inputs"].values():
        lacking = [*entry.get("absent", ()), *absent.get(entry.get("dataset"), ())]
        entry["absent"] = _spelt_out(lacking, lists)
        if "only" in entry:
            entry["only"] = _spelt_out(entry["only"], lists)
        if known := entry.get("listed", listed.get(entry.get("dataset"))):
            entry["listed"] = chosen(known)

    for series, entries in raw["feeds"].items():
        raw["feeds"][series] = [
            entry | {"kind": _kind(entry["value"], rank)}
            for rank, entry in enumerate(_by_sector(entries, sectors))
        ]
    for entry in raw["projections"].values():
        entry |= {"source": "IMF WEO", "kind": _kind(entry["value"], 0)}
    return Catalogue.model_validate(raw)


def _read(name: str) -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath(name).read_text("utf-8"))


def _spelt_out(names: Iterable[str], lists: dict[str, list[str]]) -> list[str]:
    """Countries, with each name of a list replaced by its members."""
    return [country for name in names for country in lists.get(name, [name])]


def _by_sector(entries: Iterable[Any], sectors: dict[str, str]) -> Iterator[Any]:
    """The entries, with one for each sector in place of any that mentions `{sector}`."""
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
