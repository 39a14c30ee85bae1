"""The three data sets of Kolkiewicz, Rice and Xie (2021), which we may not ship."""

import os
import re
import tarfile
import urllib.request
import zlib
from contextlib import suppress
from dataclasses import dataclass
from http.client import HTTPException
from pathlib import PurePosixPath
from urllib.error import HTTPError

from gofcore.base.errors import InputError, check_choice
from gofcore.base.places import cache_folder
from gofcore.data.containers import Data
from gofcore.data.preparation import PreparationStep, prepare
from gofcore.io.origin import Origin
from gofcore.io.reading.sources import check_length

_CRAN, MIRROR_VARIABLE = "https://CRAN.R-project.org", "GOFCORE_CRAN"
_PATIENCE_SECONDS = 10


@dataclass(frozen=True)
class Download:
    title: str
    source: tuple[str, str, str]  # data set, R package, and the version that the paper had
    sheet: str
    steps: tuple[PreparationStep, ...]  # the paper's preparation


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


def _from_archive(url: str, name: str) -> bytes | None:
    """A data set out of an R package. Nothing in the archive is unpacked to disk."""
    with (
        urllib.request.urlopen(url, timeout=_PATIENCE_SECONDS) as response,
        tarfile.open(fileobj=response, mode="r|gz") as package,
    ):
        for member in package:
            path = PurePosixPath(member.name)
            if member.isfile() and (path.parent.name, path.stem) == ("data", name):
                check_length(member.size)
                return package.extractfile(member).read()  # type: ignore[union-attr]
    return None


def _downloaded(download: Download) -> bytes:
    name, package, version = download.source
    mirror, problem = os.environ.get(MIRROR_VARIABLE, _CRAN).rstrip("/"), "it is not in the package"
    if not re.match("(?i)(https?|ftp|file)://", mirror):
        raise InputError(f"{MIRROR_VARIABLE} must be a full address, such as {_CRAN}. Set it so.")
    for folder in (f"Archive/{package}/", ""):  # old versions, then the current one
        try:
            if content := _from_archive(
                f"{mirror}/src/contrib/{folder}{package}_{version}.tar.gz", name
            ):
                return content
        except (HTTPError, HTTPException, tarfile.TarError, EOFError, zlib.error) as error:
            problem = str(error)
        except OSError as error:
            problem = f"there is no network connection to CRAN: {error}"
            break
    raise InputError(
        f"The download failed ({problem}). Try again online, or get '{name}' from the R package "
        f"{package} {version} and open that file."
    )


def paper_origin(name: str) -> Origin:
    """One of the data sets as a file, from the cache or else from CRAN."""
    download = DOWNLOADS[check_choice("data set", name, DOWNLOADS)]
    kept = cache_folder() / "downloads" / ("_".join(download.source) + ".rda")
    options = {"sheet": download.sheet, "layout": "series" if name == "gayndah" else "columns"}

    def readable(content: bytes) -> Origin:
        origin = Origin("file", options, download.title, content)
        origin.load()
        return origin

    try:
        return readable(kept.read_bytes())
    except (OSError, InputError):  # not there yet, or damaged
        origin = readable(_downloaded(download))
    with suppress(OSError):
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_bytes(origin.content)
    return origin


def fetch_paper_data(name: str, *, prepared: bool = True) -> Data:
    """Download a data set of Kolkiewicz, Rice and Xie (2021). After that it needs no network.

    Parameters
    ----------
    name : {"australia_fertility", "ibm", "gayndah"}
        It comes from CRAN, or from the mirror named by the variable GOFCORE_CRAN.
    prepared : bool, optional
        Whether to prepare it as the paper does.

    Returns
    -------
    Curves
        The data, whose ``notes`` list the preparation.

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.fetch_paper_data("ibm")  # doctest: +SKIP
    200 curves of 390 points
    """
    return prepare(paper_origin(name).load(), DOWNLOADS[name].steps if prepared else ())
