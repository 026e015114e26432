"""A history of prices: a column of dates, and a column for each factor."""

from pathlib import Path

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.settings.files import FileSpec
from sovrisk.sources.files.cells import read_cells
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.formats import read_sheets
from sovrisk.sources.files.reader import file_content
from sovrisk.sources.files.sheets import only_table

_LAYOUT = "It needs a column of dates, then a column of prices for each factor."


def read_prices(path: Path) -> pd.DataFrame:
    """Prices by date, oldest first. A gap or a bad cell is an error: it would bias a covariance."""
    try:
        return _read(FileSpec(path=path, kind="observations"))
    except OptionNeeded as error:  # A history does not pass through `ingest`, or take its options.
        problem = f"{error.cause} Write ISO dates and decimal points."
    except SovriskError as error:
        problem = str(error)
    raise SovriskError(f"Cannot read {path}: {problem} {_LAYOUT}")


def _read(spec: FileSpec) -> pd.DataFrame:
    table = only_table(read_sheets(file_content(spec.path), spec), spec)
    has_digit = table.body.words.str.contains(r"\d").to_numpy()[table.body.codes].any(axis=0)
    columns = np.setdiff1d(np.flatnonzero(has_digit), table.dates)  # Without comments.
    names = [table.labels[index][0] for index in columns]
    if table.across or not names or "" in names or len(set(names)) < len(names):
        raise SovriskError("its columns of prices do not each have a name.")
    factors, lines = np.divmod(np.arange(len(names) * len(table.body.rows)), len(table.body.rows))
    cells = read_cells(table, lines, columns[factors], factors)
    cells["factor"] = np.array(names)[factors[cells.index]]
    cells = cells[~cells["is_remark"]]

    bad = cells.dropna(subset="problem")
    if len(bad):
        raise SovriskError(f"in row {bad['row'].iloc[0]}, {bad['problem'].iloc[0]}.")
    repeated = cells["date"][cells.duplicated(["date", "factor"])]
    if len(repeated):
        raise SovriskError(f"it has {repeated.iloc[0]:%Y-%m-%d} twice. Keep one row for each date.")
    prices = cells.pivot(index="date", columns="factor", values="value").reindex(columns=names)
    not_prices = np.argwhere(~(prices.to_numpy() > 0))
    if len(not_prices):
        line, column = not_prices[0]
        raise SovriskError(
            f"{names[column]} on {prices.index[line]:%Y-%m-%d} is not a price above zero. Give "
            "prices or total return indices, not returns, and drop dates with a gap."
        )
    return prices
