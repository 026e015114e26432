"""Random shocks: the inputs that the spec reads, devaluations, and the user's own factors."""

from dataclasses import replace
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from sovrisk.errors import SovriskError, Unavailable
from sovrisk.model.merton import Amount, Floats
from sovrisk.model.shocks.factors import joint_correlation
from sovrisk.model.shocks.position import Position
from sovrisk.model.shocks.shock import Shock
from sovrisk.model.simulation.devaluation import draw_devaluations
from sovrisk.model.simulation.dispersion import LEAST_CHANGES, Dispersion
from sovrisk.model.simulation.history import QUARTER_WEEKS, History
from sovrisk.model.simulation.risk_factors import RISK_FACTORS

__all__ = ["History", "Method", "draw_shocks", "with_factors"]

Method = Literal["lognormal", "student_t", "bootstrap"]

_STUDENT_LIMIT = 10.0  # Standard deviations. Without a limit, exp(t) has no mean.
_BLOCK = 10_000  # Draws at a time, which keeps the working arrays in the cache.
_RIDGE = 1e-9  # Lets factors that have always moved as one be factorised.


def draw_shocks(
    position: Position,
    dispersion: Dispersion,
    rng: np.random.Generator,
    *,
    draws: int = 10_000,
    method: Method = "lognormal",
    horizon_quarters: int = 4,
    degrees_of_freedom: float = 5.0,
) -> Shock:
    """One shock with an element for each draw. But for devaluations, it is centred on today.

    Share prices are a further factor where there are banks.
    """
    if method not in get_args(Method):
        raise SovriskError(f"Unknown method {method!r}. Use {', '.join(get_args(Method))}.")
    if draws < 1 or horizon_quarters < 1 or degrees_of_freedom <= 2:
        raise SovriskError("Draws and quarters must be 1 or more, and degrees of freedom above 2.")
    if method == "bootstrap":
        scores = _resampled(dispersion, rng, draws, horizon_quarters)
    else:
        scores = _normal(dispersion, rng, draws)
    shape = scores[..., 0, :].shape
    if method == "student_t":
        mixing = np.sqrt((degrees_of_freedom - 2) / rng.chisquare(degrees_of_freedom, shape))
        scores *= mixing[..., np.newaxis, :]
        np.clip(scores, -_STUDENT_LIMIT, _STUDENT_LIMIT, out=scores)

    years = horizon_quarters / 4
    jumps = draw_devaluations(position, years, rng, shape)
    sizes = {}
    if "bank" in position.sectors:
        sizes["stock_market"] = _share_prices(position, dispersion, scores[0], years, rng)
    factors = [RISK_FACTORS[name] for name in dispersion.names]
    spreads = [factor.spread_over(horizon_quarters) / factor.spread_over(4) for factor in factors]
    scores *= (dispersion.vols * spreads)[..., np.newaxis]
    scores[..., 0, :] += jumps
    for i, factor in enumerate(factors):
        # Written back, since a fresh array for each factor costs more than filling it.
        scores[..., i, :] = factor.size(position.sheet, scores[..., i, :])
        sizes[factor.name] = scores[..., i, :]
    return Shock(**sizes, factors={})


def _normal(dispersion: Dispersion, rng: np.random.Generator, draws: int) -> Floats:
    """Correlated standard normal scores, factors by draws."""
    ridge = _RIDGE * np.eye(len(dispersion.names))
    root = np.linalg.cholesky(dispersion.correlation + ridge).astype(np.float32)
    scores = np.empty((*dispersion.vols.shape, draws))
    for first in range(0, draws, _BLOCK):
        block = scores[..., first : first + _BLOCK]
        block[...] = root @ _box_muller(rng, block.shape)
    return scores


