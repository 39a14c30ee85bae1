import pytest
from playwright.sync_api import expect

import gofcore as gc
from gofcore.pursuit.decomposition import METHODS
from tests.browser import driver
from tests.browser.tours import gauge


def test_each_step_changes_the_parts_and_the_pvalue_of_the_rest(server, open_tab):
    found = gc.discover(gc.load_example("penguins"))
    page = open_tab(f"{server}/decomposition?example=penguins")
    expect(driver.finding(page)).to_have_text(found.components_summary)
    expect(driver.main(page)).to_contain_text(f"the rest gives {found.components[1].pvalue_text}")
    rest = page.locator(".st-key-chart_parts .subplot.x3y3 .js-line").first
    before = rest.get_attribute("d")
    driver.main(page).get_by_role("slider").press("ArrowRight")
    expect(driver.main(page)).to_contain_text("Taken out: 2 components")
    expect(rest).not_to_have_attribute("d", before)


def test_a_click_on_a_k_shows_its_direction_and_sets_k_but_keeps_the_range(server, open_tab):
    page = open_tab(f"{server}/sweep")
    points = page.locator('[class*="chart_strength"] .point')
    for k in (4, 9):
        driver.click_point(page, points.nth(k - 1))
        expect(driver.main(page).locator("h4")).to_contain_text(f"at k = {k}")
        expect(points).to_have_count(2 * 12)
    driver.go_to(page, "Test")
    expect(driver.main(page)).to_contain_text("k = 9 ·")


def test_the_keyboard_picks_a_k_whose_direction_opens_in_the_tour(server, open_tab):
    page = open_tab(f"{server}/sweep")
    driver.main(page).get_by_role("slider").press("Home")
    driver.settle(page)
    driver.main(page).get_by_role("slider").press("ArrowRight")
    expect(driver.main(page).locator("h4")).to_contain_text("kurtosis at k = 2")
    driver.settle(page)
    driver.press(page, "Open this direction in the tour")
    expect(page.get_by_label("Projection index")).to_have_value("heavy tails")
    found = gc.pursuit_test(gc.load_example("elnino"), k=2).kurtosis
    assert gauge(page)[0] == pytest.approx(found.excess_kurtosis, rel=1e-3)


def test_an_automatic_component_opens_in_the_tour(server, open_tab):
    page = open_tab(f"{server}/decomposition?example=penguins")
    driver.press(page, "Open this direction in the tour")
    expect(driver.button(page, "Component 1")).to_have_attribute("aria-pressed", "true")
    opened = gauge(page)[0]
    driver.button(page, "Components").click()
    assert gauge(page)[0] == pytest.approx(opened, rel=0.01)


def test_the_other_controls_change_what_is_drawn(server, open_tab):
    page = open_tab(f"{server}/sweep?example=elnino&n_null=199")
    compare = page.get_by_test_id("stButtonGroup").get_by_text("Fourier").click
    driver.assert_each_changes(page, driver.drawn, {"bases": compare})
    driver.go_to(page, "Decomposition")
    driver.unfold(page, "How to split")
    actions = {
        "components": lambda: driver.choose(page, "Number of components", "2"),
        "moments": page.get_by_text("Show the moment method").click,
        "removal": lambda: driver.choose(
            page, "Removal in the moment method", METHODS["orthogonal"]
        ),
        "step": lambda: driver.main(page).get_by_role("slider").last.press("ArrowRight"),
    }
    driver.assert_each_changes(page, driver.drawn, actions)
    parts = gc.decompose(gc.load_example("elnino"), n_components=2, method="orthogonal", n_null=199)
    expect(driver.main(page)).to_contain_text(parts.summary())
