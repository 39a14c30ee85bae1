"""Where analyses are kept: in the user's data folder, or in memory.

Each is a record, its file, and any files of new observations by their fingerprints.
"""

import copy
import os
import re
import shutil
import threading
import time
import uuid
import zipfile
from collections import OrderedDict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from types import MappingProxyType
from typing import IO

from gofcore.base.errors import InputError
from gofcore.workspace.history import MOST_FILES
from gofcore.workspace.records import refusing_damage, title_in

_RECORD, _FILE, _MEMBER, _DRAFT = "analysis.json", "data.zip", "data", ".draft-"
_ABANDONED_SECONDS = 3600  # after which a draft is no longer being written
_BYTES_AN_ENTRY = 2**16  # charged in memory, so that the number of entries is bounded too
_NEW = "new-"

Files = Mapping[str, bytes]
_NONE: Files = MappingProxyType({})


def is_key(text: object) -> bool:
    return isinstance(text, str) and bool(re.fullmatch("[0-9a-f]{32}", text))


@dataclass(frozen=True)
class Entry:
    """An analysis in the folder. If it cannot be read, ``title`` says why."""

    key: str
    title: str
    used: float  # seconds since 1970
    is_damaged: bool = False


@dataclass(frozen=True)
class _Held:
    record: bytes
    content: bytes
    new_files: Files
    owner: str
    used: float


class MemoryStore:
    """Keeps analyses for some hours after their last use, and lists none. The oldest go first."""

    def __init__(self, most_bytes: int = 2**30, hours: float = 12) -> None:
        self.most_bytes, self.hours, self.owner = most_bytes, hours, ""
        self.lock = threading.RLock()
        self._held: OrderedDict[str, _Held] = OrderedDict()

    def for_owner(self, owner: str) -> "MemoryStore":
        """The same memory, as one browser uses it."""
        view = copy.copy(self)
        view.owner = owner
        return view

    def own_keys(self) -> list[str]:
        """The longest unused first."""
        with self.lock:
            return [key for key, each in self._held.items() if each.owner == self.owner]

    @property
    def size(self) -> int:
        held = ((each.content, *each.new_files.values()) for each in self._held.values())
        files = {id(content): len(content) for contents in held for content in contents}
        return sum(files.values()) + sum(
            len(x.record) + _BYTES_AN_ENTRY for x in self._held.values()
        )

    def _trim(self) -> None:
        expired = time.time() - 3600 * self.hours
        for key, each in list(self._held.items()):
            if each.used >= expired and self.size <= self.most_bytes:
                break
            del self._held[key]

    def record(self, key: str) -> bytes | None:
        with self.lock:
            self._trim()
            return self._held[key].record if key in self._held else None

    def content(self, key: str) -> bytes:
        return self._held[key].content

    def new_files(self, key: str) -> Files:
        return self._held[key].new_files

    def write(self, key: str, record: bytes, content: bytes, new_files: Files = _NONE) -> None:
        with self.lock:
            self._held[key] = _Held(record, content, new_files, self.owner, time.time())
            self._held.move_to_end(key)
            # One user's uploads must not push out everybody else's, nor examples their own uploads.
            alike = [x for x in self.own_keys() if bool(self.content(x)) == bool(content)]
            for old in alike[:-MOST_FILES]:
                del self._held[old]
            self._trim()

    def touch(self, key: str) -> None:
        with self.lock:
            if key in self._held:
                self._held[key] = replace(self._held[key], used=time.time())
                self._held.move_to_end(key)

    def forget(self, key: str) -> None:
        with self.lock:
            if key in self.own_keys():
                del self._held[key]


def _private_file(path: Path) -> IO[bytes]:
    return open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o600))


def _flush(file: IO[bytes]) -> None:
    file.flush()
    os.fsync(file.fileno())


def _write_checked(path: Path, content: bytes) -> None:
    """The zip is there for its checksum."""
    with _private_file(path) as file:
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr(_MEMBER, content)
        _flush(file)


def _checked_content(path: Path) -> bytes:
    with refusing_damage("stored file", ""), zipfile.ZipFile(path) as file:
        return file.read(_MEMBER)


