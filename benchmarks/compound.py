"""The grid against 100,000-path Monte Carlo, on 96 yearly payments."""

import resource
import sys

import numpy as np
from scipy.special import ndtr

from benchmarks.timing import best_seconds, report
from sovrisk.model.compound import Jumps, StochasticRate, StochasticVol, compound_option

ASSETS, VOL, RATE, PAYMENT, DATES = 234.7, 0.094, 0.06, 10.0, 96


def value(**options):
    times = np.arange(1, DATES + 1)
    payments = np.full(DATES, PAYMENT)
    return compound_option(ASSETS, VOL, RATE, times, payments, market_price_of_risk=0.09, **options)


def reference():
    """Net worth by a method that shares no code with either solver.

    It works on the default put, with Gauss-Legendre nodes above each boundary and the closed
    form below it.
    """
    from scipy.optimize import brentq
    from scipy.stats import norm

    nodes, weights = np.polynomial.legendre.leggauss(300)
    nodes, weights = 2 * (nodes + 1), 2 * weights  # Four log units above the boundary.

    def put(x, edge, owed, later):
        mean = np.atleast_1d(x) + RATE - VOL**2 / 2
        z = (edge - mean) / VOL
        below = owed * ndtr(z) - np.exp(mean + VOL**2 / 2) * ndtr(z - VOL)
        return np.exp(-RATE) * (
            below + norm.pdf(edge + nodes, mean[:, None], VOL) @ (weights * later)
        )

    def gain(x, total, state):
        return np.exp(x) + put(x, *state)[0] - total

    state = np.log(PAYMENT), PAYMENT, np.zeros_like(nodes)
    for _ in range(DATES - 1):
        total = PAYMENT + state[1] * np.exp(-RATE)
        edge = brentq(gain, np.log(PAYMENT), np.log(total), args=(total, state), xtol=1e-14)
        state = edge, total, put(edge + nodes, *state)
    return gain(np.log(ASSETS), state[1] * np.exp(-RATE), state)


def peak_gigabytes():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e9 if sys.platform == "darwin" else 1e9 / 1024)


def main():
    grid, simulation = best_seconds(value, lambda: value(method="monte_carlo"), rounds=3)
    print(f"grid {grid:.3f} s, Monte Carlo {simulation:.2f} s")
    met = [
        report("Monte Carlo time / grid time", simulation / grid, at_least=30),
        report("Peak memory of the process, GB", peak_gigabytes(), at_most=1),
    ]
    exact = reference()
    runs = [value(method="monte_carlo", seed=seed).net_worth for seed in range(5)]
    errors = abs(value().net_worth / exact - 1), np.sqrt(np.mean((np.array(runs) / exact - 1) ** 2))
    print(
        f"net worth {exact:.7f}; relative error: grid {errors[0]:.1e}, Monte Carlo {errors[1]:.1e}"
    )
    met.append(report("Monte Carlo error / grid error", errors[1] / errors[0], at_least=1))
    value(
        method="monte_carlo",
        jumps=Jumps(intensity=0.1, mean=-0.1, vol=0.05),
        stochastic_vol=StochasticVol(mean_reversion=1.0, vol_of_vol=0.1, correlation=-0.5),
        stochastic_rate=StochasticRate(mean_reversion=0.2, vol=0.01),
    )
    met.append(report("Peak memory with all three extensions, GB", peak_gigabytes(), at_most=1))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
