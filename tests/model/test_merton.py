import mpmath
import numpy as np
import pytest
from pytest import approx

from sovrisk.model.merton import price, sensitivities


def test_gray_merton_bodie_box_1():
    claims = price(100, 0.40, 75, 0.05, 1)
    assert claims.junior_claim == approx(32.367, abs=5e-4)
    assert claims.risky_debt == approx(67.633, abs=5e-4)
    assert claims.spread_bp == approx(534, abs=0.5)
    assert claims.default_probability == approx(0.26, abs=5e-3)


# Recomputed from the inputs of Gapen et al., whose printed levels do not follow from them.
# The change in distance for assets down 1% is ln(0.99) / vol: -0.026448 in the second row.
@pytest.mark.parametrize(
    ("assets", "vol", "levels", "assets_down", "vol_up"),
    [
        (
            155,
            0.43,
            (0.8972, 18.48, 366.95),
            (-0.0234, 0.630, 15.77, 0.146),
            (-0.0303, 28.09, 0.26),
        ),
        (175, 0.38, (1.3879, 8.26, 124.66), (-0.0264, 0.410, 7.32, 0.069), (-0.0455, 15.93, 0.151)),
        (195, 0.37, (1.7281, 4.20, 55.73), (-0.0272, 0.249, 3.79, 0.036), (-0.0553, 9.46, 0.090)),
    ],
)
def test_gapen_tables_5_and_6(assets, vol, levels, assets_down, vol_up):
    claims = price(assets, vol, 100, 0.04, 1)
    change = sensitivities(claims)
    assert len(change) == 8
    assert levels == (
        round(claims.distance_to_distress, 4),
        round(100 * claims.default_probability, 2),
        round(claims.spread_bp, 2),
    )
    assert assets_down == (
        round(change["distance_to_distress_assets_down"], 4),
        round(100 * change["default_probability_assets_down"], 3),
        round(change["spread_bp_assets_down"], 2),
        round(change["expected_loss_assets_down"], 3),
    )
    assert vol_up == (
        round(change["distance_to_distress_vol_up"], 4),
        round(change["spread_bp_vol_up"], 2),
        round(change["expected_loss_vol_up"], 3),
    )


@pytest.mark.parametrize("distance", [-30, -6, 0, 3, 7.9, 8.1, 40, 900, 2e4])
@pytest.mark.parametrize("vol", [0.001, 0.03])
def test_log_spread_agrees_with_high_precision_in_both_tails(distance, vol):
    assets = np.exp(vol * distance + vol**2 / 2)
    with mpmath.workdps(80):
        d2 = mpmath.log(assets) / vol - mpmath.mpf(vol) / 2
        put = mpmath.ncdf(-d2) - mpmath.mpf(assets) * mpmath.ncdf(-d2 - vol)
        expected = float(mpmath.log(-1e4 * mpmath.log1p(-put)))
    assert price(assets, vol, 1, 0, 1).log_spread_bp == approx(expected, rel=1e-9)


def test_nearly_worthless_debt_keeps_a_finite_spread():
    assert price(1e-20, 0.1, 1, 0, 1).spread_bp == approx(1e4 * np.log(1e20))


def test_claims_add_up_to_assets_and_delta_is_the_slope_of_the_put():
    rng = np.random.default_rng(1)
    assets, vol = rng.uniform(20, 400, 500), rng.uniform(0.05, 1, 500)
    claims, up, down = (price(assets + h, vol, 100, 0.03, 2) for h in (0, 1e-4, -1e-4))
    assert claims.junior_claim + claims.risky_debt == approx(assets, rel=1e-12)
    assert claims.put_delta == approx((up.expected_loss - down.expected_loss) / 2e-4, abs=1e-7)
