from pathlib import Path

import pytest

from sovrisk.model.hand_written import position_of
from sovrisk.model.merton import price
from sovrisk.model.shocks.assumptions import Assumptions
from sovrisk.model.specs import MONITOR, TEXTBOOK
from sovrisk.results.reading import study_of
from sovrisk.settings import Settings
from sovrisk.settings.loading import read_toml

EXAMPLES = Path(__file__).parents[2] / "docs/examples"

INVENTED = {
    "fx_rate": 3.0,
    "fx_rate_mean": 2.9,
    "base_money_usd": 40.0,
    "lc_debt_usd": 160.0,
    "lcl_vol": 0.3,
    "fx_debt_usd": 150.0,
    "fx_debt_short_usd": 30.0,
    "fx_interest_usd": 9.0,
    "reserves_usd": 60.0,
    "gdp_usd": 600.0,
    "primary_balance": 0.02,
    "local_rate": 0.1,
    "risk_free_1y": 0.04,
    "vix": 20.0,
}


@pytest.fixture
def sectors():
    return {
        "bank_equity_usd": 30.0,
        "bank_equity_vol": 0.6,
        "bank_liabilities_usd": 300.0,
        "corporate_equity_usd": 150.0,
        "corporate_equity_vol": 0.55,
        "corporate_liabilities_usd": 250.0,
    }


@pytest.fixture(params=[TEXTBOOK, MONITOR], ids=["textbook", "monitor"])
def spec(request):
    return request.param


@pytest.fixture
def free():
    """Assumptions under which policies cost nothing, as in the papers."""
    return Assumptions(carry_years=0, tender_premium=0, fiscal_multiplier=0)


@pytest.fixture
def invented():
    """Builds an invented sovereign. A value of None removes that input."""

    def build(spec=MONITOR, assumptions=None, **changes):
        values = {name: x for name, x in (INVENTED | changes).items() if x is not None}
        return position_of(spec, assumptions, **values)

    return build


@pytest.fixture
def gapen():
    """The hypothetical sovereign of Gapen et al. (2005): assets 175, volatility 38%."""
    claims = price(175, 0.38, 100, 0.04, 1)
    lcl = float(claims.junior_claim)
    return position_of(
        base_money_usd=lcl / 2,
        lc_debt_usd=lcl / 2,
        lcl_vol=float(0.38 * 175 * (1 + claims.put_delta) / lcl),
        fx_vol=0.15,
        fx_debt_usd=160,
        fx_debt_short_usd=40,
        reserves_usd=40,
        local_rate=0.17,
        risk_free_1y=0.04,
    )


@pytest.fixture
def example_flags():
    sheet, settings = (EXAMPLES / f"commodity-{name}.toml" for name in ("sheet", "settings"))
    return "--sheet", sheet, "--config", settings


@pytest.fixture
def example():
    """Builds a study of the docs' oil exporter or importer. Keywords replace tables of settings."""

    def build(country="XEX", **tables):
        settings = Settings(**read_toml(EXAMPLES / "commodity-settings.toml") | tables)
        position = position_of(**read_toml(EXAMPLES / "commodity-sheet.toml"))
        return study_of(position, settings, country)

    return build
