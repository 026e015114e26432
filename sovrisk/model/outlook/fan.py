"""The fan: where debt has ended up, relative to projections like this one.

    median = today + kept 0.1 asinh((baseline - today) / 0.1) + drift
    percentile = median + spread (today + 0.3) clip((GDP / 50 bn)^-0.2, 0.65, 1)

Projections promise more than happens, so a share of their change is kept, and less of a large one.
research/fit_debt_fan.py fits the constants, and scores them on countries that it left out.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from sovrisk.model.merton import Floats

PERCENTILES = (5, 25, 50, 75, 95)
MEDIAN = PERCENTILES.index(50)

#: Errors grow with the debt, but a country without any can still borrow.
_LEAST_SCALE = 0.3
_LARGE_CHANGE = 0.1
#: Above this GDP, debt has swung and been revised less, down to this share of the errors.
_SMALL_GDP_USD, _LEAST_SHARE = 50e9, 0.65


class Shape(NamedTuple):
    """The fan's constants at one horizon."""

    kept: float
    drift: float
    spreads: tuple[float, ...]  # At each of `PERCENTILES`.


class Score(NamedTuple):
    """How a set of past fans fared. Errors are medians of absolute errors, as shares of GDP."""

    cases: int
    share_below: float  # The 5th percentile.
    share_above: float  # The 95th.
    median_error: float
    baseline_error: float
    no_change_error: float


@dataclass(frozen=True, eq=False)
class Fan:
    """Debt over GDP at each of `PERCENTILES`, in a row for each horizon."""

    percentiles: Floats

    @property
    def median(self) -> Floats:
        """At each horizon."""
        return self.percentiles[:, MEDIAN]

    def chance_above(self, debt: float) -> float:
        """That debt ends above this. Between and beyond the percentiles, the fan is normal."""
        levels, scores = self.percentiles[-1], ndtri(np.array(PERCENTILES) / 100)
        upper = int(np.clip(np.searchsorted(levels, debt), 1, len(levels) - 1))
        width = levels[upper] - levels[upper - 1]
        if width == 0:  # Both are at no debt.
            return float(debt <= 0 < levels[-1])
        slope = (scores[upper] - scores[upper - 1]) / width
        return float(ndtr(-scores[upper] - slope * (debt - levels[upper])))


def scale(today: Floats | float, gdp_usd: Floats | float) -> Floats:
    """What errors are proportional to. An economy of unknown size counts as small."""
    share = np.clip(np.fmax(np.divide(gdp_usd, _SMALL_GDP_USD), 1) ** -0.2, _LEAST_SHARE, 1)
    return np.asarray((today + _LEAST_SCALE) * share)


def damped(change: Floats | float) -> Floats:
    """A projected change, which says ever less beyond a tenth of GDP."""
    return np.asarray(_LARGE_CHANGE * np.arcsinh(change / _LARGE_CHANGE))


def percentiles(
    shape: Shape,
    today: Floats | float,
    gdp_usd: Floats | float,
    baseline: Floats | float,
    moved: float = 0.0,
) -> Floats:
    """One horizon's, in the last axis. `moved` is the effect of a shock, which counts in full."""
    median = today + shape.kept * damped(baseline - today) + shape.drift + moved
    widths = scale(np.maximum(today + moved, 0), gdp_usd)[..., None] * shape.spreads
    return np.asarray(np.maximum(np.asarray(median)[..., None] + widths, 0))


def fan_of(
    shapes: tuple[Shape, ...], today: float, gdp_usd: float, baseline: Floats, debt: Floats
) -> Fan:
    """`debt` is the baseline after any edit, policy and shock. Both have a value a horizon."""
    rows = zip(shapes, baseline, debt - baseline, strict=True)
    fans = [percentiles(shape, today, gdp_usd, ends, moved) for shape, ends, moved in rows]
    return Fan(np.array(fans))


def score(fans: Floats, today: Floats, baseline: Floats, outcome: Floats) -> Score:
    """`fans` has a row of percentiles for each case."""

    def error(forecast: Floats) -> float:
        return float(np.median(np.abs(outcome - forecast)))

    return Score(
        cases=len(outcome),
        share_below=float(np.mean(outcome < fans[:, 0])),
        share_above=float(np.mean(outcome > fans[:, -1])),
        median_error=error(fans[:, MEDIAN]),
        baseline_error=error(baseline),
        no_change_error=error(today),
    )
