"""The grid and the closed form, against outside numbers and each other."""

from dataclasses import asdict

import numpy as np
import pytest
import QuantLib as ql
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import multivariate_normal, norm

from sovrisk.errors import SovriskError
from sovrisk.model.compound import Jumps, compound_option
from sovrisk.model.compound.geske import binormal
from sovrisk.model.merton import price

BOTH = pytest.mark.parametrize("method", ["grid", "geske"])
UNEVEN = {"times": np.array([0.3, 0.35, 2, 4.5, 9]), "payments": np.array([12, 3, 20, 6, 45.0])}
BASE = {"assets": 100.0, "asset_vol": 0.25, "risk_free": 0.04, **UNEVEN}


def test_reference_values(reference_case):
    arguments, net_worth, probabilities = reference_case
    option = compound_option(*arguments)
    assert option.net_worth == approx(net_worth, rel=1e-6)
    for time, printed in probabilities.items():
        # Half a unit of the last printed digit, or 1e-4 relative.
        found = option.default_probability[option.times == time]
        assert found == approx(printed, rel=1e-4, abs=5e-7)


@BOTH
def test_reference_boundary(method):
    option = compound_option(100, 0.25, 0.05, [1, 2], [20, 60], method=method)
    assert option.default_boundary == approx([76.05273, 60], rel=1e-6)
    assert option.forward_default_probability[1] == approx(1 - 0.855840 / 0.878994, rel=1e-4)


@BOTH
@pytest.mark.parametrize(
    ("vol", "rate", "surplus", "days", "payments"),
    [
        (0.25, 0.05, 0.0, (365, 730), (20, 60)),
        (0.25, 0.04, 0.0, (365, 1825), (10, 70)),
        (0.6, -0.005, 0.02, (40, 3000), (35, 90)),
        (0.15, 0.08, -0.03, (700, 900), (5, 85)),
    ],
)
def test_two_dates_agree_with_quantlib(method, vol, rate, surplus, days, payments):
    today, basis = ql.Settings.instance().evaluationDate, ql.Actual365Fixed()
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(100)),
        *(ql.YieldTermStructureHandle(ql.FlatForward(today, r, basis)) for r in (-surplus, rate)),
        ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), vol, basis)),
    )
    calls = [
        (ql.PlainVanillaPayoff(ql.Option.Call, payment), ql.EuropeanExercise(today + day))
        for payment, day in zip(payments, days, strict=True)
    ]
    theirs = ql.CompoundOption(*calls[0], *calls[1])
    theirs.setPricingEngine(ql.AnalyticCompoundOptionEngine(process))
    times = np.array(days) / 365
    ours = compound_option(100, vol, rate, times, payments, primary_surplus=surplus, method=method)
    assert ours.net_worth == approx(theirs.NPV(), rel=1e-4)
    assert ours.greeks.assets == approx(theirs.delta(), rel=1e-4)


@BOTH
@pytest.mark.parametrize(("assets", "vol", "years"), [(100, 0.4, 1), (300, 0.1, 2), (40, 1.2, 25)])
def test_one_payment_is_merton(method, assets, vol, years):
    option = compound_option(
        assets, vol, 0.05, [years], [75], market_price_of_risk=0.3, method=method
    )
    merton = price(assets, vol, 75, 0.05, years)
    assert option.net_worth == approx(merton.junior_claim, rel=1e-6)
    assert option.risky_debt == approx(merton.risky_debt)
    assert option.default_probability[0] == approx(merton.default_probability, rel=1e-9, abs=0)
    assert option.liabilities["debt"].spread_bp == approx(merton.spread_bp, rel=1e-6, abs=0)
    actual = norm.sf(merton.distance_to_distress + 0.3 * np.sqrt(years))
    assert option.actual_default_probability[0] == approx(actual, rel=1e-9, abs=0)


@pytest.mark.parametrize("recovery", ["pro_rata", "by_maturity", "none"])
@pytest.mark.parametrize("surplus", [0.0, 0.02, -0.15])
def test_grid_matches_the_closed_form_in_every_figure(recovery, surplus):
    arguments = 130, 0.3, 0.03, [0.7, 4], {"bonds": [15, 20], "pensions": [2, 50]}
    options = {"recovery": recovery, "primary_surplus": surplus, "senior_liabilities": 20}
    grid, geske = (
        asdict(compound_option(*arguments, market_price_of_risk=-0.2, method=method, **options))
        for method in ("grid", "geske")
    )

    def compare(ours, theirs):
        for name, figure in ours.items():
            if isinstance(figure, dict):
                compare(figure, theirs[name])
            elif name != "standard_error":
                assert figure == approx(theirs[name], rel=1e-5, abs=1e-6), name

    compare(grid, geske)


@BOTH
def test_by_maturity_makes_the_first_payment_senior_as_in_equation_4(method):
    option = compound_option(60, 0.5, 0.05, [1, 2], [35, 40], recovery="by_maturity", method=method)
    senior = price(60, 0.5, 35, 0.05, 1)
    assert option.payment_value[0] == approx(senior.risky_debt)
    assert option.payment_spread_bp[0] == approx(senior.spread_bp)
    assert option.payment_value[1] == approx(60 - option.net_worth - senior.risky_debt, rel=1e-5)


def test_without_recovery_a_payment_is_worth_its_chance_of_being_paid():
    option, usual = compound_option(**BASE, recovery="none"), compound_option(**BASE)
    survival = 1 - usual.default_probability
    assert option.payment_value == approx(option.payments * np.exp(-0.04 * option.times) * survival)
    assert option.default_cost == approx(usual.risky_debt - option.risky_debt)


