"""Projections and debt schedules come in editions, and each counts from its own day."""

from datetime import date

import pandas as pd
from pytest import approx

from sovrisk.tasks.load import admit, withdraw_load
from sovrisk.warehouse.schedules import stored_schedules
from tests.support import query, rows, sovereign, world


def growth(year, value, available):
    return rows("XAA", "real_growth", f"{year}-12-31", value, "percent", available)


def test_a_projection_is_never_an_observation_and_never_replaces_one(make_run):
    outturn = growth(2020, -4.0, "2021-04-01")
    editions = pd.concat([growth(2020, 3.0, "2019-10-01"), growth(2020, -1.0, "2020-04-01")])
    run = make_run(outturn, editions, growth(2060, 2.0, "2021-04-01"), compute=False)
    assert query(run, "select value from observation_history") == [(approx(-0.04),)]
    stored = query(run, "select value from projections order by available")
    assert [value for (value,) in stored] == approx([0.03, -0.01, 0.02])


def test_an_edition_is_corrected_by_a_file_until_that_is_withdrawn(make_run):
    run = make_run(growth(2022, 3.0, "2021-04-01"), compute=False)
    admit(run, origin="file", name="fix", observations=growth(2022, 5.0, "2021-04-01"))
    admit(run, origin="service", name="imf", observations=growth(2022, 9.0, "2021-04-01"))
    assert query(run, "select value from projections") == [(approx(0.05),)]
    withdraw_load.fn(run, 2)
    assert query(run, "select value from projections") == [(approx(0.03),)]


def test_projections_pass_the_same_checks(make_run):
    bad = {
        "-100%": growth(2022, -120.0, "2021-04-01"),
        "in the future": growth(2150, 2.0, "2149-04-01"),
        "50 years ahead": growth(2202, 2.0, "2021-04-01"),
    }
    run = make_run(pd.concat(bad.values()), compute=False)
    reasons = query(run, "select reason from meta.quarantine order by rowid")
    assert [words in reason for words, (reason,) in zip(bad, reasons, strict=True)] == [True] * 3
    assert query(run, "from projections") == []


def schedule(as_of, available, principal, due="2022-12-31", liability="bonds"):
    days = {"as_of": as_of, "available": available, "due": due}
    amounts = {"principal": principal, "interest": 0.0, "unit": "usd"}
    dates = {name: pd.to_datetime([day]) for name, day in days.items()}
    return pd.DataFrame({"country": "XAA", "liability": liability, **dates, **amounts})


def test_each_week_has_the_schedule_that_was_published_by_then(make_run):
    editions = [
        schedule("2019-12-31", "2020-12-01", 1.0),
        schedule("2019-12-31", "2021-03-01", 2.0),  # A revision.
        schedule("2020-12-31", "2021-12-01", 3.0),
    ]
    run = make_run(world(sovereign()), pd.concat(editions))
    with run.connect() as db:
        assert stored_schedules(db, date(2020, 11, 27)) == {}
        days = [date(2021, 2, 26), date(2021, 11, 26), date(2021, 12, 3)]
        known = [stored_schedules(db, day)["XAA"].rows["principal"].tolist() for day in days]
    assert known == [[1], [2], [3]]
    assert query(run, "select principal from debt_schedules order by as_of") == [(2,), (3,)]


def test_a_total_is_never_added_to_its_own_parts(make_run):
    total = schedule("2020-12-31", None, 10.0, liability="external_ppg")
    parts = [
        schedule("2020-12-31", None, 5.0, liability=name) for name in ("bonds", "banks", "imf")
    ]
    liabilities = "select liability from debt_schedules order by all"
    run = make_run()
    admit(run, origin="service", name="wb", schedules=pd.concat([total, *parts]))
    assert query(run, liabilities) == [("banks",), ("bonds",), ("imf",)]
    admit(run, origin="file", name="own", schedules=total)
    assert query(run, liabilities) == [("external_ppg",), ("imf",)]
