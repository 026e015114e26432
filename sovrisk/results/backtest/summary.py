"""What the backtest against defaults covers, and whether the model adds anything to ratings."""

import numpy as np
import pandas as pd

from sovrisk.model.backtest.outcomes import Outcomes
from sovrisk.report.text import counted
from sovrisk.results.backtest.defaults import MODEL_AND_RATINGS, PROFILE, RATINGS
from sovrisk.results.backtest.signals import Row


def summary_row(
    outcomes: Outcomes, tables: dict[str, pd.DataFrame], *, has_spells: bool, left_out: list[str]
) -> Row:
    """The one row of `backtest_summary`, given the other tables."""
    status = "ok"
    if not has_spells:
        status = "no default spells are loaded"
    elif not outcomes.foreseeable.any():
        status = "no loaded default falls in the monitored weeks"
    sentences = []
    if status == "ok":
        sentences.append(verdict(tables["backtest_default_scores"]))
        sentences += _warnings_compared(tables["backtest_default_alerts"])
    return {
        "status": status,
        "first_week": outcomes.weeks[0],
        "last_week": outcomes.weeks[-1],
        "countries": int(outcomes.at_risk.any(axis=0).sum()),
        "defaults": int(outcomes.foreseeable.sum()),
        "countries_left_out": ", ".join(left_out) or None,
        "verdict": " ".join(sentences) or None,
    }


def verdict(scores: pd.DataFrame) -> str:
    """Whether the model adds to ratings, judged by the one-year AUC on the weeks that have both."""
    if RATINGS not in set(scores["signal"]):
        return "No ratings are loaded, so the model cannot be compared with the agencies."
    overall = scores[(scores["horizon_years"] == 1) & (scores["period"] == "all")]
    model = overall[(overall["kind"] == "basis") & (overall["signal"] == PROFILE)].iloc[0]
    blend = overall[overall["signal"] == MODEL_AND_RATINGS].iloc[0]
    if np.isnan(model.get("gain", np.nan)):
        return "No default followed a week with both a distance and a rating to compare."

    defaults = counted(int(model["rated_defaults"]), "default")
    figures = (
        f"On the rated weeks, with {defaults}, the one-year AUC is "
        f"{model['rated_auc']:.2f} for public statistics alone, "
        f"{model['agencies_auc']:.2f} for the ratings and "
        f"{blend['rated_auc']:.2f} for the two together"
    )
    gain, low, high = blend[["gain", "gain_low", "gain_high"]]
    if np.isnan(low):
        return f"Too few countries defaulted to say whether the model adds to ratings. {figures}."
    return (
        f"{_conclusion(gain, low, high)} {figures}: a change of {gain:+z.3f} on ratings alone "
        f"(90% interval {low:+z.3f} to {high:+z.3f})."
    )


def _conclusion(gain: float, low: float, high: float) -> str:
    if low > 0:
        return "The model adds to what ratings foresee."
    if high < 0:
        return "The model adds nothing to ratings: they foresee defaults better without it."
    if gain > 0:
        return "The model may add to ratings, but these defaults do not prove it."
    return "These defaults show nothing that the model adds to ratings."


def _warnings_compared(alerts: pd.DataFrame) -> list[str]:
    """The AUC does not show how often an alert comes and goes for nothing."""
    watch = alerts[alerts["level"] == "watch"].set_index("kind")
    if "rival" not in watch.index:
        return []
    warned, false_alarms = watch["defaults_warned"], watch["false_alarms"]
    return [
        f"The verdict's alerts warned of {counted(warned['verdict'], 'default')}, with "
        f"{counted(false_alarms['verdict'], 'false alarm')}. A rating level that was on alert "
        f"about as often warned of {warned['rival']}, with "
        f"{counted(false_alarms['rival'], 'false alarm')}."
    ]
