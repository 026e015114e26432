from dataclasses import fields, replace
from itertools import permutations

import numpy as np
import pytest

from sovrisk.model.attribution import CAUSES, attribute, main_driver
from sovrisk.model.calibration import calibrate
from sovrisk.model.sheet import BalanceSheet
from sovrisk.model.specs import MONITOR, TEXTBOOK

NAMES = [field.name for field in fields(BalanceSheet)]


def sheet(fx_rate, lcl_vol, local, barrier, rate):
    known = {"fx_rate": fx_rate, "lcl_vol": lcl_vol, "lcl_usd": local / fx_rate}
    known |= {"barrier_usd": barrier, "risk_free_1y": rate}
    return BalanceSheet(**{name: np.array(known.get(name, np.nan)) for name in NAMES})


BEFORE, AFTER = (2.0, 0.2, 300.0, 100.0, 0.02), (3.5, 0.5, 360.0, 120.0, 0.05)


def test_every_field_of_the_balance_sheet_has_exactly_one_cause():
    assert sorted(name for names in CAUSES.values() for name in names) == sorted(NAMES)


def test_shares_are_the_average_over_all_120_orders():
    def distance(fx_rate, vol, local, barrier, rate):
        return calibrate(local / fx_rate, vol, barrier, rate, 1).distance_to_distress

    expected = np.zeros(5)
    for order in permutations(range(5)):
        state = list(BEFORE)
        for cause in order:
            start = distance(*state)
            state[cause] = AFTER[cause]
            expected[cause] += (distance(*state) - start) / 120
    shares = attribute(sheet(*BEFORE), sheet(*AFTER), TEXTBOOK, 1)
    assert list(shares.values()) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(("place", "cause"), list(enumerate(CAUSES)))
def test_a_cause_that_moves_alone_takes_the_whole_change(place, cause):
    moved = sheet(*BEFORE[:place], AFTER[place], *BEFORE[place + 1 :])
    shares = attribute(sheet(*BEFORE), moved, MONITOR, 5)
    assert {name for name, share in shares.items() if abs(share) > 1e-10} == {cause}
    assert main_driver(shares) == cause.replace("_", " ")


def test_shares_add_up_when_everything_moves_and_inputs_come_and_go():
    rng = np.random.default_rng(0)
    before, after = (
        BalanceSheet(**{name: rng.uniform(0.1, 1, 200) for name in NAMES}) for _ in range(2)
    )
    before = replace(before, gdp_usd=np.nan, vix=np.nan)
    start, end = (MONITOR.assess(s, 5).distance_to_distress for s in (before, after))
    assert sum(attribute(before, after, MONITOR, 5).values()) == pytest.approx(
        end - start, abs=1e-12
    )


def test_the_main_driver_pushes_the_way_of_the_change():
    shares = {
        "barrier": np.array([0.5, 0, np.nan]),
        "volatility": np.array([-0.4, 0, np.nan]),
        "interest_rate": np.array([-0.3, 0, np.nan]),
    }
    assert list(main_driver(shares)) == ["volatility", None, None]
