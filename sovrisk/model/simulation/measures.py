"""What the draws say: value at risk, its sources, and how policies change it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sovrisk.errors import SovriskError
from sovrisk.model.merton import Amount, Floats
from sovrisk.model.policy.effect import Instrument
from sovrisk.model.shocks.outcome import Outcome
from sovrisk.model.shocks.position import Position
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.shock import NO_SHOCK, SHOCKS, Shock

#: Each measure, and whether a rise (+1) or a fall (-1) in it is the bad news.
MEASURES = {
    "assets_usd": -1,
    "capital_usd": -1,
    "guarantee_usd": 1,
    "distance_to_distress": -1,
    "default_probability": 1,
    "spread_bp": 1,
    "actual_default_probability": 1,
}

_BINS = 40
_HISTOGRAM_TAIL = 0.002  # Share of draws at each end that the outer bins gather.
_LEAST_TAIL = 10
_SAMPLE_STEP = 32
_BLOCK = 20_000
_MOST_ATTRIBUTED = 1000  # Draws of the tail that are revalued for each factor.


@dataclass(frozen=True, eq=False)
class Distribution:
    """One measure over the draws. Losses are adverse moves from `baseline`, so mostly positive."""

    baseline: float
    mean: float
    mean_se: float
    quantile: float  # The bad tail begins here.
    value_at_risk: float
    value_at_risk_se: float
    expected_shortfall: float
    expected_shortfall_se: float


class Histogram(NamedTuple):
    """The share of the draws between each two edges. The outer bins gather what lies beyond."""

    edges: Floats
    shares: Floats


class Contribution(NamedTuple):
    """A factor's part in the expected shortfall."""

    assets_usd: float
    distance_to_distress: float


@dataclass(frozen=True, eq=False)
class Simulation:
    """The distribution of each measure that is known, and each factor's contribution."""

    distributions: dict[str, Distribution]
    histograms: dict[str, Histogram]
    contributions: dict[str, Contribution]


def measure(outcome: Outcome, name: str) -> Amount:
    """One of `MEASURES`."""
    owner = outcome if hasattr(outcome, name) else outcome.valuation
    value: Amount = getattr(owner, "assets" if name == "assets_usd" else name)
    return value


def summarise(values: Amount, baseline: float, adverse: int, confidence: float) -> Distribution:
    """The mean and the bad tail, with standard errors that assume no distribution."""
    values = np.ravel(values)
    n = values.size
    count = tail_size(n, confidence)
    # The count beyond a quantile is binomial: step one of its standard deviations each way.
    step = round(np.sqrt(n * confidence * (1 - confidence)))
    worst_first = -adverse * _lowest(-adverse * values, count + step + 1)
    quantile = worst_first[count]
    excess = adverse * (worst_first[:count] - quantile)
    excess_variance = np.sum(excess**2) / n - (excess.sum() / n) ** 2
    loss = adverse * (quantile - baseline)
    return Distribution(
        baseline=baseline,
        mean=values.mean(),
        mean_se=values.std() / np.sqrt(n),
        quantile=quantile,
        value_at_risk=loss,
        value_at_risk_se=abs(worst_first[count + step] - worst_first[count - step]) / 2,
        expected_shortfall=loss + excess.mean(),
        expected_shortfall_se=np.sqrt(excess_variance * n) / count,
    )


def _lowest(values: Floats, count: int) -> Floats:
    """The lowest values, in order. Sorting all would take a third of a simulation's time."""
    sample = values[::_SAMPLE_STEP]
    expected = count / _SAMPLE_STEP
    generous = min(int(expected + 4 * np.sqrt(expected)) + 2, sample.size - 1)
    candidates = values[values <= np.partition(sample, generous)[generous]]
    if candidates.size < count:
        candidates = values
    return np.sort(candidates)[:count]


def histogram(values: Floats) -> Histogram:
    """Equal bins over all but the outermost draws, or one bin if they hardly differ."""
    outermost = int(values.size * _HISTOGRAM_TAIL) + 1
    low, high = _lowest(values, outermost)[-1], -_lowest(-values, outermost)[-1]
    edges = np.linspace(low, high, _BINS + 1)
    if not np.all(np.diff(edges) > 0):
        return Histogram(np.array([low, high]), np.ones(1))
    places = (np.clip(values, low, high) - low) / (high - low) * _BINS
    bins = np.fmin(places, _BINS - 1).astype(np.intp)
    return Histogram(edges, np.bincount(bins, minlength=_BINS) / values.size)


