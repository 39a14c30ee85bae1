"""python -m docs.screenshots: retakes the manual's pictures."""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from tests.browser import driver, tours

IMAGES = Path(__file__).parent / "images"
PICTURES = {
    "dashboard": ("", 760),
    "test": ("test?example=penguins&adjust=species*sex", 1120),
    "model": ("test?example=trials&adjust=speed&subject=subject", 1000),
    "explore": ("explore?example=fertility", 1130),
    "decomposition": ("decomposition?example=penguins", 1060),
    "why": ("why?example=penguins", 1040),
    "variables": ("?example=strides", 1000),
    "lab": ("lab", 900),
}

if __name__ == "__main__":
    with (
        TemporaryDirectory() as folder,
        driver.serving([sys.executable, "-m", "gofcore"], ".", GOFCORE_DATA_DIR=folder) as url,
        sync_playwright() as tool,
    ):
        page = tool.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for name, (address, height) in PICTURES.items():
            page.set_viewport_size({"width": 1366, "height": height})
            page.goto(f"{url}/{address}")
            driver.settle(page)
            if name in ("explore", "lab"):
                if name == "explore":
                    driver.button(page, "Principal components").click()
                    tours.at_rest(page)
                    tours.choose_index(page, "clusters")
                tours.climb(page)
            page.wait_for_timeout(1500)
            page.screenshot(path=IMAGES / f"{name}.png")
