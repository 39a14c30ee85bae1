import io

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import gofcore as gc
from benchmarks.screening import changed, spectra
from tests.browser import driver, tours


def upload_new(page, file):
    if not page.locator("input[type=file]").count():
        driver.button(page, "Check new data").click()
    page.locator("input[type=file]").set_input_files(file)
    page.wait_for_timeout(500)
    driver.settle(page)


def gauge(page):
    driver.button(page, "Principal components").click()
    page.wait_for_timeout(1500)
    return tours.gauge(page)


def test_from_two_uploads_to_the_downloaded_list(server, open_tab, tmp_path):
    values = spectra("Gaussian", 100, np.random.default_rng(0), 60)
    values[80:90] = changed(changed(values[80:90], "narrow band"), "narrow band")
    frame = pd.DataFrame(values, [f"<b>s{j}" for j in range(100)], range(900, 1500, 10))
    frame[:80].to_csv(old := tmp_path / "old.csv")
    frame[80:].to_csv(new := tmp_path / "new.csv")
    frame.iloc[80:, :9].to_csv(short := tmp_path / "short.csv")
    expected = gc.screen(gc.read(new), gc.read(old), steps=["msc"])

    page = open_tab(f"{server}/?example=elnino&n_null=199")
    driver.upload(page, old)
    driver.unfold(page, "Prepare the data")
    driver.choose(page, "Step", "Spectra: multiplicative scatter correction (MSC)")
    driver.press(page, "Apply")
    driver.go_to(page, "Explore")
    index = gauge(page)
    upload_new(page, short)
    expect(driver.main(page)).to_contain_text("short.csv cannot be checked")
    upload_new(page, new)
    expect(driver.finding(page)).to_have_text(expected.headline)
    page.reload()
    driver.settle(page)
    expect(driver.finding(page)).to_have_text(expected.headline)
    flagged = f"New, flagged ({expected.flagged.sum()})"
    expect(driver.button(page, flagged)).to_be_visible()
    expect(page.get_by_role("listbox").get_by_role("option").first).to_contain_text("new: <b>s8")
    assert gauge(page) == pytest.approx(index, rel=0.01)  # the new ones join no index

    table = pd.read_csv(io.BytesIO(driver.downloaded(page, "Download the check")))
    assert list(table.label) == list(frame.index[80:])
    assert list(table.p) == pytest.approx(expected.pvalues)
    assert set(table.flagged[:10]) == {"yes"}
    page.get_by_text("of the flags (FDR)").click()
    expect(driver.main(page)).to_contain_text("of these flags to be false alarms")
    driver.settle(page)
    driver.press(page, "Remove the new data")
    expect(driver.button(page, flagged)).to_have_count(0)
    driver.press(page, "Undo")
    expect(driver.button(page, "Remove the new data")).to_be_visible()
