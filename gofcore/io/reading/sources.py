"""From a path, a folder, several files or a stream to bytes. Several files become one zip."""

import io
import os
import re
import sys
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import IO

from gofcore.base.errors import InputError
from gofcore.data.limits import MOST_FILE_BYTES, MOST_FILES, check_file_count

OneSource = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]
Source = OneSource | Sequence[OneSource]


def check_length(size: int) -> None:
    if size > MOST_FILE_BYTES:
        raise InputError(
            f"The file is larger than the limit of {MOST_FILE_BYTES // 2**20} MB. "
            "Save fewer curves, or use a compact format such as Parquet."
        )


def user_path(path: str | os.PathLike[str]) -> Path:
    """With ~ expanded. Unlike pathlib, this leaves alone a name such as Excel's "~$book.xlsx"."""
    return Path(os.path.expanduser(path))


def zipped(files: Iterable[tuple[bytes, str]]) -> bytes:
    """The same files always give the same bytes."""
    buffer, names = io.BytesIO(), set[str]()
    with zipfile.ZipFile(buffer, "w") as archive:
        for number, (content, name) in enumerate(files, 1):
            check_file_count(number)
            check_length(buffer.tell() + len(content))
            name = name if name and name not in names else f"{number} {name}".strip()
            names.add(name)
            archive.writestr(zipfile.ZipInfo(_as_text(name)), content)
    return buffer.getvalue()


def _files_in(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        paths = (Path(parent, name) for name in sorted(names) if not name.startswith("."))
        yield from (path for path in paths if path.is_file())


def _zipped_paths(paths: list[Path], top: Path) -> bytes:
    check_file_count(len(paths))
    check_length(sum(path.stat().st_size for path in paths))
    return zipped((path.read_bytes(), path.relative_to(top).as_posix()) for path in paths)


def _several(sources: Sequence[OneSource]) -> tuple[bytes, str]:
    if not sources:
        raise InputError("The list of files is empty. Check the pattern that made it.")
    if len(sources) == 1:
        return content_of(sources[0])
    paths = [user_path(x).absolute() for x in sources if isinstance(x, str | os.PathLike)]
    if len(paths) == len(set(paths)) == len(sources) and all(map(os.path.isfile, paths)):
        return _zipped_paths(paths, Path(os.path.commonpath(paths))), f"{len(paths):,} files"
    return zipped(map(content_of, sources)), f"{len(sources):,} files"


def _as_text(name: str) -> str:
    """A file's name that is not UTF-8 is taken as Latin-1."""
    return re.sub("[\udc80-\udcff]", lambda byte: chr(ord(byte[0]) - 0xDC00), name)


def content_of(source: Source) -> tuple[bytes, str]:
    """The bytes and a name. Text with more than one line is the data itself."""
    content, name = _content_of(source)
    return content, _as_text(name)


def _content_of(source: Source) -> tuple[bytes, str]:
    if hasattr(source, "read"):
        content = source.read(MOST_FILE_BYTES + 1)
        with suppress(OSError, AttributeError):
            if not content and source.tell():  # type: ignore[union-attr]
                raise InputError("This buffer has been read to its end. Call its seek(0) first.")
        name = Path(str(getattr(source, "name", ""))).name
        return (content.encode() if isinstance(content, str) else content), name
    if isinstance(source, bytes):
        return source, ""
    if isinstance(source, str) and "\n" in source:
        return source.encode(errors="replace"), "Pasted text"
    try:
        if isinstance(source, list | tuple | Iterator):
            return _several(list(islice(source, MOST_FILES + 1)))
        if not isinstance(source, str | os.PathLike):
            raise InputError(f"Cannot read a {type(source).__name__}. Give a path, a file or text.")
        if os.fspath(source) == "-":
            return content_of(getattr(sys.stdin, "buffer", sys.stdin))[0], "Standard input"
        path = user_path(source)
        if path.is_dir():
            paths = list(islice(_files_in(path), MOST_FILES + 1))
            return _zipped_paths(paths, path), path.resolve().name
        check_length(path.stat().st_size)
        with path.open("rb") as file:
            return file.read(MOST_FILE_BYTES + 1), path.name
    except OSError as error:
        raise InputError(
            f"Cannot open '{_as_text(str(error.filename))}': {error.strerror}. Check the path."
        ) from None
