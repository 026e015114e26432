"""Store what moved each country's distance to distress."""

import pandas as pd

from sovrisk.model.attribution import attribute, main_driver
from sovrisk.model.specs import Spec
from sovrisk.tasks.stage import Run, stage
from sovrisk.warehouse.sheets import to_sheet

LOOKBACK_WEEKS = (1, 4, 52)


@stage
def store_drivers(run: Run) -> None:
    """Split every week's changes in the headline distance among their causes."""
    spec = run.settings.specs[run.settings.headline]
    with run.connect() as db:
        computed = "from balance_sheets semi join weekly_risk using (country, week)"
        weeks = db.sql(f"{computed} order by country, week").df()
        drivers = pd.concat(_drivers(weeks, spec, lookback) for lookback in LOOKBACK_WEEKS)
        run.store(db, "distance_drivers", drivers)


def _drivers(weeks: pd.DataFrame, spec: Spec, lookback_weeks: int) -> pd.DataFrame:
    """Where the earlier week was not computed, its sheet is unknown and so are the shares."""
    keys = weeks[["country", "week"]]
    then = keys.assign(week=keys["week"] - pd.Timedelta(weeks=lookback_weeks))
    earlier = then.merge(weeks, how="left")
    shares = attribute(to_sheet(earlier), to_sheet(weeks), spec, spec.horizon_years)
    return keys.assign(
        lookback_weeks=lookback_weeks,
        distance_change=sum(shares.values()),
        **{f"from_{cause}": share for cause, share in shares.items()},
        main_driver=main_driver(shares),
    )
