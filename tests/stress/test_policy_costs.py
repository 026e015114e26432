"""What policies cost, which sizes are refused, and how they are ranked."""

from dataclasses import replace

import pytest

from sovrisk import Policy, Settings, Shock, SovriskError, revalue, study_of, what_if
from sovrisk.model.policy.hedges import CreditLine, Forward, HeldReserves
from sovrisk.model.policy.operations import POLICIES
from sovrisk.model.shocks.assumptions import Assumptions
from sovrisk.model.specs import FUNDAMENTALS
from sovrisk.model.verdict import Evidence

FIVE_YEARS = (1 - 1.05**-5) / 0.05
TEN_YEARS = (1 - 1.05**-10) / 0.05


def ranking(position, policies=None, **stress):
    study = study_of(position, Settings(stress={"draws": 500, **stress}), "XXX")
    rows = what_if(study, policies=policies, parts=["policies"])["policy_rankings"]
    return {row["policy"]: row for row in rows}


def test_each_cost_by_hand(invented):
    """Local debt costs 10%, foreign debt 6% and reserves earn 4%. A tenth of the barrier is 9.9."""
    rows = ranking(invented())
    premium = 0.0015 * 3 * 9.9 * FIVE_YEARS
    expected = {
        "baseline": (0, 0, 0, 0),
        "accumulate": (0.06 * 9.9 * FIVE_YEARS, premium, 0, 0),
        "swap": (0.04 * 9.9 * FIVE_YEARS, premium, 0, 0.099),
        "buyback": (0, 0, 0, 0.099),
        "foreign_maturity": (0, 0.0015 * 1 * 150 * FIVE_YEARS, 0, 0),
        "local_maturity": (0, 0.0015 * 2 * 160 * FIVE_YEARS, 0, 0),
        "primary_surplus": (0, 0, 0.25 * 0.8 * 0.0075 * 600 * TEN_YEARS, 0),
    }
    for name, costs in expected.items():
        row = rows[name]
        parts = (row["carry_usd"], row["term_premium_usd"], row["growth_cost_usd"], row["fees_usd"])
        assert parts == pytest.approx(costs), name
        assert row["fair_cost_usd"] == pytest.approx(sum(costs)), name
    assert "carry_years" in rows["swap"]["assumed"]
    assert "fiscal_multiplier" in rows["primary_surplus"]["assumed"]


@pytest.mark.parametrize("name", POLICIES)
def test_the_cost_comes_off_the_assets(invented, spec, free, name):
    charged, uncharged = (
        revalue(invented(spec, assumptions), Shock(), *POLICIES[name]).valuation.assets
        for assumptions in (Assumptions(), free)
    )
    cost = ranking(invented(spec))[name]["fair_cost_usd"]
    assert cost > 0
    assert uncharged - charged == pytest.approx(cost)


def carry(position):
    return Policy(accumulate_usd=10).effect(position, Shock()).carry_usd


@pytest.mark.parametrize("inflation", [0.02, 0.4, 2.0])
def test_carry_is_the_same_at_any_inflation_for_one_real_rate(invented, inflation):
    position = invented(inflation=inflation, local_rate=1.05 * (1 + inflation) - 1)
    assert carry(position) == pytest.approx(10 * (1.05 * 1.02 - 1.04) * FIVE_YEARS)


def test_a_rate_held_below_inflation_or_the_dollar_rate_is_no_saving(invented):
    repressed = invented(local_rate=0.15, inflation=0.4, risk_free_1y=0.005)
    assert carry(repressed) == pytest.approx(10 * 0.015 * FIVE_YEARS)
    assert carry(invented(local_rate=0.01)) == 0


@pytest.mark.parametrize(
    ("policy", "assets", "barrier"),
    [
        (Policy(accumulate_usd=10), 10, 0),
        (Policy(buyback_usd=3), -3, -3 * 1.06),
        (Policy(swap_usd=10), 0, -10 * 1.06),
        (Policy(primary_surplus=0.01), 6 * TEN_YEARS, 0),
        # Five years become ten, so half of this year's 30 waits, for 0.75% a year on all 150.
        (Policy(foreign_maturity_years=5), 15, 0.0075 * 150),
    ],
)
def test_a_policy_moves_assets_by_its_cash_however_thin_the_reserves(
    invented, free, policy, assets, barrier
):
    position = invented(FUNDAMENTALS, free, reserves_usd=5)
    before, after = position.baseline, revalue(position, Shock(), policy).valuation
    assert after.assets - before.assets == pytest.approx(assets, abs=1e-9)
    assert after.barrier - before.barrier == pytest.approx(barrier, abs=1e-9)


def test_only_debt_that_falls_due_within_ten_years_is_lengthened(invented):
    position = invented(FUNDAMENTALS, fx_debt_short_usd=1, reserves_usd=5)
    after = revalue(position, Shock(), Policy(foreign_maturity_years=10))
    assert after.sheet.fx_debt_short_usd == 0.5
    assert after.valuation.barrier == pytest.approx(159 + 0.015 * 10)
    assert after.actual_default_probability < position.verdict.probability()


CLOSED = {
    "in default": Evidence(in_default=True),
    "spread is 1,200 bp": Evidence(spread_bp=1200),
    "CCC\\+ or lower": Evidence(agency_notch=5),
}


@pytest.mark.parametrize("reason", CLOSED)
def test_without_lenders_only_the_budget_and_maturities_are_left(invented, reason):
    position = replace(invented(), evidence=CLOSED[reason])
    for policy in (Policy(swap_usd=1), CreditLine(notional_usd=1)):
        with pytest.raises(SovriskError, match=reason):
            revalue(position, Shock(), policy)
    rows = ranking(position)
    ranked = {name for name, row in rows.items() if "rank" in row}
    assert ranked == {"baseline", "primary_surplus", "foreign_maturity", "local_maturity"}
    assert rows["buyback"]["status"] in (
        "impossible: in default",
        "impossible: shut out of markets",
    )

    assumed = ranking(position, assumptions={"assume_market_access": True})
    assert ("rank" in assumed["swap"]) == (reason != "in default")


