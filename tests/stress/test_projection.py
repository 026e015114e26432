"""The cash-flow projection, against a small case that is worked in pesos and dollars."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from scipy import stats

from sovrisk import Shock
from sovrisk.model.outlook.analysis import analyse
from sovrisk.model.outlook.baseline import Edition, OwnBaseline, Prospects, inputs_of
from sovrisk.model.outlook.fan import PERCENTILES, Fan
from sovrisk.model.outlook.maturities import Payment
from sovrisk.model.outlook.periods import Periods
from sovrisk.model.outlook.plan import Plan
from sovrisk.model.outlook.projection import project
from sovrisk.model.outlook.signals import Thresholds
from sovrisk.model.simulation.history import History

YEARS = range(2030, 2036)
NEW_YEARS_EVE = date(2029, 12, 31)
#: Dollars: a bond of 60 at 5% due in 2031, and a loan of 90 at 2% repaid at 10 a year.
BOND = {2030: (0, 3), 2031: (60, 3)}
LOAN = {2030 + n: (10, 0.02 * (90 - 10 * n)) for n in range(9)}
PAYMENTS = tuple(
    Payment(creditor, date(year, 12, 31), *amounts)
    for creditor, schedule in (("bonds", BOND), ("multilateral", LOAN))
    for year, amounts in schedule.items()
)
SHEET = {
    "gross_debt": 0.6,
    "fx_debt_short_usd": 10.0,
    "fx_interest_usd": 4.8,
    "short_term_external_debt_usd": 20.0,
}
OWN = {
    "real_growth": 0.04,
    "inflation": 0.10,
    "primary_balance": -0.02,
    "local_real_rate": 0.03,
    "foreign_rate": 0.07,
    "real_depreciation": 0.01,
    "residual": 0.005,
    "local_maturing": 0.2,
    "current_account": -0.03,
}


def held(**values):
    return {name: dict.fromkeys(YEARS, value) for name, value in values.items()}


@pytest.fixture
def inputs(invented):
    """Builds the inputs of a country with a GDP of 600 dollars, at 3 pesos each."""

    def build(today=NEW_YEARS_EVE, *, editions=(), payments=PAYMENTS, own=None, **changes):
        prospects = Prospects(editions, payments, own and OwnBaseline("own", held(**own)))
        return inputs_of(invented(**SHEET | changes), History(), today, prospects)

    return build


def by_hand():
    """The treasury's books, in the money that each item is paid in."""
    gdp, rate, pesos, dollars, new_dollars = 1800.0, 3.0, 630.0, 150.0, 0.0
    for year in YEARS[:5]:
        gdp *= 1.04 * 1.10
        rate *= 1.01 * 1.10 / 1.02
        principal, interest = np.add(BOND.get(year, (0, 0)), LOAN[year])
        interest += 0.07 * new_dollars
        peso_interest = (1.03 * 1.10 - 1) * pesos
        deficit = 0.02 * gdp
        needs = deficit + peso_interest + 0.2 * pesos + rate * (principal + interest)

        pesos, dollars = pesos + peso_interest, dollars + interest
        each_grows = (deficit + 0.005 * gdp) / (pesos + rate * dollars)
        new_dollars += principal + interest + each_grows * dollars
        pesos, dollars = pesos * (1 + each_grows), dollars * (1 + each_grows)
        yield {
            "local_debt": pesos / gdp,
            "foreign_debt": rate * dollars / gdp,
            "gdp_usd": gdp / rate,
            "foreign_service_usd": principal + interest,
            "gross_financing_needs": needs / gdp,
            "external_financing_need_usd": principal + 0.03 * gdp / rate + 20,
        }


def test_every_line_agrees_with_the_books_kept_by_hand(inputs):
    path, years = project(inputs(own=OWN)), list(by_hand())
    for line in years[0]:
        assert getattr(path, line) == pytest.approx([year[line] for year in years]), line


@pytest.mark.parametrize(
    ("today", "years", "first_length"),
    [
        (date(2029, 12, 31), [2030, 2034], 1),
        (date(2030, 3, 29), [2030, 2034], 277 / 365),
        (date(2030, 7, 5), [2031, 2035], 179 / 365),
        (date(2032, 12, 24), [2033, 2037], 7 / 366),
    ],
)
def test_each_horizon_is_the_nearest_end_of_a_year(today, years, first_length):
    periods = Periods.after(today)
    assert periods.at_horizons(periods.years)[[0, -1]].tolist() == years
    assert periods.lengths[0] == pytest.approx(first_length)


