"""`[levels]` and `[levels.countries.BRA]`: where alerts start and end."""

from dataclasses import replace
from typing import Any, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, model_validator

from sovrisk.model.levels import CALM, Thresholds
from sovrisk.model.specs import FUNDAMENTALS, MONITOR
from sovrisk.settings.section import Country, Section, validate

#: The keys whose defaults depend on the headline spec.
DISTANCES = ("watch", "warning", "distress", "hysteresis")


class _Pace(Section):
    """How soon a level starts and ends. What is left out follows `on`."""

    confirm_weeks: PositiveInt | None = None
    recovery_weeks: PositiveInt | None = None
    wide_margin: PositiveFloat | None = None
    sharp_fall: PositiveFloat | None = None
    sharp_fall_weeks: PositiveInt | None = None

    def _given(self) -> dict[str, Any]:
        given = self.model_dump(exclude={"countries", "on", "material_arrears"}, exclude_none=True)
        if self.sharp_fall or self.sharp_fall_weeks:
            given["on_sharp_fall"] = True
        return given


class CountryLevels(_Pace):
    """One country's exceptions. What is left out follows `[levels]`."""

    watch: float | None = None
    warning: float | None = None
    distress: float | None = None
    hysteresis: NonNegativeFloat | None = None
    material_arrears: PositiveFloat | None = None


class Levels(_Pace):
    """The fields of `Thresholds`, and what they judge.

    On the verdict, alerts are calm. On the plain distance they come at once, also for a sharp
    fall, and the verdict is that distance's own.
    """

    on: Literal["verdict", "distance"] = "verdict"
    watch: float = MONITOR.levels.watch
    warning: float = MONITOR.levels.warning
    distress: float = MONITOR.levels.distress
    hysteresis: NonNegativeFloat = MONITOR.levels.hysteresis
    material_arrears: PositiveFloat = 0.005  # Share of GDP from which arrears are a default.
    countries: dict[Country, CountryLevels] = Field(default_factory=dict)

    def thresholds(self, country: str | None = None) -> Thresholds:
        """What applies to this country, or to one without exceptions."""
        pace = CALM if self.on == "verdict" else {}
        general = Thresholds(**(pace | self._given()))
        if country is None or country not in self.countries:
            return general
        return replace(general, **self.countries[country]._given())

    def under(self, defaults: Thresholds) -> Self:
        """The same, with a spec's own distances for those that are left out."""
        given = self.model_dump(exclude_unset=True)
        return validate(type(self), distances_of(defaults) | given, "levels")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        # The warehouse may yet choose the headline, and with it the distances that are left out.
        unset = {
            key: value
            for key, value in distances_of(FUNDAMENTALS.levels).items()
            if key not in self.model_fields_set
        }
        problem = self._problem()
        if problem and self.model_copy(update=unset)._problem():
            raise ValueError(problem)
        return self

    def _problem(self) -> str | None:
        for country in (None, *self.countries):
            levels = self.thresholds(country)
            where = f"for {country}, " if country else ""
            if not levels.watch > levels.warning > levels.distress:
                return (
                    f"{where}watch ({levels.watch}) must be above warning ({levels.warning}), "
                    f"and warning above distress ({levels.distress})"
                )
            if levels.on_sharp_fall and levels.hysteresis >= levels.sharp_fall:
                return (
                    f"{where}hysteresis ({levels.hysteresis}) must be below sharp_fall "
                    f"({levels.sharp_fall}), or an alert for a sharp fall would never end"
                )
        return None


def distances_of(thresholds: Thresholds) -> dict[str, float]:
    """The part of a spec's levels that `[levels]` takes its defaults from."""
    return {key: getattr(thresholds, key) for key in DISTANCES}
