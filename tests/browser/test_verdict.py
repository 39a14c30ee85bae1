"""The Test page opens on the picture of its finding, and asks only what the data cannot say."""

import numpy as np
from playwright.sync_api import expect

import gofcore as gc
from benchmarks import designs, false_alarms
from gofcore.io.writing import data_csv
from tests.browser import driver

QUESTION = "Are the rows in time order?"


def show(page, data, path):
    path.write_text(data_csv(data), "utf-8")
    driver.go_to(page, "Data")
    driver.upload(page, path)
    driver.go_to(page, "Test")


def test_the_first_picture_is_of_the_column_that_the_headline_names(server, open_tab, tmp_path):
    rng = np.random.default_rng(0)
    values = rng.standard_normal((60, 3)) + 7 * (rng.random((60, 1)) < 0.3) * [0, 1, 0]
    page = open_tab(server)
    show(page, gc.Table(values, ["age", "<b>income</b>", "score"]), tmp_path / "clusters.csv")
    expect(driver.finding(page)).to_contain_text("two clusters in the column <b>income</b>.")
    first = page.locator(".js-plotly-plot").first
    expect(first.locator(".xtitle")).to_have_text("<b>income</b>")
    expect(first.locator(".bars .point").first).to_be_attached()
    driver.unfold(page, "The separate tests behind the p-value")
    assert first.bounding_box()["y"] < page.locator(".st-key-chart_evidence").bounding_box()["y"]
    expect(driver.main(page)).not_to_contain_text(QUESTION)


def test_each_answer_about_the_order_sets_the_null_for_that_sample_alone(
    server, open_tab, tmp_path
):
    page, curves = open_tab(server), designs.autoregressive(0.95, 60, np.random.default_rng(0))
    for answer, null in (("No, the order means nothing", "none"), ("Yes, in time order", "serial")):
        show(page, curves, tmp_path / f"{null}.csv")
        expect(driver.main(page)).to_contain_text(QUESTION)
        page.get_by_role("button", name=answer).dblclick()
        expected = gc.gaussianity_test(curves, dependence=null)
        expect(driver.finding(page)).to_have_text(expected.headline())
        expect(driver.main(page)).not_to_contain_text(QUESTION)


def test_a_weekly_pattern_is_drawn_and_can_be_allowed_for(server, open_tab, tmp_path):
    weekend = np.isin(np.arange(70) % 7, [1, 2])[:, None]
    values = designs.process("rough", 70, 12, np.random.default_rng(0)).values + 5 * weekend
    page = open_tab(server)
    show(page, designs.dated(gc.Curves(values)), tmp_path / "days.csv")
    expect(driver.finding(page)).to_contain_text("Weekends differ clearly")
    days = page.locator(".st-key-chart_weekly .scatterlayer .trace")
    expect(days.nth(1).locator(".point")).to_have_count(20)
    page.get_by_role("button", name="Allow for weekend").dblclick()
    expect(driver.main(page)).to_contain_text("Tested the residuals after weekend (2 levels).")
    expect(driver.finding(page)).not_to_contain_text("Weekends")


def test_the_slider_shows_the_lowered_k_and_can_go_beyond_it(server, open_tab, tmp_path):
    page = open_tab(server)
    show(page, false_alarms.saved(6, np.random.default_rng(0)), tmp_path / "rounded.csv")
    expect(driver.main(page)).to_contain_text("Principal components · k = 10 ")
    driver.sidebar(page).get_by_role("slider").press("ArrowRight")
    expect(driver.main(page)).to_contain_text("k = 11 takes in 1 direction")
