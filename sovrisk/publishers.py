"""Who publishes the public data, on what terms, and how each asks to be cited."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Publisher:
    """`marks` is a pattern for the names of its sources, and `databases` are by a word in those.

    The terms are a summary of what third parties quoted in late 2026, and no legal advice.
    """

    name: str
    marks: str
    terms: str
    citation: str
    databases: dict[str, str] = field(default_factory=dict)


_CHANGES = "sovrisk converts, joins and derives figures from them"

#: By the service's name in the settings.
PUBLISHERS = {
    "imf": Publisher(
        "IMF",
        r"IMF(?! credit| loans)|WEO",
        "reuse with its citation; commercial reuse needs permission, and bulk download may too",
        f"Source: International Monetary Fund{{databases}}, https://data.imf.org. {_CHANGES}.",
        {
            "WEO": "World Economic Outlook",
            "IL": "International Liquidity",
            "IRFCL": "International Reserves and Foreign Currency Liquidity",
            r"MFS\w*": "Monetary and Financial Statistics",
            "ER": "Exchange Rates",
            "CPI": "Consumer Price Index",
            "IIP": "International Investment Position",
        },
    ),
    "worldbank": Publisher(
        "World Bank",
        "World Bank",
        "CC BY 4.0: attribute it, and mark changes",
        f"Source: World Bank{{databases}}, https://data.worldbank.org, CC BY 4.0. {_CHANGES}.",
        {
            "IDS": "International Debt Statistics",
            "QPSD": "Quarterly Public Sector Debt",
            "QEDS": "Quarterly External Debt Statistics",
            "WDI": "World Development Indicators",
            "WGI": "Worldwide Governance Indicators",
            "GEM": "Global Economic Monitor",
        },
    ),
    "bis": Publisher(
        "BIS",
        "BIS",
        "cite it, and imply no endorsement",
        "Source: Bank for International Settlements, https://data.bis.org.",
    ),
    "ecb": Publisher(
        "ECB",
        "ECB",
        "cite it, and state changes such as cross rates",
        "Source: European Central Bank, euro reference rates, from which dollar rates are crossed.",
    ),
    "nbp": Publisher(
        "NBP",
        "NBP",
        "no terms were seen; cite it",
        "Source: Narodowy Bank Polski, tables A and B, from which dollar rates are crossed.",
    ),
    "frankfurter": Publisher(
        "Frankfurter",
        "Frankfurter",
        "open source; the terms of the central banks behind it were not seen",
        "Source: Frankfurter, https://frankfurter.dev, a blend of central banks' exchange rates.",
    ),
    "treasury": Publisher(
        "US Treasury",
        "US Treasury",
        "a work of the US government; no restriction was seen",
        "Source: US Department of the Treasury, Daily Treasury Par Yield Curve Rates.",
    ),
    "cboe": Publisher(
        "Cboe",
        "Cboe|VIXCLS",
        "the VIX is Cboe's property, and no permission to redistribute it was seen",
        "Source: Cboe Global Markets, Cboe Volatility Index (VIX).",
    ),
    "bcrd": Publisher(
        "BCRD",
        "BCRD",
        "the EMBI is J.P. Morgan's property, and no permission to redistribute it was seen",
        "Source: J.P. Morgan, EMBI Global Diversified, as published by the Banco Central de la "
        "República Dominicana.",
    ),
    "fred": Publisher(
        "FRED",
        "FRED",
        "forbids storing its data in a database, so it is off until you set use_fred or its key",
        "Source: FRED, Federal Reserve Bank of St. Louis. This product uses the FRED® API but is "
        "not endorsed or certified by the Federal Reserve Bank of St. Louis.",
    ),
}


def citations_for(sources: Iterable[str]) -> dict[str, str]:
    """By publisher, the citation for each that these names of sources mention.

    Examples
    --------
    >>> citations_for(["BIS WS_XRU daily rate", "desk.csv"])
    {'BIS': 'Source: Bank for International Settlements, https://data.bis.org.'}
    """
    names = set(sources)
    found = {}
    for publisher in PUBLISHERS.values():
        own = " ".join(name for name in names if _mentions(name, publisher.marks))
        if own:
            used = [title for word, title in publisher.databases.items() if _mentions(own, word)]
            databases = f" ({'; '.join(used)})" if used else ""
            found[publisher.name] = publisher.citation.format(databases=databases)
    return found


def _mentions(text: str, pattern: str) -> bool:
    return re.search(rf"\b(?:{pattern})\b", text) is not None
