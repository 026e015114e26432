import numpy as np
import pytest
from pytest import approx

from sovrisk.errors import SovriskError
from sovrisk.model.compound import compound_from_debt, compound_from_junior_claim, compound_option

TIMES = [1, 2, 6, 12]
DEBT = {"short": [15, 15, 0, 0], "long": [4, 4, 30, 70]}
SCHEDULE = 0.04, TIMES, DEBT


def values(option):
    return {name: liability.value for name, liability in option.liabilities.items()}


def test_one_payment_gives_the_example_in_matlabs_mertonmodel_documentation():
    option = compound_from_junior_claim(2.6406e7, 0.7103, 0.05, [1], [4e7])
    assert (option.assets, option.asset_vol) == approx((64209834.1497, 0.300967153742), rel=1e-5)


@pytest.mark.parametrize(("assets", "vol"), [(120, 0.01), (100, 0.2), (900, 0.6), (60, 1.1)])
def test_the_junior_claim_gives_back_assets_and_volatility(assets, vol):
    terms = {"senior_liabilities": 10, "primary_surplus": 0.01}
    down, worth, up = (
        compound_option(assets + move, vol, *SCHEDULE, **terms).net_worth
        for move in (-0.01, 0, 0.01)
    )
    junior_vol = (up - down) / 0.02 * (assets - 10) * vol / worth
    found = compound_from_junior_claim(worth, junior_vol, *SCHEDULE, **terms)
    assert (found.assets, found.asset_vol) == approx((assets, vol), rel=1e-3)


def test_a_very_thin_junior_claim_is_solved():
    assert compound_from_junior_claim(0.01, 1.5, *SCHEDULE).net_worth == approx(0.01, rel=1e-5)


@pytest.mark.parametrize(
    ("assets", "vol", "recovery"), [(130, 0.3, "pro_rata"), (140, 0.15, "none")]
)
def test_short_and_long_debt_give_back_assets_and_volatility(assets, vol, recovery):
    market = values(compound_option(assets, vol, *SCHEDULE, recovery=recovery))
    found = compound_from_debt(market, *SCHEDULE, recovery=recovery)
    assert (found.assets, found.asset_vol) == approx((assets, vol), rel=1e-5)


def test_one_value_is_enough_once_volatility_is_given():
    found = compound_from_debt(100 - 27.901297, 0.05, [1, 2], [20, 60], asset_vol=0.25)
    assert found.assets == approx(100, rel=1e-4)
    with pytest.raises(SovriskError, match=r"do not identify both.*fewer values"):
        compound_from_debt(100 - 27.901297, 0.05, [1, 2], [20, 60])


def test_classes_of_the_same_maturity_do_not_identify_both():
    twins = {"a": np.array([10, 40]), "b": np.array([5, 20])}
    market = values(compound_option(90, 0.3, 0.04, [1, 5], twins))
    with pytest.raises(SovriskError, match="do not identify both"):
        compound_from_debt(market, 0.04, [1, 5], twins)


@pytest.mark.parametrize(
    ("market", "message"),
    [
        ({"short": 28.3, "long": 74.5}, "do not identify assets"),
        ({"short": 10, "long": 74}, "closest fit misses"),
        ({"short": 25, "medium": 60}, "Unknown liability class 'medium'"),
        ({"short": -25, "long": 60}, "value of short must be"),
    ],
)
def test_values_that_cannot_be_used(market, message):
    with pytest.raises(SovriskError, match=message):
        compound_from_debt(market, *SCHEDULE)
