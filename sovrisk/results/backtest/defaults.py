"""Every spec, both bases of `default_risk` and the agencies, against the loaded defaults."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from sovrisk.model.backtest import alarms
from sovrisk.model.backtest.bootstrap import country_counts
from sovrisk.model.backtest.defaults import alert_record, default_auc, default_frequency, rating_gap
from sovrisk.model.backtest.history import Flags, History
from sovrisk.model.backtest.outcomes import Outcomes
from sovrisk.model.levels import LEVELS
from sovrisk.model.merton import Floats
from sovrisk.model.rating_scale import rating_name
from sovrisk.results.backtest.signals import (
    Forecast,
    Row,
    Signal,
    SpecSignal,
    combined_forecast,
    model_forecast,
    with_interval,
)

DEFAULT_TABLES = (
    "backtest_default_scores",
    "backtest_default_alerts",
    "backtest_defaults",
    "backtest_watch_levels",
    "backtest_frequencies",
    "backtest_rating_gaps",
)

RATINGS = "agency ratings"
COMBINED = "combined"
MODEL_AND_RATINGS = "model and ratings"

AUC_YEARS = (1, 2)
WEEKS_BEFORE = (52, 26, 13)
LATER_YEARS_FROM = 2018
#: Predicted and observed frequencies are compared within each of these ranges of probability.
_BAND_EDGES = (0.0, 0.01, 0.03, 0.1, 0.25, 1.0)
#: Other watch levels are tried where these shares of the distances lie below them.
_TRIED_SHARES = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3)


def default_tables(
    specs: list[SpecSignal], history: History, outcomes: Outcomes
) -> dict[str, pd.DataFrame]:
    """The headline is the first of the `specs`. Its distance is all that basis `model` uses."""
    headline = specs[0]
    forecasts: dict[Signal, Forecast] = {signal: model_forecast(signal) for signal in specs}
    rating_gaps = pd.DataFrame(_rating_gaps(forecasts, outcomes))
    if not outcomes.foreseeable.any():
        return {"backtest_rating_gaps": rating_gaps}

    combined = combined_forecast(headline, outcomes.rating_notch, history.any_spread)
    combined_signal = Signal(COMBINED, "basis", -combined.probability[1])
    forecasts[combined_signal] = combined
    signals = [*specs, combined_signal]
    if not np.isnan(outcomes.rating_notch).all():
        # Without spreads, any gain over the ratings is the model's own.
        no_spreads = np.full(headline.safety.shape, np.nan)
        blend = combined_forecast(headline, outcomes.rating_notch, no_spreads)
        signals.append(Signal(MODEL_AND_RATINGS, "rival", -blend.probability[1]))
        ratings = np.where(headline.known, outcomes.rating_notch, np.nan)
        signals.append(Signal(RATINGS, "rival", ratings))

    counts = country_counts(outcomes.at_risk.sum(axis=0) > 0)
    return {
        "backtest_default_scores": pd.DataFrame(_scores(signals, outcomes, counts)),
        "backtest_default_alerts": pd.DataFrame(_alerts(specs, outcomes)),
        "backtest_defaults": pd.concat(_states(specs, forecasts, history, outcomes)),
        "backtest_watch_levels": pd.DataFrame(_watch_levels(headline, outcomes)),
        "backtest_frequencies": pd.DataFrame(_frequencies(forecasts, outcomes, counts)),
        "backtest_rating_gaps": rating_gaps,
    }


def _scores(signals: list[Signal], outcomes: Outcomes, counts: Floats) -> Iterator[Row]:
    is_later = (outcomes.weeks >= np.datetime64(str(LATER_YEARS_FROM)))[:, None]
    periods = {
        "all": np.ones_like(is_later),
        f"before {LATER_YEARS_FROM}": ~is_later,
        f"from {LATER_YEARS_FROM}": is_later,
    }
    for signal in signals:
        for years in AUC_YEARS:
            for period, weeks in periods.items():
                key = signal.key | {"horizon_years": years, "period": period}
                yield key | _score(signal, signal.known & weeks, outcomes, years, counts)


def _score(signal: Signal, weeks: Flags, outcomes: Outcomes, years: int, counts: Floats) -> Row:
    """The AUC on these weeks, and beside the agencies' on those of them that are rated."""
    auc = default_auc(np.where(weeks, signal.safety, np.nan), outcomes, years, counts)
    status = "ok"
    if np.isnan(auc.values[0]):
        status = "every week led to a default" if auc.defaults else "no default followed"
    row = {
        "status": status if auc.country_weeks else "no week to judge",
        "country_weeks": auc.country_weeks,
        "defaults": auc.defaults,
        **with_interval("auc", auc.values),
    }
    rated = weeks & ~np.isnan(outcomes.rating_notch)
    if signal.name == RATINGS or not rated.any():
        return row
    own = default_auc(np.where(rated, signal.safety, np.nan), outcomes, years, counts)
    agencies = default_auc(np.where(rated, outcomes.rating_notch, np.nan), outcomes, years, counts)
    return row | {
        "rated_defaults": own.defaults,
        "rated_auc": own.values[0],
        "agencies_auc": agencies.values[0],
        **with_interval("gain", own.values - agencies.values),
    }


