import numpy as np
import pytest
from playwright.sync_api import expect

from gofcore.analysis import lessons
from gofcore.analysis.planted import CAUSES
from tests.browser import driver
from tests.browser.driver import assert_each_changes, button, drawn
from tests.browser.tours import at_rest, choose_index, climb, gauge, is_inked
from tests.helpers import ROOT

PROJECTOR = {"width": 1024, "height": 768}


@pytest.fixture
def lesson(server, open_tab):
    def opened(title):
        page = open_tab("about:blank")
        page.set_viewport_size(PROJECTOR)
        page.goto(f"{server}/lab?lesson={title}")
        driver.settle(page)
        return page

    return opened


def step_up(page, label):
    page.get_by_label(label, exact=True).press("ArrowUp")
    driver.settle(page)


def assert_in_view(element, share=1.0):
    box = element.bounding_box()
    assert box["y"] + share * box["height"] <= PROJECTOR["height"]


def test_the_class_turns_climbs_and_sees_that_noise_stays_below_the_mark(lesson):
    page = lesson("Turn a direction")
    for part in (".cloud", ".dial", ".meaning"):
        assert_in_view(page.locator(part))
    reading = page.locator(".reading").first
    assert gauge(page)[0] < climb(page)[0] / 3
    expect(reading).to_contain_text("beyond chance")

    def play():
        button(page, "Play").click()
        page.wait_for_timeout(500)
        button(page, "Pause").click()

    def drag():
        page.get_by_label("Axis x2").hover()
        page.mouse.down()
        page.mouse.move(700, 700, steps=3)
        page.mouse.up()

    actions = {
        "drag": drag,
        "play": play,
        "key": lambda: page.get_by_label("Axis x1").press("ArrowUp"),
        "cloud": lambda: driver.choose(page, "Cloud", "Only noise"),
    }
    assert_each_changes(page, at_rest, actions)
    assert gauge(page)[0] < climb(page)[0]
    expect(reading).to_contain_text("could be chance")
    actions = {
        "dimensions": lambda: step_up(page, "Dimensions"),
        "sample": lambda: step_up(page, "Sample"),
        "points": lambda: driver.choose(page, "Points", "100"),
        "own data": lambda: driver.choose(page, "Cloud", "Your data"),
    }
    assert_each_changes(page, at_rest, actions)
    assert is_inked(page, "cloud")


def test_a_link_restores_the_lesson_though_a_file_is_loaded(server, open_tab):
    page = open_tab(server)
    driver.upload(page, ROOT / "datasets/penguins.csv")
    driver.go_to(page, "Lab")
    driver.choose(page, "Cloud", "Skewed")
    choose_index(page, "skewness")
    top = climb(page)
    page.wait_for_timeout(800)
    driver.settle(page)
    driver.unfold(page, "A link to this lesson")
    link, address = page.get_by_test_id("stCode").inner_text(), page.url
    assert "analysis" not in link
    driver.choose(page, "Cloud", "Heavy tails")
    page.close()
    for each in (link, address, address[:-4] + "0000"):
        assert gauge(open_tab(each)) == pytest.approx(top, rel=1e-3), each


def test_only_the_winners_picture_shows_the_planted_clusters(lesson):
    page = lesson("Plant a component")
    charts = page.locator(".js-plotly-plot")
    assert_in_view(charts.first)

    def has_a_dip(chart):
        bars = chart.locator(".bars .point").evaluate_all("all => all.map(x => x.getBBox().height)")
        middle = len(bars) // 2
        return np.mean(bars[middle - 1 : middle + 2]) < max(bars) / 2

    assert [has_a_dip(charts.nth(j)) for j in range(3)] == [False, False, True]
    sliders = driver.main(page).get_by_role("slider")
    actions = {
        "curves": lambda: driver.choose(page, "Curves", "150"),
        "strength": lambda: sliders.first.press("ArrowLeft"),
        "place": lambda: sliders.last.press("Home"),
        "component": lambda: driver.choose(page, "Component", "Skewed"),
        "seed": lambda: step_up(page, "Seed"),
    }
    assert_each_changes(page, drawn, actions)


def test_the_power_curves_follow_the_controls(lesson):
    page = lesson("Size and power")
    assert_in_view(page.locator(".js-plotly-plot").first)
    actions = {
        "component": lambda: driver.choose(page, "Component", "Two clusters"),
        "place": lambda: driver.main(page).get_by_role("slider").press("Home"),
    }
    assert_each_changes(page, drawn, actions)


def test_a_wrong_guess_is_told_the_cause_and_a_link_keeps_it(lesson, open_tab):
    page, truth = lesson("Guess the cause"), lessons.puzzle(2)[0]
    assert_in_view(page.locator(".js-plotly-plot").first)
    assert_each_changes(page, drawn, {"puzzle": lambda: step_up(page, "Puzzle")})
    wrong = next(title for kind, title in CAUSES.items() if kind != truth)
    page.get_by_text(wrong, exact=True).click()
    answer = f"Not {wrong.lower()}. The cause is {CAUSES[truth].lower()}."
    expect(driver.main(page)).to_contain_text(answer)
    expect(driver.main(open_tab(page.url))).to_contain_text(answer)


def test_the_lineup_follows_the_controls_and_takes_a_pick(lesson):
    page = lesson("Patterns in noise")
    assert_in_view(page.locator(".js-plotly-plot").first, share=0.25)
    actions = {
        "source": lambda: driver.choose(page, "In the real sample", "Skewed"),
        "rows": lambda: driver.choose(page, "Rows", "80"),
        "dimensions": lambda: driver.main(page).get_by_role("slider").press("Home"),
        "try": lambda: step_up(page, "Try"),
    }
    assert_each_changes(page, drawn, actions)
    page.get_by_test_id("stButtonGroup").get_by_text("7", exact=True).click()
    expect(driver.main(page)).to_contain_text(lessons.planted_lineup("skewed", 80, 2, 2).reveal(7))
