"""Score every spec and the plain rivals on the warehouse's own history."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sovrisk.model.backtest import alarms
from sovrisk.model.backtest.bootstrap import Draws, estimate, share_above
from sovrisk.model.backtest.history import Flags, History
from sovrisk.model.backtest.scores import NO_CRISIS, scores, unscorable
from sovrisk.model.levels import LEVELS
from sovrisk.model.merton import Floats
from sovrisk.settings import Settings
from sovrisk.tasks.stage import Run, stage
from sovrisk.warehouse.history import read_history

Row = dict[str, Any]


class _Signal(NamedTuple):
    name: str
    kind: str
    safety: Floats  # Higher is safer.
    sign: int = 1  # Turns it back into its own unit.


@stage
def store_backtest(run: Run) -> None:
    """Specs and levels are those of this run's settings, so a new one can be tried at once."""
    with run.connect() as db:
        history = read_history(db)
        headline, *others = _signals(history, run.settings)
        draws = Draws.of(history.computed & ~np.isnan(history.spread))
        thresholds = [run.settings.levels.thresholds(code) for code in history.countries]
        level = alarms.levels(headline.safety, thresholds)

        alerts = []
        known = ~np.isnan(headline.safety)
        for rank, name in enumerate(LEVELS[1:], start=1):
            alert, threshold = level >= rank, getattr(run.settings.levels, name)
            below = headline.safety < [getattr(own, name) for own in thresholds]
            shares = [weeks.sum() / max(known.sum(), 1) for weeks in (below, alert)]
            alerts.append(_record(headline, name, alert, threshold, history, draws))
            alerts += [
                _record(other, name, *alarms.matched_alert(other.safety, *shares), history, draws)
                for other in others
            ]
        run.store(db, "backtest_alerts", pd.DataFrame(alerts))
        run.store(db, "backtest_scores", pd.DataFrame(_scores([headline, *others], history, draws)))
        run.store(db, "backtest_episodes", _episodes(level, known, history))


def _signals(history: History, settings: Settings) -> list[_Signal]:
    """The headline first."""
    specs = [
        _Signal(name, "headline" if name == settings.headline else "spec", history.distance(spec))
        for name, spec in settings.specs.items()
    ]
    rivals = [
        _Signal(name, "rival", sign * x, sign) for name, (x, sign) in history.rivals().items()
    ]
    return sorted(specs, key=lambda signal: signal.kind) + rivals


def _scores(signals: list[_Signal], history: History, draws: Draws) -> Iterator[Row]:
    results = [scores(signal.safety, history, draws) for signal in signals]
    for signal, result in zip(signals, results, strict=True):
        for measure, score in result.items():
            gain = (results[0][measure].values - score.values) * (1 if measure == "auc" else -1)
            yield {
                "signal": signal.name,
                "kind": signal.kind,
                "measure": measure,
                "status": score.status,
                "country_weeks": score.country_weeks,
                **_columns(score=score.values),
                "headline_wins": np.nan if signal.kind == "headline" else share_above(gain),
            }


def _record(
    signal: _Signal, level: str, alert: Flags, threshold: float, history: History, draws: Draws
) -> Row:
    known = ~np.isnan(signal.safety)
    figures = alarms.record(alert, known, history, draws)._asdict()
    episodes = figures.pop("episodes")
    return {
        "signal": signal.name,
        "kind": signal.kind,
        "level": level,
        "status": unscorable(signal.safety, history) or ("ok" if episodes else NO_CRISIS),
        "threshold": signal.sign * threshold if np.isfinite(threshold) else np.nan,
        "alert_share": alert[known].mean() if known.any() else np.nan,
        "episodes": episodes,
        **_columns(**figures),
    }


def _episodes(level: NDArray[np.int64], known: Flags, history: History) -> Row:
    week, country = np.nonzero(history.onsets)
    lead = alarms.leads(level > 0, known, history)[week, country]
    previous = np.array(LEVELS, dtype=object)[level[week - 1, country]]
    previous[~known[week - 1, country]] = None
    return {
        "country": history.countries[country],
        "week": history.weeks[week],
        "previous_level": previous,
        "lead_weeks": np.where(lead > 0, lead, np.nan),
    }


def _columns(**statistics: Floats) -> Row:
    return {
        name + suffix: value
        for name, values in statistics.items()
        for suffix, value in zip(("", "_low", "_high"), estimate(values), strict=True)
    }
