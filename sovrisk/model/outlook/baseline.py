"""The baseline: the user's own, else the newest official one, else a rule."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from sovrisk.errors import Unavailable
from sovrisk.model.merton import Floats
from sovrisk.model.outlook import rule
from sovrisk.model.outlook.inputs import Figures, Inputs
from sovrisk.model.outlook.maturities import Payment
from sovrisk.model.outlook.projection import project
from sovrisk.model.policy.financing import DOLLAR_INFLATION
from sovrisk.model.shocks.position import Position
from sovrisk.model.simulation.history import History

UNUSABLE = "unusable baseline"

EDITION_SERIES = (
    "real_growth",
    "inflation",
    "nominal_growth",
    "primary_balance",
    "interest",
    "gross_debt",
    "revenue",
    "current_account",
)
#: An edition is out of date after this many days: two more would have come in most years.
EDITION_MAX_AGE_DAYS = 550
#: Over a small local debt, any error in the foreign interest bill would become a huge rate.
_HIGHEST_REAL_RATE = 0.15


@dataclass(frozen=True, eq=False)
class Edition:
    """The projections that one source published on one day."""

    source: str
    available: date
    figures: Figures  # By series.
    fx_rate: float = np.nan  # When it was published.

    def __str__(self) -> str:
        return f"{self.source}, {self.available}"


@dataclass(frozen=True, eq=False)
class OwnBaseline:
    """A user's figures, by line of `Baseline`."""

    source: str
    figures: Figures


@dataclass(frozen=True, eq=False)
class Prospects:
    """What was known of a country's future in one week, beside its balance sheet."""

    editions: tuple[Edition, ...] = ()  # Oldest first.
    payments: tuple[Payment, ...] = ()
    own: OwnBaseline | Unavailable | None = None  # Or why it cannot be read.


def inputs_of(
    position: Position, history: History, today: date | None, prospects: Prospects
) -> Inputs:
    """Lay each edition over the rule, and the user's own figures over those."""
    if isinstance(prospects.own, Unavailable):
        raise prospects.own
    sources = [*prospects.editions, prospects.own]
    if not any(source and "primary_balance" in source.figures for source in sources):
        position.require("primary_balance")
    inputs = rule.inputs_by_rule(position, history, today, prospects.payments)

    with_debt = [each for each in prospects.editions if _has_debt_path(each, inputs)]
    for edition in prospects.editions:
        inputs = _with_edition(inputs, edition)
        if with_debt and edition is with_debt[-1] and today is not None:
            _require_balance(inputs, position)
            news = _depreciation_since(edition, inputs, float(position.sheet.fx_rate), today)
            inputs = _following(inputs, edition, news, float(position.sheet.gross_debt))
    inputs = _credited(inputs, prospects.editions, with_debt)
    if prospects.own is not None:
        inputs = _with_own(inputs, prospects.own)
    _require_balance(inputs, position)
    return inputs


def _with_own(inputs: Inputs, own: OwnBaseline) -> Inputs:
    years = inputs.periods.years
    if not any(year in by_year for by_year in own.figures.values() for year in years):
        raise Unavailable(
            UNUSABLE,
            f"{own.source} has no figure for {years[0]} to {years[-1]}. "
            "Write a new one with `sovrisk baseline`.",
        )
    edited = inputs.baseline.overlaid(own.figures, inputs.periods)
    if np.isnan(inputs.baseline.primary_balance).any():  # Then the user's is the only one.
        inputs = inputs.with_line("primary_balance", edited.primary_balance)
    return replace(inputs, baseline=edited, basis="own", source=own.source, unedited=inputs)


def _require_balance(inputs: Inputs, position: Position) -> None:
    if np.isnan(inputs.baseline.primary_balance).any():
        position.require("primary_balance")


def _has_debt_path(edition: Edition, inputs: Inputs) -> bool:
    return any(year in edition.figures.get("gross_debt", {}) for year in inputs.periods.years)


