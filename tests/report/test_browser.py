"""The report in Chromium. The large warehouse is the demo's, copied under real countries' codes."""

import re

import pytest

from sovrisk.regions import REGIONS, region_of
from tests.report.page import LABEL, SCENARIO, figure
from tools.chromium import find_chromium, offline_browser, wait_for_charts
from tools.many_countries import with_many_countries

pytestmark = pytest.mark.slow

UNDRAWN = """[...document.querySelectorAll(".chart")].filter(
    (chart) => !chart.closest("details:not([open])") && !chart.querySelector(".main-svg")
).length"""


@pytest.fixture(scope="module")
def browser():
    if find_chromium() is None:
        pytest.skip("Chromium is not on the PATH")
    with offline_browser() as context:
        yield context


@pytest.fixture
def visit(browser):
    """Open a report. Any console message, dialog or request fails the test."""
    troubles = []

    def open_report(path, width=1440):
        page.set_viewport_size({"width": width, "height": 900})
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda what: troubles.append(what))
        page.on("request", lambda r: r.url == path.as_uri() or troubles.append(r.url))
        page.goto(path.as_uri())
        return page

    with browser.new_page() as page:
        yield open_report
    assert troubles == []


@pytest.fixture(scope="module")
def large_warehouse(demo_warehouse, tmp_path_factory):
    return with_many_countries(demo_warehouse, tmp_path_factory.mktemp("large") / "a.duckdb", 112)


@pytest.fixture(scope="module")
def large_report(report, large_warehouse):
    return report(large_warehouse)


@pytest.fixture(scope="module")
def stored(large_warehouse, ask):
    return ask(large_warehouse, "from latest_risk order by rank, country").set_index("country")


def shown(page):
    rows = page.locator("#ranking [data-country]")
    return rows.evaluate_all("rows => rows.map(row => row.dataset.country)")


def sort_by(page, heading):
    page.locator("#ranking thead").get_by_text(heading, exact=True).click()


def test_sorting_puts_the_worst_first_and_a_second_click_reverses_it(visit, large_report, stored):
    page = visit(large_report)
    assert shown(page) == list(stored.index)
    assert len(stored) == 112

    sort_by(page, "Market spread")
    assert list(stored.loc[shown(page), "cds_5y_bp"]) == sorted(stored["cds_5y_bp"], reverse=True)
    sort_by(page, "Market spread")
    assert list(stored.loc[shown(page), "cds_5y_bp"]) == sorted(stored["cds_5y_bp"])
    sort_by(page, "1-week change")
    changes = stored["distance_change_1w"]
    assert list(changes[shown(page)]) == sorted(changes)
    sort_by(page, "Country")
    assert shown(page)[:3] == ["AFG", "ALB", "DZA"]

    page.get_by_role("button", name="Reset").click()
    page.wait_for_selector("#ranking th:first-child[aria-sort]")
    assert shown(page) == list(stored.index)


def test_filters_combine_and_the_rest_of_the_page_follows(visit, large_report, stored):
    page = visit(large_report)
    on_alert = list(stored.index[stored["alert_level"] != "normal"])
    page.select_option("#level", label="On alert")
    assert shown(page) == on_alert

    page.select_option("#region", label="Sub-Saharan Africa")
    african = [code for code in on_alert if code in REGIONS["Sub-Saharan Africa"]]
    assert 0 < len(african) < len(on_alert) < len(stored)
    assert shown(page) == african
    assert page.text_content("#shown").startswith(f"Showing {len(african)} of 112 countries")
    assert page.locator(".country:visible").evaluate_all("all => all.map(c => c.id)") == african
    page.locator("#heat-map").scroll_into_view_if_needed()
    rows_drawn = "document.querySelector('#heat-map .chart').data?.[0].z.length"
    page.wait_for_function(f"() => {rows_drawn} === {len(african)}")


