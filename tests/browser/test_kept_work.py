"""The work outlasts a reload, a closed tab, a dropped connection, a restart and a crash."""

import re
import sys

import numpy as np
from playwright.sync_api import expect

import gofcore as gc
from tests.browser import driver
from tests.browser.driver import button
from tests.helpers import ROOT
from tests.random_changes import BASES, FILES, STEPS, Expected, ExpectedHistory, verdict_of_script

MICE = ROOT / "tests/forms/two_factors.csv"
GOFCORE = [sys.executable, "-m", "gofcore"]
# Once the marker exists, a save stops after writing and before it is put in place.
STALLING = """import os, sys, time, gofcore.cli
def stall(file):
    if os.path.exists(marker := os.environ["MARKER"]):
        os.remove(marker)
        time.sleep(600)
os.fsync = stall
gofcore.cli.main()"""


def start_work(page):
    driver.upload(page, MICE)
    driver.unfold(page, "Prepare the data")
    driver.press(page, "Apply")
    driver.allow_for(page, "diet")
    assert_work_is_there(page)


def assert_work_is_there(page, **more):
    data = gc.prepare(gc.read(MICE), "log")
    expected = gc.gaussianity_test(data, adjust="diet", n_null=199, **more)
    expect(driver.sidebar(page)).to_contain_text("two_factors.csv", timeout=20_000)
    expect(driver.finding(page)).to_have_text(expected.headline())
    expect(driver.main(page)).to_contain_text(f"k = {expected.settings['k']} · 199 simulated")
    expect(driver.main(page)).to_contain_text("1. Took natural logarithms.")


def slider_key(page):
    return re.search(r"st-key-k-\w+", page.locator('[class*="st-key-k-"]').get_attribute("class"))[
        0
    ]


def wait_for_a_new_session(page, earlier_key):
    """It draws every control under a new key."""
    expect(page.locator(f".{earlier_key}")).to_have_count(0)
    driver.settle(page)


def test_a_reload_a_closed_tab_a_sleep_and_a_restart(open_tab, slow_tab):
    port, sleepy = driver.free_port(), {"STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "1"}
    with driver.serving(GOFCORE, ROOT, port, **sleepy) as url:
        start_work(page := open_tab(f"{url}/?example=elnino&n_null=199"))
        page.reload()
        assert_work_is_there(page)
        page.close()
        page, line = slow_tab(url)
        assert_work_is_there(page)
        key = slider_key(page)
        line.drop(seconds=3)
        wait_for_a_new_session(page, key)
        driver.lower_k(page, 1)
        assert_work_is_there(page, k=3)
        key = slider_key(page)
    with driver.serving(GOFCORE, ROOT, port):
        wait_for_a_new_session(page, key)
        driver.press(page, "Undo")
        assert_work_is_there(page)
        page.close()
    open_tab.problems.clear()  # the browser complains while the server is away


def test_killing_the_server_during_a_save_loses_no_earlier_analysis(
    open_tab, tmp_path, data_folder
):
    command, marker = [sys.executable, "-c", STALLING], tmp_path / "marker"

    def wait_for_the_save():
        while marker.exists():
            page.wait_for_timeout(50)
        page.close()

    with driver.serving(command, ROOT, MARKER=str(marker)) as url:
        start_work(page := open_tab(f"{url}/?example=elnino&n_null=199"))
        marker.touch()
        driver.sidebar(page).get_by_role("slider").press("ArrowLeft")
        wait_for_the_save()
    with driver.serving(command, ROOT, MARKER=str(marker)) as url:
        assert_work_is_there(page := open_tab(url))
        marker.touch()
        page.locator("input[type=file]").set_input_files(ROOT / "datasets/nokia_sanofi.csv")
        wait_for_the_save()
    assert len([*data_folder.glob(".draft-*")]) == 2
    with driver.serving(GOFCORE, ROOT) as url:
        assert_work_is_there(page := open_tab(url))
        page.close()


def test_random_changes_with_double_clicks_and_late_replies(server, slow_tab, tmp_path):
    def upload(name, content):
        (tmp_path / name).write_bytes(content)
        driver.upload(page, tmp_path / name)

    def twice(label):
        with line.delayed(in_one_burst=rng.random() < 0.5):
            button(page, label).dblclick()

    rng, (page, line) = np.random.default_rng(0), slow_tab(f"{server}/?example=elnino&n_null=199")
    upload("curves.csv", FILES["curves.csv"])
    history = ExpectedHistory(Expected("curves.csv"))
    kinds = ["upload", "basis", "reload", "save and open", "k"] * 2 + ["step", "undo", "redo"] * 5
    for change in rng.permutation(kinds):
        now = history.now
        if change == "upload":
            upload(name := str(rng.choice([*FILES])), FILES[name])
            history.change(now.on(name))
        elif change == "step":
            driver.unfold(page, "Prepare the data")
            driver.choose(page, "Step", step := str(rng.choice([*STEPS])))
            twice("Apply")
            history.change(now.after(step))
        elif change == "basis" and now.file != "table.csv":
            basis = "legendre" if now.settings.get("basis") == "fourier" else "fourier"
            driver.choose(page, "Basis", BASES[basis])
            history.change(now.setting(basis=basis))
        elif change == "k":
            driver.lower_k(page, 1)
            history.change(now.setting(k=now.verdict.settings["k"] - 1))
        elif change in ("undo", "redo") and (history.past if change == "undo" else history.future):
            twice(change.capitalize())
            getattr(history, change)()
        elif change == "reload":
            page.reload()
            driver.settle(page)
            history.future = []
        elif change == "save and open":
            driver.go_to(page, "Report")
            script = driver.downloaded(page, "Python script").decode()
            assert verdict_of_script(script, now.file).to_dict() == now.verdict.to_dict()
            archive = driver.downloaded(page, "Everything as a zip")
            driver.go_to(page, "Data")
            upload("gofcore.zip", archive)
            history.change(now.setting())
        now, verdict = history.now, history.now.verdict
        expect(driver.sidebar(page)).to_contain_text(f"{now.file} {now.data!r}", timeout=10_000)
        expect(driver.finding(page)).to_have_text(verdict.headline(), timeout=10_000)
        slider = driver.sidebar(page).get_by_role("slider")
        expect(slider).to_have_value(str(verdict.settings["k"]), timeout=10_000)
        assert page.get_by_text("Remove", exact=True).count() == len(now.steps)
