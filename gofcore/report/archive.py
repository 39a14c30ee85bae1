"""Opens the report's archive as a saved analysis. It is untrusted, and its script is never run."""

import inspect
import json
import zipfile
from dataclasses import dataclass
from io import BytesIO
from typing import Any

from gofcore.analysis.settings import Settings
from gofcore.base.errors import InputError, check_count, check_version
from gofcore.base.results import RESULT_FORMAT
from gofcore.data.containers import Data
from gofcore.data.limits import MOST_FILE_BYTES
from gofcore.data.preparation import PreparationStep, prepare
from gofcore.io.origin import LOADERS, MOST_SIMULATED, Origin
from gofcore.io.reading.sources import Source, content_of

RESULTS, SCRIPT_FOLDER, SCRIPT = "results.json", "script/", "script/repeat.py"
_MOST_RESULT_BYTES = 2**29  # parsed, JSON takes several times its size
_CURE = "Download it again from the Report page."


@dataclass(frozen=True)
class Recipe:
    """What an archive says was done. Nothing has been read or prepared yet."""

    origin: Origin
    steps: tuple[PreparationStep, ...]
    settings: Settings
    stored_settings: dict[str, Any]


@dataclass(frozen=True, eq=False)
class SavedAnalysis:
    """What `open_analysis` returns.

    Attributes
    ----------
    data : Curves or Table
        The sample, after its preparation steps.
    steps : tuple
        Those steps, as `prepare` takes them.
    settings : dict
        The settings, as in the archive's results.json.
    """

    data: Data
    steps: tuple[PreparationStep, ...]
    settings: dict[str, Any]


def is_archive(content: bytes) -> bool:
    """Whether these bytes are a zip from the Report page, and not one of data files."""
    try:
        return {RESULTS, SCRIPT} <= set(zipfile.ZipFile(BytesIO(content)).namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return False


def _member(archive: zipfile.ZipFile, name: str, most: int) -> bytes:
    """Read into memory only, and never beyond its declared size, so no name or size can do harm."""
    if archive.getinfo(name).file_size > most:
        raise InputError(f"'{name[:60]}' in the archive exceeds {most // 2**20} MB. {_CURE}")
    return archive.read(name)


def _origin(archive: zipfile.ZipFile, about: dict[str, Any]) -> Origin:
    kind, options = about["source"], dict(about["options"])
    if kind == "file":
        beside = [x for x in archive.namelist() if x.startswith(SCRIPT_FOLDER) and x != SCRIPT]
        if len(files := [name for name in beside if not name.endswith("/")]) != 1:
            raise InputError(
                f"The archive must hold one data file beside its script, not {len(files)}. {_CURE}"
            )
        content = _member(archive, files[0], MOST_FILE_BYTES)
        return Origin(kind, options, str(about["name"]), content)
    if kind == "download":
        raise InputError(
            "The archive does not hold its data, which came from CRAN. Download them on the Data "
            "page, or run the archive's script yourself."
        )
    inspect.signature(LOADERS[kind]).bind(**options)
    check_count("n", options.get("n", 1), maximum=MOST_SIMULATED)
    return Origin(kind, options)


def _recipe(archive: zipfile.ZipFile) -> Recipe:
    stored = json.loads(_member(archive, RESULTS, _MOST_RESULT_BYTES))
    check_version("archive", check_count("format", stored["format"]), RESULT_FORMAT)
    settings = dict(stored["settings"])
    # The stored n_null is the most that could be drawn, also where the user had set none.
    unset = {"n_null": None} if stored["decomposition"]["settings"].get("early_stopping") else {}
    origin, steps = _origin(archive, stored["data"]), tuple(stored["data"]["steps"])
    return Recipe(origin, steps, Settings.from_plain(settings | unset), settings)


def recipe_in(content: bytes) -> Recipe:
    """The source, steps and settings that an archive holds."""
    if not is_archive(content):
        raise InputError(
            "This is not a saved analysis, or it is cut short. Give the zip from the Report page."
        )
    try:
        return _recipe(zipfile.ZipFile(BytesIO(content)))
    except InputError:
        raise
    except Exception as error:  # a zip and its JSON can be damaged in too many ways to list
        cause = f"{type(error).__name__}: {str(error)[:80]}"
        raise InputError(f"The archive is damaged ({cause}). {_CURE}") from None


def open_analysis(source: Source) -> SavedAnalysis:
    """Open the zip that the Report page, or ``gofcore report``, saved.

    Parameters
    ----------
    source : path, open file or bytes
        The archive. The script in it is never run.

    Returns
    -------
    SavedAnalysis
        Its ``data`` are read and prepared again, as they were.

    Examples
    --------
    >>> import gofcore as gc
    >>> saved = gc.open_analysis("gofcore.zip")  # doctest: +SKIP
    >>> gc.gaussianity_test(saved.data, k=saved.settings["k"])  # doctest: +SKIP
    """
    recipe = recipe_in(content_of(source)[0])
    data = prepare(recipe.origin.load(), recipe.steps)
    return SavedAnalysis(data, recipe.steps, recipe.stored_settings)
