"""From the services to the warehouse, for a synthetic country that goes by Brazil's codes."""

from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sovrisk.settings import Settings
from sovrisk.tasks.balance_sheets import build_balance_sheets
from sovrisk.tasks.fetch import fetch_services
from sovrisk.tasks.indicators import store_indicators
from sovrisk.tasks.runs import date_run
from sovrisk.warehouse import read
from tests.sources.services.loopback import Reply

TODAY = date.today()
#: Series, the service's code and way of writing a period, first value, and unit.
PUBLISHED = [
    ("fx_rate", "WS_XRU/D", "D", "%Y-%m-%d", 5, "lcu_per_usd"),
    ("local_rate", "WS_CBPOL/D", "D", "%Y-%m-%d", 12, "percent"),
    ("risk_free_1y", "DGS1", "D", "%Y-%m-%d", 4, "percent"),
    ("risk_free_5y", "DGS5", "D", "%Y-%m-%d", 4.5, "percent"),
    ("vix", "VIXCLS", "D", "%Y-%m-%d", 18, "index"),
    ("base_money", "MFS_CBS/S121_L_MB_CBS.XDC.M", "M", "%Y-M%m", 4e11, "lcu"),
    ("reserves", "IL/TRGMV_REVS.USD.M", "M", "%Y-M%m", 9e10, "usd"),
    ("lc_debt", "20/DP.DOD.DECN.CR.CG", "Q", "%YQ%q", 2e12, "lcu"),
    ("fx_debt", "20/DP.DOD.DECF.CR.CG.CD", "Q", "%YQ%q", 2e11, "usd"),
    ("gdp", "WEO/NGDP.A", "Y", "%Y", 5e12, "lcu"),
    ("gross_debt", "WEO/GGXWDG_NGDP.A", "Y", "%Y", 60, "percent_gdp"),
    ("primary_balance", "WEO/GGXONLB_NGDP.A", "Y", "%Y", -1, "percent_gdp"),
]


@pytest.fixture
def tidy(server):
    """Publish the country on the server, and return the same facts as a user's own table."""
    rng, rows = np.random.default_rng(7), []
    for series, code, frequency, spelling, first, unit in PUBLISHED:
        country = "USA" if series.startswith(("risk_free", "vix")) else "BRA"
        periods = pd.period_range(TODAY - timedelta(900), TODAY, freq=frequency)[:-1]
        values = first * np.exp(rng.normal(0, 0.01, len(periods)).cumsum()).round(6)
        days = periods.end_time.normalize()
        server.data[code][country] = dict(zip(periods.strftime(spelling), values, strict=True))
        rows += [(country, day, series, v, unit) for day, v in zip(days, values, strict=True)]
    server.last_actual["BRA"] = str(TODAY.year - 1)

    # A quarter of all debt is due within a year, and so a quarter of the foreign-currency debt.
    for code, value in {"DECT.CR": 8e11, "DSTC.CR": 5e10, "DLTC.CR.L1": 15e10}.items():
        quarters = server.data["20/DP.DOD.DECF.CR.CG.CD"]["BRA"]
        server.data[f"20/DP.DOD.{code}.CG.CD"]["BRA"] = dict.fromkeys(quarters, value)
    rows += [(c, d, "fx_debt_short", v / 4, u) for c, d, s, v, u in rows if s == "fx_debt"]
    return pd.DataFrame(rows, columns=["country", "date", "series", "value", "unit"])


@pytest.fixture
def settings(server):
    return Settings(countries=("BRA",), services=server.settings(disabled=["bcrd"], use_fred=True))


def query(run, sql):
    with run.connect() as db:
        return db.sql(sql).fetchall()


def indicators(run):
    with run.connect() as db:
        return db.sql("select * exclude (run_id) from risk_indicators order by all").df()


def test_services_and_files_give_the_same_indicators(make_run, settings, tidy):
    tidy.to_csv("country.csv", index=False)
    from_files = indicators(make_run(Path("country.csv")))

    run = make_run(settings=settings)
    fetch_services(run)
    run = date_run.fn(run, None)
    build_balance_sheets.fn(run)
    store_indicators.fn(run)

    assert (from_files["status"] == "ok").sum() > 300
    pd.testing.assert_frame_equal(indicators(run), from_files, rtol=1e-9)


