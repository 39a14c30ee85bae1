"""A shared server keeps users apart, writes nothing, holds little, and works behind a proxy."""

import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from benchmarks.classroom import Tab
from benchmarks.dashboard import served
from tests.browser import driver
from tests.helpers import ROOT, wait_until

# Lists every file that is opened for writing, also those that never get a name.
WATCHED = """import os, sys, gofcore.cli
log = open(os.environ["WRITES"], "w", buffering=1)
def note(event, arguments):
    if event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR):
        print(arguments[0], file=log)
sys.addaudithook(note)
gofcore.cli.main()"""


def test_two_users_stay_apart_and_nothing_is_written(browser, open_tab, tmp_path):
    rng, log = np.random.default_rng(0), tmp_path / "writes"
    np.save(tmp_path / "first.npy", rng.standard_normal((41, 4000)).cumsum(axis=1))
    pd.DataFrame(rng.random((37, 3)), columns=[*"abc"]).to_stata(tmp_path / "second.dta")
    environment = {"WRITES": str(log), "GOFCORE_CACHE_DIR": str(tmp_path / "cache")}
    with (
        driver.serving([sys.executable, "-c", WATCHED, "--shared"], ROOT, **environment) as url,
        browser.new_context() as other_user,
    ):
        driver.upload(first := open_tab(url), tmp_path / "first.npy")
        expect(driver.finding(first)).to_contain_text("Gaussianity")
        (second := other_user.new_page()).goto(url)
        expect(driver.sidebar(second)).to_contain_text("El Niño")
        driver.upload(second, tmp_path / "second.dta")
        for page, own, other in [
            (first, "first.npy", "second"),
            (second, "second.dta", "first.npy"),
        ]:
            page.reload()
            driver.settle(page)
            expect(driver.sidebar(page)).to_contain_text(own)
            assert other not in page.get_by_test_id("stApp").text_content()
            assert re.search("analysis=[0-9a-f]{32}$", page.url)
        driver.go_to(second, "Report")
        assert driver.downloaded(second, "Everything as a zip").startswith(b"PK")
        address = first.url
        first.get_by_role("tab", name="Example").click()
        driver.choose(first, "Example", "Nokia and Sanofi share prices")
        second.goto(first.url)
        driver.settle(second)
        expect(driver.button(second, "Undo")).to_be_disabled()
        first.reload()
        driver.settle(first)
        expect(driver.button(first, "Undo")).to_be_enabled()
        driver.unfold(first, "What is kept")
        driver.press(first, "Forget my data now")
        second.goto(address)
        expect(driver.main(second)).to_contain_text("no longer kept")
        first.close()
    compiled = re.compile(r"__pycache__|\.nb[ic]|^\d+$|^/dev/")  # code, pipes and devices
    assert [path for path in log.read_text().splitlines() if not compiled.search(path)] == []


def check_that_memory_stays_bounded_over_200_uploads(tmp_path):
    rng, megabytes = np.random.default_rng(0), []
    no_cookies = {"STREAMLIT_SERVER_ENABLE_XSRF_PROTECTION": "false"}
    with (
        served(tmp_path, "--shared", **no_cookies) as (address, process),
        connect(f"ws{address.removeprefix('http')}/_stcore/stream", max_size=None) as line,
    ):
        (tab := Tab(address, line)).wait_until_drawn()
        for number in range(200):
            # The reader passes over the comments, so 2 MB are held with little to compute.
            comments = f"# {'x' * 20_000}\n" * 100
            np.savetxt(file := tmp_path / f"{number}file.csv", rng.random((20, 2)), delimiter=",")
            file.write_text(comments + file.read_text())
            tab.upload(file)
            tab.find_uploader()
            tab.wait_until_drawn()
            file.unlink()
            status = Path(f"/proc/{process}/status").read_text()
            megabytes.append(int(re.search(r"VmRSS:\s*(\d+)", status)[1]) / 1024)
    print(megabytes[::10])
    assert max(megabytes[150:]) - max(megabytes[:100]) < 50  # one copy of each would add 200


def test_behind_a_proxy_that_rewrites_the_host_under_a_base_path(open_tab, capfd):
    public, port = "https://stats.example/tools/gofcore", driver.free_port()

    def knock(origin):
        with connect(f"ws://127.0.0.1:{port}/tools/gofcore/_stcore/stream", origin=origin):
            pass

    command = [sys.executable, "-m", "gofcore", "--public-url", public]
    with driver.serving(command, ROOT, port, "/tools/gofcore") as url:
        knock("https://stats.example")
        with pytest.raises(InvalidStatus):
            knock("https://other.example")
        driver.upload(page := open_tab(url), ROOT / "datasets/nokia_sanofi.csv")
        driver.go_to(page, "Test")
        page.reload()
        expect(driver.sidebar(page)).to_contain_text("nokia_sanofi.csv")
        page.close()
        wait_until(lambda: f"{public}, through your proxy to {url} " in capfd.readouterr().out)
