"""Compressed files, measured before anything trusts their size."""

import bz2
import gzip
import io
import lzma
import math
import re
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from gofcore.base.errors import InputError, quiet_warnings
from gofcore.data.limits import MOST_UNPACKED_BYTES, MOST_VALUES, check_cells
from gofcore.io.reading.ranges import columns_up_to
from gofcore.io.reading.sources import zipped

R_DATA = rb"RD[XAB][23]\n|X\n\x00\x00\x00[\x02\x03]"
_PIECE = 2**22
_OPENERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ": lzma.open,
}
_DIMENSION = re.compile(rb'dimension ref="\w+:([A-Z]+)(\d+)"')
_CELL = re.compile(rb"<(?:\w+:)?c\s[^>]*?\br=[\"']([A-Za-z]+)(\d+)")


@contextmanager
def opening(kind: str, content: bytes) -> Iterator[None]:
    """Parsers fail on a damaged file in too many ways to list."""
    try:
        with quiet_warnings():
            yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in a parser written in Rust is no Exception
        raise InputError(
            f"This {kind} file cannot be opened: it is damaged, protected, or cut short at byte "
            f"{len(content):,} ({str(error)[:100] or type(error).__name__}). Save it again."
        ) from None


def _check_unpacked(size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        raise InputError(
            f"Unpacked, the file would exceed the limit of {MOST_UNPACKED_BYTES // 2**20:,} MB. "
            "Save only the part that you need."
        )


def check_r_size(size: int) -> None:
    """R's format has no table of contents, and its parser takes many times a file's size."""
    if size > 8.2 * MOST_VALUES:
        raise InputError(
            f"The R file holds over {size // 8:,} values; the limit is {MOST_VALUES:,} in all. "
            "Save only the part that you need."
        )


def tar_as_zip(content: bytes) -> bytes:
    with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as archive:
        files = (each for each in archive if each.isreg() and not each.issparse())
        return zipped((archive.extractfile(x).read(), x.name) for x in files)  # type: ignore[union-attr]


def unpacked(content: bytes) -> bytes:
    """The inside of a gzip, bzip2 or xz file; anything else as it is."""
    for magic, opener in _OPENERS.items():
        if content.startswith(magic):
            size, is_r = 0, None
            with opener(io.BytesIO(content)) as stream:
                while piece := stream.read(_PIECE):
                    size += len(piece)
                    _check_unpacked(size)
                    is_r = re.match(R_DATA, piece) if size == len(piece) else is_r
                    check_r_size(size * bool(is_r))
                stream.seek(0)
                return stream.read()
    return content


def open_zip(content: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    _check_unpacked(sum(member.file_size for member in archive.infolist()))
    return archive


def check_workbook(archive: zipfile.ZipFile) -> None:
    """One stray cell far out makes a reader allocate the whole rectangle up to it.

    Reading every member also proves, by its checksum, that its declared size is true.
    """
    for member in archive.infolist():
        rows = columns = 0
        tail = b""
        with archive.open(member) as stream:
            while piece := stream.read(_PIECE):
                if not tail and (corner := _DIMENSION.search(piece, 0, 2000)):
                    shape = int(corner[2]), columns_up_to(corner[1])
                    if member.file_size > 8 * math.prod(shape):  # some programs claim all the sheet
                        check_cells(*shape)
                if cells := _CELL.findall(tail + piece):
                    letters = max({cell[0].upper() for cell in cells}, key=lambda s: (len(s), s))
                    rows = max(rows, *{int(cell[1]) for cell in cells})
                    columns = max(columns, columns_up_to(letters))
                    check_cells(
                        rows, columns, "Delete stray cells far from the data, or save less."
                    )
                tail = piece[-200:]


def check_open_document(archive: zipfile.ZipFile) -> None:
    """The same for ODS, in which a row or a cell can say that it repeats."""
    rows = columns = 0
    for row in archive.read("content.xml").split(b"<table:table-row")[1:]:
        own = re.match(rb'[^>]*rows-repeated="(\d+)"', row)
        rows += int(own[1]) if own else 1
        if b"office:value-type" in row:  # empty cells at the end of a row or a sheet cost nothing
            filled = row[: row.index(b">", row.rindex(b"office:value-type"))]
            counts = [int(x) for x in re.findall(rb'columns-repeated="(\d+)"', filled)]
            columns = max(columns, filled.count(b"<table:table-cell") + sum(counts))
            check_cells(rows, columns, "Delete stray cells far from the data, or save less.")
        rows *= b"</table:table>" not in row


def check_matlab(content: bytes) -> None:
    """Walks the compressed variables of a version 5 file."""
    order = "<" if content[126:128] == b"IM" else ">"
    position, size = 128, 0
    while position + 8 <= len(content):
        kind, length = struct.unpack_from(order + "II", content, position)
        if kind == 15:  # compressed; the tag inside gives the size
            inner = zlib.decompressobj().decompress(content[position + 8 : position + 4096], 8)
            size += struct.unpack(order + "II", inner)[1]
            _check_unpacked(size)
        position += 8 + length
