import io

import numpy as np
import pytest
from playwright.sync_api import expect

import gofcore as gc
from tests.browser import driver
from tests.browser.driver import button
from tests.browser.tours import at_rest, is_inked, picture

MARKUP = '</script><img src=x onerror="throw 1"><!-- $x$ &amp;'


def selected(page):
    return page.locator("[role=option][aria-selected=true] .label")


def place_in_cloud(page, places, row):
    """Where a row should be drawn: the cloud fills its box but for a margin, on one scale."""
    box = page.locator(".cloud").bounding_box()
    size = np.array([box["width"], box["height"]]) - 2
    centre = (places.min(axis=0) + places.max(axis=0)) / 2
    scale = ((size - 28) / np.ptp(places, axis=0)).min()
    return [box["x"], box["y"]] + size / 2 + (places[row] - centre) * scale * [1, -1]


@pytest.fixture(scope="module")
def tour():
    curves = gc.load_example("elnino")
    labels = [MARKUP if label == "1983" else label for label in curves.labels]
    names = {"name": MARKUP, "x_label": MARKUP, "y_label": MARKUP}
    beside = {MARKUP: [MARKUP] * 30 + ["late"] * 31}
    return gc.explore(gc.Curves(curves.values, curves.grid, labels, covariates=beside, **names))


@pytest.fixture
def offline(open_tab, tour, tmp_path):
    (file := tmp_path / "tour.html").write_text(tour.to_html(), "utf-8")
    page = open_tab("about:blank")
    page.context.set_offline(True)
    page.goto(file.as_uri())
    expect(page.locator(".status")).to_contain_text("Point at anything")
    return page


def test_the_offline_file_draws_and_markup_stays_text(offline, tour):
    expect(offline.locator("h1")).to_have_text(tour.summary())
    offline.get_by_label("Colour by").select_option(MARKUP)
    offline.locator(".list [role=option]").first.hover()
    for part in (".status", ".legend", ".views", ".list", ".ticks"):
        expect(offline.locator(part)).to_contain_text(MARKUP)
    assert offline.locator("img").count() == 0
    assert all(is_inked(offline, x, y) for x in ("cloud", "lines") for y in ("all", "pointer"))


def test_it_opens_still_then_plays_and_pauses(offline):
    first, shapes = picture(offline, "cloud"), picture(offline, "shapes")
    assert at_rest(offline) == first
    button(offline, "Play").click()
    offline.wait_for_timeout(500)
    button(offline, "Pause").click()
    assert at_rest(offline) != first
    assert picture(offline, "shapes") != shapes


def test_a_named_view_puts_each_row_where_python_says(offline, tour):
    button(offline, "Principal components").click()
    expect(button(offline, "Principal components")).to_have_attribute("aria-pressed", "true")
    at_rest(offline)
    for row, label in {47: "1997", 48: "1998", 4: "1954"}.items():
        offline.mouse.move(*place_in_cloud(offline, tour.views["Principal components"], row))
        expect(offline.locator(".status")).to_contain_text(f"{label}:")


def test_an_axis_goes_where_it_is_dragged(offline):
    knob, dial = offline.get_by_label("Axis PC6"), offline.locator(".dial").bounding_box()
    before, target = picture(offline, "cloud"), np.array([0.8, 0.25]) * dial["width"]
    knob.hover()
    offline.mouse.down()
    offline.mouse.move(dial["x"] + target[0], dial["y"] + target[1], steps=5)
    offline.mouse.up()
    assert at_rest(offline) != before
    box = knob.bounding_box()
    reached = [box[axis] + box["width"] / 2 - dial[axis] for axis in "xy"]
    assert reached == pytest.approx(target, abs=3)


def test_the_keyboard_finds_selects_turns_and_clears(offline):
    offline.get_by_label("Find a label").fill("199")
    offline.keyboard.press("Enter")
    expect(offline.locator(".status")).to_have_text("10 curves selected.")
    offline.keyboard.press("Tab")
    offline.keyboard.press("Escape")
    for key in ("ArrowDown", "ArrowDown", "ArrowUp", "ArrowUp", "Space"):
        offline.keyboard.press(key)
    expect(selected(offline)).to_have_text(["1997"])
    expect(offline.locator(".code")).to_have_value(
        'gc.prepare(data, {"step": "keep", "rows": [47]})'
    )
    seen = {picture(offline, "cloud")}
    for control, key in [("Rotate to show the selection", "Enter"), ("Axis PC2", "ArrowRight")]:
        offline.get_by_role("button", name=control).press(key)
        seen.add(at_rest(offline))
    assert len(seen) == 3


