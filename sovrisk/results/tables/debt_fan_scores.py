"""`debt_fan_scores`: how the fan has fared, on the reference sample and in this warehouse."""

from datetime import date
from typing import Any

from sovrisk.model.outlook import fan
from sovrisk.model.outlook.fitted import SCORES, SHAPES
from sovrisk.model.outlook.periods import HORIZONS
from sovrisk.series import SERIES
from sovrisk.sql import statement
from sovrisk.warehouse.access import Connection

#: With fewer, one outcome would move a tail's share by more than two points.
_FEWEST_CASES = 50


def fan_scores(db: Connection, until: date) -> list[dict[str, Any]]:
    """The loaded editions are scored only on outcomes that were known by `until`."""
    rows = [
        _row("reference", basis, years, score)
        for basis, scores in SCORES.items()
        for years, score in zip(HORIZONS, scores, strict=True)
    ]
    known = {"until": until, "lag_days": SERIES["gross_debt"].lag_days}
    record: dict[str, Any] = db.execute(statement("queries/outlook_record"), known).fetchnumpy()
    for years, shape in zip(HORIZONS, SHAPES["official"], strict=True):
        chosen = record["horizon_years"] == years
        today, baseline, outcome = (
            record[name][chosen] for name in ("today", "baseline", "outcome")
        )
        if len(outcome) >= _FEWEST_CASES:
            fans = fan.percentiles(shape, today, record["gdp_usd"][chosen], baseline)
            rows.append(
                _row("loaded", "official", years, fan.score(fans, today, baseline, outcome))
            )
    return rows


def _row(sample: str, basis: str, years: int, score: fan.Score) -> dict[str, Any]:
    inside = 1 - score.share_below - score.share_above
    keys = {"sample": sample, "baseline": basis, "horizon_years": years}
    return keys | score._asdict() | {"share_inside": inside}
