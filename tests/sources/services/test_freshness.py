"""A late source is carried forward, and a weekly fetch asks for little. Data are synthetic."""

from dataclasses import replace
from datetime import date, timedelta

import pandas as pd
import pytest

from sovrisk.settings import Settings
from sovrisk.tasks.fetch import fetch_services
from tests.sources.services.fetched import (
    BIS,
    GDP,
    MONTH,
    RESERVES,
    TODAY,
    YEAR,
    Fetched,
    ago,
    daily,
    months,
)
from tests.sources.services.loopback import Reply
from tests.support import query

TEMPLATE, PRICES = "IRFCL/IRFCLDT1_IRFCL65_USD.S1XS1311.M", "CPI/CPI._T.YOY_PCH_PA_PT.M"
IDS, QEDS = "6/DT.DOD.DPPG.CD", "22/DT.DOD.DECT.CD.GG.AR.US"


def in_order(values):
    return [values[day] for day in sorted(values)]


@pytest.mark.parametrize("late", [4, 18])
def test_late_reserves_are_carried_forward_without_a_jump(server, late):
    server.data[RESERVES]["BRA"] = months(70, 90, 100, late=late)
    server.data[TEMPLATE]["BRA"] = months(10, 80, *[60] * late)
    got = Fetched(server)
    assert in_order(got.values("reserves")) == [70, 90, 100, *[75] * late]
    assert got.choice("reserves")[3:6] == ("preferred", "ok", MONTH.end_time.date())
    assert "carried forward" in got.choice("reserves").detail
    assert [(seam.factor, seam.is_forward) for seam in got.found.seams] == [(1.25, True)]


def test_reserves_that_are_on_time_ask_no_other_source(server):
    server.data[RESERVES]["BRA"] = months(70, 90, 100, late=1)
    Fetched(server, start=ago(200))
    assert not server.asked("/IRFCL/")


def test_a_fresher_source_that_cannot_be_joined_takes_over(server):
    server.data[RESERVES]["BRA"] = months(70, 90, 100, late=6)
    server.data[TEMPLATE]["BRA"] = months(60, 61, 62)
    assert in_order(Fetched(server).values("reserves")) == [60, 61, 62]


def test_an_old_monthly_inflation_gives_way_to_the_weos_newer_figure(server):
    server.data[PRICES]["BRA"] = {f"{YEAR - 1}-M{month}": 30 for month in (10, 11, 12)}
    server.data["WEO/PCPIPCH.A"]["BRA"] = {str(YEAR - 1): 25, str(YEAR): 9}
    rates = Fetched(server).values("inflation")
    assert (max(rates), rates[max(rates)]) == (date(YEAR, 12, 31), 9)


def test_annual_foreign_debt_is_carried_forward_by_quarters(server):
    server.data[IDS]["BRA"] = {YEAR - 1: 90, YEAR: 100}
    server.data[QEDS]["BRA"] = {f"{YEAR}Q3": 45, f"{YEAR}Q4": 50, f"{YEAR + 1}Q1": 56}
    debt = Fetched(server).values("fx_debt")
    assert (max(debt), in_order(debt)) == (date(YEAR + 1, 3, 31), [90, 100, 112])


def test_a_seam_survives_an_outage_and_goes_once_the_source_catches_up(make_run, server):
    services = server.settings(disabled=["bcrd"], start=ago(400))
    run = make_run(settings=Settings(countries=("BRA",), services=services))
    in_use = "select list(value order by date) from observations"
    server.data[RESERVES]["BRA"] = months(90, 100, late=4)
    server.data[TEMPLATE]["BRA"] = months(50, 40, 40, 40, 40)
    fetch_services(run)
    server.always("/IRFCL/", Reply(status=503))
    fetch_services(run)
    assert query(run, in_use) == [([90, 100, 80, 80, 80, 80],)]

    server.data[RESERVES]["BRA"] = months(90, 100, 85, 86, 87, late=1)
    fetch_services(run)
    assert query(run, in_use) == [([90, 100, 85, 86, 87],)]


@pytest.mark.parametrize(
    ("country", "stated", "month"),
    [("EGY", None, 6), ("UGA", "July/June", 6), ("THA", "October/September", 9)],
)
def test_a_fiscal_year_is_dated_at_its_end(server, country, stated, month):
    server.months[country] = stated
    server.last_actual[country] = f"FY{YEAR - 1}/{YEAR % 100}"
    server.data[GDP][country] = {str(YEAR): 5, str(YEAR + 1): 6}
    assert Fetched(server, country).values("gdp", country) == {date(YEAR, month, 30): 5}