def test_a_years_total_is_spread_and_a_dated_payment_is_not(inputs):
    dated = Payment("eurobond", date(2030, 11, 15), 20.0, 1.0)
    creditors = inputs(date(2030, 10, 19), payments=(*PAYMENTS, dated)).creditors
    this_year = {each.name: each.principal_usd[0] for each in creditors}
    assert this_year == pytest.approx({"bonds": 0, "eurobond": 20, "multilateral": 10 * 73 / 365})


def test_what_no_schedule_lists_is_assumed(inputs):
    """The schedule ends in 2031, and the sheet has 25 due within a year where it has 10."""
    short = tuple(each for each in PAYMENTS if each.creditor != "bonds" and each.due.year < 2032)
    *_, rest = inputs(payments=short, fx_debt_short_usd=25.0).creditors
    assert (rest.name, rest.is_assumed) == ("unscheduled", True)
    assert rest.principal_usd == pytest.approx([15, 0, 10, 10, 10])


def test_a_schedule_in_local_currency_replaces_the_assumed_maturities(inputs):
    """All 210 dollars' worth of local debt is due in 2032."""
    bullet = Payment("treasury bond", date(2032, 6, 30), 210.0, 0.0, is_local=True)
    path = project(inputs(payments=(bullet,), own=OWN | {"local_maturing": np.nan}))
    assert path.local_principal[0] == 0
    known = path.local_principal - path.assumed_local_principal
    assert known[2] == pytest.approx(210 / 600 / (1.04 * 1.10) ** 3)


def edition(day=date(2030, 4, 15), fx_rate=3.0, **changes):
    figures = held(real_growth=0.03, nominal_growth=0.1, primary_balance=0.01, interest=0.04)
    figures["gross_debt"] = dict(zip(YEARS, [0.62, 0.64, 0.6, 0.57, 0.55, 0.5], strict=True))
    return Edition("WEO", day, figures | held(**changes), fx_rate)


def test_an_official_baseline_is_followed_and_its_residual_is_shown(inputs):
    official = inputs(date(2030, 9, 27), editions=(edition(),))
    path = project(official)
    assert (official.basis, official.source) == ("official", "WEO, 2030-04-15")
    assert path.debt == pytest.approx([0.62, 0.64, 0.6, 0.57, 0.55, 0.5])
    assert path.causes.interest[1:] == pytest.approx([0.04] * 5)
    explained = 0.62 / 1.1 + path.causes.exchange_rate[1] + 0.04 - 0.01
    assert path.causes.residual[1] == pytest.approx(0.64 - explained)


def test_a_devaluation_since_the_edition_adds_to_its_path(inputs):
    """The dollar has doubled, so foreign debt is 25% of GDP where the edition knew 12.5%."""
    day = date(2030, 12, 30)
    since = inputs(day, editions=(edition(day, fx_rate=1.5),))
    assert project(since).debt[0] == pytest.approx(0.62 + 0.125, abs=0.001)


def test_a_currency_that_slides_with_inflation_is_no_news(inputs):
    slid = inputs(date(2030, 9, 27), editions=(edition(fx_rate=2.97),))
    assert project(slid).debt[-1] == pytest.approx(0.5)


def test_a_newer_edition_without_debt_moves_the_older_ones_path(inputs):
    slump = Edition("WEO", date(2030, 10, 1), {"real_growth": {2031: -0.07, 2032: 0.03}})
    debt = project(inputs(date(2030, 10, 4), editions=(edition(), slump))).debt
    assert debt[0] == pytest.approx(0.62)
    assert debt[1] == pytest.approx(0.64 + 0.62 * 0.11, abs=0.005)


def test_ones_own_figures_outrank_an_edition_and_move_the_fan_in_full(inputs):
    day = date(2030, 9, 27)
    official = analyse(inputs(day, editions=(edition(),)), Thresholds())
    own = analyse(inputs(day, editions=(edition(),), own={"primary_balance": -0.01}), Thresholds())
    moved = own.path.debt[-1] - official.path.debt[-1]
    assert moved == pytest.approx(0.02 * 5.26, rel=0.1)
    assert own.fan.median[-1] - official.fan.median[-1] == pytest.approx(moved)


