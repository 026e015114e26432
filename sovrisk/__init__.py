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
    from sovrisk.model.hand_written import position_of
    from sovrisk.model.layers.tranches import layers
    from sovrisk.model.merton import Valuation, price
    from sovrisk.model.policy.operations import Policy
    from sovrisk.model.shocks.revalue import revalue
    from sovrisk.model.shocks.shock import Shock
    from sovrisk.notebook import Warehouse
    from sovrisk.results.allocation import allocate
    from sovrisk.results.answers import what_if
    from sovrisk.results.reading import read_study, study_of
    from sovrisk.settings import Settings, load_settings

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
    "Warehouse",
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
        "CompoundOption",
        "Jumps",
        "StochasticRate",
        "StochasticVol",
        "compound_from_debt",
        "compound_from_junior_claim",
        "compound_option",
    ],
    "model.merton": ["Valuation", "price"],
    "model.layers.tranches": ["layers"],
    "model.shocks.revalue": ["revalue"],
    "model.policy.operations": ["Policy"],
    "model.hand_written": ["position_of"],
    "model.shocks.shock": ["Shock"],
    "notebook": ["Warehouse"],
    "results.answers": ["what_if"],
    "results.allocation": ["allocate"],
    "settings": ["Settings", "load_settings"],
    "results.reading": ["read_study", "study_of"],
}

if not TYPE_CHECKING:  # Or a type checker would accept any misspelt name.

    def __getattr__(name):
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"sovrisk.{module}"), name)
        raise AttributeError(f"module 'sovrisk' has no attribute {name!r}")

    def __dir__():
        return [*globals(), *__all__]
