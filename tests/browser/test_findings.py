"""The cut for outliers, the offer of overlapping groups, and groups along time."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import gofcore as gc
from tests.browser import driver

pytestmark = pytest.mark.slow


def test_the_cut_moves_the_list_survives_a_reload_and_reaches_the_script(server, open_tab):
    page = open_tab(f"{server}/explore?example=elnino&n_null=199")
    marked = page.locator(".st-key-chart_ranking .scatterlayer .trace").nth(1).locator(".point")
    expect(marked).to_have_count(3)
    for _ in range(2):
        driver.main(page).get_by_role("slider").press("ArrowLeft")
        driver.settle(page)
    page.reload()
    driver.settle(page)
    expect(driver.main(page)).to_contain_text("was set by hand")
    cut = float(page.url.partition("outlier_cut=")[2].partition("&")[0])
    moved = gc.discover(gc.load_example("elnino"), outlier_cut=cut, n_null=199)
    assert len(moved.outliers) > 3
    expect(marked).to_have_count(len(moved.outliers))
    expect(driver.finding(page)).to_have_text(moved.headline)
    driver.go_to(page, "Report")
    expect(driver.main(page)).to_contain_text(f"outlier_cut={cut}")
    driver.go_to(page, "Explore")
    driver.press(page, "Use the automatic cut")
    expect(marked).to_have_count(3)


def test_overlapping_groups_take_one_click_and_are_drawn_along_time(server, open_tab, tmp_path):
    values, later = np.random.default_rng(0).standard_normal((600, 2)), np.arange(600) >= 400
    values[later] = 2 * values[later] + [3, 0]
    frame = pd.DataFrame(values, pd.date_range("2021-01-01", periods=600), ["flow", "head"])
    frame.to_csv(file := tmp_path / "days.csv", index_label="date")
    page = open_tab(f"{server}/?n_null=199")
    driver.upload(page, file)
    driver.go_to(page, "Explore")
    driver.press(page, "Show two overlapping groups")
    expect(driver.finding(page)).to_contain_text("two groups as asked")
    lanes = page.locator(".st-key-chart_timeline .scatterlayer .trace")
    sizes = [x.size for x in gc.discover(gc.read(file), n_clusters=2, n_null=199).cluster_details]
    assert [lanes.nth(j).locator(".point").count() for j in range(2)] == sizes
    driver.press(page, "Undo")
    expect(driver.button(page, "Show two overlapping groups")).to_be_visible()
