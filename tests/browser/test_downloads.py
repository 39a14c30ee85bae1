"""Each download holds what its page shows."""

import numpy as np
import pytest
from playwright.sync_api import expect

import gofcore as gc
from tests.browser import driver
from tests.browser.driver import button, downloaded
from tests.helpers import ROOT

MICE = ROOT / "tests/forms/two_factors.csv"


def test_the_parts_are_those_of_the_step_on_show_here_and_on_the_report_page(server, open_tab):
    penguins = gc.load_example("penguins")
    found, moments = (f(penguins, n_null=199) for f in (gc.discover, gc.decompose))
    page = open_tab(f"{server}/decomposition?example=penguins&n_null=199")
    for count, label in {1: "1 component", 2: "2 components"}.items():
        taken_out = gc.read(downloaded(page, f"Download the {label} taken out"))
        rest = gc.read(downloaded(page, "Download the rest"))
        expected = found.scores[:, :count] @ found.shapes[:count]
        assert taken_out.values == pytest.approx(expected, nan_ok=True)
        assert taken_out.values + rest.values == pytest.approx(penguins.values, nan_ok=True)
        assert (rest.groups, rest.covariates.keys()) == (
            penguins.groups,
            penguins.covariates.keys(),
        )
        driver.main(page).get_by_role("slider").press("ArrowRight")
        driver.settle(page)
    driver.main(page).get_by_role("slider").press("Home")
    driver.settle(page)
    driver.go_to(page, "Report")
    expect(driver.main(page)).to_contain_text("Decomposition page, with 0 components taken out")
    assert gc.read(downloaded(page, "The rest")).values == pytest.approx(
        penguins.values, nan_ok=True
    )
    released = gc.read(downloaded(page, "Moment method: Gaussian part"))
    assert released.values == pytest.approx(moments.gaussian.values)


def test_a_selection_outlasts_the_page_and_downloads_with_the_users_columns(server, open_tab):
    mice, page = gc.read(MICE), open_tab(f"{server}/?example=elnino&n_null=199")
    driver.upload(page, MICE)
    driver.go_to(page, "Explore")

    def select():
        page.get_by_label("Find a label").fill("m01")
        page.keyboard.press("Enter")
        expect(button(page, "Keep 10 rows")).to_be_enabled()
        driver.settle(page)

    select()
    page.get_by_role("button", name="Name as a group").click()
    page.get_by_label("The group's name").fill("Teens")
    driver.press(page, "Name it")
    select()
    driver.go_to(page, "Test")
    driver.go_to(page, "Explore")
    expect(page.locator(".status")).to_have_text("10 rows selected.", timeout=5000)
    back = gc.read(content := downloaded(page, "Download"))
    assert b'"id","sex","diet","named_group","weight"' in content
    rows = np.flatnonzero(np.char.startswith(mice.labels, "m01"))
    assert np.array_equal(back.values, mice.values[rows])
    assert back.covariates == {
        "diet": mice.covariates["diet"].take(rows),
        "named_group": ("Teens",) * 10,
    }


def test_the_other_pages_downloads_hold_their_results(server, open_tab):
    data, options = gc.load_example("penguins"), {"adjust": "species", "n_null": 199}
    page = open_tab(f"{server}/?example=penguins&adjust=species&n_null=199")
    residuals = gc.read(downloaded(page, "Download the residuals")).to_frame()
    frame = data.to_frame().loc[residuals.index]
    means = frame.groupby(np.array(data.groups)[frame.index.astype(int) - 1]).transform("mean")
    assert residuals.to_numpy() == pytest.approx((frame - means).to_numpy())
    verdict = gc.gaussianity_test(data, **options)
    for name, label, column, expected in [
        ("Test", "scores on show", verdict.strongest.name, verdict.strongest.scores),
        (
            "Explore",
            "outliers and groups",
            "outlyingness",
            gc.discover(data, **options).outlyingness,
        ),
        (
            "φ-divergence",
            "scores",
            "direction 1",
            gc.divergence_pursuit(data, **options).steps[0].scores,
        ),
    ]:
        driver.go_to(page, name)
        if name == "Test":
            driver.unfold(page, "The separate tests behind the p-value")
        table = gc.read(downloaded(page, f"Download the {label}")).to_frame()
        assert table[column].to_numpy() == pytest.approx(expected, nan_ok=True, abs=1e-4), name
    driver.go_to(page, "More tests")
    assert verdict.pvalue_text in downloaded(page, "Download the table").decode()
