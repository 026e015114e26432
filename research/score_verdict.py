"""Score the verdict against defaults and ratings: the tables of docs/method/validation.md."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from research.fit_verdict import Panel, fit, parser_of, rows_of
from research.samples import YEAR_DAYS
from sovrisk.model.backtest import alarms
from sovrisk.model.backtest.bootstrap import country_counts, estimate
from sovrisk.model.backtest.defaults import alert_record, default_auc, default_frequency
from sovrisk.model.backtest.history import INTEREST_OVER_RESERVES
from sovrisk.model.default_curves import WEIGHTS
from sovrisk.model.default_risk import actual_default_probability
from sovrisk.model.levels import CALM
from sovrisk.model.rating_scale import RATING_NAMES
from sovrisk.model.specs import FUNDAMENTALS
from sovrisk.model.verdict import BASES, judge
from sovrisk.series import SERIES

FOLDS = 8
AT_ONCE = FUNDAMENTALS.levels
CALMLY = replace(AT_ONCE, **CALM)
RULES = {
    "at once, and on a sharp fall": AT_ONCE,
    "at once": replace(AT_ONCE, on_sharp_fall=False),
    "a crossing persists": replace(CALMLY, recovery_weeks=1),
    "a recovery lasts": replace(CALMLY, confirm_weeks=1),
    "both, with no wide margin": replace(CALMLY, wide_margin=np.inf),
    "both, as shipped": CALMLY,
}
FIRST_EDITION = "2011-05-01"  # Earlier editions have no budget or debt.
SPLIT = "2018-01-01"

_B, _INVESTMENT_GRADE = RATING_NAMES.index("B"), RATING_NAMES.index("BBB-")


class Forecast(NamedTuple):
    """Panels of the distance of a typical country, and of the rating's notch."""

    distance: np.ndarray
    notch: np.ndarray


def forecasts(panel, fits):
    """Each basis. `fits` pairs some countries with the constants that judge them."""
    panels = {basis: np.full((2, *panel.distance.shape), np.nan) for basis in BASES}
    for countries, weights in fits:
        own = np.isin(panel.history.countries, countries)
        verdict = judge(panel.distance, panel.evidence, FUNDAMENTALS, weights=weights)
        for basis, (distance, risk) in verdict.bases.items():
            panels[basis][:, :, own] = distance[:, own], risk.notch[:, own]
    return {basis: Forecast(*both) for basis, both in panels.items()}


def fits_without(rows, wide):
    """Each fold, and the constants fitted to the rest. Defaulters are shared out evenly."""
    monthly = rows[rows["weekly"]]
    defaulted = (monthly["days_to_default"] <= YEAR_DAYS).groupby(monthly["country"]).any()
    order = pd.DataFrame({"wide": defaulted.index.isin(wide), "defaulted": defaulted})
    order = order.sort_values(["wide", "defaulted"], kind="stable").index
    folds = [list(order[fold::FOLDS]) for fold in range(FOLDS)]
    return [(fold, fit(rows[~rows["country"].isin(fold)])) for fold in folds]


def score(panel, forecast, cells, thresholds=CALMLY):
    """On the cells that are at risk. Alerts also remember the weeks before them."""
    outcomes = replace(panel.outcomes, monitored=panel.outcomes.monitored & cells)
    distance, rated = forecast.distance, outcomes.rating_notch
    counts = country_counts(outcomes.at_risk.any(axis=0))
    auc = estimate(default_auc(distance, outcomes, 1, counts).values)
    level = alarms.levels(distance, [thresholds] * distance.shape[1], outcomes.in_default)
    record = alert_record(level > 0, ~np.isnan(distance), outcomes)
    row = {"AUC": auc.value, "low": auc.low, "high": auc.high}
    for years in (1, 3, 5):
        probability = actual_default_probability(distance, FUNDAMENTALS, years)
        found = default_frequency(probability, outcomes, years, counts)
        row[f"predicted/observed {years}y"] = found.predicted / found.observed[0]
    compared = outcomes.at_risk & (rated > 1) & ~np.isnan(distance)
    notch, rated = np.ceil(forecast.notch[compared] - 0.5), rated[compared]
    return row | {
        "warned": f"{record.defaults_warned} of {record.defaults}",
        "on alert": record.alert_share,
        "false alarms": record.false_alarms,
        "notch error": np.abs(notch - rated).mean(),
        "B as investment grade": np.mean(notch[rated <= _B] >= _INVESTMENT_GRADE),
    }


def against_agencies(panel, signals, cells):
    """The AUC on the weeks that have a rating and every signal, and its gain on the agencies'."""
    outcomes, rated = panel.outcomes, panel.outcomes.rating_notch
    cells = cells & ~np.isnan(rated + sum(signals.values()))
    counts = country_counts((cells & outcomes.at_risk).any(axis=0))
    aucs = {
        name: default_auc(np.where(cells, safety, np.nan), outcomes, 1, counts).values
        for name, safety in ({"agencies": rated} | signals).items()
    }
    return {
        name: {"AUC": auc[0], **estimate(auc - aucs["agencies"])._asdict()}
        for name, auc in aucs.items()
    }


