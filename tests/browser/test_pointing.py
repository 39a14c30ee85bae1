from playwright.sync_api import expect

from tests.browser import driver
from tests.helpers import ROOT

PARTS = ROOT / "tests/forms/parts"


def sheet(page):
    box = page.get_by_test_id("stDataFrame").first
    box.evaluate("box => box.scrollIntoView({block: 'center'})")
    page.wait_for_timeout(600)
    return box.bounding_box()


def click_cell(page, row, column):
    """The grid is a canvas, so a cell is found by the sizes of the rows and columns."""
    box, place = sheet(page), [76 * column, 27 * row]
    left, top = page.locator(".dvn-scroller").first.evaluate(
        "(box, [x, y]) => (box.scrollTo(x - 152, y - 108), [box.scrollLeft, box.scrollTop])", place
    )
    page.wait_for_timeout(400)
    x, y = box["x"] + 90 + place[0] - left, box["y"] + 49 + place[1] - top
    page.mouse.move(x, y, steps=5)
    page.wait_for_timeout(200)
    page.mouse.click(x, y, delay=50)
    page.wait_for_timeout(700)
    driver.settle(page)


def select(page, first, last=None):
    """Cells by row and column from 0."""
    click_cell(page, *first)
    if last:
        page.keyboard.down("Shift")
        click_cell(page, *last)
        page.keyboard.up("Shift")


def test_a_plate_between_two_maps_is_read_by_marking_it(server, open_tab):
    page = open_tab(f"{server}/?example=elnino&n_null=199")
    driver.upload(page, PARTS / "plate_kinetic_between_plate_maps.xlsx")
    expect(driver.finding(page)).to_contain_text("could not be read")
    driver.press(page, "The values")
    expect(driver.main(page)).to_contain_text("Select some cells first")
    select(page, (20, 3), (44, 14))
    driver.press(page, "The values")
    select(page, (19, 3))
    driver.press(page, "The header")
    select(page, (20, 1))
    driver.press(page, "The grid")
    assert driver.main(page).get_by_test_id("stAlertContentError").count() == 0
    page.reload()
    expect(driver.main(page)).to_contain_text("Tested: 12 curves of 25 points, over Hour")


def test_one_type_of_record_is_read_by_marking_it(server, open_tab):
    page = open_tab(f"{server}/?example=elnino&n_null=199")
    driver.upload(page, PARTS / "meter_record_types.csv")
    select(page, (2, 0))
    driver.press(page, "Keep only rows like this")
    select(page, (2, 2), (18, 49))
    driver.press(page, "The values")
    select(page, (2, 1))
    driver.press(page, "The labels")
    expect(driver.main(page)).to_contain_text("Tested: 16 curves of 48 points")
    expect(driver.main(page)).to_contain_text("20240101")


def test_a_list_is_stacked_from_the_tree(server, open_tab):
    page = open_tab(f"{server}/?example=elnino&n_null=199")
    driver.upload(page, PARTS / "list_of_landmark_matrices.rda")
    driver.unfold(page, "Wrong picture? Point at the data")
    box = sheet(page)
    page.mouse.click(box["x"] + 16, box["y"] + 35 + 27 + 13)  # the second row's tick
    page.wait_for_timeout(700)
    driver.press(page, "Stack these, a curve each")
    expect(driver.sidebar(page)).to_contain_text("20 curves of 10 points")
    driver.press(page, "Forget my choices")
    expect(driver.sidebar(page)).to_contain_text("14 rows of 2 columns")
