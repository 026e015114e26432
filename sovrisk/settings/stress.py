"""`[stress]`."""

import math
from typing import Any, Literal, Self

from pydantic import (
    Field,
    NonNegativeInt,
    PositiveFloat,
    field_validator,
    model_validator,
)

from sovrisk.model.policy.benchmark import benchmark_probability
from sovrisk.model.shocks.assumptions import Assumptions
from sovrisk.model.simulation.draws import Method
from sovrisk.model.simulation.measures import tail_size
from sovrisk.settings.combining import only_known
from sovrisk.settings.section import Section

RankBy = Literal[
    "mean_distance_to_distress",
    "tail_distance_to_distress",
    "mean_default_probability",
    "tail_default_probability",
    "mean_spread_bp",
    "tail_spread_bp",
]


class Stress(Section):
    """How to simulate, and what to aim for. docs/reference/settings.md links to each key's page."""

    draws: int = Field(default=10_000, le=5_000_000)
    seed: NonNegativeInt = 0
    method: Method = "lognormal"
    degrees_of_freedom: float = Field(default=5.0, gt=2)
    horizon_quarters: int = Field(default=4, ge=1, le=20)
    history_years: int = Field(default=10, ge=2, le=100)
    confidence: float = 0.95
    rank_by: RankBy = "tail_distance_to_distress"
    target_distance: float | None = None  # Replaces the benchmark in reserve adequacy.
    benchmark: float | str = 0.01  # A one-year probability of an actual default, or a rating.
    market_price_of_risk: float = 0.0
    feedback: bool = False
    equal_priority: bool = False
    foreign_tranches: dict[str, PositiveFloat] = Field(default_factory=lambda: {"foreign": 1.0})
    assumptions: Assumptions = Assumptions()

    @field_validator("assumptions", mode="before")
    @classmethod
    def _known_assumptions(cls, given: Any) -> Any:
        return only_known(given, "assumption", list(vars(Assumptions())))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        tail_size(self.draws, self.confidence)
        benchmark_probability(self.benchmark, 1)
        if not math.isclose(sum(self.foreign_tranches.values()), 1):
            raise ValueError("foreign_tranches are shares of the barrier, and must add up to 1")
        if self.foreign_tranches.keys() & {"local", "junior"}:
            raise ValueError("local and junior are other layers: rename that foreign tranche")
        return self
