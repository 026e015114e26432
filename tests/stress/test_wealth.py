import csv
import json
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import optimize, sparse, stats

from sovrisk import Settings, SovriskError, allocate, price, revalue, what_if
from sovrisk.model.policy.fund_risk import FundRisk, fund_risk, with_added_variance
from sovrisk.model.policy.wealth import least_risk, most_return
from sovrisk.model.shocks.factors import factors_from_history
from sovrisk.settings.section import validate

# Three asset classes, then the sovereign's own loss.
VOLS = np.array([0.1, 0.15, 0.2, 0.12])
COVARIANCE = np.outer(VOLS, VOLS) * np.array(
    [[1, 0.2, 0.1, 0.0], [0.2, 1, 0.3, 0.2], [0.1, 0.3, 1, 0.5], [0.0, 0.2, 0.5, 1]]
)


def normal_draws(count, means=(0, 0, 0, 0)):
    draws = np.random.default_rng(1).multivariate_normal(means, COVARIANCE, count)
    return draws[:, 3], draws[:, :3]


@pytest.mark.parametrize(
    ("objective", "error"), [("expected_shortfall", 0.01), ("value_at_risk", 0.03)]
)
def test_normal_returns_give_the_minimum_variance_hedge(objective, error):
    inverse, ones = np.linalg.inv(COVARIANCE[:3, :3]), np.ones(3)
    hedge = inverse @ COVARIANCE[:3, 3]
    expected = hedge + (1 - hedge.sum()) * inverse @ ones / (ones @ inverse @ ones)
    assert np.abs(expected - 1 / 3).max() > 0.1  # Well away from where the search starts.
    assert least_risk(*normal_draws(100_000), 0.95, objective) == pytest.approx(expected, abs=error)


@pytest.mark.parametrize("limit", [1, 0.1])
def test_the_shortfall_matches_the_linear_program_where_bounds_bind(limit):
    count, tail = 2000, 100
    losses, gains = normal_draws(count, means=(0.05, -0.1, 0.02, 0))
    exact = optimize.linprog(
        np.r_[0, 0, 0, 1, np.full(count, 1 / tail)],
        A_ub=sparse.hstack([-gains, -np.ones((count, 1)), -sparse.eye(count)]),
        b_ub=-losses,
        A_eq=[np.r_[1, 1, 1, np.zeros(count + 1)]],
        b_eq=[1],
        bounds=[(0, 1), (0, 1), (0, limit), (None, None)] + [(0, None)] * count,
    )
    weights = least_risk(losses, gains, 0.95, "expected_shortfall", np.array([1, 1, limit]))
    assert weights[2] <= limit
    assert weights[1] == exact.x[1] == 0
    assert np.sort(losses - gains @ weights)[-tail:].mean() == pytest.approx(exact.fun, rel=1e-3)


def test_the_pd_target_binds_where_the_closed_form_says():
    """Assets of 150 with a volatility of 20%, of which 60 may go to shares with one of 30%."""
    vol = np.hypot(0.2, 0.7 * 60 / 150 * 0.3)
    target = stats.norm.cdf(-np.log(1.5) / vol + vol / 2)
    risk = FundRisk(own=np.diag([0, (60 / 150 * 0.3) ** 2]), shared=np.zeros(2))
    weights = most_return(price([150], 0.2, 100, 0, 1), risk, np.array([0, 0.03]), target)
    assert weights == pytest.approx([0.3, 0.7], abs=1e-5)


@pytest.mark.parametrize("country", ["XEX", "XIM"])
def test_the_declared_covariances_are_those_of_the_draws(example, country):
    study = example(country, stress={"draws": 100_000})
    risk = fund_risk(study.position, study.draws, ["cash", "energy_shares"], 60)
    today = study.position.baseline.assets
    assets = revalue(study.position, study.draws).valuation.assets / today
    sample = np.cov(60 / today * study.draws.factors["energy_shares"], assets)
    # The fund is held for the year of the draws, and for the textbook's horizon of one more.
    assert (risk.own[1, 1], risk.shared[1]) == pytest.approx(2 * sample[0], rel=0.1)
    assert (risk.own[0, 0], risk.shared[0]) == (0, 0)


