from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sovrisk.errors import SovriskError
from sovrisk.model.layers.tranches import layers
from sovrisk.model.merton import price
from sovrisk.model.policy.operations import Policy
from sovrisk.model.shocks.assumptions import Assumptions
from sovrisk.model.shocks.banks import calibrate_sectors
from sovrisk.model.shocks.feedback import feed_back
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.reverse import reverse_stress
from sovrisk.model.shocks.scenarios import SCENARIOS, replay
from sovrisk.model.shocks.shock import NO_SHOCK, SHOCKS, Shock
from sovrisk.model.specs import FUNDAMENTALS, MONITOR, TEXTBOOK

ADVERSE = {
    "disaster": 0.02,
    "depreciation": 0.2,
    "fx_vol": 0.05,
    "other_vol": 0.1,
    "local_rate": 0.02,
    "dollar_rate": 0.02,
    "reserves": -0.2,
    "growth": -0.03,
    "primary_balance": -0.01,
    "contingent_liabilities": 0.05,
    "stock_market": -0.3,
    "other_assets": -0.05,
    "vix": 10,
    "inflation": 0.1,
    "foreign_debt": 0.2,
    "debt_service": 0.2,
}


def distance(*args):
    return revalue(*args).valuation.distance_to_distress


def test_a_zero_shock_is_exactly_the_baseline(invented, sectors, spec):
    position = invented(spec, **sectors)
    monitor = spec.assess(position.sheet, spec.horizon_years)
    outcome = revalue(position, Shock(), Policy()).valuation
    for name in ("assets", "asset_vol", "barrier", "distance_to_distress", "spread_bp"):
        assert getattr(outcome, name) == getattr(monitor, name)


@pytest.mark.parametrize(
    ("spec", "name"),
    [(FUNDAMENTALS, name) for name in SHOCKS]
    + [(MONITOR, name) for name in SHOCKS if name != "inflation"],
    ids=lambda value: getattr(value, "family", value),
)
def test_each_shock_hurts_and_its_opposite_helps(invented, sectors, spec, name):
    inflation = 0.2 if name == "inflation" else 0.05
    position, size = invented(spec, inflation=inflation, **sectors), ADVERSE[name]
    worse, better = (distance(position, Shock(**{name: s})) for s in (size, -size))
    assert worse < distance(position) < better


def test_a_depreciation_is_what_the_monitor_would_show(invented, spec):
    vol = 0.3 + 0.4 * np.log(1.25)
    after = invented(
        spec, fx_rate=3.75, base_money_usd=32, lc_debt_usd=128, gdp_usd=480, lcl_vol=vol
    )
    shocked = distance(invented(spec), Shock(depreciation=0.25))
    assert shocked == pytest.approx(after.baseline.distance_to_distress)


@pytest.mark.parametrize(
    ("shock", "change"),
    [
        (Shock(reserves=-0.5), -30),
        (Shock(contingent_liabilities=0.1), -60),
        (Shock(primary_balance=0.01), 18),
        (Shock(growth=-0.04), -18),
        (Shock(local_rate=0.01), -1.6 * (1 / 3 + 2 / 3 + 1)),
        (Shock(dollar_rate=0.01), -1.5 * (1 / 5 + 2 / 5 + 3 / 5)),
    ],
)
def test_flows_reach_assets_dollar_for_dollar(invented, shock, change):
    position = invented(TEXTBOOK, Assumptions(discount_rate=0))
    after = revalue(position, shock).valuation.assets
    assert after - position.baseline.assets == pytest.approx(change)


def test_assets_split_as_in_dsa_equations_5_and_6(invented):
    position = invented(contingent_liabilities_usd=25)
    today, surplus = revalue(position), 12 * (1 - 1.05**-10) / 0.05
    assert today.primary_surplus_usd == pytest.approx(surplus)
    assert today.other_assets_usd == pytest.approx(position.baseline.assets - 60 + 25 - surplus)
    after = revalue(position, Shock(primary_balance=0.01, contingent_liabilities=0.05))
    assert after.contingent_liabilities_usd == pytest.approx(55)
    assert after.other_assets_usd == pytest.approx(today.other_assets_usd)


