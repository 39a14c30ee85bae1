from playwright.sync_api import expect

import gofcore as gc
from tests.browser import driver
from tests.helpers import ROOT


def test_ticking_a_second_variable_analyses_both(server, open_tab):
    file = ROOT / "datasets/strides_simulated.csv"
    page = open_tab(server)
    driver.upload(page, file)
    expect(driver.finding(page)).to_have_text(gc.gaussianity_test(gc.read(file)).headline())
    page.get_by_test_id("stButtonGroup").get_by_text("knee").click()
    both = gc.read(file, variables="all")
    expect(driver.finding(page)).to_have_text(gc.gaussianity_test(both).headline())
    expect(page.locator(".st-key-chart_pair .js-line").first).to_be_visible()
    driver.go_to(page, "Explore")
    expect(page.locator(".ticks .y-title")).to_have_text(["hip", "knee"])