def _with_edition(inputs: Inputs, edition: Edition) -> Inputs:
    """Its growth, prices and budget. Its last year stands for any that come after."""
    figures = {name: dict(by_year) for name, by_year in edition.figures.items()}
    real = figures.get("real_growth", {})
    for year, nominal in figures.get("nominal_growth", {}).items():
        if year in real:
            figures.setdefault("inflation", {})[year] = (1 + nominal) / (1 + real[year]) - 1
    for by_year in figures.values():
        last = max(by_year)
        by_year |= {year: by_year[last] for year in inputs.periods.years if year > last}

    return replace(
        inputs,
        baseline=inputs.baseline.overlaid(figures, inputs.periods),
        assumed=tuple(name for name in inputs.assumed if not _replaces(figures, name)),
    )


def _credited(inputs: Inputs, editions: Sequence[Edition], with_debt: Sequence[Edition]) -> Inputs:
    """Named for the edition that gave the debt or else the budget, and for any newer one."""
    if not editions:
        return inputs
    fiscal = with_debt or [each for each in editions if "primary_balance" in each.figures]
    if not fiscal:
        return replace(inputs, source=f"the rule, with growth and prices of {editions[-1]}")
    update = "" if fiscal[-1] is editions[-1] else f", updated in part by {editions[-1]}"
    return replace(inputs, basis="official", source=f"{fiscal[-1]}{update}")


def _replaces(figures: Figures, assumed: str) -> bool:
    return {"trend_growth": "real_growth"}.get(assumed, assumed) in figures


def _depreciation_since(edition: Edition, inputs: Inputs, fx_rate: float, today: date) -> float:
    """The factor by which the dollar has risen beyond what the edition could expect.

    It could expect anything from a steady rate to one that keeps up with inflation.
    """
    moved = fx_rate / edition.fx_rate
    if np.isnan(moved):
        return 1.0
    years = (today - edition.available).days / 365.25
    parity = ((1 + inputs.baseline.inflation[0]) / (1 + DOLLAR_INFLATION)) ** years
    return float(moved / np.clip(moved, min(parity, 1), max(parity, 1)))


def _following(inputs: Inputs, edition: Edition, depreciation: float, published: float) -> Inputs:
    """The local rate that gives the edition's interest bill, and the residual that gives its debt.

    Both are solved at the exchange rate that the edition knew, so a fall since then adds to debt.
    `published` is today's ratio by the official figures.
    """
    foreign = inputs.foreign_debt_usd / inputs.gdp_usd
    then = replace(
        inputs,
        gdp_usd=inputs.gdp_usd * depreciation,
        debt=inputs.debt - foreign * (1 - 1 / depreciation),
    )
    for t, year in enumerate(inputs.periods.years):
        interest = edition.figures.get("interest", {}).get(year)
        if interest is not None:
            then = then.with_line("local_real_rate", _rates_paying(then, t, interest))
        debt = edition.figures["gross_debt"].get(year)
        if debt is not None:
            then = _ending_at(then, t, debt)
    uncounted = float(np.fmax(then.debt - published, 0))
    return replace(
        inputs, baseline=then.baseline, reconciliation=then.reconciliation, uncounted_debt=uncounted
    )


def _rates_paying(inputs: Inputs, t: int, interest: float) -> Floats:
    """Real local rates that give this interest bill in period `t`, and stay there after it."""
    path, length = project(inputs), inputs.periods.lengths[t]
    now, rates = path.conditions, inputs.baseline.local_real_rate.copy()
    local = (path.local_debt[t - 1] if t else inputs.local_debt) / now.nominal[t]
    if local > 1e-6:
        bill = max(interest * length - path.foreign_interest_usd[t] / path.gdp_usd[t], 0)
        log_rate = np.log1p(bill / local) / length - np.log1p(now.inflation[t])
        rates[t:] = np.expm1(min(log_rate, np.log1p(_HIGHEST_REAL_RATE)))
    return rates


def _ending_at(inputs: Inputs, t: int, debt: float) -> Inputs:
    path = project(inputs)
    gap = float(debt - path.debt[t] + path.causes.other[t])
    if t == 0:
        return replace(inputs, reconciliation=gap)
    residual = inputs.baseline.residual.copy()
    residual[t] = gap
    return inputs.with_line("residual", residual)
