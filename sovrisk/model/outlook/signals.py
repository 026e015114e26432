"""What `debt_risk` is made of: figures, and the thresholds against which they are read."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from sovrisk.model.merton import Floats

Level = Literal["low", "moderate", "high"]
Capacity = Literal["weak", "medium", "strong"]
ByCapacity = tuple[float, float, float]


@dataclass(frozen=True)
class Thresholds:
    """The first five are the IMF's and the World Bank's of 2018, one for each capacity."""

    external_debt_to_gdp: ByCapacity = (0.30, 0.40, 0.55)
    external_debt_to_exports: ByCapacity = (1.40, 1.80, 2.40)
    service_to_exports: ByCapacity = (0.10, 0.15, 0.21)
    service_to_revenue: ByCapacity = (0.14, 0.18, 0.23)
    public_debt_to_gdp: ByCapacity = (0.35, 0.55, 0.70)
    market_debt_to_gdp: float = 0.70
    very_high_debt_to_gdp: float = 1.20
    financing_needs: float = 0.15
    capacity: Capacity | None = None  # Estimated, unless it is given.


class Signal(NamedTuple):
    """A figure, and its threshold."""

    words: str  # With a place for the figure.
    value: float
    threshold: float

    @property
    def ratio(self) -> float:
        """Zero if the figure is unknown."""
        return 0.0 if np.isnan(self.value) else float(self.value / self.threshold)

    def __str__(self) -> str:
        return f"{self.words.format(self.value)} (threshold {self.threshold:.0%})"


class Finding(NamedTuple):
    """What one set of signals says. A score of 1 or more is high."""

    score: float
    level: Level
    reasons: list[str]


def worst(*signals: Signal) -> Signal:
    """The one that is highest against its threshold."""
    return max(signals, key=lambda signal: signal.ratio)


def sustained(values: Floats) -> float:
    """The second highest, since a breach in a single year is not counted. NaN if any is unknown."""
    return float(np.sort(values)[-2]) if np.isfinite(values).all() else np.nan
