"""Store each week's probabilities of default, the verdict that they lead to, and its level."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sovrisk.model.default_risk import HORIZONS
from sovrisk.model.levels import CAUSES, LEVELS, track
from sovrisk.model.merton import Floats
from sovrisk.model.rating_scale import RATING_NAMES, rating_name
from sovrisk.model.verdict import BASES, Verdict, judge
from sovrisk.settings.levels import Levels
from sovrisk.sql import statement
from sovrisk.tasks.indicators import lacking_names
from sovrisk.tasks.stage import Run, log, stage
from sovrisk.warehouse.verdicts import record_adjustments, to_evidence


@stage
def store_default_risk(run: Run) -> None:
    """Store `default_risk`, `verdicts` and `alert_levels`, from the headline's distances."""
    settings = run.settings
    with run.connect() as db:
        record_adjustments(db, settings.adjustments, run.last_week, run.run_id, run.started_at)
        every_week = {"country": None, "week": None}
        weeks = db.execute(statement("queries/verdict_inputs"), every_week).df()
        weeks["country"] = weeks["country"].astype("category")
        _tell_of_idle_adjustments(run, set(weeks["country"].cat.categories))

        computed = weeks[weeks["distance_to_distress"].notna()]
        verdict = judge(
            computed["distance_to_distress"],
            to_evidence(computed),
            settings.headline_spec,
            plain=settings.levels.on == "distance",
        )
        run.store(db, "default_risk", _bases(computed, verdict))
        verdicts = _verdicts(computed, verdict)
        run.store(db, "verdicts", verdicts)
        weeks["verdict_distance"] = verdicts["verdict_distance"]
        run.store(db, "alert_levels", _levels(weeks, settings.levels))


def _bases(weeks: pd.DataFrame, verdict: Verdict) -> pd.DataFrame:
    frames = []
    for position, (_, risk) in enumerate(verdict.bases.values()):
        rows = weeks[["country", "week"]].assign(
            basis=_named(np.full(len(weeks), position), BASES), rating=_rating(risk.notch)
        )
        for horizon in HORIZONS:
            probability, low, high = risk.estimate(horizon)
            frames.append(
                rows.assign(
                    horizon_years=np.int8(horizon),
                    probability=probability,
                    probability_low=low,
                    probability_high=high,
                )
            )
    return pd.concat(frames, ignore_index=True)


def _verdicts(weeks: pd.DataFrame, verdict: Verdict) -> pd.DataFrame:
    evidence, stages = verdict.evidence, verdict.stages
    steps = {
        f"{name}_step": stages[name].distance - stages[before].distance
        for before, name in pairwise(stages)
    }
    so_far = {f"{name}_probability": stages[name].risk.probability(1) for name in list(stages)[:-1]}
    low, high = verdict.interval()
    kept = ["country", "week", "in_default", "distance_to_distress"]
    return weeks[[*kept, "adjustment_notches", "adjustment_reason", "adjustment_until"]].assign(
        basis=_named(verdict.basis, BASES),
        **{name: verdict.unless_in_default(values) for name, values in (steps | so_far).items()},
        verdict_distance=verdict.distance,
        probability=verdict.probability(1),
        probability_low=low,
        probability_high=high,
        probability_5y=verdict.probability(5),
        rating=_rating(verdict.notch),
        private_debt_to_gdp=evidence.private_debt_to_gdp,
        few_private_creditors=evidence.few_private_creditors & (not verdict.plain),
        assumed_inputs=lacking_names(evidence.lacking(), np.full(len(weeks), not verdict.plain)),
    )


def _levels(weeks: pd.DataFrame, levels: Levels) -> pd.DataFrame:
    distance, in_default = weeks["verdict_distance"].to_numpy(), weeks["in_default"].to_numpy()
    notches = weeks["adjustment_notches"].fillna(0.0).to_numpy()
    level, cause, alone = np.zeros((3, len(weeks)), dtype=np.int64)
    for country, rows in weeks.groupby("country").indices.items():
        thresholds = levels.thresholds(str(country))
        level[rows], cause[rows] = track(
            distance[rows], thresholds, in_default[rows], notches[rows]
        )
        alone[rows] = thresholds.level_of(distance[rows])
    table = weeks[["country", "week"]].assign(
        alert_level=_named(level, LEVELS),
        sharp_fall=cause == CAUSES.index("sharp fall"),
        level_cause=_named(cause - 1, CAUSES[1:]),
        pending_level=_named(np.where((alone == level) | in_default, -1, alone), LEVELS),
    )
    return table[weeks["verdict_distance"].notna() | weeks["in_default"]]


def _tell_of_idle_adjustments(run: Run, countries: set[str]) -> None:
    for country, own in run.settings.adjustments.items():
        if country not in countries:
            log.warning("adjustments.%s has no effect: no data are loaded for it.", country)
        elif own.until < run.last_week:
            log.warning("adjustments.%s ended on %s. Renew or remove it.", country, own.until)


def _named(positions: NDArray[np.integer], names: Sequence[object]) -> "pd.Categorical[Any]":
    """Far smaller and quicker to store than text. Position -1 is NULL."""
    return pd.Categorical.from_codes(positions, dtype=pd.CategoricalDtype(list(names)))


def _rating(notch: Floats) -> pd.Categorical:
    return pd.Categorical(rating_name(notch), categories=RATING_NAMES)
