"""Invest spare reserves against the sovereign's whole risk (Gray, Merton and Bodie 2007, 5.2)."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from scipy.optimize import LinearConstraint, NonlinearConstraint, brentq, minimize
from scipy.special import expit, logsumexp

from sovrisk.errors import SovriskError
from sovrisk.model.merton import Amount, Floats, Valuation
from sovrisk.model.policy.fund_risk import FundRisk, with_added_variance

Objective = Literal["expected_shortfall", "value_at_risk", "return"]
#: A function of the weights, with its gradient.
Smooth = Callable[[Floats], tuple[float, Floats]]

_ROUNDING = 1e-9
_BLUR = 0.05  # Of the losses' standard deviation. It gives the tail's edge a gradient.


def least_risk(
    losses: Floats, gains: Floats, confidence: float, objective: Objective, limits: Amount = 1.0
) -> Floats:
    """The weights that minimise the tail of `losses - gains @ weights`. Gains are draws by assets.

    Expected shortfall is convex (Rockafellar and Uryasev), so its minimum is global. Value at
    risk is not, and is the best of the searches from that minimum and from an even mix. No
    weight exceeds its limit.
    """
    tail = 1 - confidence
    limits = np.broadcast_to(limits, gains.shape[1])
    even = limits / limits.sum()
    # On this scale a change of weights moves the objective by about one, however small the fund.
    scale = gains.std(axis=0).max() or 1.0
    losses, gains = losses / scale, gains / scale
    blur = _BLUR * ((losses - gains @ even).std() or 1.0)

    def beyond(weights: Floats) -> tuple[float, Floats]:
        """The edge of the tail, and how far each draw lies beyond it."""
        net = losses - gains @ weights
        low, high = net.min() - 40 * blur, net.max() + 40 * blur
        edge = brentq(lambda x: expit((net - x) / blur).mean() - tail, low, high)
        return edge, (net - edge) / blur

    def shortfall(weights: Floats) -> tuple[float, Floats]:
        edge, excess = beyond(weights)
        value = edge + blur * np.logaddexp(0, excess).mean() / tail
        return value, -expit(excess) @ gains / (tail * excess.size)

    def at_risk(weights: Floats) -> tuple[float, Floats]:
        edge, excess = beyond(weights)
        near = expit(excess) * expit(-excess)
        return edge, -near @ gains / near.sum()

    best = _solve(shortfall, even, limits)
    if objective == "expected_shortfall":
        return best
    candidates = [_solve(at_risk, start, limits) for start in (best, even)]
    return min(candidates, key=lambda weights: at_risk(weights)[0])


def most_return(
    drawn: Valuation, risk: FundRisk, returns: Floats, target_pd: float, limits: Amount = 1.0
) -> Floats:
    """The weights that earn most while the PD, averaged over the draws, is within the target.

    The PD rises with the variance that the fund adds, so the target is a limit on that variance.
    The problem is then convex, and its optimum global. Reserves are a small part of assets, so a
    target a little above today's PD would allow any gamble: `risk.most` is a second limit.
    """

    def excess(added_variance: float) -> float:
        log_pd = with_added_variance(drawn, added_variance).log_default_probability
        return float(logsumexp(log_pd) - np.log(log_pd.size * target_pd))

    limits = np.broadcast_to(limits, returns.size)
    richest = richest_mix(returns, limits)
    most = min(risk.added_variance(richest), risk.most)
    if risk.added_variance(richest) <= risk.most and excess(most) <= 0:
        return richest

    # On this scale a change of weights moves the variance by about one, however small the fund.
    scale = np.abs(risk.own).max() + np.abs(risk.shared).max() or 1.0

    def variance(weights: Floats) -> tuple[float, Floats]:
        return risk.added_variance(weights) / scale, 2 * (risk.own @ weights + risk.shared) / scale

    safest = _solve(variance, limits / limits.sum(), limits)
    least = risk.added_variance(safest)
    if excess(least) > 0:
        lowest_pd = target_pd * np.exp(excess(least))
        raise SovriskError(
            f"A PD of {100 * target_pd:.4g}% cannot be met: the safest allocation leaves a mean "
            f"risk-neutral {float(np.max(drawn.horizon)):g}-year PD of {100 * lowest_pd:.4g}%. "
            "Raise the target, lower the floor, add an asset class that hedges or raise its "
            "limit, or change debt policy."
        )
    if least >= most:
        return safest
    limit = most if excess(most) <= 0 else brentq(excess, least, most, xtol=1e-12 * scale)
    within = NonlinearConstraint(
        lambda weights: [variance(weights)[0]],
        -np.inf,
        limit / scale,
        jac=lambda weights: variance(weights)[1][np.newaxis],
    )
    forgone = (returns.max() - returns) / (np.ptp(returns) or 1.0)
    return _solve(lambda weights: (float(forgone @ weights), forgone), safest, limits, within)


def richest_mix(returns: Floats, limits: Floats) -> Floats:
    """Each class up to its limit, from the highest return down."""
    order = np.argsort(-returns, kind="stable")
    weights = np.empty(returns.size)
    weights[order] = np.diff(np.minimum(np.cumsum(limits[order]), 1), prepend=0)
    return weights


def _solve(
    objective: Smooth, start: Floats, limits: Floats, *constraints: NonlinearConstraint
) -> Floats:
    """Minimise over weights that lie from zero to their limits, and add up to one."""
    if limits.sum() <= 1 + _ROUNDING:
        return start  # No other mix is allowed.
    whole = LinearConstraint(np.ones(start.size), 1, 1)
    result = minimize(
        objective,
        start,
        jac=True,
        method="SLSQP",
        bounds=[(0, limit) for limit in limits],
        constraints=[whole, *constraints],
        options={"ftol": 1e-8, "maxiter": 500},
    )
    if not result.success:
        raise SovriskError(
            f"The search for an allocation did not converge ({result.message}). "
            "Use more draws, or leave out asset classes that are nearly the same."
        )
    weights = np.where(result.x > _ROUNDING, result.x, 0)
    return np.asarray(np.minimum(weights / weights.sum(), limits))
