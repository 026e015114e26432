"""`sovrisk doctor`, on synthetic replies from loopback."""

import json
from pathlib import Path

import pytest

from sovrisk.sources.services import probes
from sovrisk.sources.services.downloads import CONNECTORS
from tests.sources.services.fetched import GDP, IMF_MONTH, RESERVES, TODAY, YEAR, ago, daily
from tests.sources.services.loopback import CHALLENGE, Reply

SETTINGS = Path("sovrisk.toml")


@pytest.fixture
def desk(server):
    """Brazil has all that the headline needs, and Ghana all but its foreign debt."""
    server.data["WS_XRU/D"]["BRA"] = daily(5.0, 9, 2)
    server.data["Frankfurter"]["GHS"] = daily(11.0, 3)
    server.data["6/DT.DOD.DPPG.CD"]["BRA"] = {YEAR: 100}
    server.data["Treasury"]["1 Yr"] = daily(4.0, 1)
    for country in ("BRA", "GHA"):
        server.data["WEO/NGDPD.A"][country] = {str(YEAR): 9}
        server.data[RESERVES][country] = {IMF_MONTH: 9}
    configure(server)
    return server


def configure(server, **options):
    options = {"disabled": ["bcrd"]} | options
    SETTINGS.write_text('countries = ["BRA", "GHA"]\n' + server.toml(**options))


def findings(outcome):
    tables = json.loads(outcome.out)
    services = {(row["service"], row["dataset"]): row for row in tables["services"]}
    return services, {row["country"]: row for row in tables["countries"]}


def test_it_says_what_answered_how_fresh_it_is_and_who_can_be_computed(cli, desk):
    outcome = cli("doctor", "--format", "json")
    services, countries = findings(outcome)
    assert outcome.code == 0
    assert services["BIS", "WS_XRU"]["newest_date"] == ago(2).isoformat()
    assert services["BIS", "WS_XRU"]["age_days"] == 2
    assert services["IMF", "IL"]["countries_served"] == 2
    assert countries["BRA"]["computable"]
    assert countries["GHA"]["lacking"] == "fx_debt"
    assert "--series fx_debt --unit usd --country GHA" in countries["GHA"]["remedy"]
    assert list(Path().iterdir()) == [SETTINGS]
    # Poland's bank has two tables, and the Treasury a file for each year.
    assert len(services) <= len(desk.requests) <= len(services) + 2


def test_the_table_gives_each_fault_with_its_remedy(cli, desk):
    desk.always("/ecb/", Reply(CHALLENGE))
    desk.always("/cboe", Reply(b"DAY,LAST\n"))
    out = cli("doctor").out
    assert "challenge to robots. The service turns this machine away" in out
    assert "Cboe: expected CSV with DATE, CLOSE" in out
    assert "Can be computed, 1 of 2: BRA\nGHA: no current source of fx_debt" in out
    assert "Switched off: bcrd, fred" in out
    assert len(desk.asked("/ecb/")) == 1


def test_it_takes_names_and_exits_1_if_none_can_be_computed(cli, desk):
    outcome = cli("doctor", "Ghana")
    assert outcome.code == 1
    assert "No country can be computed" in outcome.err


def test_a_stale_source_does_not_count_but_a_file_of_ones_own_does(cli, desk):
    desk.data["WS_XRU/D"]["BRA"] = daily(5.0, 31, 30)
    Path("debt.csv").write_text(f"country,date,series,value,unit\nGHA,{TODAY},fx_debt,30,usd_bn")
    SETTINGS.write_text(SETTINGS.read_text() + '[[files]]\npath = "debt.csv"\n')
    _, countries = findings(cli("doctor", "--format", "json"))
    assert countries["BRA"]["lacking"] == "fx_rate"
    assert (countries["GHA"]["computable"], countries["GHA"]["from_own_data"]) == (True, "fx_debt")


