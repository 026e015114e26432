"""One feed's values for several countries, and how they differ from those that are stored."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import numpy as np
import pandas as pd

from sovrisk.model import jumps
from sovrisk.series import SERIES
from sovrisk.sources.services.catalogue import Feed, catalogue
from sovrisk.sources.services.downloads import NO_VALUES, Answer, Downloads
from sovrisk.sources.services.http import ServiceError
from sovrisk.sources.services.kept import RESTATED, updated

TOO_FEW_DIGITS = "it has three digits or fewer, and their rounding would read as volatility"
#: The WEO's figure for a year is a projection until the April after it.
_UNTIL_ESTIMATED = timedelta(120)
_LONGEST_CARRY = pd.Timedelta(days=366)


@dataclass(frozen=True)
class Offer:
    """What one feed can give one country. Values are in the feed's unit, by date.

    `history` has every usable value, whether stored or just fetched, and `fetched` the new and
    revised ones. A `failure` is a request that went wrong. A `rejection` is a reason to distrust
    the values, and `left_out` holds single ones that are false, each with its reason.
    """

    feed: Feed
    history: pd.Series
    fetched: pd.Series
    failure: str | None = None
    rejection: str | None = None
    left_out: dict[pd.Timestamp, tuple[float, str]] = field(default_factory=dict)

    @property
    def newest(self) -> date | None:
        """The day of the last usable value."""
        return None if self.history.empty else pd.Timestamp(self.history.index[-1]).date()

    def without(self, days: pd.Index, reason: str) -> "Offer":
        """The offer with the values of these days left out."""
        if days.empty:
            return self
        return replace(
            self,
            history=self.history.drop(days),
            fetched=self.fetched.drop(days, errors="ignore"),
            left_out=self.left_out | {day: (float(self.history[day]), reason) for day in days},
        )


def offers(
    downloads: Downloads,
    series: str,
    feed: Feed,
    stored: Mapping[str, pd.Series],
    real_zeros: Collection[str],
) -> dict[str, Offer]:
    """Ask a feed for the countries in `stored`, which holds the values so far, if any."""
    answers = evaluate(downloads, series, feed, list(stored))
    # Services ignore date filters, and publish the running month under its last day.
    first, last = np.datetime64(downloads.settings.start), _last_day(downloads, feed)
    found = {}
    for country, answer in answers.items():
        if isinstance(answer, pd.Series):
            days = answer.index.to_numpy()
            answer = answer[(days >= first) & (days <= np.datetime64(last))]
        offer = _offer(feed, answer, stored[country], downloads.today)
        if SERIES[series].limits.stock and not feed.is_residual:
            offer = _screened(series, offer, has_real_zeros=country in real_zeros)
        if feed.needs_digits and downloads.is_coarse(feed.value, country):
            offer = replace(offer, rejection=TOO_FEW_DIGITS)
        found[country] = offer
    return found


def _last_day(downloads: Downloads, feed: Feed) -> date:
    """The newest day whose value is no projection."""
    if not any(entry.all_years for entry in catalogue().inputs_of(feed)):
        return downloads.today
    edition = downloads.edition(feed.inputs[0])
    return min(edition.day, downloads.today) if edition else downloads.today - _UNTIL_ESTIMATED


def _offer(feed: Feed, answer: Answer, stored: pd.Series, today: date) -> Offer:
    if isinstance(answer, ServiceError):
        return Offer(feed, stored, NO_VALUES, str(answer))
    if stored.empty:
        return Offer(feed, answer, answer)
    if answer.empty:
        return Offer(feed, stored, NO_VALUES, f"{feed.source}: no values in the reply")

    is_stored = np.isclose(answer, stored.reindex(answer.index), rtol=1e-12, atol=0)
    if answer.index.equals(stored.index):  # As in most weeks, for all but the daily series.
        return Offer(feed, answer, answer[~is_stored])
    offer = Offer(feed, updated(stored, answer), answer[~is_stored])
    return offer.without(_withdrawn(stored, answer, today), "no longer an actual value of its day")


def _screened(series: str, offer: Offer, *, has_real_zeros: bool) -> Offer:
    """A false value must not make a source look current, nor set the factor of a seam."""
    days, numbers = offer.history.index, offer.history.to_numpy()
    spikes, breaks = jumps.slips(series, days.to_numpy(), numbers)
    offer = offer.without(days[spikes], "a spike in another unit")
    if not has_real_zeros:
        offer = offer.without(days[numbers == 0], "a zero, taken to mean not reported")
    if not breaks:
        return offer
    day = days[breaks[-1]]
    before = offer.history[offer.history.index < day].iloc[-1]
    change = f"it breaks from {before:.3g} to {offer.history[day]:.3g} on {day:%Y-%m-%d}"
    return replace(offer, rejection=f"{change}, which is a change of unit")


def _withdrawn(stored: pd.Series, published: pd.Series, today: date) -> pd.Index:
    """The stored days that the source no longer stands by."""
    first_day = published.index[0]
    first_value = stored.get(first_day, published.iloc[0])
    gone = stored.index.difference(published.index)
    gone = gone[gone <= pd.Timestamp(today)]
    if math.isclose(first_value, published.iloc[0], rel_tol=RESTATED):
        gone = gone[gone > first_day]  # A source that only shortens its archive takes nothing back.
    return gone


def evaluate(
    downloads: Downloads, series: str, feed: Feed, countries: Sequence[str]
) -> dict[str, Answer]:
    """The feed's formula for each country, on every day that its inputs allow."""
    answers: dict[str, Answer] = {}
    columns: dict[str, dict[str, pd.Series]] = {country: {} for country in countries}
    for name in feed.inputs:
        may_be_empty = name in feed.blank_is_zero and name not in feed.needs
        # A country that lacks one input is not asked for the rest.
        for country, answer in downloads.get(name, list(columns)).items():
            if isinstance(answer, ServiceError) or (answer.empty and not may_be_empty):
                answers[country] = answer
                del columns[country]
            else:
                columns[country][name] = answer[answer != 0] if name in feed.nonzero else answer
    aligned = {
        country: _aligned(feed, inputs)
        for country, inputs in columns.items()
        if not all(inputs[name].empty for name in feed.terms)
    }
    return dict.fromkeys(countries, NO_VALUES) | answers | _combined(series, feed, aligned)


