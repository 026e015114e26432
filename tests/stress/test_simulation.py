from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy import stats

from sovrisk.errors import SovriskError
from sovrisk.model.policy.effect import PolicyEffect
from sovrisk.model.policy.operations import Policy
from sovrisk.model.shocks.assumptions import Assumptions
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.shock import SHOCKS, Shock
from sovrisk.model.simulation.dispersion import Dispersion, estimate_dispersion
from sovrisk.model.simulation.draws import draw_shocks
from sovrisk.model.simulation.history import History
from sovrisk.model.simulation.measures import histogram, simulate, summarise
from sovrisk.model.specs import FUNDAMENTALS, MONITOR, TEXTBOOK

NO_JUMPS = Assumptions(devaluation_probability=0)


def two_rates(fx_vol, rate_vol, correlation):
    matrix = np.array([[1, correlation], [correlation, 1]])
    return Dispersion(("depreciation", "local_rate"), np.array([fx_vol, rate_vol]), matrix)


def drawn(position, dispersion=None, seed=0, **options):
    dispersion = dispersion or two_rates(0.2, 0.4, 0.6)
    return draw_shocks(position, dispersion, np.random.default_rng(seed), **options)


def test_quantiles_agree_with_the_closed_form_within_their_standard_error(invented):
    """Far from the barrier, assets are the discounted barrier plus a lognormal junior claim."""
    position = invented(TEXTBOOK, replace(NO_JUMPS, vol_per_depreciation=0), lcl_vol=0.1)
    z, vol = stats.norm.ppf(0.95), 0.2
    exact = {
        "value_at_risk": 200 * (1 - np.exp(-z * vol)),
        "expected_shortfall": 200 * (1 - np.exp(vol**2 / 2) * stats.norm.cdf(-z - vol) / 0.05),
        "mean": 99 * np.exp(-0.04) + 200 * np.exp(vol**2 / 2),
    }
    runs = [
        simulate(position, drawn(position, two_rates(vol, 0, 0), seed)).distributions["assets_usd"]
        for seed in range(100)
    ]
    for name, value in exact.items():
        errors = np.array([(getattr(r, name) - value) / getattr(r, f"{name}_se") for r in runs])
        assert abs(errors.mean()) < 0.3, "unbiased, to three standard errors of 100 runs"
        assert 0.8 < errors.std() < 1.25, "the standard error is the actual scatter"


def test_summary_of_known_values():
    values = np.random.default_rng(0).permutation(np.arange(1.0, 1001))
    low, high = summarise(values, 500, -1, 0.95), summarise(values, 500, 1, 0.95)
    assert (low.quantile, low.value_at_risk, low.expected_shortfall) == (51, 449, 474.5)
    assert (high.quantile, high.value_at_risk, high.expected_shortfall) == (950, 450, 475.5)
    edges, shares = histogram(values)
    counts, _ = np.histogram(np.clip(values, 3, 998), 40)
    assert (edges[0], edges[-1]) == (3, 998)
    np.testing.assert_allclose(shares, counts / 1000)
    assert histogram(np.zeros(1000)).shares.tolist() == [1]
    with pytest.raises(SovriskError, match="Raise the draws"):
        summarise(values, 0, 1, 0.999)


@pytest.mark.parametrize("method", ["lognormal", "student_t"])
def test_the_grid_agrees_with_calibrating_every_draw(invented, spec, method, monkeypatch):
    position, policy = invented(spec), Policy(swap_share=0.1, accumulate_share=0.1)
    draws = drawn(position, estimate_dispersion(position, History()), method=method)
    quick = revalue(position, draws, policy).valuation.distance_to_distress
    monkeypatch.setattr("sovrisk.model.specs.surface.WORTHWHILE", 10**9)
    exact = revalue(position, draws, policy).valuation
    error = np.abs(quick - exact.distance_to_distress)
    assert 0 < error.mean() < 0.001
    assert error.max() < 0.02


def test_draws_have_the_dispersion_asked_for(invented):
    kurtosis = {}
    for method in ("lognormal", "student_t"):
        draws = drawn(invented(MONITOR, NO_JUMPS), method=method, draws=100_000, horizon_quarters=1)
        fx, rate = np.log1p(draws.depreciation), np.log1p(draws.local_rate / 0.11)
        assert (fx.std(), rate.std()) == pytest.approx((0.1, 0.2), rel=0.02)
        assert np.corrcoef(fx, rate)[0, 1] == pytest.approx(0.6, abs=0.01)
        kurtosis[method] = stats.kurtosis(fx)
    assert abs(kurtosis["lognormal"]) < 0.1
    assert stats.kstest(fx / 0.1 / np.sqrt(3 / 5), stats.t(5).cdf).pvalue > 0.01


