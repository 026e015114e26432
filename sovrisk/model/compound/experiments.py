"""The five experiments of Chan-Lau and Santos (2010), Table 4."""

from collections.abc import Mapping
from typing import Unpack

import numpy as np

from sovrisk.model.compound.calibration import Terms
from sovrisk.model.compound.pricing import Method, compound_option
from sovrisk.model.compound.result import CompoundOption
from sovrisk.model.merton import Floats

MEANINGS = {
    "volatility": "asset volatility up 0.6 points",
    "rate": "risk-free rate up 0.6 points",
    "assets": "assets down 10%",
    "more_debt": "the first year's payments up 10%",
    "longer": "the first year's payments put off by a year",
}


def experiments(
    assets: float,
    asset_vol: float,
    risk_free: float,
    times: Floats,
    payments: Mapping[str, Floats],
    method: Method = "grid",
    **terms: Unpack[Terms],
) -> dict[str, CompoundOption]:
    """The `baseline`, then one valuation for each of `MEANINGS`.

    Where nothing is due within a year, the first payment stands for the first year's.
    """

    def value(
        assets: float = assets,
        vol: float = asset_vol,
        rate: float = risk_free,
        times: Floats = times,
        payments: Mapping[str, Floats] = payments,
    ) -> CompoundOption:
        return compound_option(assets, vol, rate, times, payments, method=method, **terms)

    baseline = value()
    early = times <= max(1.003, times[baseline.payments > 0][0])  # A leap year is still a year.
    # A payment put off to within a day or two of another is the same date but for leap days.
    nearest = times[np.abs(times[:, None] + 1 - times).argmin(axis=1)]
    put_off = np.where(np.abs(nearest - times - 1) < 0.005, nearest, times + 1)
    later, merged = np.unique(np.where(early, put_off, times), return_inverse=True)
    larger = {name: due * (1 + 0.1 * early) for name, due in payments.items()}
    postponed = {name: np.bincount(merged, due).astype(float) for name, due in payments.items()}
    return {
        "baseline": baseline,
        "volatility": value(vol=asset_vol + 0.006),
        "rate": value(rate=risk_free + 0.006),
        "assets": value(assets=assets * 0.9),
        "more_debt": value(payments=larger),
        "longer": value(times=later, payments=postponed),
    }
