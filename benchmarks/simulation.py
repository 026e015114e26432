"""What 100,000 draws cost against plain Black-Scholes, and whether memory grows with countries."""

import sys
import tracemalloc

import numpy as np
from scipy.special import ndtr

from benchmarks.timing import best_seconds, report
from sovrisk.model.hand_written import position_of
from sovrisk.model.simulation.dispersion import estimate_dispersion
from sovrisk.model.simulation.draws import draw_shocks
from sovrisk.model.simulation.history import History
from sovrisk.model.simulation.measures import simulate
from sovrisk.model.simulation.risk_factors import RISK_FACTORS
from sovrisk.model.specs import FUNDAMENTALS, MONITOR

DRAWS = 100_000
TARGET = 15
RNG = np.random.default_rng(0)
OPTIONS = RNG.uniform([[50], [0.1], [50], [0], [1]], [[200], [0.6], [150], [0.08], [5]], (5, DRAWS))
SHEET = {
    "fx_rate": 3.0,
    "fx_rate_mean": 2.9,
    "base_money_usd": 60,
    "lc_debt_usd": 240,
    "lcl_vol": 0.16,
    "fx_debt_usd": 160,
    "fx_debt_short_usd": 40,
    "reserves_usd": 80,
    "gdp_usd": 700,
    "gross_debt": 0.6,
    "primary_balance": -0.01,
    "real_growth": 0.03,
    "inflation": 0.05,
    "local_rate": 0.09,
    "risk_free_1y": 0.04,
    "vix": 20,
}


def ten_years_of_history():
    """A random walk for every factor, at its typical volatility."""
    walks = {}
    for name, factor in RISK_FACTORS.items():
        walk = RNG.normal(0, factor.typical_vol / np.sqrt(52), 520).cumsum()
        walks[name] = walk if factor.shift is None else 0.1 * np.exp(walk)
    return History(walks["depreciation"], others=walks)


HISTORY = ten_years_of_history()


def black_scholes():
    """One call price for each of 100,000 options."""
    spot, vol, strike, rate, years = OPTIONS
    total_vol = vol * np.sqrt(years)
    d1 = (np.log(spot / strike) + (rate + vol**2 / 2) * years) / total_vol
    return spot * ndtr(d1) - strike * np.exp(-rate * years) * ndtr(d1 - total_vol)


def pricings():
    """As long as a simulation may take. One alone would more easily find the machine idle."""
    for _ in range(TARGET):
        black_scholes()


def one_country(spec=FUNDAMENTALS, method="lognormal", seed=0):
    """Draw every factor, revalue, and summarise with errors, histograms and contributions."""
    position = position_of(spec, **SHEET)
    dispersion = estimate_dispersion(position, HISTORY)
    rng = np.random.default_rng(seed)
    return simulate(position, draw_shocks(position, dispersion, rng, draws=DRAWS, method=method))


def peak_bytes(countries):
    """The most memory in use while simulating this many, keeping every result."""
    tracemalloc.start()
    results = [one_country(seed=seed) for seed in range(countries)]
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    del results
    return peak


def main(rounds=30, countries=120):
    met = []
    for spec in (FUNDAMENTALS, MONITOR):
        for method in ("lognormal", "student_t", "bootstrap"):
            name = f"{spec.default_curve}, {method}"
            batch, ours = best_seconds(
                pricings, lambda s=spec, m=method: one_country(s, m), rounds=rounds
            )
            plain = batch / TARGET
            print(f"{name}: {ours * 1e3:.1f} ms, Black-Scholes {plain * 1e3:.1f} ms")
            met.append(report(f"{name} over Black-Scholes", ours / plain, at_most=TARGET))
    one, many = peak_bytes(1), peak_bytes(countries)
    print(f"peak memory: {one / 1e6:.1f} MB for 1 country, {many / 1e6:.1f} MB for {countries}")
    met.append(report(f"peak memory, {countries} countries over 1", many / one, at_most=1.1))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
