from playwright.sync_api import expect

from tests.browser import driver


def test_selecting_scores_lights_up_their_curves(server, open_tab):
    page = open_tab(f"{server}/decomposition")
    expect(driver.main(page)).to_contain_text("1983")
    expect(driver.main(page)).to_contain_text("1997")
    parts, _, scores = (page.locator(".js-plotly-plot").nth(number) for number in range(3))
    expect(parts.locator(".legendtext")).to_have_count(0)

    for row, year in {33: "1983", 47: "1997"}.items():
        driver.click_point(page, scores.locator(".scatterlayer .point").nth(row))
        expect(parts.locator(".legendtext")).to_have_text([year])
        assert parts.locator('path.js-line[style*="stroke-width: 2.5"]').count() >= 3

    box = scores.locator(".nsewdrag").bounding_box()
    page.mouse.move(box["x"] + 2, box["y"] + 2)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] - 2, box["y"] + box["height"] - 2, steps=8)
    page.mouse.up()
    expect(parts.locator(".legendtext")).to_have_text(["61 selected"])
