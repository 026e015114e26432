"""Simulation against the grid, and its extensions against closed forms."""

from operator import attrgetter

import numpy as np
import pytest
import QuantLib as ql
from pytest import approx
from scipy.stats import poisson

from sovrisk.errors import SovriskError
from sovrisk.model.compound import Jumps, StochasticRate, StochasticVol, compound_option
from sovrisk.model.merton import price

CASE = 100, 0.25, 0.04, [0.5, 2, 2.25, 5], [15, 20, 5, 40]
EXTENSIONS = {
    "jumps": Jumps(intensity=0.4, mean=-0.25, vol=0.15),
    "stochastic_vol": StochasticVol(mean_reversion=1.5, vol_of_vol=0.4, correlation=-0.7),
    "stochastic_rate": StochasticRate(mean_reversion=0.2, vol=0.04, correlation=0.5),
}


def simulate(*arguments, paths=20_000, **options):
    return compound_option(*arguments, method="monte_carlo", paths=paths, **options)


def assert_within_three_errors(option, name, expected):
    found, error = attrgetter(name)(option), attrgetter(name)(option.standard_error)
    assert np.all(np.abs(found - expected) <= 3 * error + 1e-9), name


def test_reference_values_within_three_standard_errors(reference_case):
    arguments, net_worth, probabilities = reference_case
    option = simulate(*arguments, paths=100_000)
    assert_within_three_errors(option, "net_worth", net_worth)
    assert option.standard_error.net_worth < 0.002 * net_worth
    for time, expected in probabilities.items():
        at = option.times == time
        error = option.standard_error.default_probability[at]
        assert abs(option.default_probability[at] - expected) < 3 * error < 0.25 * expected


@pytest.mark.parametrize(("recovery", "surplus"), [("pro_rata", 0.01), ("by_maturity", -0.04)])
def test_every_figure_agrees_with_the_grid(recovery, surplus):
    options = {"recovery": recovery, "primary_surplus": surplus, "market_price_of_risk": 0.2}
    arguments = 80, *CASE[1:4], [30, 20, 5, 25]
    option, exact = (
        simulate(*arguments, paths=50_000, **options),
        compound_option(*arguments, **options),
    )
    greeks = [f"greeks.{name}" for name in vars(exact.greeks)]
    figures = "net_worth risky_debt surplus_value default_boundary actual_default_probability"
    for name in [*figures.split(), *greeks]:
        assert_within_three_errors(option, name, attrgetter(name)(exact))
    assert option.payment_value == approx(exact.payment_value, rel=0.01)


def test_standard_errors_match_the_scatter_between_seeds():
    runs = [simulate(*CASE, paths=5_000, seed=seed) for seed in range(30)]
    for figure in (lambda x: x.net_worth, lambda x: x.default_probability[1]):
        stated = np.mean([figure(run.standard_error) for run in runs])
        assert np.std([figure(run) for run in runs], ddof=1) == approx(stated, rel=0.35)


@pytest.mark.parametrize(
    "off",
    [
        {"jumps": Jumps(intensity=0, mean=-0.3, vol=0.2)},
        {"stochastic_vol": StochasticVol(mean_reversion=2, vol_of_vol=0)},
        {"stochastic_rate": StochasticRate(mean_reversion=0.3, vol=0, correlation=0.5)},
    ],
    ids=lambda off: next(iter(off)),
)
def test_an_extension_switched_off_gives_the_base_case_path_for_path(off):
    options = {"paths": 5_000, "market_price_of_risk": 0.2}
    base, option = simulate(*CASE, **options), simulate(*CASE, **options, **off)
    for name in ("net_worth", "default_probability", "actual_default_probability", "payment_value"):
        assert getattr(option, name) == approx(getattr(base, name), rel=1e-9)


