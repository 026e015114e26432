"""Every spec and the plain rivals against spreads: the scores, the alerts and the episodes."""

from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd

from sovrisk.model.backtest import alarms
from sovrisk.model.backtest.bootstrap import Draws, share_above
from sovrisk.model.backtest.history import Flags, History
from sovrisk.model.backtest.scores import NO_CRISIS, Score, scores, unscorable
from sovrisk.model.levels import LEVELS
from sovrisk.results.backtest.signals import DistanceSignal, Row, Signal, with_interval


def spread_tables(specs: list[DistanceSignal], history: History) -> dict[str, pd.DataFrame]:
    """Each spec is scored on the weeks that it can compute, and the rivals on the headline's."""
    headline = specs[0]
    headline_history = history.of_spec(headline.spec)
    draws = Draws.of(history.computed & ~np.isnan(history.spread))

    histories: dict[Signal, History] = {signal: history.of_spec(signal.spec) for signal in specs}
    signs = {}
    for name, (values, sign) in headline_history.rivals().items():
        rival = Signal(name, "rival", sign * values)
        histories[rival] = headline_history
        signs[name] = sign

    return {
        "backtest_scores": pd.DataFrame(_scores(headline, histories, draws)),
        "backtest_alerts": pd.DataFrame(_alerts(headline, histories, signs, draws)),
        "backtest_episodes": _episodes(headline, headline_history),
    }


def _scores(headline: Signal, histories: dict[Signal, History], draws: Draws) -> Iterator[Row]:
    @cache
    def scored(signal: Signal, weeks: bytes) -> dict[str, Score]:
        """On these weeks, which are bytes so that a set of them is scored only once."""
        is_kept = np.frombuffer(weeks, dtype=bool).reshape(signal.known.shape)
        return scores(np.where(is_kept, signal.safety, np.nan), histories[signal], draws)

    quoted = ~np.isnan(histories[headline].spread)
    for signal in histories:
        own_weeks = (signal.known & quoted).tobytes()
        shared_weeks = (signal.known & headline.known & quoted).tobytes()
        for measure, score in scored(signal, own_weeks).items():
            headline_wins = np.nan
            if signal is not headline:
                excess = (
                    scored(headline, shared_weeks)[measure].values
                    - scored(signal, shared_weeks)[measure].values
                )
                # The best AUC is the highest, and the best correlation the lowest.
                headline_wins = share_above(excess if measure == "auc" else -excess)
            yield {
                **signal.key,
                "measure": measure,
                "status": score.status,
                "country_weeks": score.country_weeks,
                **with_interval("score", score.values),
                "headline_wins": headline_wins,
            }


def _alerts(
    headline: DistanceSignal, histories: dict[Signal, History], signs: dict[str, int], draws: Draws
) -> Iterator[Row]:
    """Every other signal is kept on alert for the same share of its weeks as the headline."""
    computed_weeks = max(headline.known.sum(), 1)
    for rank, level in enumerate(LEVELS[1:], start=1):
        headline_alert = headline.level >= rank
        below = headline.safety < [getattr(own, level) for own in headline.country_thresholds]
        starts, lasts = below.sum() / computed_weeks, headline_alert.sum() / computed_weeks
        for signal, history in histories.items():
            if signal is headline:
                alert, threshold = headline_alert, getattr(headline.thresholds, level)
            else:
                alert, threshold = alarms.matched_alert(signal.safety, starts, lasts)
            in_own_unit = signs.get(signal.name, 1) * threshold
            yield {
                **signal.key,
                "level": level,
                "threshold": in_own_unit if np.isfinite(threshold) else np.nan,
                **_record(signal, alert, history, draws),
            }


def _record(signal: Signal, alert: Flags, history: History, draws: Draws) -> Row:
    record = alarms.record(alert, signal.known, history, draws)
    return {
        "status": unscorable(signal.safety, history) or ("ok" if record.episodes else NO_CRISIS),
        "alert_share": alert[signal.known].mean() if signal.known.any() else np.nan,
        "episodes": record.episodes,
        **with_interval("hit_rate", record.hit_rate),
        **with_interval("lead_weeks", record.lead_weeks),
        **with_interval("false_alarms_per_year", record.false_alarms_per_year),
    }


def _episodes(headline: DistanceSignal, history: History) -> pd.DataFrame:
    week, country = np.nonzero(history.onsets)
    lead = alarms.leads(headline.level > 0, headline.known, history)[week, country]
    previous_level = np.array(LEVELS, dtype=object)[headline.level[week - 1, country]]
    previous_level[~headline.known[week - 1, country]] = None
    return pd.DataFrame(
        {
            "country": history.countries[country],
            "week": history.weeks[week],
            "previous_level": previous_level,
            "lead_weeks": np.where(lead > 0, lead, np.nan),
        }
    )
