import numpy as np
import pytest

from sovrisk.model.news import split_moves

BEFORE = np.array([0.001, 0.004, 0.01, 0.02, 0.05, 0.03, 0.02])


def test_a_sell_off_leaves_as_own_news_only_what_goes_beyond_it_or_against_it():
    moves = split_moves(BEFORE, BEFORE * [2, 2, 2, 1.2, 10, 0.5, np.nan])
    assert (moves.is_global, moves.alike, moves.compared) == (True, 5, 6)
    assert np.exp(moves.own[:6]) == pytest.approx([1, 1, 1, 1, 5, 0.5])
    assert moves.went_with_the_world.tolist() == [True] * 4 + [False] * 3


@pytest.mark.parametrize(
    "factors",
    [[1.05] * 7, [2, 2, 2, 2, 0.9, 0.9, 0.9], [2, 2, 2, *[np.nan] * 4]],
    ids=["small", "divided", "too few countries"],
)
def test_what_is_no_global_move(factors):
    moves = split_moves(BEFORE, BEFORE * factors)
    assert not moves.is_global
    assert not moves.went_with_the_world.any()