def test_more_variance_never_raises_the_distance_even_below_the_barrier():
    before = price(np.geomspace(5, 2000, 40), 0.2, 100, 0.04, 5)
    valuations = [with_added_variance(before, added) for added in (-0.02, 0, 0.01, 0.5)]
    assert np.all(np.diff([v.distance_to_distress for v in valuations], axis=0) < 0)
    assert np.all(np.diff([v.spread_bp for v in valuations], axis=0) > 0)
    assert valuations[1].distance_to_distress == pytest.approx(before.distance_to_distress)


def test_no_expected_return_lowers_the_risk(example):
    def fund(expected):
        factors = {"vols": {"oil": 0.35}, "returns": {"oil": expected}}
        stress = {"assumptions": {"fund_vol_limit": 1}}
        return allocate(example("XNO", factors=factors, stress=stress), target_pd=0.5)

    modest, wild = fund(0.05), fund(0.9)
    assert wild.weights == {"cash": 0, "oil": 1}
    assert "The target does not bind, so the fund holds all that it may of oil" in str(wild)
    assert wild.risk == modest.risk
    for column in ("mean_default_probability", "mean_actual_default_probability", "tail_spread_bp"):
        assert wild.risk[column] > wild.risk_in_cash[column]


@pytest.mark.parametrize("target", [0.1, 0.99])
def test_a_loose_target_is_no_licence_to_gamble(example, target):
    study = example("XNO", factors={"vols": {"oil": 0.4}, "returns": {"oil": 0.9}})
    fund = allocate(study, target_pd=target)
    assert fund.weights == pytest.approx({"cash": 0.75, "oil": 0.1 / 0.4}, abs=1e-4)
    assert "no return beyond an unhedged volatility of 10%" in fund.warning
    assert fund.risk["mean_default_probability"] > fund.risk_in_cash["mean_default_probability"]
    assert allocate(study, target_pd=target, assets=["oil"]).weights == {"oil": 1}


@pytest.mark.parametrize("target", [None, 0.5])
@pytest.mark.parametrize(("limits", "oil"), [({}, 0.25), ({"oil": 0.1}, 0.1)])
def test_a_class_keeps_within_its_limit_and_cash_takes_the_rest(example, target, limits, oil):
    factors = {"vols": {"oil": 0.35}, "returns": {"oil": 0.09}, "limits": limits}
    study = example("XIM", factors=factors | {"countries": {"XIM": {"exposures": {"oil": -0.3}}}})
    for assets in ([], ["oil"]):
        fund = allocate(replace(study, week=date(2025, 12, 26)), target_pd=target, assets=assets)
        assert fund.weights == pytest.approx({"cash": 1 - oil, "oil": oil})


def test_a_floor_below_adequate_reserves_gets_a_warning(example):
    assert allocate(example(), floor_usd=40).warning is None
    assert "below adequate reserves of 40" in allocate(example(), floor_usd=30).warning


def test_with_nothing_to_hedge_the_least_risk_is_cash(example):
    fund = allocate(example("XNO"))
    assert fund.weights["cash"] == 1
    assert fund.risk == pytest.approx(fund.risk_in_cash)


@pytest.mark.parametrize("objective", ["expected_shortfall", "value_at_risk"])
def test_an_oil_importer_holds_energy_shares_and_an_exporter_avoids_them(example, objective):
    exporter, importer = (allocate(example(code), objective) for code in ("XEX", "XIM"))
    assert importer.weights["energy_shares"] > 0.5 > 0.01 > exporter.weights["energy_shares"]
    assert exporter.weights["long_bonds"] > importer.weights["long_bonds"]
    for fund in (exporter, importer):
        assert (fund.floor_usd, fund.invested_usd) == (40, 60)
        assert sum(fund.weights.values()) == pytest.approx(1)
        assert fund.risk["assets_at_risk_usd"] < fund.risk_in_cash["assets_at_risk_usd"]


