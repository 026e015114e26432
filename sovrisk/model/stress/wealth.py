"""Invest spare reserves against the sovereign's whole risk (Gray, Merton and Bodie 2007, 5.2)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np
from scipy.optimize import LinearConstraint, NonlinearConstraint, brentq, minimize
from scipy.special import expit, logsumexp

from sovrisk.errors import SovriskError
from sovrisk.model.merton import Floats, Valuation
from sovrisk.model.stress.factors import CASH
from sovrisk.model.stress.mechanism import LEAST_ASSETS, revalue
from sovrisk.model.stress.policies import Deal
from sovrisk.model.stress.rows import Row, assumed_in_draws
from sovrisk.model.stress.simulation_tables import risk_row
from sovrisk.model.stress.study import Study

Objective = Literal["expected_shortfall", "value_at_risk", "return"]
#: A function of the weights, with its gradient.
Smooth = Callable[[Floats], tuple[float, Floats]]

_BLUR = 0.05  # Of the losses' standard deviation. It gives the tail's edge a gradient.


@dataclass(frozen=True, eq=False)
class Allocation:
    """The fund, and the sovereign's risk with it, in the columns of `policy_rankings`."""

    floor_usd: float
    invested_usd: float
    weights: dict[str, float]
    returns: dict[str, float]  # Expected, a year.
    expected_return: float
    risk: Row
    risk_in_cash: Row
    assumed: str | None


def allocate(
    study: Study,
    objective: Objective | None = None,
    *,
    target_pd: float | None = None,
    floor_usd: float | None = None,
    assets: Sequence[str] = (),
) -> Allocation:
    """The long-only weights for the reserves above the floor, on the study's draws.

    The objective is the least expected shortfall or value at risk of sovereign assets or, by
    default with `target_pd`, the highest return whose mean PD over the draws is within it. The
    floor is by default the foreign debt service of the next year.
    """
    objective = _objective(objective, target_pd)
    position, draws = study.position, study.draws
    floor, invested = _spare_reserves(study, floor_usd)
    cash_growth = np.exp(float(position.sheet.risk_free_1y))
    returns = _asset_classes({CASH: cash_growth - 1, **position.factors.returns}, assets)
    expected = np.array(list(returns.values()))

    # Reserves are in the assets already, so an asset class adds only what it gains over cash.
    premiums = ((1 + expected) / cash_growth) ** position.drawn_years
    moves = [np.broadcast_to(draws.factors.get(n, 0.0), study.options.draws) for n in returns]
    gains = invested * (premiums * (1 + np.column_stack(moves)) - 1)
    in_cash = revalue(position, draws)
    drawn = replace(in_cash.valuation, assets=in_cash.uncapped_assets_usd)
    if target_pd is None:
        losses = position.baseline.assets - drawn.assets
        weights = least_risk(losses, gains, study.options.confidence, objective)
    else:
        weights = most_return(drawn, gains, expected, target_pd)

    fund = Deal(payoff_usd=gains @ weights)
    return Allocation(
        floor_usd=floor,
        invested_usd=invested,
        weights=dict(zip(returns, weights.tolist(), strict=True)),
        returns=returns,
        expected_return=float(expected @ weights),
        risk=risk_row(study, revalue(position, draws, fund)),
        risk_in_cash=risk_row(study, in_cash),
        assumed=assumed_in_draws(study, also=["factors"]),
    )


def least_risk(losses: Floats, gains: Floats, confidence: float, objective: Objective) -> Floats:
    """The weights that minimise the tail of `losses - gains @ weights`. Gains are draws by assets.

    Expected shortfall is convex (Rockafellar and Uryasev), so its minimum is global. Value at
    risk is not, and is the best of the searches from that minimum and from equal weights.
    """
    tail, even = 1 - confidence, _even(gains)
    # On this scale a change of weights moves the objective by about one, however small the fund.
    scale = gains.std(axis=0).max() or 1.0
    losses, gains = losses / scale, gains / scale
    blur = _BLUR * ((losses - gains @ even).std() or 1.0)

    def beyond(weights: Floats) -> tuple[float, Floats]:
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

    best = _solve(shortfall, even)
    if objective == "expected_shortfall":
        return best
    return min((_solve(at_risk, start) for start in (best, even)), key=lambda w: at_risk(w)[0])


