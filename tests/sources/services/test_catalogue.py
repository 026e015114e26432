import pycountry
import pytest
from babel.numbers import get_territory_currencies

from sovrisk.model.specs import NEEDED_SERIES, PARTS
from sovrisk.regions import OTHER_REGION, region_of
from sovrisk.series import GLOBAL_COUNTRY, SERIES
from sovrisk.sources.services.catalogue import catalogue
from sovrisk.sources.services.coverage import feeds_for
from sovrisk.sources.services.replies import period_end
from tools import coverage_table

HEADLINE_INPUTS = [
    *PARTS.series,
    *("real_growth", "primary_balance", "gross_debt", "inflation", "local_rate"),
    *("vix", "risk_free_5y"),
]


def test_country_codes_agree_with_iso_and_unicode():
    assert len(catalogue().countries) >= 110
    for iso3, (iso2, currency) in catalogue().countries.items():
        assert iso3 == "XKX" or pycountry.countries.get(alpha_3=iso3).alpha_2 == iso2
        assert currency in get_territory_currencies(iso2)


def test_every_required_series_has_a_feed():
    assert NEEDED_SERIES.issubset(catalogue().feeds)


def test_feeds_have_known_units_and_distinct_sources_that_say_when_they_are_derived():
    for series, feeds in catalogue().feeds.items():
        assert len({feed.source for feed in feeds}) == len(feeds)
        for feed in feeds:
            assert SERIES[series].units[feed.unit].exponent == 1
            assert feed.source.startswith("derived: ") == (feed.kind == "derived")


def test_the_inputs_are_those_that_are_used():
    feeds = [feed for feeds in catalogue().feeds.values() for feed in feeds]
    used = {name for feed in [*feeds, *catalogue().projections.values()] for name in feed.inputs}
    used |= {name for flows in catalogue().schedule.creditors.values() for _, name in flows}
    used |= {entry.otherwise for entry in catalogue().inputs.values() if entry.otherwise}
    assert used == set(catalogue().inputs)


@pytest.mark.parametrize("period", ["2024Q1", "2024-Q1", "2024M03", "2024-M03", "2024-03"])
def test_a_period_is_dated_on_its_last_day(period):
    assert str(period_end(period)) == "2024-03-31"


@pytest.mark.parametrize("period", ["2024-M13", "2024Q5", "03/04/2024", ""])
def test_an_unknown_period_is_refused(period):
    with pytest.raises(ValueError, match="isoformat"):
        period_end(period)


@pytest.mark.parametrize("series", HEADLINE_INPUTS)
def test_every_country_has_a_source_of_all_that_the_headline_reads(series):
    holders = [GLOBAL_COUNTRY] if SERIES[series].is_global else catalogue().countries
    assert [country for country in holders if not feeds_for(country, series)] == []


def has_a_single_service(country, series):
    """Whether one service's outage would take away every feed."""
    needs = [
        {entry.service for entry in catalogue().inputs_of(feed)}
        for feed in feeds_for(country, series)
    ]
    return bool(set.intersection(*needs))


@pytest.mark.parametrize("series", [*PARTS.series, "risk_free_1y"])
def test_a_required_input_has_a_second_service(series):
    holders = [GLOBAL_COUNTRY] if SERIES[series].is_global else catalogue().countries
    exposed = [country for country in holders if has_a_single_service(country, series)]
    assert exposed == []


def test_every_country_has_a_region_and_every_list_holds_listed_countries():
    assert OTHER_REGION not in map(region_of, catalogue().countries)
    for name, members in catalogue().lists.items():
        assert set(members) <= set(catalogue().countries), name


def test_the_table_of_coverage_is_current():
    current = coverage_table.PAGE.read_text(encoding="utf-8") == coverage_table.page()
    assert current, "Run `python -m tools.coverage_table`."
