"""Store what moved each country's distance to distress."""

import pandas as pd

from sovrisk.model.attribution import attribute, main_driver
from sovrisk.model.specs import Spec
from sovrisk.sql import statement
from sovrisk.tasks.stage import Run, stage
from sovrisk.warehouse import Connection
from sovrisk.warehouse.sheets import to_sheet

LOOKBACK_WEEKS = (1, 4, 52)


@stage
def store_drivers(run: Run) -> None:
    """Split every week's changes in the headline distance among their causes."""
    spec = run.settings.specs[run.settings.headline]
    with run.connect() as db:
        drivers = pd.concat(_drivers(db, spec, weeks) for weeks in LOOKBACK_WEEKS)
        run.store(db, "distance_drivers", drivers)


def _drivers(db: Connection, spec: Spec, lookback_weeks: int) -> pd.DataFrame:
    pairs = db.execute(statement("queries/sheet_pairs"), {"lookback_weeks": lookback_weeks}).df()
    earlier = pairs.filter(like="earlier_").rename(columns=lambda n: n.removeprefix("earlier_"))
    shares = attribute(to_sheet(earlier), to_sheet(pairs), spec, spec.horizon_years)
    return pairs[["country", "week"]].assign(
        lookback_weeks=lookback_weeks,
        distance_change=sum(shares.values()),
        **{f"from_{cause}": share for cause, share in shares.items()},
        main_driver=main_driver(shares),
    )
