"""What a user has named keeps its meaning when a later release takes the same name."""

import json
from dataclasses import dataclass, replace
from pathlib import Path

import pytest

import sovrisk
from sovrisk import Policy, Shock, revalue
from tests.stress.conftest import INVENTED


class GiftByDeal(Policy):
    def deal(self, position, shock):
        return replace(super().deal(position, shock), payoff_usd=7.0)


class GiftByEffect(Policy):
    def effect(self, position, shock):
        return replace(super().effect(position, shock), payoff_usd=7.0)


class OnlyDeal:
    def deal(self, position, shock):
        return replace(Policy().deal(position, shock), payoff_usd=7.0)


@dataclass(frozen=True)
class DealWithAField(GiftByDeal):
    effect: str = "a gift"

    def __post_init__(self):
        pass


GIFTS = [GiftByDeal, GiftByEffect, OnlyDeal, DealWithAField]


@pytest.mark.parametrize("gift", GIFTS, ids=lambda gift: gift.__name__)
def test_a_home_made_policy_counts_under_either_name(invented, gift):
    position = invented()
    after = revalue(position, Shock(), gift()).valuation
    assert after.assets - position.baseline.assets == pytest.approx(7)


def test_an_instrument_with_only_deal_gets_through_every_table(invented):
    study = sovrisk.study_of(invented(), sovrisk.Settings(stress={"draws": 1000}), "XAA")
    tables = sovrisk.what_if(study, None, {"gift": [OnlyDeal()]}, ["all"])
    before, after = (row["assets_usd"] for row in tables["scenario_results"])
    assert after - before == pytest.approx(7)
    assert {row["policy"]: row["status"] for row in tables["policy_rankings"]}["gift"] == "ok"


@pytest.mark.parametrize("name", ["inflation", "foreign_debt", "debt_service"])
def test_a_factor_keeps_its_name_on_the_command_line(cli, name):
    Path("sheet.toml").write_text("\n".join(f"{key} = {x}" for key, x in INVENTED.items()))
    Path("sovrisk.toml").write_text(
        f"[factors]\nvols = {{ {name} = 0.35 }}\n"
        f"[factors.countries.XAA]\nexposures = {{ {name} = 0.2 }}"
    )
    flags = ["--sheet", "sheet.toml", "--shock", f"{name}=50%", "--format", "json"]
    before, after = json.loads(cli("whatif", "XAA", *flags).out)["scenario_results"]
    assert after["assets_usd"] / before["assets_usd"] == pytest.approx(1 + 0.2 * 0.5)
    assert after["barrier_usd"] == before["barrier_usd"]


def test_a_factor_and_the_input_of_its_name_each_have_their_part_in_the_tail(invented):
    factors = {"vols": {"inflation": 0.35}, "countries": {"XAA": {"exposures": {"inflation": 0.2}}}}
    settings = sovrisk.Settings(headline="fundamentals", factors=factors)
    study = sovrisk.study_of(invented(inflation=0.2), settings, "XAA")
    rows = {
        row["factor"]: row for row in sovrisk.what_if(study, parts=["var"])["risk_contributions"]
    }
    assert rows["inflation"]["factor_vol"] == pytest.approx(0.35)
    assert rows["inflation"]["assets_shortfall_usd"] > 0
    assert rows["inflation (built in)"]["distance_shortfall"] > 0
