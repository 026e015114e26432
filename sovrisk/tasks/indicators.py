"""Calibrate every country-week, and store its risk indicators and its alert level."""

import numpy as np
import pandas as pd

from sovrisk.model.calibration import calibrate
from sovrisk.model.levels import LEVELS, track
from sovrisk.model.merton import sensitivities
from sovrisk.model.specs import Spec, assumed_inputs, spec_inputs
from sovrisk.tasks.stage import Run, log, stage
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
        sheets = db.sql(
            f"from balance_sheets, unnest({list(HORIZONS)}) as horizons (horizon_years) "
            "order by country, week, horizon_years"
        ).df()
        frames = [
            _indicators(sheets, spec).assign(
                spec=name,
                is_headline=(name == run.settings.headline)
                & (sheets["horizon_years"] == spec.horizon_years),
            )
            for name, spec in run.settings.specs.items()
        ]
        risk = pd.concat(frames, ignore_index=True)
        run.store(db, "risk_indicators", risk)

        headline = risk[risk["is_headline"]]
        levels = [
            _levels(weeks, run, str(country)) for country, weeks in headline.groupby("country")
        ]
        run.store(db, "alert_levels", pd.concat(levels) if levels else {})
    computed = (headline["status"] == "ok").sum()
    log.info("Calibrated %s of %s country-weeks", f"{computed:,}", f"{len(headline):,}")


def _indicators(sheets: pd.DataFrame, spec: Spec) -> pd.DataFrame:
    usable, horizon = (sheets["status"] == "ok").to_numpy(), sheets["horizon_years"].to_numpy()
    sheet = to_sheet(sheets)
    lcl, lcl_vol, barrier, risk_free = spec_inputs(sheet, spec, horizon)
    valuation = calibrate(np.where(usable, lcl, np.nan), lcl_vol, barrier, risk_free, horizon)
    changes = sensitivities(valuation)
    assumed = np.full(len(sheets), "", dtype=object)
    for series, lacking in sorted(assumed_inputs(sheet, spec).items()):
        assumed[lacking & usable] += f", {series}"
    return sheets[["country", "week", "horizon_years"]].assign(
        status=sheets["status"].mask(usable & ~valuation.converged, "did not converge"),
        assumed_inputs=np.array([names.removeprefix(", ") or None for names in assumed]),
        lcl_usd=lcl,
        lcl_vol=lcl_vol,
        barrier_usd=barrier,
        risk_free=risk_free,
        **{column: getattr(valuation, name) for column, name in _INDICATORS.items()},
        **{column: changes[name] for column, name in _SENSITIVITIES.items()},
    )


def _levels(weeks: pd.DataFrame, run: Run, country: str) -> pd.DataFrame:
    path = track(weeks["distance_to_distress"], run.settings.levels.thresholds(country))
    levels = weeks[["country", "week"]].assign(
        alert_level=np.array(LEVELS)[path.level], sharp_fall=path.sharp_fall
    )
    return levels[weeks["status"] == "ok"]
