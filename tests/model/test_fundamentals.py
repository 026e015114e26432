"""The signs of the `fundamentals` spec, from safety to deep distress, with any input unknown."""

import math
from dataclasses import fields, replace

import numpy as np
import pytest
import QuantLib as ql

from sovrisk.model.attribution import attribute
from sovrisk.model.sheet import BalanceSheet
from sovrisk.model.specs import FUNDAMENTALS
from sovrisk.model.specs.fundamentals import Fundamentals

COUNT = 20_000
OPTIONAL = (
    *("base_money_usd", "lc_debt_usd", "reserves_usd", "gdp_usd", "primary_balance", "gross_debt"),
    *("real_growth", "inflation", "local_rate", "deposit_rate", "fx_vol", "fx_implied_vol"),
    *("fx_rate_mean", "vix", "risk_free_1y", "risk_free_5y"),
)


def sheet_of(**values):
    names = [field.name for field in fields(BalanceSheet)]
    return BalanceSheet(**{name: np.asarray(values.get(name, np.nan), float) for name in names})


def random_sheets(seed):
    rng = np.random.default_rng(seed)

    def between(low, high):
        return np.exp(rng.uniform(math.log(low), math.log(high), COUNT))

    debt = between(1, 1000)
    values = {
        "fx_rate": between(0.5, 5),
        "fx_rate_mean": between(0.5, 2),
        "gdp_usd": between(50, 200),
        "fx_debt_usd": debt,
        "fx_debt_short_usd": debt * between(0.001, 0.8),
        "fx_interest_usd": debt * between(0.001, 0.15),
        "fx_linked_debt_usd": debt * rng.choice([0, 0.2], COUNT),
        "reserves_usd": between(0.01, 300) * (rng.random(COUNT) > 0.02),
        "base_money_usd": between(1, 50),
        "lc_debt_usd": between(0.1, 300),
        "gross_debt": between(0.05, 3),
        "primary_balance": rng.uniform(-0.3, 0.2, COUNT),
        "real_growth": rng.uniform(-0.4, 0.4, COUNT),
        "inflation": between(0.01, 50) - 0.05,
        "local_rate": between(0.01, 5) - 0.02,
        "deposit_rate": between(0.01, 1),
        "fx_vol": between(0.001, 3) * (rng.random(COUNT) > 0.1),
        "fx_implied_vol": np.where(rng.random(COUNT) < 0.2, between(0.01, 1), np.nan),
        "vix": between(9, 90),
        "risk_free_1y": rng.uniform(-0.01, 0.15, COUNT),
        "risk_free_5y": rng.uniform(-0.01, 0.15, COUNT),
    }
    for name in OPTIONAL:
        values[name] = np.where(rng.random(COUNT) < 0.15, np.nan, values[name])
    return sheet_of(**values)


def scaled(factor, *names):
    return lambda sheet: replace(sheet, **{name: getattr(sheet, name) * factor for name in names})


def added(step, *names):
    return lambda sheet: replace(sheet, **{name: getattr(sheet, name) + step for name in names})


def depreciation(sheet):
    in_dollars = scaled(1 / 1.2, "gdp_usd", "lc_debt_usd", "base_money_usd")(sheet)
    return scaled(1.2, "fx_rate")(in_dollars)


BAD_NEWS = {
    "base money": scaled(2, "base_money_usd"),
    "local debt": scaled(1.2, "lc_debt_usd"),
    "long-term foreign debt": scaled(1.2, "fx_debt_usd"),
    "all foreign debt": scaled(1.2, "fx_debt_usd", "fx_debt_short_usd", "fx_interest_usd"),
    "dollar-linked debt": added(1, "fx_linked_debt_usd"),
    "gross debt": added(0.1, "gross_debt"),
    "principal due": scaled(1.2, "fx_debt_short_usd"),
    "interest due": scaled(1.2, "fx_interest_usd"),
    "deficit": added(-0.01, "primary_balance"),
    "inflation": added(0.05, "inflation"),
    "depreciation": depreciation,
    "currency volatility": added(0.05, "fx_vol", "fx_implied_vol"),
    "vix": added(5, "vix"),
    "dollar rates": added(0.03, "risk_free_1y", "risk_free_5y"),
    "lower reserves": scaled(0.8, "reserves_usd"),
    "lower growth": added(-0.01, "real_growth"),
    "lower gdp": scaled(0.9, "gdp_usd"),
}


