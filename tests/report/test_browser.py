import re
import shutil

import pytest

from tests.report.page import LABEL, SCENARIO

pytestmark = pytest.mark.slow

UNDRAWN = (
    "[...document.querySelectorAll('.chart')].filter(c => !c.querySelector('.main-svg')).length"
)


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def open_report(browser, cli, tmp_path):
    """Open a warehouse's report offline. Any console message, dialog or request fails the test."""
    path, troubles = tmp_path / "report.html", []

    def visit(warehouse, width=1440):
        assert cli("report", "--warehouse", warehouse, "--output", path).code == 0
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 900})
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda what: troubles.append(what))
        page.on("request", lambda r: r.url == path.as_uri() or troubles.append(r.url))
        page.goto(path.as_uri())
        return page

    with browser.new_context(offline=True) as context:
        yield visit
    assert troubles == []


@pytest.mark.parametrize("warehouse", ["demo_warehouse", "panel_warehouse"])
def test_charts_wait_for_the_reader_and_all_of_them_print(open_report, request, warehouse):
    page = open_report(request.getfixturevalue(warehouse))
    page.wait_for_selector("#heat-map .main-svg")
    heat_map = page.locator("#heat-map").bounding_box()
    assert heat_map["y"] + heat_map["height"] < 900
    assert page.evaluate(UNDRAWN) > 20

    sheets = len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4")))
    assert page.evaluate(UNDRAWN) == 0
    current, countries = page.locator(".current").count(), page.locator(".country").count()
    assert current + 2 <= sheets <= countries + 3


def test_hover_shows_the_value_and_the_period_can_be_cut(open_report, demo_warehouse, ask):
    page = open_report(demo_warehouse)
    page.select_option("#period", label="Last year")
    chart = page.locator("#XBR .chart").first
    chart.scroll_into_view_if_needed()
    chart.locator(".nsewdrag").hover()
    chart.locator(".hoverlayer .legend").wait_for()
    day, value = chart.locator(".hoverlayer text").all_text_contents()
    assert day.endswith("2025")
    stored = ask(
        demo_warehouse,
        f"from weekly_risk where country = 'XBR' and week = strptime('{day}', '%d %b %Y')",
    )
    expected = pytest.approx(stored["distance_to_distress"].item(), abs=0.006)
    assert float(value.replace("\N{MINUS SIGN}", "-")) == expected


def test_awkward_names_show_as_typed_and_fit_a_phone(open_report, revised_warehouse):
    page = open_report(revised_warehouse, width=375)
    assert page.locator("#XAV h2 bdi").text_content() == LABEL
    chart = page.locator("#XAV [aria-label=Scenarios]")
    chart.scroll_into_view_if_needed()
    chart.locator(".ytick").first.wait_for()
    assert {SCENARIO, "2008"} < set(chart.locator(".ytick").all_text_contents())
    assert page.evaluate("document.documentElement.scrollWidth") == 375
