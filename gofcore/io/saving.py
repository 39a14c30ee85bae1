"""Writes a file whole or not at all."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from gofcore.base.errors import InputError


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A new file that takes the place of ``path`` if the block ends well.

    It is made at once, so a place that cannot be written is known before any long work.
    """
    target = path.resolve()  # a link keeps pointing at the file
    draft = target.with_name(f".{uuid.uuid4().hex}.draft")
    try:
        if target.is_dir():
            raise IsADirectoryError(0, "It is a folder")
        if target.exists() and not target.is_file():  # a device or a pipe cannot be replaced
            with path.open("wb") as file:
                yield file
            return
        with draft.open("xb") as file:
            yield file
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"Cannot write '{path}': {error.strerror}. Choose another place."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()
