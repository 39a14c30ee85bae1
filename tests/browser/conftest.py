import os
import shutil
import sys

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import SlowLine, serving, settle
from tests.helpers import ROOT


@pytest.fixture(scope="package")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = os.environ.get("GOFCORE_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    if not path:
        give_up = pytest.fail if os.environ.get("GOFCORE_REQUIRE_BROWSER") else pytest.skip
        give_up("needs Chromium on the PATH, or its place in GOFCORE_CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="package")
def lasting_server(browser, tmp_path_factory):
    # On this layer, parallel kernels would abort the process as soon as two tabs compute.
    command, folder = [sys.executable, "-m", "gofcore"], tmp_path_factory.mktemp("served")
    environment = {"NUMBA_THREADING_LAYER": "workqueue", "GOFCORE_DATA_DIR": str(folder)}
    with serving(command, ROOT, **environment) as url:
        yield url, folder


@pytest.fixture
def server(lasting_server):
    """Without the analyses of earlier tests, or a new tab would come back to the last."""
    url, folder = lasting_server
    shutil.rmtree(folder / "analyses", ignore_errors=True)
    return url


@pytest.fixture
def open_tab(browser):
    """Opens tabs, and afterwards insists on no console error and no request to elsewhere."""
    context = browser.new_context(viewport={"width": 1366, "height": 900})
    problems = []

    def note_request(request):
        if not request.url.startswith(("http://127.0.0.1:", "data:", "blob:", "file:")):
            problems.append(request.url)

    def note_message(message):
        # On a cold link to a subpage Streamlit first probes for its own address, and gets 404.
        if message.type == "error" and "/_stcore/" not in message.location["url"]:
            problems.append(message.text)

    context.on("request", note_request)
    context.on("console", note_message)
    context.on("weberror", lambda error: problems.append(str(error.error)))

    def opened(url):
        page = context.new_page()
        page.goto(url)
        if url.startswith("http"):
            settle(page)
        return page

    opened.problems = problems
    yield opened
    context.close()
    assert problems == []


@pytest.fixture
def slow_tab(open_tab):
    """Opens a tab, with the line between it and the server."""

    def opened(url):
        line = SlowLine(page := open_tab("about:blank"))
        page.goto(url)
        settle(page)
        return page, line

    return opened
