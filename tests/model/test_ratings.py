import numpy as np
import pytest

from sovrisk.errors import SovriskError
from sovrisk.model.ratings import RATINGS, indicative_rating, rating_default_probability


@pytest.mark.parametrize(
    ("rating", "years", "printed"),
    [("AAA", 7, 0.0), ("BBB", 1, 0.005), ("BB", 5, 0.09), ("B", 3, 0.16), ("CCC", 7, 0.605)],
)
def test_printed_cells_come_back(rating, years, printed):
    assert rating_default_probability(rating, years) == pytest.approx(printed)
    assert indicative_rating(printed, years) == rating


def test_survival_is_geometric_between_columns():
    assert rating_default_probability("B", 2) == pytest.approx(1 - (0.93 * 0.84) ** 0.5)


def test_every_rating_is_the_rating_of_its_own_probability():
    years = np.linspace(1, 7, 13)
    for rating in RATINGS:
        assert set(indicative_rating(rating_default_probability(rating, years), years)) == {rating}


def test_neighbours_part_at_their_geometric_mean():
    # sqrt(0.5% x 1.4%) = 0.837%
    assert list(indicative_rating([0.0083, 0.0084, 1.0], 1)) == ["BBB", "BB", "CCC"]


def test_what_is_not_a_probability_has_no_rating():
    assert list(indicative_rating([np.nan, -0.1, 1.1], 5)) == [None] * 3


@pytest.mark.parametrize(
    ("rating", "years", "message"),
    [("Baa", 1, "Use one of AAA"), ("A", 10, "1 to 7 years"), ("A", np.nan, "1 to 7 years")],
)
def test_bad_arguments_name_the_remedy(rating, years, message):
    with pytest.raises(SovriskError, match=message):
        rating_default_probability(rating, years)
