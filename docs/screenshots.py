"""python -m docs.screenshots: retakes the manual's pictures."""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser import driver

IMAGES = Path(__file__).parent / "images"
PAGES = {
    "dashboard": ("Data", 760),
    "test": ("Test", 1600),
    "decomposition": ("Decomposition", 1160),
    "lab": ("Lab", 1080),
}

if __name__ == "__main__":
    with driver.serving([sys.executable, "-m", "gofcore"], ".") as url, sync_playwright() as tool:
        page = tool.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto(url)
        for name, (title, height) in PAGES.items():
            page.set_viewport_size({"width": 1366, "height": height})
            driver.go_to(page, title)
            page.mouse.move(700, 5)
            page.wait_for_timeout(1500)
            page.screenshot(path=IMAGES / f"{name}.png")
