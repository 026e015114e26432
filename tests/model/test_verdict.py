from dataclasses import replace

import numpy as np
import pytest

from sovrisk.model.default_curves import WEIGHTS, Creditors, Hazard, Line, Rating
from sovrisk.model.default_risk import actual_default_probability
from sovrisk.model.specs import BUILT_IN, FUNDAMENTALS, MONITOR
from sovrisk.model.verdict import Evidence, judge

TYPICAL = Evidence(fx_debt_private_usd=5e9, gdp_usd=50e9, governance=-0.3, year=2010)
SPECS = [*BUILT_IN.values(), replace(MONITOR, horizon_years=1)]


def test_a_verdict_worked_by_hand():
    weights = WEIGHTS._replace(
        curves={"fundamentals": (Hazard(np.log(0.02), -1, 0, 0, 0),) * 3},
        notches={"fundamentals": Line(8, 2)},
        creditors=Creditors(np.log(10), 1, 1),
        rating=Rating(4, 0.5, 4, 1),
        agencies=Line(np.log(0.16 * 2**4), -np.log(2)),
    )
    evidence = replace(
        TYPICAL, fx_debt_private_usd=9.75e9, governance=0.2, agency_notch=4, adjustment_notches=3
    )
    verdict = judge(0.0, evidence, FUNDAMENTALS, weights=weights)
    # Twice the typical debt; the geometric mean of 4% and the agencies' 16%; three halvings.
    hazards = [-np.log1p(-stage.risk.probability(1)) for stage in verdict.stages.values()]
    assert hazards == pytest.approx([0.02, 0.04, 0.08, 0.01])
    assert [stage.risk.notch for stage in verdict.stages.values()] == pytest.approx([8, 10, 7, 10])
    assert verdict.distance == pytest.approx(0.75)  # sinh(ln 2)


@pytest.mark.parametrize("spec", SPECS)
def test_a_typical_country_at_the_verdicts_distance_has_its_probability(spec):
    verdict = judge(np.linspace(-3, 12, 16), replace(TYPICAL, spread_bp=700), spec)
    assert np.all(np.diff(verdict.distance) > 0)
    for years in (1, 5):
        typical = actual_default_probability(verdict.distance, spec, years)
        assert verdict.probability(years) == pytest.approx(typical)


@pytest.mark.parametrize(
    ("worse", "moves_probability", "moves_rating"),
    [
        ({"fx_debt_private_usd": 10e9}, True, False),
        ({"governance": -1.0}, False, True),
        ({"gdp_usd": 5e9, "fx_debt_private_usd": 0.5e9}, False, True),
        ({"agency_notch": 5}, True, True),
        ({"spread_bp": 900}, True, True),
        ({"adjustment_notches": -1}, True, True),
    ],
)
def test_every_input_has_the_sign_that_economics_gives_it(worse, moves_probability, moves_rating):
    rated = replace(TYPICAL, agency_notch=9, spread_bp=300)
    before = judge(1.0, rated, FUNDAMENTALS)
    after = judge(1.0, replace(rated, **worse), FUNDAMENTALS)
    assert np.sign(np.round(after.probability() - before.probability(), 12)) == moves_probability
    assert np.sign(np.round(before.notch - after.notch, 12)) == moves_rating


def test_a_shock_passes_in_full_since_the_other_steps_are_held():
    def hazard_ratio(evidence):
        today = judge(1.0, evidence, FUNDAMENTALS)
        shocked = today.after([0.0, -1.0], gdp_usd=40e9, new_private_debt_usd=3e9)
        return np.log1p(-shocked.probability()) / np.log1p(-today.probability())

    alone = hazard_ratio(TYPICAL)
    assert hazard_ratio(replace(TYPICAL, agency_notch=12, adjustment_notches=1)) == pytest.approx(
        alone
    )
    later = judge(
        [0.0, -1.0], replace(TYPICAL, gdp_usd=40e9, fx_debt_private_usd=8e9), FUNDAMENTALS
    )
    today = judge(1.0, TYPICAL, FUNDAMENTALS)
    assert np.log1p(-later.probability()) / np.log1p(-today.probability()) == pytest.approx(alone)


def test_with_no_evidence_the_probability_is_that_of_the_distance():
    verdict = judge(0.5, Evidence(), FUNDAMENTALS)
    assert verdict.distance == 0.5
    assert all(verdict.evidence.lacking().values())


def test_a_default_leaves_no_figure():
    verdict = judge(3.0, replace(TYPICAL, in_default=True), FUNDAMENTALS)
    figures = [verdict.distance, verdict.notch, verdict.probability(), *verdict.interval()]
    assert np.isnan(figures).all()
