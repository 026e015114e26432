"""The verdict, its bases, every spec and the agencies, against the loaded defaults."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from sovrisk.model.backtest.bootstrap import country_counts
from sovrisk.model.backtest.defaults import alert_record, default_auc, default_frequency, rating_gap
from sovrisk.model.backtest.history import INTEREST_OVER_RESERVES, Flags, History
from sovrisk.model.backtest.outcomes import Outcomes
from sovrisk.model.default_risk import HORIZONS, actual_default_probability
from sovrisk.model.levels import LEVELS
from sovrisk.model.merton import Floats
from sovrisk.model.rating_scale import rating_name
from sovrisk.model.verdict import judge
from sovrisk.results.backtest.signals import DistanceSignal, Row, Signal, with_interval

DEFAULT_TABLES = (
    "backtest_default_scores",
    "backtest_default_alerts",
    "backtest_defaults",
    "backtest_watch_levels",
    "backtest_frequencies",
    "backtest_rating_gaps",
)

RATINGS = "agency ratings"
VERDICT = "verdict"
PROFILE = "profile"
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
    specs: list[DistanceSignal], history: History, outcomes: Outcomes, *, plain: bool
) -> dict[str, pd.DataFrame]:
    """The headline is the first of the `specs`. With `plain`, the verdict stops at its distance."""
    specs = [replace(spec, in_default=outcomes.shown_in_default) for spec in specs]
    headline = specs[0]
    rated = replace(history.evidence(), agency_notch=outcomes.rating_notch)
    in_full = replace(
        rated, spread_bp=history.any_spread, adjustment_notches=history.adjustment_notches
    )
    judged = judge(headline.safety, in_full, headline.spec, plain=plain)
    verdict = headline.judged(VERDICT, "verdict", judged.stages["adjustment"])
    verdict = replace(verdict, adjustment=history.adjustment_notches)
    profile = headline.judged(PROFILE, "basis", judged.bases["profile"])
    combined = headline.judged(COMBINED, "basis", judged.bases["combined"])
    del judged

    # A rating that reads the agencies' is not compared with them.
    rating_gaps = pd.DataFrame(_rating_gaps([profile, *specs], outcomes))
    if not outcomes.foreseeable.any():
        return {"backtest_rating_gaps": rating_gaps}

    forecasts = [verdict, profile, combined, *specs]
    interest, sign = history.of_spec(headline.spec).rivals()[INTEREST_OVER_RESERVES]
    signals = [*forecasts, Signal(INTEREST_OVER_RESERVES, "rival", sign * interest)]
    if not np.isnan(outcomes.rating_notch).all():
        # Without spreads, any gain over the ratings is the model's own.
        blend = judge(headline.safety, rated, headline.spec).bases["combined"].distance
        signals.append(Signal(MODEL_AND_RATINGS, "rival", blend))
        ratings = np.where(headline.known, outcomes.rating_notch, np.nan)
        signals.append(Signal(RATINGS, "rival", ratings))

    counts = country_counts(outcomes.at_risk.sum(axis=0) > 0)
    return {
        "backtest_default_scores": pd.DataFrame(_scores(signals, outcomes, counts)),
        "backtest_default_alerts": pd.DataFrame(_alerts([verdict, profile, *specs], outcomes)),
        "backtest_defaults": pd.concat(_states(forecasts, history, outcomes)),
        "backtest_watch_levels": pd.DataFrame(_watch_levels(verdict, outcomes)),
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


def _alerts(signals: list[DistanceSignal], outcomes: Outcomes) -> Iterator[Row]:
    verdict = signals[0]
    rated = verdict.known & outcomes.at_risk & ~np.isnan(outcomes.rating_notch)
    for rank, level in enumerate(LEVELS[1:], start=1):
        for signal in signals:
            record = alert_record(signal.level >= rank, signal.known, outcomes)
            threshold = getattr(signal.thresholds, level)
            yield signal.key | {"level": level, "threshold": threshold} | record._asdict()
        if rated.any():
            # The agencies have no alerts, so they are given as many weeks as the verdict has.
            share = np.mean(verdict.level[rated] >= rank)
            threshold = _notch_with_share_below(outcomes.rating_notch[rated], float(share))
            record = alert_record(outcomes.rating_notch < threshold, rated, outcomes)
            key = {"signal": RATINGS, "kind": "rival", "level": level, "threshold": threshold}
            yield key | record._asdict()


def _notch_with_share_below(notches: Floats, share: float) -> float:
    """Many weeks have the same notch, so the share can only be met roughly."""
    candidates = np.unique(notches)
    shares_below = np.searchsorted(np.sort(notches), candidates) / len(notches)
    return float(candidates[np.abs(shares_below - share).argmin()])


def _watch_levels(verdict: DistanceSignal, outcomes: Outcomes) -> Iterator[Row]:
    """What the verdict's record would have been with other watch levels."""
    distances = verdict.safety[verdict.known & outcomes.at_risk]
    if distances.size == 0:
        return
    in_use = verdict.thresholds.watch
    tried = np.round(np.quantile(distances, _TRIED_SHARES) * 20) / 20  # To the nearest 0.05.
    for watch in np.union1d(tried, in_use):
        # A country's own level moves in step. The worse levels add no week to the mildest.
        thresholds = [
            replace(own, watch=watch + (own.watch - in_use), warning=-np.inf, distress=-np.inf)
            for own in verdict.country_thresholds
        ]
        alert = verdict.level_under(thresholds) > 0
        record = alert_record(alert, verdict.known, outcomes)
        yield {"watch": watch, "in_use": watch == in_use} | record._asdict()


def _states(
    signals: list[DistanceSignal], history: History, outcomes: Outcomes
) -> Iterator[pd.DataFrame]:
    """What each signal said some weeks before each default."""
    for signal in signals:
        panels = {
            "distance_to_distress": signal.safety,
            "alert_level": np.where(signal.known, signal.level, np.nan),
            "rating": signal.notch,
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
                probability=actual_default_probability(states["distance_to_distress"], signal.spec),
                alert_level=states["alert_level"].map(dict(enumerate(LEVELS))).astype("str"),
                rating=rating_name(states["rating"]),
                agency_rating=rating_name(states["agency_rating"]),
            )
            yield states[outcomes.foreseeable]


def _frequencies(
    signals: list[DistanceSignal], outcomes: Outcomes, counts: Floats
) -> Iterator[Row]:
    for signal in signals:
        for years in HORIZONS:
            probability = signal.probability(years)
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


def _rating_gaps(signals: list[DistanceSignal], outcomes: Outcomes) -> Iterator[Row]:
    for signal in signals:
        gap = rating_gap(signal.notch, outcomes)
        if gap.country_weeks:
            yield signal.key | gap._asdict()
