"""What a user waits for in the browser, from the moment of the command."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.publishing import markdown_table


def _wait_for(port: int) -> None:
    for _ in range(1200):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.05)
    raise RuntimeError("The dashboard did not start.")


def _visit(browser: Any, folder: Path, upload: Path | None, **environment: str) -> list[str]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "gofcore", "--port", str(port), "--no-browser"]
    environment["GOFCORE_CACHE_DIR"] = tempfile.mkdtemp(dir=folder)
    page, marks = browser.new_page(), []
    time.sleep(2)  # a user's browser is already running
    start = time.perf_counter()
    server = subprocess.Popen(command, env=os.environ | environment, stdout=subprocess.DEVNULL)
    try:
        _wait_for(port)
        page.set_default_timeout(120_000)
        page.goto(f"http://127.0.0.1:{port}")
        awaited = [".js-line", "h3", "text=999 null replicates"]
        if upload is not None:
            page.wait_for_selector("text=The basis captures")
            page.get_by_role("tab", name="Upload").click()
            page.wait_for_timeout(2000)
            start = time.perf_counter()
            page.locator("input[type=file]").first.set_input_files(upload)
            awaited = ["text=of 10,000 are drawn", "text=n = 10,000", "text=/10,000 .* 999 null/"]
        for selector in awaited:
            page.wait_for_selector(selector, state="attached")
            marks.append(f"{time.perf_counter() - start:.1f} s")
        peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{server.pid}/status").read_text())
        return [*marks, f"{int(peak[1]) / 1024:.0f} MB" if peak else ""]
    finally:
        page.close()
        server.kill()


def dashboard() -> str:
    from playwright.sync_api import sync_playwright

    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder = Path(name)
        values = np.random.default_rng(0).standard_normal((10_000, 365)).cumsum(axis=1)
        np.save(folder / "large.npy", values)
        np.savetxt(folder / "large.csv", values, "%.3f", ",")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        rows = [
            ["Start, nothing compiled", *_visit(browser, folder, None, NUMBA_CACHE_DIR=name)],
            ["Later starts", *_visit(browser, folder, None)],
            ["Upload 10,000 × 365, NumPy", *_visit(browser, folder, folder / "large.npy")],
            ["Upload 10,000 × 365, CSV", *_visit(browser, folder, folder / "large.csv")],
        ]
    header = ["From", "First picture", "First p-value", "Final p-value", "Server's peak memory"]
    return markdown_table(header, rows)
