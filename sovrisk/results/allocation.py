"""The allocation of spare reserves, and the sovereign's risk with it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, get_args

import numpy as np

from sovrisk.errors import SovriskError
from sovrisk.model.merton import Floats
from sovrisk.model.policy.financing import dollar_rate
from sovrisk.model.policy.fund_risk import fund_risk, with_added_variance
from sovrisk.model.policy.wealth import Objective, least_risk, most_return, richest_mix
from sovrisk.model.shocks.factors import CASH, POSITION_LIMIT
from sovrisk.model.shocks.outcome import Outcome
from sovrisk.model.shocks.revalue import revalue
from sovrisk.results.study import Question, Study
from sovrisk.results.tables import reserve_adequacy
from sovrisk.results.tables.policy_rankings import RankingRow, risk_row
from sovrisk.results.tables.rows import assumed_in_draws
from sovrisk.summary import Summarised, Summary, SummaryTable, figure

_BINDING = 1 - 1e-5  # A PD above this share of its target is at it, within the search's tolerance.
_SUMMARY = {
    "actual_default_probability": ("actual default within a year", ".2%"),
    "mean_default_probability": ("mean risk-neutral default probability", ".2%"),
    "assets_at_risk_usd": ("assets at risk", ""),
    "assets_shortfall_usd": ("expected shortfall", ""),
}


@dataclass(frozen=True, eq=False)
class Allocation(Summarised):
    """The fund, and the sovereign's risk with it, in the columns of `policy_rankings`."""

    floor_usd: float
    invested_usd: float
    weights: dict[str, float]
    returns: dict[str, float]  # Expected, a year.
    expected_return: float
    risk: RankingRow
    risk_in_cash: RankingRow
    assumed: str | None
    warning: str | None = None
    limits: dict[str, float] = field(default_factory=dict)  # The most that each weight may be.

    def _summarise(self) -> Summary:
        holdings = [
            [name, figure(weight, ".1%"), figure(self.returns[name], ".1%")]
            for name, weight in self.weights.items()
        ]
        cases: list[Any] = [self.risk_in_cash, self.risk]
        risks = [
            [label, *(figure(case[column], style) for case in cases)]
            for column, (label, style) in _SUMMARY.items()
        ]
        tables = [
            SummaryTable(["asset class", "weight", "expected return"], holdings),
            SummaryTable(["figure", "all in cash", "allocated"], risks),
        ]
        title = f"{figure(self.invested_usd)} invested above a floor of {figure(self.floor_usd)}"
        return Summary(title, tables, self.warning or "")


def allocate(
    study: Study,
    objective: Objective | None = None,
    *,
    target_pd: float | None = None,
    floor_usd: float | None = None,
    assets: Sequence[str] = (),
) -> Allocation:
    """Find long-only weights for the reserves above a floor, against the sovereign's whole risk.

    Risk is measured at market prices, so no expected return makes the sovereign look safer. Each
    class keeps within `[factors] limits`, or else, for a real week, a quarter of the fund.

    Parameters
    ----------
    study
        From `read_study` or `study_of`, with returns under the settings' `factors`.
    objective
        "expected_shortfall" (the default) or "value_at_risk" of sovereign assets, to minimise; or
        "return", to maximise within `target_pd`.
    target_pd
        The highest risk-neutral default probability, as a fraction, averaged over the draws. The
        assumption `fund_vol_limit` holds however loose it is.
    floor_usd
        Reserves that stay in cash. By default the adequate reserves of `reserve_adequacy`.
    assets
        The classes that may be held. By default cash and each factor with a return. Cash takes
        what their limits leave.

    Returns
    -------
    Allocation
        The `weights` and `expected_return`, as fractions, with the sovereign's `risk` and its
        `risk_in_cash`. Money is in dollars.

    Raises
    ------
    SovriskError
        If nothing is left to invest, or no allocation meets the target.

    Examples
    --------
    An oil importer holds oil.

    >>> position = sovrisk.position_of(
    ...     base_money_usd=40, lc_debt_usd=160, lcl_vol=0.1, risk_free_1y=0.04,
    ...     fx_debt_usd=150, fx_debt_short_usd=30, reserves_usd=60, gdp_usd=600,
    ... )
    >>> factors = {
    ...     "vols": {"oil": 0.35},
    ...     "returns": {"oil": 0.05},
    ...     "countries": {"XIM": {"exposures": {"oil": -0.3}}},
    ... }
    >>> study = sovrisk.study_of(position, sovrisk.Settings(factors=factors), "XIM")
    >>> sovrisk.allocate(study).weights
    {'cash': 0.0, 'oil': 1.0}
    """
    objective = _objective(objective, target_pd)
    position = study.position
    on_offer = {CASH: float(np.expm1(dollar_rate(position.sheet))), **position.factors.returns}
    limits = _limits(study, on_offer, assets)
    floor, invested, too_low = _spare_reserves(study, floor_usd)
    returns = {name: float(on_offer[name]) for name in limits}
    classes, expected = list(returns), np.array(list(returns.values()))
    most = np.array(list(limits.values()))

    today, drawn = revalue(position), revalue(position, study.draws)
    risk = fund_risk(position, study.draws, classes, invested)
    changes = drawn.valuation.assets - position.baseline.assets
    gains = invested * _surprises(study, classes)
    if target_pd is not None:
        weights = most_return(drawn.valuation, risk, expected, target_pd, most)
    elif limits.get(CASH) == 1 and np.all(risk.shared >= 0):
        # Nothing hedges, so a search could find only accidents of the draws.
        weights = np.eye(len(classes))[classes.index(CASH)]
    else:
        weights = least_risk(-changes, gains, study.options.confidence, objective, most)

    def with_fund(outcome: Outcome) -> Outcome:
        added = risk.added_variance(weights)
        return replace(outcome, valuation=with_added_variance(outcome.valuation, added))

    allocated = risk_row(study, with_fund(today), with_fund(drawn), changes + gains @ weights)
    also, unbound = ["factors"], None
    if target_pd is not None:
        also.append("fund_vol_limit")
        if allocated["mean_default_probability"] < _BINDING * target_pd:
            unbound = _unbound_target(study, classes, weights, richest_mix(expected, most))
    return Allocation(
        floor_usd=floor,
        invested_usd=invested,
        weights=dict(zip(classes, weights.tolist(), strict=True)),
        returns=returns,
        expected_return=float(expected @ weights),
        risk=allocated,
        risk_in_cash=risk_row(study, today, drawn, changes),
        assumed=assumed_in_draws(study, also=also),
        warning=" ".join(filter(None, [too_low, unbound])) or None,
        limits=limits,
    )


