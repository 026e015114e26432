"""Geske's (1977) closed form, for one or two payment dates."""

import numpy as np
from scipy.special import ndtr, owens_t

from sovrisk.errors import SovriskError
from sovrisk.model.compound.problem import Problem, Solution, settle
from sovrisk.model.merton import Floats, price


def solve(problem: Problem) -> Solution:
    """Equations 2 to 9 of Chan-Lau and Santos (2010), in the solvers' unit."""
    dates = len(problem.times)
    if dates > 2:
        raise SovriskError(
            f'Geske\'s closed form takes one or two payment dates, not {dates}. Use method="grid".'
        )
    vol = problem.asset_vol * np.sqrt(problem.times)
    rho = float(vol[0] / vol[-1])
    boundary, slope = _boundaries(problem)
    k = -np.log(boundary) / vol - vol / 2

    def crossing(date: int, level: Floats, shift: Floats) -> Floats:
        """Probability of reaching a date and falling short, with the distances moved by `shift`."""
        distance = -np.log(level) / vol[date] - vol[date] / 2 + shift[date]
        if date == 0:
            return np.asarray(ndtr(-distance))
        return binormal(k[0] + shift[0], -distance, -rho)

    def below(date: int, level: Floats) -> tuple[Floats, Floats]:
        return crossing(date, level, 0 * vol), crossing(date, level, vol)

    def survival(shift: Floats) -> Floats:
        first = ndtr(k[0] + shift[0])
        if dates == 1:
            return np.array([first])
        return np.array([first, binormal(k[0] + shift[0], k[1] + shift[1], rho)])

    default, surrendered, recovered = settle(problem, boundary, below)
    premium = problem.market_price_of_risk * np.sqrt(problem.times)
    density = np.exp(-(k**2) / 2) / (vol * np.sqrt(2 * np.pi))
    if dates == 2:
        density[1] *= ndtr((k[0] - rho * k[1]) / np.sqrt(1 - rho**2))
    return Solution(
        net_worth=float(survival(vol)[-1] - problem.strikes @ survival(0 * vol)),
        boundary=boundary,
        default=default,
        actual_default=np.array([crossing(i, boundary[i], premium) for i in range(dates)]),
        forfeited=np.cumsum(default),
        surrendered=surrendered,
        recovered=recovered,
        curvature=density * slope,
    )


def binormal(h: Floats, k: Floats, rho: float) -> Floats:
    """The bivariate normal distribution function, by Owen's (1956) T function."""
    h, k = np.where(h == 0, 1e-100, h), np.where(k == 0, 1e-100, k)
    root = np.sqrt(1 - rho**2)
    wedges = owens_t(h, (k / h - rho) / root) + owens_t(k, (h / k - rho) / root)
    return np.asarray(np.maximum((ndtr(h) + ndtr(k) - (h * k < 0)) / 2 - wedges, 0.0))


def _boundaries(problem: Problem) -> tuple[Floats, Floats]:
    """Each date's boundary, and the slope there of net worth in log funds."""
    strikes = problem.strikes
    if len(strikes) == 1:
        return strikes, strikes

    from scipy.optimize import brentq  # Slow to import, and quick commands never need it.

    def surplus(log_funds: float) -> float:
        later = price(np.exp(log_funds), problem.asset_vol, strikes[1], 0.0, problem.steps[1])
        return float(later.junior_claim - strikes[0])

    low, high = np.log(strikes[0] / 2), np.log(2 * problem.owed[0])
    first = np.exp(brentq(surplus, low, high, xtol=1e-15, maxiter=500))
    delta = 1 + price(first, problem.asset_vol, strikes[1], 0.0, problem.steps[1]).put_delta
    return np.array([first, strikes[1]]), np.array([first * delta, strikes[1]])