class FolderStore:
    """A folder for each analysis, which only its owner can read. The longest unused go first.

    Everything is written under a draft's name and then renamed, so a crash leaves what was there.
    """

    def __init__(self, folder: Path, most_bytes: int = 2**31, most_entries: int = 100) -> None:
        self.folder, self.most_bytes, self.most_entries = folder, most_bytes, most_entries
        self.lock = threading.RLock()

    def record(self, key: str) -> bytes | None:
        if not is_key(key) or not os.path.isdir(self.folder / key):
            return None
        with refusing_damage("stored analysis", ""):
            return (self.folder / key / _RECORD).read_bytes()

    def content(self, key: str) -> bytes:
        return _checked_content(self.folder / key / _FILE)

    def new_files(self, key: str) -> Files:
        paths = (self.folder / key).glob(f"{_NEW}*")
        return {path.name.removeprefix(_NEW): _checked_content(path) for path in paths}

    def write(self, key: str, record: bytes, content: bytes, new_files: Files = _NONE) -> None:
        place, draft = self.folder / key, self.folder / f"{_DRAFT}{uuid.uuid4().hex}"
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            draft.mkdir(mode=0o700)
            with _private_file(draft / _RECORD) as file:
                file.write(record)
                _flush(file)
            added = [name for name in new_files if not (place / f"{_NEW}{name}").exists()]
            for name in added:
                _write_checked(draft / f"{_NEW}{name}", new_files[name])
            if place.exists():
                for name in (*(f"{_NEW}{name}" for name in added), _RECORD):
                    (draft / name).replace(place / name)
            else:
                _write_checked(draft / _FILE, content)
                draft.replace(place)
            for path in place.glob(f"{_NEW}*"):
                if path.name.removeprefix(_NEW) not in new_files:
                    path.unlink()
        except OSError as error:
            raise InputError(f"Cannot write to {self.folder}: {error.strerror}.") from None
        finally:
            shutil.rmtree(draft, ignore_errors=True)
        self.touch(key)
        with suppress(OSError):  # another server may be trimming too
            self._trim(key)

    def _last_uses(self) -> list[tuple[float, str]]:
        """With the keys, the latest first."""
        found = []
        for path in self.folder.glob("*"):
            with suppress(OSError):
                found += [(path.stat().st_mtime, path.name)] if is_key(path.name) else []
        return sorted(found, reverse=True)

    def own_keys(self) -> list[str]:
        return [key for _, key in reversed(self._last_uses())]

    def _trim(self, spared: str) -> None:
        held = 0
        for count, (_, key) in enumerate(self._last_uses(), 1):
            held += sum(file.stat().st_size for file in (self.folder / key).glob("*"))
            if key != spared and (held > self.most_bytes or count > self.most_entries):
                shutil.rmtree(self.folder / key, ignore_errors=True)
        self._remove_drafts(time.time() - _ABANDONED_SECONDS)

    def _remove_drafts(self, before: float) -> None:
        for draft in self.folder.glob(f"{_DRAFT}*"):
            if draft.stat().st_mtime <= before:
                shutil.rmtree(draft, ignore_errors=True)

    def touch(self, key: str) -> None:
        with suppress(OSError):
            os.utime(self.folder / key, ns=(time.time_ns(),) * 2)

    def forget(self, key: str) -> None:
        """With what a crash left of any analysis, for that may be this one's file."""
        try:
            with self.lock:
                if is_key(key) and (self.folder / key).exists():
                    shutil.rmtree(self.folder / key)
                self._remove_drafts(time.time())
        except OSError as error:
            raise InputError(
                f"Cannot delete {self.folder / key}: {error.strerror}. Delete it by hand."
            ) from None

    def entries(self) -> list[Entry]:
        """The last used first."""
        found = []
        for used, key in self._last_uses():
            try:
                found.append(Entry(key, title_in(self.record(key) or b""), used))
            except InputError as error:
                found.append(Entry(key, str(error), used, is_damaged=True))
        return found


Store = MemoryStore | FolderStore
