"""How closely one series follows another: by rank in a country, and by regression in a panel."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import stats

from sovrisk.model.merton import Floats

#: Fewer pairs than this give no statistic.
FEWEST_PAIRS = 8


class Correlation(NamedTuple):
    """Spearman's rho and its two-sided p-value, which takes the weeks as independent."""

    weeks: int
    correlation: float
    p_value: float


def rank_correlation(x: Floats, y: Floats) -> Correlation:
    """Over the weeks where both are known. NaN if they are too few, or one never moves."""
    both = np.isfinite(x) & np.isfinite(y)
    x, y = x[both], y[both]
    if len(x) < FEWEST_PAIRS or np.ptp(x) == 0 or np.ptp(y) == 0:
        return Correlation(len(x), np.nan, np.nan)
    rho, p_value = stats.spearmanr(x, y)
    return Correlation(len(x), float(rho), float(p_value))


@dataclass(frozen=True, eq=False)
class PanelFit:
    """y = constant + slope x, with statistics as linearmodels' `PanelOLS` defines them."""

    country_weeks: int
    countries: int
    intercept: float
    constants: Floats  # One a country: NaN for a country without data.
    slope: float
    slope_se_driscoll_kraay: float
    slope_se_clustered: float
    p_value: float  # Of the slope, by the Driscoll-Kraay error.
    r_squared_inclusive: float
    r_squared_overall: float
    r_squared_within: float


def fit_panel(
    y: Floats, x: Floats, *, fixed_effects: bool, bandwidth: int | None = None
) -> PanelFit | None:
    """Regress one panel on another, or return None if the data cannot identify a slope.

    Driscoll-Kraay errors use the Bartlett kernel over `bandwidth` weeks, by default Newey and
    West's floor(4 (weeks / 100)^(2/9)). Clustered errors are by country, and need two of them.
    """
    known = np.isfinite(y) & np.isfinite(x)
    counts = known.sum(axis=0)
    n, countries = int(counts.sum()), int(np.count_nonzero(counts))
    freedom = n - 1 - (countries if fixed_effects else 1)
    if n < FEWEST_PAIRS or freedom < 1:
        return None

    def centred(values: Floats, by_country: bool) -> Floats:
        totals = np.where(known, values, 0).sum(axis=0)
        mean = totals / np.maximum(counts, 1) if by_country else totals.sum() / n
        return np.where(known, values - mean, 0)

    def varies(deviations: Floats, values: Floats) -> bool:
        return bool(np.abs(deviations).max() > 1e-12 * np.abs(values[known]).max())

    dx, dy = centred(x, fixed_effects), centred(y, fixed_effects)
    if not (varies(dx, x) and varies(dy, y)):
        return None
    variation = np.sum(dx**2)
    slope = np.sum(dx * dy) / variation
    residuals = dy - slope * dx
    scores = dx * residuals / variation
    by_week = scores.sum(axis=1)[known.any(axis=1)]
    kraay = np.sqrt(_long_run_variance(by_week, bandwidth) * n / freedom)
    # Country constants are nested in the clusters, so they cost these errors no freedom.
    clustered = np.sqrt(np.sum(scores.sum(axis=0) ** 2) * n / (n - 2))

    levels = np.where(known, y - slope * x, 0)
    intercept = levels.sum() / n
    constants = levels.sum(axis=0) / np.maximum(counts, 1) if fixed_effects else intercept

    def explained(errors: Floats, by_country: bool) -> float:
        total = centred(y, by_country)
        return float(1 - np.sum(errors**2) / np.sum(total**2)) if varies(total, y) else np.nan

    return PanelFit(
        country_weeks=n,
        countries=countries,
        intercept=float(intercept),
        constants=np.where(counts > 0, constants, np.nan),
        slope=float(slope),
        slope_se_driscoll_kraay=float(kraay),
        slope_se_clustered=float(clustered) if countries > 1 else np.nan,
        p_value=float(2 * stats.t.sf(abs(slope) / kraay, freedom)) if kraay > 0 else np.nan,
        r_squared_inclusive=explained(residuals, by_country=False),
        r_squared_overall=explained(centred(levels, by_country=False), by_country=False),
        r_squared_within=explained(centred(levels, by_country=True), by_country=True),
    )


def _long_run_variance(scores: Floats, bandwidth: int | None) -> float:
    """The variance of a sum of autocorrelated scores. NaN if they are no longer than the kernel."""
    if bandwidth is None:
        bandwidth = int(4 * (len(scores) / 100) ** (2 / 9))
    if bandwidth >= len(scores):
        return np.nan
    # The Bartlett estimate is the mean square of moving sums, which cannot come out negative.
    moving = np.convolve(scores, np.ones(bandwidth + 1))
    return float(moving @ moving / (bandwidth + 1))
