"""The signals that a backtest scores."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from sovrisk.model.backtest import alarms
from sovrisk.model.backtest.bootstrap import estimate
from sovrisk.model.backtest.history import Flags, History
from sovrisk.model.default_risk import model_risk
from sovrisk.model.levels import Thresholds
from sovrisk.model.merton import Floats
from sovrisk.model.specs import Spec
from sovrisk.model.verdict import Stage
from sovrisk.settings import Settings
from sovrisk.settings.levels import Levels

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
class DistanceSignal(Signal):
    """A spec's distance or a verdict's, with its general alert levels and those of each country."""

    spec: Spec
    thresholds: Thresholds
    country_thresholds: list[Thresholds]
    in_default: Flags | bool = False
    adjustment: Floats | float = 0.0
    #: A verdict's rating, which reads more than its distance does.
    own_notch: Floats | None = None

    @cached_property
    def level(self) -> NDArray[np.int8]:
        """Each week's alert level, as an index into `LEVELS`."""
        return self.level_under(self.country_thresholds)

    def level_under(self, thresholds: list[Thresholds]) -> NDArray[np.int8]:
        """The same under other thresholds for each country."""
        return alarms.levels(self.safety, thresholds, self.in_default, self.adjustment)

    def probability(self, years: int) -> Floats:
        """Of an actual default within so many years."""
        return model_risk(self.safety, self.spec).probability(years)

    @property
    def notch(self) -> Floats:
        """Of the equivalent rating."""
        if self.own_notch is None:
            return model_risk(self.safety, self.spec).notch
        return self.own_notch

    def judged(self, name: str, kind: str, stage: Stage) -> Self:
        """A verdict that builds on this distance, under the same levels."""
        return replace(
            self, name=name, kind=kind, safety=stage.distance, own_notch=stage.risk.notch
        )


def spec_signals(history: History, settings: Settings) -> list[DistanceSignal]:
    """The headline first, with the levels of the settings. Every other spec has its own."""
    signals: list[DistanceSignal] = []
    for name, spec in settings.specs.items():
        is_headline = name == settings.headline
        levels = (
            settings.levels if is_headline else Levels(on=settings.levels.on).under(spec.levels)
        )
        signal = DistanceSignal(
            name,
            "headline" if is_headline else "spec",
            history.distance(spec),
            spec,
            levels.thresholds(),
            [levels.thresholds(code) for code in history.countries],
        )
        signals.insert(0 if is_headline else len(signals), signal)
    return signals


def with_interval(column: str, values: Floats) -> Row:
    """The columns for a statistic and its interval, from its value in each draw."""
    value, low, high = estimate(values)
    return {column: value, f"{column}_low": low, f"{column}_high": high}
