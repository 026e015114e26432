"""A history of prices: a column of dates, and a column for each factor."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.settings.files import FileSpec
from sovrisk.sources.files.cells import read_cells
from sovrisk.sources.files.reader import file_content, only_table

_LAYOUT = "It needs a column of dates, then a column of prices for each factor."


def read_prices(path: Path) -> pd.DataFrame:
    """Prices by date, oldest first. A gap or a bad cell is an error: it would bias a covariance."""
    try:
        return _read(FileSpec(path=path))
    except SovriskError as error:
        # The reader's remedies are options of `ingest`, which a history does not pass through.
        sentences = re.split(r"(?<=\.) ", re.sub(r" \(see --\S+\)", "", str(error)))
        kept = [sentence for sentence in sentences if "--" not in sentence]
        kept += ["Write ISO dates and decimal points."] * (kept != sentences)
        raise SovriskError(f"Cannot read {path}: {' '.join(kept)} {_LAYOUT}") from None


def _read(spec: FileSpec) -> pd.DataFrame:
    table = only_table(file_content(spec.path), spec, [])
    factors = [int(i) for i in np.flatnonzero(table.body.codes.any(axis=0)) if i not in table.dates]
    names = [table.labels[index][0] for index in factors]
    if table.across or not names or "" in names or len(set(names)) < len(names):
        raise SovriskError("its columns of prices do not each have a name.")
    count = len(table.body.rows)
    lines, groups = np.tile(np.arange(count), len(factors)), np.arange(len(factors)).repeat(count)
    cells = read_cells(table, spec, lines, np.array(factors)[groups], groups, tidy=False)
    cells = cells.assign(factor=np.array(names)[groups[cells.index]])[~cells["aside"]]
    for row, problem in cells.dropna(subset="problem")[["row", "problem"]].to_numpy():
        raise SovriskError(f"in row {row}, {problem}.")
    for day in cells["date"][cells.duplicated(["date", "factor"])]:
        raise SovriskError(f"it has {day:%Y-%m-%d} twice. Keep one row for each date.")
    prices = cells.pivot(index="date", columns="factor", values="value").reindex(columns=names)
    for line, column in np.argwhere(~(prices.to_numpy() > 0)):
        raise SovriskError(
            f"{names[column]} on {prices.index[line]:%Y-%m-%d} is not a price above zero. Give "
            "prices or total return indices, not returns, and drop dates with a gap."
        )
    return prices
