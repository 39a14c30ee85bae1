"""``Workspace``: one browser tab's analysis, which it changes, undoes and keeps in a store."""

import threading
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakSet

from gofcore.base.errors import InputError
from gofcore.data.preparation import PreparationStep
from gofcore.io.origin import FIRST_EXAMPLE, Origin
from gofcore.io.reading.options import ReadLog
from gofcore.workspace import changes
from gofcore.workspace.address import (
    ADDRESS_FORMAT,
    KEY,
    lesson_in,
    lesson_link,
    read_address,
    spelled_out,
)
from gofcore.workspace.analysis import Analysis, new_key
from gofcore.workspace.archive import analysis_in, is_archive
from gofcore.workspace.history import MOST_CHANGES, History
from gofcore.workspace.loading import Loaded, load
from gofcore.workspace.records import Stored, record_of, stored_in
from gofcore.workspace.steps import Step
from gofcore.workspace.stores import MemoryStore, Store

_all: WeakSet["Workspace"] = WeakSet()
_all_lock = threading.Lock()


_LESSON_ALONE = "The analysis that this address names is not kept here, so an example is loaded."


@dataclass(frozen=True)
class Refusal:
    """A reading that failed. It is kept, for the cure is often another reading option."""

    origin: Origin
    log: ReadLog
    is_new_file: bool