def test_a_looser_target_earns_more_and_each_is_met(example):
    study = example("XIM")
    in_cash = allocate(study).risk_in_cash["mean_default_probability"]
    targets = (0.95 * in_cash, in_cash, 0.5)
    tight, loose, idle = (allocate(study, target_pd=pd) for pd in targets)
    assert tight.expected_return < loose.expected_return < idle.expected_return == 0.065
    assert tight.risk["mean_default_probability"] == pytest.approx(targets[0])
    assert loose.risk["mean_default_probability"] == pytest.approx(targets[1])
    assert loose.warning is None


def test_the_target_is_met_when_some_draws_lose_everything(example):
    factors = {"vols": {"oil": 0.5, "gold": 0.2}, "returns": {"oil": 0.03, "gold": 0.08}}
    factors["correlations"] = {"oil": [1, 0], "gold": [0, 1]}
    study = example(factors=factors | {"countries": {"XEX": {"exposures": {"oil": -0.9}}}})
    target = 0.97 * allocate(study).risk_in_cash["mean_default_probability"]
    fund = allocate(study, target_pd=target)
    assert 0 < fund.weights["oil"] < 1
    assert fund.risk["mean_default_probability"] == pytest.approx(target)


def test_csv_has_the_holdings_and_the_risk(cli, example_flags):
    out = cli("allocate", "XIM", *example_flags, "--format", "csv").out
    rows = list(csv.DictReader(out.splitlines()))
    amounts = [float(row["amount_usd"]) for row in rows if row["table"] == "holdings"]
    assert sum(amounts) == pytest.approx(60)
    assert [row["case"] for row in rows if row["table"] == "risk"] == ["all in cash", "allocated"]


def test_all_in_cash_is_the_monitors_value_at_risk(example):
    fund = allocate(example(), assets=["cash"])
    assets = what_if(example(), parts=["var"])["value_at_risk"][0]
    assert fund.risk["assets_at_risk_usd"] == pytest.approx(assets["value_at_risk"])
    assert fund.risk["assets_shortfall_usd"] == pytest.approx(assets["expected_shortfall"])


@pytest.mark.parametrize("method", ["lognormal", "student_t"])
def test_draws_have_the_declared_moments(example, method):
    options = {"draws": 50_000, "method": method, "horizon_quarters": 8}
    draws = example(stress=options | {"assumptions": {"devaluation_probability": 0}}).draws
    moves = [draws.factors["oil"], draws.factors["energy_shares"], draws.growth]
    logs = np.log1p([*moves, draws.depreciation])
    assert np.mean(moves, axis=1) == pytest.approx([0, 0, 0], abs=0.007)
    assert logs[:3].std(axis=1) / np.sqrt(2) == pytest.approx([0.35, 0.25, 0.03], rel=0.01)
    assert np.corrcoef(logs)[0] == pytest.approx([1, 0.7, 0.4, -0.4], abs=0.02)
    assert np.corrcoef(logs)[1, 3] == pytest.approx(-0.4 * 0.7, abs=0.02)  # Only through oil.
    assert np.mean(draws.disaster > 0) == pytest.approx(1 - 0.95**2, abs=0.004)


def test_factors_leave_a_country_without_exposures_alone(example):
    with_factors, without = example("XNO"), example("XNO", factors={})
    assert what_if(with_factors, parts=["var"]) == what_if(without, parts=["var"])


def test_an_unevenly_spaced_history_gives_back_its_parameters():
    rng = np.random.default_rng(2)
    steps = rng.choice([1 / 52, 1 / 4], 40_000)[:, np.newaxis]
    drift = np.log1p([0.03, 0.05, 0.02, 0]) - VOLS**2 / 2
    noise = rng.multivariate_normal(np.zeros(4), COVARIANCE, steps.size)
    prices = np.exp(np.cumsum(drift * steps + noise * np.sqrt(steps), axis=0))
    factors = factors_from_history(tuple("abcd"), steps.cumsum(), prices)
    assert factors.covariance == pytest.approx(COVARIANCE, abs=7e-4)
    assert list(factors.returns.values()) == pytest.approx([0.03, 0.05, 0.02, 0], abs=0.007)


