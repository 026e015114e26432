"""How to read one file: a `[[files]]` entry of the settings, or the flags of `sovrisk ingest`."""

import re
from calendar import month_abbr, month_name
from pathlib import Path
from typing import Literal, Self
from zoneinfo import available_timezones

from pydantic import ConfigDict, Field, field_validator, model_validator

from sovrisk.series import SERIES
from sovrisk.settings.section import Section

Kind = Literal["observations", "schedules", "defaults", "ratings"]
#: One text, or several.
Texts = str | tuple[str, ...]

#: What a column can be declared to hold, in each kind of table.
ROLES = {
    "observations": (
        *("country", "series", "unit", "scale", "nominal", "inverted", "source", "available"),
        *("quarter", "month", "day", "last_actual", "edition"),
    ),
    "schedules": (
        *("country", "as_of", "liability", "due", "principal", "interest", "unit", "available"),
    ),
    "defaults": ("country", "default_start", "default_end", "amount", "source"),
    "ratings": ("country", "date", "agency", "rating", "notch"),
}


def each(texts: Texts | None) -> tuple[str, ...]:
    """The texts of a key that takes one or several."""
    return (texts,) if isinstance(texts, str) else texts or ()


class FileSpec(Section):
    """The description of a file. Reading obeys what is given, and guesses the rest.

    `sovrisk ingest --help` has each key.
    """

    model_config = ConfigDict(coerce_numbers_to_str=True)  # As in `sheet = 2`.

    path: Path
    series: str | None = None
    unit: str | None = None
    country: str | None = None
    kind: Kind | None = None
    sheet: str | None = None
    heading_rows: str | None = None
    dates_across: bool = False
    column: Texts | None = None
    date_column: str | None = None
    country_column: str | None = None
    role: dict[str, Texts] = Field(default_factory=dict)
    unused: Texts | None = None
    where: dict[str, Texts] = Field(default_factory=dict)
    date_format: str | None = None
    calendar: Literal["gregorian", "buddhist"] | None = None
    timezone: str | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    period: Literal["month", "quarter", "year"] | None = None
    fiscal_year_end: int | None = Field(default=None, ge=1, le=12)
    decimal: Literal["point", "comma"] | None = None
    missing: Texts = ()
    footnotes: Texts = ()
    base_currency: str | None = None
    aliases: dict[str, str] = Field(default_factory=dict)
    duplicates: Literal["first", "last", "quarantine"] | None = None
    allow_partial: bool = False
    separator: Literal[",", ";", "|", "tab"] | None = None
    encoding: str | None = None

    @field_validator("series", "unit")
    @classmethod
    def _lower_case(cls, name: str | None) -> str | None:
        return None if name is None else name.strip().lower()

    @field_validator("fiscal_year_end", mode="before")
    @classmethod
    def _month_number(cls, month: object) -> object:
        if not isinstance(month, str) or month.strip().isdecimal():
            return month
        for number in range(1, 13):
            names = (month_name[number].lower(), month_abbr[number].lower())
            if month.strip().lower() in names:
                return number
        raise ValueError(f"no month {month!r}. Give its number or its name, such as 3 or March")

    @field_validator("heading_rows")
    @classmethod
    def _rows(cls, rows: str | None) -> str | None:
        found = re.fullmatch(r"(\d+)(?:-(\d+))?", rows or "0")
        if not found or int(found[2] or found[1]) < int(found[1]):
            raise ValueError('give a row\'s number, a range such as "3-4", or 0 for no headings')
        return rows

    @field_validator("role")
    @classmethod
    def _roles(cls, columns: dict[str, Texts]) -> dict[str, Texts]:
        known = dict.fromkeys(name for names in ROLES.values() for name in names)
        for name in columns:
            if name not in known:
                raise ValueError(f"no role {name!r}. Use one of: {', '.join(known)}")
        return columns

    @field_validator("date_format")
    @classmethod
    def _has_year(cls, form: str | None) -> str | None:
        codes = re.findall("%(.)", form or "%Y")
        if not {"y", "Y"} & set(codes) or len(set(codes)) < len(codes):
            raise ValueError('write it with a year, and each part once, as in "%d.%m.%Y"')
        return form

    @field_validator("timezone")
    @classmethod
    def _zone(cls, zone: str | None) -> str | None:
        if zone is None or re.fullmatch(r"UTC|[+-](0\d|1[0-4]):[0-5]\d", zone):
            return zone
        if zone not in available_timezones():
            raise ValueError(f"no zone {zone!r}. Give one such as Asia/Manila, +08:00 or UTC")
        return zone

    @field_validator("base_currency")
    @classmethod
    def _currency(cls, code: str | None) -> str | None:
        if code is not None and not re.fullmatch("[A-Za-z]{3}", code):
            raise ValueError("give a currency's code, such as EUR")
        return code and code.upper()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for one, other in (("date_format", "date_order"), ("dates_across", "date_column")):
            if getattr(self, one) and getattr(self, other):
                raise ValueError(f"give {one} or {other}, but not both")
        return self

    @model_validator(mode="after")
    def _known(self) -> Self:
        if self.series is not None and self.series not in SERIES:
            raise ValueError(f"no series {self.series!r}. Use one of: {', '.join(SERIES)}")
        kinds = [SERIES[self.series]] if self.series else SERIES.values()
        units = dict.fromkeys(unit for kind in kinds for unit in kind.units)
        if self.unit is not None and self.unit not in units:
            owner = f" for {self.series}" if self.series else ""
            raise ValueError(f"no unit {self.unit!r}{owner}. Use one of: {', '.join(units)}")
        return self
