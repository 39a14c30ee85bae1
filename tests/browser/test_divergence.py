import pytest
from playwright.sync_api import expect

import gofcore as gc
from gofcore.io.examples import EXAMPLES
from tests.browser import driver


@pytest.mark.parametrize("example", ["elnino", "nokia_sanofi"])
def test_the_page_runs_on_curves_and_on_a_table(server, open_tab, example):
    page, data = open_tab(server), gc.load_example(example)
    driver.choose(page, "Example", EXAMPLES[example].title)
    driver.go_to(page, "φ-divergence")
    expect(driver.finding(page)).to_have_text(gc.divergence_pursuit(data, k=2).summary())
    expect(page.locator(".contourlevel").first).to_be_attached()
    page.get_by_text("Run the copula test").click()
    expect(driver.main(page)).to_contain_text(gc.copula_test(data).summary())
