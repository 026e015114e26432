"""A spec turns a balance sheet into the inputs of Merton's model."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sovrisk.model.calibration import calibrate
from sovrisk.model.merton import Floats, Valuation
from sovrisk.model.sheet import BalanceSheet


@dataclass(frozen=True)
class Spec:
    """One way to read a balance sheet. The defaults are the textbook's."""

    horizon_years: int = 1


class Inputs(NamedTuple):
    """The arguments of `calibrate`, less the horizon."""

    lcl: Floats
    lcl_vol: Floats
    barrier: Floats
    risk_free: Floats


def spec_inputs(sheet: BalanceSheet, spec: Spec, horizon: ArrayLike) -> Inputs:
    """The junior claim, its volatility, the barrier and the dollar rate at this horizon."""
    # Linear from one to five years, and flat beyond them or without a five-year yield.
    slope = np.nan_to_num(sheet.risk_free_5y - sheet.risk_free_1y) / 4
    risk_free = sheet.risk_free_1y + slope * (np.clip(horizon, 1, 5) - 1)
    return Inputs(sheet.lcl_usd, sheet.lcl_vol, sheet.barrier_usd, risk_free)


def assess(sheet: BalanceSheet, spec: Spec, horizon: ArrayLike) -> Valuation:
    """Calibrate the balance sheet under a spec."""
    return calibrate(*spec_inputs(sheet, spec, horizon), horizon)
