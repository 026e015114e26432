"""One verdict on a country: its distance to distress, and a few named steps from there.

Each step multiplies the yearly hazard of default. After each, the verdict is also stated as the
distance at which a typical country has that hazard, so that one number gives the probabilities,
the rank and the alert level. docs/method/verdict.md has the formulas.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sovrisk.model import default_curves
from sovrisk.model.default_curves import Weights
from sovrisk.model.default_risk import (
    DefaultRisk,
    distance_with_hazard,
    market_notch,
    model_risk,
    on_ladder,
)
from sovrisk.model.merton import Floats
from sovrisk.model.sheet import known_or
from sovrisk.model.specs import Spec

Numbers: TypeAlias = Floats | float
Flags: TypeAlias = NDArray[np.bool_] | bool

#: Each basis reads what the one before it does, and more.
BASES = ("model", "profile", "combined")
#: The balance sheet, and then the steps from it.
STAGES = ("sheet", "creditors", "opinions", "adjustment")
#: Debt to private creditors below this share of GDP is almost nothing.
FEW_CREDITORS = 0.01
#: The share of foreign debt that stands in for the debt to private creditors.
PRIVATE_SHARE = 0.6

_DEBT_FLOOR, _DEBT_CAP = 0.005, 0.4  # Over GDP. Neither nil nor a misreported ratio runs away.
_TYPICAL_GOVERNANCE = -0.3
#: Size is GDP against that of a middling economy: 50 bn dollars in 2010, growing by 5% a year.
_TYPICAL_GDP_USD, _TYPICAL_YEAR, _TYPICAL_GROWTH = 50e9, 2010, 0.05


@dataclass(frozen=True, eq=False)
class Evidence:
    """What a verdict reads beside the distance, as arrays that broadcast. NaN is unknown."""

    fx_debt_private_usd: Numbers = np.nan
    fx_debt_usd: Numbers = np.nan
    gdp_usd: Numbers = np.nan
    governance: Numbers = np.nan
    year: Numbers = np.nan
    agency_notch: Numbers = np.nan
    spread_bp: Numbers = np.nan
    adjustment_notches: Numbers = 0.0  # The analyst's. Positive is an upgrade.
    in_default: Flags = False

    @property
    def private_debt_usd(self) -> Floats:
        """Foreign debt to private creditors, or its stand-in."""
        return known_or(self.fx_debt_private_usd, PRIVATE_SHARE * self.fx_debt_usd)

    @property
    def private_debt_to_gdp(self) -> Floats:
        """NaN without GDP."""
        return np.asarray(self.private_debt_usd / self.gdp_usd)

    @property
    def few_private_creditors(self) -> NDArray[np.bool_]:
        """Where a low probability says only that there is little to default on."""
        return np.asarray(self.private_debt_to_gdp < FEW_CREDITORS)

    @property
    def log_private_debt(self) -> Floats:
        """What the probability reads of the debt to private creditors."""
        return np.asarray(np.log(np.clip(self.private_debt_to_gdp, 0, _DEBT_CAP) + _DEBT_FLOOR))

    @property
    def relative_governance(self) -> Floats:
        """Above that of a typical country, which stands in for it."""
        return known_or(np.asarray(self.governance) - _TYPICAL_GOVERNANCE, 0.0)

    @property
    def relative_size(self) -> Floats:
        """The logarithm of GDP over that of a typical country, which stands in for it."""
        typical = np.log(_TYPICAL_GDP_USD) + _TYPICAL_GROWTH * (self.year - _TYPICAL_YEAR)
        return known_or(np.log(self.gdp_usd) - typical, 0.0)

    @property
    def has_opinion(self) -> NDArray[np.bool_]:
        """Whether an agency or the market has spoken."""
        return np.asarray(~np.isnan(self.agency_notch) | ~np.isnan(self.spread_bp))

    def lacking(self) -> dict[str, NDArray[np.bool_]]:
        """Where basis `profile` reads a stand-in, by the series that is lacking."""
        return {
            "fx_debt_private": np.isnan(self.fx_debt_private_usd),
            "gdp": np.isnan(self.gdp_usd),
            "governance": np.isnan(self.governance),
        }


#: CCC-. A lower rating says that a default is at hand, which statistics alone cannot tell.
_WORST_PROFILE = 3


class Step(NamedTuple):
    """What a step adds to the logarithm of the hazard, and to the rating's notch."""

    log_hazard: Numbers = 0.0
    notches: Numbers = 0.0


class Stage(NamedTuple):
    """The verdict after some of its steps. It takes no account of a default in progress."""

    distance: Floats
    risk: DefaultRisk


