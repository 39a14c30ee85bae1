"""What is kept comes back whole, stays within bounds, and is private."""

import json
import os
import shutil
import sys
import time

import numpy as np
import pytest

import gofcore as gc
from gofcore.io.origin import Origin
from gofcore.io.reading.sources import zipped
from gofcore.workspace import changes
from gofcore.workspace.analysis import NewFile
from gofcore.workspace.steps import Step
from gofcore.workspace.stores import FolderStore, MemoryStore
from gofcore.workspace.workspace import Workspace
from tests.helpers import ROOT

MICE = (ROOT / "tests/forms/two_factors.csv").read_bytes()
EXAMPLE = Origin("example", {"name": "elnino"})


def upload(store, name="mice.csv"):
    work = Workspace(store)
    work.open(Origin("file", {}, name, MICE))
    return work


def reloaded(work, store=None):
    again = Workspace(store or work.store)
    again.start(work.address)
    return again


def set_k(work, k):
    work.change(f"k = {k}", changes.with_settings, {"k": k})


@pytest.fixture
def folder(data_folder):
    return FolderStore(data_folder)


@pytest.fixture(params=["folder", "memory"])
def store(request, folder):
    return folder if request.param == "folder" else MemoryStore()


def test_an_analysis_comes_back_with_its_choices_its_past_and_its_future(store):
    work = upload(store)
    work.change("remedy", changes.with_step, Step.remedy("both", ["log"], ["diet"]))
    work.change("select", changes.with_choices, {"selection": [1, 5]})
    set_k(work, 2)
    work.undo()
    again = reloaded(work)
    assert (again.history, again.undoable, again.redoable) == (work.history, "select", "k = 2")
    assert np.array_equal(again.now.data.matrix, np.log(gc.read(MICE).values))


def test_version_1_of_the_stored_analysis_opens(folder):
    first = {"source": "file", "options": {"covariates": ["protein"]}, "steps": [], "settings": {}}
    present = first | {
        "steps": [{"step": "remedy", "name": "both", "steps": ["log"]}],
        "remedies": {"0": ["diet"]},
        "settings": {"adjust": ["diet"], "k": 2},
        "choices": {"selection": [1]},
        "last_change": "both",
    }
    record = {"format": 1, "name": "m.csv", "size": "120 rows", "file_name": "m.csv"}
    record |= {"present": present, "past": [first], "future": [], "earlier": None, "later": None}
    (place := folder.folder / ("a" * 32)).mkdir(parents=True)
    (place / "analysis.json").write_text(json.dumps(record))
    (place / "data.zip").write_bytes(zipped([(MICE, "data")]))
    (work := Workspace(folder)).resume(place.name)
    assert np.array_equal(work.now.data.matrix, np.log(gc.read(MICE).values[:, :3]))
    assert (work.now.settings.k, work.now.analysis.steps[0].terms) == (2, ("diet",))
    assert (work.now.analysis.choices, len(work.history.past)) == ({"selection": [1]}, 1)


def test_undo_and_redo_reach_other_data_after_a_reload(store):
    work = upload(store, "first.csv")
    work.open(EXAMPLE)
    work.open(Origin("file", {}, "last.csv", MICE))
    work.undo()
    names = [each.origin.file_name for each in reloaded(work).history.analyses]
    assert names == ["first.csv", "", "last.csv"]


@pytest.mark.parametrize("origin", [EXAMPLE, Origin("file", {}, "public.csv", MICE)])
def test_an_address_gives_another_user_a_copy_of_that_analysis_and_no_more(origin):
    mine = (memory := MemoryStore()).for_owner("me")
    (work := upload(mine, "private.csv")).open(origin)
    theirs = reloaded(work, memory.for_owner("you"))
    assert theirs.history.analyses == (work.now.analysis,)
    set_k(theirs, 2)
    theirs.forget({*mine.own_keys(), *theirs.store.own_keys()})
    assert reloaded(work).history == work.history


def test_undo_takes_back_the_opening_of_a_recent_analysis_and_its_own_past_is_kept(folder):
    set_k(first := upload(folder, "first.csv"), 2)
    (work := upload(folder, "second.csv")).resume(first.now.analysis.key)
    work.undo()
    assert work.now.data.name == "second.csv"
    work.redo()
    assert [each.settings.k for each in reloaded(work).history.analyses[-2:]] == [None, 2]


def test_a_bookmark_of_an_example_keeps_its_view(folder):
    (work := Workspace(folder)).open(EXAMPLE)
    set_k(work, 3)
    bookmark = work.address
    set_k(work, 5)
    (again := Workspace(folder)).start(bookmark)
    assert again.now.settings.k == 3


