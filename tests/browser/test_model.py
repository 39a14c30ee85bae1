import io

import pandas as pd
import pytest
from playwright.sync_api import expect

import gofcore as gc
from tests.browser import driver


def test_from_the_suggested_subject_to_the_methods_paragraph(server, open_tab):
    data = gc.load_example("trials")
    check = gc.check_model(data, "group*speed + (1|subject)", k=3, n_null=199)
    page = open_tab(f"{server}/test?example=trials&k=3&n_null=199")
    driver.press(page, "Take subject as the subject")
    driver.allow_for(page, "group*speed")
    page.reload()
    expect(driver.finding(page)).to_have_text(check.headline)
    expect(page.get_by_test_id("stCode")).to_have_text(check.methods_sentence)
    driver.settle(page)
    term = {"term": lambda: driver.choose(page, "Draw the term", "speed")}
    driver.assert_each_changes(page, driver.drawn, term)
    table = pd.read_csv(io.BytesIO(driver.downloaded(page, "Download the tests")), index_col=0)
    assert table.spread_pvalue.to_dict() == pytest.approx(check.spread)

    driver.choose(page, "Subject", "None: all are independent")
    expect(driver.finding(page)).to_contain_text("against Gaussianity")
    expect(driver.main(page)).to_contain_text("Does it matter?")

    driver.go_to(page, "More tests")
    expect(driver.finding(page)).to_contain_text("Mardia's tests find")
    table = pd.read_csv(io.BytesIO(driver.downloaded(page, "Download this table")))
    classical = gc.normality_table(data, adjust="group*speed", k=3, n_null=199)
    assert list(table["Usual p"]) == pytest.approx(list(classical.pvalue))
