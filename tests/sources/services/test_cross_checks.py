"""Sources check each other, and extend each other back. Data are synthetic unless marked."""

from datetime import date
from itertools import pairwise

import pandas as pd
import pytest

from sovrisk.series import SERIES
from sovrisk.settings import Settings
from sovrisk.sources.services.catalogue import catalogue
from sovrisk.sources.services.choice import allowed_age
from sovrisk.tasks.balance_sheets import build_balance_sheets
from sovrisk.tasks.fetch import fetch_services
from sovrisk.tasks.indicators import store_indicators
from tests.sources.services.fetched import (
    BIS,
    GDP,
    QUARTER,
    RESERVES,
    TODAY,
    YEAR,
    Fetched,
    ago,
    daily,
    months,
)
from tests.sources.services.loopback import Reply
from tests.support import frame, query, rows

FOREIGN, LOCAL = "20/DP.DOD.DECF.CR.CG.CD", "20/DP.DOD.DECN.CR.CG"
IDS, DEBT_RATIO, RATES = "6/DT.DOD.DPPG.CD", "WEO/GGXWDG_NGDP.A", "ER/XDC_USD.EOP_RT.M"


def quarters(*values):
    periods = pd.period_range(end=QUARTER, periods=len(values)).astype(str)
    return dict(zip(periods, values, strict=True))


def report_debt(server, country, foreign, local):
    """A quarterly report in per cent of GDP, for a country whose gross debt is 57% of GDP."""
    server.data[GDP][country] = {str(YEAR): 5000}
    server.data[DEBT_RATIO][country] = {str(YEAR): 57}
    server.data[RATES][country] = {f"{YEAR}-M12": 50}
    server.data[FOREIGN][country] = {f"{YEAR}Q4": foreign}
    server.data[LOCAL][country] = {f"{YEAR}Q4": 50 * local}
    server.data[IDS][country] = {YEAR: 20}


@pytest.mark.parametrize(
    ("foreign", "local", "verdict"),
    # The first is what the Philippines reported for 2024.
    [(15.39, 1.93, "30% of the WEO's gross debt"), (15, 99, "200% of"), (15, 35, None)],
)
def test_a_debt_report_far_from_gross_debt_is_rejected(server, caplog, foreign, local, verdict):
    report_debt(server, "BRA", foreign, local)
    got = Fetched(server)
    if verdict is None:
        assert list(got.values("fx_debt").values()) == [foreign]
        return
    assert list(got.values("fx_debt").values()) == [20]
    assert not got.values("lc_debt")
    assert verdict in got.choice("fx_debt").detail
    assert verdict in caplog.text


def test_a_report_known_to_be_partial_is_not_used_unchecked(server):
    report_debt(server, "PHL", 15, 2)
    server.always("/imf", Reply(status=503))
    choice = Fetched(server, "PHL").choice("fx_debt", "PHL")
    assert "IDS" in choice.source
    assert "only a part of the debt" in choice.detail


def test_a_lasting_thousandfold_break_rejects_the_source(server):
    server.data[RESERVES]["BRA"] = months(*[12e9] * 5, *[14e6] * 3)
    server.data["2/FI.RES.TOTL.CD"]["BRA"] = {str(YEAR): 13e9}
    got = Fetched(server)
    assert list(got.values("reserves").values()) == [13e9]
    assert "breaks from 1.2e+10 to 1.4e+07" in got.choice("reserves").detail


@pytest.mark.parametrize(("slip", "reason"), [(0, "not reported"), (7000, "a spike")])
@pytest.mark.parametrize("position", [0, 3, 5])
def test_a_zero_or_a_spike_is_left_out_alone(server, slip, reason, position):
    published = [7] * 6
    published[position] = slip
    server.data[RESERVES]["BRA"] = months(*published)
    got = Fetched(server, start=ago(400))
    assert list(got.values("reserves").values()) == [7] * 5
    assert reason in got.choice("reserves").detail
    assert [row.value for row in got.found.rejections] == [slip]


def test_a_report_of_zeros_is_not_taken_for_no_debt(server):
    report_debt(server, "BRA", 0, 57)
    got = Fetched(server)
    assert list(got.values("fx_debt").values()) == [20]
    assert "taken to mean not reported" in got.choice("fx_debt").detail


