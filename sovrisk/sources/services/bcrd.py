"""Central Bank of the Dominican Republic: J.P. Morgan's EMBI spreads, as one workbook."""

from pathlib import Path

import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.settings.files import FileSpec
from sovrisk.sources.files import read_file
from sovrisk.sources.services.http import Http, ServiceError, excerpt
from sovrisk.sources.services.replies import Query


def fetch(http: Http, query: Query) -> pd.DataFrame:
    """`query.code` is the file's name. Values are percentage points, countries across."""
    body = http.get("bcrd", f"/{query.code}", is_shared=True)
    if not body.startswith(b"PK"):
        raise ServiceError(f"expected a workbook, got: {excerpt(body) or 'nothing'}")
    spec = FileSpec(path=Path(query.code), series="embi", unit="percent", duplicates="quarantine")
    spec = spec.model_copy(update={"allow_partial": True})  # One slip must not stop the rest.
    try:
        rows = read_file(spec, body).observations
    except SovriskError as error:
        fault = str(error).partition(". ")[0]  # The rest is advice on a user's own files.
        raise ServiceError(fault) from None
    # The sheet is kept by hand, and has mistyped dates and stray characters.
    return rows.loc[rows["problem"].isna(), ["country", "date", "value"]]
