from datetime import date

import numpy as np
import pytest

from sovrisk.model.jumps import Release, judge, slips


@pytest.mark.parametrize(("year", "outcomes"), [(1999, ["held"]), (2000, [])])
def test_a_series_may_drift_further_across_a_hole_of_years(year, outcomes):
    """Angola's local debt grew 600-fold in two years of hyperinflation."""
    before = Release(1, date(1999, 6, 29), date(1998, 12, 31), 1.0)
    after = Release(2, date(year + 1, 6, 29), date(year, 12, 31), 600.0)
    assert [ruling.outcome for ruling in judge("lc_debt", [before, after])] == outcomes


@pytest.mark.parametrize("series", ["reserves", "fx_rate", "gross_debt"])
@pytest.mark.parametrize(
    ("values", "found"),
    [
        ([7e3, 7, 7, 7], ([0], [])),
        ([7, 7, 7, 7e-3], ([3], [])),
        ([7, 0, 7, 7e3, 7e3, 7, 7], ([3, 4], [])),
        ([7, 7, 7, 7e3, 7e3, 7e3], ([], [3])),
        ([7, 7, 7, 70, 420, 420], ([], [])),
    ],
)
def test_hindsight_tells_a_spike_from_a_change_of_unit(series, values, found):
    days = np.datetime64("2021-01-04") + np.arange(len(values))
    assert slips(series, days, np.array(values, float)) == found
