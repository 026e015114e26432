"""Which source is chosen, what is derived, and what a fault leaves behind. Data are synthetic."""

import io
import logging
from datetime import date

import openpyxl
import pytest

from sovrisk.sources.services.catalogue import catalogue
from sovrisk.sources.services.downloads import CONNECTORS
from tests.sources.services.fetched import (
    BIS,
    ECB,
    GDP,
    IMF_MONTH,
    MONTH,
    QUARTER,
    RESERVES,
    YEAR,
    Fetched,
    ago,
    daily,
    held,
)
from tests.sources.services.loopback import CHALLENGE, INVALID, Reply, indicator_row


@pytest.fixture
def rates(server):
    """Brazil's rate is 5 at the BIS and 4 at the ECB, so a value shows where it came from."""
    server.data["WS_XRU/D"]["BRA"] = daily(5.0, 60, 30, 2)
    server.data["ECB"] = {"USD": daily(1.5, 60, 30, 1), "BRL": daily(6.0, 60, 30, 1)}
    return server


def test_the_preferred_source_is_used_and_fallbacks_are_not_asked(rates):
    got = Fetched(rates, start=ago(90))
    assert got.choice("fx_rate")[2:7] == (BIS, "preferred", "ok", ago(2), None)
    assert set(got.values("fx_rate").values()) == {5.0}
    assert not rates.asked("/ecb")


def test_without_the_imf_net_foreign_assets_stand_in_for_pooled_reserves_only(server):
    server.always("/imf", Reply(status=403))
    server.data["2/FM.AST.NFRG.CN"] = {country: {str(YEAR): 2e12} for country in ("SEN", "GHA")}
    got = Fetched(server, "SEN GHA", start=ago(900))
    rows = got.rows("reserves", "SEN")
    assert rows[["value", "unit"]].to_numpy().tolist() == [[2e12, "lcu"]]
    assert "in place of reserves" in rows["source"].item()
    assert got.rows("reserves", "GHA").empty


def test_with_nothing_stored_a_fallback_takes_over_from_a_source_that_is_down(rates):
    rates.always("/bis", Reply(status=503))
    got = Fetched(rates)
    assert got.choice("fx_rate")[2:5] == (ECB, "derived", "ok")
    assert "HTTP 503" in got.choice("fx_rate").detail
    assert got.values("fx_rate") == {ago(60): 4.0, ago(30): 4.0, ago(1): 4.0}


@pytest.mark.parametrize("reply", [Reply(status=503), Reply(CHALLENGE), Reply(status=404)])
def test_a_source_that_is_down_keeps_its_stored_values_in_use(rates, caplog, reply):
    rates.always("/bis", reply)
    got = Fetched(rates, stored={("BRA", "fx_rate", BIS): held(5.0, *range(32, 8, -1))})
    assert got.choice("fx_rate")[2:6] == (BIS, "preferred", "down", ago(9))
    assert not got.values("fx_rate")
    assert any("BIS" in r.message for r in caplog.records if r.levelname == "WARNING")


def test_once_the_stored_values_are_stale_the_fallback_replaces_the_whole_history(rates):
    rates.always("/bis", Reply(status=503))
    got = Fetched(rates, stored={("BRA", "fx_rate", BIS): held(5.0, *range(45, 21, -1))})
    assert got.choice("fx_rate").source == ECB
    assert min(got.values("fx_rate")) == ago(60)


def test_a_series_that_has_ended_gives_way(server):
    server.data["MFS_CBS/S121_L_MB_CBS.XDC.M"]["BRA"] = {"2008-M02": 1}
    server.data["MFS_MA/NDMBM_MAI.XDC.M"]["BRA"] = {"2008-M02": 2, IMF_MONTH: 3}
    got = Fetched(server)
    assert got.values("base_money") == {date(2008, 2, 29): 2, MONTH.end_time.date(): 3}
    assert got.choice("base_money").kind == "fallback"
    assert "ends on 2008-02-29" in got.choice("base_money").detail


