"""Read every balance sheet and quote as the panels that a backtest scores."""

import numpy as np

from sovrisk.model.backtest.history import History
from sovrisk.sql import statement
from sovrisk.warehouse.access import Connection
from sovrisk.warehouse.sheets import to_sheet


def read_history(db: Connection) -> History:
    """The panels are empty if no week could be computed."""
    rows = db.sql(statement("queries/backtest_history")).fetchnumpy()
    weeks, countries = np.unique(rows["week"]), np.unique(rows["country"].astype(str))
    panels = {name: np.reshape(rows[name], (len(weeks), len(countries))) for name in rows}
    cds, embi = (np.ma.filled(panels[name], np.nan) for name in ("cds_5y_bp", "embi_bp"))
    return History(weeks, countries, to_sheet(panels), panels["computed"], cds, embi)
