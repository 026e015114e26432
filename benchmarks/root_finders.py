"""What SciPy's root finder would cost where the compound option has its own.

If the figure falls short of its target, our solver no longer earns its place.
"""

import math
from unittest.mock import patch

import numpy as np
from scipy.optimize import brentq

from benchmarks.timing import best_seconds, report
from sovrisk import compound_option
from sovrisk.model.compound.grid import _Continuation

YEARS = np.arange(1.0, 97.0)


def boundary_by_brentq(
    later: _Continuation, payment: float, _guess: float, safe: float
) -> tuple[float, float]:
    """`_Continuation.equals`, to the same accuracy."""
    low, high = math.log(payment), math.log(payment + later.owed)
    if high >= safe:
        return high, payment + later.owed
    root = brentq(lambda at: later.on_grid(at, 1)[0] - payment, low, high + 0.01, xtol=1e-10)
    kernel, z, weighted = later._window(root, 1)
    return root, float((kernel * z) @ weighted) / later.deviation


def value_by_newton() -> float:
    return compound_option(100, 0.1, 0.05, YEARS, np.full(len(YEARS), 4.0)).net_worth


def value_by_brentq() -> float:
    with patch.object(_Continuation, "equals", boundary_by_brentq):
        return value_by_newton()


def main() -> bool:
    newton, brent = best_seconds(value_by_newton, value_by_brentq, rounds=20)
    difference = abs(value_by_brentq() / value_by_newton() - 1)
    met = [
        report("grid with brentq over Newton", brent / newton, at_least=1.2),
        report("their relative difference in net worth", difference, at_most=1e-8),
    ]
    return all(met)


if __name__ == "__main__":
    raise SystemExit(not main())
