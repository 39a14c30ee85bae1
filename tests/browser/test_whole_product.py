import subprocess
import sys

import pytest
from playwright.sync_api import expect

import gofcore as gc
from gofcore.cli import main
from gofcore.io.examples import EXAMPLES
from pages.shared.frame import PAGES
from tests.browser import driver, tours
from tests.helpers import ROOT


@pytest.mark.parametrize("example", ["elnino", "nokia_sanofi"])
def test_every_page_draws(server, open_tab, example):
    page = open_tab(f"{server}/?example={example}")
    for name in PAGES:
        driver.go_to(page, name)
        picture = ".cloud canvas" if name in ("Explore", "Lab") else ".js-plotly-plot .main-svg"
        expect(page.locator(picture).first).to_be_visible()


def test_a_climb_needs_no_server(server, open_tab):
    page, sent = open_tab("about:blank"), []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    page.goto(f"{server}/explore?example=elnino&n_null=199")
    driver.settle(page)
    before, messages = tours.gauge(page), len(sent)
    assert tours.climb(page)[0] > before[0]
    assert len(sent) == messages


def test_several_tabs_each_see_their_own_data(server, open_tab):
    tabs = {name: open_tab("about:blank") for name in EXAMPLES}
    for name, page in tabs.items():
        page.goto(f"{server}/?example={name}&basis=legendre", wait_until="commit")
    for name, page in tabs.items():
        expected = gc.gaussianity_test(gc.load_example(name), basis="legendre")
        expect(driver.finding(page)).to_have_text(expected.headline())
        expect(driver.sidebar(page)).to_contain_text(EXAMPLES[name].title)


def test_a_change_in_mid_run_never_leaves_an_old_result(server, open_tab):
    page = open_tab(f"{server}/sweep?example=tecator&n_null=199")
    page.get_by_text("Expert settings").click()
    driver.choose(page, "Simulated samples", "9999", wait=False)
    expect(page.get_by_role("progressbar")).to_be_visible()
    shown = """[...document.querySelectorAll('[data-testid=stMain] :is(h3, .js-plotly-plot)')]
        .filter(each => each.checkVisibility({opacityProperty: true})).length"""
    page.wait_for_timeout(600)
    assert page.evaluate(shown) == 0

    driver.choose(page, "Simulated samples", "499")
    expected = gc.sweep(gc.load_example("tecator"), n_null=499)
    expect(driver.finding(page)).to_have_text(expected.summary())


def test_the_address_and_the_script_both_repeat_the_view(server, open_tab, tmp_path):
    page = open_tab(server)
    driver.choose(page, "Basis", "Haar wavelets")
    default = gc.gaussianity_test(gc.load_example("elnino"), basis="haar", n_null=1).settings["k"]
    driver.lower_k(page, default - 8)
    driver.go_to(page, "Report")
    finding = driver.finding(page).inner_text()
    again = open_tab(page.url)
    expect(driver.main(again)).to_contain_text("Haar wavelets · k = 8")
    expect(driver.finding(again)).to_have_text(finding)

    with again.expect_download() as download:
        again.get_by_role("button", name="Python script").click()
    download.value.save_as(tmp_path / "repeat.py")
    script = (tmp_path / "repeat.py").read_text()
    printed = subprocess.check_output([sys.executable, "-X", "utf8", "-c", script], cwd=ROOT)
    assert printed.decode().startswith(finding.removesuffix("."))


def test_the_report_draws_with_the_network_off(open_tab, tmp_path):
    source, file = ROOT / "datasets/elnino_sst.csv", tmp_path / "report.html"
    assert main(["report", str(source), "-o", str(file)]) == 0
    page = open_tab("about:blank")
    page.context.set_offline(True)
    page.goto(file.as_uri())
    expect(page.locator("h1")).to_have_text(gc.gaussianity_test(gc.read(source)).headline())
    expect(page.locator("figure:has(.trace)")).to_have_count(page.locator("figure").count())
    assert page.locator("figure").count() >= 12


def test_a_first_finding_is_refined_in_place(server, open_tab):
    page = open_tab("about:blank")
    page.goto(f'{server}/test?simulation={{"n": 1900, "alternative": "L3", "rng": 11}}')
    expect(driver.finding(page)).to_contain_text("So far")
    driver.unfold(page, "The separate tests behind the p-value")
    driver.choose(page, "Look closer (the strongest comes first)", "Clusters at k = 3")
    expect(driver.main(page)).to_contain_text("999 simulated samples")
    expect(driver.finding(page)).not_to_contain_text("So far")
    expect(driver.main(page)).to_contain_text("direction: clusters at k = 3")