def test_class_spreads_reprice_their_payments():
    classes = {"bonds": np.array([12, 3, 5, 0, 0]), "pensions": np.array([0, 0, 15, 6, 45])}
    option = compound_option(**BASE | {"payments": classes})
    for name, liability in option.liabilities.items():
        yields = 0.04 + liability.spread_bp / 1e4
        assert classes[name] @ np.exp(-yields * option.times) == approx(liability.value)
    assert sum(x.value for x in option.liabilities.values()) == approx(option.risky_debt)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    rows=st.lists(st.tuples(st.floats(0.01, 8), st.floats(1e-4, 50)), min_size=1, max_size=8),
    cover=st.floats(0.2, 8),
    vol=st.floats(0.003, 1.5),
    rate=st.floats(-0.02, 0.12),
    surplus=st.sampled_from([0.0, 0.01, -0.03]),
    recovery=st.sampled_from(["pro_rata", "by_maturity", "none"]),
    unit=st.sampled_from([1.0, 1e12]),
)
def test_claims_add_up_to_assets(rows, cover, vol, rate, surplus, recovery, unit):
    """Net worth comes from the backward pass and debt from the forward one."""
    steps, payments = np.array(rows).T
    assets = cover * payments.sum() * unit
    options = {"primary_surplus": surplus, "recovery": recovery, "senior_liabilities": assets / 9}
    x = compound_option(assets, vol, rate, steps.cumsum(), payments * unit, **options)
    claims = x.net_worth + x.risky_debt + x.senior_liabilities + x.default_cost
    assert claims == approx(assets + x.surplus_value, rel=1e-5)
    assert (x.payment_spread_bp >= 0).all()


@pytest.mark.parametrize("surplus", [0.0, 0.02])
def test_greeks_are_derivatives_with_the_signs_of_table_2(surplus):
    base = BASE | {"primary_surplus": surplus, "senior_liabilities": 5}
    greeks = asdict(compound_option(**base).greeks)
    for name, greek in greeks.items():
        for bump, expected in zip(np.eye(np.size(greek)) * 1e-3, np.ravel(greek), strict=True):
            up, down = (
                compound_option(**base | {name: base[name] + sign * bump.squeeze()}).net_worth
                for sign in (1, -1)
            )
            assert expected == approx((up - down) / 2e-3, rel=1e-3), name
            assert (expected < 0) == (name == "payments")


def test_probabilities_are_multivariate_normal_beyond_two_dates():
    times = np.array([0.5, 2.0, 2.7])
    option = compound_option(100, 0.3, 0.02, times, [20, 25, 30], market_price_of_risk=0.25)
    covariance = 0.3**2 * np.minimum.outer(times, times)
    for drift, found in (
        (0.02, option.default_probability),
        (0.02 + 0.25 * 0.3, option.actual_default_probability),
    ):
        margin = np.log(100 / option.default_boundary) + (drift - 0.3**2 / 2) * times
        survival = multivariate_normal.cdf(margin, cov=covariance, rng=1)
        assert found[-1] == approx(1 - survival, abs=3e-5)


@pytest.mark.parametrize(("h", "k"), [(0, 0), (0, -1), (1.5, 0), (-2, 0.3), (-1, -3), (4, 2)])
def test_binormal(h, k):
    expected = multivariate_normal.cdf([h, k], cov=[[1, -0.6], [-0.6, 1]])
    assert binormal(np.array(h), np.array(k), -0.6) == approx(expected, abs=1e-12)


@BOTH
def test_dates_with_nothing_due_only_report(method):
    plain = compound_option(100, 0.25, 0.05, [1, 2], [20, 60], method=method)
    padded = compound_option(100, 0.25, 0.05, [0.5, 1, 1.5, 2, 3], [0, 20, 0, 60, 0], method=method)
    first, second = plain.default_probability
    assert padded.net_worth == plain.net_worth
    assert padded.default_probability == approx([0, first, first, second, second])
    assert np.isnan(padded.payment_spread_bp[::2]).all()


def test_a_date_that_is_never_reached_has_no_forward_probability():
    option = compound_option(10, 0.05, 0.0, [1, 2], [50, 50])
    assert option.default_probability == approx([1, 1])
    assert option.risky_debt == approx(10)
    assert np.isnan(option.forward_default_probability[1])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"payments": [1, -3, 1, 1, 1]}, "at 0.35 years is -3.*cannot be negative"),
        ({"payments": {"bonds": [1, 1, np.nan, 1, 1]}}, "bonds at 2 years is nan"),
        ({"payments": [1, 2]}, "5 times but 2 payments"),
        ({"payments": [0] * 5}, "Nothing is owed"),
        ({"times": [-1, 1, 2, 3, 4]}, "in the past"),
        ({"times": [1, 3, 2, 4, 5]}, "must increase"),
        ({"times": np.arange("2030", "2035", dtype="datetime64[Y]")}, "in years"),
        ({"times": [1, 1 + 1e-9, 2, 3, 4]}, "too close"),
        ({"asset_vol": 25}, "0.05 is 5%"),
        ({"assets": [100, 200]}, "one finite number"),
        ({"senior_liabilities": 100}, "less than assets"),
        ({"method": "tree"}, "grid, geske, monte_carlo"),
        ({"method": "geske"}, "one or two payment dates"),
        ({"method": "monte_carlo", "paths": 10}, "paths must be"),
        ({"jumps": Jumps(intensity=1, mean=-0.1)}, "monte_carlo"),
    ],
)
def test_bad_input_is_explained(change, message):
    with pytest.raises(SovriskError, match=message):
        compound_option(**BASE | change)


def test_extreme_volatility_does_not_overflow():
    option = compound_option(30, 2.6, 0.04, [1, 20, 90], [10, 10, 10])
    assert option.net_worth + option.risky_debt == approx(30)