def test_gdp_from_the_world_bank_counts_where_the_weos_actuals_are_old(cli, desk):
    desk.last_actual["SEN"] = str(YEAR - 4)
    desk.data["WEO/NGDPD.A"]["SEN"] = desk.data[GDP]["SEN"] = {str(YEAR): 9}
    assert "gdp" in findings(cli("doctor", "Senegal", "--format", "json"))[1]["SEN"]["lacking"]
    desk.data["2/NY.GDP.MKTP.CD"]["SEN"] = {str(YEAR): 9}
    assert "gdp" not in findings(cli("doctor", "Senegal", "--format", "json"))[1]["SEN"]["lacking"]


def test_when_every_service_hangs_it_waits_for_all_of_them_together(cli, desk, monkeypatch):
    assert probes._TIMEOUT_SECONDS <= probes._TIME_LIMIT_SECONDS < 60
    monkeypatch.setattr(probes, "_TIMEOUT_SECONDS", 2)
    monkeypatch.setattr(probes, "_TIME_LIMIT_SECONDS", 2)
    configure(desk, disabled=[], timeout_seconds=600, fred_api_key="k3y")
    desk.always("/", Reply(delay=600))
    outcome = cli("doctor", "--format", "json")
    services, _ = findings(outcome)
    assert outcome.code == 1
    assert not any(row["answered"] for row in services.values())
    # One request to each service, and all of them under way together.
    assert len(desk.requests) == len(CONNECTORS)
    assert desk.requests[-1].at - desk.requests[0].at < probes._TIMEOUT_SECONDS


def test_a_slow_service_is_asked_first_for_what_the_headline_needs(cli, desk):
    configure(desk, timeout_seconds=3)
    desk.always("/MFS_CBS/", Reply(delay=600))
    desk.always("/indicator/DP.", Reply(delay=600))
    services, countries = findings(cli("doctor", "--format", "json"))
    assert countries["BRA"]["computable"]
    assert "may only be slow" in services["World Bank", "QPSD"]["remedy"]


def test_a_recording_holds_no_secret_and_replays_without_the_services(cli, desk):
    configure(desk, fred_api_key="fred-s3cret", imf_api_key="imf-s3cret")
    desk.always("/CPI/", Reply({"message": "imf-s3cret may not read this"}, 400))
    desk.always("/cboe", Reply(status=503))
    live = cli("doctor", "--record", "saved", "--format", "json")
    saved = b"".join(path.read_bytes() for path in Path("saved").iterdir())
    assert b"may not read this" in saved
    assert b"s3cret" not in saved

    desk.reset()
    configure(desk)
    replayed = cli("doctor", "--replay", "saved", "--format", "json")
    assert (replayed.code, replayed.out) == (0, live.out)
    assert not desk.requests


def test_a_recording_is_judged_as_of_its_own_day(cli, desk):
    """This synthetic one stands for a user's report."""
    Path("saved").mkdir()
    Path("saved/rates").write_text('[{"date":"2026-03-02","base":"USD","quote":"GHS","rate":11}]')
    params = {"base": "USD", "quotes": "GHS", "from": "2026-01-19"}
    request = {"service": "frankfurter", "path": "/rates", "params": params}
    situation = {"today": "2026-03-05", "countries": ["GHA"], "required": {"fx_rate": 21}}
    index = {"situation": situation, "exchanges": [request | {"status": 200, "file": "rates"}]}
    Path("saved/recording.json").write_text(json.dumps(index))
    services, countries = findings(cli("doctor", "--replay", "saved", "--format", "json"))
    assert services["Frankfurter", None]["age_days"] == 3
    assert countries["GHA"]["computable"]


def test_a_folder_is_neither_overwritten_nor_replayed_in_part(cli, desk):
    cli("doctor", "--record", "saved")
    assert "is in use" in cli("doctor", "--record", "saved").err
    next(Path("saved").glob("*.body")).unlink()
    assert "lacks its file" in cli("doctor", "--replay", "saved").err
    assert "no readable recording.json" in cli("doctor", "--replay", "elsewhere").err
