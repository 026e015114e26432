from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from sovrisk.errors import SovriskError
from sovrisk.model.default_curves import Hazard
from sovrisk.model.default_risk import (
    DefaultRisk,
    actual_default_probability,
    distance_at,
    model_risk,
)
from sovrisk.model.specs import BUILT_IN, FUNDAMENTALS, MONITOR

DISTANCES = np.linspace(-4, 30, 341)


def test_hazards_add_up_over_the_periods():
    curve = tuple(Hazard(np.log(rate), -1, 0, 0.3, 0.2) for rate in (0.1, 0.05, 0.02))
    risk = DefaultRisk(np.array(0.0), curve, np.array(7.0))
    survival = [1 - risk.probability(years) for years in (0.5, 1, 3, 5, 10)]
    assert survival == pytest.approx(np.exp([-0.05, -0.1, -0.2, -0.24, -0.34]))
    # Two from the centre, the exponent's error is the hypotenuse of 0.3 and 0.4.
    high = replace(risk, score=np.array(2.0)).estimate(1).high
    assert -np.log1p(-high) == pytest.approx(0.1 * np.exp(-2 + 0.5 * norm.ppf(0.95)))


@pytest.mark.parametrize("spec", BUILT_IN)
def test_risk_falls_with_the_distance_and_grows_with_the_horizon(spec):
    risk = model_risk(DISTANCES, BUILT_IN[spec])
    estimates = np.array([risk.estimate(years) for years in (1, 3, 5)])
    probability, low, high = estimates.transpose(1, 0, 2)
    assert np.all(np.diff(probability, axis=1) < 0)
    assert np.all(np.diff(probability, axis=0) > 0)
    assert np.all((low > 0) & (low < probability) & (probability < high) & (high <= 1))
    assert np.all(np.diff(risk.notch) >= 0)


@pytest.mark.parametrize("spec", [FUNDAMENTALS, MONITOR, replace(MONITOR, horizon_years=1)])
@pytest.mark.parametrize("years", [1, 5])
def test_the_distance_of_a_probability_has_that_probability(spec, years):
    wanted = np.array([0.0005, 0.01, 0.2, 0.6])
    found = actual_default_probability(distance_at(wanted, spec, years), spec, years)
    assert found == pytest.approx(wanted, rel=1e-5)


def test_what_no_distance_reaches_has_none():
    assert np.isnan(distance_at([0, 1, -0.1, np.nan], FUNDAMENTALS)).all()
    with pytest.raises(SovriskError, match="above zero years"):
        actual_default_probability(1.0, FUNDAMENTALS, 0)
