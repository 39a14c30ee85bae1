import numpy as np
import pandas as pd
from playwright.sync_api import expect

import gofcore as gc
from tests.browser import driver

HOSTILE = "<b>x</b> **y** [z](http://a.invalid) :smile: $w$ <img src=x>"


def test_a_bad_file_keeps_the_data_and_one_click_mends_it(server, open_tab, tmp_path):
    rows = np.random.default_rng(0).integers(1000, 9999, (30, 2))
    (tmp_path / "doubt.csv").write_text("a,b\n" + "".join(f'"{a:,}",{b}\n' for a, b in rows))
    page = open_tab(server)
    driver.upload(page, tmp_path / "doubt.csv")
    expect(page.get_by_test_id("stAlertContentError")).to_contain_text("decimal mark")
    expect(driver.sidebar(page)).to_contain_text("El Niño")
    driver.choose(page, "Decimal mark", "Point")
    expect(driver.sidebar(page)).to_contain_text("30 rows of 2 columns")
    expect(page.get_by_test_id("stAlertContentError")).to_have_count(0)


def test_markup_in_labels_and_file_names_stays_text(server, open_tab, tmp_path):
    frame = pd.DataFrame(np.random.default_rng(0).standard_normal((40, 9)).cumsum(axis=1))
    frame.iloc[7] += 40
    file = tmp_path / "**bold** <i> :red[r].csv"
    frame.rename(index={7: HOSTILE}).to_csv(file)
    page = open_tab(server)
    driver.upload(page, file)
    expect(driver.sidebar(page)).to_contain_text(file.name)
    driver.go_to(page, "Test")
    expect(driver.finding(page)).to_contain_text(HOSTILE)
    expect(page.locator(".legendtext", has_text=HOSTILE)).to_have_count(1)
    assert driver.main(page).locator('a[href*="invalid"], img[src="x"], .katex').count() == 0


def test_bridged_ibm_log_prices_reject(reference, server, open_tab):
    file = reference / "curves/ibm_1min_prices_2006_2007.csv"
    page = open_tab(server)
    driver.upload(page, file)
    page.get_by_text("Prepare the data").click()
    for step in ("Take logarithms", "Bridge (pin both ends to zero)"):
        driver.choose(page, "Step", step)
        page.get_by_role("button", name="Apply").click()
        driver.settle(page)
    expected = gc.gaussianity_test(gc.prepare(gc.read(file), ["log", "bridge"]))
    assert expected.pvalue <= 0.01
    expect(driver.finding(page)).to_have_text(expected.summary())
    expect(driver.main(page)).to_contain_text("Subtracted the line between each curve's ends")