def test_a_tab_that_only_reloads_does_not_get_anothers_changes(store):
    set_k(first := upload(store), 3)
    first.is_open = lambda: True
    set_k(second := reloaded(first), 2)
    assert [reloaded(each).now.settings.k for each in (first, second)] == [3, 2]


def test_a_tab_that_was_away_does_not_overwrite_anothers_changes(store):
    second = reloaded(first := upload(store))
    set_k(second, 2)
    set_k(first, 3)
    assert [reloaded(each).now.settings.k for each in (first, second)] == [3, 2]
    assert "copy" in first.notices[0]


@pytest.mark.skipif(sys.platform == "win32", reason="its user folders have access lists instead")
def test_nobody_else_may_read_the_folder(folder):
    set_k(upload(folder), 2)
    paths = [folder.folder, *folder.folder.rglob("*")]
    assert (len(paths), {path.stat().st_mode & 0o077 for path in paths}) == (4, {0})


def test_forgetting_leaves_no_trace(folder):
    work = upload(folder, "private.csv")
    private = work.now.analysis.key
    work.open(EXAMPLE)
    shutil.copytree(folder.folder / private, folder.folder / ".draft-of-a-crash")
    work.forget({private})
    left = b"".join(path.read_bytes() for path in folder.folder.glob("*/*"))
    assert (b"private" in left, b"m095" in left, work.undoable) == (False, False, "")
    assert reloaded(work).now.analysis == work.now.analysis


@pytest.mark.parametrize("bound", [{"most_entries": 3}, {"most_bytes": 4 * len(MICE)}])
def test_the_folder_lets_the_longest_unused_go(data_folder, bound):
    folder = FolderStore(data_folder, **bound)
    first = upload(folder, "0")
    for number in range(1, 6):
        reloaded(first)
        upload(folder, str(number))
    assert [each.title[0] for each in folder.entries()] == ["5", "0", "4"]


def test_memory_is_bounded_in_size_and_in_time(monkeypatch):
    store = MemoryStore(most_bytes=2**20)
    keys = [f"{number:032x}" for number in range(200)]
    for key in keys:
        store.for_owner(key).write(key, b"{}", bytes(2**17))
    assert [key for key in keys if store.record(key)] == keys[-5:]
    later = time.time() + 3600 * store.hours + 1
    monkeypatch.setattr(time, "time", lambda: later)
    assert (store.record(keys[-1]), store.size) == (None, 0)


def test_one_users_uploads_do_not_push_out_anothers_analysis():
    store = MemoryStore(most_bytes=2**20)
    other, busy = upload(store.for_owner("other"), "other.csv"), upload(store.for_owner("busy"))
    for _ in range(30):
        busy.open(busy.now.analysis.origin)
    assert reloaded(other).now.data.name == "other.csv"


@pytest.mark.parametrize(
    ("name", "spoil", "words"),
    [
        ("analysis.json", lambda x: x[:50], "damaged"),
        ("analysis.json", lambda x: x.replace(b'"format": 1', b'"format": 2'), "later gofcore"),
        ("analysis.json", lambda x: x.replace(b'"steps": []', b'"steps": 7'), "damaged"),
        ("data.zip", lambda x: x.replace(b"27.481", b"97.481"), "damaged"),
    ],
)
def test_a_damaged_entry_is_refused_and_the_others_open(folder, name, spoil, words):
    sound, spoiled = upload(folder, "sound.csv"), upload(folder)
    path = folder.folder / spoiled.now.analysis.key / name
    path.write_bytes(spoil(path.read_bytes()))
    with pytest.raises(gc.InputError, match=words):
        reloaded(spoiled)
    assert len(folder.entries()) == 2
    assert reloaded(sound).now.data.name == "sound.csv"


def test_a_full_disk_is_reported_and_costs_neither_the_work_nor_the_last_save(folder, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    set_k(work := upload(folder), 2)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        set_k(work, 3)
    assert "No space left" in work.not_saved
    assert (work.now.settings.k, reloaded(work).now.settings.k) == (3, 2)
    set_k(work, 1)
    assert (work.not_saved, reloaded(work).now.settings.k) == ("", 1)


@pytest.mark.parametrize("in_memory", [True, False])
def test_new_data_come_back_and_only_the_latest_files_are_kept(tmp_path, in_memory):
    work = Workspace(MemoryStore() if in_memory else FolderStore(tmp_path))
    work.open(EXAMPLE)
    for number in range(5):
        work.change("check", changes.with_new_data, NewFile(f"{number}.csv", b"x" * number))
    again = reloaded(work)
    assert again.now.analysis.new_data == NewFile("4.csv", b"xxxx")
    again.undo()
    assert again.now.analysis.new_data == NewFile("3.csv", b"xxx")
    assert sorted(map(len, work.store.new_files(work.now.analysis.key).values())) == [2, 3, 4]