def heston_call():
    today = ql.Settings.instance().evaluationDate
    curves = (ql.FlatForward(today, rate, ql.Actual365Fixed()) for rate in (0.04, 0.0))
    spot = ql.QuoteHandle(ql.SimpleQuote(100))
    process = ql.HestonProcess(
        *map(ql.YieldTermStructureHandle, curves), spot, 0.25**2, 1.5, 0.25**2, 0.4, -0.7
    )
    call = ql.VanillaOption(
        ql.PlainVanillaPayoff(ql.Option.Call, 80), ql.EuropeanExercise(today + 3 * 365)
    )
    call.setPricingEngine(ql.AnalyticHestonEngine(ql.HestonModel(process)))
    return call.NPV()


def jump_call():
    """Merton's (1976) series."""
    n, growth = np.arange(30), -0.25 + 0.15**2 / 2
    assets = 100 * np.exp(n * growth - 0.4 * 3 * np.expm1(growth))
    calls = price(assets, np.sqrt(0.25**2 + n * 0.15**2 / 3), 80, 0.04, 3).junior_claim
    return poisson.pmf(n, 0.4 * 3) @ calls


def vasicek_bond(years):
    return ql.Vasicek(0.04, 0.2, 0.04, 0.04).discountBond(0, years, 0.04)


def vasicek_call():
    """Black's formula, with the variance of assets measured in bonds."""
    duration = -np.expm1(-0.2 * np.linspace(0, 3, 2001)) / 0.2
    variance = np.mean(0.25**2 + (0.04 * duration) ** 2 + 2 * 0.5 * 0.25 * 0.04 * duration)
    return price(100, np.sqrt(variance), 80 * vasicek_bond(3), 0, 3).junior_claim


@pytest.mark.parametrize(
    ("name", "formula"),
    [("jumps", jump_call), ("stochastic_vol", heston_call), ("stochastic_rate", vasicek_call)],
)
def test_each_extension_prices_a_call_as_its_closed_form_does(name, formula):
    # A token first payment makes the solver step, regress and discount through a middle date.
    option = simulate(
        100, 0.25, 0.04, [1, 3], [1e-9, 80], paths=100_000, **{name: EXTENSIONS[name]}
    )
    assert_within_three_errors(option, "net_worth", formula())
    without = price(100, 0.25, 80, 0.04, 3).junior_claim
    assert abs(option.net_worth - without) > 6 * option.standard_error.net_worth


def test_the_rule_under_jumps_matches_the_two_date_value_by_integration():
    jumps = Jumps(intensity=0.5, mean=-0.3)
    n, z = np.arange(15), np.linspace(-7, 7, 561)
    moves, chances = np.exp(-0.3 * n - 0.5 * np.expm1(-0.3)), poisson.pmf(n, 0.5)
    assets = 100 * np.outer(np.exp(0.04 - 0.2**2 / 2 + 0.2 * z), moves)
    carry_on = price(assets[..., None] * moves, 0.2, 60, 0.04, 1).junior_claim @ chances
    weights = np.exp(-(z**2) / 2) / np.exp(-(z**2) / 2).sum()
    expected = np.exp(-0.04) * weights @ np.maximum(carry_on - 20, 0) @ chances
    option = simulate(100, 0.2, 0.04, [1, 2], [20, 60], paths=50_000, jumps=jumps)
    assert_within_three_errors(option, "net_worth", expected)


def test_all_extensions_together():
    option = simulate(*CASE, paths=5_000, **EXTENSIONS)
    riskless = sum(m * vasicek_bond(t) for t, m in zip(*CASE[3:], strict=True))
    assert option.liabilities["debt"].riskless_value == approx(riskless)
    assert option.net_worth + option.risky_debt == approx(100)
    assert option.risky_debt < compound_option(*CASE).risky_debt - 1
    assert np.isnan(option.greeks.times).all()


@pytest.mark.parametrize(
    "make",
    [
        lambda: Jumps(intensity=-1, mean=0),
        lambda: Jumps(intensity=1, mean=np.nan),
        lambda: StochasticVol(mean_reversion=1, vol_of_vol=0.2, correlation=2),
        lambda: StochasticRate(mean_reversion=0, vol=0.01),
    ],
)
def test_impossible_extensions_are_refused(make):
    with pytest.raises(SovriskError, match="is impossible"):
        make()
