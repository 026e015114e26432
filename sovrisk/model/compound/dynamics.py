"""How assets, their volatility and the short rate move in the Monte Carlo solver."""

import math
from dataclasses import dataclass, fields

import numpy as np

from sovrisk.errors import SovriskError
from sovrisk.model.merton import Floats

_VARIANCE_STEPS_A_YEAR = 26


@dataclass(frozen=True, kw_only=True)
class Jumps:
    """Merton's (1976) jumps: `intensity` a year, each moving log assets by N(`mean`, `vol`²)."""

    intensity: float
    mean: float
    vol: float = 0.0

    def __post_init__(self) -> None:
        _check(self, self.intensity >= 0 and self.vol >= 0, "an intensity and vol of zero or more")

    def draw(self, years: float, paths: int, rng: np.random.Generator) -> Floats:
        """The change in log assets, with the drift that keeps their mean unchanged."""
        count = rng.poisson(self.intensity * years, paths)
        drift = self.intensity * years * math.expm1(self.mean + self.vol**2 / 2)
        return count * self.mean + np.sqrt(count) * self.vol * rng.standard_normal(paths) - drift


@dataclass(frozen=True, kw_only=True)
class StochasticVol:
    """Heston's (1993) variance: dv = mean_reversion (asset_vol² - v) dt + vol_of_vol √v dZ."""

    mean_reversion: float
    vol_of_vol: float
    correlation: float = 0.0

    def __post_init__(self) -> None:
        _check(
            self,
            min(self.mean_reversion, self.vol_of_vol) >= 0 and abs(self.correlation) <= 1,
            "a mean_reversion and vol_of_vol of zero or more, and a correlation from -1 to 1",
        )

    def draw(
        self, variance: Floats, level: float, years: float, shock: Floats, rng: np.random.Generator
    ) -> tuple[Floats, Floats, Floats, Floats]:
        """The new variance and the integrals of v dt, √v dt and √v dW, by full-truncation Euler."""
        steps = math.ceil(years * _VARIANCE_STEPS_A_YEAR)
        dt = years / steps
        pull = -math.expm1(-self.mean_reversion * dt)
        total, exposure, shared = np.zeros((3, len(shock)))
        for _ in range(steps):
            positive = np.maximum(variance, 0.0)
            vol = np.sqrt(positive)
            move = vol * rng.normal(0.0, math.sqrt(dt), len(shock))
            total += positive
            exposure += vol
            shared += move
            variance = variance + pull * (level - positive) + self.vol_of_vol * move
        own = np.sqrt((1 - self.correlation**2) * total * dt) * shock
        return variance, total * dt, exposure * dt, self.correlation * shared + own


@dataclass(frozen=True, kw_only=True)
class StochasticRate:
    """Vasicek's (1977) short rate: dr = mean_reversion (risk_free - r) dt + vol dZ.

    `correlation` is with the shock to assets (with stochastic volatility, the part of that shock
    that the variance does not share). Methods take and give the rate's gap to `risk_free`.
    """

    mean_reversion: float
    vol: float
    correlation: float = 0.0

    def __post_init__(self) -> None:
        _check(
            self,
            self.mean_reversion >= 1e-3 and self.vol >= 0 and abs(self.correlation) <= 1,
            "a mean_reversion of 0.001 or more, a vol of zero or more, and a correlation from -1 "
            "to 1",
        )

    def bond(self, years: Floats, gap: Floats | float) -> Floats:
        """The price of a riskless zero-coupon bond, over its price at a constant rate."""
        speed = self.mean_reversion
        duration = -np.expm1(-speed * years) / speed
        variance = (self.vol / speed) ** 2 * (years - duration - speed * duration**2 / 2)
        return np.asarray(np.exp(variance / 2 - duration * gap))

    def draw(
        self, gap: Floats, years: float, shock: Floats, rng: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """The new gap and its integral over the step, from their exact joint law."""
        speed, rho = self.mean_reversion, self.correlation
        own, rest = rng.standard_normal((2, len(shock)))
        brownian = math.sqrt(years) * (rho * shock + math.sqrt(1 - rho**2) * own)
        loading = -math.expm1(-speed * years) / (speed * years)
        left = -math.expm1(-2 * speed * years) / (2 * speed) - loading**2 * years
        noise = loading * brownian + math.sqrt(max(left, 0.0)) * rest
        new = gap * math.exp(-speed * years) + self.vol * noise
        return new, (self.vol * brownian - (new - gap)) / speed


def _check(extension: Jumps | StochasticVol | StochasticRate, valid: bool, needs: str) -> None:
    if not (valid and all(math.isfinite(getattr(extension, f.name)) for f in fields(extension))):
        raise SovriskError(f"{extension!r} is impossible. Give finite numbers, with {needs}.")
