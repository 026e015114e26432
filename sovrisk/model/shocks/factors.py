"""Prices beyond the balance sheet, such as oil or world shares, and how a country rests on them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from sovrisk.errors import SovriskError
from sovrisk.model.merton import Floats

CASH = "cash"
#: The country's own random moves, with which a factor may be correlated.
OWN = ("depreciation", "growth")

#: The most of a fund that one asset class may take, unless it has a limit of its own.
POSITION_LIMIT = 0.25

_ROUNDING = 1e-8
_LEAST_DATES = 13
_RESERVED = (CASH, *OWN, "local_rate", "stock_market", "disaster", "interaction")


@dataclass(frozen=True, eq=False)
class Factors:
    """Lognormal dollar prices. Those with an expected return are asset classes that can be held."""

    names: tuple[str, ...] = ()
    covariance: Floats = field(default_factory=lambda: np.empty((0, 0)))  # Of yearly log returns.
    returns: Mapping[str, float] = field(default_factory=dict)
    limits: Mapping[str, float] = field(default_factory=dict)  # Shares of a fund, by asset class.

    def __post_init__(self) -> None:
        taken = [name for name in self.names if name in _RESERVED]
        if taken:
            raise SovriskError(f"{taken[0]} already has a meaning. Give that factor another name.")
        for name, value in self.returns.items():
            if name not in self.names:
                raise SovriskError(f"{name} has a return but no row in the covariance. Add one.")
            if not -1 < value < 1:
                raise SovriskError(
                    f"The return of {name} is {value:.0%} a year. Write fractions: 0.05 for 5%."
                )
        unknown = [name for name in self.limits if name not in self.returns]
        if unknown:
            raise SovriskError(f"{unknown[0]} has a limit but no return. Add one, or remove it.")
        _check_covariance(self.names, self.covariance)

    def name_beside(self, shock: str) -> str:
        """What a built-in shock is called in a list with these factors, which keep their names."""
        return f"{shock} (built in)" if shock in self.names else shock

    @property
    def vols(self) -> dict[str, float]:
        """Each factor's yearly volatility."""
        return dict(zip(self.names, np.sqrt(self.covariance.diagonal()).tolist(), strict=True))


@dataclass(frozen=True)
class Exposure:
    """One country's risks beyond its exchange and interest rates."""

    exposures: Mapping[str, float] = field(default_factory=dict)  # Shares of assets, by factor.
    depreciation_correlations: Mapping[str, float] = field(default_factory=dict)
    draw_growth: bool = False
    growth_correlations: Mapping[str, float] = field(default_factory=dict)
    disaster_probability: float = 0.0  # A year.
    disaster_loss: float = 0.0  # Mean of an exponential loss, as a share of GDP.

    def disaster_within(self, years: float) -> float:
        """The probability of a disaster in this time."""
        return float(1 - (1 - self.disaster_probability) ** years)


def factors_from_history(names: tuple[str, ...], years: Floats, prices: ArrayLike) -> Factors:
    """Estimate from prices, dates by factors, at these times. They need not be evenly spaced."""
    steps, changes = np.diff(years), np.diff(np.log(prices), axis=0)
    least = max(len(names) + 2, _LEAST_DATES)
    if len(years) < least:
        raise SovriskError(
            f"{len(years)} dates are too few to estimate from. Give {least} or more."
        )
    drift = changes.sum(axis=0) / steps.sum()
    surprises = (changes - np.outer(steps, drift)) / np.sqrt(steps)[:, np.newaxis]
    covariance = surprises.T @ surprises / (steps.size - 1)
    returns = np.expm1(drift + covariance.diagonal() / 2)
    return Factors(names, covariance, dict(zip(names, returns.tolist(), strict=True)))


def joint_correlation(factors: Factors, exposure: Exposure) -> Floats:
    """The correlations of the factors, then depreciation, then growth.

    A pair that the country leaves out is linked only through the pairs that it states. Taking it
    as zero would invent a hedge between two factors that move together.
    """
    names, matrix = list(factors.names), _correlation(factors.covariance)
    stated = (exposure.depreciation_correlations, exposure.growth_correlations)
    for own, given in zip(OWN, stated, strict=True):
        unknown = [name for name in given if name not in names]
        if unknown:
            raise SovriskError(
                f"{own}_correlations names {unknown[0]!r}, which is no factor. "
                f"Declared are: {', '.join(names) or 'none'}."
            )
        at = [names.index(name) for name in given]
        wanted = np.array(list(given.values()))
        loadings = np.linalg.pinv(matrix[np.ix_(at, at)]) @ wanted
        row = matrix[:, at] @ loadings
        if loadings @ wanted > 1 + _ROUNDING or not np.allclose(row[at], wanted):
            raise SovriskError(
                f"{own}_correlations cannot all hold, given how {' and '.join(given)} move: they "
                f"would explain more than all of {own}. Bring them nearer to zero."
            )
        matrix = np.block([[matrix, row[:, np.newaxis]], [row, np.ones(1)]])
        names.append(own)
    return matrix


def _correlation(covariance: Floats) -> Floats:
    vols = np.sqrt(covariance.diagonal())
    matrix: Floats = covariance / np.outer(vols, vols)
    return matrix


def _check_covariance(names: tuple[str, ...], covariance: Floats) -> None:
    def invalid(why: str) -> SovriskError:
        return SovriskError(f"The covariance matrix is not valid: {why}.")

    for name, variance in zip(names, covariance.diagonal(), strict=True):
        if not 0 < variance <= 4:
            raise invalid(
                f"the variance of {name} is {variance:g}. It must be above 0 and at most 4: "
                "a volatility of 20% is 0.2, and its variance 0.04"
            )
    matrix = _correlation(covariance)
    asymmetric = np.argwhere(~(np.abs(matrix - matrix.T) <= _ROUNDING))
    if asymmetric.size:
        i, j = asymmetric[0]
        raise invalid(
            f"it is not symmetric, since {names[i]} with {names[j]} differs from "
            f"{names[j]} with {names[i]}. Make the two equal"
        )
    beyond_one = np.argwhere(np.abs(matrix) > 1 + _ROUNDING)
    if beyond_one.size:
        i, j = beyond_one[0]
        raise invalid(
            f"{names[i]} and {names[j]} have a correlation of {matrix[i, j]:.3g}. "
            "It must be from -1 to 1"
        )
    values, vectors = np.linalg.eigh(matrix)
    if names and values[0] < -_ROUNDING:
        weights = np.abs(vectors[:, 0])
        culprits = [name for name, x in zip(names, weights, strict=True) if x > weights.max() / 5]
        raise invalid(
            f"it is not positive semidefinite, since a mix of {', '.join(culprits)} would have a "
            "negative variance. Their correlations contradict each other: estimate them over the "
            "same dates, or bring them nearer to zero"
        )
