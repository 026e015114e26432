"""European Central Bank: reference rates per euro, the whole history in one zipped CSV."""

import io
import zipfile

import pandas as pd

from sovrisk.sources.services.http import Http, ServiceError, excerpt
from sovrisk.sources.services.replies import Query, read_csv, values
from sovrisk.sources.services.transport import MAX_REPLY_BYTES


def fetch(http: Http, query: Query) -> pd.DataFrame:
    """`query.code` is a currency, or `{currency}` for each country's own."""
    body = http.get("ecb", "/eurofxref-hist.zip", is_shared=True)
    try:
        with zipfile.ZipFile(io.BytesIO(body)) as archive:
            member = archive.getinfo("eurofxref-hist.csv")
            if member.file_size > MAX_REPLY_BYTES:
                raise ServiceError(f"the archive unpacks to over {MAX_REPLY_BYTES // 2**20} MB")
            return parse(archive.read(member), query)
    except zipfile.BadZipFile:
        got = "a damaged one" if body.startswith(b"PK") else excerpt(body) or "nothing"
        raise ServiceError(f"expected a zip archive, got: {got}") from None


def parse(body: bytes, query: Query) -> pd.DataFrame:
    """Units of currency per euro, for the countries whose currency has a column."""
    table = read_csv(body, ("Date", "USD")).set_index("Date")
    table["EUR"] = "1"
    columns = {c.iso3: query.code.format(currency=c.currency) for c in query.countries}
    wide = pd.DataFrame({iso3: table[name] for iso3, name in columns.items() if name in table})
    long = wide.rename_axis("Date").reset_index().melt("Date", var_name="country")
    return values(long["country"], long["Date"], long["value"])
