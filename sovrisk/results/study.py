"""Everything needed to stress one country, and a question that is put to it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import numpy as np

from sovrisk.errors import Unavailable
from sovrisk.model.levels import LEVELS
from sovrisk.model.outlook.baseline import UNUSABLE, Prospects, inputs_of
from sovrisk.model.outlook.inputs import Inputs
from sovrisk.model.outlook.plan import Plan
from sovrisk.model.outlook.projection import Projection, project
from sovrisk.model.outlook.signals import Thresholds
from sovrisk.model.policy.effect import Instrument
from sovrisk.model.policy.plans import plan_of
from sovrisk.model.shocks.feedback import feed_back
from sovrisk.model.shocks.outcome import Outcome
from sovrisk.model.shocks.position import Position
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.shock import NO_SHOCK, Shock
from sovrisk.model.simulation.dispersion import Dispersion, estimate_dispersion
from sovrisk.model.simulation.draws import draw_shocks, with_factors
from sovrisk.model.simulation.history import History, PastSheets
from sovrisk.model.simulation.measures import Simulation, simulate
from sovrisk.settings.stress import Stress

_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Study:
    """A position, and what to ask of it. A replay that it cannot have holds the reason instead."""

    country: str
    week: date | None
    spec: str
    position: Position
    options: Stress
    levels: Mapping[str, float]
    scenarios: Mapping[str, Shock | Unavailable]
    policies: Mapping[str, Sequence[Instrument]]
    history: History = field(default_factory=History)
    assumed_inputs: tuple[str, ...] = ()
    past: PastSheets | None = None  # For the backtest. A hand-written sheet has none.
    alert_level: str | None = None  # As the weekly run stored it.
    hysteresis: float = 0.0
    prospects: Prospects = field(default_factory=Prospects)
    debt_thresholds: Thresholds = field(default_factory=Thresholds)

    def rng(self, purpose: str) -> np.random.Generator:
        """A stream of its own for each country and purpose, so that neither disturbs another."""
        return np.random.default_rng([self.options.seed, *f"{self.country} {purpose}".encode()])

    def level_at(self, distance: float) -> str:
        """The alert level if the verdict moved to this distance and stayed. NaN is a default."""
        if np.isnan(distance):
            return LEVELS[-1]

        def level_of(distance: float) -> int:
            return sum(distance < threshold for threshold in self.levels.values())

        today = float(self.position.verdict.distance)
        in_force = LEVELS.index(self.alert_level) if self.alert_level else level_of(today)
        if distance < today - _ROUNDING:
            return LEVELS[max(in_force, level_of(distance))]
        # A recovery that is already under way is not the doing of this move.
        recovered = level_of(distance - self.hysteresis)
        if recovered < level_of(today - self.hysteresis):
            return LEVELS[min(in_force, recovered)]
        return LEVELS[in_force]

    @cached_property
    def projection_inputs(self) -> Inputs:
        """Today's debt, its calendar and the baseline. Raises `Unavailable` if one is lacking."""
        return inputs_of(self.position, self.history, self.week, self.prospects)

    def projected(self, shock: Shock, policies: Sequence[Instrument]) -> Projection:
        """The projection after these policies and this shock."""
        inputs = self.projection_inputs
        return project(inputs, shock, plan_of(self.position, inputs.periods, policies, shock))

    @cached_property
    def dispersion(self) -> Dispersion:
        """How widely this country's risk factors move."""
        return estimate_dispersion(self.position, self.history)

    @cached_property
    def draws(self) -> Shock:
        """The draws that every policy and horizon has in common."""
        rates = draw_shocks(
            self.position,
            self.dispersion,
            self.rng("draws"),
            draws=self.options.draws,
            method=self.options.method,
            horizon_quarters=self.options.horizon_quarters,
            degrees_of_freedom=self.options.degrees_of_freedom,
        )
        return with_factors(self.position, rates, self.rng("factors"))


@dataclass(frozen=True, eq=False)
class Question:
    """A shock, some policies, both, or neither as in the weekly run.

    It is the argument of every table's builder, and keeps what several tables share.
    """

    study: Study
    shock: Shock | None = None
    policies: Mapping[str, Sequence[Instrument]] = field(default_factory=dict)

    @property
    def instruments(self) -> list[Instrument]:
        """All the policies together."""
        return [instrument for policy in self.policies.values() for instrument in policy]

    @cached_property
    def settled_shock(self) -> Shock:
        """The shock with all that it sets off after the policies, if feedback is on."""
        shock = self.shock or NO_SHOCK
        nothing_happens = self.shock is None and not self.policies
        if nothing_happens or not self.study.options.feedback:
            return shock
        settled = feed_back(self.study.position, shock, *self.instruments).shock
        if settled is None:
            raise Unavailable(
                "feedback diverged", "There is no resting point to report on. Turn feedback off."
            )
        return settled

    def plan_under(self, shock: Shock) -> Plan:
        """The policies as cash flows, with what guarantees and exposures cost under this shock."""
        periods = self.study.projection_inputs.periods
        return plan_of(self.study.position, periods, self.instruments, shock)

    @cached_property
    def projection(self) -> Projection | None:
        """After the policies and the shock. None if the country lacks an input for it."""
        try:
            return self.study.projected(self.settled_shock, self.instruments)
        except Unavailable as reason:
            if reason.status == UNUSABLE:
                raise
            return None

    @cached_property
    def outcome(self) -> Outcome:
        """The position after the policies and the shock."""
        return revalue(self.study.position, self.settled_shock, *self.instruments)

    @cached_property
    def simulation(self) -> Simulation:
        """The study's draws, on top of the policies and the shock."""
        return simulate(
            self.study.position,
            self.settled_shock + self.study.draws,
            *self.instruments,
            confidence=self.study.options.confidence,
        )
