"""Central Bank of the Dominican Republic: J.P. Morgan's EMBI spreads, as one workbook."""

import tempfile
from pathlib import Path

import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.settings.files import FileSpec
from sovrisk.sources.files import read_file
from sovrisk.sources.services.http import Http, ServiceError, excerpt
from sovrisk.sources.services.replies import Query


def fetch(http: Http, query: Query) -> pd.DataFrame:
    """`query.code` is the file's name. It is kept by hand, so it goes through the file reader."""
    body = http.download("bcrd", f"/{query.code}")
    if not body.startswith(b"PK"):
        raise ServiceError(f"expected a workbook, got: {excerpt(body) or 'nothing'}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, query.code)
        path.write_bytes(body)
        try:
            found = read_file(FileSpec(path=path, series="embi", unit="percent")).observations
        except SovriskError as error:
            raise ServiceError(str(error).replace(str(path), query.code)) from None
    readable = found.loc[found["problem"].isna(), ["country", "date", "value"]]
    if readable.empty:
        raise ServiceError(f"{query.code} holds no spread that can be read")
    return readable