def most_return(drawn: Valuation, gains: Floats, returns: Floats, target_pd: float) -> Floats:
    """The weights that earn most while the PD, averaged over the draws, is within the target."""
    total_vol = drawn.asset_vol * np.sqrt(drawn.horizon)
    least_assets = LEAST_ASSETS * np.abs(drawn.assets).mean()

    def log_pd(weights: Floats) -> tuple[float, Floats]:
        assets = np.maximum(drawn.assets + gains @ weights, least_assets)
        after = replace(drawn, assets=assets)
        total = logsumexp(after.log_default_probability)
        density = np.exp(-(after.distance_to_distress**2) / 2 - total) / np.sqrt(2 * np.pi)
        slope = np.where(assets > least_assets, -density / (assets * total_vol), 0)
        return total - np.log(assets.size), slope @ gains

    limit, richest = np.log(target_pd), np.zeros(returns.size)
    richest[returns.argmax()] = 1
    if log_pd(richest)[0] <= limit:
        return richest
    safest = _solve(log_pd, _even(gains))
    if (least := log_pd(safest)[0]) > limit:
        raise SovriskError(
            f"A PD of {100 * target_pd:.4g}% cannot be met: the safest allocation leaves a mean "
            f"{float(np.max(drawn.horizon)):g}-year PD of {100 * np.exp(least):.4g}%. Raise the "
            "target, lower the floor, add an asset class that hedges, or change debt policy."
        )
    within = NonlinearConstraint(
        lambda w: [log_pd(w)[0]], -np.inf, limit, lambda w: log_pd(w)[1][np.newaxis]
    )
    forgone = (returns.max() - returns) / (np.ptp(returns) or 1.0)
    return _solve(lambda weights: (float(forgone @ weights), forgone), safest, within)


def _solve(objective: Smooth, start: Floats, *constraints: NonlinearConstraint) -> Floats:
    """Minimise over weights that are zero or more and add up to one."""
    whole = LinearConstraint(np.ones(start.size), 1, 1)
    result = minimize(
        objective,
        start,
        jac=True,
        method="SLSQP",
        bounds=[(0, 1)] * start.size,
        constraints=[whole, *constraints],
        options={"ftol": 1e-8, "maxiter": 500},
    )
    if not result.success:
        raise SovriskError(
            f"The search for an allocation did not converge ({result.message}). "
            "Use more draws, or leave out asset classes that are nearly the same."
        )
    weights: Floats = np.where(result.x > 1e-9, result.x, 0)
    weights /= weights.sum()
    return weights


def _even(gains: Floats) -> Floats:
    return np.full(gains.shape[1], 1 / gains.shape[1])


def _objective(objective: Objective | None, target_pd: float | None) -> Objective:
    objective = objective or ("expected_shortfall" if target_pd is None else "return")
    if objective not in (known := get_args(Objective)):
        raise SovriskError(f"Unknown objective {objective!r}. Use {', '.join(known)}.")
    if (objective == "return") != (target_pd is not None):
        raise SovriskError(
            "The objective return and a target PD go together. Give both or neither."
        )
    if target_pd is not None and not 0 < target_pd < 1:
        raise SovriskError(f"The target PD is {target_pd:g}. Write a fraction: 0.005 for 0.5%.")
    return objective


def _spare_reserves(study: Study, floor: float | None) -> tuple[float, float]:
    sheet, reserves = study.position.sheet, study.position.require("reserves_usd")
    if floor is None:
        floor = float(sheet.fx_debt_short_usd + sheet.fx_interest_usd)
    if not floor >= 0:
        raise SovriskError(f"The liquidity floor must be zero or more, not {floor:g}.")
    if reserves <= floor:
        raise SovriskError(
            f"Nothing is left to invest: reserves of {reserves:,.0f} are not above the liquidity "
            f"floor of {floor:,.0f}. Set a lower floor."
        )
    return floor, reserves - floor


def _asset_classes(returns: dict[str, float], chosen: Sequence[str]) -> dict[str, float]:
    if len(returns) == 1:
        raise SovriskError(
            "There are no asset classes. Give returns and a covariance under [factors], or a "
            "history of prices: docs/wealth.md has examples."
        )
    for name in set(chosen) - returns.keys():
        raise SovriskError(f"{name} has no expected return. Use one of: {', '.join(returns)}.")
    return {name: float(returns[name]) for name in chosen or returns}