def simulate(
    position: Position, draws: Shock, *policies: Instrument, confidence: float = 0.95
) -> Simulation:
    """Revalue on every draw. Losses are measured from the position that the policies leave."""
    start = revalue(position, NO_SHOCK, *policies)
    baselines = {name: float(measure(start, name)) for name in MEASURES}
    known = [name for name in MEASURES if np.isfinite(baselines[name])]
    drawn = _measured(position, draws, policies, known)
    return Simulation(
        {
            name: summarise(drawn[name], baselines[name], MEASURES[name], confidence)
            for name in known
        },
        {name: histogram(drawn[name]) for name in known},
        _contributions(draws, policies, start, drawn, confidence),
    )


def _measured(
    position: Position, draws: Shock, policies: Sequence[Instrument], names: Sequence[str]
) -> dict[str, Floats]:
    """Each measure in each draw. Blocks keep a valuation's many arrays small, and so fast."""
    sizes = {name: getattr(draws, name) for name in SHOCKS}
    count = max(np.size(size) for size in (*sizes.values(), *draws.factors.values()))
    drawn = dict(zip(names, np.empty((len(names), count)), strict=True))
    for first in range(0, count, _BLOCK):
        block = slice(first, first + _BLOCK)
        shock = Shock(**_part_of(sizes, block), factors=_part_of(draws.factors, block))
        outcome = revalue(position, shock, *policies)
        for name in names:
            drawn[name][block] = measure(outcome, name)
    return drawn


def _part_of(sizes: Mapping[str, Amount], block: slice) -> dict[str, Amount]:
    return {name: np.asarray(x)[block] if np.size(x) > 1 else x for name, x in sizes.items()}


def tail_size(draws: int, confidence: float) -> int:
    """How many draws lie beyond the quantile."""
    if not 0.5 <= confidence < 1:
        raise SovriskError(f"The confidence must be at least 0.5 and below 1, not {confidence}.")
    count = round(draws * (1 - confidence))
    if count < _LEAST_TAIL:
        raise SovriskError(
            f"{draws} draws leave fewer than {_LEAST_TAIL} beyond a confidence of {confidence}. "
            "Raise the draws, or lower the confidence."
        )
    return count


def _contributions(
    draws: Shock,
    policies: Sequence[Instrument],
    start: Outcome,
    drawn: Mapping[str, Floats],
    confidence: float,
) -> dict[str, Contribution]:
    """Each factor's own loss, averaged over the draws in the tail of the total loss.

    `interaction` is the rest, so that the parts add up to the expected shortfall.
    """
    names = Contribution._fields
    totals = [drawn[name] for name in names]
    count = tail_size(totals[0].size, confidence)
    worst = [_lowest(total, count) for total in totals]
    base = np.array([measure(start, name) for name in names])
    rest = base - [values.mean() for values in worst]

    # The first draws that fall in a tail are a random sample of it.
    places = [np.flatnonzero(total <= low[-1]) for total, low in zip(totals, worst, strict=True)]
    tails = np.array([each[: min(count, _MOST_ATTRIBUTED)] for each in places])
    parts = {}
    for factor, shock in _each_alone(start.position, draws, tails).items():
        alone = revalue(start.position, shock, *policies)
        values = [np.broadcast_to(measure(alone, name), tails.shape) for name in names]
        loss = base - [value[row].mean() for row, value in enumerate(values)]
        parts[factor] = Contribution(*loss)
        rest = rest - loss
    return parts | {"interaction": Contribution(*rest)}


def _each_alone(position: Position, draws: Shock, chosen: NDArray[np.intp]) -> dict[str, Shock]:
    """The chosen draws of each factor that is random, with nothing else moving."""
    shocks = {}
    for factor in SHOCKS:
        sizes = getattr(draws, factor)
        if np.ndim(sizes) and draws.moves(factor):
            shocks[position.factors.name_beside(factor)] = Shock(**{factor: sizes[chosen]})
    for factor, moves in draws.factors.items():
        if isinstance(moves, np.ndarray) and factor in position.exposure.exposures:
            shocks[factor] = Shock(factors={factor: moves[chosen]})
    return shocks
