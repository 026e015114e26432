import numpy as np
import pytest
from scipy import stats

from sovrisk.model.market.fit import fit_panel, rank_correlation
from sovrisk.model.market.implied import implied_probability, price_of_risk
from tests.market.panel_ols import panel_ols, to_long


def unbalanced(seed, weeks=120, countries=5):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=(weeks, countries)).cumsum(axis=0)
    y = rng.normal(size=countries) + 0.4 * x + rng.normal(size=x.shape).cumsum(axis=0)
    y[rng.random(x.shape) < 0.2] = np.nan
    x[:40, 0] = y[50:60] = y[:, 2] = np.nan
    return y, x


@pytest.mark.parametrize("fixed_effects", [True, False])
@pytest.mark.parametrize("bandwidth", [None, 26])
def test_regressions_equal_panel_ols(fixed_effects, bandwidth):
    y, x = unbalanced(seed=1)
    fit = fit_panel(y, x, fixed_effects=fixed_effects, bandwidth=bandwidth)
    expected, constants = panel_ols(to_long(y, x), fixed_effects, bandwidth)
    assert {name: getattr(fit, name) for name in expected} == pytest.approx(expected, rel=1e-9)
    assert fit.constants[constants.index] == pytest.approx(constants.to_numpy())
    assert np.isnan(fit.constants[2])


def test_one_country_has_no_clustered_error():
    y, x = unbalanced(seed=2)
    fit = fit_panel(y[:, :1], x[:, :1], fixed_effects=True)
    assert np.isnan(fit.slope_se_clustered)
    assert fit.slope_se_driscoll_kraay > 0


def test_data_that_identify_no_slope_give_no_fit():
    y, x = unbalanced(seed=3)
    level_only = np.broadcast_to([0.1, 0.2, 0.3, 0.7, 1.1], x.shape)
    assert fit_panel(y, level_only, fixed_effects=True) is None
    assert fit_panel(level_only, x, fixed_effects=True) is None
    assert fit_panel(y[:1], x[:1], fixed_effects=False) is None
    assert fit_panel(y * np.nan, x, fixed_effects=False) is None


def test_rank_correlation_follows_spearmans_formula():
    x = np.array([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, np.nan])
    y = np.exp([2, 1, 4, 3, 6, 5, 8, 7, 10, 9, 0])
    rho = 1 - 6 * 10 / (10 * 99)
    p_value = 2 * stats.t.sf(rho * np.sqrt(8 / (1 - rho**2)), 8)
    assert rank_correlation(x, y) == pytest.approx((10, rho, p_value))


def test_a_short_or_frozen_series_has_no_correlation():
    assert np.isnan(rank_correlation(np.arange(5.0), np.arange(5.0)).correlation)
    assert np.isnan(rank_correlation(np.arange(20.0), np.ones(20)).correlation)


def test_180_bp_implies_gapens_default_probability():
    assert implied_probability(180, 1, recovery=0.30) == pytest.approx(0.02548, abs=5e-6)


def test_an_extreme_spread_implies_certain_default_and_no_price_of_risk():
    assert implied_probability(4000, 5, recovery=0.30) == 1
    assert np.isnan(price_of_risk(1.0, 1.0, 5))


def test_the_price_of_risk_moves_the_distance_by_lambda_root_t():
    two_sigma = 0.022750131948179
    assert price_of_risk(1.4, two_sigma, 4) == pytest.approx(0.3)
