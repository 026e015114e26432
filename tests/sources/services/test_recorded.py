"""Real replies, served over loopback to the real connectors. Expected values are read by eye."""

import json
from datetime import date

import pandas as pd
import pytest

from sovrisk.sources.country_input import country_codes
from sovrisk.sources.services import (
    bcrd,
    bis,
    cboe,
    ecb,
    frankfurter,
    fred,
    imf,
    nbp,
    treasury,
    worldbank,
)
from sovrisk.sources.services.catalogue import catalogue
from sovrisk.sources.services.http import NotCovered, ServiceError, connect
from sovrisk.sources.services.replies import Country, Query
from tests.sources.services.fetched import Fetched, answer
from tests.sources.services.loopback import Reply, zipped

BRAZIL, JAPAN = Country("BRA", "BR", "BRL"), Country("JPN", "JP", "JPY")
USA, AUSTRALIA = Country("USA", "US", "USD"), Country("AUS", "AU", "AUD")


@pytest.fixture
def replay(server, reference_data):
    def replay(connector, names, dataset, code, country, wrap=bytes, status=200, **options):
        replies = [
            Reply(wrap((reference_data / "replies" / name).read_bytes()), status) if name else gone
            for name in names
        ]
        server.first("/", *replies)
        with connect(server.settings(**options)) as http:
            found = connector.fetch(http, Query(dataset, code, (country,), date(1960, 1, 1)))
        found = found[found["country"] == country.iso3]
        return dict(zip(found["date"].dt.strftime("%Y-%m-%d"), found["value"], strict=True))

    gone = Reply(status=404)
    return replay


def test_bis(replay):
    rates = replay(bis, ["bis/xru_monthly_jp.csv"], "WS_XRU", "M.{area}.{currency}.A", JAPAN)
    assert rates == {"2026-06-30": 160.724301, "2026-07-31": 162.506092, "2026-08-31": 158.801365}
    policy = replay(bis, ["bis/cbpol_monthly_au.csv"], "WS_CBPOL", "M.{area}", AUSTRALIA)
    assert list(policy.values()) == [4.35] * 3


def test_ecb(replay):
    history = ["ecb/eurofxref-hist_first_600_lines.csv"]
    reais = replay(ecb, history, "", "{currency}", BRAZIL, zipped)
    assert (len(reais), reais["2026-11-23"]) == (599, 6.5611)
    assert replay(ecb, history, "", "USD", BRAZIL, zipped)["2026-11-20"] == 1.099
    assert not replay(ecb, history, "", "{currency}", Country("RUS", "RU", "RUB"), zipped)
    assert not replay(ecb, history, "", "{currency}", Country("ARG", "AR", "ARS"), zipped)


def test_fred_without_a_key_in_both_dialects(replay):
    old = replay(fred, ["fred/graph_DGS1_old_header.csv"], "", "DGS1", USA)
    new = replay(fred, ["fred/graph_DGS1_new_header.csv"], "", "DGS1", USA)
    assert (old["1962-01-02"], old["2015-12-22"], new["2015-12-22"]) == (3.22, 0.66, 0.66)
    assert "2015-12-25" not in old | new
    with pytest.raises(ServiceError, match="expected CSV with DGS1"):
        replay(fred, ["fred/graph_DGS5_new_header.csv"], "", "DGS1", USA)


def test_fred_with_a_key(replay, caplog):
    def keyed(name, **options):
        return replay(
            fred, [f"fred/api_{name}.json"], "", "X", BRAZIL, fred_api_key="k3y", **options
        )

    rates = keyed("DEXBZUS")
    assert (len(rates), rates["2026-03-13"]) == (10, 5.2914)
    assert {"2023-12-22", "2023-12-25"} & set(keyed("DEXCAUS_holidays")) == {"2023-12-22"}
    assert not keyed("empty")
    assert not caplog.text
    keyed("error_http400", status=400)
    assert "does not exist in ALFRED" in caplog.text