@pytest.mark.parametrize(("bis_ends", "source"), [(110, BIS), (200, ECB)])
def test_among_stale_sources_the_preferred_wins_unless_far_behind(server, bis_ends, source):
    server.data["WS_XRU/D"]["BRA"] = daily(5.0, bis_ends)
    server.data["ECB"] = {"USD": daily(1.5, 100), "BRL": daily(6.0, 100)}
    choice = Fetched(server).choice("fx_rate")
    assert choice.source == source
    assert "no service has a value after" in choice.detail


def test_a_service_that_is_switched_off_is_not_contacted(rates):
    assert Fetched(rates, disabled=["bis", "bcrd"]).choice("fx_rate").source == ECB
    assert not rates.asked("/bis")


def test_a_missing_series_says_how_to_supply_it(server):
    got = Fetched(server, "BRA NRU")
    assert got.choice("base_money")[2:5] == (None, None, "missing")
    assert "ingest FILE --series base_money --unit lcu --country BRA" in got.choice("base_money")[6]
    assert "NRU is not in the catalogue" in got.choice("fx_rate", "NRU").detail
    assert not server.asked("NRU")


def test_countries_share_a_request_and_one_that_fails_it_is_singled_out(rates):
    rates.data["WS_XRU/D"]["MEX"] = daily(20.0, 2)
    rates.data["2/FI.RES.TOTL.CD"]["BRA"] = {str(YEAR): 7}
    rates.always("TUR/indicator", Reply(INVALID))
    got = Fetched(rates, "BRA MEX TUR")
    assert len(rates.asked("/IL/+/BRA+MEX+TUR.")) == len(rates.asked("/IL/")) == 1
    assert [got.choice("fx_rate", c).source for c in ("BRA", "MEX", "TUR")] == [BIS, BIS, None]
    assert [got.choice("reserves", c).state for c in ("BRA", "TUR")] == ["ok", "missing"]


def test_when_everything_is_down_each_service_costs_one_round_and_one_warning(server, caplog):
    caplog.set_level(logging.WARNING)
    server.always("/", Reply(status=503))
    got = Fetched(server, "BRA MEX TUR PER ZAF", disabled=[])
    assert len(caplog.records) == 9
    # A service's first data set gets two retries, and each other a try. Only the BIS's bonds
    # cover none of these countries.
    datasets = {(entry.service, entry.dataset) for entry in catalogue().inputs.values()}
    asked = datasets - {("fred", ""), ("bis", "WS_DEBT_SEC2_PUB")}
    assert len(server.requests) == len(asked) + 9 * 2
    assert {got.choice(name, "TUR").state for name in ("fx_rate", "fx_debt", "gdp")} == {"down"}
    assert got.found.observations.empty


@pytest.mark.parametrize(
    "body", [CHALLENGE, b"", b"PK\x03\x04cut", b"[]", b"null", {"data": {}}, [{"page": 1}, [{}]]]
)
def test_rubbish_inside_a_200_is_a_failure_and_never_a_value(server, body):
    server.always("/", Reply(body))
    got = Fetched(server, disabled=[], use_fred=True)
    assert {choice.state for choice in got.found.choices} == {"down"}
    assert got.found.observations.empty


def test_pages_are_joined_and_checked_against_the_total(server):
    server.page_rows = 2
    server.data["2/NY.GDP.MKTP.CN"]["BRA"] = {str(YEAR - n): 9 - n for n in range(5)}
    server.data["DGS1"]["USA"] = daily(4.0, 5, 4, 3, 2, 1)
    got = Fetched(server, fred_api_key="k3y")
    assert (len(got.values("gdp")), len(got.values("risk_free_1y", "USA"))) == (5, 5)

    row = indicator_row("BRA", "NY.GDP.MKTP.CN", str(YEAR), 1)
    server.always("NY.GDP", Reply([{"page": "1", "pages": "1", "total": "5"}, [row]]))
    assert "hold 1 rows, but the reply announced 5" in Fetched(server).choice("gdp").detail


