"""Set the model against quoted spreads: its fit, fair spreads, and relative value."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from sovrisk.model.default_risk import model_risk
from sovrisk.model.market.fair import FairSpreads, fair_spreads, log_log_spreads, rival_spreads
from sovrisk.model.market.fit import rank_correlation
from sovrisk.model.market.gaps import gap_closing, score
from sovrisk.model.market.implied import implied_probability, price_of_risk
from sovrisk.model.market.past import past_z_score
from sovrisk.model.market.regressions import fit_regressions
from sovrisk.model.market.trade import TENORS, Protection, hedge_ratio
from sovrisk.model.merton import Floats
from sovrisk.model.rating_scale import rating_name
from sovrisk.model.shocks.position import Position
from sovrisk.model.specs import Spec
from sovrisk.results.reading import is_dollarised
from sovrisk.settings.market import Market
from sovrisk.sql import statement
from sovrisk.tasks.stage import Run, stage
from sovrisk.warehouse.sheets import to_sheet

Row = dict[str, Any]

_SERIES = (*TENORS, "embi")


class _Panel:
    """Rows keyed by country and week, as the model's arrays of consecutive weeks by countries."""

    def __init__(self, rows: pd.DataFrame) -> None:
        self.rows = rows
        columns, self.countries = pd.factorize(rows["country"], sort=True)
        weeks = ((rows["week"] - rows["week"].min()).dt.days // 7).to_numpy(dtype=int)
        self.shape = (weeks.max(initial=0) + 1, len(self.countries))
        #: Indexing a panel with these gives a column of `rows`.
        self.cells = (weeks, columns)

    def __getitem__(self, column: str) -> Floats:
        panel = np.full(self.shape, np.nan)
        panel[self.cells] = self.rows[column].to_numpy(dtype=float, na_value=np.nan)
        return panel

    def quotes(self) -> Iterator[tuple[str, Floats]]:
        """Each series that has a quote, in basis points."""
        for series in _SERIES:
            spreads = self[f"{series}_bp"]
            if (spreads > 0).any():
                yield series, np.where(spreads > 0, spreads, np.nan)


@stage
def store_market_fit(run: Run) -> None:
    """Correlations and regressions, for every spec, horizon and quoted series."""
    market = run.settings.market
    correlations: list[Row] = []
    regressions: list[Row] = []
    constants: list[Row] = []
    with run.connect() as db:
        sample = market.model_dump(include={"sample_start", "sample_end"})
        risk = db.execute(statement("queries/risk_and_spreads"), sample).df()
        for (spec, horizon), rows in risk.groupby(["spec", "horizon_years"]):
            panel = _Panel(rows)
            for series, spreads in panel.quotes():
                key = {"spec": spec, "horizon_years": horizon, "series": series}
                correlations += [key | row for row in _correlations(panel, spreads)]
                fits = fit_regressions(
                    spreads,
                    distance=panel["distance_to_distress"],
                    log_spread_bp=panel["log_spread_bp"],
                    log_default_probability=panel["log_default_probability"],
                    horizon_years=rows["horizon_years"].iloc[0],
                    recovery=market.recovery if series in TENORS else None,
                )
                for regression, fit in fits.items():
                    named = key | {"regression": regression.name}
                    regressions.append(named | {"formula": regression.formula} | fit.statistics)
                    if regression.fixed_effects:
                        constants += [named | row for row in _constants(panel, fit.constants)]
        run.store(db, "spread_correlations", pd.DataFrame(correlations))
        run.store(db, "spread_regressions", pd.DataFrame(regressions))
        run.store(db, "spread_regression_constants", pd.DataFrame(constants))


def _correlations(panel: _Panel, spreads: Floats) -> Iterator[Row]:
    # The logarithm ranks the model's spreads even where they underflow to zero.
    columns = {"distance_to_distress": "distance_to_distress", "spread_bp": "log_spread_bp"}
    for indicator, column in columns.items():
        modelled = panel[column]
        for position, country in enumerate(panel.countries):
            found = rank_correlation(modelled[:, position], spreads[:, position])
            if found.weeks:
                yield {"country": country, "indicator": indicator, **found._asdict()}


def _constants(panel: _Panel, constants: Floats) -> Iterator[Row]:
    for country, constant in zip(panel.countries, constants, strict=True):
        if np.isfinite(constant):
            yield {"country": country, "intercept": constant}


@stage
def store_fair_spreads(run: Run) -> None:
    """Walk-forward fair spreads for every week of the headline spec, and their errors."""
    market = run.settings.market
    spec = run.settings.headline_spec
    frames, errors = [], []
    with run.connect() as db:
        panel = _Panel(db.sql(statement("queries/fair_spread_inputs")).df())
        for series, spreads in panel.quotes():
            quotes, vix, half_life = np.log(spreads), panel["vix"], market.half_life_weeks
            fair = fair_spreads(quotes, panel["distance_to_distress"], vix, half_life)
            log_log = log_log_spreads(quotes, panel["log_spread_bp"])
            rows = _fair_rows(panel, spreads, fair, log_log, market)
            frames.append(_with_probabilities(rows.assign(series=series), spec, market))

            guesses = {"fair": fair.log_spread, "log_log": log_log, "pooled": fair.log_pooled}
            guesses |= rival_spreads(quotes, vix, half_life)
            scores = score(quotes, guesses, {"fair": fair.interval(market.confidence)})
            errors += [{"series": series, **row._asdict()} for row in scores]
        run.store(db, "fair_spreads", pd.concat(frames) if frames else {})
        run.store(db, "fair_spread_errors", pd.DataFrame(errors))


def _fair_rows(
    panel: _Panel, spreads: Floats, fair: FairSpreads, log_log: Floats, market: Market
) -> pd.DataFrame:
    def in_bp(log_spread: Floats) -> Floats:
        with np.errstate(over="ignore"):
            spread = np.exp(log_spread)
        return np.where((spread > 0) & (spread < np.inf), spread, np.nan)

    low, high = fair.interval(market.confidence)
    columns = {
        "mapping": np.where(fair.pooled, "pooled", "country"),
        "market_spread_bp": spreads,
        "fair_spread_bp": in_bp(fair.log_spread),
        "fair_low_bp": in_bp(low),
        "fair_high_bp": in_bp(high),
        "gap_bp": spreads - in_bp(fair.log_spread),
        "log_log_spread_bp": in_bp(log_log),
        "distance_slope": fair.distance_slope,
        "vix_slope": fair.vix_slope,
    }
    rows = panel.rows[["country", "week", "distance_to_distress"]]
    rows = rows.assign(**{name: values[panel.cells] for name, values in columns.items()})
    # The distance knows nothing of a default in progress. Only the country's own quotes can.
    follows_quotes = rows["market_spread_bp"].notna() & (rows["mapping"] == "country")
    return rows[follows_quotes | ~panel.rows["defaulting"]].dropna(subset="fair_spread_bp")


def _with_probabilities(rows: pd.DataFrame, spec: Spec, market: Market) -> pd.DataFrame:
    """A spread implies a risk-neutral probability. The real-world one is that of `default_risk`."""
    distance, horizon = rows.pop("distance_to_distress"), spec.horizon_years
    quoted = implied_probability(rows["market_spread_bp"], horizon, market.recovery)
    fair = implied_probability(rows["fair_spread_bp"], horizon, market.recovery)
    actual = model_risk(distance, spec)
    return rows.assign(
        horizon_years=horizon,
        market_default_probability=quoted,
        market_price_of_risk=price_of_risk(distance, quoted, horizon),
        fair_price_of_risk=price_of_risk(distance, fair, horizon),
        real_world_default_probability=actual.probability(horizon),
        indicative_rating=rating_name(actual.notch),
    )


@stage
def store_relative_value(run: Run) -> None:
    """Gaps and hedges from the stored fair spreads, and whether the gaps have closed."""
    market = run.settings.market
    kept = ["country", "week", "series", "market_spread_bp", "fair_spread_bp", "gap_bp"]
    frames, closing = [], []
    with run.connect() as db:
        quoted = db.sql(statement("queries/quoted_fair_spreads")).df()
        # A gap to the pooled mapping is mostly a missing level, and would swamp the rest.
        quoted["own_fair_bp"] = quoted["fair_spread_bp"].where(quoted["mapping"] == "country")
        for series, rows in quoted.groupby("series"):
            panel = _Panel(rows)
            quotes, fair = np.log(panel["market_spread_bp"]), np.log(panel["own_fair_bp"])
            z_scores = past_z_score(quotes - fair)[panel.cells]
            hedges = _hedges(rows, TENORS[series], run) if series in TENORS else np.nan
            frames.append(rows[kept].assign(gap_z_score=z_scores, hedge_ratio=hedges))
            found = gap_closing(quotes, fair, market.confidence)
            closing += [{"series": series, **row._asdict()} for row in found]
        run.store(db, "relative_value", pd.concat(frames) if frames else {})
        run.store(db, "gap_closing", pd.DataFrame(closing))


def _hedges(rows: pd.DataFrame, tenor_years: int, run: Run) -> Floats:
    settings = run.settings
    spec = settings.specs[settings.headline]
    protection = Protection(
        rows["market_spread_bp"].to_numpy(),
        tenor_years,
        settings.market.recovery,
        rows["distance_slope"].to_numpy(),
        rows["vix_slope"].to_numpy(),
    )
    ratios = hedge_ratio(Position(to_sheet(rows), spec, settings.stress.assumptions), protection)
    uses_dollar = list(map(is_dollarised, rows["country"], rows["fx_rate"]))
    return np.where(uses_dollar, 0.0, ratios)
