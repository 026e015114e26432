"""Projections and debt schedules come in editions, and each counts from its own day."""

from datetime import date

import pandas as pd
import pytest
from pytest import approx

from sovrisk.tasks import balance_sheets
from sovrisk.tasks.load import admit, withdraw_load
from sovrisk.warehouse.schedules import stored_schedules
from tests.support import QUARTERS, frame, query, rows, sovereign, world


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
        schedule("2020-12-31", None, 5.0, liability=name)
        for name in ("bonds", "banks", "imf", "imf_assumed")
    ]
    liabilities = "select liability from debt_schedules order by all"
    run = make_run()
    admit(run, origin="service", name="wb", schedules=pd.concat([total, *parts]))
    assert query(run, liabilities) == [("banks",), ("bonds",), ("imf",)]
    admit(run, origin="file", name="own", schedules=total)
    assert query(run, liabilities) == [("external_ppg",), ("imf",)]


YEARS = pd.to_datetime(["2018-12-31", "2019-12-31", "2020-12-31"])


def edition(series, values, available="2020-10-01", unit="percent"):
    """Projections for 2020 and the years after it."""
    years = pd.date_range("2020", periods=len(values), freq="YE")
    return rows("XAA", series, years, values, unit, available)


def weekly(run, series):
    inputs = frame(run, f"from weekly_inputs where series = '{series}' order by week")
    return inputs.set_index("week")


def test_a_rate_passes_from_this_years_projection_to_the_next_without_a_jump(make_run):
    data = world(sovereign(real_growth=(YEARS, [1.0, 1.0, -9.0], "percent")))
    run = make_run(data, edition("real_growth", [-5.0, 2.0, 6.0]))
    rates = weekly(run, "real_growth")
    assert tuple(rates.loc["2020-09-25", ["value", "state"]]) == (approx(0.01), "observed")
    assert set(rates.loc["2020-10-02":, "state"]) == {"projected"}
    assert rates.loc["2021-07-02", "value"] == approx(0.04, abs=1e-4)
    assert rates.loc["2020-10-02":, "value"].diff().max() == approx(0.07 * 7 / 365, rel=0.01)
    assert query(run, "select real_growth from balance_sheets order by week")[-1] == (approx(0.06),)


def test_a_later_edition_counts_from_its_own_week(make_run):
    data = world(sovereign(), edition("inflation", [4.0] * 3))
    alone = make_run(data)
    revised = make_run(data, edition("inflation", [4.0, 30.0, 30.0], "2021-04-06").iloc[1:])
    before = "from balance_sheets where week < '2021-04-06' order by week"
    assert query(revised, before) == query(alone, before)
    assert weekly(revised, "inflation").loc["2021-04-09", "value"] == approx(0.3)


def test_a_monthly_rate_outranks_a_projection(make_run):
    months = pd.date_range("2019", "2022", freq="ME")
    data = world(sovereign(inflation=(months, 50.0, "percent")), edition("inflation", [4.0] * 3))
    assert set(weekly(make_run(data), "inflation")["state"]) == {"observed"}


def test_debt_runs_from_last_years_outturn_to_this_years_projection(make_run):
    data = world(sovereign(gross_debt=(YEARS, [40.0, 40.0, 60.0], "percent_gdp")))
    run = make_run(data, edition("gross_debt", [50.0, 70.0], unit="percent_gdp"))
    debt = weekly(run, "gross_debt")["value"]
    # The outturn for 2020 comes out at the end of April.
    days = ["2021-01-01", "2021-07-02", "2021-12-31"]
    assert debt[days].to_numpy() == approx([0.5, 0.65, 0.7], abs=1e-3)


@pytest.mark.parametrize(
    "projected", [{"nominal_growth": 50.0}, {"real_growth": 20.0, "inflation": 25.0}]
)
def test_gdp_grows_as_projected_so_that_its_outturn_is_no_news(make_run, projected):
    data = world(sovereign(gdp=(YEARS, [800.0, 1000.0, 1500.0], "lcu_bn")))
    editions = [edition(series, [value] * 2) for series, value in projected.items()]
    gdp = weekly(make_run(data, *editions), "gdp").loc["2020-10-02":, "value"]
    assert gdp.iloc[-1] == approx(2250e9)
    assert gdp.pct_change().dropna().to_numpy() == approx(1.5 ** (7 / 365) - 1, abs=2e-3)


def test_not_paying_is_never_good_news(make_run):
    due = [
        schedule("2019-12-31", "2020-12-01", principal, f"{year}-12-31").assign(interest=3e9)
        for year, principal in [(2021, 8e9), (2022, 12e9)]
    ]
    nothing_paid = dict.fromkeys(["fx_debt_short", "fx_interest"], (QUARTERS, 0.0, "usd"))
    run = make_run(world(sovereign(**nothing_paid)), pd.concat(due))
    service = "select fx_debt_short_usd, fx_interest_usd from balance_sheets where week = "
    assert query(run, f"{service} '2020-11-27'") == [(0, 0)]
    assert query(run, f"{service} '2021-07-02'") == [approx((10e9, 3e9), rel=1e-3)]

    paying = weekly(make_run(world(sovereign()), pd.concat(due)), "fx_debt_short")
    ends = paying.loc[["2021-01-01", "2021-12-31"]]
    assert ends["value"].tolist() == approx([10e9, 12e9])
    assert ends["state"].tolist() == ["observed", "scheduled"]


def test_a_dated_payment_counts_whole_and_never_beyond_the_debt(make_run):
    run = make_run(world(sovereign()), schedule("2020-12-31", None, 90e9, "2022-06-30"))
    due = weekly(run, "fx_debt_short")["value"]
    assert due[["2021-06-25", "2021-07-02"]].tolist() == [10e9, 60e9]


def test_batches_change_nothing_and_clear_a_country_that_has_gone(make_run, monkeypatch):
    data = [world(sovereign("XAA"), sovereign("XCC"), edition("inflation", [4.0] * 3))]
    inputs = "select * exclude (run_id) from weekly_inputs order by all"
    whole = query(make_run(*data), inputs)
    monkeypatch.setattr(balance_sheets, "_BATCH_WEEKS", 1)
    run = make_run(*data, sovereign("XBB"), sovereign("XZZ"))
    for load_id in (2, 3):
        withdraw_load.fn(run, load_id)
    balance_sheets.build_balance_sheets.fn(run)
    assert query(run, inputs) == whole
