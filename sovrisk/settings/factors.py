"""`[factors]`: prices such as oil or world shares, and each country's exposure to them."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, PositiveFloat, model_validator

from sovrisk.model.shocks.factors import Exposure, Factors, joint_correlation
from sovrisk.settings.section import Country, Section

Correlation = Annotated[float, Field(ge=-1, le=1)]


class CountryExposure(Section):
    """The fields of `Exposure`. docs/how-to/wealth.md explains each."""

    exposures: dict[str, Annotated[float, Field(ge=-2, le=2)]] = Field(default_factory=dict)
    depreciation_correlations: dict[str, Correlation] = Field(default_factory=dict)
    draw_growth: bool = False
    growth_correlations: dict[str, Correlation] = Field(default_factory=dict)
    disaster_probability: float = Field(default=0.0, ge=0, le=1)
    disaster_loss: float = Field(default=0.0, ge=0, le=1)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if bool(self.disaster_probability) != bool(self.disaster_loss):
            raise ValueError("give both disaster_probability and disaster_loss")
        if self.growth_correlations and not self.draw_growth:
            raise ValueError("growth_correlations need draw_growth = true")
        return self


class FactorSettings(Section):
    """A matrix is a table of rows, one for each factor, with the columns in the rows' order."""

    covariance: dict[str, tuple[float, ...]] = Field(default_factory=dict)
    correlations: dict[str, tuple[float, ...]] = Field(default_factory=dict)
    vols: dict[str, PositiveFloat] = Field(default_factory=dict)
    returns: dict[str, float] = Field(default_factory=dict)
    limits: dict[str, Annotated[float, Field(ge=0, le=1)]] = Field(default_factory=dict)
    countries: dict[Country, CountryExposure] = Field(default_factory=dict)

    def market(self) -> Factors:
        """The factors, from the covariance or from volatilities and correlations."""
        if self.covariance and (self.vols or self.correlations):
            raise ValueError("give either covariance, or vols and correlations, and not both")
        if self.covariance:
            return Factors(
                tuple(self.covariance), _square(self.covariance), self.returns, self.limits
            )
        rows = self.correlations
        if not rows and len(self.vols) == 1:  # A lone factor needs no correlations.
            rows = dict.fromkeys(self.vols, (1.0,))
        unmatched = rows.keys() ^ self.vols.keys()
        if unmatched:
            raise ValueError(
                f"{min(unmatched)} needs both an entry in vols and a row in correlations"
            )
        matrix = _square(rows)
        vols = [self.vols[name] for name in rows]
        if not np.allclose(matrix.diagonal(), 1):
            raise ValueError("correlations need 1 on the diagonal: order the columns as the rows")
        return Factors(tuple(rows), matrix * np.outer(vols, vols), self.returns, self.limits)

    def exposure(self, country: str) -> Exposure:
        """What is declared for this country, which may be nothing."""
        return Exposure(**dict(self.countries.get(country, CountryExposure())))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        market = self.market()
        for country, own in self.countries.items():
            unknown = own.exposures.keys() - market.names
            if unknown:
                known = ", ".join(market.names) or "none"
                raise ValueError(
                    f"{country} is exposed to {min(unknown)!r}, which is no factor. "
                    f"Declared are: {known}"
                )
            try:
                joint_correlation(market, self.exposure(country))
            except ValueError as error:
                raise ValueError(f"{country}: {error}") from None
        return self


def _square(rows: dict[str, tuple[float, ...]]) -> np.ndarray:
    for name, row in rows.items():
        if len(row) != len(rows):
            raise ValueError(
                f"the matrix is not square: the row {name} has {len(row)} numbers for "
                f"{len(rows)} factors. Give one for each"
            )
    return np.array(list(rows.values()), float).reshape(len(rows), len(rows))
