"""The wide panel, served from loopback, gives the distances that its files give."""

from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from sovrisk.settings import Settings
from sovrisk.sources.services.catalogue import catalogue
from sovrisk.tasks.balance_sheets import build_balance_sheets
from sovrisk.tasks.fetch import fetch_services
from sovrisk.tasks.indicators import store_indicators
from tests.sources.services.loopback import Reply
from tests.sources.services.publishing import publish
from tests.support import frame

pytestmark = pytest.mark.slow

LAST_DAY = date(2026, 6, 30)
#: The first day of Poland's archive of rates, and a later one that makes an outage cheap to test.
WHOLE_HISTORY, RECENT_YEARS = date(2002, 1, 2), date(2023, 1, 1)
#: A day of publication is no part of any reply, so both sides take the slowest feeds' lags.
LAGS = {"local_rate": {"lag_days": 45}, "lc_debt": {"lag_days": 120}}


@pytest.fixture(scope="module")
def panel(reference_data):
    """The panel, less what no service could carry."""
    rows = pd.concat(map(pd.read_parquet, (reference_data / "wide/panel").glob("*.parquet")))
    rows = rows.drop(columns="available").astype({"date": "datetime64[us]"}).reset_index(drop=True)
    country, series = rows["country"], rows["series"]

    days = pd.MultiIndex.from_frame(rows[["country", "date"]])
    has_foreign_debt = days.isin(days[series == "fx_debt"])
    first_rate = country.map(rows[series == "fx_rate"].groupby("country")["date"].min())
    is_debt_service = series.isin(["fx_debt_short", "fx_interest"])
    is_lacking = (
        (series == "cds_5y")
        | ((series == "embi") & (rows["date"] < "2026-06-01"))  # No distance depends on spreads.
        | (is_debt_service & (~has_foreign_debt | country.isin(catalogue().lists["outside_ids"])))
        | ((series == "lc_debt") & (~has_foreign_debt | (rows["date"] < first_rate)))
        | ((series == "base_money") & (country == "VNM"))
    )
    return rows[~is_lacking]


def since(panel, start):
    return panel[panel["date"] >= pd.Timestamp(start)]


def distances(run):
    run = replace(run, as_of=LAST_DAY)
    build_balance_sheets.fn(run)
    store_indicators.fn(run)
    query = """
        select country, week, distance_to_distress from weekly_risk
        -- Ecuador's rate of one is weekly in the files and daily at the ECB, so it warms up sooner.
        where country <> 'ECU' or week > (select min(date) + 400 from observations)
        order by all"""
    return frame(run, query).set_index(["country", "week"])["distance_to_distress"]


def assert_same(found, expected):
    assert found.index.equals(expected.index)
    gaps = (found - expected).abs().groupby("country").max()
    assert gaps[gaps > 1e-6].to_dict() == {}


def from_files(make_run, rows):
    return distances(make_run(rows, settings=Settings(series=LAGS), compute=False))


def fetched(make_run, server, rows, start):
    countries = sorted(set(rows["country"]) - {"USA"})
    services = server.settings(start=start, retries=0, timeout_seconds=60)
    settings = Settings(countries=countries, services=services, series=LAGS)
    run = replace(make_run(settings=settings), as_of=LAST_DAY)
    fetch_services(run)
    return run


def sources(run, series):
    feeds = frame(run, f"from meta.service_feeds where series = '{series}'")
    return feeds.set_index("country")["source"]


def test_the_services_give_the_distances_of_the_files(make_run, server, panel):
    rows = since(panel, WHOLE_HISTORY)
    publish(server, rows)
    run = fetched(make_run, server, rows, WHOLE_HISTORY)

    expected = from_files(make_run, rows)
    assert expected.index.get_level_values("country").nunique() == 36
    assert len(expected) > 40_000
    assert_same(distances(run), expected)

    debt = sources(run, "fx_debt")
    assert "IDS" in debt["PHL"]
    assert "general government" in debt["KOR"]
    assert "NBP" in sources(run, "fx_rate")["ZMB"]
    seams = frame(run, "from meta.service_seams where series = 'fx_debt'")
    last_years = seams.set_index("country")["last_date"].dt.year
    assert last_years.to_dict() == {"BRA": 2008, "MEX": 2007, "TUR": 2015}


@pytest.fixture(scope="module")
def _remembered():
    return {}


@pytest.fixture
def recent(make_run, panel, _remembered):
    """The distances from the files of recent years, which are worked out once."""
    if not _remembered:
        _remembered["distances"] = from_files(make_run, since(panel, RECENT_YEARS))
    return _remembered["distances"]


def during_an_outage(make_run, server, panel, *services):
    rows = since(panel, RECENT_YEARS)
    publish(server, rows)
    for service in services:
        server.always(f"/{service}/", Reply(status=503))
    run = fetched(make_run, server, rows, RECENT_YEARS)
    assert server.asked(f"/{services[0]}/")
    return run


# A service that only stands in for others cannot be missed while they are up, so each of those
# goes down beside one that it does not stand in for.
@pytest.mark.parametrize(
    ("services", "series", "country", "fallback"),
    [
        (("bis", "treasury"), "fx_rate", "POL", "ECB"),
        (("fred", "frankfurter"), "vix", "USA", "Cboe"),
        (("nbp", "cboe"), "fx_rate", "ZMB", "Frankfurter"),
        (("ecb", "bcrd"), "fx_rate", "ECU", "NBP"),
    ],
    ids=lambda value: "+".join(value) if isinstance(value, tuple) else "",
)
def test_a_fallback_with_the_same_values_gives_the_same_distances(
    make_run, server, panel, recent, services, series, country, fallback
):
    run = during_an_outage(make_run, server, panel, *services)
    assert fallback in sources(run, series)[country]
    assert_same(distances(run), recent)


@pytest.mark.parametrize("service", ["imf", "worldbank"])
def test_without_a_service_of_accounts_the_ranking_stands(make_run, server, panel, recent, service):
    """Their fallbacks are annual or have other definitions, and the rest has stand-ins."""
    found = distances(during_an_outage(make_run, server, panel, service))
    last_week = recent.index.get_level_values("week").max()
    expected, found = recent.xs(last_week, level="week"), found.xs(last_week, level="week")
    assert list(found.index) == list(expected.index)
    assert expected.corr(found, method="spearman") > 0.9