def test_debt_that_the_official_figures_leave_out_does_not_lift_the_fan(inputs):
    day = date(2030, 12, 27)
    narrow = analyse(inputs(day, editions=(edition(),)), Thresholds())
    wide = analyse(inputs(day, editions=(edition(),), lc_debt_usd=400.0), Thresholds())
    assert wide.path.inputs.debt == pytest.approx(550 / 600)
    assert wide.fan.percentiles == pytest.approx(narrow.fan.percentiles)


def test_new_debt_pays_the_markets_rate_however_cheap_the_old_is(inputs):
    cheap = inputs(own=OWN | {"local_real_rate": -0.05}, inflation=0.05)
    more = (
        project(cheap, plan=Plan(local_debt_usd=60)).local_interest - project(cheap).local_interest
    )
    assert more[0] == pytest.approx(0.1 * (1.10 * 1.10 / 1.05 - 1) / (1.04 * 1.10))


def test_longer_maturities_defer_principal_which_goes_on_earning(inputs):
    bonds, _ = project(inputs(own=OWN), plan=Plan(foreign_stretch=2)).creditors
    assert bonds.principal_usd == pytest.approx([0, 30, 0, 0, 0])
    assert bonds.interest_usd == pytest.approx([3, 3, 2.1, 2.1, 2.1])


def test_a_depreciation_does_not_shrink_the_external_need(inputs):
    calm = inputs(own=OWN)
    shocked = project(calm, Shock(depreciation=1.0, reserves=-0.5))
    assert shocked.external_financing_need_usd[0] == project(calm).external_financing_need_usd[0]
    assert shocked.reserves_usd == 30


@pytest.mark.parametrize("debt", [0.2, 0.45, 0.5, 0.62, 0.9])
def test_the_chance_of_a_higher_debt_in_a_normal_fan(debt):
    normal = stats.norm(0.5, 0.1)
    fan = Fan(normal.ppf(np.array([PERCENTILES]) / 100))
    assert fan.chance_above(debt) == pytest.approx(normal.sf(debt))


CALM = {"gross_debt": 0.3, "gdp_usd": 1200.0, "reserves_usd": 300.0, "primary_balance": 0.0}
POOR = CALM | {"fx_debt_private_usd": 15.0, "exports_usd": 400.0, "revenue": 0.2}


@pytest.mark.parametrize(
    ("sheet", "level", "reason"),
    [
        (CALM, "low", "debt peaks at 3"),
        (CALM | {"gross_debt": 0.75}, "moderate", "(threshold 70%)"),
        (CALM | {"reserves_usd": 20.0}, "moderate", "external financing need is 174% of reserves"),
        (CALM | {"gross_debt": 0.75, "reserves_usd": 20.0}, "high", "174% of reserves"),
        (CALM | {"gross_debt": 0.75, "reserves_usd": 0.0}, "high", "is over 1000% of reserves"),
        (CALM | {"gross_debt": 1.4, "local_rate": 0.05}, "high", "debt averages 1"),
        (POOR, "low", "official lenders with an estimated medium capacity"),
        (POOR | {"exports_usd": 70.0}, "high", "of exports"),
        (POOR | {"gross_debt": 0.5, "local_rate": 0.08}, "moderate", "under a standard test"),
        (POOR | {"gross_debt": 0.45, "governance": -1.5}, "high", "weak capacity"),
    ],
)
def test_debt_risk_and_its_reason(inputs, sheet, level, reason):
    risk = analyse(inputs(**sheet), Thresholds()).risk
    assert risk.level == level, risk.reasons
    assert reason in risk.reasons
    assert (risk.score >= 1) == (level == "high")


def test_a_capacity_that_is_given_replaces_the_estimate(inputs):
    weak = inputs(**POOR | {"gross_debt": 0.45, "governance": -1.5})
    assert analyse(weak, Thresholds(capacity="strong")).risk.level == "low"


def test_a_large_issuer_of_bonds_is_not_held_to_the_official_thresholds(inputs):
    small = inputs(**POOR)
    large = replace(small, gdp_usd=1200e9, foreign_debt_usd=150e9)
    frameworks = [analyse(each, Thresholds()).risk.framework for each in (small, large)]
    assert frameworks == ["official lenders", "market access"]
