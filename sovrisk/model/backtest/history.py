"""What a backtest looks at. Every array is consecutive weeks by countries, and NaN is unknown."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sovrisk.model.merton import Floats
from sovrisk.model.sheet import BalanceSheet
from sovrisk.model.specs import Needs, Spec
from sovrisk.model.specs.implied import drivers
from sovrisk.model.verdict import Evidence

Flags: TypeAlias = NDArray[np.bool_]

#: A crisis is a spread at or above this. A warning counts if it came at most so many weeks before.
CRISIS_BP = 700
WARNING_WEEKS = 52
#: A crisis is a new episode after so many weeks without one.
CALM_WEEKS = 26
#: The plain ratio that foresees defaults best.
INTEREST_OVER_RESERVES = "foreign interest over reserves"

_YEAR = np.timedelta64(8766, "h")


@dataclass(frozen=True, eq=False)
class History:
    """Balance sheets and quotes. Only the weeks that are `computed` are ever scored.

    Each spec has its own needs, and so its own `computable` weeks among those.
    """

    weeks: NDArray[np.datetime64]
    countries: NDArray[np.str_]
    sheet: BalanceSheet
    computed: Flags
    cds_bp: Floats
    embi_bp: Floats
    shorter_cds_bp: Floats | float = np.nan
    adjustment_notches: Floats | float = 0.0
    computable: dict[Needs, Flags] = field(default_factory=dict)

    def of_spec(self, spec: Spec) -> Self:
        """The same history, with only the weeks that this spec can compute."""
        return replace(self, computed=self.computed & self.computable.get(spec.needs, True))

    @cached_property
    def spread(self) -> Floats:
        """What a signal is correlated with: CDS, else EMBI."""
        return np.where(np.isnan(self.cds_bp), self.embi_bp, self.cds_bp)

    @cached_property
    def any_spread(self) -> Floats:
        """What basis `combined` reads: the same, else a CDS of one or three years."""
        return np.where(np.isnan(self.spread), self.shorter_cds_bp, self.spread)

    @cached_property
    def crisis_spread(self) -> Floats:
        """What defines a crisis: EMBI, else CDS."""
        return np.where(np.isnan(self.embi_bp), self.cds_bp, self.embi_bp)

    @cached_property
    def in_crisis(self) -> Flags:
        """Whether the week's spread is known to be at the crisis level."""
        return self.crisis_spread >= CRISIS_BP

    @cached_property
    def crisis_ahead(self) -> Flags:
        """Whether any of the next `WARNING_WEEKS` is in crisis."""
        backwards = self.in_crisis[::-1]
        return count_before(backwards, WARNING_WEEKS)[::-1] > 0

    @cached_property
    def calm(self) -> Flags:
        """The weeks in which a warning could be given: computed, quoted and not in crisis."""
        return self.computed & (self.crisis_spread < CRISIS_BP)

    @cached_property
    def onsets(self) -> Flags:
        """The first week of each episode, if some week before it could have warned."""
        new = self.in_crisis & (count_before(self.in_crisis, CALM_WEEKS) == 0)
        return np.asarray(new & (count_before(self.calm, CALM_WEEKS) > 0))

    def distance(self, spec: Spec) -> Floats:
        """The distance to distress at the spec's own horizon."""
        valuation = spec.assess(self.sheet, spec.horizon_years)
        return self.of_spec(spec)._scored(valuation.distance_to_distress)

    def evidence(self) -> Evidence:
        """What basis `profile` reads."""
        return Evidence(
            fx_debt_private_usd=self.sheet.fx_debt_private_usd,
            fx_debt_usd=self.sheet.fx_debt_usd,
            gdp_usd=self.sheet.gdp_usd,
            governance=self.sheet.governance,
            year=1970 + (self.weeks - np.datetime64("1970"))[:, None] / _YEAR,
        )

    def rivals(self) -> dict[str, tuple[Floats, int]]:
        """Each plain indicator, and 1 if a higher value is safer, as for a distance, or else -1."""
        sheet = self.sheet
        with np.errstate(divide="ignore", invalid="ignore"):
            debt = np.where(np.isnan(sheet.gross_debt), drivers(sheet)["debt"], sheet.gross_debt)
            rivals = {
                "debt to GDP": (debt, -1),
                "reserves over short-term debt": (sheet.reserves_usd / sheet.fx_debt_short_usd, 1),
                INTEREST_OVER_RESERVES: (sheet.fx_interest_usd / sheet.reserves_usd, -1),
                "exchange-rate volatility": (sheet.fx_vol, -1),
                "junior claim over barrier": (sheet.lcl_usd / sheet.barrier_usd, 1),
                "the spread itself": (self.crisis_spread, -1),
            }
        return {name: (self._scored(values), sign) for name, (values, sign) in rivals.items()}

    def _scored(self, values: Floats) -> Floats:
        return np.where(self.computed, values, np.nan)


def count_before(flags: Flags, weeks: int) -> NDArray[np.int64]:
    """How many of the `weeks` before each week are flagged."""
    before: NDArray[np.int64] = np.cumsum(flags, axis=0) - flags
    return before - np.pad(before, ((weeks, 0), (0, 0)))[: len(flags)]
