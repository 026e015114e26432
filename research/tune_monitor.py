"""Choose the monitor's weights and levels, and score them on what was left out.

Usage: python -m research.tune_monitor WAREHOUSE
"""

import sys
from dataclasses import replace
from itertools import pairwise, product
from pathlib import Path

import numpy as np

from sovrisk.cli.output import number, print_table
from sovrisk.model.backtest import alarms
from sovrisk.model.backtest.bootstrap import Draws, estimate
from sovrisk.model.backtest.scores import MEASURES, scores
from sovrisk.model.market.implied import implied_probability
from sovrisk.model.specs import MONITOR, TEXTBOOK
from sovrisk.model.specs.implied import drivers
from sovrisk.settings import Settings
from sovrisk.warehouse import read
from sovrisk.warehouse.history import read_history

# Ranks cannot tell the overall size of the volatility, so the VIX is in at face value or out.
WEIGHTS = {
    "rate_gap_weight": (0, 1, 2, 4),
    "depreciation_weight": (0, 0.25, 0.5, 1),
    "vix_weight": (0, 1),
    "debt_weight": (0, 0.5, 1, 1.5),
    "reserve_gap_weight": (0, 0.5, 1),
}
LEVELS = {
    "watch": (0.2, 0.3, 0.4, 0.5, 0.6),
    "hysteresis": (0.1, 0.2),
    "sharp_fall": (0.5, 0.75, 1),
}
MOST_ON_ALERT = 0.15
TRAINED_UNTIL = np.datetime64("2012-01-01")
TESTED_FROM = np.datetime64("2013-01-01")
OPTIONAL = ("local_rate", "vix", "reserves_usd", "gdp_usd", "gross_debt")
DEFAULTS = Settings().levels.thresholds()


def grid(base, values):
    """Copies of `base` with every combination of these fields' values."""
    changes = [dict(zip(values, chosen, strict=True)) for chosen in product(*values.values())]
    return [replace(base, **change) for change in changes]


def describe(choice, names):
    return " / ".join(f"{getattr(choice, name):g}" for name in names)


def folds(history):
    """Weights of the samples that choose: all, all but each country in turn, and early years."""
    n = len(history.countries)
    weeks = np.column_stack([np.ones((len(history.weeks), n + 1)), history.weeks < TRAINED_UNTIL])
    return Draws(weeks, np.column_stack([np.ones(n), 1 - np.eye(n), np.ones(n)]))


def merit(history, signal, draws):
    """The mean of the two correlations with a target and the AUC, each from 0 for none to 1."""
    score = {name: s.values for name, s in scores(signal, history, draws).items()}
    return (2 * score["auc"] - 1 - score["within"] - score["pooled"]) / 3


def search(history, base):
    """Each spec of the grid, and its merit in each fold."""
    draws = folds(history)
    return {spec: merit(history, history.distance(spec), draws) for spec in grid(base, WEIGHTS)}


def winners(merits, **fixed):
    """The best of each fold, among those with these values."""
    allowed = [choice for choice in merits if fixed.items() <= vars(choice).items()]
    return [allowed[i] for i in np.argmax([merits[choice] for choice in allowed], axis=0)]


def left_out(history, best, ranked=True):
    """Each country under the weights chosen without it.

    Larger weights lower every distance, so the folds' distances are in different units. `ranked`
    turns each into its percentile among the countries that chose the weights.
    """
    columns = []
    for country, spec in enumerate(best[1:-1]):
        distance = history.distance(spec)
        own, others = distance[:, country], np.delete(distance, country, axis=1)
        others = np.sort(others[~np.isnan(others)])
        # The two outer knots keep the order of values beyond the others' range.
        knots = np.concatenate([[others[0] - 100], others, [others[-1] + 100]])
        columns.append(np.interp(own, knots, np.linspace(0, 1, len(knots))) if ranked else own)
    return np.column_stack(columns)


def scored(history, signal, intervals=False):
    draws = Draws.of(history.computed) if intervals else Draws.of(history.computed, 0)
    cells = []
    for score in scores(signal, history, draws).values():
        value, low, high = estimate(score.values)
        interval = f" [{low:.2f}, {high:.2f}]" if intervals else ""
        cells.append(number(value) + interval)
    return [*cells, number(merit(history, signal, draws)[0], ".3f")]


def show_scores(title, rows):
    print_table(
        ["", *MEASURES, "merit"], [[name, *row] for name, row in rows.items()], f"\n{title}"
    )


def show_choices(title, history, best, names):
    samples = ["all", *(f"without {code}" for code in history.countries), "early years"]
    rows = [(sample, describe(x, names)) for sample, x in zip(samples, best, strict=True)]
    print_table(["sample", " / ".join(names)], rows, f"\n{title}")


