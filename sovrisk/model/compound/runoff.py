"""Debt that a schedule leaves unpaid when it ends."""

import numpy as np

from sovrisk.model.merton import Floats


def run_off(debt: float, risk_free: float, years: int) -> Floats:
    """Payments on the schedule's last date and each of the next `years` anniversaries.

    Principal is repaid in equal parts. Interest is at the risk-free rate, which keeps the riskless
    value the same for any `years`; under a negative rate it is zero.
    """
    if not years:
        return np.array([debt])
    outstanding = debt * np.arange(years, 0, -1) / years
    return np.concatenate([[0.0], debt / years + outstanding * max(np.expm1(risk_free), 0.0)])