def as_first_published(panel, path):
    """Each week with last year's figures as the newest edition of the WEO then printed them.

    Foreign debt and reserves stay revised, and so does a figure that the edition lacks.
    """
    history, sheet = panel.history, panel.history.sheet
    editions = pd.read_parquet(path)
    editions["edition"] = pd.to_datetime(editions["edition"]).astype("datetime64[s]")
    cells = pd.MultiIndex.from_product(
        [history.weeks, history.countries], names=["week", "country"]
    )
    cells = cells.to_frame(index=False).astype({"week": "datetime64[s]", "country": "str"})
    cells["year"] = (cells["week"] - pd.Timedelta(days=SERIES["gdp"].lag_days)).dt.year - 1

    def printed(series, by):
        given = editions[editions["series"] == series].sort_values("edition")
        given = given.astype({"country": "str", "year": cells["year"].dtype})
        asked = cells.assign(edition=by).astype({"edition": "datetime64[s]"})
        found = pd.merge_asof(asked, given, on="edition", by=["country", "year"])
        return found["value"].to_numpy().reshape(history.computed.shape)

    then = {}
    for series in ("real_growth", "inflation", "primary_balance", "gross_debt"):
        value, revised = printed(series, cells["week"]) / 100, getattr(sheet, series)
        then[series] = np.where(np.isnan(value + revised), revised, value)
    revision = printed("gdp", cells["week"]) / printed("gdp", editions["edition"].max())
    then["gdp_usd"] = sheet.gdp_usd * np.nan_to_num(revision, nan=1.0)
    # Local debt is mostly all debt less foreign debt, so it bears the whole revision.
    unreported = sheet.gross_debt * sheet.gdp_usd - then["gross_debt"] * then["gdp_usd"]
    then["lc_debt_usd"] = np.maximum(sheet.lc_debt_usd - np.nan_to_num(unreported), 0)
    return replace(panel, history=replace(history, sheet=sheet.with_columns(**then)))


def show(title, rows):
    print(f"\n{title}\n{pd.DataFrame(rows).T.infer_objects().round(3).to_string()}")


def main():
    parser = parser_of(__doc__)
    parser.add_argument("unprojected", type=Path, help="the same with context.parquet alone")
    given = parser.parse_args()
    projected, panel = Panel.of(given.warehouse), Panel.of(given.unprojected)
    countries, weeks = panel.history.countries, panel.history.weeks[:, None]
    wide = pd.read_parquet(given.wide_folder / "outlook/context.parquet")["country"].unique()
    in_wide = np.isin(countries, list(wide))
    groups = {"wide": in_wide, "world": ~in_wide, "all": in_wide | ~in_wide}

    rows = rows_of(projected, given.wide_folder)
    fits = fits_without(rows, wide)
    left_out, shipped = forecasts(panel, fits), forecasts(panel, [(countries, WEIGHTS)])
    variants = {
        "distance, at once": (panel, shipped["model"], AT_ONCE),
        "distance": (panel, shipped["model"], CALMLY),
        "profile, left out": (panel, left_out["profile"], CALMLY),
        "combined, left out": (panel, left_out["combined"], CALMLY),
        "profile, as shipped": (panel, shipped["profile"], CALMLY),
        "combined, as shipped": (panel, shipped["combined"], CALMLY),
    }
    for basis, forecast in list(forecasts(projected, fits).items())[1:]:
        variants[f"{basis}, left out, projected"] = (projected, forecast, CALMLY)
    interest, sign = panel.history.rivals()[INTEREST_OVER_RESERVES]
    signals = {basis: left_out[basis].distance for basis in BASES} | {"interest": sign * interest}
    for group, cells in groups.items():
        scores = {name: score(p, f, cells, rule) for name, (p, f, rule) in variants.items()}
        show(f"Panel: {group}", scores)
        show("On its rated weeks, countries left out", against_agencies(panel, signals, cells))

    everywhere, profile = groups["all"], left_out["profile"]
    show("Rules", {name: score(panel, profile, everywhere, rule) for name, rule in RULES.items()})

    first = as_first_published(panel, given.wide_folder / "annual/weo_editions.parquet")
    vintages = {"revised": profile, "first published": forecasts(first, fits)["profile"]}
    since = weeks >= np.datetime64(FIRST_EDITION)
    show(
        f"The profile from {FIRST_EDITION}, countries left out",
        {
            f"{group}, {name}": score(panel, forecast, cells & since)
            for group, cells in groups.items()
            for name, forecast in vintages.items()
        },
    )

    early = fit(rows[rows["week"] < pd.Timestamp(SPLIT) - pd.Timedelta(days=YEAR_DAYS)])
    later = forecasts(panel, [(countries, early)])
    since = weeks >= np.datetime64(SPLIT)
    show(f"From {SPLIT}, fitted before", {b: score(panel, later[b], since) for b in BASES[1:]})
    names = ("creditors", "rating", "agencies")
    constants = pd.DataFrame(
        {f"{name} {key}": x for name in names for key, x in getattr(w, name)._asdict().items()}
        for _, w in fits
    )
    show("Constants across the folds", constants.agg(["min", "max"]))


if __name__ == "__main__":
    main()
