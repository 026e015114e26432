"""Read rows of `balance_sheets` as the model's arrays."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from sovrisk.model.sheet import BalanceSheet


def to_sheet(columns: Mapping[str, Any] | Any) -> BalanceSheet:
    """From a data frame, the result of `fetchnumpy`, or one row by name. NULL becomes NaN.

    So does a column that is absent, as from a warehouse of an earlier release.
    """
    arrays: dict[str, Any] = {}
    for field in fields(BalanceSheet):
        if field.name not in columns:
            column = np.full(np.shape(columns["fx_rate"]), np.nan)
        else:
            column = columns[field.name]
        arrays[field.name] = np.ma.filled(np.ma.asarray(column, dtype=float), np.nan)
    return BalanceSheet(**arrays)