@dataclass(frozen=True, eq=False)
class Verdict:
    """Make one with `judge`."""

    sheet_distance: Floats
    evidence: Evidence
    spec: Spec
    plain: bool
    weights: Weights
    opinions: Step = Step()  # noqa: RUF009

    def after(
        self,
        distance: ArrayLike,
        *,
        gdp_usd: Numbers | None = None,
        new_private_debt_usd: Numbers = 0.0,
    ) -> Self:
        """The verdict after a shock or a policy, which gave the balance sheet this distance.

        The agencies', the market's and the analyst's steps are held, so the shock passes in full.

        Parameters
        ----------
        distance
            The spec's distance afterwards, at its own horizon, in any shape.
        gdp_usd
            GDP in dollars afterwards, if it changed.
        new_private_debt_usd
            Foreign debt to private creditors that was added, or repaid if negative.
        """
        evidence = replace(
            self.evidence,
            fx_debt_private_usd=np.maximum(
                self.evidence.private_debt_usd + new_private_debt_usd, 0
            ),
            gdp_usd=self.evidence.gdp_usd if gdp_usd is None else gdp_usd,
        )
        return replace(self, sheet_distance=np.asarray(distance, dtype=float), evidence=evidence)

    @cached_property
    def bases(self) -> dict[str, Stage]:
        """Each of `BASES`, whether or not the verdict goes that far."""
        steps = [self._profile, self.opinions]
        return {basis: self._stage(steps[:count]) for count, basis in enumerate(BASES)}

    @cached_property
    def stages(self) -> dict[str, Stage]:
        """The verdict after each of its steps in turn. The last is the verdict itself."""
        return {name: self._stage(self._steps[:count]) for count, name in enumerate(STAGES)}

    @property
    def distance(self) -> Floats:
        """At which a typical country has this probability. NaN in default."""
        return self.unless_in_default(self._final.distance)

    @property
    def notch(self) -> Floats:
        """Of the equivalent rating. NaN in default."""
        return self.unless_in_default(self._final.risk.notch)

    def probability(self, horizon_years: float = 1) -> Floats:
        """That a default starts within so many years. NaN in default."""
        return self.unless_in_default(self._final.risk.probability(horizon_years))

    def interval(self, horizon_years: float = 1) -> tuple[Floats, Floats]:
        """The ends of the probability's 90% interval. NaN in default."""
        _, low, high = self._final.risk.estimate(horizon_years)
        return self.unless_in_default(low), self.unless_in_default(high)

    @property
    def basis(self) -> NDArray[np.intp]:
        """The best basis available, as an index into `BASES`."""
        best = np.where(self.evidence.has_opinion, BASES.index("combined"), BASES.index("profile"))
        return np.zeros_like(best) if self.plain else best

    def unless_in_default(self, values: Floats) -> Floats:
        """No probability, distance or rating can be defended while a default lasts."""
        return np.where(self.evidence.in_default, np.nan, values)

    @cached_property
    def _model(self) -> DefaultRisk:
        return model_risk(self.sheet_distance, self.spec, self.weights)

    @cached_property
    def _profile(self) -> Step:
        evidence, creditors, rating = self.evidence, self.weights.creditors, self.weights.rating
        log_hazard = (
            creditors.intercept
            + creditors.model * self._model.log_hazard
            + creditors.debt * evidence.log_private_debt
        )
        notch = (
            rating.intercept
            + rating.model * self._model.notch
            + rating.governance * evidence.relative_governance
            + rating.size * evidence.relative_size
        )
        # Without GDP the debt cannot be sized, and the country counts as typical.
        owed = known_or(log_hazard - self._model.log_hazard, 0.0)
        return Step(owed, np.maximum(on_ladder(notch), _WORST_PROFILE) - self._model.notch)

    @property
    def _steps(self) -> list[Step]:
        notches = self.evidence.adjustment_notches
        adjustment = Step(self.weights.agencies.slope * notches, notches)
        if self.plain:
            return [Step(), Step(), adjustment]
        return [self._profile, self.opinions, adjustment]

    @cached_property
    def _final(self) -> Stage:
        return self._stage(self._steps)

    def _stage(self, steps: list[Step]) -> Stage:
        log_hazard = sum(step.log_hazard for step in steps)
        distance = distance_with_hazard(self.sheet_distance, log_hazard, self.spec, self.weights)
        notch = on_ladder(self._model.notch + sum(step.notches for step in steps))
        return Stage(distance, replace(model_risk(distance, self.spec, self.weights), notch=notch))


def judge(
    distance: ArrayLike,
    evidence: Evidence,
    spec: Spec,
    *,
    plain: bool = False,
    weights: Weights = default_curves.WEIGHTS,
) -> Verdict:
    """The verdict on any number of country-weeks.

    Parameters
    ----------
    distance
        The spec's distance to distress at its own horizon.
    evidence
        What else is known of the same country-weeks.
    plain
        Stop at basis `model`. Only the analyst's adjustment is then added.
    weights
        Other constants than those that ship, to score a fit.
    """
    verdict = Verdict(np.asarray(distance, dtype=float), evidence, spec, plain, weights)
    return replace(verdict, opinions=_opinions(verdict))


def _opinions(verdict: Verdict) -> Step:
    """From the profile to the mean of its, the agencies' and the market's opinion."""
    profile, weights = verdict._stage([verdict._profile]).risk, verdict.weights
    others = (verdict.evidence.agency_notch, market_notch(verdict.evidence.spread_bp, weights))
    opinions = 1 + sum(~np.isnan(notch) for notch in others)
    log_hazard = notches = np.zeros(())
    for notch in others:
        implied = weights.agencies.intercept + weights.agencies.slope * notch
        log_hazard = log_hazard + np.nan_to_num(implied - profile.log_hazard) / opinions
        notches = notches + np.nan_to_num(notch - profile.notch) / opinions
    return Step(log_hazard, notches)