def test_week_after_week(make_run, server, settings, caplog):
    days = [(TODAY - timedelta(n)).isoformat() for n in range(40, 0, -1)]
    bis = server.data["WS_XRU/D"]["BRA"] = dict.fromkeys(days[:-1], 5.0)
    server.data["ECB"] = {"USD": dict.fromkeys(days[5:], 1.5), "BRL": dict.fromkeys(days[5:], 6.0)}
    run = make_run(settings=settings)
    rates = "select value, count(*) from observations group by all order by all"
    feed = "select kind, state from meta.service_feeds where series = 'fx_rate'"
    fetch_services(run)

    # One new value and one revision: only those are added, from a request for five weeks.
    bis |= {days[-1]: 5.2, days[-2]: 5.1}
    fetch_services(run)
    assert server.asked("WS_XRU")[-1].query["startPeriod"] == days[-35]
    assert query(run, "select count(*) from meta.vintages") == [(39 + 2,)]
    assert query(run, rates) == [(5.0, 38), (5.1, 1), (5.2, 1)]
    assert "WARNING" not in caplog.text

    # An outage changes nothing but the state.
    server.always("/bis", Reply(status=503))
    fetch_services(run)
    assert query(run, feed) == [("preferred", "down")]
    assert query(run, rates) == [(5.0, 38), (5.1, 1), (5.2, 1)]
    assert "Stored values stay in use" in caplog.text

    # Another source replaces all of the history, also the days that only the first one had.
    services = server.settings(disabled=["bis", "bcrd"])
    fetch_services(replace(run, settings=settings.model_copy(update={"services": services})))
    assert query(run, feed) == [("derived", "ok")]
    assert query(run, rates) == [(4.0, 35)]
    assert "in place of BIS" in caplog.text


def test_a_users_file_outranks_a_service_and_the_schedule_is_stored(make_run, server, settings):
    server.data["6/DT.DOD.DPPG.CD"]["BRA"] = {2023: 100}
    server.data["6/DT.AMT.DPPG.CD"]["BRA"] = {2023: 9, 2024: 20}
    server.data["6/DT.INT.DPPG.CD"]["BRA"] = {2023: 6, 2024: 5}
    Path("own.csv").write_text("country,date,series,value,unit\nBRA,2023-12-31,fx_debt,70,usd")
    run = make_run(Path("own.csv"), settings=settings, compute=False)
    fetch_services(run)
    stored = dict(query(run, "select series, value from observations"))
    assert stored == {"fx_debt": 70, "fx_debt_short": 9, "fx_interest": 6}
    schedule = query(run, "select as_of, due, principal, interest from meta.schedule_vintages")
    assert schedule == [(date(2023, 12, 31), date(2024, 12, 31), 20, 5)]


def test_without_countries_nothing_is_contacted(make_run, server):
    fetch_services(make_run(settings=Settings(services=server.settings())))
    assert not server.requests


@pytest.mark.slow
def test_from_init_to_a_ranking(cli, server, tidy):
    assert cli("init", "--countries", "BRA,TUR").code == 0
    with Path("sovrisk.toml").open("a") as file:
        file.write(server.toml(retries=0, fred_api_key="s3cret"))
    server.data["EMBI"]["BRA"] = {(TODAY - timedelta(2)).isoformat(): 1.83}

    first = cli("run")
    assert first.code == 0, first.err
    assert "sovrisk ingest FILE --series fx_debt --unit usd --country TUR" in cli("status").out
    assert server.asked("/fred_api")[0].query["api_key"] == "s3cret"

    server.always("/", Reply(status=503))
    again = cli("fetch", "--full")
    assert again.code == 0, again.err
    assert "stored values stay in use" in again.out
    assert cli("run").code == 0
    with read(Path("sovrisk.duckdb")) as db:
        assert db.sql("select distinct country from weekly_risk").fetchall() == [("BRA",)]
        assert db.sql("select value from observations where series = 'embi'").fetchall() == [(183,)]
        assert "s3cret" not in str([first, again, db.sql("from meta.runs").fetchall()])
    assert cli("fetch", "--warehouse", "empty.duckdb").code == 1


@pytest.mark.slow
def test_with_no_key_and_no_file_there_is_a_projection_and_arrears_are_a_default(cli, server, tidy):
    last_year = (TODAY - timedelta(200)).year - 1
    years = [last_year - 1, last_year]
    for code, values in {
        "DOD.DPPG": [2e11] * 2,
        "DOD.PRVT": [9e10] * 2,
        "AXA.PRVT": [0, 3e10],
    }.items():
        server.data[f"6/DT.{code}.CD"]["BRA"] = dict(zip(years, values, strict=True))
    server.editions["WEO"] = TODAY - timedelta(30)
    for code, value in {"GGXWDG_NGDP": 70, "GGXONLB_NGDP": -1}.items():
        server.data[f"WEO/{code}.A"]["BRA"] |= {str(TODAY.year + n): value for n in range(6)}
    Path("sovrisk.toml").write_text('countries = ["BRA"]\n' + server.toml(disabled=["bcrd"]))

    outcome = cli("run")
    assert outcome.code == 0, outcome.err
    assert not server.asked("/fred")
    assert "in default" in cli("status").out
    with read(Path("sovrisk.duckdb")) as db:
        verdict = "select alert_level, default_since, default_source from latest_risk"
        ((level, since, source),) = db.sql(verdict).fetchall()
        baselines = db.sql("select distinct baseline_source from debt_sustainability").fetchall()
    assert (level, since) == ("distress", date(last_year, 12, 31))
    assert "World Bank IDS arrears" in source
    assert baselines == [(f"IMF WEO, {server.editions['WEO']}",)]
    page = next(Path().rglob("report.html")).read_text(encoding="utf-8")
    assert "Source: World Bank (International Debt Statistics" in page