def test_a_residual_may_rise_a_thousandfold_from_near_zero(server):
    years = range(YEAR - 3, YEAR + 1)
    server.data[IDS]["BRA"] = dict.fromkeys(years, 100)
    server.data[RATES]["BRA"] = {f"{year}-M12": 5 for year in years}
    gross_debt = [500.125, 700, 800, 900]
    server.data["WEO/GGXWDG.A"]["BRA"] = dict(zip(map(str, years), gross_debt, strict=True))
    assert list(Fetched(server).values("lc_debt").values()) == [0.125, 200, 300, 400]


def test_a_real_collapse_of_the_currency_is_kept(server):
    """The Lebanese pound's official rate went from 1,507.5 to 15,000 and then to 89,500."""
    server.data["Frankfurter"]["LBP"] = daily(1507.5, 6, 5) | daily(15_000, 4) | daily(89_500, 3)
    got = Fetched(server, "LBN", start=ago(30))
    assert list(got.values("fx_rate", "LBN").values()) == [1507.5, 1507.5, 15_000, 89_500]


def test_a_stored_value_that_turns_out_false_is_withdrawn_until_it_is_mended(make_run, server):
    services = server.settings(disabled=["bcrd"], start=ago(400))
    run = make_run(settings=Settings(countries=("BRA",), services=services))
    in_use = "select value from observations order by date"
    for published, expected in [
        ([7000], [7000]),
        ([7000, 7, 7, 7], [7, 7, 7]),
        ([8, 7, 7, 7], [8, 7, 7, 7]),
    ]:
        periods = months(0, 0, 0, 0)
        server.data[RESERVES]["BRA"] = dict(zip(periods, published, strict=False))
        fetch_services(run)
        assert [value for (value,) in query(run, in_use)] == expected


def test_estimates_are_used_only_once_the_actuals_are_stale_and_then_say_so(server):
    years = {str(year): 50 for year in range(YEAR - 5, YEAR + 6)}
    server.last_actual = {"BRA": str(YEAR), "ZMB": str(YEAR - 3)}
    server.data[DEBT_RATIO] = {"BRA": years, "ZMB": years}
    server.data[GDP]["ZMB"] = years
    got = Fetched(server, "BRA ZMB")
    for country, is_estimated in {"BRA": False, "ZMB": True}.items():
        debt = got.rows("gross_debt", country)
        assert debt["date"].max().year == YEAR
        assert set(debt["source"].str.contains("estimates")) == {is_estimated}
    assert max(got.values("gdp", "ZMB")).year == YEAR - 3


def test_a_stored_year_that_the_weo_now_calls_an_estimate_is_withdrawn(server):
    server.data[GDP]["BRA"] = {str(YEAR - 1): 5, str(YEAR): 6}
    server.last_actual["BRA"] = str(YEAR - 1)
    days = pd.DatetimeIndex([f"{YEAR - 1}-12-31", f"{YEAR}-12-31"]).as_unit("us")
    stored = {("BRA", "gdp", "IMF WEO nominal GDP"): pd.Series([5.0, 6.0], days)}
    (rejection,) = Fetched(server, stored=stored).found.rejections
    assert (rejection.date, rejection.value) == (date(YEAR, 12, 31), 6)
    assert "no longer an actual value" in rejection.reason


def steady_country(server):
    """Nothing moves for eight years, but the quarterly report is new, and half of IDS's debt."""
    years = range(YEAR - 7, YEAR + 1)
    weeks = range(1, 8 * 365, 7)
    server.data["WS_XRU/D"]["BRA"] = daily(5.0, *weeks)
    server.data[GDP]["BRA"] = {str(year): 1000 for year in years}
    server.data[DEBT_RATIO]["BRA"] = {str(year): 35 for year in years}
    server.data[RESERVES]["BRA"] = months(*[30] * 96)
    server.data[FOREIGN]["BRA"] = quarters(*[40] * 12)
    server.data[LOCAL]["BRA"] = quarters(*[100] * 12)
    for code, value in {"DOD.DPPG": 80, "AMT.DPPG": 8, "INT.DPPG": 4}.items():
        server.data[f"6/DT.{code}.CD"]["BRA"] = dict.fromkeys(years, value)
    services = server.settings(disabled=["bcrd", "nbp", "treasury"], start=ago(8 * 365))
    return Settings(countries=("BRA",), services=services)


