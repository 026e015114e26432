"""Calibrate every country-week, and store its risk indicators."""

from itertools import product

import duckdb
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sovrisk.model.merton import sensitivities
from sovrisk.model.sheet import BalanceSheet
from sovrisk.model.specs import Spec
from sovrisk.tasks.stage import Run, log, stage
from sovrisk.warehouse.sheets import to_sheet
from sovrisk.warehouse.tables import store_part

HORIZONS = (1, 3, 5)

_INDICATORS = {
    "assets_usd": "assets",
    "asset_vol": "asset_vol",
    "distance_to_distress": "distance_to_distress",
    "default_probability": "default_probability",
    "log_default_probability": "log_default_probability",
    "spread_bp": "spread_bp",
    "log_spread_bp": "log_spread_bp",
    "expected_loss_usd": "expected_loss",
    "risky_debt_usd": "risky_debt",
    "put_delta": "put_delta",
}
_SENSITIVITIES = {
    f"{move}_{column}": f"{indicator}_{move}"
    for move in ("assets_down", "vol_up")
    for column, indicator in [
        ("distance", "distance_to_distress"),
        ("default_probability", "default_probability"),
        ("spread_bp", "spread_bp"),
        ("expected_loss_usd", "expected_loss"),
    ]
}


@stage
def store_indicators(run: Run) -> None:
    """One array call for each spec and horizon covers all countries and weeks."""
    with run.connect() as db:
        weeks = db.sql("from balance_sheets order by country, week").df()
        sheet = to_sheet(weeks)
        specs = run.settings.specs
        db.execute("delete from risk_indicators where spec not in ?", [list(specs)])
        for name, horizon in product(specs, HORIZONS):
            is_headline = name == run.settings.headline and horizon == specs[name].horizon_years
            risk = _indicators(weeks, sheet, specs[name], horizon)
            db.register("indicators", risk.assign(spec=name, is_headline=is_headline))
            part = f"spec = {duckdb.ConstantExpression(name)} and horizon_years = {horizon}"
            order = ("country", "week")
            store_part(db, "risk_indicators", "indicators", run.run_id, where=part, order=order)
            if is_headline:
                computed = (risk["status"] == "ok").sum()
                log.info("Calibrated %s of %s country-weeks", f"{computed:,}", f"{len(risk):,}")


def _indicators(weeks: pd.DataFrame, sheet: BalanceSheet, spec: Spec, horizon: int) -> pd.DataFrame:
    status = weeks[spec.needs.status_column]
    usable = (status == "ok").to_numpy()
    # A NaN horizon leaves out a week whose numbers are all there but do not fit together.
    valuation = spec.assess(sheet, np.where(usable, horizon, np.nan))
    changes = sensitivities(valuation)
    claims = spec.claims(sheet, valuation, horizon)
    return weeks[["country", "week"]].assign(
        horizon_years=horizon,
        status=status.mask(usable & ~valuation.converged, "did not converge"),
        status_detail=weeks[spec.needs.detail_column],
        data_age_days=weeks[spec.needs.age_column],
        assumed_inputs=lacking_names(spec.lacking(sheet), usable),
        lcl_usd=claims.lcl,
        lcl_vol=claims.lcl_vol,
        barrier_usd=claims.barrier,
        risk_free=claims.risk_free,
        **{column: getattr(valuation, name) for column, name in _INDICATORS.items()},
        **{column: changes[name] for column, name in _SENSITIVITIES.items()},
    )


def lacking_names(
    lacking: dict[str, NDArray[np.bool_]], usable: NDArray[np.bool_]
) -> NDArray[np.object_]:
    """Each usable row's lacking series, as text. Rows share few patterns, so each is named once."""
    series = sorted(lacking)
    pattern = np.zeros(len(usable), dtype=int)
    for bit, name in enumerate(series):
        pattern |= (lacking[name] & usable) << bit
    patterns, row_pattern = np.unique(pattern, return_inverse=True)
    texts = [", ".join(name for bit, name in enumerate(series) if p >> bit & 1) for p in patterns]
    return np.array([text or None for text in texts], dtype=object)[row_pattern]
