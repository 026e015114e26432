"""Restructurings, against cash flows worked by hand."""

import json
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from sovrisk import Policy, Settings, Shock, SovriskError, revalue, study_of, what_if
from sovrisk.model.outlook.baseline import Prospects
from sovrisk.model.outlook.maturities import Payment
from sovrisk.model.policy.claims import foreign_claims
from sovrisk.model.specs import FUNDAMENTALS
from sovrisk.settings.section import validate

#: A bond of 100 at 8%, half repaid after one year and half after two, and a loan of 50 at 2%.
SCHEDULE = (
    Payment("bonds", date(2022, 12, 31), 50, 8),
    Payment("bonds", date(2023, 12, 31), 50, 4),
    *(Payment("bilateral", date(year, 12, 31), 0, 1) for year in range(2022, 2026)),
    Payment("bilateral", date(2026, 12, 31), 50, 1),
)


@pytest.fixture
def debtor(invented):
    def build(payments=SCHEDULE, **changes):
        values = {"fx_debt_short_usd": 50, "fx_debt_private_usd": 100} | changes
        position = replace(invented(FUNDAMENTALS, **values), payments=payments)
        settings = Settings(headline="fundamentals", stress={"draws": 400})
        study = study_of(position, settings, "XXX", date(2021, 12, 31))
        return replace(study, prospects=Prospects(payments=payments))

    return build


def tables(study, *parts, **terms):
    return what_if(study, None, {"deal": [Policy(**terms)]}, ["scenario", *parts])


def present_value(payments):
    return sum(paid / 1.1**year for year, paid in enumerate(payments, start=1))


@pytest.mark.parametrize(
    ("terms", "after"),
    [
        ({"haircut": 0.3}, [40.6, 37.8, 0, 0, 0]),
        ({"extension_years": 2}, [8, 8, 58, 54, 0]),
        ({"coupon": 0.0}, [50, 50, 0, 0, 0]),
        ({"haircut": 0.2, "extension_years": 3, "coupon": 0.05}, [4, 4, 4, 44, 42]),
        ({"extension_years": 5, "coupon": 0.1}, [10, 10, 10, 10, 10, 60, 55]),
    ],
)
def test_relief_and_loss_by_hand(debtor, terms, after):
    rows = tables(debtor(), **terms)["debt_relief"]
    before = [58, 54, 0, 0, 0]
    assert [row["year"] for row in rows] == list(range(2022, 2027))
    assert [row["relief_usd"] for row in rows] == pytest.approx(np.subtract(before, after[:5]))
    assert rows[0]["claims_usd"] == 100
    assert rows[0]["value_after_usd"] == pytest.approx(present_value(after))
    loss = 1 - present_value(after) / present_value(before)
    assert rows[0]["creditor_loss"] == pytest.approx(loss)


def test_each_dollar_of_relief_is_counted_once(debtor):
    """Of this year's 50, a fifth is cancelled and 40 waits. Interest falls from 8 to 4."""
    today, after = tables(debtor(), haircut=0.2, extension_years=3, coupon=0.05)["scenario_results"]
    assert after["assets_usd"] - today["assets_usd"] == pytest.approx(40)
    assert after["barrier_usd"] - today["barrier_usd"] == pytest.approx(-20 - 4)
    assert (today["debt_service_usd"], after["debt_service_usd"]) == pytest.approx((59, 5))


def test_the_projection_pays_the_new_calendar(debtor):
    found = tables(debtor(), "projection", haircut=0.2, extension_years=3, coupon=0.05)
    first = found["debt_projections"][0]
    assert (first["foreign_principal_usd"], first["foreign_interest_usd"]) == pytest.approx((0, 5))
    assert first["one_off_flows"] == pytest.approx(-20 / 600)
    today, after = found["scenario_results"]
    assert after["projected_debt_to_gdp"] < today["projected_debt_to_gdp"] - 20 / 600


@pytest.mark.parametrize(("creditors", "is_default"), [("bonds", True), ("official", False)])
def test_it_is_a_default_only_on_private_creditors_and_is_never_ranked(
    debtor, creditors, is_default
):
    found = tables(debtor(), "policies", haircut=0.5, creditors=creditors)
    _, after = found["scenario_results"]
    assert after["in_default"] == is_default == np.isnan(after["actual_default_probability"])
    assert (after["rating_equivalent"] is None) == is_default
    assert found["policy_rankings"][-1]["status"] == "not ranked: a restructuring"


def test_debt_beyond_the_schedule_goes_to_whoever_still_earns_interest(debtor):
    last = date(2026, 12, 31)
    payments = (
        Payment("bonds", date(2022, 12, 31), 50, 9),
        Payment("bonds", last, 0, 3),
        Payment("banks", last, 10, 1),
        Payment("multilateral", last, 0, 1),
    )
    owed = {c.calendar.name: c.owed_usd for c in foreign_claims(debtor(payments).position)}
    assert owed == pytest.approx({"bonds": 50 + 30, "banks": 10 + 10, "multilateral": 50})


def test_without_a_schedule_private_creditors_have_their_share(debtor):
    (row, *_) = tables(debtor(()), haircut=0.25)["debt_relief"]
    assert (row["claims_usd"], row["creditor_loss"]) == pytest.approx((100, 0.25))
    assert "debt schedule" in row["assumed"]


@pytest.mark.parametrize(
    ("policies", "message"),
    [
        ([Policy(haircut=0.1, creditors="bonds,bnaks")], "owed to bnaks. Choose among all, bil"),
        ([Policy(haircut=0.1, creditors="banks")], "no such creditors"),
        ([Policy(haircut=1, creditors="all")], "retires all foreign debt"),
        ([Policy(haircut=0.1), Policy(coupon=0.01, creditors="bonds")], "a creditor twice"),
    ],
)
def test_impossible_terms_say_why(debtor, policies, message):
    with pytest.raises(SovriskError, match=message):
        revalue(debtor().position, Shock(), *policies)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"haircut": 30}, "write 0.3 for 30%"),
        ({"coupon": 4}, "write 0.04 for 4%"),
        ({"creditors": ["bonds"]}, "Give the creditors a haircut"),
    ],
)
def test_wrong_settings_say_why(terms, message):
    with pytest.raises(SovriskError, match=message):
        validate(Settings, {"policies": {"deal": terms}}, "sovrisk.toml")


def test_flags_and_settings_give_the_same_deal(cli, tmp_path):
    (tmp_path / "s.toml").write_text(
        "fx_debt_usd = 150\nfx_debt_short_usd = 30\nreserves_usd = 60\ngdp_usd = 600"
    )
    (tmp_path / "sovrisk.toml").write_text(
        '[policies.deal]\nhaircut = 0.3\ncreditors = ["private", "official"]'
    )
    flags = ("--policy", "haircut=30%", "--policy", "creditors=private,official")
    for policy in (flags, ("--policy", "deal")):
        out = cli("whatif", "--sheet", "s.toml", *policy, "--format", "json").out
        assert json.loads(out)["debt_relief"][0]["written_off_usd"] == pytest.approx(45)
    assert "What the creditors lose" in cli("whatif", "--sheet", "s.toml", *flags).out
