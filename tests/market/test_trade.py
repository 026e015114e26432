from dataclasses import replace

import numpy as np
import pytest
import QuantLib as ql
from scipy.integrate import quad

from sovrisk.model.hand_written import position_of
from sovrisk.model.market.trade import Protection, hedge_ratio, legs
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.shock import Shock
from sovrisk.model.specs import BUILT_IN, MONITOR

CDS = Protection(spread_bp=300, tenor_years=5, recovery=0.3, distance_slope=-1.0, vix_slope=0.2)
POSITION = position_of(
    MONITOR,
    fx_rate=4.3,
    base_money_usd=30,
    lc_debt_usd=82,
    lcl_vol=0.2,
    fx_debt_usd=160,
    fx_debt_short_usd=40,
    risk_free_1y=0.04,
    vix=20,
)


def quantlib_value(struck_bp, quoted_bp, years, recovery, rate):
    """A dollar of protection with quarterly fees, on the hazard that prices the quote at par."""
    today = ql.Date(20, 3, 2024)
    ql.Settings.instance().evaluationDate = today
    days = ql.Actual365Fixed()
    dates = ql.MakeSchedule(today, today + 365 * years, ql.Period(ql.Quarterly))
    rates = ql.YieldTermStructureHandle(ql.FlatForward(today, rate, days))

    def contract(spread_bp):
        return ql.CreditDefaultSwap(
            ql.Protection.Buyer, 1.0, spread_bp / 1e4, dates, ql.Unadjusted, days
        )

    hazard = contract(quoted_bp).impliedHazardRate(0.0, rates, days, recovery)
    curve = ql.FlatHazardRate(today, ql.makeQuoteHandle(hazard), days)
    held = contract(struck_bp)
    held.setPricingEngine(
        ql.MidPointCdsEngine(ql.DefaultProbabilityTermStructureHandle(curve), recovery, rates)
    )
    return held.NPV()


@pytest.mark.parametrize("years", [1, 3, 5])
@pytest.mark.parametrize("quoted_bp", [50, 500, 3000])
@pytest.mark.parametrize("rate", [0.0, 0.04])
def test_protection_is_valued_as_quantlib_values_a_cds(years, quoted_bp, rate):
    """Fees here run continuously. Paid quarterly, they come an eighth of a year later."""
    value = replace(CDS, tenor_years=years).value(quoted_bp, rate)
    assert value == pytest.approx(quantlib_value(300, quoted_bp, years, 0.3, rate), rel=0.007)


def test_the_currency_leg_of_gray_merton_and_bodie():
    """Table 1: 10,000 in local currency, while the dollar falls from 4.3 to 3.3."""
    profit = legs(10_000 / 4.3, 3.3 / 4.3 - 1, protection_usd=0, value=0)
    assert profit.total_usd == pytest.approx(705, abs=0.5)


def test_fees_are_discounted_under_every_spec():
    for spec in BUILT_IN.values():
        assert spec.dollar_rate(POSITION.sheet) == pytest.approx(0.04)


def test_protection_is_worth_its_expected_payout_less_its_fees():
    hazard = 0.05 / 0.7
    net = quad(lambda t: (0.7 * hazard - 0.03) * np.exp(-(0.04 + hazard) * t), 0, 5)[0]
    assert CDS.value(500, risk_free=0.04) == pytest.approx(net)
    assert CDS.value(300, risk_free=0.04) == 0


def test_the_spread_moves_with_the_distance_and_the_vix():
    today = POSITION.baseline.distance_to_distress
    assert CDS.spread_after(POSITION, today) == pytest.approx(300)
    assert CDS.spread_after(POSITION, today, vix_change=20) == pytest.approx(300 * 2**0.2)
    assert CDS.spread_after(POSITION, np.sinh(np.arcsinh(today) - np.log(2))) == pytest.approx(600)
    assert np.isnan(CDS.spread_after(POSITION, today, vix_change=-25))


def test_the_hedge_offsets_a_small_depreciation_in_the_scenario_mechanism():
    after = revalue(POSITION, Shock(depreciation=0.01)).valuation
    value = CDS.value(CDS.spread_after(POSITION, after.distance_to_distress), 0.04)
    trade = legs(1e6 * hedge_ratio(POSITION, CDS), 0.01, 1e6, value)
    assert trade.protection_leg_usd > 100
    assert trade.total_usd == pytest.approx(0, abs=1e-6)


def test_a_spread_that_ignores_the_model_needs_no_hedge():
    assert hedge_ratio(POSITION, replace(CDS, distance_slope=0.0)) == 0
