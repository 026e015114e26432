"""Shocks under the spec that values assets from their parts."""

from dataclasses import replace

import numpy as np
import pytest

from sovrisk.model.hand_written import position_of
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.shock import Shock
from sovrisk.model.specs import FUNDAMENTALS, MONITOR, TEXTBOOK

KNOWN = {"real_growth": 0.03, "inflation": 0.06, "fx_vol": 0.1, "risk_free_5y": 0.04}
EVERY_SPEC = pytest.mark.parametrize(
    "spec", [TEXTBOOK, MONITOR, FUNDAMENTALS], ids=lambda spec: spec.default_curve
)


def distance(position, **sizes):
    return revalue(position, Shock(**sizes)).valuation.distance_to_distress


@pytest.mark.parametrize(
    ("sizes", "later"),
    [
        ({"local_rate": 0.05}, {"local_rate": 0.15}),
        ({"inflation": 0.2}, {"inflation": 0.26}),
        ({"dollar_rate": 0.03}, {"risk_free_5y": 0.07}),
        ({"vix": 15}, {"vix": 35}),
        ({"fx_vol": 0.1}, {"fx_vol": 0.2}),
        ({"reserves": -0.5}, {"reserves_usd": 30}),
        ({"primary_balance": -0.03}, {"primary_balance": -0.01}),
        ({"growth": -0.05}, {"real_growth": -0.02, "gdp_usd": 570}),
        ({"debt_service": 1.0}, {"fx_debt_short_usd": 60}),
        (
            {"foreign_debt": 1.0},
            {"fx_debt_usd": 300, "fx_debt_short_usd": 60, "fx_interest_usd": 18},
        ),
        (
            {"depreciation": 0.25},
            {"fx_rate": 3.75, "gdp_usd": 480, "lc_debt_usd": 128, "fx_vol": 0.1892574205},
        ),
    ],
)
def test_a_shock_gives_what_a_week_with_those_inputs_would_show(invented, sizes, later):
    weekly = invented(FUNDAMENTALS, **KNOWN | later).baseline.distance_to_distress
    assert distance(invented(FUNDAMENTALS, **KNOWN), **sizes) == pytest.approx(weekly)


@pytest.mark.parametrize("name", ["local_rate", "inflation", "dollar_rate", "vix", "fx_vol"])
def test_a_shock_to_an_unknown_input_moves_its_stand_in(name):
    least = position_of(
        FUNDAMENTALS, fx_debt_usd=150, fx_debt_short_usd=30, reserves_usd=60, gdp_usd=600
    )
    assert distance(least) == least.baseline.distance_to_distress
    assert distance(least, **{name: 0.1}) < distance(least)


def test_losses_beyond_fiscal_capacity_are_borrowed(invented):
    position = invented(FUNDAMENTALS)
    today = position.baseline
    losses = np.array([0.1, 0.5, 1, 2, 5])
    after = revalue(position, Shock(disaster=losses)).valuation
    assert after.assets.min() > 60
    assert after.assets - after.barrier == pytest.approx(
        today.assets - today.barrier - 600 * losses
    )
    assert all(np.diff(after.distance_to_distress) < 0)


@EVERY_SPEC
def test_a_rate_below_inflation_buys_nothing(invented, spec):
    position = invented(spec, inflation=0.08)
    assert distance(position, local_rate=-0.02) > distance(position)
    assert distance(position, local_rate=-0.06) == pytest.approx(
        distance(position, local_rate=-0.02)
    )
    overheated = replace(invented(spec), nominal_growth=0.2)
    assert distance(overheated, local_rate=-0.06) == distance(overheated)


@EVERY_SPEC
@pytest.mark.parametrize("with_companies", [False, True])
@pytest.mark.parametrize(
    ("name", "largest"), [("depreciation", 3), ("local_rate", 0.5), ("growth", -0.2)]
)
def test_the_guarantee_grows_in_a_crisis(invented, sectors, spec, with_companies, name, largest):
    supplied = {key: x for key, x in sectors.items() if with_companies or key.startswith("bank")}
    crisis = Shock(**{name: np.linspace(0, largest, 20)})
    with_banks, without = (
        revalue(invented(spec, **supplied), crisis),
        revalue(invented(spec), crisis),
    )
    assert all(np.diff(with_banks.guarantee_usd) > 0)
    harm = without.valuation.distance_to_distress - with_banks.valuation.distance_to_distress
    assert harm[0] == 0
    assert harm[1] > 0
