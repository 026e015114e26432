"""Fit a typical country's curves in `model/default_curves.py`, on which the verdict builds.

The weekly panel was chosen to include defaults, the 1980s and 1990s were another era, and an
unrated country seldom has private creditors to default on. Each gets a level of its own. Slopes
are shared, and the level that ships is that of all rated countries since 2000.
"""

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from research.samples import YEAR_DAYS, Sample, from_arguments
from sovrisk.model.default_curves import PERIODS, Hazard, Line
from sovrisk.model.specs import BUILT_IN, FUNDAMENTALS

DRAWS = 200
LEVELS = ("weekly", "before_2000", "unrated")


def pooled(samples):
    """One row a month from the weekly panel, and every year end. A country-year weighs one."""
    weekly = samples.wide.rows[samples.wide.rows["week"].dt.day <= 7]
    annual = samples.annual.rows
    early = annual["week"].dt.year < 2000
    parts = [
        weekly.assign(weight=1 / 12, weekly=True, before_2000=False, unrated=False),
        annual.assign(
            weight=1.0, weekly=False, before_2000=early, unrated=annual["notch"].isna() & ~early
        ),
    ]
    return Sample(pd.concat(parts, ignore_index=True))


def fit_curve(sample, score, draws=DRAWS, selection=None):
    """A Poisson regression for each period, with errors from draws of whole countries.

    Returns the curve and the weekly panel's excess in each period. A score that only the weekly
    panel has cannot measure that excess, and is given another's as `selection`.
    """
    known = ~np.isnan(score)
    sample, score = sample.where(known), score[known]
    levels = [name for name in LEVELS if 0 < sample[name].mean() < 1]
    design = np.column_stack([np.ones(len(score)), score, *(sample[name] for name in levels)])
    country, names = pd.factorize(sample["country"])
    counts = np.random.default_rng(0).multinomial(
        len(names), np.full(len(names), 1 / len(names)), draws
    )

    hazards, excesses = [], []
    for period, (start, end) in enumerate(PERIODS):
        stop = np.minimum(sample["days_observed"], end * YEAR_DAYS)
        days = sample["days_to_default"]
        years_at_risk = np.maximum(np.minimum(days, stop) / YEAR_DAYS - start, 0)
        event = (days <= stop) & (years_at_risk > 0)
        exposure = (design, event, years_at_risk)
        best = poisson(*exposure, sample["weight"])
        drawn = [poisson(*exposure, sample["weight"] * n[country])[:2] for n in counts]
        (variance, covariance), (_, slope_variance) = np.cov(np.transpose(drawn))
        excess = selection[period] if selection else best[2]
        hazards.append(
            Hazard(
                intercept=best[0] - excess if selection else best[0],
                slope=best[1],
                centre=-covariance / slope_variance,
                error=np.sqrt(variance - covariance**2 / slope_variance),
                slope_error=np.sqrt(slope_variance),
            )
        )
        excesses.append(excess)
    return tuple(hazards), excesses


def poisson(design, event, years_at_risk, weight):
    """Newton's method. A slight ridge keeps a draw with no default in some level finite."""
    ridge = np.diag([0, *[0.01] * (design.shape[1] - 1)])
    beta = np.zeros(design.shape[1])
    beta[0] = np.log((weight @ event) / (weight @ years_at_risk))
    for _ in range(100):
        expected = weight * years_at_risk * np.exp(design @ beta)
        gradient = design.T @ (weight * event - expected) - ridge @ beta
        step = np.linalg.solve((design.T * expected) @ design + ridge, gradient)
        beta += step / max(1, np.abs(step).max())
        if np.abs(step).max() < 1e-7:
            return beta
    raise RuntimeError("The regression did not converge.")


def fit_line(sample, score):
    """The line nearest to the agencies' notch, in the weekly panel, whose inputs are the finer."""
    known = ~np.isnan(score + sample["notch"]) & sample["weekly"]
    score, notch = score[known], sample["notch"][known]

    def error(line):
        return np.abs(line[0] + line[1] * score - notch).sum()

    start = np.polyfit(score, notch, 1)[::-1]
    return Line(*minimize(error, start, method="Nelder-Mead").x)


def rounded(row):
    """Constants as `model/default_curves.py` writes them."""
    return f"{type(row).__name__}({', '.join(f'{value:.3f}' for value in row)})"


def main():
    samples = from_arguments(__doc__)
    sample = pooled(samples)
    _, selection = fit_curve(sample, np.arcsinh(sample.distance(FUNDAMENTALS)))
    curves, lines = {}, {}
    for name, spec in BUILT_IN.items():
        score = np.arcsinh(sample.distance(spec))
        hazards, _ = fit_curve(sample, score, selection=None if spec is FUNDAMENTALS else selection)
        line = fit_line(sample, score)
        # The textbook distance tells next to nothing, and chance gives it some wrong signs.
        hazards = [hazard if hazard.slope < 0 else hazards[0] for hazard in hazards]
        if line.slope <= 0:
            line = Line(samples.wide.rows["notch"].median(), 0)
        curves[name] = f"({', '.join(map(rounded, hazards))},)"
        lines[name] = rounded(line)
    for constant, values in {"_CURVES": curves, "_NOTCHES": lines}.items():
        print(f"{constant} = {{", *(f'"{k}": {text},' for k, text in values.items()), "}")
    print("# The weekly panel's hazards over the shipped ones:", np.exp(selection).round(2))


if __name__ == "__main__":
    main()
