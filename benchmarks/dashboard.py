"""What a user waits for in the browser, from the moment of the command."""

import compileall
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.publishing import ROOT, markdown_table

_PAGES = (
    "Data",
    "Test",
    "Explore",
    "Why",
    "Decomposition",
    "Report",
    "p-value vs k",
    "φ-divergence",
    "More tests",
)
_FINDING_SHOWN = """name => document.querySelector('h1')?.innerText === name
    && [...document.querySelectorAll('[data-testid=stMain] h3')]
        .some(each => !each.innerText.startsWith('Most directions'))"""


def _wait_for(port: int) -> None:
    for _ in range(1200):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.05)
    raise RuntimeError("The dashboard did not start.")


@contextmanager
def served(folder: Path, *words: str, **environment: str) -> Iterator[tuple[str, int]]:
    """A dashboard with an empty cache: its address and its process."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "gofcore", "app", *words, "--port", str(port), "--no-browser"]
    environment["GOFCORE_CACHE_DIR"] = environment["GOFCORE_DATA_DIR"] = tempfile.mkdtemp(
        dir=folder
    )
    server = subprocess.Popen(command, env=os.environ | environment, stdout=subprocess.DEVNULL)
    try:
        _wait_for(port)
        yield f"http://127.0.0.1:{port}", server.pid
    finally:
        server.kill()


def _visit(browser: Any, folder: Path, upload: Path | None, **environment: str) -> list[str]:
    page, marks = browser.new_page(), []
    time.sleep(2)  # a user's browser is already running
    start = time.perf_counter()
    with served(folder, **environment) as (address, process), closing(page):
        page.set_default_timeout(120_000)
        page.goto(address)
        awaited = [".js-line", "h3", "text=999 simulated samples"]
        if upload is not None:
            page.wait_for_selector("text=The basis captures")
            page.get_by_role("tab", name="Upload").click()
            page.wait_for_timeout(4000)
            start = time.perf_counter()
            page.locator("input[type=file]").first.set_input_files(upload)
            final = "[data-testid=stMain]:has-text('n = 10,000') h3:not(:has-text('So far'))"
            awaited = ["text=of 10,000 are drawn", "text=n = 10,000", final]
        for selector in awaited:
            page.wait_for_selector(selector, state="attached")
            marks.append(f"{time.perf_counter() - start:.1f} s")
        peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text())
        return [*marks, f"{int(peak[1]) / 1024:.0f} MB" if peak else ""]


def _first_finding(page: Any, address: str, name: str, serial: bool) -> list[str]:
    """From a click on the Lab, which computes nothing of the data, to the page's first finding.

    On Why, to its first cause as well.
    """
    page.goto(f"{address}/lab")
    page.wait_for_selector(".js-plotly-plot .main-svg")
    if not serial:
        page.get_by_text("Expert settings").click()
        box = page.get_by_test_id("stSelectbox").filter(has_text="Serial dependence")
        page.wait_for_timeout(600)  # the expander is still opening
        box.evaluate("box => box.scrollIntoView({block: 'center'})")
        page.wait_for_timeout(400)
        box.get_by_role("combobox").click()
        page.get_by_role("option", name="Take the rows as independent").click()
    page.wait_for_timeout(1500)
    start = time.perf_counter()
    page.get_by_test_id("stSidebar").get_by_role("link", name=name, exact=True).click()
    page.wait_for_function(_FINDING_SHOWN, arg=name, polling=20)
    marks = [time.perf_counter()]
    if name == "Why":
        page.get_by_role("heading", name="What to do").wait_for()
        marks.append(time.perf_counter())
    if not serial:
        page.get_by_text("Expert settings").click()  # a new page closes it
        if "independent" not in box.get_by_role("combobox").input_value():
            raise RuntimeError("The choice of the independent null was lost.")
    return [f"{mark - start:.1f}" for mark in marks]


def pages() -> str:
    from playwright.sync_api import sync_playwright

    real, rows = Path(os.environ["GOFCORE_REFERENCE_DATA"]), []
    files = {"Poblenou": "curves/poblenou_nox.csv", "Italian demand": "classes/curves_italy.csv"}
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for (title, file), serial in product(files.items(), (True, False)):
            rows.append([f"{title}, {'serial' if serial else 'independent'} null"])
            for name in _PAGES:
                with served(Path(folder), str(real / file)) as (address, _):
                    first, *cause = _first_finding(page, address, name, serial)
                rows[-1].append(first + "".join(f" ({each})" for each in cause))
    return markdown_table(["Seconds", *_PAGES], rows)


def dashboard() -> str:
    from playwright.sync_api import sync_playwright

    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder = Path(name)
        values = np.random.default_rng(0).standard_normal((10_000, 365)).cumsum(axis=1)
        np.save(folder / "large.npy", values)
        np.savetxt(folder / "large.csv", values, "%.3f", ",")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for source in ("gofcore", "pages"):  # as pip does at an install
            compileall.compile_dir(ROOT / source, quiet=1)
        rows = [
            ["Start, nothing compiled", *_visit(browser, folder, None, NUMBA_CACHE_DIR=name)],
            ["Later starts", *_visit(browser, folder, None)],
            ["Upload 10,000 × 365, NumPy", *_visit(browser, folder, folder / "large.npy")],
            ["Upload 10,000 × 365, CSV", *_visit(browser, folder, folder / "large.csv")],
        ]
    header = ["From", "First picture", "First p-value", "Final p-value", "Server's peak memory"]
    return markdown_table(header, rows)
