"""`[services]`: how the public data services are reached."""

import os
from datetime import date
from typing import Annotated, Literal
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, SecretStr

from sovrisk.settings.section import Section

ServiceName = Literal[
    "bis", "ecb", "fred", "imf", "worldbank", "bcrd", "nbp", "frankfurter", "treasury", "cboe"
]


def _base_url(url: str) -> str:
    parts = urlsplit(url)
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
        raise ValueError("write a base URL such as https://host/path")
    if parts.query or parts.password:
        raise ValueError("a base URL is stored with each run: leave out any query or password")
    return url.rstrip("/")


BaseUrl = Annotated[str, AfterValidator(_base_url)]


class Urls(Section):
    """Where each service lives. Change one to go through a mirror or a gateway."""

    bis: BaseUrl = "https://stats.bis.org/api/v2"
    ecb: BaseUrl = "https://www.ecb.europa.eu/stats/eurofxref"
    fred: BaseUrl = "https://fred.stlouisfed.org"
    fred_api: BaseUrl = "https://api.stlouisfed.org"
    imf: BaseUrl = "https://api.imf.org/external/sdmx"
    worldbank: BaseUrl = "https://api.worldbank.org/v2"
    bcrd: BaseUrl = "https://cdn.bancentral.gov.do/documents/entorno-internacional/documents"
    nbp: BaseUrl = "https://api.nbp.pl/api"
    frankfurter: BaseUrl = "https://api.frankfurter.dev/v2"
    treasury: BaseUrl = "https://home.treasury.gov/resource-center/data-chart-center/interest-rates"
    cboe: BaseUrl = "https://cdn.cboe.com/api/global/us_indices/daily_prices"


class Services(Section):
    """No service needs a key. One that is given never appears in a log or in the warehouse."""

    start: date = Field(default=date(2000, 1, 1), ge=date(1950, 1, 1))
    incremental: bool = True
    disabled: tuple[ServiceName, ...] = ()
    #: FRED's terms forbid storing its data. Left unset, it is asked only if its key is given.
    use_fred: bool | None = None
    timeout_seconds: float = Field(default=45, gt=0)
    time_limit_seconds: float = Field(default=1200, gt=0)
    retries: int = Field(default=3, ge=0, le=10)
    backoff_seconds: float = Field(default=2, ge=0)
    max_wait_seconds: float = Field(default=120, ge=0)
    pause_seconds: float = Field(default=1, ge=0)
    fred_api_key: SecretStr | None = Field(default=None, exclude=True)
    imf_api_key: SecretStr | None = Field(default=None, exclude=True)
    urls: Urls = Field(default_factory=Urls)

    @property
    def switched_off(self) -> tuple[ServiceName, ...]:
        """The services that are never contacted."""
        use_fred = bool(self.api_key("fred")) if self.use_fred is None else self.use_fred
        if use_fred or "fred" in self.disabled:
            return self.disabled
        return (*self.disabled, "fred")

    def api_key(self, service: Literal["fred", "imf"]) -> str:
        """The key from the settings, else from `SOVRISK_<SERVICE>_API_KEY`, else empty."""
        secret = self.fred_api_key if service == "fred" else self.imf_api_key
        key = secret.get_secret_value() if secret else ""
        return (key or os.environ.get(f"SOVRISK_{service.upper()}_API_KEY", "")).strip()
