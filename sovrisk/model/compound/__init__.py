"""A government's net worth as a compound option on its assets, for any schedule of payments."""

from sovrisk.model.compound.calibration import compound_from_debt, compound_from_junior_claim
from sovrisk.model.compound.dynamics import Jumps, StochasticRate, StochasticVol
from sovrisk.model.compound.pricing import compound_option
from sovrisk.model.compound.result import CompoundOption

__all__ = [
    "CompoundOption",
    "Jumps",
    "StochasticRate",
    "StochasticVol",
    "compound_from_debt",
    "compound_from_junior_claim",
    "compound_option",
]
