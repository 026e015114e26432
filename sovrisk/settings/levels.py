"""`[levels]` and `[levels.countries.BRA]`: where alerts start and end."""

from dataclasses import replace
from typing import Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, model_validator

from sovrisk.model.levels import Thresholds
from sovrisk.settings.section import Country, Section


class CountryLevels(Section):
    """One country's exceptions. What is left out follows `[levels]`."""

    watch: float | None = None
    warning: float | None = None
    distress: float | None = None
    hysteresis: NonNegativeFloat | None = None
    sharp_fall: PositiveFloat | None = None
    sharp_fall_weeks: PositiveInt | None = None


class Levels(Section):
    """The fields of `Thresholds`. The defaults suit the `monitor` spec: see docs/validation.md."""

    watch: float = 0.5
    warning: float = 0.0
    distress: float = -0.5
    hysteresis: NonNegativeFloat = 0.1
    sharp_fall: PositiveFloat = 1.0
    sharp_fall_weeks: PositiveInt = 4
    countries: dict[Country, CountryLevels] = Field(default_factory=dict)

    def thresholds(self, country: str | None = None) -> Thresholds:
        """What applies to this country, or to one without exceptions."""
        general = Thresholds(**self.model_dump(exclude={"countries"}))
        if country is None or country not in self.countries:
            return general
        return replace(general, **self.countries[country].model_dump(exclude_none=True))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for country in (None, *self.countries):
            t, where = self.thresholds(country), f"for {country}, " if country else ""
            if not t.watch > t.warning > t.distress:
                raise ValueError(
                    f"{where}watch ({t.watch}) must be above warning ({t.warning}), "
                    f"and warning above distress ({t.distress})"
                )
            if t.hysteresis >= t.sharp_fall:
                raise ValueError(
                    f"{where}hysteresis ({t.hysteresis}) must be below sharp_fall "
                    f"({t.sharp_fall}), or an alert for a sharp fall would never end"
                )
        return self