def test_bis_multiplier_missing_values_and_one_country_with_two_values(server):
    lines = ["FREQ,REF_AREA,CURRENCY,UNIT_MULT,TIME_PERIOD,OBS_VALUE"]
    lines += [f"D,BR,BRL,0,{ago(3)},NaN", f"D,BR,BRL,3,{ago(2)},5E-3", f"D,BR,MXN,0,{ago(2)},9"]
    lines += [f"D,MX,MXN,0,{ago(2)},20", f"D,MX,MXN,0,{ago(2)},21"]
    server.always("WS_XRU", Reply("\n".join(lines).encode()))
    got = Fetched(server, "BRA MEX")
    assert got.values("fx_rate") == {ago(2): 5.0}
    assert "two values for MEX" in got.choice("fx_rate", "MEX").detail


def test_projections_and_dates_outside_the_request_are_dropped(server):
    years = {str(year): 1 for year in (1999, *range(YEAR - 1, YEAR + 6))}
    fiscal_year = f"FY{YEAR - 1}/{YEAR % 100}"
    server.last_actual = {"BRA": str(YEAR), "IND": fiscal_year, "EGY": fiscal_year, "TUR": None}
    server.data[GDP] = dict.fromkeys(server.last_actual, years)
    got = Fetched(server, "BRA IND EGY TUR")
    kept = {c: [day.year for day in got.values("gdp", c)] for c in server.last_actual}
    # The WEO names India's fiscal year by its start, and Egypt's by its end.
    assert kept == {"BRA": [YEAR - 1, YEAR], "IND": [YEAR - 1], "EGY": [YEAR - 1, YEAR], "TUR": []}
    assert not server.asked(",WEO/BRA+IND+EGY+TUR.NGDP.A")


def test_a_weo_that_does_not_mark_its_estimates_is_not_used(server):
    server.data[GDP]["BRA"] = {str(YEAR): 1}
    server.data["2/NY.GDP.MKTP.CN"]["BRA"] = {str(YEAR): 2}
    server.last_actual["BRA"] = None
    got = Fetched(server)
    assert list(got.values("gdp").values()) == [2]
    assert "does not say which years of NGDP.A are estimates" in got.choice("gdp").detail


def test_the_imfs_older_interface_serves_the_same_definition(server):
    server.data[RESERVES]["BRA"] = {IMF_MONTH: 3.5e11}
    server.always("/imf/3.0", Reply({"statusCode": 404, "message": "gone"}, 404))
    got = Fetched(server)
    assert got.choice("reserves").kind == "preferred"
    assert list(got.values("reserves").values()) == [3.5e11]


def test_a_refusal_ends_one_data_set_and_is_not_got_around(server):
    server.data[RESERVES]["BRA"] = {IMF_MONTH: 3.5e11}
    server.always("/ER/", Reply(status=403))
    server.always("/fred_api", Reply(status=403))
    assert Fetched(server, fred_api_key="k3y").choice("reserves").kind == "preferred"
    assert len(server.asked("/ER/")) == 1
    assert not server.asked(",ER/") + server.asked("fredgraph")


def test_an_empty_weo_reply_tries_the_other_interface(server):
    server.data[GDP]["BRA"] = {str(YEAR): 5}
    server.always("/WEO/", server.imf(["3.0", "", "", "", "WEO", "BRA.NONE.A"], {}))
    assert list(Fetched(server).values("gdp").values()) == [5]


@pytest.mark.parametrize(
    ("options", "is_asked"),
    [
        ({}, False),
        ({"use_fred": True}, True),
        ({"fred_api_key": "k3y"}, True),
        ({"fred_api_key": "k3y", "use_fred": False}, False),
    ],
)
def test_fred_is_asked_only_if_it_is_turned_on(server, options, is_asked):
    server.data["Cboe"]["VIX"] = server.data["DGS1"]["USA"] = daily(4.0, 2)
    got = Fetched(server, start=ago(30), **options)
    assert got.choice("vix", "USA").source == "Cboe VIX close"
    assert bool(server.asked("/fred")) == bool(got.values("risk_free_1y", "USA")) == is_asked