def test_search_takes_names_codes_and_several_at_once(visit, large_report):
    page = visit(large_report)
    for typed, found in {
        "brazil": {"BRA"},
        "cote d": {"CIV"},
        "Ivory": {"CIV"},
        "dza, Chile": {"DZA", "CHL"},
        "caucasus": set(REGIONS["Caucasus and Central Asia"]),
        "(.*": set(),
    }.items():
        page.fill("#search", typed)
        assert set(shown(page)) == found, typed


def test_grouping_keeps_the_order_within_each_region(visit, large_report, stored):
    page = visit(large_report)
    page.check("#group")
    assert shown(page) == sorted(stored.index, key=region_of)
    headings = []
    for region, members in stored.groupby(region_of):
        on_alert = sum(members["alert_level"] != "normal")
        headings.append(f"{region} {on_alert} of {len(members)} on alert")
    assert page.locator("#ranking .region").all_text_contents() == headings


def test_few_private_creditors_stay_apart_in_any_order(visit, report, world_warehouse, ask):
    few = ask(world_warehouse, "from latest_risk where few_private_creditors and rank is not null")
    few = set(few.query("not in_default")["country"])
    page = visit(report(world_warehouse))
    sort_by(page, "Country")
    lines = page.locator("#ranking tbody tr").evaluate_all("all => all.map(r => r.dataset.country)")
    first, second = [place for place, code in enumerate(lines) if code is None]
    assert {"HTI"} < set(lines[first + 1 : second]) == few


def test_a_link_opens_a_folded_country_and_draws_only_what_is_near(visit, large_report, stored):
    page = visit(large_report, width=390)
    safest = stored.index[-1]
    assert page.get_attribute(f"#{safest}", "open") is None
    page.click(f"#ranking a[href='#{safest}']")
    page.wait_for_selector(f"#{safest} .main-svg")
    wait_for_charts(page)
    assert page.evaluate(UNDRAWN) > 100
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_charts_drawn_wider_do_not_widen_a_narrowed_page(visit, report, demo_warehouse):
    page = visit(report(demo_warehouse), width=800)
    page.locator("#heat-map .chart").scroll_into_view_if_needed()
    wait_for_charts(page)
    page.locator("#terms").scroll_into_view_if_needed()
    page.set_viewport_size({"width": 390, "height": 800})  # As when a phone is turned upright.
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_each_country_prints_on_one_sheet_with_all_its_charts(visit, report, demo_warehouse):
    def count_sheets():
        return len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="Letter")))

    page = visit(report(demo_warehouse))
    with_all_four = count_sheets()
    assert page.evaluate(UNDRAWN) == 0
    page.fill("#search", "XCO")
    assert count_sheets() == with_all_four - 3


def test_hover_shows_the_value_and_the_period_can_be_cut(visit, report, demo_warehouse, ask):
    page = visit(report(demo_warehouse))
    page.select_option("#period", label="Last year")
    chart = page.locator("#XBR [aria-label='Distance to distress']")
    chart.scroll_into_view_if_needed()
    chart.locator(".nsewdrag").hover()
    chart.locator(".hoverlayer .legend").wait_for()
    day, value = chart.locator(".hoverlayer text").all_text_contents()
    assert day.endswith("2025")
    week = ask(
        demo_warehouse,
        f"from weekly_risk where country = 'XBR' and week = strptime('{day}', '%d %b %Y')",
    )
    assert figure(value) == pytest.approx(week["distance_to_distress"].item(), abs=0.006)


def test_awkward_names_show_as_typed_and_fit_a_phone(visit, report, revised_warehouse):
    page = visit(report(revised_warehouse), width=375)
    assert page.locator("#XAV summary h3 bdi").text_content() == LABEL
    chart = page.locator("#XAV [aria-label=Scenarios]")
    chart.scroll_into_view_if_needed()
    chart.locator(".ytick").first.wait_for()
    assert {SCENARIO, "2008"} < set(chart.locator(".ytick").all_text_contents())
    assert page.evaluate("document.documentElement.scrollWidth") == 375
