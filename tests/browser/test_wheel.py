import subprocess
import sys
import zipfile

from playwright.sync_api import expect

from tests.browser import driver
from tests.helpers import ROOT


def test_the_wheel_holds_only_gofcore_and_serves_its_pages(open_tab, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True)
    site = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    assert [path.name for path in site.iterdir() if path.suffix != ".dist-info"] == ["gofcore"]

    # Marks the unpacked copy, to show that the page does not come from the checkout.
    example = site / "gofcore/_app/datasets/elnino_sst.csv"
    example.write_text("\n".join(example.read_text().splitlines()[:41]))
    command = [sys.executable, "-m", "gofcore"]
    with driver.serving(command, tmp_path, PYTHONPATH=str(site)) as url:
        page = open_tab(f"{url}/test")
        expect(driver.sidebar(page)).to_contain_text("40 curves")
        expect(driver.finding(page)).to_contain_text("against Gaussianity")
        expect(page.get_by_text("Deploy")).to_have_count(0)
        driver.go_to(page, "Explore")
        expect(page.locator(".status")).to_contain_text("Point at anything")
