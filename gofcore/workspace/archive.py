"""Opens the report's archive as a saved analysis. It is untrusted, and its script is never run."""

import json
import zipfile
from dataclasses import asdict, dataclass, field, replace
from io import BytesIO
from typing import Any

from gofcore.analysis.settings import Settings
from gofcore.base.errors import InputError, check_count, check_version
from gofcore.base.results import RESULT_FORMAT
from gofcore.data.containers import Data
from gofcore.data.limits import MOST_FILE_BYTES
from gofcore.data.preparation import PreparationStep, prepare
from gofcore.data.sample import Sample
from gofcore.io.reading.sources import Source, content_of
from gofcore.workspace.analysis import Analysis, NewFile
from gofcore.workspace.records import refusing_damage

RESULTS, SCRIPT_FOLDER, SCRIPT = "results.json", "script/", "script/repeat.py"
NEW_DATA_FOLDER = "new_data/"
_MOST_RESULT_BYTES = 2**29  # parsed, JSON takes several times its size
_CURE = "Download it again from the Report page."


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
    _as_read: Sample = field(repr=False)


def as_read(saved: SavedAnalysis) -> Sample:
    """Its sample before the steps."""
    return saved._as_read  # noqa: SLF001


def _top_folder(archive: zipfile.ZipFile) -> str | None:
    """Where the report's files lie: in a folder, if the user has unpacked and zipped them again."""
    names = set(archive.namelist())
    folders = (name.removesuffix(SCRIPT) for name in names if name.endswith(SCRIPT))
    return min((each for each in folders if each + RESULTS in names), default=None)


def is_archive(content: bytes) -> bool:
    """Whether these bytes are a zip from the Report page, and not one of data files."""
    try:
        return _top_folder(zipfile.ZipFile(BytesIO(content))) is not None
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return False


def _member(archive: zipfile.ZipFile, name: str, most: int) -> bytes:
    """Read into memory only, and never beyond its declared size, so no name or size can do harm."""
    if archive.getinfo(name).file_size > most:
        raise InputError(f"'{name[:60]}' in the archive exceeds {most // 2**20} MB. {_CURE}")
    return archive.read(name)


def _data_file(archive: zipfile.ZipFile, top: str, kind: str) -> bytes:
    if kind == "download":
        raise InputError(
            "The archive does not hold its data, which came from CRAN. Download them on the Data "
            "page, or run the archive's script yourself."
        )
    if kind != "file":
        return b""
    beside = (x for x in archive.namelist() if x.startswith(top + SCRIPT_FOLDER))
    files = [x for x in beside if not x.endswith(("/", SCRIPT, "/.DS_Store"))]
    if len(files) != 1:
        raise InputError(
            f"The archive must hold one data file beside its script, not {len(files)}. {_CURE}"
        )
    return _member(archive, files[0], MOST_FILE_BYTES)


def _new_file(archive: zipfile.ZipFile, top: str) -> NewFile | None:
    for name in archive.namelist():
        if name.startswith(top + NEW_DATA_FOLDER) and not name.endswith(("/", "/.DS_Store")):
            return NewFile(name.rpartition("/")[2], _member(archive, name, MOST_FILE_BYTES))
    return None


def _opened(content: bytes) -> tuple[Analysis, dict[str, Any]]:
    """The analysis, and its settings as they are stored."""
    if not is_archive(content):
        raise InputError(
            "This is not a saved analysis, or it is cut short. Give the zip from the Report page."
        )
    with refusing_damage("archive", _CURE):
        archive = zipfile.ZipFile(BytesIO(content))
        top = _top_folder(archive) or ""
        stored = json.loads(_member(archive, top + RESULTS, _MOST_RESULT_BYTES))
        check_version("archive", check_count("format", stored["format"]), RESULT_FORMAT)
        about, settings = stored["data"], dict(stored["settings"])
        # The stored n_null is the most that could be drawn, also where the user had set none.
        unset = stored["decomposition"]["settings"].get("early_stopping")
        plain = about | {
            "settings": settings | ({"n_null": None} if unset else {}),
            "choices": stored.get("choices", {}),
        }
        file = _data_file(archive, top, about["source"])
        analysis = Analysis.from_plain(plain, str(about["name"]), file)
        analysis = replace(analysis, new_data=_new_file(archive, top))
    usual = asdict(Settings())
    given = {name: value for name, value in analysis.given.items() if value != usual[name]}
    return replace(analysis, given=given), settings


def analysis_in(content: bytes) -> Analysis:
    """The analysis that an archive holds. Nothing has been read or prepared yet."""
    return _opened(content)[0]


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
    analysis, settings = _opened(content_of(source)[0])
    steps, raw = analysis.preparation, analysis.origin.load()
    return SavedAnalysis(prepare(raw, steps), steps, settings, raw)
