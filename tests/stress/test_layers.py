"""A country's layers, and what is said beside them."""

import numpy as np
import pytest
from scipy import stats

from sovrisk import Settings, Shock, study_of, what_if


@pytest.fixture
def ask(invented):
    def tables(headline, shock=None, stress=None, **changes):
        settings = Settings(headline=headline, stress=stress or {})
        study = study_of(invented(**changes), settings, "XXX")
        return what_if(study, shock, parts=["scenario", "layers"])

    return tables


def call(assets, strike, vol, rate):
    """Black and Scholes, over one year."""
    d1 = (np.log(assets / strike) + rate) / vol + vol / 2
    return assets * stats.norm.cdf(d1) - strike * np.exp(-rate) * stats.norm.cdf(d1 - vol)


def test_local_debt_is_the_call_spread_above_foreign_debt(ask):
    tables = ask("textbook")
    today = tables["scenario_results"][0]
    above = [call(today["assets_usd"], top, today["asset_vol"], 0.04) for top in (99, 99 + 160)]
    _, local, junior = tables["debt_layers"]
    assert (local["barrier_usd"], local["value_usd"]) == pytest.approx((160, above[0] - above[1]))
    assert junior["value_usd"] == pytest.approx(above[1])


@pytest.mark.parametrize("headline", ["textbook", "monitor"])
def test_equal_claims_are_worth_the_same_per_dollar(ask, headline):
    foreign, local, _ = ask(headline, stress={"equal_priority": True})["debt_layers"]
    assert local["value_usd"] / 160 == pytest.approx(foreign["value_usd"] / 99)
    assert local["spread_bp"] == foreign["spread_bp"]


def test_assets_that_serve_foreign_creditors_do_not_value_local_debt(ask):
    tables = ask("fundamentals")
    foreign, local, junior = tables["debt_layers"]
    assert (local["status"], local["barrier_usd"]) == ("not applicable", 160)
    assert not local.keys() & {"value_usd", "spread_bp", "expected_loss_usd"}
    assets = tables["scenario_results"][0]["assets_usd"]
    assert foreign["value_usd"] + junior["value_usd"] == pytest.approx(assets)


def test_implied_assets_below_reserves_are_named_and_never_nil(ask):
    today, after = ask("monitor", Shock(reserves=-0.8), reserves_usd=500)["scenario_results"]
    assert "implied assets are below reserves" in today["note"]
    assert after["assets_usd"] == pytest.approx(0.2 * today["assets_usd"])

    _, ruined = ask("monitor", Shock(disaster=1.0))["scenario_results"]
    assert ruined["status"] == "losses exceed implied assets"
    assert "assets_usd" not in ruined
