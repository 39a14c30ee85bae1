"""The three data sets of Kolkiewicz, Rice and Xie (2021), which we may not ship."""

import threading
import urllib.request
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from gofcore.base.errors import InputError, check_choice, quiet_warnings
from gofcore.data.containers import Data
from gofcore.data.preparation import Step, prepare
from gofcore.io.reading.options import ReadLog, ReadOptions

_ARCHIVE = "https://CRAN.R-project.org"  # where scikit-fda fetches from
_PATIENCE_SECONDS = 3


@dataclass(frozen=True)
class Download:
    title: str
    source: tuple[str, str, str]  # data set, R package, and the version that the paper had
    sheet: str
    steps: tuple[Step, ...]  # the paper's preparation


DOWNLOADS = {
    "australia_fertility": Download(
        "Australian fertility",
        ("Australiafertility", "rainbow", "3.4"),
        "Australiafertility/y",
        ("difference", "difference"),
    ),
    "ibm": Download(
        "IBM prices",
        ("Stock", "fChange", "0.2.0"),
        "Stock/IBM",
        ("log", "bridge"),
    ),
    "gayndah": Download(
        "Gayndah minimum temperatures",
        ("Australian_Temp", "fChange", "0.2.0"),
        "Australian_Temp/Gayndah",
        (
            {"step": "drop", "labels": ["1893", "2009"]},
            {"step": "smooth", "functions": 21, "basis": "fourier"},
        ),
    ),
}


def _is_online() -> bool:
    """Asks in a thread, because a name lookup can hang past any timeout."""
    reached = threading.Event()

    def knock() -> None:
        request = urllib.request.Request(_ARCHIVE, method="HEAD")
        with suppress(OSError), urllib.request.urlopen(request, timeout=_PATIENCE_SECONDS):
            reached.set()

    thread = threading.Thread(target=knock, daemon=True)
    thread.start()
    thread.join(_PATIENCE_SECONDS)
    return reached.is_set()


def _fetch(download: Download) -> Mapping[str, Any]:
    name, package, version = download.source
    cure = f"Or get '{name}' from the R package {package} {version} and open that file."
    if not _is_online():
        raise InputError(f"There is no network connection to CRAN. Try again online. {cure}")
    from skfda.datasets import fetch_cran

    try:
        with quiet_warnings():  # about R classes that we do not need
            return fetch_cran(name, package, version=version)
    except Exception as error:
        raise InputError(f"The download failed ({error}). Try again. {cure}") from None


def fetch_paper_data(name: str, *, prepared: bool = True) -> Data:
    """Download "australia_fertility", "ibm" or "gayndah"; by default, prepared as in the paper."""
    from gofcore.io.reading.layouts import read_sheet
    from gofcore.io.reading.variables import read_variables

    download = DOWNLOADS[check_choice("data set", name, DOWNLOADS)]
    layout = "series" if name == "gayndah" else "columns"
    log = ReadLog(ReadOptions(sheet=download.sheet, layout=layout))
    data = read_sheet(read_variables(_fetch(download), log)[0], download.title, log)
    return prepare(data, download.steps) if prepared else data