def test_imf_json(replay):
    region = Country("GX1213", "", "")
    balance = replay(imf, ["imf/sdmx3_one_series.json"], "IMF.WHD/WHDREO", "BCA_GDP_BP6.A", region)
    assert (len(balance), balance["1976-12-31"], balance["2020-12-31"]) == (55, -7.436, 1.035)
    aruba, key = Country("ABW", "", ""), "S13.G2M.G23_T.POGDP_PT.A"
    assert not replay(imf, ["imf/sdmx3_null_values.json"], "IMF.STA/GFS_SOO", key, aruba)
    assert not replay(imf, ["imf/sdmx3_empty_http200.json"], "IMF.STA/IL", "X.M", BRAZIL)


def test_imf_json_keeps_only_the_series_asked_for(replay):
    kenya = Country("KEN", "", "")
    many = ["imf/sdmx3_many_series.json"]
    trade, spending = (
        replay(imf, many, "IMF.AFR/AFRREO", f"{code}.A", kenya)
        for code in ("TTT_IX", "GGX_G01_GDP_PT")
    )
    assert spending["2020-12-31"] < 40 < trade["2020-12-31"]


def test_imf_csv_takes_over_and_the_scale_is_not_applied(replay):
    gdp = replay(imf, [None, "imf/sdmx21_weo_jpn_ngdp.csv"], "IMF.RES/WEO", "NGDP.A", JAPAN)
    assert (len(gdp), gdp["2024-12-31"]) == (5, 636893400000000)
    assert not replay(
        imf, [None, "imf/sdmx21_weo_bad_key_http200.csv"], "IMF.RES/WEO", "X.A", JAPAN
    )


def test_world_bank(replay):
    pages = ["worldbank/wdi_paged_p1.json", "worldbank/wdi_paged_p2.json"]
    gdp = replay(worldbank, pages, "WDI", "NY.GDP.MKTP.CD", JAPAN)
    assert (len(gdp), gdp["2024-12-31"]) == (5, 4190008188358.57)
    assert not replay(worldbank, ["worldbank/empty_http200.json"], "WDI", "X", JAPAN)
    nulls, code = ["worldbank/wdi_with_nulls_reindented.json"], "GC.TAX.TOTL.GD.ZS"
    tax = replay(worldbank, nulls, "WDI", code, Country("BGD", "", ""))
    assert "1960-12-31" not in tax
    assert pd.Series(tax).between(5, 10).all()


@pytest.mark.parametrize(
    ("names", "error", "message"),
    [
        (["error_120_http200"], NotCovered, "error 120"),
        (["error_175_http200"], ServiceError, "deleted or archived"),
        (["wdi_paged_p1", "wdi_paged_p1"], ServiceError, "asked for page 2, got page 1"),
    ],
)
def test_world_bank_errors_inside_a_200(replay, names, error, message):
    with pytest.raises(error, match=message):
        replay(worldbank, [f"worldbank/{name}.json" for name in names], "WDI", "X", JAPAN)


def test_dominican_workbook(replay):
    name = "Serie_Historica_Spread_del_EMBI.xlsx"
    spreads = replay(bcrd, [f"../as-downloaded/{name}"], "", name, BRAZIL)
    assert spreads["2008-10-23"] == pytest.approx(6.88078)
    assert "2020-01-11" not in spreads  # A row of January 2019 with its year mistyped.


def test_national_bank_of_poland(replay):
    tables = ["nbp/table_a.json", "nbp/table_b.json"]
    cedis = replay(nbp, tables, "", "{currency}", Country("GHA", "GH", "GHS"))
    assert cedis == {"2026-03-04": pytest.approx(3.677 / 0.3431)}


def test_imf_exchange_rates(replay):
    replies = [None, "imf/sdmx3_er_trimmed.csv"]
    rupiah = replay(imf, replies, "IMF.STA/ER", "XDC_USD.PA_RT.M", Country("IDN", "ID", "IDR"))
    assert rupiah["2026-06-30"] == 17923.3


def test_world_bank_error_160_means_no_data(replay):
    with pytest.raises(NotCovered, match="error 160"):
        replay(worldbank, ["worldbank/error_160_http200.xml"], "IDS", "DT.DOD.DPPG.CD", JAPAN)


