"""The backtest of value at risk, on simulated histories whose law is known."""

from dataclasses import fields, replace

import numpy as np
import pytest

from sovrisk.errors import Unavailable
from sovrisk.model.sheet import BalanceSheet
from sovrisk.model.shocks.assumptions import Assumptions
from sovrisk.model.simulation.coverage import past_forecasts
from sovrisk.model.simulation.history import PastSheets
from sovrisk.model.specs import FUNDAMENTALS

CALM = Assumptions(devaluation_probability=0)
OPTIONS = {"horizon_quarters": 2, "history_years": 10, "degrees_of_freedom": 5}


def past_of(position, weekly_moves):
    """Only reserves move."""
    count = weekly_moves.size
    columns = {
        f.name: np.full(count, getattr(position.sheet, f.name)) for f in fields(BalanceSheet)
    }
    sheets = replace(BalanceSheet(**columns), reserves_usd=60 * np.exp(weekly_moves.cumsum()))
    weeks = np.datetime64("1900-01-05") + 7 * np.arange(count)
    return PastSheets(weeks, sheets, np.ones(count, bool))


def forecasts(position, weekly_moves, method="lognormal"):
    past = past_of(position, weekly_moves)
    return past_forecasts(position, past, np.random.default_rng(0), method=method, **OPTIONS)


@pytest.mark.parametrize("method", ["lognormal", "bootstrap"])
def test_a_random_walk_is_breached_as_often_as_it_should_be(invented, method):
    moves = np.random.default_rng(1).normal(0, 0.01, 26_000)
    found = forecasts(invented(FUNDAMENTALS, CALM), moves, method)
    assert found.breaches(0.95) / len(found.weeks) == pytest.approx(0.05, abs=0.02)
    assert found.breaches(0.5) / len(found.weeks) == pytest.approx(0.5, abs=0.05)


def test_a_forecast_knows_nothing_of_the_crash_that_follows_it(invented):
    moves = np.random.default_rng(1).normal(0, 0.01, 600)
    calm = forecasts(invented(FUNDAMENTALS, CALM), moves)
    moves[-26] = -0.5
    crashed = forecasts(invented(FUNDAMENTALS, CALM), moves)
    assert list(crashed.ranks) == [*calm.ranks[:-1], 1]


def test_too_short_a_past_is_said_to_be(invented):
    with pytest.raises(Unavailable, match="earlier weeks"):
        forecasts(invented(FUNDAMENTALS), np.zeros(80))
