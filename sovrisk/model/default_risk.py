"""The probability of an actual default, and the rating that goes with it.

Merton's probability is risk-neutral, and counts any shortfall of assets as a default. Governments
default far less often. The curves here were fitted to real defaults on foreign private creditors.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from sovrisk.errors import SovriskError
from sovrisk.model.default_curves import PERIODS, WEIGHTS, Curve, Line, Weights
from sovrisk.model.merton import Floats
from sovrisk.model.rating_scale import BEST_NOTCH
from sovrisk.model.specs import BUILT_IN, Spec

HORIZONS = (1, 3, 5)
CONFIDENCE = 0.9

_WORST_NOTCH = 1  # Notch 0 is a default that has happened, which no probability is.
_SCORES = np.linspace(-12, 12, 4801)  # asinh of every distance that can occur.


class Estimate(NamedTuple):
    """A probability, and the interval that the few defaults on record leave around it."""

    probability: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class DefaultRisk:
    """A score of safety, the curve that turns it into probabilities, and a rating's notch."""

    score: Floats
    curve: Curve
    notch: Floats

    @property
    def log_hazard(self) -> Floats:
        """The logarithm of the hazard in the first year."""
        return self.curve[0].intercept + self.curve[0].slope * self.score

    def probability(self, horizon_years: float) -> Floats:
        """That a default starts within so many years."""
        return self._probability(horizon_years, standard_errors=0.0)

    def estimate(self, horizon_years: float) -> Estimate:
        """The same with its 90% interval."""
        reach = float(ndtri((1 + CONFIDENCE) / 2))
        return Estimate(*(self._probability(horizon_years, z) for z in (0.0, -reach, reach)))

    def _probability(self, horizon_years: float, standard_errors: float) -> Floats:
        if not horizon_years > 0:
            raise SovriskError(f"The horizon must be above zero years, not {horizon_years}.")
        hazard = np.zeros_like(self.score)
        for (start, end), yearly in zip(PERIODS, self.curve, strict=True):
            is_last = end == PERIODS[-1][1]  # Its hazard also serves for any later year.
            years = (horizon_years if is_last else min(horizon_years, end)) - start
            if years > 0:
                hazard = hazard + years * yearly.at(self.score, standard_errors)
        return -np.expm1(-hazard)


def model_risk(distance: ArrayLike, spec: Spec, weights: Weights = WEIGHTS) -> DefaultRisk:
    """Of a typical country at this distance, which is at the spec's own horizon."""
    score = np.arcsinh(np.asarray(distance, dtype=float) * _horizon_scale(spec))
    notch = _notch(weights.notches[spec.default_curve], score)
    return DefaultRisk(score, weights.curves[spec.default_curve], notch)


def distance_with_hazard(
    distance: Floats, log_ratio: Floats | float, spec: Spec, weights: Weights = WEIGHTS
) -> Floats:
    """The distance at which a typical country's hazard is exp(`log_ratio`) times that at this."""
    scale = _horizon_scale(spec)
    score = np.arcsinh(distance * scale) + log_ratio / weights.curves[spec.default_curve][0].slope
    moved = np.sinh(np.clip(score, _SCORES[0], _SCORES[-1])) / scale
    return np.where(np.equal(log_ratio, 0), distance, moved)


def market_notch(spread_bp: Floats | float, weights: Weights = WEIGHTS) -> Floats:
    """The notch that agencies typically give a country with this CDS or EMBI spread."""
    return _notch(weights.market, np.log(spread_bp))


def on_ladder(notch: Floats) -> Floats:
    """The nearest that an equivalent rating can be."""
    return np.clip(notch, _WORST_NOTCH, BEST_NOTCH)


def actual_default_probability(distance: ArrayLike, spec: Spec, horizon_years: float = 1) -> Floats:
    """The probability that a default starts within the horizon, given the spec's distance."""
    return model_risk(distance, spec).probability(horizon_years)


def distance_at(probability: ArrayLike, spec: Spec, horizon_years: float = 1) -> Floats:
    """The distance that has this actual default probability. NaN if no distance has."""
    distances = np.sinh(_SCORES) / _horizon_scale(spec)
    curve = actual_default_probability(distances, spec, horizon_years)
    inside = (curve > 0) & (curve < 1 - 1e-9)
    with np.errstate(divide="ignore", invalid="ignore"):
        wanted = _log_hazard(np.asarray(probability, dtype=float))
    safety = -_log_hazard(curve[inside])
    score = np.interp(-wanted, safety, _SCORES[inside], left=np.nan, right=np.nan)
    return np.asarray(np.sinh(score) / _horizon_scale(spec))


def _log_hazard(probability: Floats) -> Floats:
    return np.log(-np.log1p(-probability))


def _horizon_scale(spec: Spec) -> float:
    """A distance shrinks about as the root of its horizon. The curves know the built-in ones."""
    return float(np.sqrt(spec.horizon_years / BUILT_IN[spec.default_curve].horizon_years))


def _notch(line: Line, score: Floats) -> Floats:
    return on_ladder(line.intercept + line.slope * score)
