"""The one reader behind ``gofcore.read``, the commands and the dashboard.

bytes -> format (formats, text, variables) -> ``Sheet`` -> layout (layouts, wide, stacked).
"""

import os
from pathlib import Path
from typing import IO, Any

from gofcore.base.errors import InputError
from gofcore.data.containers import Data
from gofcore.data.limits import MOST_FILE_BYTES
from gofcore.io.reading.options import ReadLog, ReadOptions

Source = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]


def _check_length(size: int) -> None:
    if size > MOST_FILE_BYTES:
        raise InputError(
            f"The file is larger than the limit of {MOST_FILE_BYTES // 2**20} MB. "
            "Save fewer curves, or use a compact format such as Parquet."
        )


def user_path(path: str | os.PathLike[str]) -> Path:
    """With ~ expanded. Unlike pathlib, this leaves alone a name such as Excel's "~$book.xlsx"."""
    return Path(os.path.expanduser(path))


def content_of(source: Source) -> tuple[bytes, str]:
    """The bytes and the name of a path, an open file, or text with more than one line."""
    if hasattr(source, "read"):
        content = source.read(MOST_FILE_BYTES + 1)
        name = Path(str(getattr(source, "name", ""))).name
        return (content.encode() if isinstance(content, str) else content), name
    if isinstance(source, bytes):
        return source, ""
    if isinstance(source, str) and "\n" in source:
        return source.encode(errors="replace"), "Pasted text"
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Cannot read a {type(source).__name__}. Give a path, a file or text.")
    try:
        path = user_path(source)
        _check_length(path.stat().st_size)
        with path.open("rb") as file:
            return file.read(MOST_FILE_BYTES + 1), path.name
    except OSError as error:
        raise InputError(f"Cannot open '{source}': {error.strerror}. Check the path.") from None


def read_content(content: bytes, name: str, log: ReadLog) -> Data:
    # Imported here because pandas and pyarrow would slow every import of gofcore.
    from gofcore.io.reading.formats import open_sheet
    from gofcore.io.reading.layouts import read_sheet

    _check_length(len(content))
    sheet, layout = open_sheet(content, log)
    return read_sheet(sheet, name, log, layout)


def read(source: Source, **options: Any) -> Data:
    """Read curves or a table. The result's ``notes`` say how; its ``warnings`` name any doubt.

    Keywords override each guess: layout, sheet, encoding, delimiter, decimal, header, skip_rows,
    label, group, time, value, period, day_first, points, covariates and missing.
    """
    log = ReadLog(ReadOptions.of(options))
    return read_content(*content_of(source), log)
