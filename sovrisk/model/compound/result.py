"""The result of a compound option valuation, and how a solver's findings become one."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sovrisk.model.compound.problem import Problem, Solution
from sovrisk.model.merton import BP, Floats
from sovrisk.summary import Summarised, Summary, SummaryTable, figure

#: Below this chance of reaching a date, a probability conditional on it is numerical noise.
_LEAST_SURVIVAL = 1e-6


@dataclass(frozen=True)
class Liability:
    """One class of payments. `spread_bp` is the flat spread that discounts them to `value`."""

    value: float
    riskless_value: float
    spread_bp: float


@dataclass(frozen=True, eq=False)
class Greeks:
    """Derivatives of net worth (Chan-Lau and Santos 2010, Table 2), per unit of each input."""

    assets: float
    asset_vol: float
    risk_free: float
    payments: Floats
    times: Floats


@dataclass(frozen=True, eq=False)
class CompoundOption(Summarised):
    """Claims on a government's assets. Arrays have one element for each of `times`.

    assets + surplus_value = net_worth + risky_debt + senior_liabilities + default_cost

    Attributes
    ----------
    assets, asset_vol : float
        Assets, in the money unit of the inputs, and their volatility as a fraction a year.
    times, payments : ndarray
        The dates in years from today, and the total that is due on each.
    net_worth, risky_debt, senior_liabilities : float
        The values of the junior claim, of the scheduled debt, and of what ranks before both.
    surplus_value : float
        The value of the primary surpluses until default or the last payment.
    default_cost : float
        The value of the assets that neither side gets after a default.
    default_probability, forward_default_probability : ndarray
        Risk-neutral: of default on or before the date, and on the date given none before it.
    actual_default_probability, actual_forward_default_probability : ndarray
        The same under the real-world drift.
    default_boundary : ndarray
        The government defaults if its assets, net of senior liabilities, are below this.
    payment_value, payment_spread_bp : ndarray
        Each payment's value, and its spread in basis points a year.
    liabilities : mapping
        Each class's `value`, `riskless_value` and `spread_bp`.
    greeks : Greeks
        The derivatives of net worth.
    standard_error : CompoundOption or None
        Of each figure above, from Monte Carlo only.

    Examples
    --------
    >>> print(sovrisk.compound_option(175, 0.38, 0.04, times=[1, 2], payments=[50, 50]))
    Compound option on assets of 175.00 with volatility 38.0%
    ...
    """

    assets: float
    asset_vol: float
    times: Floats
    payments: Floats
    net_worth: float
    risky_debt: float
    senior_liabilities: float
    surplus_value: float
    default_cost: float
    default_probability: Floats
    forward_default_probability: Floats
    actual_default_probability: Floats
    actual_forward_default_probability: Floats
    default_boundary: Floats
    payment_value: Floats
    payment_spread_bp: Floats
    liabilities: Mapping[str, Liability]
    greeks: Greeks
    standard_error: "CompoundOption | None" = None

    def _summarise(self) -> Summary:
        claims = [["net worth", figure(self.net_worth), "-"]]
        for name, liability in self.liabilities.items():
            claims.append([name, figure(liability.value), figure(liability.spread_bp, ",.1f")])
        for name in ("senior_liabilities", "surplus_value", "default_cost"):
            if abs(getattr(self, name)) > 1e-6 * self.assets:
                claims.append([name.replace("_", " "), figure(getattr(self, name)), "-"])
        dates = [
            [
                figure(self.times[i]),
                figure(self.payments[i]),
                figure(self.payment_spread_bp[i], ",.1f"),
                figure(self.default_probability[i], ".2%"),
                figure(self.actual_default_probability[i], ".2%"),
            ]
            for i in range(len(self.times))
        ]
        by_date = ["years", "payment", "spread, bp", "risk-neutral PD", "real-world PD"]
        note = "Money is in the unit of the inputs. PD is the probability of default by that date."
        if self.standard_error:
            note += f" Net worth has a standard error of {self.standard_error.net_worth:.3g}."
        return Summary(
            f"Compound option on assets of {figure(self.assets)} "
            f"with volatility {self.asset_vol:.1%}",
            [SummaryTable(["claim", "value", "spread, bp"], claims), SummaryTable(by_date, dates)],
            note,
        )


def present(
    problem: Problem,
    solution: Solution,
    times: Floats,
    classes: Mapping[str, Floats],
    discount: Floats,
    senior_liabilities: float,
) -> CompoundOption:
    """Turn a solution into money, on all the caller's dates, including those with nothing due."""
    payments = np.sum(list(classes.values()), axis=0)
    funds, surplus, vol = problem.funds, problem.primary_surplus, problem.asset_vol

    def dated(values: Floats, idle: float = 0.0) -> Floats:
        spread_out = np.full(len(times), idle)
        spread_out[payments > 0] = values
        return spread_out

    forfeited = np.cumsum(dated(np.diff(solution.forfeited, prepend=0.0)))
    kept = discount * np.maximum(1 - forfeited, 0.0)
    loss = dated(np.clip(solution.forfeited - solution.recovered / problem.strikes, 0.0, 1.0))
    unit_value = discount * (1 - loss)
    with np.errstate(divide="ignore"):
        spread_bp = np.where(payments > 0, -np.log1p(-loss) * BP / times, np.nan)
    seized = funds * float(problem.in_hand @ solution.surrendered)
    repaid = funds * max(1 - float(solution.surrendered.sum()), 0.0)
    by_time = problem.risk_free * payments * kept + dated(funds * vol**2 / 2 * solution.curvature)
    by_time[np.flatnonzero(payments)[-1]] += surplus * repaid
    default, forward = _term_structure(dated(solution.default))
    actual, actual_forward = _term_structure(dated(solution.actual_default))
    return CompoundOption(
        assets=problem.assets + senior_liabilities,
        asset_vol=vol,
        times=times,
        payments=payments,
        net_worth=funds * max(float(solution.net_worth), 0.0),
        risky_debt=float(payments @ unit_value),
        senior_liabilities=senior_liabilities,
        surplus_value=seized + repaid - problem.assets if surplus else 0.0,
        default_cost=max(seized - funds * float(solution.recovered.sum()), 0.0),
        default_probability=default,
        forward_default_probability=forward,
        actual_default_probability=actual,
        actual_forward_default_probability=actual_forward,
        default_boundary=dated(solution.boundary * funds * problem.in_hand / problem.discount),
        payment_value=payments * unit_value,
        payment_spread_bp=spread_bp,
        liabilities={
            name: _liability(times, due * discount, loss) for name, due in classes.items()
        },
        greeks=Greeks(
            assets=repaid / problem.assets,
            asset_vol=funds * vol * float(problem.times @ solution.curvature),
            risk_free=float(times @ (payments * kept)),
            payments=-kept,
            times=by_time,
        ),
    )


def _term_structure(on_date: Floats) -> tuple[Floats, Floats]:
    """Cumulative and forward probabilities."""
    cumulative = np.minimum(np.cumsum(on_date), 1.0)
    reached = 1 - np.concatenate([[0.0], cumulative[:-1]])
    forward = on_date / np.where(reached > _LEAST_SURVIVAL, reached, np.nan)
    return cumulative, np.minimum(forward, 1.0)


def _liability(times: Floats, riskless: Floats, loss: Floats) -> Liability:
    total = float(riskless.sum())
    value = float(riskless @ (1 - loss))
    if value <= 0:
        return Liability(0.0, total, np.inf if total else np.nan)
    weights = riskless / total
    target = np.log1p(-(riskless @ loss) / total)
    spread = 0.0
    for _ in range(50):  # Newton on a convex function, so it climbs to the root from zero.
        shrink = np.expm1(-spread * times)
        left = weights * (1 + shrink)
        step = (np.log1p(weights @ shrink) - target) * left.sum() / (left @ times)
        spread += float(step)
        if step <= 1e-12 * spread:
            break
    return Liability(value, total, spread * BP)
