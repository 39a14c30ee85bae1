"""A bounded cache of simulated nulls, in memory and on disk. Any failure costs only time."""

import hashlib
import io
import os
import threading
import uuid
from collections import OrderedDict
from contextlib import suppress
from pathlib import Path

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.places import cache_folder

MEMORY_BYTES = 64 * 2**20
DISK_BYTES = 256 * 2**20  # a server that writes nothing sets it to 0
_FILE_BYTES = 256  # more than a file's checksum and header
_FORMAT = "nulls-v1"  # a file is the SHA-256 of its key and body, then the body in .npy form

_memory: OrderedDict[str, Array] = OrderedDict()
_lock = threading.Lock()
_room: dict[Path, int] = {}  # bytes that may be written before the folder is listed again


def folder() -> Path:
    return cache_folder() / _FORMAT


def load(key: str, on_disk: bool) -> Array | None:
    """The replicates cached under a key, or None."""
    with _lock:
        if key in _memory:
            _memory.move_to_end(key)
            return _memory[key]
    replicates = _read(key) if on_disk else None
    if replicates is not None:
        _remember(key, replicates)
    return replicates


def save(key: str, replicates: Array, on_disk: bool) -> None:
    """Cache replicates in memory and, if ``on_disk``, in a file."""
    _remember(key, replicates)
    if on_disk and DISK_BYTES:
        with suppress(OSError):
            _write(key, replicates)
            _charge_disk(replicates.nbytes + _FILE_BYTES)


def clear_memory() -> None:
    with _lock:
        _memory.clear()


def _remember(key: str, replicates: Array) -> None:
    with _lock:
        _memory[key] = replicates
        _memory.move_to_end(key)
        # The flat charge bounds the number of entries too.
        held = sum(entry.nbytes + 2**16 for entry in _memory.values())
        while held > MEMORY_BYTES:
            held -= _memory.popitem(last=False)[1].nbytes + 2**16


def _checksum(key: str, body: bytes) -> bytes:
    return hashlib.sha256(key.encode() + body).digest()


def _read(key: str) -> Array | None:
    try:
        content = (folder() / key).read_bytes()
    except OSError:
        return None
    if content[:32] != _checksum(key, content[32:]):
        return None
    with suppress(OSError):
        os.utime(folder() / key)  # the oldest files go first
    return np.load(io.BytesIO(content[32:]), allow_pickle=False)


def _write(key: str, replicates: Array) -> None:
    body = io.BytesIO()
    np.save(body, replicates, allow_pickle=False)
    folder().mkdir(parents=True, exist_ok=True)
    draft = folder() / f"{uuid.uuid4().hex}.draft"
    try:
        draft.write_bytes(_checksum(key, body.getvalue()) + body.getvalue())
        draft.replace(folder() / key)
    finally:
        draft.unlink(missing_ok=True)


def _charge_disk(size: int) -> None:
    """Listing thousands of files is slow, so a trim makes room for many writes."""
    _room[folder()] = _room.get(folder(), 0) - size
    if _room[folder()] < 0:
        _room[folder()] = DISK_BYTES // 16
        _trim_disk(DISK_BYTES - DISK_BYTES // 16)


def _trim_disk(most: int) -> None:
    held = 0
    files = [(path.stat(), path) for path in folder().iterdir()]
    for status, path in sorted(files, key=lambda entry: -entry[0].st_mtime):
        held += status.st_size
        if held > most:
            path.unlink(missing_ok=True)