def _box_muller(rng: np.random.Generator, shape: tuple[int, ...]) -> NDArray[np.float32]:
    """Independent scores, three times as fast as NumPy's own. They stop at 5.8 either way."""
    *rows, count = shape
    half = (*rows, (count + 1) // 2)
    radius = np.sqrt(-2 * np.log(1 - rng.random(half, dtype=np.float32)))
    angle = rng.random(half, dtype=np.float32) * np.float32(2 * np.pi)
    pairs = np.concatenate([radius * np.cos(angle), radius * np.sin(angle)], axis=-1)
    return pairs[..., :count]


def _resampled(
    dispersion: Dispersion, rng: np.random.Generator, draws: int, quarters: int
) -> Floats:
    """Sums of randomly chosen past quarters. A factor without a history is normal."""
    past = dispersion.quarters
    if past is None or not np.isfinite(past[..., 0, :]).any(axis=-1).all():
        raise Unavailable(
            "missing input: history",
            f"The bootstrap needs {LEAST_CHANGES + QUARTER_WEEKS} weeks of exchange rates. "
            "Load more, or use the lognormal method.",
        )
    if past.ndim > 2:
        each = [replace(dispersion, quarters=week) for week in past]
        return np.array([_resampled(one, rng, draws, quarters) for one in each])

    past = past[:, np.isfinite(past[0])]
    known = np.isfinite(past)
    # Where some quarters are unknown, the others make up the variance.
    weights = np.sqrt(quarters * np.maximum(known.mean(axis=1), 1 / past.shape[1]))
    weighted = np.nan_to_num(past) / weights[:, np.newaxis]
    scores = np.zeros((len(past), draws))
    for picks in rng.integers(past.shape[1], size=(quarters, draws)):
        for sums, changes in zip(scores, weighted, strict=True):
            sums += changes.take(picks)
    lacking = ~known.any(axis=1)
    scores[lacking] = rng.standard_normal((lacking.sum(), draws))
    return scores


def _share_prices(
    position: Position,
    dispersion: Dispersion,
    fx_scores: Floats,
    years: float,
    rng: np.random.Generator,
) -> Floats:
    listed = position.sectors.get("corporate", position.sectors["bank"])
    rho = position.assumptions.stock_correlation if dispersion.fx_vol else 0.0
    scores = rho * fx_scores + np.sqrt(1 - rho**2) * rng.standard_normal(fx_scores.size)
    moves: Floats = np.expm1(scores * listed.equity_vol * np.sqrt(years))
    return moves


def with_factors(position: Position, rates: Shock, rng: np.random.Generator) -> Shock:
    """Add the declared factors, growth and disasters to draws of the rates.

    Prices and GDP are lognormal with a mean move of zero. They are tied to the depreciation by its
    rank, so that contracts on them keep their closed-form prices under any method.
    """
    factors, exposure, years = position.factors, position.exposure, position.drawn_years
    if not (factors.names or exposure.draw_growth or exposure.disaster_probability):
        return rates
    count = np.size(rates.depreciation)
    struck = rng.random(count) < exposure.disaster_within(years)
    disaster = struck * rng.standard_exponential(count) * exposure.disaster_loss

    # The rows are the factors, the exchange rate, and growth.
    scores = _scores_given(rates.depreciation, joint_correlation(factors, exposure), rng)
    growth_vol = position.assumptions.growth_vol * exposure.draw_growth
    vols = np.sqrt(years) * np.array([*factors.vols.values(), 0, growth_vol])[:, np.newaxis]
    *prices, _, growth = np.expm1(vols * scores - vols**2 / 2)
    moves = dict(zip(factors.names, prices, strict=True))
    return rates + Shock(growth=growth, disaster=disaster, factors=moves)


def _scores_given(depreciation: Amount, correlation: Floats, rng: np.random.Generator) -> Floats:
    """Correlated normal scores, of which the last row but one is ranked as the depreciation."""
    count = np.size(depreciation)
    fx_scores = np.empty(count)
    fx_scores[np.argsort(depreciation, kind="stable")] = ndtri((np.arange(count) + 0.5) / count)
    with_fx = correlation[-2]
    values, vectors = np.linalg.eigh(correlation - np.outer(with_fx, with_fx))
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    scores: Floats = np.outer(with_fx, fx_scores) + root @ rng.standard_normal((len(root), count))
    return scores
