"""The papers' tables and signs."""

from dataclasses import replace

import numpy as np
import pytest

from sovrisk.model.layers.tranches import layers
from sovrisk.model.merton import price, sensitivities
from sovrisk.model.policy.operations import POLICIES, Policy
from sovrisk.model.shocks.assumptions import Assumptions
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.scenarios import SCENARIOS
from sovrisk.model.shocks.shock import NO_SHOCK, Shock
from sovrisk.model.simulation.dispersion import Dispersion
from sovrisk.model.simulation.draws import draw_shocks
from sovrisk.model.simulation.measures import simulate


@pytest.mark.parametrize(
    ("scenario", "sheet", "distance", "probability", "spread", "assets_down", "vol_up"),
    [
        ("outflow", (155, 0.43, 35), 0.8972, 0.1848, 366.95, 15.77, 28.09),
        ("baseline", (175, 0.38, 40), 1.3879, 0.0826, 124.66, 7.32, 15.93),
        ("inflow", (195, 0.37, 45), 1.7281, 0.0420, 55.73, 3.79, 9.46),
    ],
)
def test_gapen_table_6(gapen, scenario, sheet, distance, probability, spread, assets_down, vol_up):
    outcome = revalue(gapen, SCENARIOS.get(scenario, NO_SHOCK))
    v = outcome.valuation
    assert (v.assets, v.asset_vol, outcome.sheet.reserves_usd) == pytest.approx(sheet)
    assert v.distance_to_distress == pytest.approx(distance, abs=5e-5)
    assert v.default_probability == pytest.approx(probability, abs=5e-5)
    changes = sensitivities(v)
    spreads = (v.spread_bp, changes["spread_bp_assets_down"], changes["spread_bp_vol_up"])
    assert spreads == pytest.approx((spread, assets_down, vol_up), abs=5e-3)


def test_gapen_box_2_charges_three_years_of_interest_on_floating_debt(gapen):
    floating = replace(gapen, assumptions=Assumptions(discount_rate=0.17, local_maturity_years=1))
    cost = 0.05 * gapen.sheet.lc_debt_usd * (1 / 1.17 + 1 / 1.17**2 + 1 / 1.17**3)
    assert revalue(floating, Shock(local_rate=0.05)).valuation.assets == pytest.approx(175 - cost)
    assert revalue(floating, Shock(local_rate=-0.05)).valuation.assets == pytest.approx(175 + cost)


@pytest.mark.parametrize(
    ("strategy", "assets", "barrier", "reserves", "issued"),
    [
        ("swap", 175, 90, 40, 10),
        ("accumulate", 185, 100, 50, 10),
        ("swap_and_accumulate", 185, 90, 50, 20),
    ],
)
def test_gapen_strategies_move_the_balance_sheet(
    gapen, free, strategy, assets, barrier, reserves, issued
):
    gapen = replace(gapen, assumptions=free)
    outcome = revalue(gapen, NO_SHOCK, *POLICIES[strategy])
    v, sheet = outcome.valuation, outcome.sheet
    assert (v.assets, v.asset_vol, v.barrier) == pytest.approx((assets, 0.38, barrier))
    assert sheet.reserves_usd == pytest.approx(reserves)
    assert sheet.lc_debt_usd - gapen.sheet.lc_debt_usd == pytest.approx(issued)


def test_gapen_strategies_improve_mean_and_tail_in_his_order(gapen, free):
    gapen = replace(gapen, assumptions=free)
    rates = ("depreciation", "local_rate")
    dispersion = Dispersion(rates, np.array([0.1, 0.2]), np.array([[1, 0.6], [0.6, 1]]))
    draws = draw_shocks(gapen, dispersion, np.random.default_rng(1))
    names = ("none", "accumulate", "swap", "swap_and_accumulate")
    runs = [simulate(gapen, draws, *POLICIES.get(name, ())).distributions for name in names]
    for statistic in ("mean", "quantile"):
        distance, probability, spread = (
            np.array([getattr(run[measure], statistic) for run in runs])
            for measure in ("distance_to_distress", "default_probability", "spread_bp")
        )
        assert all(np.diff(distance) > 0)
        assert all(np.diff(probability) < 0)
        assert all(np.diff(spread) < 0)
        # The paper has the two together gain more than their sum. Here they gain less.
        gain = spread[0] - spread
        assert gain[3] < gain[1] + gain[2]


