"""What an observation or a scheduled payment must satisfy to be possible at all."""

from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

from sovrisk.expectations.rules import Rule, absent, between, matching, one_of, present
from sovrisk.records import is_projection
from sovrisk.series import GLOBAL_COUNTRY, GLOBAL_SERIES, MONEY, SERIES

_POSITIVE = {name for name, series in SERIES.items() if series.sign == "positive"}
_RATES = {name for name, series in SERIES.items() if series.sign == "rate"}
_SIGNED = {name for name, series in SERIES.items() if series.sign in ("rate", "any")}
#: Each series in each of its units, and the largest value that it can have there.
_LARGEST = {
    f"{name} in {unit_name}": unit.largest / unit.scale
    for name, series in SERIES.items()
    for unit_name, unit in series.units.items()
}

_LONGEST_PROJECTION_YEARS = 50

KNOWN_COUNTRY = matching("country", "^[A-Z]{3}$", "the country is not an ISO alpha-3 code")
READABLE = absent("problem", "a cell is unreadable")


def has_happened(column: str, since: int) -> list[Rule]:
    """A date is there, and lies between the start of the year `since` and now."""
    # A figure for the current month is dated on that month's last day.
    latest = datetime.now() + timedelta(days=31)
    out_of_range = f"the date is in the future, or before {since}"
    return [
        present(column, "the date is missing"),
        between(column, out_of_range, low=datetime(since, 1, 1), high=latest),
    ]


def observation_facts(frame: pd.DataFrame) -> pd.DataFrame:
    """The columns that `observation_rules` check."""
    series, value = frame["series"].astype("category"), frame["value"]
    series_and_unit = _series_and_unit(series, frame["unit"].astype("category"))
    largest = np.array([_LARGEST.get(pair, np.inf) for pair in series_and_unit.cat.categories])
    days = frame[["country", "date", "available"]]
    days = days.assign(series=series, readable=frame["problem"].isna())
    is_projected = is_projection(frame)
    delay_days = (frame["available"] - frame["date"]).dt.days
    return frame.assign(
        country=frame["country"].fillna(""),
        past_date=frame["date"].mask(is_projected, frame["available"]),
        unknown_series_and_unit=series_and_unit.mask(series_and_unit.isin(list(_LARGEST))),
        number=value.where(np.isfinite(value)),
        positive_value=value.where(series.isin(_POSITIVE)),
        unsigned_value=value.where(~series.isin(_SIGNED)),
        percent=value.where(series.isin(_RATES)),
        share_of_largest=value.abs() / largest[series_and_unit.cat.codes],
        holder=frame["country"].where(series.isin(GLOBAL_SERIES)),
        delay_days=delay_days.mask(is_projected),
        years_ahead=-delay_days / 365.25,
        is_alone_that_day=~(days.duplicated(keep=False) & days["readable"]),
    )


def _series_and_unit(series: "pd.Series[Any]", unit: "pd.Series[Any]") -> "pd.Series[str]":
    """Such as "vix in index", or empty if either is missing. Each pair is spelt out only once."""
    width = len(unit.cat.categories) + 1
    codes, pairs = pd.factorize(series.cat.codes.to_numpy(int) * width + unit.cat.codes.to_numpy())
    example = np.empty(len(pairs), int)  # A row that has each pair.
    example[codes] = np.arange(len(codes))
    names = series.iloc[example].astype("str") + " in " + unit.iloc[example].astype("str")
    return pd.Series(pd.Categorical(names.fillna("")).take(codes), series.index)


def observation_rules() -> list[Rule]:
    """No limit on a move is among these: a real devaluation must get through."""
    too_large = "the value is impossibly large; check its unit and its decimal mark"
    too_far_ahead = f"it is projected over {_LONGEST_PROJECTION_YEARS} years ahead"
    has_rival = "the same day has another value; give each its `available` date"
    return [
        READABLE,
        KNOWN_COUNTRY,
        absent("unknown_series_and_unit", "the series is unknown, or does not take this unit"),
        *has_happened("past_date", since=1900),
        present("number", "the value is not a finite number"),
        between("positive_value", "the value must be above zero", low=0, strict=True),
        between("unsigned_value", "the value is negative", low=0),
        between("percent", "the value is -100% or less", low=-100, strict=True),
        between("share_of_largest", too_large, high=1),
        one_of(
            "holder", [GLOBAL_COUNTRY], f"this series belongs under the country {GLOBAL_COUNTRY}"
        ),
        between("delay_days", "it was available before the day that it describes", low=0),
        between("years_ahead", too_far_ahead, high=_LONGEST_PROJECTION_YEARS),
        one_of("is_alone_that_day", [True], has_rival),
    ]


def schedule_facts(frame: pd.DataFrame) -> pd.DataFrame:
    """The columns that `schedule_rules` check."""
    amounts = frame[["principal", "interest"]]
    is_named = frame[["as_of", "liability", "due"]].notna().all(axis=1)
    return frame.assign(
        country=frame["country"].fillna(""),
        unit=frame["unit"].fillna(""),
        complete=is_named & amounts.abs().lt(np.inf).all(axis=1),
        smaller_amount=amounts.min(axis=1),
        days_ahead=(frame["due"] - frame["as_of"]).dt.days,
    )


def schedule_rules() -> list[Rule]:
    """Payments are complete, not negative, and still to come."""
    return [
        READABLE,
        KNOWN_COUNTRY,
        one_of("unit", MONEY, "the unit is not one of money"),
        one_of("complete", [True], "a date or an amount is missing"),
        between("smaller_amount", "the payment is negative", low=0),
        between("days_ahead", "the payment is not due after as_of", low=1),
    ]
