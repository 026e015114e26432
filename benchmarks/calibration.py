"""`calibrate` against the fastest alternative known: a loop of `scipy.optimize.fsolve`."""

import math
import warnings

import numpy as np
from scipy.optimize import fsolve
from scipy.special import ndtr

from benchmarks.timing import best_seconds, report
from sovrisk.model.calibration import calibrate

CASES = 10_000


def fsolve_one(lcl: float, lcl_vol: float, risk_free: float, horizon: float) -> float:
    strike, root_time = math.exp(-risk_free * horizon), math.sqrt(horizon)

    def equations(unknowns: np.ndarray) -> tuple[float, float]:
        assets, vol = math.exp(unknowns[0]), math.exp(unknowns[1])
        s = vol * root_time
        d1 = math.log(assets / strike) / s + s / 2
        held = assets * ndtr(d1)
        return (held - strike * ndtr(d1 - s)) / lcl - 1, held * vol / (lcl * lcl_vol) - 1

    start = math.log(lcl + strike), math.log(lcl_vol * lcl / (lcl + strike))
    return math.exp(fsolve(equations, start)[0])


def main() -> bool:
    rng = np.random.default_rng(0)
    lcl = np.exp(rng.uniform(np.log(0.05), np.log(20), CASES))
    lcl_vol, risk_free = rng.uniform(0.02, 1.5, CASES), rng.uniform(0, 0.08, CASES)
    horizon = rng.choice([1.0, 5.0], CASES)
    rows = np.column_stack([lcl, lcl_vol, risk_free, horizon]).tolist()

    def ours() -> np.ndarray:
        result = calibrate(lcl, lcl_vol, 1.0, risk_free, horizon)
        return np.stack([result.assets, result.distance_to_distress])

    def loop() -> list[float]:
        return [fsolve_one(*row) for row in rows]

    warnings.simplefilter("ignore", RuntimeWarning)
    agree = np.isclose(ours()[0], loop(), rtol=1e-6).mean()
    fast, slow = best_seconds(ours, loop, rounds=9)
    print(f"calibrate {CASES / fast:,.0f} a second, fsolve {CASES / slow:,.0f}; {agree:.2%} agree")
    return report("solves a second, over fsolve", slow / fast, at_least=100)


if __name__ == "__main__":
    raise SystemExit(not main())