@pytest.mark.parametrize("horizon", [1, 5])
@pytest.mark.parametrize("news", BAD_NEWS)
def test_bad_news_never_reads_as_good(news, horizon):
    sheets = random_sheets(seed=0)
    before = FUNDAMENTALS.assess(sheets, horizon)
    after = FUNDAMENTALS.assess(BAD_NEWS[news](sheets), horizon)
    assert before.distance_to_distress.min() < -4
    assert before.distance_to_distress.max() > 6
    assert np.all(after.distance_to_distress <= before.distance_to_distress + 1e-12)
    assert np.all(after.spread_bp >= before.spread_bp * (1 - 1e-9))
    if news != "base money":
        assert np.any(after.distance_to_distress < before.distance_to_distress - 0.01)


def test_volatility_hurts_even_far_below_the_barrier():
    sheets = random_sheets(seed=1)
    before, after = (FUNDAMENTALS.assess(s, 5) for s in (sheets, BAD_NEWS["vix"](sheets)))
    deep = (before.assets < before.barrier / 10) & ~np.isnan(sheets.vix)
    assert deep.sum() > 1000
    assert np.all(after.distance_to_distress[deep] < before.distance_to_distress[deep])


def test_a_rate_cut_below_inflation_buys_nothing():
    sheets = random_sheets(seed=2)
    sheets = replace(sheets, inflation=np.nan_to_num(sheets.inflation, nan=0.1))
    level, cut = (replace(sheets, local_rate=sheets.inflation - step) for step in (0, 0.06))
    np.testing.assert_array_equal(
        FUNDAMENTALS.assess(cut, 5).distance_to_distress,
        FUNDAMENTALS.assess(level, 5).distance_to_distress,
    )


def test_every_sheet_has_a_distance_and_assets_that_hold_its_reserves():
    sheets = random_sheets(seed=3)
    valuation = FUNDAMENTALS.assess(sheets, 5)
    assert np.isfinite(valuation.distance_to_distress).all()
    assert np.all(valuation.assets >= np.nan_to_num(sheets.reserves_usd))


def test_the_unit_of_money_does_not_matter():
    sheets = random_sheets(seed=4)
    money = [field.name for field in fields(sheets) if field.name.endswith("_usd")]
    in_dollars = FUNDAMENTALS.assess(scaled(1e9, *money)(sheets), 5)
    expected = FUNDAMENTALS.assess(sheets, 5).distance_to_distress
    assert in_dollars.distance_to_distress == pytest.approx(expected, abs=1e-9)


def test_the_causes_add_up_to_the_change():
    before, after = random_sheets(seed=5), random_sheets(seed=6)
    start, end = (FUNDAMENTALS.assess(s, 5).distance_to_distress for s in (before, after))
    assert sum(attribute(before, after, FUNDAMENTALS, 5).values()) == pytest.approx(end - start)


WORKED = {
    "fx_rate": 1.1,
    "fx_rate_mean": 1.0,
    "fx_vol": 0.1,
    "vix": 20,
    "risk_free_5y": 0.04,
    "fx_debt_usd": 30,
    "fx_debt_short_usd": 4,
    "fx_interest_usd": 1,
    "fx_linked_debt_usd": 0,
    "gdp_usd": 100,
    "reserves_usd": 20,
    "real_growth": 0.015,
    "primary_balance": -0.02,
    "inflation": 0.1,
    "local_rate": 0.08,
    "gross_debt": 0.6,
}


def test_a_sheet_worked_by_hand_and_priced_by_quantlib():
    # asinh(0.015 / 0.02) is ln 2, and a fifth of service plus reserves is service.
    assets = 20 + 110 * 2**0.2 * math.exp(-3 * 0.02 - 4 * 0.2 - 2 * 0.04)
    variance = (0.6 + 0.3) * math.log(1.1) + 0.3 * 0.1**2 + 0.24**2 + 0.09**2
    put = ql.BlackCalculator(
        ql.PlainVanillaPayoff(ql.Option.Put, 31), assets, math.sqrt(5 * variance), 1.0
    )
    valuation = FUNDAMENTALS.assess(sheet_of(**WORKED), 5)
    assert (valuation.assets, valuation.barrier) == pytest.approx((assets, 31))
    assert valuation.expected_loss == pytest.approx(put.value())
    assert valuation.default_probability == pytest.approx(1 - put.itmCashProbability())


def test_each_stand_in_is_named():
    assert not any(FUNDAMENTALS.lacking(sheet_of(**WORKED)).values())
    sheet = sheet_of(**WORKED | {"inflation": np.nan, "reserves_usd": np.nan})
    named = {name for name, lacks in FUNDAMENTALS.lacking(sheet).items() if lacks}
    assert named == {"inflation", "reserves"}
    assert FUNDAMENTALS.parts(sheet).reserves_usd == 15


def test_there_are_at_most_ten_constants():
    assert len([field for field in fields(Fundamentals) if field.name != "horizon_years"]) <= 10
