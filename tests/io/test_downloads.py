"""The papers' data, from a mirror of our own on 127.0.0.1."""

import io
import shutil
import sys
import tarfile
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import numpy as np
import pytest
import rdata

import gofcore as gc
from gofcore.io.downloads import DOWNLOADS
from gofcore.report.contents import analyse
from gofcore.report.files import bundle
from tests.app.driver import click, opened, put

PRICES = np.random.default_rng(0).uniform(90, 110, (30, 8))


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """Gives a function that publishes a package, and the server."""
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path))
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("GOFCORE_CRAN", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("GOFCORE_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setitem(sys.modules, "distutils", None)

    def publish(name, content):
        data_set, package, version = DOWNLOADS[name].source
        path = tmp_path / f"src/contrib/Archive/{package}/{package}_{version}.tar.gz"
        path.parent.mkdir(parents=True)
        member = tarfile.TarInfo(f"{package}/data/{data_set}.RData")
        member.size = len(content)
        with tarfile.open(path, "w:gz") as archive:
            archive.addfile(member, io.BytesIO(content))

    yield publish, server
    server.shutdown()
    server.server_close()


def test_a_download_is_kept_and_then_needs_no_network(mirror, tmp_path):
    publish, server = mirror
    rdata.write_rda(tmp_path / "stock.rda", {"Stock": {"IBM": PRICES}})
    publish("ibm", (tmp_path / "stock.rda").read_bytes())
    assert np.array_equal(gc.fetch_paper_data("ibm", prepared=False).values, PRICES.T)
    server.shutdown()
    server.server_close()
    assert np.array_equal(gc.fetch_paper_data("ibm", prepared=False).values, PRICES.T)
    with pytest.raises(gc.InputError, match="no network"):
        gc.fetch_paper_data("gayndah")


def test_the_dashboard_keeps_a_download_as_a_file_with_the_papers_steps(mirror, tmp_path):
    rdata.write_rda(tmp_path / "stock.rda", {"Stock": {"IBM": PRICES}})
    mirror[0]("ibm", (tmp_path / "stock.rda").read_bytes())
    expected = gc.fetch_paper_data("ibm").values
    app = click(put(opened(example="nokia_sanofi", n_null="199"), "Data set", "ibm"), "Download")
    now = app.session_state["tab"].workspace.now
    shutil.rmtree(tmp_path / "cache")
    mirror[1].shutdown()
    saved = gc.open_analysis(bundle(analyse(now.analysis, now.data)))
    assert np.array_equal(saved.data.values, expected)


def test_a_package_that_is_gone_says_so(mirror):
    with pytest.raises(gc.InputError, match=r"404.*fChange 0\.2\.0"):
        gc.fetch_paper_data("ibm")


@pytest.mark.parametrize(
    ("name", "shape"),
    [("australia_fertility", (84, 35)), ("ibm", (200, 390)), ("gayndah", (115, 365))],
)
def test_downloads_get_the_papers_preparation(reference, mirror, name, shape):
    data_set, package, version = DOWNLOADS[name].source
    mirror[0](
        name, next((reference / "rda").glob(f"{package}_{version}_{data_set}.*")).read_bytes()
    )
    assert gc.fetch_paper_data(name).values.shape == shape
