import gc
import os
import tempfile
from concurrent.futures import Executor, Future
from functools import cache
from pathlib import Path

import pytest

# The test processes already fill the cores; idle BLAS threads would spin and slow them down.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    """One for the whole run, so that no test process simulates a null that the other has."""
    own = tmp_path_factory.getbasetemp()
    run = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GOFCORE_CACHE_DIR", str(run / "cache"))
        yield


@pytest.fixture(scope="session", autouse=True)
def _one_scan_for_components():
    """Each AppTest would read the metadata of every installed package again."""
    from streamlit.components.v2 import manifest_scanner as scanner

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scanner, "scan_component_manifests", cache(scanner.scan_component_manifests))
        yield


@pytest.fixture(scope="session")
def data_folders(tmp_path_factory):
    return tmp_path_factory.mktemp("data")


@pytest.fixture(autouse=True)
def data_folder(data_folders, monkeypatch):
    """Each test starts with no stored analysis, and the user's own are left alone."""
    folder = tempfile.mkdtemp(dir=data_folders)  # mktemp would list all the earlier ones
    monkeypatch.setenv("GOFCORE_DATA_DIR", folder)
    return Path(folder, "analyses")


@pytest.fixture(scope="session")
def reference():
    """The folder of real data that may not be redistributed."""
    folder = os.environ.get("GOFCORE_REFERENCE_DATA")
    if not folder:
        pytest.skip("needs real data that we may not ship; set GOFCORE_REFERENCE_DATA")
    return Path(folder)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    """What is imported by now stays, so the garbage collector need not go through it again."""
    gc.freeze()


@pytest.fixture(autouse=True)
def _no_work_ahead(monkeypatch):
    """A page under test would go on preparing the next ones while other tests run."""
    monkeypatch.setattr("pages.shared.progress._READING_SECONDS", 3600)


class _Inline(Executor):
    def submit(self, function, /, *arguments):
        (done := Future()).set_result(function(*arguments))
        return done


@pytest.fixture(autouse=True)
def _studies_on_one_thread(request, monkeypatch):
    """The other test process has the other core. The results are the same on any executor."""
    numerical = request.path.parent.name in (
        "discovery",
        "divergence",
        "goodness",
        "models",
        "pursuit",
        "scores",
    )
    if numerical or request.node.get_closest_marker("slow"):
        monkeypatch.setattr("gofcore.montecarlo.engine._shared_threads", lambda _: _Inline())


@pytest.fixture(autouse=True)
def _studies_need_only_pvalues(request, monkeypatch):
    """Further draws of the gaps give only the p-value's error."""
    if request.node.get_closest_marker("slow"):
        monkeypatch.setattr("gofcore.montecarlo.setup.OTHER_DRAWS", 0)