def _surprises(study: Study, classes: Sequence[str]) -> Floats:
    """Each class's gain over its forward price, draws by classes. They average zero."""
    moves = np.zeros((study.options.draws, len(classes)))
    for column, name in enumerate(classes):
        moves[:, column] = study.draws.factors.get(name, 0.0)
    return np.asarray(moves - moves.mean(axis=0))


def _unbound_target(
    study: Study, classes: Sequence[str], weights: Floats, richest: Floats
) -> str | None:
    """What stopped the fund, if the target did not."""
    if not np.allclose(weights, richest):
        limit = study.position.assumptions.fund_vol_limit
        return (
            f"The target does not bind. The fund seeks no return beyond an unhedged volatility of "
            f"{limit:.0%}, which is fund_vol_limit under [stress.assumptions]."
        )
    held = [name for name, x in zip(classes, weights, strict=True) if x and name != CASH]
    if not held:
        return None
    return (
        f"The target does not bind, so the fund holds all that it may of {' and '.join(held)}, for "
        "the expected return alone. Lower the target or raise the floor."
    )


def _objective(objective: Objective | None, target_pd: float | None) -> Objective:
    objective = objective or ("expected_shortfall" if target_pd is None else "return")
    known = get_args(Objective)
    if objective not in known:
        raise SovriskError(f"Unknown objective {objective!r}. Use {', '.join(known)}.")
    if (objective == "return") != (target_pd is not None):
        raise SovriskError(
            "The objective return and a target PD go together. Give both or neither."
        )
    if target_pd is not None and not 0 < target_pd < 1:
        raise SovriskError(f"The target PD is {target_pd:g}. Write a fraction: 0.005 for 0.5%.")
    return objective


def _spare_reserves(study: Study, floor: float | None) -> tuple[float, float, str | None]:
    """The floor, the reserves above it, and a warning if the floor is less than adequate."""
    reserves = study.position.require("reserves_usd")
    (adequacy,) = reserve_adequacy.build(Question(study))
    adequate = adequacy["adequate_reserves_usd"]
    basis = f"adequate reserves of {adequate:,.0f} (set by {adequacy['set_by']})"
    if floor is None and reserves <= adequate:
        raise SovriskError(
            f"Nothing is left to invest: reserves of {reserves:,.0f} are not above {basis}. "
            "Keep them all liquid."
        )
    if floor is None:
        return adequate, reserves - adequate, None
    if not floor >= 0:
        raise SovriskError(f"The liquidity floor must be zero or more, not {floor:g}.")
    if reserves <= floor:
        raise SovriskError(
            f"Nothing is left to invest: reserves of {reserves:,.0f} are not above the liquidity "
            f"floor of {floor:,.0f}. Set a lower floor."
        )
    warning = f"The floor is below {basis}, so the fund holds money that may be needed."
    return floor, reserves - floor, warning if floor < adequate else None


def _limits(study: Study, returns: dict[str, float], chosen: Sequence[str]) -> dict[str, float]:
    """The classes that may be held, each with the most of the fund that it may take."""
    if len(returns) == 1:
        raise SovriskError(
            "There are no asset classes. Give returns and a covariance under [factors], or a "
            "history of prices: docs/how-to/wealth.md has examples."
        )
    unknown = [name for name in chosen if name not in returns]
    if unknown:
        raise SovriskError(
            f"{unknown[0]} has no expected return. Use one of: {', '.join(returns)}."
        )
    usual = POSITION_LIMIT if study.week else 1.0  # A hand-written sheet is the paper's problem.
    stated = {CASH: 1.0, **study.position.factors.limits}
    limits = {name: stated.get(name, usual) for name in chosen or returns}
    rest = 1 - math.fsum(limits.values())
    return limits | {CASH: rest} if rest > 0 else limits