def test_unknown_parts_stay_in_the_remainder(invented):
    outcome = revalue(invented(gdp_usd=None, reserves_usd=None))
    assert np.isnan([outcome.primary_surplus_usd, outcome.contingent_liabilities_usd]).all()
    assert outcome.other_assets_usd == outcome.valuation.assets


def test_claims_add_up_to_assets_under_any_shock(invented, sectors, spec):
    rng = np.random.default_rng(0)
    shock = Shock(**{name: size * rng.uniform(-3, 3, 500) for name, size in ADVERSE.items()})
    outcome = revalue(invented(spec, **sectors), shock, Policy(swap_share=0.2, buyback_share=0.1))
    v = outcome.valuation
    np.testing.assert_allclose(v.risky_debt + v.junior_claim, v.assets)
    local_debt = outcome.local_debt_usd * outcome.local_cover
    np.testing.assert_allclose(v.risky_debt + local_debt + outcome.capital_usd, v.assets)
    assert outcome.capital_usd.min() >= 0


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    st.floats(1, 1e4),
    st.floats(0.05, 1),
    st.lists(st.floats(1, 200), min_size=1, max_size=6),
    st.booleans(),
)
def test_any_number_of_layers_adds_up_and_the_junior_pay_more(assets, vol, sizes, equal):
    tranches, junior = layers(price(assets, vol, 1, 0.03, 5), sizes, equal_priority=equal)
    assert sum(t.value for t in tranches) + junior == pytest.approx(assets)
    spreads = [float(t.spread_bp) for t in tranches]
    assert spreads == sorted(spreads)


def test_losses_beyond_all_assets_mean_default_and_not_nan(invented):
    v = revalue(invented(), Shock(contingent_liabilities=5)).valuation
    assert v.default_probability == pytest.approx(1)
    assert 1e4 < v.spread_bp < np.inf


def test_shocks_compose():
    both = Shock(depreciation=0.3, reserves=-0.6, local_rate=0.01) + Shock(
        depreciation=0.1, reserves=-0.6, local_rate=0.02
    )
    assert (both.depreciation, both.reserves, both.local_rate) == pytest.approx((0.43, -0.84, 0.03))


def test_a_replay_arrives_at_the_later_week(invented):
    market = {"fx_rate": 4.5, "lcl_vol": 0.4, "vix": 45, "base_money_usd": 40 / 1.5}
    before, after = invented(), invented(**market, lc_debt_usd=160 / 1.5, gdp_usd=400)
    shock = replay(before.sheet, after.sheet, before.assumptions)
    assert distance(before, shock) == pytest.approx(after.baseline.distance_to_distress)
    later = invented(local_rate=0.16, reserves_usd=45, primary_balance=None)
    shock = replay(before.sheet, later.sheet, before.assumptions)
    assert (shock.local_rate, shock.reserves, shock.primary_balance) == pytest.approx(
        (0.06, -0.25, 0)
    )


def test_a_buyback_retires_the_nearest_debt_and_its_interest(invented):
    outcome = revalue(invented(), NO_SHOCK, Policy(buyback_usd=50))
    assert outcome.valuation.barrier == pytest.approx(0 + 6 + 0.5 * 100)
    assert outcome.sheet.reserves_usd == 10


def test_a_longer_maturity_spreads_the_debt_over_more_years(invented):
    outcome = revalue(invented(), NO_SHOCK, Policy(foreign_maturity_years=1))
    assert outcome.valuation.barrier == pytest.approx(25 + 9 + 0.5 * 125)