def test_reserves_in_place_of_a_line_cost_what_any_reserves_do(invented):
    held = HeldReserves(CreditLine(notional_usd=10)).effect(invented(), Shock())
    assert held.carry_usd == pytest.approx(10 * 0.06 * FIVE_YEARS)


@pytest.mark.parametrize("rank_by", ["tail_distance_to_distress", "mean_spread_bp"])
def test_neither_a_package_nor_a_larger_dose_wins_by_size(invented, rank_by):
    rows = ranking(invented(), rank_by=rank_by)
    ranks = {name: row["rank"] for name, row in rows.items()}
    best, worst = sorted([ranks["swap"], ranks["accumulate"]])
    assert best < ranks["swap_and_accumulate"] < ranks["baseline"]
    assert worst < ranks["baseline"]
    assert ranks["fiscal_and_debt_package"] > 1

    doses = {"small": [Policy(primary_surplus=0.005)], "large": [Policy(primary_surplus=0.05)]}
    rows = ranking(invented(), doses, rank_by=rank_by)
    assert rows["large"]["mean_distance_change"] > rows["small"]["mean_distance_change"]
    assert rows["small"]["rank"] == 1


@pytest.mark.parametrize(("reserves", "helps"), [(20, False), (300, True)])
def test_a_buyback_helps_only_where_reserves_can_be_spared(invented, reserves, helps):
    position = invented(FUNDAMENTALS, reserves_usd=reserves)
    after = revalue(position, Shock(), Policy(buyback_usd=15))
    assert after.sheet.fx_debt_short_usd == pytest.approx(27)  # A tenth of every maturity is gone.
    assert (after.valuation.distance_to_distress > position.baseline.distance_to_distress) == helps


def test_a_swap_has_the_size_of_the_issue_and_the_buyback_that_it_is(invented):
    rows = ranking(invented())
    tail = "tail_distance_to_distress"
    for name, tenths in {"accumulate": 1, "buyback": 1, "swap": 2}.items():
        assert rows[name]["size_usd"] == pytest.approx(tenths * 9.9)
        gain = rows[name][tail] - rows["baseline"][tail]
        assert rows[name]["scaled_gain"] == pytest.approx(gain / tenths)
    assert rows["foreign_maturity"]["size_usd"] == pytest.approx(2 * 150 / 10)


@pytest.mark.parametrize(
    ("changes", "policies", "message"),
    [
        ({}, [Policy(accumulate_usd=101)], "issues 101 and the limit is 100"),
        ({}, [Policy(accumulate_usd=60), Policy(swap_usd=60)], "issues 120"),
        ({"gdp_usd": 200}, [Policy(swap_usd=51)], "the limit is 50"),
        ({}, [CreditLine(notional_usd=151)], "larger contract than the market could absorb"),
        ({}, [Forward(factor="oil", notional_usd=1e15)], "larger contract"),
        ({}, [Policy(local_maturity_years=11)], "longer maturity"),
        ({}, [Policy(primary_surplus=0.06)] * 2, "adds 12.0% of GDP"),
    ],
)
def test_sizes_that_no_market_could_absorb_are_refused(invented, changes, policies, message):
    with pytest.raises(SovriskError, match=message):
        revalue(invented(**changes), Shock(), *policies)


def test_a_dollarised_economy_cannot_swap_out_of_dollars(invented):
    with pytest.raises(SovriskError, match="no currency of its own"):
        revalue(replace(invented(), has_own_currency=False), Shock(), Policy(swap_usd=1))


def test_a_limit_can_be_raised(invented):
    position = invented(assumptions=Assumptions(issue_limit=1))
    assert revalue(position, Shock(), Policy(accumulate_usd=150)).sheet.reserves_usd == 210


def test_borrowed_reserves_do_not_lower_the_assets_at_risk(invented):
    rows = ranking(invented(), {"borrow": [Policy(accumulate_usd=100)]})
    assert rows["borrow"]["assets_at_risk_usd"] >= 0.999 * rows["baseline"]["assets_at_risk_usd"]


def test_doing_nothing_has_the_tails_of_the_value_at_risk(example):
    tables = what_if(example(), parts=["policies", "var"])
    (baseline,) = [row for row in tables["policy_rankings"] if row["policy"] == "baseline"]
    risks = {row["measure"]: row for row in tables["value_at_risk"]}
    measures = ("distance_to_distress", "default_probability", "actual_default_probability")
    for measure in (*measures, "spread_bp"):
        assert baseline[f"tail_{measure}"] == pytest.approx(risks[measure]["quantile"])
        assert baseline[f"mean_{measure}"] == pytest.approx(risks[measure]["mean"])


def test_a_policy_without_lenders_is_answered_and_has_no_figures(invented):
    position = replace(invented(), evidence=Evidence(spread_bp=1200))
    study = study_of(position, Settings(stress={"draws": 500}), "XXX")
    tables = what_if(study, Shock(depreciation=0.3), {"swap": [Policy(swap_usd=1)]}, ["all"])
    assert [row["status"] for row in tables["scenario_results"][:2]] == ["ok", "ok"]
    for *_, refused in tables.values():
        assert refused["status"] == "impossible: shut out of markets"
        assert "its spread is 1,200 bp" in refused["note"]
        assert not any(isinstance(value, float) for value in refused.values())
