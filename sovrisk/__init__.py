"""Sovereign credit risk by contingent claims analysis. Only `__all__` is public."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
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
    from sovrisk.model.stress.layers import layers
    from sovrisk.model.stress.mechanism import revalue
    from sovrisk.model.stress.policies import Policy
    from sovrisk.model.stress.position import position_of
    from sovrisk.model.stress.shocks import Shock
    from sovrisk.model.stress.tables import what_if
    from sovrisk.model.stress.wealth import allocate
    from sovrisk.settings import Settings, load_settings
    from sovrisk.warehouse.positions import read_study, study_of

__all__ = [
    "CompoundOption",
    "Jumps",
    "Policy",
    "Settings",
    "Shock",
    "SovriskError",
    "StochasticRate",
    "StochasticVol",
    "Valuation",
    "allocate",
    "calibrate",
    "compound_from_debt",
    "compound_from_junior_claim",
    "compound_option",
    "layers",
    "load_settings",
    "position_of",
    "price",
    "read_study",
    "revalue",
    "study_of",
    "what_if",
]

# Every command imports this package, so a name is loaded only when it is first used.
_HOMES = {
    "errors": ["SovriskError"],
    "model.calibration": ["calibrate"],
    "model.compound": [
        *("CompoundOption", "Jumps", "StochasticRate", "StochasticVol"),
        *("compound_from_debt", "compound_from_junior_claim", "compound_option"),
    ],
    "model.merton": ["Valuation", "price"],
    "model.stress.layers": ["layers"],
    "model.stress.mechanism": ["revalue"],
    "model.stress.policies": ["Policy"],
    "model.stress.position": ["position_of"],
    "model.stress.shocks": ["Shock"],
    "model.stress.tables": ["what_if"],
    "model.stress.wealth": ["allocate"],
    "settings": ["Settings", "load_settings"],
    "warehouse.positions": ["read_study", "study_of"],
}

if not TYPE_CHECKING:  # Or a type checker would accept any misspelt name.

    def __getattr__(name):
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"sovrisk.{module}"), name)
        raise AttributeError(f"module 'sovrisk' has no attribute {name!r}")

    def __dir__():
        return [*globals(), *__all__]
