"""Sovereign credit risk by contingent claims analysis. Only `__all__` is public."""

from sovrisk.errors import SovriskError
from sovrisk.model.calibration import calibrate
from sovrisk.model.compound import (
    CompoundOption,
    Jumps,
    StochasticRate,
    StochasticVol,
    compound_from_debt,
    compound_from_junior_claim,
    compound_option,
)
from sovrisk.model.merton import Valuation, price

__all__ = [
    "CompoundOption",
    "Jumps",
    "SovriskError",
    "StochasticRate",
    "StochasticVol",
    "Valuation",
    "calibrate",
    "compound_from_debt",
    "compound_from_junior_claim",
    "compound_option",
    "price",
]