def choose_weights(history):
    merits = search(history, MONITOR)
    best = winners(merits)
    show_choices("Weights chosen", history, best, WEIGHTS)
    late = replace(history, computed=history.computed & (history.weeks >= TESTED_FROM)[:, None])
    raw_distances = left_out(history, best, ranked=False)
    rows = {
        "in sample": scored(history, history.distance(MONITOR), intervals=True),
        "left out": scored(history, left_out(history, best), intervals=True),
        "left out, raw distances": scored(history, raw_distances, intervals=True),
        "later years": scored(late, late.distance(best[-1])),
        "later years, textbook": scored(late, late.distance(TEXTBOOK)),
    }
    show_scores("Scores", rows)

    variants = {f"no {name}": winners(merits, **{name: 0}) for name in WEIGHTS}
    variants["no debt or reserve gap"] = winners(merits, debt_weight=0, reserve_gap_weight=0)
    for change in ({"blend_vols": True}, {"horizon_years": 3}, {"horizon_years": 1}):
        variants[str(change)] = winners(search(history, replace(MONITOR, **change)))
    rows = {name: scored(history, left_out(history, chosen)) for name, chosen in variants.items()}
    show_scores("Ingredients, with the other weights chosen again, on countries left out", rows)
    return best


def alert(history, distance, thresholds):
    return alarms.levels(distance, [thresholds] * len(history.countries)) > 0


def show_missing_inputs(history):
    rows = {}
    each_alone = [(name,) for name in OPTIONAL]
    for names in (*each_alone, ("gdp_usd", "gross_debt"), OPTIONAL):
        unknown = dict.fromkeys(names, np.full(history.computed.shape, np.nan))
        distance = replace(history, sheet=replace(history.sheet, **unknown)).distance(MONITOR)
        share = alert(history, distance, DEFAULTS)[history.computed].mean()
        rows[f"{', '.join(names)}: {share:.1%} on alert"] = scored(history, distance)
    show_scores("Inputs withheld from every country, in sample", rows)


def show_weak_spots(history):
    sheet, distance = history.sheet, history.distance(MONITOR)
    fixed_claim = replace(history, sheet=replace(sheet, lcl_usd=4 * sheet.barrier_usd))
    rate_gap = np.where(history.computed, -drivers(sheet)["rate_gap"], np.nan)
    rows = {
        "rate gap alone": scored(history, rate_gap),
        "junior claim fixed at 4 barriers": scored(history, fixed_claim.distance(MONITOR)),
    }
    on = alert(history, distance, DEFAULTS)
    for code in history.countries:
        own = history.computed & (history.countries == code)
        name = f"{code}: {on[own].mean():.0%} on alert"
        rows[name] = scored(history, np.where(own, distance, np.nan))
    show_scores("Simpler signals, and each country alone, in sample", rows)


def best_levels(history, distance):
    """Of each fold: the most hits less false alarms a year, within the share of weeks allowed."""
    draws = folds(history)
    merits = {}
    for thresholds in grid(DEFAULTS, LEVELS):
        on = alert(history, distance, thresholds)
        record = alarms.record(on, history.computed, history, draws)
        allowed = draws.ratio(on, history.computed) < MOST_ON_ALERT
        merits[thresholds] = np.where(allowed, record.hit_rate - record.false_alarms_per_year, -9)
    return winners(merits)


def choose_levels(history, best):
    distance = history.distance(MONITOR)
    show_choices("Levels chosen", history, best_levels(history, distance), LEVELS)
    chosen = {spec: best_levels(history, history.distance(spec)) for spec in set(best)}
    apart = [
        alert(history, history.distance(spec), chosen[spec][country + 1])[:, country]
        for country, spec in enumerate(best[1:-1])
    ]
    alerts = {
        "defaults": alert(history, distance, DEFAULTS),
        "no hysteresis": alert(history, distance, replace(DEFAULTS, hysteresis=0)),
        "no sharp fall": alert(history, distance, replace(DEFAULTS, sharp_fall=99)),
        "weights and levels chosen without the country": np.column_stack(apart),
    }
    rows = []
    for name, on in alerts.items():
        episodes, *record = alarms.record(on, history.computed, history, folds(history))
        share = on[history.computed].mean()
        rows.append([name, f"{share:.1%}", episodes, *(number(x[0]) for x in record)])
    header = ["", "on alert", *alarms.Record._fields]
    print_table(header, rows, "\nWatch or worse")


def show_bands(history):
    """What each range of the distance has meant, which is what warning and distress rest on."""
    model = MONITOR.assess(history.sheet, MONITOR.horizon_years)
    distance, spread = history.distance(MONITOR), history.spread
    implied = implied_probability(spread, MONITOR.horizon_years, Settings().market.recovery)
    edges = [-np.inf, DEFAULTS.distress, DEFAULTS.warning, DEFAULTS.watch, 1, 2, 3, np.inf]
    rows = []
    for low, high in pairwise(edges):
        band = (distance >= low) & (distance < high) & ~np.isnan(spread)
        rows.append(
            [
                f"{low:g} to {high:g}",
                band.sum(),
                f"{history.in_crisis[band].mean():.0%}",
                f"{history.crisis_ahead[band & history.calm].mean():.0%}",
                f"{np.median(model.default_probability[band]):.2%}",
                f"{np.median(implied[band]):.2%}",
                f"{np.median(model.spread_bp[band]):,.1f}",
                f"{np.median(spread[band]):,.1f}",
            ]
        )
    header = ["distance", "weeks", "in crisis", "crisis ahead", "model PD", "market PD"]
    print_table([*header, "model bp", "market bp"], rows, "\nShares and medians, in sample")


if __name__ == "__main__":
    with read(Path(sys.argv[1])) as db:
        history = read_history(db).of_spec(MONITOR)
    best = choose_weights(history)
    show_missing_inputs(history)
    show_weak_spots(history)
    choose_levels(history, best)
    show_bands(history)
