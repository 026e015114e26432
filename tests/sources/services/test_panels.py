"""The real panels, served from loopback, give the verdicts and projections of their files."""

from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from sovrisk.results.study import Question
from sovrisk.results.tables import debt_maturities, debt_projections, debt_sustainability
from sovrisk.settings import Settings
from sovrisk.sources.services.catalogue import catalogue
from sovrisk.tasks.balance_sheets import build_balance_sheets
from sovrisk.tasks.default_risk import store_default_risk
from sovrisk.tasks.fetch import fetch_services
from sovrisk.tasks.indicators import store_indicators
from sovrisk.tasks.outcomes import store_outcomes
from sovrisk.tasks.stress import read_positions
from tests.sources.services.loopback import Reply
from tests.sources.services.publishing import publish, publish_outlook
from tests.support import frame

pytestmark = pytest.mark.slow

LAST_DAY = date(2026, 6, 30)
#: The first day of Poland's archive of rates, and a later one that makes an outage cheap to test.
WHOLE_HISTORY, RECENT_YEARS = date(2002, 1, 2), date(2023, 1, 1)
#: A day of publication is no part of any reply, so both sides take the slowest feeds' lags.
LAGS = {"local_rate": {"lag_days": 45}, "lc_debt": {"lag_days": 120}}
#: The files date every year of the WEO in December. These economies' years end sooner.
MONTHS_EARLY = dict.fromkeys(["BGD", "BTN", "EGY", "ETH", "PAK", "TON", "WSM"], 6) | {
    "NPL": 5,
    "HTI": 3,
}
WEO_SERIES = ["gdp", *catalogue().projections]


def read(path):
    rows = pd.read_csv(path) if path.suffix == ".csv" else pd.read_parquet(path)
    days = rows.columns.intersection(["date", "available", "as_of", "due"])
    return rows.astype(dict.fromkeys(days, "datetime64[us]"))


def read_panel(folder):
    """The panel, less what no service could carry."""
    paths = [*(folder / "panel").glob("*.parquet"), folder / "outlook/context.parquet"]
    rows = pd.concat(map(read, paths), ignore_index=True).drop(columns="available", errors="ignore")
    # GDP in another unit than the exchange rate is fetched in dollars, which the files lack.
    served = {*catalogue().countries, "USA"} - set(catalogue().lists["other_unit"])
    rows = rows[rows["country"].isin(served)]
    country, series = rows["country"], rows["series"]

    days = pd.MultiIndex.from_frame(rows[["country", "date"]])
    has_foreign_debt = days.isin(days[series == "fx_debt"])
    first_rate = country.map(rows[series == "fx_rate"].groupby("country")["date"].min())
    is_outside_ids = country.isin(catalogue().lists["outside_ids"])
    is_from_ids = series.isin(["fx_debt_short", "fx_interest", "fx_debt_private"])
    is_lacking = (
        (series == "cds_5y")
        | (series == "embi")
        | (is_from_ids & (~has_foreign_debt | is_outside_ids))
        | ((series == "short_term_external_debt") & is_outside_ids)
        | ((series == "lc_debt") & (~has_foreign_debt | (rows["date"] < first_rate)))
        | ((series == "lc_debt") & country.isin(MONTHS_EARLY))
        | (series.isin(["base_money", "broad_money"]) & (country == "VNM"))
    )
    return rows[~is_lacking]


@pytest.fixture(scope="module")
def panel(reference_data):
    return read_panel(reference_data / "wide")


def since(panel, start):
    return panel[panel["date"] >= pd.Timestamp(start)]


def newest_edition(rows, countries, last_day):
    known = rows[rows["country"].isin(countries) & (rows["available"] <= pd.Timestamp(last_day))]
    return known[known["available"] == known["available"].max()]


def in_fiscal_years(rows):
    rows = rows.copy()
    for country, months in MONTHS_EARLY.items():
        is_early = (rows["country"] == country) & rows["series"].isin(WEO_SERIES)
        rows.loc[is_early, "date"] -= pd.offsets.MonthEnd(months)
    return rows


def verdicts(run):
    for stage in (build_balance_sheets, store_outcomes, store_indicators, store_default_risk):
        stage.fn(run)
    query = """
        select * exclude (run_id) from verdicts
        -- Ecuador's rate of one is weekly in the files and daily at the ECB, so it warms up sooner.
        where country <> 'ECU' or week > (select min(date) + 400 from observations)
        order by country, week"""
    return frame(run, query).set_index(["country", "week"])


def distances(run):
    return verdicts(run)["distance_to_distress"]


def outlooks(run):
    """Each country's rows of the three tables that look ahead."""
    questions = [Question(study) for study in read_positions.fn(run)]
    return [
        pd.DataFrame(
            [row | {"country": q.study.country} for q in questions for row in table.build(q)]
        )
        for table in (debt_projections, debt_maturities, debt_sustainability)
    ]


