"""Quick clicks count once and none is lost, however late the server answers."""

import numpy as np
import pytest
from playwright.sync_api import expect

import gofcore as gc
from tests.browser import driver
from tests.browser.driver import button

ELNINO = "example=elnino&n_null=199"


def test_a_typed_limit_counts_without_enter(server, slow_tab):
    page, line = slow_tab(f"{server}/?{ELNINO}")
    driver.unfold(page, "Prepare the data")
    driver.choose(page, "Step", "Restrict the domain")
    with line.delayed(in_one_burst=True):
        page.get_by_label("To", exact=True).fill("7")
        button(page, "Apply").click()
    expect(driver.sidebar(page)).to_contain_text("61 curves of 7 points", timeout=5000)


def test_a_typed_setting_counts_on_leaving_the_page(server, slow_tab):
    page, line = slow_tab(f"{server}/divergence?{ELNINO}&phi=power")
    driver.unfold(page, "Divergence, reference and search")
    with line.delayed(in_one_burst=True):
        page.get_by_label("γ", exact=True).fill("1.75")
        driver.sidebar(page).get_by_role("link", name="Lab", exact=True).click()
    assert "/lab?" in page.url
    assert "gamma=1.75" in page.url


@pytest.mark.parametrize(
    ("address", "label", "replies"),
    [
        (f"?{ELNINO}", "Apply", "late"),
        (f"?{ELNINO}", "Apply", "between the clicks"),
        ("why?example=visits&n_null=199", "Apply this remedy", "late"),
        (f"explore?{ELNINO}", "Drop the outliers", "late"),
    ],
)
def test_a_double_click_acts_once(server, slow_tab, address, label, replies):
    page, line = slow_tab(f"{server}/{address}")
    if label == "Apply":
        driver.unfold(page, "Prepare the data")
    if replies == "late":
        with line.delayed():
            for _ in range(2):
                button(page, label).click()
                page.wait_for_timeout(1000)
    else:
        driver.press(page, label)
        button(page, label).hover()
        page.mouse.down(click_count=2)
        page.mouse.up(click_count=2)
        driver.settle(page)
    assert page.get_by_test_id("stAlertContentError").count() == 0
    driver.press(page, "Undo")
    expect(button(page, "Undo")).to_be_disabled(timeout=5000)


def test_a_refused_step_is_explained_in_view_and_adds_nothing(server, open_tab):
    page = open_tab(f"{server}/?{ELNINO}")
    page.set_viewport_size({"width": 1280, "height": 500})
    driver.unfold(page, "Prepare the data")
    driver.choose(page, "Step", "Drop chosen observations")
    button(page, "Apply").evaluate("button => button.scrollIntoView({block: 'end'})")
    driver.press(page, "Apply")
    expect(page.get_by_test_id("stAlertContentError")).to_be_in_viewport(ratio=0.9, timeout=5000)
    expect(button(page, "Undo")).to_be_disabled(timeout=5000)


@pytest.mark.parametrize("in_one_burst", [False, True])
def test_quick_changes_leave_the_controls_and_the_result_in_step(server, slow_tab, in_one_burst):
    page, line = slow_tab(f"{server}/?{ELNINO}")
    with line.delayed(in_one_burst):
        driver.choose(page, "Example", "Tecator meat spectra", wait=False)
        driver.sidebar(page).get_by_role("slider").press("ArrowLeft")
        page.wait_for_timeout(400)
        driver.choose(page, "Basis", "Fourier", wait=False)
        driver.choose(page, "Example", "World fertility rates", wait=False)
    expected = gc.gaussianity_test(gc.load_example("fertility"), basis="fourier", n_null=199)
    for _ in range(2):
        expect(page.get_by_role("combobox", name="Example")).to_have_value("World fertility rates")
        expect(driver.finding(page)).to_have_text(expected.headline(), timeout=20_000)
        expect(driver.sidebar(page).get_by_role("slider")).to_have_value(
            str(expected.settings["k"])
        )
        assert "&k=" not in page.url
        driver.unfold(page, "Prepare the data")
        driver.choose(page, "Step", "Fill gaps")  # a further click swaps nothing


def test_an_example_picked_just_before_a_change_of_page_is_not_lost(server, slow_tab):
    page, line = slow_tab(f"{server}/?{ELNINO}")
    with line.delayed(in_one_burst=True):
        driver.choose(page, "Example", "Palmer penguins", wait=False)
        driver.sidebar(page).get_by_role("link", name="Test", exact=True).click()
    expect(page.locator("h1")).to_have_text("Test")
    expect(driver.sidebar(page)).to_contain_text("Palmer penguins", timeout=5000)


def test_a_point_of_the_sweep_keeps_its_range_and_its_lines_through_a_reload(server, open_tab):
    page = open_tab(f"{server}/sweep?{ELNINO}")
    finding, lines = driver.finding(page).inner_text(), '[class*="chart_sweep-"] .trace:has(.point)'
    driver.click_point(page, page.locator('[class*="chart_strength"] .point').first)
    page.reload()
    driver.settle(page)
    expect(driver.finding(page)).to_have_text(finding, timeout=5000)
    expect(driver.sidebar(page).get_by_role("slider")).to_have_value("1")

    page.get_by_test_id("stButtonGroup").get_by_text("Haar wavelets").click()
    driver.settle(page)
    sweeps = [gc.sweep(gc.load_example("elnino"), basis=x, n_null=199) for x in ("fpca", "haar")]
    apart = int(np.abs(np.log(sweeps[1].pvalues[:8] / sweeps[0].pvalues[:8])).argmax())
    driver.click_point(page, page.locator(lines).last.locator(".point").nth(apart))
    expect(page.get_by_role("combobox", name="Basis")).to_have_value("Haar wavelets", timeout=5000)
    expect(page.locator(lines)).to_have_count(2, timeout=5000)
    assert driver.downloaded(page, "Download the p-values").count(b'"fpca"') == 12
