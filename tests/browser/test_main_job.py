from playwright.sync_api import expect

import gofcore as gc
from tests.browser import driver
from tests.helpers import ROOT

FERTILITY = ROOT / "datasets/worldbank_fertility.csv"


def test_upload_change_settings_read_the_pvalue_and_sweep(server, open_tab):
    page = open_tab(server)
    expect(driver.sidebar(page)).to_contain_text("El Niño")
    driver.upload(page, FERTILITY)
    driver.choose(page, "Basis", "Fourier")
    curves = gc.read(FERTILITY)
    driver.lower_k(page, gc.gaussianity_test(curves, basis="fourier", n_null=1).settings["k"] - 2)
    expected = gc.gaussianity_test(curves, basis="fourier", k=2)
    expect(driver.finding(page)).to_have_text(expected.headline())

    driver.go_to(page, "p-value vs k")
    expect(driver.sidebar(page)).to_contain_text("worldbank_fertility.csv")
    expect(driver.finding(page)).to_have_text(gc.sweep(curves, basis="fourier", k_max=2).summary())
    for k in (1, 2):
        driver.click_point(page, page.locator(".scatterlayer .point").nth(k - 1))
        expect(page.locator("h4")).to_contain_text(f"at k = {k}")

    driver.go_to(page, "Data")
    expect(driver.main(page)).to_contain_text("n = 192 · Fourier · k = 2 ")


def test_settings_follow_new_data_and_hold_across_pages(server, open_tab):
    page = open_tab(f"{server}/?example=tecator&n_null=199&k=5&smooth=30&basis=legendre")
    slider = driver.sidebar(page).get_by_role("slider")
    driver.go_to(page, "Test")
    expect(slider).to_have_value("5")
    expect(driver.main(page)).to_contain_text("Legendre polynomials · k = 5 · smoothed by 30")
    page.get_by_text("Expert settings").click()
    driver.choose(page, "Smooth first (number of B-splines)", "No smoothing")
    expect(driver.main(page)).to_contain_text("Legendre polynomials · k = 5 · 199")

    driver.go_to(page, "Data")
    driver.choose(page, "Example", "El Niño sea temperatures")
    expect(slider).to_have_value("12")
    driver.lower_k(page, 1)
    expect(driver.main(page)).to_contain_text("n = 61 · Legendre polynomials · k = 11 · 199")


def test_a_late_answer_from_the_server_does_not_undo_a_key_press(server, slow_tab):
    page, line = slow_tab(f"{server}/?example=elnino&n_null=199")
    slider = driver.sidebar(page).get_by_role("slider")
    line.holding = True
    slider.press("ArrowLeft")
    line.wait_for("k = 11")
    late = len(line.held)
    slider.press("ArrowLeft")
    line.wait_for("k = 10")
    line.deliver(late)
    expect(driver.main(page)).to_contain_text("k = 11 ")
    expect(slider).to_have_value("10", timeout=1000)


def test_two_tabs_computing_at_once_both_finish(server, open_tab):
    tabs = [open_tab(f"{server}/sweep") for _ in range(2)]
    for page in tabs:
        page.get_by_text("Expert settings").click()
    driver.lower_k(tabs[1], 1)
    for page in tabs:
        driver.choose(page, "Simulated samples", "4999", wait=False)
    for page, k in zip(tabs, (12, 11), strict=True):
        expect(driver.main(page)).to_contain_text(f"k = {k} · 4,999 simulated samples")


def test_a_late_answer_does_not_undo_a_choice_in_a_box_that_can_be_unset(server, slow_tab):
    page, line = slow_tab(f"{server}/?example=tecator&n_null=199&k=2&smooth=4")
    page.get_by_text("Expert settings").click()
    label, line.holding = "Smooth first (number of B-splines)", True
    driver.choose(page, label, "5", wait=False)
    line.wait_for("smoothed by 5")
    late = len(line.held)
    driver.choose(page, label, "6", wait=False)
    line.wait_for("smoothed by 6")
    line.deliver(late)
    expect(driver.main(page)).to_contain_text("smoothed by 5")
    expect(page.get_by_role("combobox", name=label)).to_have_value("6", timeout=1000)


def test_the_downloaded_zip_brings_the_analysis_back_in_another_tab(server, open_tab, tmp_path):
    page = open_tab(f"{server}/report?example=elnino&k=3&basis=haar&n_null=199&adjust=trend")
    with page.expect_download() as download:
        page.get_by_role("button", name="Everything as a zip").click()
    download.value.save_as(tmp_path / "gofcore.zip")
    other = open_tab(f"{server}/?example=penguins")
    driver.upload(other, tmp_path / "gofcore.zip")
    expect(driver.finding(other)).to_have_text(driver.finding(page).inner_text())
    expect(driver.main(other)).to_contain_text("Haar wavelets · k = 3 · 199 simulated samples")
    expect(driver.sidebar(other)).to_contain_text("trend")
