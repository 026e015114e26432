"""A spec turns a balance sheet into assets, their volatility and a barrier.

To add one, subclass `Spec` and list an instance in `BUILT_IN`.
"""

from sovrisk.model.specs.base import JUNIOR_CLAIM, PARTS, Needs, Spec
from sovrisk.model.specs.fundamentals import Fundamentals
from sovrisk.model.specs.implied import Implied

__all__ = [
    "BUILT_IN",
    "FUNDAMENTALS",
    "JUNIOR_CLAIM",
    "MONITOR",
    "NEEDED_SERIES",
    "PARTS",
    "TEXTBOOK",
    "Needs",
    "Spec",
]

#: The series that some spec cannot do without.
NEEDED_SERIES = frozenset(JUNIOR_CLAIM.series + PARTS.series)

TEXTBOOK = Implied()
#: research/tune_monitor.py chooses these weights. See docs/method/implied-specs.md.
MONITOR = Implied(
    horizon_years=5,
    rate_gap_weight=2.0,
    depreciation_weight=0.5,
    vix_weight=1.0,
    debt_weight=1.0,
    reserve_gap_weight=0.5,
    family="monitor",
)
FUNDAMENTALS = Fundamentals()

BUILT_IN: dict[str, Spec] = {"textbook": TEXTBOOK, "monitor": MONITOR, "fundamentals": FUNDAMENTALS}
