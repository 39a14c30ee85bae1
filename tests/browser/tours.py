"""Reads what a tour has drawn."""

import numpy as np
from playwright.sync_api import expect

from tests.browser.driver import button


def picture(page, part, layer="all"):
    return page.locator(f".{part} canvas.{layer}").evaluate("canvas => canvas.toDataURL()")


def is_inked(page, part, layer="all"):
    pixels = "c => c.getContext('2d').getImageData(0, 0, c.width, c.height).data.some(Boolean)"
    return page.locator(f".{part} canvas.{layer}").evaluate(pixels)


def at_rest(page):
    before = None
    while (now := picture(page, "cloud")) != before:
        before = now
        page.wait_for_timeout(300)
    return now


def gauge(page):
    """The index across and up, once the cloud is still."""
    expect(page.locator(".reading").first).not_to_be_empty()
    at_rest(page)
    meters = page.get_by_role("meter").all()
    return np.array([float(each.get_attribute("aria-valuenow")) for each in meters])


def choose_index(page, name):
    page.get_by_label("Projection index").select_option(name)


def climb(page):
    button(page, "Climb").press("Enter")
    expect(page.locator(".about")).to_contain_text("The nearest top")
    return gauge(page)
