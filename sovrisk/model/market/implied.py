"""Default probabilities and the price of risk that a spread implies (Gapen et al. 2005)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from sovrisk.model.merton import BP, Floats


def implied_probability(spread_bp: ArrayLike, horizon: ArrayLike, recovery: float) -> Floats:
    """MIDP = (1 - exp(-spread horizon)) / (1 - recovery), and 1 where that would exceed 1."""
    loss = -np.expm1(-np.asarray(spread_bp, dtype=float) / BP * np.asarray(horizon))
    return np.asarray(np.minimum(loss / (1 - recovery), 1.0))


def price_of_risk(distance: ArrayLike, probability: ArrayLike, horizon: ArrayLike) -> Floats:
    """The lambda in probability = N(-(distance + lambda sqrt(horizon))). NaN at 0 and at 1."""
    premium = (-ndtri(np.asarray(probability)) - np.asarray(distance)) / np.sqrt(horizon)
    return np.where(np.isfinite(premium), premium, np.nan)