@pytest.mark.parametrize(
    ("changes", "shock", "policy", "message"),
    [
        ({}, {}, {"buyback_usd": 61}, "buyback above reserves.*61.*60"),
        ({}, {}, {"swap_usd": 150}, "retires all foreign debt"),
        ({}, {}, {"swap_usd": -1}, "swap_usd must be zero or more"),
        ({}, {"reserves": -20}, {}, "write -0.2"),
        ({}, {"stock_market": -0.1}, {}, "bank_equity"),
        ({"gdp_usd": None}, {"growth": -0.1}, {}, "Missing input: gdp"),
        ({"gdp_usd": None}, {}, {"primary_surplus": 0.01}, "Missing input: gdp"),
        ({"reserves_usd": None}, {}, {"buyback_usd": 1}, "Missing input: reserves"),
        ({"lcl_vol": None}, {}, {}, "lacks lcl_vol"),
        ({"base_money_usd": 0, "lc_debt_usd": 0}, {}, {}, "cannot be calibrated"),
        ({"bank_equity_usd": 5}, {}, {}, "lacks bank_equity_vol"),
        ({"reserve": 5}, {}, {}, "Unknown balance sheet item 'reserve'"),
    ],
)
def test_what_cannot_be_done_says_why(invented, changes, shock, policy, message):
    with pytest.raises(SovriskError, match=message):
        revalue(invented(**changes), Shock(**shock), Policy(**policy))


def test_sectors_are_calibrated_as_in_matlabs_example(invented):
    banks = {"bank_equity_usd": 2.6406e7, "bank_equity_vol": 0.7103, "bank_liabilities_usd": 4e7}
    position = invented(TEXTBOOK, Assumptions(guarantee_share=0.8), risk_free_1y=0.05, **banks)
    bank = calibrate_sectors(position)["bank"]
    assert (bank.assets, bank.asset_vol) == pytest.approx((6.4210e7, 0.3010), rel=2e-4)
    put = 4e7 * np.exp(-0.05) - (64209834.1497 - 2.6406e7)
    assert revalue(position).guarantee_usd == pytest.approx(0.8 * put)


def test_corporate_losses_reach_the_sovereign_through_the_banks(invented, sectors):
    crash, position = Shock(stock_market=-0.4), invented(**sectors)
    before, after = revalue(position), revalue(position, crash)
    growth = after.guarantee_usd - before.guarantee_usd
    assert growth > 0
    assert before.valuation.assets - after.valuation.assets == pytest.approx(growth)
    for cut in (Assumptions(corporate_bank_share=0), Assumptions(guarantee_share=0)):
        assert distance(replace(position, assumptions=cut), crash) == distance(position)


def test_reverse_stress_lands_on_each_level(invented, spec):
    position = invented(spec)
    today = distance(position)
    sizes = reverse_stress(position, [today + 1, today - 0.05, today - 0.2, -50])
    assert list(sizes) == ["depreciation", "local_rate", "reserves"]
    for factor, (passed, near, far, never) in sizes.items():
        assert passed == 0
        assert np.isnan(never)
        reached = distance(position, Shock(**{factor: np.array([near, far])}))
        assert reached == pytest.approx([today - 0.05, today - 0.2], abs=1e-4)


def test_feedback_settles_on_a_fixed_point_worse_than_the_shock(invented):
    position, shock = invented(), SCENARIOS["external_shock"]
    total = feed_back(position, shock).shock
    rise = (revalue(position, total).local_premium_bp - revalue(position).local_premium_bp) / 1e4
    assert total.local_rate == pytest.approx(0.025 + 0.25 * rise, abs=1e-6)
    assert 1 + total.depreciation == pytest.approx(1.3 * np.exp(rise), abs=1e-6)
    assert distance(position, total) < distance(position, shock)
    assert distance(position, feed_back(position, Shock()).shock) == distance(position)


def test_feedback_reports_a_spiral(invented):
    jumpy = Assumptions(rate_per_premium=2, depreciation_per_premium=8)
    assert feed_back(invented(assumptions=jumpy), SCENARIOS["external_shock"]).shock is None