def test_keys_are_sent_but_show_nowhere_even_if_a_service_echoes_them(server, caplog, monkeypatch):
    caplog.set_level(logging.DEBUG)
    monkeypatch.setenv("SOVRISK_IMF_API_KEY", "imf-s3cret")
    server.data["DGS1"]["USA"] = daily(4.0, 1)
    server.always("/fred_api", Reply({"error_message": "fred-s3cret is not registered"}, 400))
    server.always("/imf", Reply({"message": "imf-s3cret has expired"}, 401))
    got = Fetched(server, fred_api_key="fred-s3cret")
    assert server.asked("/fred_api")[0].query["api_key"] == "fred-s3cret"
    assert server.asked("/imf")[0].headers["Ocp-Apim-Subscription-Key"] == "imf-s3cret"
    assert got.values("risk_free_1y", "USA") == {ago(1): 4.0}
    assert "*** is not registered" in caplog.text
    assert "s3cret" not in f"{caplog.text} {got.found.choices}"


def quarterly(server, **slices):
    for code, value in slices.items():
        server.data["20/DP.DOD." + code.replace("_", ".")]["BRA"] = {str(QUARTER): value}


def external(server, last=YEAR):
    """Stocks up to the year `last`, and flows for three more, of which one lacks its interest."""
    for code, value in {"DOD.DPPG": 100, "DOD.DEGG": 80, "DOD.DIMF.US": 10}.items():
        server.data[f"6/DT.{code}.CD"]["BRA"] = {last: value, last + 1: None}
    server.data["6/DT.AMT.DPPG.CD"]["BRA"] = {last + n: 20 + n for n in range(4)}
    server.data["6/DT.INT.DPPG.CD"]["BRA"] = {last: 5, last + 1: 4, last + 2: 3, last + 3: None}


def debt(got):
    names = ("lc_debt", "fx_debt", "fx_debt_short", "fx_interest")
    return [list(got.values(name).values()) for name in names]


def test_all_of_a_countrys_debt_comes_from_one_sector(server):
    quarterly(server, DECN_CR_CG=1, DECN_CR_GG=4000, DECF_CR_GG_CD=200, DECT_CR_GG_CD=1000)
    quarterly(server, DSTC_CR_GG_CD=100, DLTC_CR_L1_GG_CD=150)
    got = Fetched(server)
    assert debt(got) == [[4000], [200], [200 * 250 / 1000], []]
    assert got.choice("fx_debt_short").kind == "derived"


def test_a_maturity_that_is_not_reported_is_not_taken_for_zero(server):
    quarterly(server, DECF_CR_CG_CD=200, DECT_CR_CG_CD=1000, DSTC_CR_CG_CD=100)
    assert debt(Fetched(server)) == [[800], [200], [], []]


def test_without_a_currency_split_local_debt_is_the_rest_of_gross_debt(server):
    external(server, YEAR - 1)
    server.data["WEO/GGXWDG.A"]["BRA"] = {str(YEAR - 1): 1000, str(YEAR): 1200}
    server.data["ER/XDC_USD.EOP_RT.M"]["BRA"] = {f"{YEAR - 1}-M12": 5, f"{YEAR}-M12": 6}
    got = Fetched(server)
    assert debt(got) == [[1000 - 90 * 5, 1200 - 90 * 6], [110], [20], [5]]
    rows = got.rows("lc_debt")
    assert rows["source"].str.match("derived: .*carried").all()
    assert ((rows["available"] - rows["date"]).dt.days == 120).all()

    server.data["WEO/GGXWDG.A"]["BRA"] = {str(YEAR): 100}
    assert Fetched(server).choice("lc_debt").state == "missing"


