"""Default probabilities and the price of risk that a spread implies (Gapen et al. 2005)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from sovrisk.model.merton import BP, Floats


def implied_probability(spread_bp: ArrayLike, horizon: ArrayLike, recovery: float) -> Floats:
    """MIDP = (1 - exp(-spread horizon)) / (1 - recovery), and 1 where that would exceed 1."""
    loss = -np.expm1(-np.asarray(spread_bp, dtype=float) / BP * np.asarray(horizon))
    return np.asarray(np.minimum(loss / (1 - recovery), 1.0))


def price_of_risk(distance: ArrayLike, probability: ArrayLike, horizon: ArrayLike) -> Floats:
    """The lambda at which the real-world PD is `probability`. NaN for a probability of 0 or 1."""
    premium = (-ndtri(np.asarray(probability)) - np.asarray(distance)) / np.sqrt(horizon)
    return np.where(np.isfinite(premium), premium, np.nan)


def real_world_probability(distance: ArrayLike, premium: ArrayLike, horizon: ArrayLike) -> Floats:
    """N(-(d2 + lambda sqrt(horizon))), with `premium` as lambda, the market price of risk."""
    return np.asarray(ndtr(-(np.asarray(distance) + np.asarray(premium) * np.sqrt(horizon))))
