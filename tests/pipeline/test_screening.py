"""One bad number raises no alarm, and a real devaluation gets through."""

import tomllib
from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from sovrisk.tasks.checks import flag_suspects
from sovrisk.warehouse import read
from tests.support import DAYS, QUARTERS, frame, query, rows, settings, sovereign, world, zigzag

FRIDAY = "2021-10-01"


def quotes(factors, days=DAYS):
    return days, zigzag(days) * factors, "lcu_per_usd"


def during(first, last, factor, days=DAYS):
    return np.where((days >= first) & (days <= last), factor, 1.0)


def by_week(run, column, table="balance_sheets"):
    return frame(run, f"from {table}").pivot(index="week", columns="country", values=column)


def redenominated(country, series=("fx_rate", "base_money", "lc_debt", "gdp")):
    data = sovereign(country)
    data.loc[data.series.isin(series) & (data.date < "2021-06-01"), "value"] *= 1000
    return data


def test_a_spike_is_held_then_left_out_and_a_lasting_jump_gets_through(make_run):
    fridays = DAYS[DAYS.day_of_week == 4]
    slipped_quarter = during("2021-06-30", "2021-06-30", 10, QUARTERS)
    devalued = quotes(during(FRIDAY, "2022", 10))
    data = world(
        sovereign("XAA"),
        sovereign("XAB", fx_rate=quotes(during(FRIDAY, FRIDAY, 100))),
        sovereign("XAC", fx_rate=quotes(during("2021-09-28", "2021-09-28", 1.8))),
        sovereign("XAD", fx_rate=quotes(during("2021-09-24", "2021-09-28", 0.01))),
        sovereign("XAE", fx_rate=quotes(during("2020-01-01", "2020-01-01", 100))),
        sovereign("XAF", reserves=(QUARTERS, 40 * slipped_quarter, "usd_bn")),
        sovereign("XBA", fx_rate=quotes(during(FRIDAY, "2022", 2.2))),
        sovereign("XBB", fx_rate=quotes(during(FRIDAY, "2022", 10, fridays), fridays)),
        sovereign("XBC", fx_rate=devalued).assign(source="bank"),
        sovereign("XCA", fx_rate=quotes(during("2021-12-31", "2022", 100))),
    )
    second = rows("XBC", "fx_rate", FRIDAY, devalued[1][DAYS == FRIDAY], "lcu_per_usd")
    run = make_run(data, second.assign(source="vendor"))

    distances = by_week(run, "distance_to_distress", "weekly_risk")["2020-06":]
    for country in ("XAB", "XAC", "XAD", "XAE", "XAF", "XCA"):
        assert distances[country].to_numpy() == approx(distances.XAA.to_numpy(), abs=0.03)
    vols = by_week(run, "fx_vol").loc["2021-10-08"]
    assert vols[["XAB", "XAC", "XAD"]].to_numpy() == approx(vols.XAA, rel=0.02)

    rates = by_week(run, "fx_rate")
    devaluations = rates.loc[FRIDAY:"2021-10-08", ["XBA", "XBB", "XBC"]] / 5
    assert devaluations.to_numpy() == approx(np.array([[2.2, 1, 10], [2.2, 10, 10]]), rel=0.02)

    flag_suspects.fn(run)
    assert query(
        run, "select country, flag, count(*) from meta.flags group by all order by all"
    ) == [
        *[("XAB", "spike", 1), ("XAC", "spike", 1), ("XAD", "spike", 3), ("XAE", "spike", 1)],
        *[("XAF", "spike", 1), ("XBB", "jump", 1), ("XBC", "jump", 1), ("XBC", "splice", 1)],
        ("XCA", "held", 1),
    ]
    assert ("XCA", "fx_rate held") in query(run, "select country, data_flags from latest_risk")

    # What the later quotes revealed changes no earlier week.
    cropped = make_run(data[data.date <= FRIDAY], second.assign(source="vendor"))
    sheets = f"from balance_sheets where week <= '{FRIDAY}' order by all"
    assert query(cropped, sheets) == query(run, sheets)