def test_layer_values():
    valuation = price(175, 0.38, 100, 0.04, 1)
    (senior, subordinated), junior = layers(valuation, [100, 30])
    assert (senior.spread_bp, subordinated.spread_bp) == pytest.approx((124.66, 1705.38), abs=5e-3)
    assert junior == pytest.approx(55.8069, abs=5e-5)
    equals, junior = layers(valuation, [100, 30], equal_priority=True)
    assert [t.spread_bp for t in equals] == pytest.approx([467.89, 467.89], abs=5e-3)
    assert junior == pytest.approx(55.8069, abs=5e-5)


def indicators(outcome):
    v = outcome.valuation
    return np.array([v.distance_to_distress, v.spread_bp, outcome.local_premium_bp])


BETTER, WORSE = [1, -1, -1], [-1, 1, 1]


@pytest.mark.parametrize(
    ("shock", "policy", "channel", "direction", "signs"),
    [
        (Shock(primary_balance=0.01), Policy(), "assets", 1, BETTER),
        (Shock(reserves=0.2), Policy(), "assets", 1, BETTER),
        (NO_SHOCK, Policy(foreign_maturity_years=3), "barrier", -1, BETTER),
        (Shock(fx_vol=0.05), Policy(), "asset_vol", 1, WORSE),
        (Shock(other_vol=0.1), Policy(), "asset_vol", 1, WORSE),
        (Shock(stock_market=-0.3), Policy(), "assets", -1, WORSE),
    ],
)
def test_dsa_table_2(invented, sectors, spec, free, shock, policy, channel, direction, signs):
    position = invented(spec, free, **sectors)
    before, after = revalue(position), revalue(position, shock, policy)
    moved = getattr(after.valuation, channel) - getattr(before.valuation, channel)
    assert np.sign(moved) == direction
    assert list(np.sign(indicators(after) - indicators(before))) == signs


@pytest.mark.parametrize(("equal", "signs"), [(True, BETTER), (False, [0, 0, -1])])
def test_dsa_table_2_domestic_barrier_reaches_foreign_debt_only_as_its_equal(
    invented, spec, free, equal, signs
):
    def seen(*policies):
        outcome = revalue(invented(spec, free), NO_SHOCK, *policies)
        barriers = [outcome.valuation.barrier, outcome.local_barrier_usd]
        (foreign, local), _ = layers(outcome.valuation, barriers, equal_priority=equal)
        return np.array([foreign.distance_to_distress, foreign.spread_bp, local.spread_bp])

    assert list(np.sign(seen(Policy(local_maturity_years=2)) - seen())) == signs


def test_dsa_table_3(invented, spec, free):
    position, shock = invented(spec, free), SCENARIOS["external_shock"]
    shocked = indicators(revalue(position, shock))
    assert list(np.sign(shocked - indicators(revalue(position)))) == WORSE
    names = ("primary_surplus", "buyback", "foreign_maturity", "local_maturity")
    changes = np.array(
        [indicators(revalue(position, shock, *POLICIES[n])) - shocked for n in names]
    )
    assert np.sign(changes).tolist() == [BETTER] * 4
    together = indicators(revalue(position, shock, *POLICIES["fiscal_and_debt_package"])) - shocked
    assert all(together[1:] < changes[:, 1:].min(axis=0))
    assert list(changes[:, 1:].argmin(axis=0)) == [0, 0], "the surplus does most, as in the paper"
