from playwright.sync_api import expect

import gofcore as gc
from tests.browser import driver


def test_selected_scores_light_up_their_curves_and_can_be_dropped(server, open_tab):
    page = open_tab(f"{server}/decomposition")
    expect(driver.finding(page)).to_have_text(gc.discover(gc.load_example("elnino")).headline)
    scores, curves = (page.locator(f".st-key-chart_{name}") for name in ("scores", "linked"))
    driver.settle(page)
    scores.scroll_into_view_if_needed()
    for point, year in {32: "1982", 46: "1997"}.items():  # the outlier 1983 is drawn last
        driver.drag_over(page, scores.locator(".scatterlayer .point").nth(point), margin=12)
        expect(curves.locator(".legendtext")).to_have_text([year])
    driver.choose(page, "Colour by", "Outlyingness")  # a new figure keeps the selection
    expect(curves.locator(".legendtext")).to_have_text(["1997"])
    page.get_by_role("button", name="Drop the selected").click()
    expect(driver.sidebar(page)).to_contain_text("60 curves")
    driver.settle(page)
    page.get_by_role("button", name="Undo the last step").click()
    expect(driver.sidebar(page)).to_contain_text("61 curves")


def test_the_moment_method_is_still_there(server, open_tab):
    page = open_tab(f"{server}/decomposition")
    page.get_by_text("Show the moment method").click()
    expect(driver.main(page)).to_contain_text(gc.decompose(gc.load_example("elnino")).summary())
