from dataclasses import fields, replace
from math import exp, sqrt

import numpy as np
import pytest

from sovrisk.errors import SovriskError
from sovrisk.model.sheet import BalanceSheet
from sovrisk.model.specs import MONITOR, TEXTBOOK
from sovrisk.model.specs.implied import Implied
from sovrisk.settings.specs import CustomSpec, all_specs

# A rate gap of 0.05, a depreciation of 0.1, debt of 0.6 and a reserve gap of 0.4.
VALUES = {
    "lcl_usd": 100,
    "lc_debt_usd": 80,
    "fx_debt_usd": 70,
    "barrier_usd": 40,
    "lcl_vol": 0.1,
    "fx_rate": exp(0.1),
    "fx_rate_mean": 1,
    "local_rate": 1.02 * exp(0.05) - 1,
    "vix": 30,
    "risk_free_1y": 0.02,
    "risk_free_5y": 0.04,
    "reserves_usd": 60,
    "gdp_usd": 250,
}
OPTIONAL = ("local_rate", "vix", "reserves_usd", "gdp_usd", "fx_rate_mean", "risk_free_5y")


def sheet(**changes):
    values = VALUES | changes
    return BalanceSheet(
        **{f.name: np.array(values.get(f.name, np.nan), float) for f in fields(BalanceSheet)}
    )


def distance(spec=MONITOR, **changes):
    return spec.assess(sheet(**changes), spec.horizon_years).distance_to_distress


def test_the_textbook_reads_the_sheet_as_it_is():
    assert TEXTBOOK.inputs(sheet(), 1) == pytest.approx((100, 0.1, 40, 0.02))


@pytest.mark.parametrize(("horizon", "rate"), [(1, 0.02), (3, 0.03), (5, 0.04), (10, 0.04)])
def test_the_monitor_changes_only_the_volatility(horizon, rate):
    yearly = 0.1**2 + 2 * 0.05 + 0.5 * 0.1 + 0.3**2
    vol = sqrt(yearly + (0.6**2 + 0.2**2) / horizon)
    assert MONITOR.inputs(sheet(), horizon) == pytest.approx((100, vol, 40, rate))


def test_blending_averages_the_variances_that_are_known():
    blended = Implied(blend_vols=True).inputs(sheet(fx_vol_fast=0.5), 1)
    assert blended.lcl_vol == pytest.approx(sqrt((0.01 + 0.25 + 0.01) / 3))


def test_the_monitor_closes_the_balance_sheet():
    valuation = MONITOR.assess(sheet(), 5)
    assert valuation.assets == pytest.approx(100 + valuation.risky_debt)


@pytest.mark.parametrize(
    ("name", "worsening"),
    [
        ("lcl_usd", np.geomspace(1e5, 1, 40)),
        ("barrier_usd", np.geomspace(0.01, 1e3, 40)),
        ("reserves_usd", np.geomspace(1e3, 0.1, 40)),
        ("gross_debt", np.linspace(0.6, 3, 40)),
        ("local_rate", np.linspace(0.02, 2, 40)),
        ("fx_rate", np.linspace(1, 10, 40)),
        ("vix", np.linspace(9, 90, 40)),
    ],
)
def test_each_kind_of_bad_news_lowers_the_distance(name, worsening):
    assert (np.diff(distance(**{name: worsening})) < 0).all()


def test_low_rates_and_a_strong_currency_earn_no_credit():
    assert distance(local_rate=-0.01, fx_rate=0.5) == distance(local_rate=0.02, fx_rate=1)


def test_a_peg_with_high_rates_is_not_safe():
    peg = {"lcl_vol": 0.002, "fx_rate": 1, "local_rate": 0.25, "reserves_usd": 5}
    assert distance(TEXTBOOK, **peg) > 100
    assert distance(**peg) < 0.5


def test_an_unknown_input_is_named_and_a_typical_value_stands_in():
    bare = sheet(**dict.fromkeys(OPTIONAL, np.nan))
    vol = sqrt(0.1**2 + 2 * 0.04 + 0.2**2 + (0.5**2 + 0.25**2) / 5)
    assert MONITOR.inputs(bare, 5) == pytest.approx((100, vol, 40, 0.02))
    named = ("local_rate", "fx_rate", "vix", "gross_debt", "reserves")
    assert MONITOR.lacking(bare) == dict.fromkeys(named, True)
    assert MONITOR.lacking(sheet()) == dict.fromkeys(named, False)
    assert TEXTBOOK.lacking(bare) == {}


def test_a_custom_spec_changes_only_what_it_names():
    specs = all_specs({"mine": CustomSpec(horizon_years=3, vix_weight=0)}, "mine")
    assert specs["mine"] == replace(MONITOR, horizon_years=3, vix_weight=0)


def test_a_built_in_name_and_an_unknown_headline_are_refused():
    with pytest.raises(SovriskError, match="another name"):
        all_specs({"monitor": CustomSpec()}, "monitor")
    with pytest.raises(SovriskError, match="textbook, monitor"):
        all_specs({}, "mine")
