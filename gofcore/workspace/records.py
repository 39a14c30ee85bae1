"""The stored form of an analysis and its history: JSON, beside the user's file."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from gofcore.base.errors import InputError, check_count, check_version
from gofcore.data.sample import Sample
from gofcore.wording.phrases import counted
from gofcore.workspace.analysis import Analysis, NewFile
from gofcore.workspace.history import History

RECORD_FORMAT = 1
_MOST_LETTERS = 2**20  # of the past, and of the future; a selection can list many rows


@contextmanager
def refusing_damage(what: str, cure: str) -> Iterator[None]:
    """Any failure in the block becomes an `InputError`."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # a zip and its JSON can be damaged in too many ways to list
        cause = f"{type(error).__name__}: {str(error)[:80]}"
        raise InputError(f"The {what} is damaged ({cause}). {cure}".strip()) from None


def _plain(analysis: Analysis) -> dict[str, Any]:
    new = analysis.new_data
    return analysis.to_plain() | ({"new_data": [new.name, new.fingerprint]} if new else {})


def _nearest(analyses: tuple[Analysis, ...], key: str) -> Iterator[dict[str, Any]]:
    letters = 0
    for plain in (_plain(each) for each in analyses if each.key == key):
        letters += len(json.dumps(plain))
        if letters > _MOST_LETTERS:
            return
        yield plain


def record_of(history: History, data: Sample) -> bytes:
    """The present data set's part of the history, with the keys of those before and after it."""
    key = history.present.key
    earlier, later = (
        next((each.key for each in analyses if each.key != key), None)
        for analyses in (history.past[::-1], history.future)
    )
    record = {
        "format": RECORD_FORMAT,
        "name": data.name,
        "size": repr(data),
        "file_name": history.present.origin.file_name,
        "present": _plain(history.present),
        "past": [*_nearest(history.past[::-1], key)][::-1],
        "future": [*_nearest(history.future, key)],
        "earlier": earlier,
        "later": later,
    }
    return json.dumps(record).encode()


def _parsed(record: bytes) -> dict[str, Any]:
    stored = json.loads(record)
    check_version("stored analysis", check_count("format", stored["format"]), RECORD_FORMAT)
    return stored


def title_in(record: bytes) -> str:
    with refusing_damage("stored analysis", ""):
        stored = _parsed(record)
        count = len(stored["present"]["steps"])
        title = f"{stored['name']}: {stored['size']}"
        return f"{title}, after {counted(count, 'step')}" if count else title


class Stored(NamedTuple):
    history: History
    earlier: str | None
    later: str | None


def stored_in(record: bytes, content: bytes, key: str, new_files: Mapping[str, bytes]) -> Stored:
    def analysis(plain: dict[str, Any]) -> Analysis:
        name, fingerprint = plain.get("new_data", ("", None))
        new = NewFile(str(name), new_files[fingerprint]) if fingerprint else None
        found = Analysis.from_plain(plain, stored["file_name"], content)
        return replace(found, key=key, new_data=new)

    with refusing_damage("stored analysis", ""):
        stored = _parsed(record)
        past, future = (tuple(map(analysis, stored[name])) for name in ("past", "future"))
        history = History(analysis(stored["present"]), past, future)
        return Stored(history, stored["earlier"], stored["later"])
