"""Store what moved each country's distance to distress."""

from sovrisk.model.attribution import attribute, main_driver
from sovrisk.sql import statement
from sovrisk.tasks.stage import Run, stage
from sovrisk.warehouse.sheets import to_sheet

LOOKBACK_WEEKS = (1, 4, 52)


@stage
def store_drivers(run: Run) -> None:
    """Split every week's changes in the headline distance among their causes."""
    spec = run.settings.specs[run.settings.headline]
    with run.connect() as db:
        pairs = db.execute(statement("queries/sheet_pairs"), {"lookbacks": LOOKBACK_WEEKS}).df()
        earlier = pairs.filter(like="earlier_").rename(columns=lambda n: n.removeprefix("earlier_"))
        shares = attribute(to_sheet(earlier), to_sheet(pairs), spec, spec.horizon_years)
        drivers = pairs[["country", "week", "lookback_weeks"]].assign(
            distance_change=sum(shares.values()),
            **{f"from_{cause}": share for cause, share in shares.items()},
            main_driver=main_driver(shares),
        )
        run.store(db, "distance_drivers", drivers)
