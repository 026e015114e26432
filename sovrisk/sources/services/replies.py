"""What the connectors share: the question put to them, and strict readers for their replies."""

import io
import json
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from sovrisk.sources.services.http import Edition, Http, ServiceError, excerpt

_MISSING = {None, "", ".", "N/A", "NA"}
_AMERICAN_DATE = re.compile(r"^(\d\d)/(\d\d)/(\d{4})$")
_PERIOD = re.compile(r"(\d{4})(?:-?Q([1-4])|(?:-?M|-)(0[1-9]|1[0-2]))?")


@dataclass(frozen=True)
class Country:
    """A market, in the codes that the services use."""

    iso3: str
    iso2: str
    currency: str


@dataclass(frozen=True)
class Query:
    """One published series for several countries. A reply may hold more than was asked for."""

    dataset: str
    code: str
    countries: tuple[Country, ...]
    since: date
    today: date = field(default_factory=date.today)
    #: Whether the WEO's estimates and projections count as values.
    all_years: bool = False


def period_end(period: str) -> np.datetime64:
    """The last day of `2024`, `2024Q1`, `2024-Q1`, `2024M03`, `2024-M03`, `2024-03` or a day."""
    match = _PERIOD.fullmatch(period)
    if match is None:
        return np.datetime64(date.fromisoformat(period))
    year, quarter, month = match.groups()
    last_month = int(month) if month else 3 * int(quarter or 4)
    next_month = np.datetime64(year, "M") + np.timedelta64(last_month, "M")
    return next_month - np.timedelta64(1, "D")


def american_dates(days: Iterable[str]) -> list[str]:
    """Days such as `01/31/2024` in ISO form. Those that already are stay as they are."""
    return [_AMERICAN_DATE.sub(r"\3-\1-\2", day) for day in days]


def values(countries: Iterable[str], periods: Iterable[str], cells: Iterable[Any]) -> pd.DataFrame:
    """A connector's answer: `country, date, value`, indexed by position in the arguments.

    Missing values are left out, and unreadable ones raise.
    """
    numbers = np.array([np.nan if cell in _MISSING else float(cell) for cell in _listed(cells)])
    kept = np.flatnonzero(~np.isnan(numbers))
    codes, distinct = pd.factorize(np.array(_listed(periods), dtype=object)[kept])
    ends = np.array([period_end(period) for period in distinct], dtype="datetime64[us]")
    names = np.array(_listed(countries), dtype=object)[kept]
    return pd.DataFrame({"country": names, "date": ends[codes], "value": numbers[kept]}, index=kept)


def _listed(items: Iterable[Any]) -> list[Any]:
    """A column of text is many times slower to walk through than to convert."""
    return items.tolist() if isinstance(items, pd.Series) else list(items)


def read_json(body: bytes) -> Any:
    """The body as JSON."""
    try:
        return json.loads(body.decode("utf-8-sig"))
    except ValueError:
        raise ServiceError(f"expected JSON, got: {excerpt(body) or 'nothing'}") from None


def read_csv(body: bytes, required: Sequence[str]) -> pd.DataFrame:
    """The body as a table of text that has the required columns."""
    try:
        table = pd.read_csv(
            io.BytesIO(body), dtype=str, na_filter=False, encoding="utf-8-sig", index_col=False
        )
    except ValueError:
        table = pd.DataFrame()
    if not set(required) <= set(table.columns):
        wanted = ", ".join(required)
        raise ServiceError(f"expected CSV with {wanted}, got: {excerpt(body) or 'nothing'}")
    return table


def note_edition(http: Http, query: Query, published: str | None, updated: str = "") -> None:
    """Keep the edition that a data set's first reply states, if it can be read."""
    with suppress(ValueError):
        day = date.fromisoformat(str(published)[:10])
        http.editions.setdefault(query.dataset, Edition(day, f"{published} {updated}".strip()))


def check_total(received: int, total: int) -> None:
    """Refuse a paged reply that does not add up."""
    if received != total:
        raise ServiceError(f"the pages hold {received} rows, but the reply announced {total}")
