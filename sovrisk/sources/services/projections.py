"""The WEO's projections: its figures for the years that end after its edition came out."""

from collections.abc import Sequence

import pandas as pd

from sovrisk.series import OBSERVATION_COLUMNS
from sovrisk.sources.services.catalogue import catalogue
from sovrisk.sources.services.downloads import Downloads, has_values
from sovrisk.sources.services.feeds import evaluate


def fetch_projections(downloads: Downloads, countries: Sequence[str]) -> pd.DataFrame:
    """Rows in the input format. A fiscal year stands for the calendar year of the same number."""
    rows = []
    for series, feed in catalogue().projections.items():
        if not all(map(downloads.is_on, feed.inputs)):
            continue
        answers = evaluate(downloads, series, feed, countries)
        edition = downloads.edition(feed.inputs[0])
        # An undated edition is known from today, which is never too early.
        available = pd.Timestamp(edition.day if edition else downloads.today)
        for country, answer in answers.items():
            if not has_values(answer):
                continue
            by_year = dict(zip(pd.DatetimeIndex(answer.index).year, answer.tolist(), strict=True))
            if series == "nominal_growth":
                by_year = _growth(by_year)
            for year, value in by_year.items():
                day = pd.Timestamp(year, 12, 31)
                if day > available:
                    rows.append((country, day, series, value, feed.unit, feed.source, available))
    return pd.DataFrame(rows, columns=list(OBSERVATION_COLUMNS))


def _growth(levels: dict[int, float]) -> dict[int, float]:
    """In per cent."""
    return {
        year: 100 * (level / levels[year - 1] - 1)
        for year, level in levels.items()
        if levels.get(year - 1)
    }