def _alerts(specs: list[SpecSignal], outcomes: Outcomes) -> Iterator[Row]:
    headline = specs[0]
    rated = headline.known & outcomes.at_risk & ~np.isnan(outcomes.rating_notch)
    for rank, level in enumerate(LEVELS[1:], start=1):
        for signal in specs:
            record = alert_record(signal.level >= rank, signal.known, outcomes)
            threshold = getattr(signal.thresholds, level)
            yield signal.key | {"level": level, "threshold": threshold} | record._asdict()
        if rated.any():
            # The agencies have no alerts, so they are given as many weeks as the headline has.
            share = np.mean(headline.level[rated] >= rank)
            threshold = _notch_with_share_below(outcomes.rating_notch[rated], float(share))
            record = alert_record(outcomes.rating_notch < threshold, rated, outcomes)
            key = {"signal": RATINGS, "kind": "rival", "level": level, "threshold": threshold}
            yield key | record._asdict()


def _notch_with_share_below(notches: Floats, share: float) -> float:
    """Many weeks have the same notch, so the share can only be met roughly."""
    candidates = np.unique(notches)
    shares_below = np.searchsorted(np.sort(notches), candidates) / len(notches)
    return float(candidates[np.abs(shares_below - share).argmin()])


def _watch_levels(headline: SpecSignal, outcomes: Outcomes) -> Iterator[Row]:
    """What the headline's record would have been with other watch levels."""
    distances = headline.safety[headline.known & outcomes.at_risk]
    if distances.size == 0:
        return
    in_use = headline.thresholds.watch
    tried = np.round(np.quantile(distances, _TRIED_SHARES) * 20) / 20  # To the nearest 0.05.
    for watch in np.union1d(tried, in_use):
        # A country's own level moves in step. The worse levels add no week to the mildest.
        thresholds = [
            replace(own, watch=watch + (own.watch - in_use), warning=-np.inf, distress=-np.inf)
            for own in headline.country_thresholds
        ]
        alert = alarms.levels(headline.safety, thresholds) > 0
        record = alert_record(alert, headline.known, outcomes)
        yield {"watch": watch, "in_use": watch == in_use} | record._asdict()


def _states(
    specs: list[SpecSignal], forecasts: dict[Signal, Forecast], history: History, outcomes: Outcomes
) -> Iterator[pd.DataFrame]:
    """What each spec, and basis `combined`, said some weeks before each default."""
    levels: dict[Signal, Floats] = {
        signal: np.where(signal.known, signal.level, np.nan) for signal in specs
    }
    for signal, forecast in forecasts.items():
        unknown = np.full(signal.safety.shape, np.nan)
        panels = {
            "distance_to_distress": signal.safety if signal in levels else unknown,
            "alert_level": levels.get(signal, unknown),
            "probability": forecast.probability[1],
            "rating": forecast.notch,
            "agency_rating": outcomes.rating_notch,
        }
        for weeks in WEEKS_BEFORE:
            states = pd.DataFrame(
                {name: outcomes.before_defaults(panel, weeks) for name, panel in panels.items()}
            )
            states = states.assign(
                **signal.key,
                country=history.countries[outcomes.default_country],
                default_start=outcomes.default_start,
                weeks_before=weeks,
                alert_level=states["alert_level"].map(dict(enumerate(LEVELS))).astype("str"),
                rating=rating_name(states["rating"]),
                agency_rating=rating_name(states["agency_rating"]),
            )
            yield states[outcomes.foreseeable]


def _frequencies(
    forecasts: dict[Signal, Forecast], outcomes: Outcomes, counts: Floats
) -> Iterator[Row]:
    for signal, forecast in forecasts.items():
        for years, probability in forecast.probability.items():
            for band, (low, high) in _bands().items():
                in_band = (probability >= low) & ((probability < high) | (high == 1))
                found = default_frequency(
                    np.where(in_band, probability, np.nan), outcomes, years, counts
                )
                if found.country_weeks == 0:
                    continue
                yield {
                    **signal.key,
                    "horizon_years": years,
                    "band": band,
                    "country_weeks": found.country_weeks,
                    "defaults": found.defaults,
                    "predicted": found.predicted,
                    **with_interval("observed", found.observed),
                }


def _bands() -> dict[str, tuple[float, float]]:
    bands = {f"{low:.0%} to {high:.0%}": (low, high) for low, high in pairwise(_BAND_EDGES)}
    return bands | {"all": (0.0, 1.0)}


def _rating_gaps(forecasts: dict[Signal, Forecast], outcomes: Outcomes) -> Iterator[Row]:
    for signal, forecast in forecasts.items():
        gap = rating_gap(forecast.notch, outcomes)
        if gap.country_weeks:
            yield signal.key | gap._asdict()