def test_a_loop_among_the_curves_lights_up_their_points(offline):
    driver.lasso(offline, offline.locator(".lines"), 0.9, 0.15, 0.995, 0.3)  # the warmest December
    expect(selected(offline)).to_have_text(["1997"])
    assert is_inked(offline, "cloud", "selected")


def test_a_lasso_reaches_the_curves_and_python_and_can_be_dropped_and_undone(server, open_tab):
    page = open_tab(f"{server}/explore")
    expect(driver.finding(page)).to_have_text(gc.discover(gc.load_example("elnino")).headline)
    assert not is_inked(page, "lines", "selected")
    driver.lasso(page, page.locator(".cloud"), 0.65, 0.005, 0.995, 0.995)
    expect(selected(page)).to_have_text(["1983", "1998"])
    assert is_inked(page, "lines", "selected")

    expect(button(page, "Drop 2 curves")).to_be_enabled()
    driver.settle(page)
    with page.expect_download() as download:
        button(page, "Download").click()
    assert gc.read(io.BytesIO(download.value.path().read_bytes())).labels == ("1983", "1998")

    chosen = page.locator("select.colour").select_option(label="Outlyingness")
    button(page, "Drop 2 curves").click()
    expect(driver.sidebar(page)).to_contain_text("59 curves")
    driver.settle(page)
    expect(page.locator("select.colour")).to_have_value(chosen[0], timeout=5000)
    expect(page.locator(".list")).not_to_contain_text("1983")
    button(page, "Undo").click()
    expect(driver.sidebar(page)).to_contain_text("61 curves")
    driver.settle(page)
    expect(page.locator(".list")).to_contain_text("1983")
    expect(button(page, "Drop 2 curves")).to_be_enabled()
    expect(selected(page)).to_have_text(["1983", "1998"])
    button(page, "Undo").click()
    expect(button(page, "Drop the selection")).to_be_disabled()
    expect(selected(page)).to_have_count(0)


def test_a_named_group_colours_the_tour_and_reaches_the_script(server, open_tab):
    page = open_tab(f"{server}/explore?example=elnino&n_null=199")
    button(page, "Outlier (3)").click()
    expect(button(page, "Keep 3 curves")).to_be_enabled()
    driver.settle(page)
    page.get_by_role("button", name="Name as a group").click()
    page.get_by_label("The group's name").fill("Warm")
    button(page, "Name it").click()
    expect(button(page, "Warm (3)")).to_be_visible()
    driver.go_to(page, "Report")
    expect(page.get_by_test_id("stCode")).to_contain_text(
        "'name': 'Warm', 'labels': ['1983', '1997', '1998']"
    )


def test_a_click_on_a_panel_of_the_lineup_gets_its_answer(server, open_tab):
    lineup = gc.lineup(gc.load_example("elnino"))
    page = open_tab(f"{server}/explore")
    page.get_by_text("Try to tell your data").click()
    panel = page.locator('[class*="st-key-chart_lineup"] .scatterlayer .trace').nth(lineup.position)
    driver.settle(page)
    driver.click_point(page, panel.locator(".point").first)
    expect(driver.main(page)).to_contain_text(lineup.reveal(lineup.position + 1))


def test_a_selection_outlasts_a_change_of_k(server, open_tab):
    page = open_tab(f"{server}/explore?example=elnino&n_null=199")
    page.locator(".list").get_by_text("1997").click()
    expect(button(page, "Drop 1 curve")).to_be_enabled()
    driver.lower_k(page, 3)
    expect(driver.main(page)).to_contain_text("k = 9 ·")
    expect(selected(page)).to_have_text(["1997"])
    expect(button(page, "Drop 1 curve")).to_be_enabled()
