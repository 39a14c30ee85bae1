"""Starts the dashboard and drives it as a user would."""

import os
import socket
import subprocess
import time
import urllib.request
from contextlib import contextmanager, suppress

from playwright.sync_api import TimeoutError as PlaywrightTimeoutError
from playwright.sync_api import expect

from pages.shared.text import plain

expect.set_options(timeout=120_000)  # a first page may have to compile, on a busy machine


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serving(command, cwd, port=None, path="", **environment):
    """The server is killed at the end, as by a crash."""
    port = port or free_port()
    url = f"http://127.0.0.1:{port}{path}"
    command = [*map(str, command), "--port", str(port), "--no-browser"]
    server = subprocess.Popen(command, cwd=cwd, env=os.environ | environment)
    try:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for _ in range(600):
            with suppress(OSError), direct.open(f"{url}/_stcore/health"):
                break
            assert server.poll() is None, "the server stopped"
            time.sleep(0.1)
        yield url
    finally:
        server.kill()
        server.wait()


def settle(page):
    """Wait until the page has stayed idle for a moment."""
    idle = page.locator('[data-testid="stApp"][data-test-script-state="notRunning"]')
    expect(page.locator("h1")).to_be_visible()
    while True:
        expect(idle).to_be_attached()
        page.wait_for_timeout(400)
        if idle.count():
            break
    assert page.get_by_test_id("stException").count() == 0


def main(page):
    return page.get_by_test_id("stMain")


def sidebar(page):
    return page.get_by_test_id("stSidebar")


def finding(page):
    return main(page).locator("h3").first


def go_to(page, name):
    sidebar(page).get_by_role("link", name=name, exact=True).click()
    expect(page.locator("h1")).to_have_text(name)
    settle(page)


def choose(page, label, option, wait=True):
    box = page.get_by_test_id("stSelectbox").filter(has=page.get_by_text(label, exact=True))
    box.evaluate("box => box.scrollIntoView({block: 'center'})")  # or its list opens off the screen
    wanted = page.get_by_role("option", name=option, exact=True)
    for _ in range(20):  # an expander or a scroll that is still moving closes the list again
        if not page.get_by_role("listbox").count():
            box.get_by_role("combobox").click()
        page.wait_for_timeout(200)
        if page.get_by_role("listbox").count() and not wanted.count():
            box.get_by_role("combobox").fill(option)  # a long list draws only the entries in view
        with suppress(PlaywrightTimeoutError):
            wanted.click(timeout=3000)
            break
    else:
        raise AssertionError(f"{label} never offered {option}")
    if wait:
        settle(page)


def lower_k(page, steps):
    for _ in range(steps):
        sidebar(page).get_by_role("slider").press("ArrowLeft")
    settle(page)


def upload(page, file):
    page.get_by_role("tab", name="Upload").click()
    page.locator("input[type=file]").first.set_input_files(file)
    page.wait_for_timeout(500)
    settle(page)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def press(page, name):
    button(page, name).click()
    settle(page)


def unfold(page, title):
    box = page.get_by_test_id("stExpander").filter(has=page.get_by_text(title, exact=True)).last
    if box.locator("details").first.get_attribute("open") is None:
        box.locator("summary").first.click()
        page.wait_for_timeout(700)  # until it has opened


def allow_for(page, term):
    sidebar(page).get_by_test_id("stMultiSelect").get_by_role("combobox").click()
    page.get_by_role("option", name=term, exact=True).click()
    page.keyboard.press("Escape")
    settle(page)


def downloaded(page, name):
    with page.expect_download() as download:
        button(page, name).click()
    return download.value.path().read_bytes()


def drag_over(page, element, margin):
    element.scroll_into_view_if_needed()
    box = element.bounding_box()
    page.mouse.move(box["x"] - margin, box["y"] - margin)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] + margin, box["y"] + box["height"] + margin, steps=8)
    page.mouse.up()
    settle(page)


def click_point(page, point):
    """Plotly listens on a layer above its points, so the mouse has to do it."""
    point.evaluate("point => point.scrollIntoView({block: 'center'})")
    page.wait_for_timeout(500)  # a chart draws itself anew once it knows its size
    box = point.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.wait_for_timeout(200)
    page.mouse.click(x, y)
    settle(page)


class SlowLine:
    """Holds back the server's messages to a page, so that a race can be played step by step."""

    def __init__(self, page):
        self.page, self.held, self.holding = page, [], False
        self.unsent, self.is_down = None, False
        page.route_web_socket("**/_stcore/stream", self._connect)

    def _connect(self, socket):
        if self.is_down:
            return socket.close()
        self.socket, self.server = socket, socket.connect_to_server()
        self.server.on_message(self._receive)
        socket.on_message(self._send)

    def _send(self, message):
        if self.unsent is None:
            self.server.send(message)
        else:
            self.unsent.append(message)

    def _receive(self, message):
        self.held.append(message)
        if not self.holding:
            self.deliver(len(self.held))

    @contextmanager
    def delayed(self, in_one_burst=False):
        """No reply comes during the block. In one burst, the server gets all its clicks at once."""
        self.holding, self.unsent = True, [] if in_one_burst else None
        yield
        self.page.wait_for_timeout(500)
        unsent, self.unsent = self.unsent or [], None
        for message in unsent:
            self.server.send(message)
        self.holding = False
        self.deliver(len(self.held))
        self.page.wait_for_timeout(300)
        settle(self.page)

    def drop(self, seconds):
        self.is_down = True
        self.server.close()
        self.socket.close()
        self.page.wait_for_timeout(1000 * seconds)
        self.is_down = False

    def deliver(self, count):
        due, self.held = self.held[:count], self.held[count:]
        for message in due:
            self.socket.send(message)

    def wait_for(self, text):
        for _ in range(1200):
            if any(plain(text).encode() in message for message in self.held):
                return
            self.page.wait_for_timeout(50)
        raise AssertionError(f"the server never sent {text}")


def lasso(page, element, left, top, right, bottom):
    """Draw a loop in an element. The sides are shares of its width and height."""
    element.scroll_into_view_if_needed()
    box = element.bounding_box()
    corners = [(left, top), (right, top), (right, bottom), (left, bottom)]
    first, *others = [
        (box["x"] + x * box["width"], box["y"] + y * box["height"]) for x, y in corners
    ]
    page.mouse.move(*first)
    page.mouse.down()
    for corner in others:
        page.mouse.move(*corner, steps=4)
    page.mouse.up()


def drawn(page):
    """The points, bars and lines of all charts."""
    paths = main(page).locator(".cartesianlayer .trace path")
    expect(paths.first).to_be_attached()
    return paths.evaluate_all(
        "all => all.map(x => x.getAttribute('d') + x.getAttribute('transform'))"
    )


def assert_each_changes(page, seen, actions):
    """``seen(page)`` is what is drawn."""
    for name, act in actions.items():
        before = seen(page)
        act()
        settle(page)
        assert seen(page) != before, name
