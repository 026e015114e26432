"""An input as the last fetch left it, so that the next asks only for what can have changed."""

import math
from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from sovrisk.sources.services.catalogue import catalogue

#: A larger change to the oldest value asked for again means that earlier ones changed too.
RESTATED = 0.01


def updated(old: pd.Series, new: pd.Series) -> pd.Series:
    """The values of both in date order, and the new one where both have a day."""
    days, first = np.unique(np.concatenate([new.index, old.index]), return_index=True)
    return pd.Series(np.concatenate([new, old])[first], index=days)


class Kept(NamedTuple):
    """A row of `meta.service_inputs`. No values mean that the service lacked the country."""

    request: str
    asked_from: date
    asked_on: date
    edition: str | None
    values: pd.Series

    def serves(self, name: str, start: date, today: date) -> bool:
        """Whether it answers what the catalogue now asks under this name, for these days."""
        entry = catalogue().inputs.get(name)
        if entry is None or entry.key != self.request:
            return False
        return self.asked_from <= start and self.asked_on <= today

    def is_restated_by(self, recent: pd.Series) -> bool:
        """Whether recent values fail to link up with these, so that the rest is needed too."""
        if recent.empty:
            return False
        first_value = self.values.get(recent.index[0], math.nan)
        return not math.isclose(recent.iloc[0], first_value, rel_tol=RESTATED)

    def continued_by(self, recent: pd.Series, since: date) -> pd.Series:
        """The whole history. It is empty if the reply should have repeated values, and has none."""
        if recent.empty and (self.values.index >= pd.Timestamp(since)).any():
            return recent
        return updated(self.values, recent)


#: By input and country.
KeptInputs = Mapping[tuple[str, str], Kept]
