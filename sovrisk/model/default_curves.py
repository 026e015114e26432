"""The verdict's constants, as `research.fit_default_risk` and `research.fit_verdict` print them."""

from typing import NamedTuple

import numpy as np

from sovrisk.model.merton import Floats

#: The spans of years that each have a hazard of their own.
PERIODS = ((0, 1), (1, 3), (3, 5))


class Line(NamedTuple):
    """A straight line in a score."""

    intercept: float
    slope: float


class Hazard(NamedTuple):
    """Defaults a year among countries that have not yet defaulted: exp(intercept + slope score).

    The exponent's standard error is `error` at the score `centre`, and grows on either side.
    """

    intercept: float
    slope: float
    centre: float
    error: float
    slope_error: float

    def at(self, score: Floats, standard_errors: float = 0.0) -> Floats:
        """The yearly hazard, moved up by so many standard errors."""
        exponent = self.intercept + self.slope * score
        if standard_errors:
            error = np.hypot(self.error, self.slope_error * (score - self.centre))
            exponent = exponent + standard_errors * error
        return np.exp(exponent)


#: One hazard for each of `PERIODS`.
Curve = tuple[Hazard, Hazard, Hazard]


class Creditors(NamedTuple):
    """The log hazard of basis `profile`, as a sum over that of basis `model` and private debt."""

    intercept: float
    model: float
    debt: float


class Rating(NamedTuple):
    """The notch of basis `profile`, as a sum over that of basis `model`, governance and size."""

    intercept: float
    model: float
    governance: float
    size: float


class Weights(NamedTuple):
    """Every fitted constant of the verdict."""

    curves: dict[str, Curve]  # By spec, of a typical country. The score is asinh(distance).
    notches: dict[str, Line]  # By spec, in the same score.
    creditors: Creditors
    rating: Rating
    agencies: Line  # The log hazard in the first year, in an agency's notch.
    market: Line  # The notch, in the logarithm of a spread in basis points.


_CURVES: dict[str, Curve] = {
    "textbook": (
        Hazard(-3.501, -0.165, 3.858, 0.664, 0.648),
        Hazard(-3.501, -0.165, 3.858, 0.664, 0.648),
        Hazard(-3.501, -0.165, 3.858, 0.664, 0.648),
    ),
    "monitor": (
        Hazard(-3.323, -1.337, -0.034, 0.408, 0.256),
        Hazard(-3.474, -0.852, 0.146, 0.346, 0.268),
        Hazard(-3.788, -0.854, -0.024, 0.328, 0.255),
    ),
    "fundamentals": (
        Hazard(-3.627, -1.204, -0.020, 0.249, 0.179),
        Hazard(-3.602, -0.863, 0.436, 0.284, 0.186),
        Hazard(-3.834, -0.650, 1.043, 0.302, 0.218),
    ),
}
_NOTCHES = {
    "textbook": Line(9.333, 0.000),
    "monitor": Line(6.256, 3.674),
    "fundamentals": Line(7.470, 2.381),
}
WEIGHTS = Weights(
    curves=_CURVES,
    notches=_NOTCHES,
    creditors=Creditors(0.070, 0.644, 0.669),
    rating=Rating(4.651, 0.469, 3.858, 0.827),
    agencies=Line(2.216, -0.818),
    market=Line(26.281, -2.909),
)
