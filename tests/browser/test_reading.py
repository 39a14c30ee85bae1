import numpy as np
import pandas as pd
from playwright.sync_api import expect

import gofcore as gc
from tests.browser import driver
from tests.helpers import ROOT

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
    for name in ("Test", "Explore", "Why", "Decomposition"):
        driver.go_to(page, name)
        expect(driver.main(page)).to_contain_text(HOSTILE)
        assert page.locator(".legendtext", has_text=HOSTILE).count() == 1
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
    expect(driver.finding(page)).to_have_text(expected.headline())
    expect(driver.main(page)).to_contain_text("Subtracted the line between each curve's ends")


def test_twelve_files_at_once_give_a_verdict_and_the_next_upload_stands_alone(server, open_tab):
    page, folder = open_tab(server), ROOT / "tests/forms/spectra_folder"
    driver.upload(page, sorted(folder.iterdir()))
    expect(driver.sidebar(page)).to_contain_text("12 curves of 30 points")
    expect(driver.finding(page)).to_have_text(gc.gaussianity_test(gc.read(folder)).headline())
    driver.upload(page, ROOT / "tests/forms/long_subject_trial.csv")
    expect(driver.sidebar(page)).to_contain_text("36 curves of 11 points")


def test_a_wrongly_guessed_long_file_is_mended_from_the_preview(server, open_tab, tmp_path):
    rng = np.random.default_rng(0)
    rows = [
        f"{who},{pos},{rng.normal():.3f},{rng.normal():.3f}"
        for who in range(20)
        for pos in (0.5, 1.5, 3, 4, 6)
    ]
    (tmp_path / "long.csv").write_text(
        "\n".join(["plant,pos,length,width", *rng.permutation(rows)])
    )
    page = open_tab(server)
    driver.upload(page, tmp_path / "long.csv")
    expect(driver.sidebar(page)).to_contain_text("100 rows of 4 columns")
    for column, role in {
        "plant": "Id",
        "pos": "Time or grid",
        "width": "Values",
    }.items():
        driver.choose(page, column, role)
    expect(driver.sidebar(page)).to_contain_text("20 curves of 5 points")
    expect(driver.main(page)).to_contain_text("Times come from 'pos', values from 'width'")


def test_a_doubtful_layout_is_settled_by_a_click_between_two_pictures(server, open_tab, tmp_path):
    answers = np.random.default_rng(0).integers(1, 6, (40, 12))
    pd.DataFrame(answers, columns=[f"Q{j}" for j in range(1, 13)]).to_csv(
        file := tmp_path / "q.csv", index=False
    )
    page = open_tab(server)
    driver.upload(page, file)
    expect(driver.sidebar(page)).to_contain_text("40 rows of 12 columns")
    expect(page.locator('[class*="st-key-chart_rival"] .js-plotly-plot')).to_have_count(2)
    page.get_by_role("button", name="One curve a row: 40 curves").click()
    expect(driver.sidebar(page)).to_contain_text("40 curves of 12 points")
    expect(page.get_by_text("Which is it?")).to_have_count(0)