def test_treasury(server, reference_data):
    body = (reference_data / "as-downloaded/daily-treasury-rates.csv").read_bytes()
    query = Query("", "5 Yr", (USA,), date(2026, 1, 1), date(2026, 6, 30))
    assert answer(server, treasury, body, query)["2026-01-02"] == 3.74


def test_imf_reserves(replay):
    reserves = replay(imf, ["imf/sdmx3_il_reserves.json"], "IMF.STA/IL", "TRGMV_REVS.USD.M", BRAZIL)
    assert reserves["2024-12-31"] == 329732443813.3778


def test_an_empty_weo_reply_is_followed_by_the_other_interface(replay):
    replies = ["imf/sdmx3_empty_http200.json", "imf/sdmx21_weo_jpn_ngdp.csv"]
    assert len(replay(imf, replies, "IMF.RES/WEO", "NGDP.A", JAPAN)) == 5


def test_a_weo_without_a_last_actual_year_gives_estimates_and_dated_projections(
    server, reference_data
):
    body = (reference_data / "replies/imf/sdmx3_weo_no_last_actual.json").read_bytes()
    server.always("/WEO/", Reply(body))
    got = Fetched(server, today=date(2026, 6, 30), start=date(2024, 1, 1))
    assert "with staff estimates" in got.choice("gross_debt").source
    assert list(got.values("gross_debt").values()) == [87.027887, 93.329176]
    debt = got.found.projections.query("series == 'gross_debt'")
    assert list(debt["date"].dt.year) == list(range(2026, 2032))
    assert list(debt["value"].iloc[[0, -1]]) == [96.540306, 106.51961]
    assert set(debt["available"]) == {pd.Timestamp("2026-04-14")}


def test_quarterly_external_debt_has_no_iso3_code(replay):
    debt = replay(
        worldbank, ["worldbank/qeds_bra_chn.json"], "QEDS", "DT.DOD.DECT.CD.AR.US", BRAZIL
    )
    assert (len(debt), debt["2026-03-31"]) == (17, 855647237109.93)


def test_cboe(replay):
    closes = replay(cboe, ["cboe/vix_history_trimmed.csv"], "", "VIX_History.csv", USA)
    assert (len(closes), closes["1990-01-03"], closes["2022-04-05"]) == (80, 18.19, 21.03)


def test_frankfurter_dates_each_currency_apart(replay):
    def rates(*codes):
        return replay(frankfurter, ["frankfurter/v2_fragment.json"], "", "", Country(*codes))

    assert rates("EGY", "EG", "EGP") == {"2026-10-16": 53.319}
    assert rates("DZA", "DZ", "DZD") == {"2026-10-17": 134.51}


def test_the_pakistani_rupee_has_too_few_digits_in_warsaw(server, reference_data):
    for letter in "AB":
        body = (reference_data / f"replies/nbp/table_{letter.lower()}.json").read_bytes()
        server.always(f"/tables/{letter}/", Reply(body))
    server.data["Frankfurter"] = {code: {"2026-03-04": 279.41} for code in ("PKR", "LKR")}
    got = Fetched(server, "PAK LKA", today=date(2026, 3, 5), start=date(2026, 3, 1))
    assert "Frankfurter" in got.choice("fx_rate", "PAK").source
    assert "NBP" in got.choice("fx_rate", "LKA").source


def test_the_catalogue_counts_only_whom_the_imf_lists(reference_data):
    flows = json.loads((reference_data / "replies/imf/flow_coverage_extract.json").read_text())
    ours = set(catalogue().countries)
    for name, entry in catalogue().inputs.items():
        if entry.service == "imf" and name != "imf_policy_rate":
            listed = flows[entry.dataset.partition("/")[2]]["countries"].replace("KOS", "XKX")
            assert set(filter(entry.covers, entry.listed or ours)) <= set(listed.split()), name

    ends = pd.read_csv(reference_data / "replies/imf/policy_rate_last_month_extract.csv").dropna()
    current = country_codes(list(ends.loc[ends["last_month"] >= "2025M09", "country"]))
    assert set(catalogue().inputs["imf_policy_rate"].listed) == ours & set(current)
