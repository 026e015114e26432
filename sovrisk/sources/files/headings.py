"""What headings and labels mean. Every match is exact, against the words of the vocabulary."""

import re
from collections.abc import Iterable
from functools import lru_cache

from sovrisk.series import SERIES
from sovrisk.sources.files.date_forms import MARK
from sovrisk.sources.files.unit_words import without_unit
from sovrisk.sources.vocabulary import any_of, meanings, plain, terms

#: Each of these is a kind of date, and alone a worse one than the last.
_DATE_KINDS = ("date", "day", "month", "quarter", "year", "fiscal_year")
_RANKS = {heading: rank for rank, heading in enumerate(meanings("roles"))}
_REMARK = re.compile(r"(?<=\w)\s*[(\[:].*", re.DOTALL)
_NUMBERING = re.compile(r"^(?:[\dA-Z]{1,2}[.)] ?)+ ")  # As in "4. close".
_FOOTNOTE = re.compile(rf"(?![a-zA-Z])(?:{MARK})$")
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])")
_OUTCOME_ROLES = {name.replace(" ", ""): key for name, key in meanings("outcomes.columns").items()}
_AGENCY = re.compile(any_of(meanings("outcomes.agencies")))

_SERIES_CODES = meanings("series_codes") | {plain(name): name for name in SERIES}
_SERIES_NAME = re.compile(any_of(map(plain, SERIES)))
_IMF_KEY = re.compile(r"\w+\.(\w+)\.A")  # The WEO's BRA.NGDPD.A.
_TREASURY = re.compile(r"dgs(\d+)(mo)?")  # FRED's codes.
_TENOR = re.compile(
    r"(?:(?<![\w.,])|(?<=spread)|(?<=cds))(?P<number>\d+(?:[.,]\d+)?)[ -]?"
    r"(?:(?P<years>y|yrs?|years?|a[nñ]os?)|m|mo|months?|mes|meses)\b"
)


def role(heading: str) -> tuple[str, int]:
    """What a column with this heading holds, or "", and its rank among that role's headings."""
    name = _known_form(heading)
    kind = meanings("roles").get(name, "")
    return "date" if kind in _DATE_KINDS else kind, _RANKS.get(name, 0)


def date_kind(heading: str) -> str | None:
    """Whether a heading is that of a date, day, month, quarter, year or fiscal_year."""
    kind = meanings("roles").get(_known_form(heading))
    return kind if kind in _DATE_KINDS else None


def outcome_role(heading: str) -> str:
    """What a column with this heading holds in a table of defaults or ratings, or ""."""
    words = plain(_REMARK.sub("", heading))
    edge = re.match(r"(start|end) (?:date |year )?of (?:the )?(?:default|restructuring)", words)
    return f"default_{edge[1]}" if edge else _OUTCOME_ROLES.get(words.replace(" ", ""), "")


def agency_in(text: str) -> str | None:
    """The usual name of the large agency that a heading mentions."""
    found = _AGENCY.search(plain(_CAMEL_CASE.sub(" ", text)))
    return meanings("outcomes.agencies")[found[0]] if found else None


def says(labels: Iterable[str], kind: str) -> bool:
    """Whether one of a column's headings is of a kind under [columns] in the vocabulary."""
    bare = (_REMARK.sub("", _NUMBERING.sub("", label)) for label in labels)
    names = (plain(label.replace("%", "")) for label in bare)
    return any(name in terms(f"columns.{kind}") for name in names)


def stated_order(heading: str) -> str | None:
    """The order of day and month in a heading such as "Fecha (dd/mm/aaaa)"."""
    found = re.search(r"\b(dd ?mm|mm ?dd) ?(yy|aa)", plain(heading))
    if not found:
        return None
    return "dmy" if found[1].startswith("dd") else "mdy"


def split_series(label: str, wanted: str | None) -> tuple[str | None, str]:
    """The series that a label names, and what else it says besides a unit.

    A bare tenor such as "10 Yr" belongs to the family of the `wanted` series, and so may name a
    series that does not exist.
    """
    words = plain(label)
    name = without_unit(_FOOTNOTE.sub("", _NUMBERING.sub("", label)))
    if words in _SERIES_CODES or name in meanings("series_names"):
        return _SERIES_CODES.get(words) or meanings("series_names")[name], ""
    key = _IMF_KEY.fullmatch(label)
    if key and plain(key[1]) in meanings("series_codes"):
        return _SERIES_CODES[plain(key[1])], ""
    treasury = _TREASURY.fullmatch(words)
    if treasury:
        return f"risk_free_{treasury[1]}{treasury[2] or 'y'}", ""
    named = _SERIES_NAME.search(words)
    if named:
        return _SERIES_CODES[named[0]], without_unit(words.replace(named[0], "", 1))
    tenor = _TENOR.search(label.lower().replace("_", " "))
    is_cds = re.search(r"\bcds(?![a-z])", words)
    family = re.fullmatch(r"(.*)_\dy", "cds_5y" if is_cds else wanted or "")
    if tenor and family:
        years = float(tenor["number"].replace(",", ".")) / (1 if tenor["years"] else 12)
        return f"{family[1]}_{years:g}y", label
    return None, label


@lru_cache(maxsize=4096)
def _known_form(heading: str) -> str:
    """The vocabulary's spelling of "Date (GMT)", "effectiveDate" or "Tarih / Date", or ""."""
    roles = meanings("roles")
    bare = _REMARK.sub("", heading)
    for name in (plain(bare), plain(_CAMEL_CASE.sub(" ", bare))):
        if name in roles:
            return name
    translations = [plain(part) for part in re.split(r"[/\n]", bare)]
    if len({roles.get(name) for name in translations}) == 1 and translations[0] in roles:
        return translations[0]
    return ""
