"""A class that opens Why at the same moment: twelve tabs, with six files between them.

Students' browsers do not share the server's cores, as these do, so here they draw no charts.
"""

import os
import shutil
import tempfile
import time
from pathlib import Path
from typing import Any

from benchmarks.dashboard import served
from benchmarks.publishing import markdown_table

_FILES = (
    "curves/poblenou_nox.csv",
    "curves/adelaide_monday_demand.csv",
    "curves/berkeley_growth.csv",
    "curves/australia_fertility_1921_2006.csv",
    "classes/curves_tecator.csv",
    "classes/curves_italy.csv",
)
_TABS = 12
# Each tab notes its own times, so that asking for them does not slow the others.
_WATCH = """() => {
    window.seen = {};
    new MutationObserver(() => {
        const text = document.querySelector('[data-testid=stMain] h3')?.textContent ?? '';
        if (document.querySelector('h1')?.textContent !== 'Why') return;
        if (/p [=≤] /.test(text)) seen.verdict ??= Date.now();
        if (/cause|nothing to explain|are discrete/.test(text)) seen.cause ??= Date.now();
    }).observe(document.body, {subtree: true, childList: true, characterData: true});
}"""
_UPLOADED = "name => document.querySelector('[data-testid=stSidebar]').innerText.includes(name)"


def _link(page: Any, name: str) -> Any:
    return page.get_by_test_id("stSidebar").get_by_role("link", name=name, exact=True)


def _session(browser: Any, folder: Path, **environment: str) -> list[str]:
    """From the first upload to the last tab's verdict and cause. Each goes on to Why at once."""
    real = Path(os.environ["GOFCORE_REFERENCE_DATA"])
    with served(folder, **environment) as (address, _):
        context = browser.new_context(viewport={"width": 1000, "height": 700})
        pages = [context.new_page() for _ in range(_TABS)]
        for page in pages:
            page.set_default_timeout(300_000)
            page.route("**/PlotlyChart*.js", lambda request: None)  # it never arrives
            page.goto(address)
            page.get_by_role("tab", name="Upload").click()
            page.evaluate(_WATCH)
        files = [real / _FILES[number % len(_FILES)] for number in range(_TABS)]
        start = time.time()
        for page, file in zip(pages, files, strict=True):
            page.locator("input[type=file]").first.set_input_files(file)
        for page, file in zip(pages, files, strict=True):
            page.wait_for_function(_UPLOADED, arg=file.stem, polling=100)
            _link(page, "Why").dispatch_event("click")
        clicked = time.time()
        for page in pages:
            page.wait_for_function("seen.cause", polling=500)
        seen = [page.evaluate("seen") for page in pages]
        context.close()
    last = [max(each[mark] for each in seen) / 1000 for mark in ("verdict", "cause")]
    return [f"{moment - start:.0f}" for moment in (clicked, *last)]


def classroom() -> str:
    from playwright.sync_api import sync_playwright

    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        rows = [
            ["Nothing compiled", *_session(browser, Path(name), NUMBA_CACHE_DIR=name)],
            ["Later starts", *_session(browser, Path(name))],
        ]
    header = ["Seconds", "All have uploaded and clicked", "All show a verdict", "All show a cause"]
    return markdown_table(header, rows)
