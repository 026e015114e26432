"""`[outlook]`: baselines of your own, and the thresholds of `debt_risk`."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from sovrisk.model.outlook.signals import Capacity, Thresholds
from sovrisk.settings.section import Country, Section

# The upper ends catch a percentage that was written for a fraction.
Stock = Annotated[float, Field(gt=0, le=10)]
Flow = Annotated[float, Field(gt=0, le=1)]
_USUAL = Thresholds()


class DebtThresholds(Section):
    """Fractions. A list is for weak, medium and strong capacity."""

    external_debt_to_gdp: tuple[Stock, Stock, Stock] = _USUAL.external_debt_to_gdp
    external_debt_to_exports: tuple[Stock, Stock, Stock] = _USUAL.external_debt_to_exports
    service_to_exports: tuple[Flow, Flow, Flow] = _USUAL.service_to_exports
    service_to_revenue: tuple[Flow, Flow, Flow] = _USUAL.service_to_revenue
    public_debt_to_gdp: tuple[Stock, Stock, Stock] = _USUAL.public_debt_to_gdp
    market_debt_to_gdp: Stock = _USUAL.market_debt_to_gdp
    very_high_debt_to_gdp: Stock = _USUAL.very_high_debt_to_gdp
    financing_needs: Flow = _USUAL.financing_needs


class OutlookSettings(Section):
    """docs/how-to/sustainability.md explains each key."""

    baselines: dict[Country, Path] = Field(default_factory=dict)
    capacity: dict[Country, Capacity] = Field(default_factory=dict)
    thresholds: DebtThresholds = Field(default_factory=DebtThresholds)

    def thresholds_for(self, country: str) -> Thresholds:
        """With the country's capacity to carry debt, if that is set."""
        return Thresholds(**dict(self.thresholds), capacity=self.capacity.get(country))
