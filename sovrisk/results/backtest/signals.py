"""The signals that a backtest scores."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sovrisk.model.backtest import alarms
from sovrisk.model.backtest.bootstrap import estimate
from sovrisk.model.backtest.history import Flags, History
from sovrisk.model.default_risk import HORIZONS, model_risk
from sovrisk.model.levels import Thresholds
from sovrisk.model.merton import Floats
from sovrisk.model.specs import Spec
from sovrisk.model.verdict import Evidence, judge
from sovrisk.settings import Settings

Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Signal:
    """A panel of weeks by countries, in which a higher value is safer."""

    name: str
    kind: str
    safety: Floats

    @cached_property
    def known(self) -> Flags:
        """The weeks that have a value."""
        return ~np.isnan(self.safety)

    @property
    def key(self) -> Row:
        """The columns that name it in a table."""
        return {"signal": self.name, "kind": self.kind}


@dataclass(frozen=True, eq=False)
class SpecSignal(Signal):
    """A spec's distance, with its general alert levels and those of each country."""

    spec: Spec
    thresholds: Thresholds
    country_thresholds: list[Thresholds]

    @cached_property
    def level(self) -> NDArray[np.int64]:
        """Each week's alert level, as an index into `LEVELS`."""
        return alarms.levels(self.safety, self.country_thresholds)


class Forecast(NamedTuple):
    """Panels of the probability of an actual default, by horizon in years, and of its notch."""

    probability: dict[int, Floats]
    notch: Floats


def spec_signals(history: History, settings: Settings) -> list[SpecSignal]:
    """The headline first, with the levels of the settings. Every other spec has its own."""
    signals: list[SpecSignal] = []
    for name, spec in settings.specs.items():
        distance = history.distance(spec)
        if name == settings.headline:
            general = settings.levels.thresholds()
            by_country = [settings.levels.thresholds(code) for code in history.countries]
            signals.insert(0, SpecSignal(name, "headline", distance, spec, general, by_country))
        else:
            by_country = [spec.levels] * len(history.countries)
            signals.append(SpecSignal(name, "spec", distance, spec, spec.levels, by_country))
    return signals


def model_forecast(signal: SpecSignal) -> Forecast:
    """What basis `model` of `default_risk` holds when this spec is the headline."""
    risk = model_risk(signal.safety, signal.spec)
    return Forecast({years: risk.probability(years) for years in HORIZONS}, risk.notch)


def combined_forecast(signal: SpecSignal, agency_notch: Floats, spread_bp: Floats) -> Forecast:
    """What basis `combined` holds."""
    evidence = Evidence(agency_notch=agency_notch, spread_bp=spread_bp)
    risk = judge(signal.safety, evidence, signal.spec).bases["combined"].risk
    return Forecast({years: risk.probability(years) for years in HORIZONS}, risk.notch)


def with_interval(column: str, values: Floats) -> Row:
    """The columns for a statistic and its interval, from its value in each draw."""
    value, low, high = estimate(values)
    return {column: value, f"{column}_low": low, f"{column}_high": high}
