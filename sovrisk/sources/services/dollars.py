"""Sums of money in dollars, so that sources in different currencies can be compared."""

from collections.abc import Callable, Sequence

import pandas as pd

from sovrisk.sources.services.downloads import NO_VALUES, Downloads, has_values

_MONTH_END_RATES = "imf_fx"
_OLDEST_RATE = pd.Timedelta(days=45)


class Converter:
    """Converts at the IMF's month-end rate, which arrives long before the daily archives do.

    `chosen_rates` waits for those, and is called only for a country that the IMF lacks.
    """

    def __init__(
        self,
        downloads: Downloads,
        countries: Sequence[str],
        chosen_rates: Callable[[str], pd.Series],
    ) -> None:
        self._chosen_rates = chosen_rates
        self._month_ends = None
        if downloads.is_on(_MONTH_END_RATES):
            self._month_ends = downloads.request(_MONTH_END_RATES, countries)

    def in_dollars(self, country: str, values: pd.Series, unit: str) -> pd.Series:
        """Values in `lcu` or `usd`, on the days that have a rate."""
        if unit == "usd":
            return values
        rates = self._rates(country)
        rates = rates[rates > 0].reindex(values.index, method="ffill", tolerance=_OLDEST_RATE)
        return (values / rates).dropna()

    def _rates(self, country: str) -> pd.Series:
        answer = self._month_ends.result()[country] if self._month_ends else NO_VALUES
        return answer if has_values(answer) else self._chosen_rates(country)
