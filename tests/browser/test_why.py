from playwright.sync_api import expect

import gofcore as gc
from tests.browser import driver


def test_a_remedy_changes_every_page_and_undoing_it_restores_them(server, open_tab):
    penguins = gc.load_example("penguins")
    why = gc.explain(penguins)
    cause = why.causes[why.n_needed - 1]
    remedied = gc.prepare(penguins, cause.steps)
    page = open_tab(f"{server}/why?example=penguins")
    for button, data, adjust in [
        ("Apply this remedy", remedied, list(cause.adjust)),
        ("Undo", penguins, None),
    ]:
        page.get_by_role("button", name=button).click()
        driver.settle(page)
        verdict = gc.gaussianity_test(data, adjust=adjust)
        assert verdict.settings["adjust"] == (adjust and ["species"])
        findings = dict.fromkeys(["Data", "Test", "Report"], verdict.headline())
        findings["Explore"] = gc.discover(data, adjust=adjust).headline
        findings["p-value vs k"] = gc.sweep(data, adjust=adjust).summary()
        findings["Why"] = gc.explain(data, adjust=adjust).headline
        for name, sentence in findings.items():
            driver.go_to(page, name)
            expect(driver.finding(page)).to_have_text(sentence)
            warned = "later p-values are optimistic" in driver.main(page).inner_text()
            assert warned == (bool(adjust) and name != "Explore")