def test_slips_in_the_embi_workbook_are_left_out(server):
    book = openpyxl.Workbook()
    for row in [
        ["Fecha", "LATINO", "Brasil"],
        [date(2019, 1, 8), 9, 2.1],
        ["09-Jan-19", 9, 2.2],
        [date(2019, 1, 10), 9, "`"],
        ["11-Jan-20", 9, 2.4],
        [date(2019, 1, 14), 9, 2.5],
        [None, 9, 2.6],
    ]:
        book.active.append(row)
    body = io.BytesIO()
    book.save(body)
    server.always("/bcrd", Reply(body.getvalue()))
    spreads = Fetched(server, disabled=[]).values("embi")
    assert spreads == {date(2019, 1, 8): 2.1, date(2019, 1, 9): 2.2, date(2019, 1, 14): 2.5}


def test_embi_comes_from_the_workbook_in_percentage_points(server):
    server.data["EMBI"] = {"BRA": daily(1.83, 3, 2), "MEX": daily(2.5, 3, 2)}
    got = Fetched(server, "MEX TUR", disabled=[])
    assert got.rows("embi", "MEX")[["value", "unit"]].to_numpy().tolist() == [[2.5, "percent"]] * 2
    assert got.choice("embi", "TUR").state == "missing"


def test_a_hanging_service_holds_up_no_other_and_its_fallback_takes_over(server):
    server.always("/treasury/", Reply(delay=600))
    server.data["DGS1"]["USA"], server.data["DGS5"]["USA"] = daily(4.0, 2), daily(4.5, 2)
    server.data["Cboe"]["VIX"] = daily(17.0, 2)
    server.data[RESERVES]["BRA"] = {IMF_MONTH: 9}
    got = Fetched(server, start=ago(30), timeout_seconds=2, retries=0, use_fred=True)
    closes = [got.values(name, "USA") for name in ("risk_free_1y", "risk_free_5y", "vix")]
    assert closes == [{ago(2): 4.0}, {ago(2): 4.5}, {ago(2): 17.0}]
    (hung,) = server.asked("/treasury/")
    assert server.asked("/imf")[0].at < server.asked("/fred/")[0].at
    assert hung.headers["User-Agent"].startswith("python-httpx/")
    assert max(server.most_at_once.values()) == 1


def test_a_frontier_rate_is_crossed_through_the_zloty_in_todays_currency(server):
    server.data["NBP/A"] = daily({"USD": 4.0}, 9, 8, 2)
    server.data["NBP/B"] = daily({"ZMK": 0.0002, "XOF": 0}, 9) | daily(
        {"ZMW": 0.16, "XOF": 0.008}, 2
    )
    got = Fetched(server, "ZMB SEN CIV", start=ago(30))
    assert got.values("fx_rate", "ZMB") == pytest.approx({ago(9): 20, ago(2): 25})
    assert got.values("fx_rate", "SEN") == got.values("fx_rate", "CIV") == {ago(2): 500}


def test_the_imfs_month_end_rate_is_the_last_resort(server):
    server.data["ER/XDC_USD.EOP_RT.M"] = {"GHA": {IMF_MONTH: 11}, "SLV": {IMF_MONTH: 8.75}}
    got = Fetched(server, "GHA SLV", start=ago(400))
    assert list(got.values("fx_rate", "GHA").values()) == [11]
    assert list(got.values("fx_rate", "SLV").values()) == [1]  # The colón is long gone.


def test_many_countries_make_no_long_url_at_the_imf(server):
    server.data[RESERVES] = {"GHA": {IMF_MONTH: 9}, "JPN": {IMF_MONTH: 9}}
    others = [name for name in CONNECTORS if name != "imf"]
    got = Fetched(server, " ".join(list(catalogue().countries)[:60]), disabled=others)
    assert set(got.found.observations["country"]) == {"GHA"}
    assert max(len(request.path) for request in server.requests) < 300


def test_no_data_in_ids_is_no_outage_and_costa_rica_is_not_asked_for(server, caplog):
    got = Fetched(server, "GHA CRI", start=ago(400))
    assert got.choice("fx_debt", "GHA").state == "missing"
    assert "WARNING" not in caplog.text
    assert server.asked("/sources/6/country/GHA/")
    assert not any("CRI" in request.path for request in server.asked("/sources/6/"))