class Workspace:
    """Each method changes the analysis wholly, or raises `InputError` and leaves it as it was.

    Attributes
    ----------
    loaded : Loaded or None
        The present analysis with its data. None if it could not be restored.
    revision : int
        Counts the changes, so that a click on an older view can be told from one on the present.
    notices : list of str
        What the user should know of the last changes. The page empties it.
    not_saved : str
        Why the present analysis is not in the store, if it is not.
    """

    def __init__(self, store: Store, is_open: Callable[[], bool] = lambda: False) -> None:
        """``is_open`` says whether its tab is still connected."""
        self.store, self.is_open = store, is_open
        self.history: History | None = None
        self.loaded: Loaded | None = None
        self.refusal: Refusal | None = None
        self.revision, self.notices, self.not_saved = 0, list[str](), ""
        self._records: dict[str, int] = {}  # a hash of each, as this tab last read or wrote it
        with _all_lock:
            _all.add(self)

    @property
    def now(self) -> Loaded:
        assert self.loaded is not None
        return self.loaded

    @property
    def address(self) -> dict[str, str]:
        """The parameters that bring this analysis back."""
        analysis = self.now.analysis
        spelled = spelled_out(analysis)
        if spelled and analysis.key not in self._records:
            return spelled
        if not spelled and any(name.startswith(changes.LAB) for name in analysis.choices):
            spelled = lesson_link(analysis)
        return {"v": str(ADDRESS_FORMAT), **spelled, KEY: analysis.key}

    def _show(self, history: History, loaded: Loaded | None = None, save: bool = True) -> None:
        loaded = loaded or load(history.present, self.loaded)
        self.notices += loaded.left_out
        self.history, self.loaded = history, replace(loaded, analysis=history.present, left_out=())
        self.refusal, self.revision = None, self.revision + 1
        if save:
            self._save(history)

    def _is_another_tabs(self, key: str) -> bool:
        """Whether another tab shows the stored analysis, or has changed it."""
        if (stored := self.store.record(key)) is None:
            return False
        with _all_lock:
            others = [each for each in _all if each is not self]
        showing = (each for each in others if each.loaded and each.loaded.analysis.key == key)
        return hash(stored) != self._records.get(key) or any(each.is_open() for each in showing)

    def _save(self, history: History) -> None:
        self.not_saved = ""
        try:
            with self.store.lock:
                if self._is_another_tabs(history.present.key):
                    self.notices += ["Another tab has this analysis, so yours goes on as a copy."]
                    self.history = history = history.with_key(new_key())
                    self.loaded = replace(self.now, analysis=history.present)
                record = record_of(history, self.now.data)
                content = history.present.origin.content
                self.store.write(history.present.key, record, content, history.new_files)
            self._records[history.present.key] = hash(record)
        except InputError as error:
            self.not_saved = str(error)

    def _advance(self, title: str, loaded: Loaded) -> None:
        analysis = replace(loaded.analysis, last_change=title)
        self._show(self.history.then(analysis) if self.history else History(analysis), loaded)

    def change(self, title: str, make: Callable[..., Loaded], *arguments: Any) -> None:
        """Make one of the `changes`. ``title`` is its name for Undo."""
        changed = make(self.now, *arguments)
        if changed.analysis != self.now.analysis:
            self._advance(title, changed)

    def open(self, origin: Origin, steps: Iterable[PreparationStep] = ()) -> None:
        """Go on to other data or, if the file is a report's archive, to the analysis in it."""
        self.refusal, log = None, ReadLog()
        if is_archive(origin.content):
            return self._advance(f"open {origin.file_name}", load(analysis_in(origin.content)))
        before = self.loaded.analysis if self.loaded else None
        try:
            loaded = load(changes.on_other_data(before, origin, map(Step, steps)), log=log)
        except InputError:
            self.refusal = Refusal(origin, log, is_new_file=True) if origin.content else None
            raise
        self._advance(f"open {loaded.data.name}", loaded)

    @property
    def reading(self) -> tuple[Origin, ReadLog] | None:
        """The last file that was tried, and how it was read."""
        if self.refusal:
            return self.refusal.origin, self.refusal.log
        if self.loaded and self.loaded.analysis.origin.kind == "file":
            return self.loaded.analysis.origin, self.loaded.log
        return None

    def read_again(self, options: dict[str, Any]) -> None:
        """Read that file with other options."""
        assert self.reading is not None
        origin, log = replace(self.reading[0], options=options), ReadLog()
        if self.refusal and self.refusal.is_new_file:
            return self.open(origin)
        self.refusal = None
        try:
            self.change("read the file another way", changes.with_reading, options, log)
        except InputError as error:
            self.refusal = Refusal(origin, log, is_new_file=False)
            raise InputError(f"{error} The earlier reading is still in use.") from None

    def give_up_refused_file(self) -> None:
        if self.refusal:
            self.refusal, self.revision = None, self.revision + 1

    @property
    def undoable(self) -> str:
        """The name of the change that Undo would take back; empty if there is none."""
        if self.refusal:
            return f"try to read {self.refusal.origin.file_name}"
        if self.history and self.history.past:
            return self.history.present.last_change or "open an analysis"
        return self.now.analysis.steps[-1].title if self.loaded and self.now.stages else ""

    @property
    def redoable(self) -> str:
        future = self.history.future if self.history else ()
        return (future[0].last_change or "open an analysis") if future else ""

    def undo(self) -> None:
        """Where the history ends, as that of an address does at once, the steps go one by one."""
        if self.refusal:
            return self.give_up_refused_file()
        if not (self.history and self.undoable):
            return
        if self.history.past:
            return self._show(self.history.undone())
        earlier = changes.without_step(self.now, len(self.now.stages) - 1)
        present = replace(self.history.present, last_change=self.undoable)
        self._show(History(earlier.analysis, (), (present, *self.history.future)), earlier)

    def redo(self) -> None:
        if self.history and self.history.future:
            self._show(self.history.redone())

    def _stored(self, key: str) -> Stored:
        with self.store.lock:
            if (record := self.store.record(key)) is None:
                why = "It was forgotten, or made way for newer ones"
                if isinstance(self.store, MemoryStore):
                    why += f", or the server restarted, or {self.store.hours:g} hours have passed"
                raise InputError(f"It is no longer kept. {why}.")
            stored = stored_in(record, self.store.content(key), key, self.store.new_files(key))
        self._records[key] = hash(record)
        return stored

    def _with_other_data(self, key: str) -> History:
        """The stored history, joined to those of the data sets before and after it."""
        history, earlier, later = self._stored(key)
        unjoined = set(self.store.own_keys()) - {key}
        with suppress(InputError):  # one of them may be damaged
            if later in unjoined:
                unjoined.remove(later)
                ahead = self._stored(later).history.analyses
                history = replace(history, future=history.future + ahead)
            while earlier in unjoined and len(history.past) < MOST_CHANGES:
                unjoined.remove(earlier)
                before, earlier, _ = self._stored(earlier)
                history = history.after(before)
                if before.present.key not in history.keys:  # there was no room for it
                    break
        return history

    def resume(self, key: str) -> None:
        """Go on with an analysis from the store; with a copy, if it is somebody else's."""
        try:
            if key not in self.store.own_keys():
                self._show(self._stored(key).history.with_key(new_key()))
            elif self.history is None:
                self._show(self._with_other_data(key), save=False)
            elif key != self.history.present.key:
                self._show(self.history.then_reopen(self._stored(key).history), save=False)
        except InputError as error:
            raise InputError(f"The analysis could not be restored. {error}") from None
        self.give_up_refused_file()
        self.store.touch(key)

    def start(self, address: Mapping[str, str]) -> bool:
        """Open what a new tab's address names, and say whether it names anything."""
        spelled, key = read_address(address), address.get(KEY)
        if spelled is None:
            lesson = lesson_in(address)
            if lesson and (key is None or self.store.record(key) is None):
                self._show(History(lesson), save=False)
                self.notices += [_LESSON_ALONE] if key else []
            elif key is not None:
                self.resume(key)
                if lesson:
                    self.change("open a lesson", changes.with_lesson, lesson)
            return self.loaded is not None
        history = History(spelled)
        if key in self.store.own_keys():
            with suppress(InputError):  # the address has all but the history
                stored = self._with_other_data(key)
                history = stored if stored.present == spelled else history
        self._show(history, save=False)
        return True

    def start_afresh(self) -> None:
        self._show(History(Analysis(FIRST_EXAMPLE)), save=False)

    def forget(self, keys: set[str]) -> None:
        """Delete these analyses and their files, from the store and from this tab."""
        for key in keys:
            self.store.forget(key)
        if self.history and self.history.present.key in keys:
            self.start_afresh()
        elif self.history:
            self.history, self.revision = self.history.without(keys), self.revision + 1
