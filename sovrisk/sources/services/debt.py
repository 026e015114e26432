"""Check a basis of debt figures against the WEO's gross debt, before a country is put on it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import pandas as pd

from sovrisk.sources.services.catalogue import Feed, catalogue
from sovrisk.sources.services.choice import Chooser
from sovrisk.sources.services.feeds import Offer

#: Central government may owe much less than general government, or somewhat more, before
#: the debt that one part of government holds of another is taken out.
_LEAST_SHARE, _MOST_SHARE = 0.5, 1.5
#: External debt includes guarantees and IMF credit, so it can exceed a small gross debt.
_MOST_EXTERNAL_SHARE = 5.0
#: One year may be an oddity of a devaluation or a restructuring.
_YEARS_COMPARED = 3


@dataclass(frozen=True)
class DebtCheck:
    """The cross-check for fx_debt. `chosen` waits for a country's offer of another series."""

    chooser: Chooser
    chosen: Callable[[str, str], Offer | None]

    def __call__(self, feed: Feed, offers: dict[str, Offer]) -> dict[str, Offer]:
        """The offers, with a rejection for each whose basis does not hold the country's debt."""
        countries = [c for c, offer in offers.items() if offer.newest and not offer.rejection]
        if feed.by_currency:
            basis = dict.fromkeys(countries, feed.basis)
            local = self.chooser.choose("lc_debt", countries, basis)
            reasons = {c: self._fault_in_split(c, offers[c], local[c].chosen) for c in countries}
        else:
            reasons = {c: self._fault_in_external(c, offers[c]) for c in countries}
        rejected = {c: replace(offers[c], rejection=why) for c, why in reasons.items() if why}
        return offers | rejected

    def _fault_in_split(self, country: str, foreign: Offer, local: Offer | None) -> str | None:
        if local is None:
            return "it comes with no usable figure for debt in domestic currency"
        total = foreign.history + self.chooser.converter.in_dollars(
            country, local.history, local.feed.unit
        )
        share = self._share_of_gross_debt(country, total)
        if share is None and country in catalogue().lists["partial_debt_report"]:
            return "it has covered only a part of the debt, and the WEO is not at hand to check it"
        if share is None or _LEAST_SHARE <= share <= _MOST_SHARE:
            return None
        return f"with the domestic-currency part, it comes to {share:.0%} of the WEO's gross debt"

    def _fault_in_external(self, country: str, foreign: Offer) -> str | None:
        share = self._share_of_gross_debt(country, foreign.history)
        if share is None or share <= _MOST_EXTERNAL_SHARE:
            return None
        return f"it comes to {share:.0%} of the WEO's gross debt"

    def _share_of_gross_debt(self, country: str, debt_usd: pd.Series) -> float | None:
        """The median over the last years that both have, or None if there is no such year."""
        ratio, gdp = self.chosen(country, "gross_debt"), self.chosen(country, "gdp")
        if ratio is None or gdp is None:
            return None
        # The government's year may end before that of the national accounts, and of other debt.
        gross_debt = (gdp.history * _nearest(ratio.history, gdp.history) / 100).dropna()
        gross_debt_usd = self.chooser.converter.in_dollars(country, gross_debt, gdp.feed.unit)
        shares = (_nearest(debt_usd, gross_debt_usd) / gross_debt_usd).dropna()
        return None if shares.empty else float(shares.tail(_YEARS_COMPARED).median())


def _nearest(values: pd.Series, other: pd.Series) -> pd.Series:
    """The values within half a year of each of the other's days."""
    return values.reindex(other.index, method="nearest", tolerance=pd.Timedelta(days=185))