def test_dispersion_is_estimated_from_history_and_the_bootstrap_keeps_it(invented):
    covariance = np.array([[0.15**2, 0.5 * 0.15 * 0.1], [0.5 * 0.15 * 0.1, 0.1**2]]) / 52
    fx, rate = np.random.default_rng(2).multivariate_normal([0, 0], covariance, 20_000).cumsum(0).T
    fx[500:600] = np.nan
    history = History(np.exp(fx), np.exp(rate - rate.min()) * 0.02 - 0.01)
    found = estimate_dispersion(invented(), history)
    measured = (*found.vols[:2], found.correlation[0, 1])
    assert measured == pytest.approx((0.15, 0.1, 0.5), rel=0.08)
    assert not {"fx_vol", "rate_vol", "correlation"} & set(found.assumed)
    draws = drawn(invented(MONITOR, NO_JUMPS), found, method="bootstrap", draws=50_000)
    logs = np.log1p([draws.depreciation, draws.local_rate / 0.11])
    assert logs.std(axis=1) == pytest.approx(found.vols[:2], rel=0.02)
    assert np.corrcoef(logs)[0, 1] == pytest.approx(found.correlation[0, 1], abs=0.02)
    assert np.log1p(draws.reserves).std() == pytest.approx(0.2, rel=0.02), "it has no history"


def test_without_history_dispersion_is_marked_as_assumed(invented):
    found = estimate_dispersion(invented(), History())
    assert (found.fx_vol, found.correlation[0, 1]) == (0.3, 0.6)
    assert {"fx_vol", "rate_vol", "correlation", "vix_vol"} <= set(found.assumed)
    with pytest.raises(SovriskError, match="bootstrap needs 65 weeks"):
        drawn(invented(), found, method="bootstrap")


def test_the_draws_move_what_the_spec_reads_and_the_sheet_has(invented):
    def moved(spec):
        position = invented(spec, real_growth=0.02)
        draws = drawn(position, estimate_dispersion(position, History()), draws=10)
        return {name for name in SHOCKS if draws.moves(name)}

    always = {"depreciation", "fx_vol", "local_rate", "dollar_rate", "foreign_debt", "debt_service"}
    assert moved(TEXTBOOK) == always
    assert moved(MONITOR) == always | {"vix", "reserves"}
    assert moved(FUNDAMENTALS) == always | {"vix", "reserves", "growth", "primary_balance"}


def test_a_peg_can_break_and_the_dollar_cannot(invented):
    peg = invented()
    found = estimate_dispersion(peg, History(np.full(200, 3.0), np.full(200, 0.1)))
    moves = np.log1p(drawn(peg, found, draws=200_000).depreciation)
    assert np.mean(moves > 0) == pytest.approx(0.04, abs=0.002)
    assert stats.kstest(moves[moves > 0], stats.expon(scale=0.35).cdf).pvalue > 0.01
    assert not drawn(replace(peg, has_own_currency=False), found).moves("depreciation")


@pytest.mark.parametrize("spec", [MONITOR, FUNDAMENTALS], ids=["monitor", "fundamentals"])
def test_value_at_risk_starts_from_the_position_after_a_policy(invented, spec):
    position, policy = invented(spec), Policy(accumulate_usd=40)
    draws = drawn(position)
    plain, funded = (
        simulate(position, draws, *policies).distributions["assets_usd"]
        for policies in ([], [policy])
    )
    assert funded.baseline == revalue(position, Shock(), policy).valuation.assets
    assert funded.value_at_risk >= plain.value_at_risk > 0


def test_volatility_that_rises_with_depreciation_worsens_the_tail(invented, spec):
    flat, rising = (invented(spec, Assumptions(vol_per_depreciation=x)) for x in (0, 0.35))
    tails = [simulate(p, drawn(p)).distributions["distance_to_distress"] for p in (flat, rising)]
    assert tails[1].quantile < tails[0].quantile - 0.1


def test_contributions_of_linear_factors_are_their_shares_of_the_variance(gapen):
    z = np.random.default_rng(3).standard_normal((2, 100_000))
    result = simulate(gapen, Shock(reserves=z[0] * 3 / 40, other_assets=z[1] * 4 / 175))
    shortfall = 5 * stats.norm.pdf(stats.norm.ppf(0.95)) / 0.05
    parts = {name: part.assets_usd for name, part in result.contributions.items()}
    expected = {"reserves": 0.36 * shortfall, "other_assets": 0.64 * shortfall, "interaction": 0}
    assert parts == pytest.approx(expected, abs=0.12)


def test_three_factors_and_three_sums_at_risk_with_banks(invented, sectors):
    position = invented(**sectors)
    result = simulate(position, drawn(position))
    assert list(result.contributions) == [
        "depreciation",
        "local_rate",
        "stock_market",
        "interaction",
    ]
    for name in ("assets_usd", "capital_usd", "guarantee_usd"):
        assert (
            0
            < result.distributions[name].value_at_risk
            < result.distributions[name].expected_shortfall
        )
    total = sum(part.distance_to_distress for part in result.contributions.values())
    assert total == pytest.approx(result.distributions["distance_to_distress"].expected_shortfall)


def test_an_instrument_can_pay_according_to_the_draws(gapen):
    @dataclass
    class Hedge:
        def effect(self, position, shock):
            return PolicyEffect(payoff_usd=-shock.other_assets * 175)

    draws = Shock(other_assets=np.random.default_rng(0).normal(0, 0.1, 1000))
    assert simulate(gapen, draws).distributions["assets_usd"].value_at_risk > 20
    hedged = simulate(gapen, draws, Hedge()).distributions["assets_usd"]
    assert hedged.value_at_risk == pytest.approx(0, abs=1e-6)
