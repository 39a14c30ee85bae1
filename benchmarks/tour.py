"""How smoothly the tour runs in Chromium, and how soon it shows."""

import os
import shutil
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from benchmarks.dashboard import served
from benchmarks.publishing import markdown_table
from gofcore.tour.indices import INDICES

_SERVERS = 3
_FRAMES = """async cloud => {
    const frame = () => new Promise(requestAnimationFrame), start = await frame();
    let count = 0;
    while (await frame() - start < 3000) count++;
    return count / 3;
}"""
# From a pointer's event to the frame after the one that drew its answer.
_HOVERS = """async box => {
    const frame = () => new Promise(requestAnimationFrame), times = [];
    const { left, top, width, height } = box.getBoundingClientRect();
    const status = box.getRootNode().querySelector(".status");
    for (let step = 0; step < 100; step++) {
        const place = { clientX: left + width * (step % 10 + 0.5) / 10,
                        clientY: top + height * (Math.floor(step / 10) + 0.5) / 10 };
        const before = status.textContent, start = performance.now();
        box.dispatchEvent(new PointerEvent("pointermove", place));
        await frame(); await frame();
        if (status.textContent !== before) times.push(performance.now() - start);
    }
    return times;
}"""
_DRAWN = """() => [...document.querySelectorAll('[data-testid^=stBidiComponent]')]
    .some(each => each.shadowRoot?.querySelector('.status')?.textContent)"""
_CLIMB = """async button => {
    const about = button.getRootNode().querySelector(".about"), start = performance.now();
    button.click();
    while (about.textContent.startsWith("Climbing")) await new Promise(requestAnimationFrame);
    return (performance.now() - start) / 1000;
}"""


def _first_view(page: Any, address: str) -> float:
    """From a click on a lesson of the Lab, which computes nothing of the data."""
    page.goto(f"{address}/lab")
    page.get_by_text("Guess the cause").click()
    page.wait_for_selector(".js-plotly-plot .main-svg")
    page.wait_for_timeout(1500)
    start = time.perf_counter()
    page.get_by_test_id("stSidebar").get_by_role("link", name="Explore", exact=True).click()
    page.wait_for_function(_DRAWN, polling=20)
    return time.perf_counter() - start


def _smoothness(page: Any) -> list[str]:
    start = time.perf_counter()
    page.locator(".mark").first.wait_for()
    marked = time.perf_counter() - start
    page.locator('[data-test-script-state="notRunning"]').wait_for()
    page.wait_for_timeout(1500)
    hovers = [x for part in (".cloud", "div.lines") for x in page.locator(part).evaluate(_HOVERS)]
    page.get_by_role("button", name="Play").click()
    frames = page.locator(".cloud").evaluate(_FRAMES)
    climbs = []
    for index in INDICES:
        page.get_by_label("Projection index").select_option(index)
        climbs.append(page.locator(".climb").evaluate(_CLIMB))
    hover = f"{median(hovers):.0f} ms ({np.quantile(hovers, 0.95):.0f})"
    return [f"{marked:.1f} s", f"{frames:.0f}", f"{max(climbs):.1f} s", hover]


def tour() -> str:
    from playwright.sync_api import sync_playwright

    real, rows = Path(os.environ["GOFCORE_REFERENCE_DATA"]), []
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.set_viewport_size({"width": 1366, "height": 900})
        page.set_default_timeout(300_000)
        for title, file in {
            "Poblenou, 115 curves": real / "curves/poblenou_nox.csv",
            "Italian demand, 1,096 curves": real / "classes/curves_italy.csv",
        }.items():
            waits = []
            for number in range(1, _SERVERS + 1):
                with served(Path(name), str(file)) as (address, _process):
                    waits.append(_first_view(page, address))
                    smoothness = _smoothness(page) if number == _SERVERS else []
            rows.append([title, f"{median(waits):.1f} s ({max(waits):.1f})", *smoothness])
    titles = ["First view", "Then the mark", "Frames a second", "Longest climb", "A hover shows in"]
    return markdown_table(["Sample", *titles], rows)