def test_a_held_jump_never_costs_a_week_and_a_correction_ends_it(make_run):
    days = DAYS[DAYS <= "2021-11-19"].union(pd.to_datetime(["2021-12-10"]))
    late = sovereign("XAA", fx_rate=quotes(during("2021-12-10", "2022", 100, days), days))
    typo = sovereign("XAB", fx_rate=quotes(during("2021-12-24", "2021-12-24", 100))).query(
        "date <= '2021-12-24'"
    )
    fix = rows("XAB", "fx_rate", "2021-12-24", 5.2, "lcu_per_usd", available="2021-12-28")
    run = make_run(world(late, typo, fix, sovereign("XAC")))
    newest = "from balance_sheets where week = '2021-12-31' and country <> 'XAC' order by country"
    assert query(run, f"select status, fx_rate, fx_rate_age_days {newest}") == [
        ("ok", approx(5.05, abs=0.01), 42),
        ("ok", 5.2, 7),
    ]


def test_a_break_has_no_distance_until_the_line_in_its_flag_declares_it(make_run):
    data = world(sovereign("XAA"), redenominated("XAB"), redenominated("XAC", ["fx_rate"]))
    run = make_run(data)
    flag_suspects.fn(run)
    assert query(run, "select country, week, rank, status_detail from latest_risk")[1:] == [
        ("XAB", date(2021, 5, 28), None, "fx_rate has an undeclared break"),
        # Until the break its rate was in one currency and its GDP in another.
        ("XAC", None, None, "fx_rate has an undeclared break"),
    ]
    ((detail,),) = query(
        run, "select distinct detail from meta.flags where flag = 'redenomination'"
    )
    line = detail[detail.index("redenominations = ") :]
    assert '{ country = "XAB", date = 2021-06-01, factor = 1000 }' in line

    mended = make_run(data, settings=settings(**tomllib.loads(line)))
    flag_suspects.fn(mended)
    distances = by_week(mended, "distance_to_distress", "weekly_risk")
    assert distances.XAB.to_numpy() == approx(distances.XAA.to_numpy())
    assert distances.XAC.to_numpy() == approx(distances.XAA.to_numpy())
    assert query(mended, "from meta.flags") == []


def test_a_declaration_suits_series_that_are_restated_or_yet_to_change(make_run):
    recent = sovereign("XAB")
    is_local = recent.unit.str.startswith("lcu") & (recent.date < "2021-12-20")
    recent.loc[is_local, "value"] *= 100
    recent = recent[(recent.series == "fx_rate") | (recent.date < "2021-12-20")]
    floated = sovereign("XAD", fx_rate=quotes(during("2021-12-31", "2022", 128)))
    declared = [
        {"country": "XAB", "date": "2021-12-20", "factor": 100},
        {"country": "XAC", "date": "2021-03-01", "factor": 1000},
        {"country": "XAD", "date": "2021-12-31", "factor": 1},
    ]
    run = make_run(
        world(sovereign("XAA"), recent, sovereign("XAC"), floated),
        settings=settings(redenominations=declared),
    )
    claims = by_week(run, "lcl_usd").loc["2021-12-31"]
    assert claims.to_numpy() == approx([100e9, 100e9, 100e9, 100e9 / 128])


def test_a_frozen_spread_is_left_out_until_it_moves(make_run):
    is_frozen = (DAYS >= "2021-06-01") & (DAYS < FRIDAY)
    cds = np.where(is_frozen, 899, zigzag(level=800))
    run = make_run(world(sovereign(cds_5y=(DAYS, cds, "bp"), embi=(DAYS, zigzag(level=2e3), "bp"))))
    gap = "select min(week), max(week), count(embi_bp) from market_spreads where cds_5y_bp is null"
    assert query(run, gap) == [(date(2021, 6, 25), date(2021, 9, 24), 14)]


@pytest.mark.slow
@pytest.mark.parametrize("warehouse", ["panel_warehouse", "wide_warehouse"])
def test_every_real_devaluation_counts_in_its_own_week_or_the_next(request, warehouse):
    with read(request.getfixturevalue(warehouse)) as db:
        moves = db.sql(
            """
            with jumps as (
                select
                    country, date, value, lag(value) over by_date as previous,
                    date + (12 - isodow(date)::integer) % 7 as friday
                from observations
                where series = 'fx_rate'
                window by_date as (partition by country order by date)
                qualify value > 1.2 * previous
            )
            select country, jumps.date, bool_or(inputs.date >= jumps.date and state = 'observed')
            from jumps
            join weekly_inputs as inputs using (country)
            where series = 'fx_rate' and week in (friday, friday + 7)
            group by all
            """
        ).fetchall()
        spikes = db.sql("from meta.screened_values where series = 'fx_rate' and outcome = 'spike'")
        assert spikes.fetchall() == []
    assert len(moves) >= 5
    assert [move for move in moves if not move[2]] == []
