"""Which countries a user means, and what the catalogue is known to have and lack for them."""

from collections.abc import Sequence
from difflib import get_close_matches

from sovrisk.errors import SovriskError
from sovrisk.regions import REGIONS
from sovrisk.sources.country_input import country_codes
from sovrisk.sources.services.catalogue import Feed, catalogue
from sovrisk.sources.vocabulary import plain


def listed_countries(text: str) -> list[str]:
    """The catalogue's countries that a list with commas names.

    Parameters
    ----------
    text
        Countries by name or code, regions, or `all`.

    Returns
    -------
    ISO alpha-3 codes, each once, in the order named.

    Examples
    --------
    >>> listed_countries("Ghana, ken, Gulf")[:4]
    ['GHA', 'KEN', 'ARE', 'BHR']
    """
    groups = {plain(name): members for name, members in _groups().items()}
    # A group gives way to its members' codes, since a country's own name may hold a comma.
    parts = [",".join(groups.get(plain(part), [part])) for part in text.split(",")]
    codes = country_codes([",".join(parts)])
    unknown = [code for code in codes if code not in catalogue().countries]
    if unknown:
        raise SovriskError(
            f"The catalogue of public sources has no {', '.join(map(repr, unknown))}. "
            f"{_suggestion(unknown[0])}Give countries by name or code, with commas between them, "
            f"or one of these groups: {', '.join(_groups())}. "
            "Any other country can be loaded from files with `sovrisk ingest`."
        )
    return codes


def known_gaps(countries: Sequence[str]) -> list[tuple[list[str], str]]:
    """Each thing that the sources are known to lack, with those of the countries that it hits."""
    gaps = []
    for gap in catalogue().gaps:
        gaps.append(([country for country in countries if country in gap.countries], gap.text))
    no_spread = [country for country in countries if not feeds_for(country, "embi")]
    gaps.append((no_spread, "no public bond spread to compare the results with"))
    return [(affected, text) for affected, text in gaps if affected]


def feeds_for(country: str, series: str) -> list[Feed]:
    """The series' feeds, best first, but for those that are known to lack the country."""
    return [feed for feed in catalogue().feeds[series] if catalogue().covers(feed, country)]


def may_have(feed: Feed, country: str) -> bool:
    """False if an input is known to lack the country, or its publisher's list does not show it."""
    return all(
        entry.covers(country) and (entry.listed is None or country in entry.listed)
        for entry in catalogue().inputs_of(feed)
    )


def _groups() -> dict[str, list[str]]:
    groups = {"all": list(catalogue().countries)}
    for region, sovereigns in REGIONS.items():
        listed = [country for country in sovereigns if country in catalogue().countries]
        if listed:
            groups[region] = listed
    for name, members in catalogue().groups.items():
        groups[name] = [code for member in members for code in groups.get(member, [member])]
    return groups


def _suggestion(unknown: str) -> str:
    import pycountry

    names = [c.name for c in pycountry.countries if c.alpha_3 in catalogue().countries]
    close = get_close_matches(unknown.title(), [*names, *_groups()], n=1, cutoff=0.8)
    return f"Did you mean {close[0]}? " if close else ""
