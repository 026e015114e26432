"""`[outlook]`: baselines of your own, and the thresholds of `debt_risk`."""

from pathlib import Path
from typing import Literal, get_args

from pydantic import Field, PositiveFloat

from sovrisk.model.outlook.risk import Thresholds
from sovrisk.settings.section import Country, Section

Capacity = Literal["weak", "medium", "strong"]
ByCapacity = tuple[PositiveFloat, PositiveFloat, PositiveFloat]


class DebtThresholds(Section):
    """Fractions. The first five are the IMF's and World Bank's of 2018, one for each capacity."""

    external_debt_to_gdp: ByCapacity = (0.30, 0.40, 0.55)
    external_debt_to_exports: ByCapacity = (1.40, 1.80, 2.40)
    service_to_exports: ByCapacity = (0.10, 0.15, 0.21)
    service_to_revenue: ByCapacity = (0.14, 0.18, 0.23)
    public_debt_to_gdp: ByCapacity = (0.35, 0.55, 0.70)
    market_debt_to_gdp: float = Field(default=0.70, gt=0, le=10)
    very_high_debt_to_gdp: float = Field(default=1.20, gt=0, le=10)
    financing_needs: float = Field(default=0.15, gt=0, le=1)


class OutlookSettings(Section):
    """docs/how-to/sustainability.md explains each key."""

    baselines: dict[Country, Path] = Field(default_factory=dict)
    capacity: dict[Country, Capacity] = Field(default_factory=dict)
    thresholds: DebtThresholds = Field(default_factory=DebtThresholds)

    def thresholds_for(self, country: str) -> Thresholds:
        """Those of its capacity to carry debt, which is medium unless it is set."""
        column = get_args(Capacity).index(self.capacity.get(country, "medium"))
        chosen = {
            name: value[column] if isinstance(value, tuple) else value
            for name, value in self.thresholds
        }
        return Thresholds(**chosen)