def test_a_short_history_is_extended_back_without_a_jump_in_the_distance(make_run, server):
    run = make_run(settings=steady_country(server))
    fetch_services(run)
    seams = "select series, factor from meta.service_seams order by all"
    halved = [("fx_debt", 0.5), ("fx_debt_short", 0.5), ("fx_interest", 0.5)]
    assert query(run, seams) == halved

    build_balance_sheets.fn(run)
    store_indicators.fn(run)
    distances = frame(run, f"from weekly_risk where week > '{YEAR - 5}-12-31'")
    assert len(distances) > 5 * 52
    assert distances["distance_to_distress"].std() < 1e-9

    # Later fetches keep the seams, also when the earlier source cannot be reached.
    server.always("/sources/6/", Reply(status=500))
    fetch_services(run)
    assert query(run, seams) == halved
    assert query(run, "select distinct value from observations where series = 'fx_debt'") == [(40,)]


def test_a_rate_of_interest_is_shifted_to_meet_its_successor(server):
    server.data["MFS_IR/MFS166_RT_PT_A_PT.M"]["GHA"] = months(20, 21)
    server.data["MFS_IR/MMRT_RT_PT_A_PT.M"]["GHA"] = months(15, 17, 18, 19)
    got = Fetched(server, "GHA")
    assert sorted(got.values("local_rate", "GHA").values()) == [17, 19, 20, 21]
    assert [seam.shift for seam in got.found.seams] == [pytest.approx(0.02)]


@pytest.mark.parametrize(("other_rate", "first_day"), [(5.05, 60), (6.0, 30)])
def test_exchange_rates_are_joined_only_if_they_agree_and_never_rescaled(
    server, other_rate, first_day
):
    server.data["WS_XRU/D"]["BRA"] = daily(5.0, 30, 2)
    server.data["DEXBZUS"]["BRA"] = daily(other_rate, 60, 30, 2)
    got = Fetched(server, use_fred=True)
    assert got.choice("fx_rate").source == BIS
    assert min(got.values("fx_rate")) == ago(first_day)
    assert set(got.values("fx_rate").values()) <= {5.0, 5.05}


#: Series, source, frequency, and the longest that a value takes to come out, in days.
ON_TIME = [
    ("fx_rate", "NBP", "W-WED", 0),
    ("fx_rate", "IMF ER", "ME", 45),
    ("local_rate", "IMF MFS_IR policy", "ME", 45),
    ("inflation", "IMF CPI", "ME", 45),
    ("reserves", "WDI", "YE", 275),
    ("broad_money", "WDI", "YE", 275),
    ("lc_debt", "IIP", "YE", 275),
    ("fx_debt", "IDS", "YE", 345),
]


def test_a_source_that_is_on_time_goes_stale_neither_in_a_fetch_nor_in_a_run(make_run):
    frames, allowances = [], {}
    countries = list(catalogue().countries)[: len(ON_TIME)]
    for country, (series, source, frequency, delay) in zip(countries, ON_TIME, strict=True):
        feed = next(feed for feed in catalogue().feeds[series] if source in feed.source)
        days = pd.date_range(end=ago(delay), start=ago(6 * 365), freq=frequency)
        available = None if feed.lag_days is None else days + pd.Timedelta(days=feed.lag_days)
        frames.append(rows(country, series, days, 5.0, feed.unit, available))
        if series != "fx_rate":
            weeks = pd.date_range(days[0], TODAY, freq="W-WED")
            frames.append(rows(country, "fx_rate", weeks, 5.0, "lcu_per_usd"))

        allowance = allowed_age(series, feed, days, SERIES[series].max_age_days)
        longest_wait = max(later - earlier for earlier, later in pairwise(days)).days + delay
        assert allowance.days >= longest_wait, source
        allowances[country, series] = allowance.days

    run = make_run(pd.concat(frames), compute=False)
    build_balance_sheets.fn(run)
    for (country, series), allowance in allowances.items():
        where = f"country = '{country}' and series = '{series}' and week > '{ago(2 * 365)}'"
        ages = frame(run, f"select state, max_age_days from weekly_inputs where {where}")
        assert set(ages["state"]) == {"observed"}, (country, series)
        assert ages["max_age_days"].to_numpy() == pytest.approx(allowance, abs=2)
