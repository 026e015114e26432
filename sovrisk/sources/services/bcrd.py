"""Central Bank of the Dominican Republic: J.P. Morgan's EMBI spreads, as one workbook."""

import io
from datetime import date

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook

from sovrisk.sources.countries import find_country
from sovrisk.sources.services.http import Http, ServiceError, excerpt
from sovrisk.sources.services.replies import Query, values


def fetch(http: Http, query: Query) -> pd.DataFrame:
    """`query.code` is the file's name. Values are percentage points, countries across."""
    body = http.download("bcrd", f"/{query.code}")
    try:
        rows = CalamineWorkbook.from_filelike(io.BytesIO(body)).get_sheet_by_index(0).to_python()
    except CalamineError:
        raise ServiceError(f"expected a workbook, got: {excerpt(body) or 'nothing'}") from None
    top = next((n for n, row in enumerate(rows) if str(row[0]).strip() == "Fecha"), None)
    if top is None:
        raise ServiceError(f"{query.code} has no column headed Fecha")
    countries = [find_country(str(name), currencies=False) for name in rows[top]]
    days = _days([row[0] for row in rows[top + 1 :]])
    # The sheet is kept by hand: a cell that is not a number (N/A, a backtick) is a missing value.
    cells = [
        (country, day, cell)
        for day, row in zip(days, rows[top + 1 :], strict=True)
        for country, cell in zip(countries, row, strict=True)
        if day and country and isinstance(cell, int | float)
    ]
    return values((c[0] for c in cells), (c[1] for c in cells), (c[2] for c in cells))


def _days(cells: list[object]) -> list[str]:
    """Each row's ISO date; empty where it is absent, mistyped or also claimed by another row."""
    typed = pd.Series([cell if isinstance(cell, date) else None for cell in cells], dtype=object)
    texts = pd.Series([str(cell).strip() for cell in cells], dtype=object)
    spelt = pd.to_datetime(texts, format="%d-%b-%y", errors="coerce")
    days = pd.to_datetime(typed).fillna(spelt).dropna().dt.normalize()
    # Rows run oldest first, so a date outside its neighbours' has a slip in it.
    before, after = days.shift(1), days.shift(-1)
    days = days[~((before <= after) & ~days.between(before, after))].drop_duplicates(keep=False)
    return days.dt.strftime("%Y-%m-%d").reindex(typed.index, fill_value="").tolist()