def assert_same(found, expected):
    assert found.index.equals(expected.index)
    gaps = (found - expected).abs().groupby("country").max()
    assert gaps[gaps > 1e-6].to_dict() == {}


def from_files(make_run, rows, *others, lags=LAGS, last_day=LAST_DAY):
    run = make_run(in_fiscal_years(rows), *others, settings=Settings(series=lags), compute=False)
    return replace(run, as_of=last_day)


def fetched(make_run, server, rows, start, lags=LAGS, last_day=LAST_DAY, **options):
    countries = sorted(set(rows["country"]) - {"USA"})
    services = server.settings(
        start=start, retries=0, timeout_seconds=60, disabled=["bcrd"], **options
    )
    settings = Settings(countries=countries, services=services, series=lags)
    run = replace(make_run(settings=settings), as_of=last_day)
    fetch_services(run)
    return run


def sources(run, series):
    feeds = frame(run, f"from meta.service_feeds where series = '{series}'")
    return feeds.set_index("country")["source"]


def prove(make_run, server, folder, start, last_day, lags, **publishing):
    """Compare both ways in, and return the fetched run with its verdicts."""
    rows = since(read_panel(folder), start)
    rows = rows[rows["date"] <= pd.Timestamp(last_day)]
    countries = set(rows["country"])
    projections = newest_edition(read(folder / "outlook/projections.parquet"), countries, last_day)
    in_ids = countries - set(catalogue().lists["outside_ids"])
    schedules = newest_edition(read(folder / "outlook/schedules.csv"), in_ids, last_day)
    publish(server, rows, **publishing)
    publish_outlook(server, projections, schedules)

    run = fetched(make_run, server, rows, start, lags, last_day)
    files = from_files(make_run, rows, projections, schedules, lags=lags, last_day=last_day)
    found = verdicts(run)
    pd.testing.assert_frame_equal(found, verdicts(files), rtol=1e-6)
    paths = outlooks(run)
    for table, expected in zip(paths, outlooks(files), strict=True):
        pd.testing.assert_frame_equal(table, expected, rtol=1e-6)

    assert set(found["basis"]) == {"profile"}
    assert {"bonds", "multilateral", "other_private"} <= set(paths[1]["creditor"])
    # The others' last computed week precedes the edition, or it has no budget for them.
    assert paths[2].query("baseline == 'official'")["country"].nunique() >= 26
    return run, found


def test_the_wide_panel(make_run, server, reference_data):
    run, found = prove(make_run, server, reference_data / "wide", WHOLE_HISTORY, LAST_DAY, LAGS)
    assert found.index.get_level_values("country").nunique() == 36
    assert len(found) > 40_000

    debt = sources(run, "fx_debt")
    assert "IDS" in debt["PHL"]
    assert "general government" in debt["KOR"]
    assert "NBP" in sources(run, "fx_rate")["ZMB"]
    seams = frame(run, "from meta.service_seams where series = 'fx_debt'")
    last_years = seams.set_index("country")["last_date"].dt.year
    assert last_years.to_dict() == {"BRA": 2008, "MEX": 2007, "TUR": 2015}


def test_the_world_panel(make_run, server, reference_data):
    """Its exchange rates are monthly, so the IMF serves them."""
    lags, days = LAGS | {"fx_rate": {"lag_days": 45}}, (date(2015, 1, 1), date(2025, 12, 26))
    _, found = prove(make_run, server, reference_data / "world", *days, lags, daily_rates=False)
    assert found.index.get_level_values("country").nunique() > 50


@pytest.fixture(scope="module")
def _remembered():
    return {}


@pytest.fixture
def recent(make_run, panel, _remembered):
    """The distances from the files of recent years, which are worked out once."""
    if not _remembered:
        _remembered["distances"] = distances(from_files(make_run, since(panel, RECENT_YEARS)))
    return _remembered["distances"]


def during_an_outage(make_run, server, panel, *services):
    rows = since(panel, RECENT_YEARS)
    publish(server, rows)
    for service in services:
        server.always(f"/{service}/", Reply(status=503))
    run = fetched(make_run, server, rows, RECENT_YEARS, use_fred=True)
    assert server.asked(f"/{services[0]}/")
    return run


# A service that only stands in for others cannot be missed while they are up, so each of those
# goes down beside one that it does not stand in for.
@pytest.mark.parametrize(
    ("services", "series", "country", "fallback"),
    [
        (("bis", "fred"), "fx_rate", "POL", "ECB"),
        (("treasury", "frankfurter"), "risk_free_5y", "USA", "FRED"),
        (("nbp", "cboe"), "fx_rate", "ZMB", "Frankfurter"),
        (("ecb",), "fx_rate", "ECU", "NBP"),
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
