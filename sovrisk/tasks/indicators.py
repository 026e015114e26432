"""Calibrate every country-week, and store its risk indicators."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sovrisk.model.merton import sensitivities
from sovrisk.model.specs import Spec
from sovrisk.tasks.stage import Run, log, stage
from sovrisk.warehouse import Connection
from sovrisk.warehouse.sheets import to_sheet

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
    """One array call for each spec covers all countries, weeks and horizons."""
    with run.connect() as db:
        risk = _indicators_of_every_spec(db, run)
        run.store(db, "risk_indicators", risk)
    headline = risk[risk["is_headline"]]
    computed = (headline["status"] == "ok").sum()
    log.info("Calibrated %s of %s country-weeks", f"{computed:,}", f"{len(headline):,}")


def _indicators_of_every_spec(db: Connection, run: Run) -> pd.DataFrame:
    sheets = db.sql(
        f"from balance_sheets, unnest({list(HORIZONS)}) as horizons (horizon_years) "
        "order by country, week, horizon_years"
    ).df()
    frames = []
    for name, spec in run.settings.specs.items():
        at_own_horizon = sheets["horizon_years"] == spec.horizon_years
        is_headline = at_own_horizon & (name == run.settings.headline)
        frames.append(_indicators(sheets, spec).assign(spec=name, is_headline=is_headline))
    del sheets  # With a hundred countries, this is the run's peak of memory.
    return pd.concat(frames, ignore_index=True)


def _indicators(sheets: pd.DataFrame, spec: Spec) -> pd.DataFrame:
    status = sheets[spec.needs.status_column]
    usable = (status == "ok").to_numpy()
    sheet, horizon = to_sheet(sheets), sheets["horizon_years"].to_numpy()
    # A NaN horizon leaves out a week whose numbers are all there but do not fit together.
    valuation = spec.assess(sheet, np.where(usable, horizon, np.nan))
    changes = sensitivities(valuation)
    claims = spec.claims(sheet, valuation, horizon)
    return sheets[["country", "week", "horizon_years"]].assign(
        status=status.mask(usable & ~valuation.converged, "did not converge"),
        status_detail=sheets[spec.needs.detail_column],
        data_age_days=sheets[spec.needs.age_column],
        assumed_inputs=_names(spec.lacking(sheet), usable),
        lcl_usd=claims.lcl,
        lcl_vol=claims.lcl_vol,
        barrier_usd=claims.barrier,
        risk_free=claims.risk_free,
        **{column: getattr(valuation, name) for column, name in _INDICATORS.items()},
        **{column: changes[name] for column, name in _SENSITIVITIES.items()},
    )


def _names(lacking: dict[str, NDArray[np.bool_]], usable: NDArray[np.bool_]) -> NDArray[np.object_]:
    """Each usable row's lacking series, as text. Rows share few patterns, so each is named once."""
    series = sorted(lacking)
    pattern = np.zeros(len(usable), dtype=int)
    for bit, name in enumerate(series):
        pattern |= (lacking[name] & usable) << bit
    patterns, row_pattern = np.unique(pattern, return_inverse=True)
    texts = [", ".join(name for bit, name in enumerate(series) if p >> bit & 1) for p in patterns]
    return np.array([text or None for text in texts], dtype=object)[row_pattern]