def test_a_fiscal_years_local_debt_takes_the_rate_of_june(server):
    server.data["WEO/GGXWDG.A"]["EGY"] = {str(YEAR): 1000}
    server.data[IDS]["EGY"] = {YEAR - 1: 10, YEAR: 12}
    server.data["ER/XDC_USD.EOP_RT.M"]["EGY"] = {f"{YEAR}-M06": 30, f"{YEAR}-M12": 50}
    assert Fetched(server, "EGY").values("lc_debt", "EGY") == {date(YEAR, 6, 30): 1000 - 10 * 30}


def test_a_fiscal_year_that_was_stored_under_december_is_withdrawn(server):
    server.data[GDP]["EGY"] = {str(YEAR - 1): 5, str(YEAR): 6}
    days = pd.DatetimeIndex([f"{YEAR - 1}-12-31", f"{YEAR}-12-31"]).as_unit("us")
    got = Fetched(server, "EGY", {("EGY", "gdp", "IMF WEO nominal GDP"): pd.Series([5.0, 6], days)})
    assert [row.date for row in got.found.rejections] == list(days.date)
    assert [day.month for day in got.values("gdp", "EGY")] == [6, 6]


def test_warsaw_is_not_asked_for_a_day_that_has_not_begun_there(server):
    server.data["NBP/A"] = daily({"USD": 4.0, "GHS": 0.3431}, 3)
    got = Fetched(server, "GHA", today=TODAY + timedelta(2), start=ago(30))
    assert "NBP" in got.choice("fx_rate", "GHA").source


@pytest.mark.parametrize(("blend", "rate"), [(daily(279.41, 3), 279.41), ({}, 4 / 0.0143)])
def test_a_rate_of_three_digits_is_used_only_for_want_of_a_daily_one(server, caplog, blend, rate):
    server.data["NBP/A"] = daily({"USD": 4.0, "PKR": 0.0143}, 3)
    server.data["Frankfurter"]["PKR"] = blend
    server.data["ER/XDC_USD.EOP_RT.M"]["PAK"] = months(280, 281)
    assert Fetched(server, "PAK", start=ago(90)).values("fx_rate", "PAK") == {ago(3): rate}
    assert "WARNING" not in caplog.text


def test_a_later_fetch_asks_for_five_weeks_and_a_new_country_reloads_no_other(server):
    server.data["WS_XRU/D"] = {"BRA": daily(5.0, 60, 30, 9), "MEX": daily(20.0, 60, 2)}
    first = Fetched(server, today=ago(7))
    server.requests.clear()
    server.data["WS_XRU/D"]["BRA"] |= daily(5.1, 2)
    got = Fetched(server, "BRA MEX", after=first)
    starts = {r.path.split("/")[-1]: r.query["startPeriod"] for r in server.asked("WS_XRU")}
    assert starts == {"D.BR.BRL.A": ago(42).isoformat(), "D.MX.MXN.A": "2000-01-01"}
    assert got.choice("fx_rate").source == BIS
    assert in_order(got.values("fx_rate")) == [5, 5, 5, 5.1]


@pytest.mark.parametrize(("recent", "incremental"), [(5000.0, True), (5.0, False)])
def test_a_restated_history_or_a_full_fetch_starts_from_the_beginning(server, recent, incremental):
    server.data["WS_XRU/D"]["BRA"] = daily(recent, 60, 30, 2)
    first = Fetched(server)
    server.data["WS_XRU/D"]["BRA"] = daily(5.5, 60) | daily(5.0, 30, 2)
    got = Fetched(server, after=first, incremental=incremental)
    assert in_order(got.values("fx_rate")) == [5.5, 5, 5]


def test_what_a_source_lacks_is_not_sought_in_its_whole_archive_every_week(server):
    first = Fetched(server, "GHA")
    server.requests.clear()
    Fetched(server, "GHA", after=first)
    assert len(server.asked("/nbp")) == len(server.asked("/frankfurter")) == 1
    assert server.asked("/IL/")[0].query["c[TIME_PERIOD]"] == f"ge:{ago(731).year}-M01"


def test_an_edition_is_read_once(make_run, server):
    server.editions = {"6": ago(40), "WEO": ago(60)}
    server.data[IDS] = {"BRA": {YEAR: 100}, "GHA": {YEAR: 30}}
    server.data[GDP] = {"BRA": {str(YEAR): 900}, "GHA": {str(YEAR): 80}}
    services = server.settings(disabled=["bcrd", "nbp", "treasury"])
    run = make_run(settings=Settings(countries=("BRA", "GHA"), services=services))
    debt = "select value from observations where series = 'fx_debt' order by country"
    fetch_services(replace(run, as_of=ago(7)))

    server.requests.clear()
    fetch_services(run)
    assert len(server.asked("/sources/6/")) == len(server.asked("WEO")) == 1
    assert query(run, debt) == [(100,), (30,)]
    assert query(run, "from meta.service_feeds where state = 'down'") == []

    server.editions["6"] = ago(1)
    server.data[IDS]["GHA"] = {YEAR: 33}
    fetch_services(run)
    assert query(run, debt) == [(100,), (33,)]