def _aligned(feed: Feed, inputs: dict[str, pd.Series]) -> dict[str, pd.Series]:
    """Inputs that are carried or may be blank are put on the days of the first that is neither."""
    days = next(inputs[n].index for n in inputs if n not in (*feed.carry, *feed.blank_is_zero))
    for name in feed.carry:
        carried = inputs[name].reindex(days, method="ffill", tolerance=_LONGEST_CARRY)
        inputs[name] = carried.dropna()
    for name in feed.blank_is_zero:
        inputs[name] = inputs[name].reindex(days, fill_value=0.0)
    return inputs


def _combined(
    series: str, feed: Feed, columns: Mapping[str, Mapping[str, pd.Series]]
) -> dict[str, pd.Series]:
    """The feed's formula, for each country on the dates that all its inputs have."""
    if len(feed.inputs) == 1 or not columns:
        return {country: inputs[feed.value] for country, inputs in columns.items()}
    stacked = {
        name: pd.concat({country: inputs[name] for country, inputs in columns.items()})
        for name in feed.inputs
    }
    table = pd.concat(stacked, axis=1, join="inner").sort_index()
    result = pd.Series(table.eval(feed.value, engine="python"), dtype=float)
    # A share of nothing, or a residual below zero, shows that the inputs do not fit.
    result = result[np.isfinite(result)]
    if SERIES[series].sign != "any":
        result = result[result >= 0]
    return {str(country): part.droplevel(0) for country, part in result.groupby(level=0)}
