import numpy as np
import pytest
from playwright.sync_api import expect

import gofcore as gc
from gofcore.divergence.variants import CRITERIA
from gofcore.io.examples import EXAMPLES
from tests.browser import driver
from tests.browser.tours import gauge


@pytest.mark.parametrize("example", ["elnino", "nokia_sanofi"])
def test_the_page_runs_on_curves_and_on_a_table(server, open_tab, example):
    page, data = open_tab(server), gc.load_example(example)
    driver.choose(page, "Example", EXAMPLES[example].title)
    driver.go_to(page, "φ-divergence")
    expect(driver.finding(page)).to_have_text(gc.divergence_pursuit(data).summary())
    expect(page.locator(".contourlevel").first).to_be_attached()
    page.get_by_text("Run the copula test").click()
    expect(driver.main(page)).to_contain_text(gc.copula_test(data).summary())


def test_each_direction_is_drawn_and_opens_in_the_tour(server, open_tab):
    fit = gc.divergence_pursuit(gc.load_example("penguins"), divergence="kl")
    page = open_tab(f"{server}/divergence?example=penguins")
    driver.unfold(page, "Divergence, reference and search")
    driver.choose(page, "Divergence", "Kullback–Leibler")
    driver.choose(page, "Direction", "2")
    bars = page.locator(".st-key-chart_direction .bars .point")
    heights = np.array([each.bounding_box()["height"] for each in bars.all()])
    weights = np.abs(fit.directions[1])
    assert heights / heights.max() == pytest.approx(weights / weights.max(), abs=0.03)
    driver.press(page, "Open this direction in the tour")
    expect(driver.button(page, "Direction 2")).to_have_attribute("aria-pressed", "true")
    assert gauge(page)[0] == pytest.approx(fit.steps[1].divergence, rel=1e-3)


def test_each_setting_changes_what_is_drawn(server, open_tab):
    page = open_tab(f"{server}/divergence?example=penguins&k=2&n_null=199&n_directions=2")
    driver.unfold(page, "Divergence, reference and search")

    def choosing(label, option):
        return lambda: driver.choose(page, label, option)

    actions = {
        "criterion": choosing("Criterion", CRITERIA["synthetic"]),
        "directions": choosing("Number of directions", "1"),
        "divergence": choosing("Divergence", "Power γ"),
        "gamma": lambda: page.get_by_label("γ", exact=True).press("ArrowUp"),
        "reference": choosing("Reference", "Student t"),
        "df": choosing("Degrees of freedom", "4"),
        "trim": page.get_by_text("Trim far outliers first").click,
    }
    driver.assert_each_changes(page, driver.drawn, actions)
    driver.unfold(page, "How sure the direction is")
    expect(page.locator(".st-key-chart_cone .errorbar").first).to_be_attached()
    expect(driver.main(page)).to_contain_text("between the scores")
