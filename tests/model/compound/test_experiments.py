"""The signs of Chan-Lau and Santos (2010), Tables 2 and 4, on an illustrative schedule."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from sovrisk.model.compound.experiments import MEANINGS, experiments
from sovrisk.model.compound.runoff import run_off

EXAMPLE = Path(__file__).parents[3] / "docs/examples/australia-illustrative.csv"
#: Table 4, the same in both panels: the change in net worth, and in each liability.
SIGNS = {
    "volatility": (1, -1),
    "rate": (1, -1),
    "assets": (-1, -1),
    "more_debt": (-1, 1),
    "longer": (1, -1),
}


def australia(classes, senior):
    rows = pd.read_csv(EXAMPLE).eval("payment = principal + interest")
    table = rows.pivot(index="due", columns="liability", values="payment").fillna(0)
    payments = {name: table[f"{name}_illustrative"].to_numpy() for name in classes}
    return experiments(272.7, 0.094, 0.06, np.arange(1.0, 97), payments, senior_liabilities=senior)


def changes(results, name):
    base, moved = results["baseline"], results[name]
    debts = [moved.liabilities[key].value - debt.value for key, debt in base.liabilities.items()]
    return np.array([moved.net_worth - base.net_worth, *debts])


def test_panel_b_bonds_and_pensions():
    results = australia(["bonds", "pensions"], senior=38)
    for name in MEANINGS:
        worth, debt = SIGNS[name]
        assert (changes(results, name) * [worth, debt, debt] > 1e-4).all(), name
    greeks = results["baseline"].greeks
    assert min(greeks.assets, greeks.asset_vol, greeks.risk_free, *greeks.times) > 0
    assert (greeks.payments < 0).all()
    # As in Figure 2: rising over ten years, below 3%.
    assert (np.diff(results["baseline"].default_probability[:10]) > 0).all()
    assert results["baseline"].default_probability[9] < 0.03


def test_panel_a_bonds_alone():
    results = australia(["bonds"], senior=147)
    for name in ("rate", "more_debt", "longer"):
        assert (changes(results, name) * SIGNS[name] > 0.1).all(), name
    # The paper too finds no default here, so volatility and assets cannot move the bonds.
    assert results["baseline"].default_probability[-1] < 1e-7  # Its 100,000 paths would see none.
    assert changes(results, "volatility") == approx([0, 0], abs=1e-6)
    assert changes(results, "assets") == approx([-27.27, 0], abs=1e-5)


def test_putting_off_the_first_year_merges_dates_and_keeps_the_total():
    times = np.array([182, 366, 731]) / 365.25
    results = experiments(100, 0.2, 0.03, times, {"debt": np.array([5.0, 10, 40])})
    assert results["longer"].times == approx([times[0] + 1, times[2]])
    assert results["longer"].payments == approx([5, 50])
    assert results["more_debt"].payments == approx([5.5, 11, 40])


@pytest.mark.parametrize("years", [0, 1, 10])
def test_debt_that_runs_off_keeps_its_riskless_value(years):
    assert run_off(80, 0.05, years) @ np.exp(-0.05 * np.arange(years + 1)) == approx(80)
