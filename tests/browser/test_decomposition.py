from playwright.sync_api import expect

from tests.browser import driver


def test_selecting_scores_lights_up_their_curves(server, open_tab):
    page = open_tab(f"{server}/decomposition")
    expect(driver.main(page)).to_contain_text("1983")
    expect(driver.main(page)).to_contain_text("1997")
    parts, _, scores = (page.locator(".js-plotly-plot").nth(number) for number in range(3))
    expect(parts.locator(".legendtext")).to_have_count(0)

    for row, year in {33: "1983", 48: "1998"}.items():
        driver.drag_over(page, scores.locator(".scatterlayer .point").nth(row), margin=12)
        expect(parts.locator(".legendtext")).to_have_text([year])
        assert parts.locator('path.js-line[style*="stroke-width: 2.5"]').count() >= 3

    driver.drag_over(page, scores.locator(".nsewdrag"), margin=-2)
    expect(parts.locator(".legendtext")).to_have_text(["61 selected"])