def test_the_command_reads_a_history_and_exposures(cli, example_flags, tmp_path):
    moves = np.random.default_rng(3).normal(0, 0.03, (200, 2))
    prices = np.exp(np.cumsum(moves - moves.mean(axis=0), axis=0))
    rows = [f"{date(2020, 1, 3) + timedelta(weeks=i)},{a},{b}" for i, (a, b) in enumerate(prices)]
    (tmp_path / "p.csv").write_text("\n".join(["date,oil,gold", *reversed(rows)]))

    def oil_weight(exposure):
        flags = ("--history", "p.csv", "--exposure", exposure, "--format", "json")
        return json.loads(cli("allocate", "XNO", *example_flags, *flags).out)["weights"]["oil"]

    assert oil_weight("oil=20%") == 0
    plain = oil_weight("oil=-20%")
    assert plain > 0.5
    text = (tmp_path / "p.csv").read_text().replace(",", ";").replace(".", ",")
    (tmp_path / "p.csv").write_text(f"Precios\n\n{text}\nFuente: simulada", encoding="utf-16")
    assert oil_weight("oil=-20%") == plain
    assert "60.0 invested above a floor of 40.0" in cli("allocate", "xex", *example_flags).out


CONTRADICTORY = {"a": [1, 0.9, 0.9], "b": [0.9, 1, -0.9], "c": [0.9, -0.9, 1]}
TWINS = {"a": [1, 0.9], "b": [0.9, 1]}


@pytest.mark.parametrize(
    ("factors", "message"),
    [
        ({"covariance": CONTRADICTORY}, "not positive semidefinite, since a mix of a, b, c"),
        ({"covariance": {"a": [1, 0.1], "b": [0.2, 1]}}, "not symmetric, since a with b"),
        ({"covariance": {"a": [0.04, 0.08], "b": [0.08, 0.04]}}, "a correlation of 2"),
        ({"covariance": {"a": [-0.04]}}, "variance of a is -0.04"),
        ({"covariance": {"a": [1, 0], "b": [1]}}, "not square: the row b"),
        ({"covariance": {"a": [float("nan")]}}, "finite"),
        ({"vols": {"a": 20}}, "a volatility of 20% is 0.2"),
        ({"vols": {"a": 0.2, "b": 0.1}}, "a row in correlations"),
        ({"vols": {"a": 0.2}, "returns": {"a": 5}}, "0.05 for 5%"),
        ({"vols": {"a": 0.2}, "limits": {"a": 0.5}}, "a limit but no return"),
        ({"vols": {"cash": 0.2}}, "another name"),
        ({"countries": {"XEX": {"exposures": {"oil": 0.2}}}}, "'oil', which is no factor"),
        (
            {
                "covariance": TWINS,
                "countries": {"XEX": {"depreciation_correlations": {"a": 0.5, "b": -0.5}}},
            },
            "XEX: depreciation_correlations cannot all hold",
        ),
    ],
)
def test_invalid_factors_say_why(factors, message):
    with pytest.raises(SovriskError, match=message):
        validate(Settings, {"factors": factors}, "sovrisk.toml")


@pytest.mark.parametrize(
    ("args", "history", "message"),
    [
        (("--target-pd", 0.005), "", "0.5% cannot be met: the safest allocation leaves"),
        (("--target-pd", 5), "", "0.005 for 0.5%"),
        (("--objective", "return"), "", "go together"),
        (("--floor-usd", 100), "", "Nothing is left to invest"),
        (("--asset", "oil"), "", "oil has no expected return"),
        (("--history", "p.csv"), "", "Cannot read p.csv"),
        (("--history", "p.csv"), "date,oil\n03/01/2020,1", "ISO dates"),
        (("--history", "p.csv"), "date,oil\n2020-01-03,-0.02", "oil on 2020-01-03 is not a price"),
        (("--history", "p.csv"), "date,oil\n2020-01-03,1\n2020-01-03,1", "twice"),
        (("--history", "p.csv"), "date,oil\n2020-01-03,1", "too few"),
    ],
)
def test_mistakes_get_one_clear_message(cli, example_flags, tmp_path, args, history, message):
    (tmp_path / "p.csv").write_text(history)
    outcome = cli("allocate", "XEX", *example_flags, *args)
    assert (outcome.code, outcome.out) == (1, "")
    assert message in outcome.err
