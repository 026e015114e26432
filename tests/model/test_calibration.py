import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from sovrisk.model.calibration import calibrate

# Inputs, then assets, asset volatility, d2, ln PD and ln spread, solved at 60 digits.
# The second case is the example of MATLAB's mertonmodel.
REFERENCE = [
    (
        (82, 0.76, 100, 0.04, 1),
        (177.195276708, 0.362907857748, 1.50515104153, -2.71594189196, 4.52611180953),
    ),
    (
        (2.6406e7, 0.7103, 4e7, 0.05, 1),
        (64209834.1497, 0.300967153742, 1.58816769536, -2.88018797394, 4.16959489709),
    ),
    (
        (7e11, 0.08, 5.9e10, 0.05, 1),
        (756122536046, 0.0740620697445, 35.077650648, -619.698101292, -616.651901094),
    ),
    (
        (5, 1.5, 100, 0.02, 5),
        (9.2102033542, 1.19230735861, -2.19005044264, -0.0143629443891, 8.72181726673),
    ),
    (
        (300, 0.002, 100, -0.005, 1),
        (400.501252086, 0.00149812265723, 922.852062855, -425835.711366, -425839.832041),
    ),
]
INDICATORS = [
    "assets",
    "asset_vol",
    "distance_to_distress",
    "log_default_probability",
    "log_spread_bp",
]


@pytest.mark.parametrize(("inputs", "expected"), REFERENCE)
def test_reference_values(inputs, expected):
    result = calibrate(*inputs)
    assert result.converged
    assert [getattr(result, name) for name in INDICATORS] == approx(expected, rel=2e-11)


def test_a_million_cases_converge_in_any_money_unit():
    rng = np.random.default_rng(0)
    lcl, vol, horizon = (
        np.exp(rng.uniform(np.log(low), np.log(high), 1_000_000))
        for low, high in [(0.1, 1e5), (0.001, 3), (0.25, 30)]
    )
    rate = rng.uniform(-0.01, 0.1, lcl.size)
    billions = calibrate(lcl, vol, 100, rate, horizon)
    assert billions.converged.all()

    strike, s = 100 * np.exp(-rate * horizon), billions.asset_vol * np.sqrt(horizon)
    d1 = np.log(billions.assets / strike) / s + s / 2
    held = billions.assets * norm.cdf(d1)
    assert np.abs((held - strike * norm.cdf(d1 - s)) / lcl - 1).max() < 1e-9
    assert np.abs(held * billions.asset_vol / (lcl * vol) - 1).max() < 1e-9

    dollars = calibrate(lcl * 1e9, vol, 100e9, rate, horizon)
    np.testing.assert_allclose(dollars.assets / 1e9, billions.assets, rtol=1e-9)
    np.testing.assert_allclose(dollars.asset_vol, billions.asset_vol, rtol=1e-9)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("position", "bad"),
    [
        (p, x)
        for p in range(5)
        for x in (np.nan, np.inf, -np.inf, 0, -1)
        if p != 3 or x not in (0, -1)
    ],
)
def test_an_invalid_element_fails_alone(position, bad):
    inputs = list(REFERENCE[0][0])
    inputs[position] = [inputs[position], bad]
    result = calibrate(*inputs)
    assert result.converged.tolist() == [True, False]
    assert result.assets[0] == approx(REFERENCE[0][1][0])
    for name in [*INDICATORS, "spread_bp", "risky_debt", "expected_loss", "put_delta"]:
        assert np.isnan(getattr(result, name)[1])


def test_a_claim_too_small_to_reprice_is_not_reported_as_solved():
    assert not calibrate(1e-15, 0.2, 1, 0.0, 1).converged


def test_inputs_broadcast():
    assert calibrate([[50], [80]], 0.3, 100, 0.04, [1, 3, 5]).spread_bp.shape == (2, 3)
    assert calibrate([], 0.3, 100, 0.04, 1).assets.shape == (0,)
    assert isinstance(calibrate(82, 0.76, 100, 0.04, 1).distance_to_distress, float)
