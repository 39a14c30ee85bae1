"""A change keeps all that still applies, names what does not, and can be undone."""

import numpy as np
import pytest

import gofcore as gc
from gofcore.io.origin import Origin
from gofcore.io.reading.preview import with_option, with_role
from gofcore.workspace import changes, history
from gofcore.workspace.steps import Step
from gofcore.workspace.stores import MemoryStore
from gofcore.workspace.workspace import Workspace
from tests.helpers import ROOT

MICE = ROOT / "tests/forms/two_factors.csv"


def opened(path=MICE, *steps, **settings):
    work = Workspace(MemoryStore())
    work.open(Origin("file", {}, path.name, path.read_bytes()))
    for step in steps:
        work.change("step", changes.with_step, step if isinstance(step, Step) else Step(step))
    work.change("set", changes.with_settings, settings)
    return work


def read_again(work, edit, *arguments):
    origin, log = work.reading
    work.read_again(edit(origin.options, log, *arguments))


def test_undo_brings_back_the_upload_that_an_example_replaced():
    work = opened(MICE, "log", adjust=("diet",), level=0.01)
    before = work.now
    work.open(Origin("example", {"name": "elnino"}))
    assert dict(work.now.analysis.given) == {"level": 0.01}
    work.undo()
    assert work.now.analysis == before.analysis
    assert np.array_equal(work.now.data.matrix, np.log(gc.read(MICE).values))
    work.redo()
    assert len(work.now.data) == 61


def test_another_role_for_a_column_keeps_the_steps_and_settings():
    work = opened(MICE, "log", {"step": "drop", "rows": [3]}, adjust=("diet",), k=3)
    read_again(work, with_role, "protein", "aside")
    expected = np.log(np.delete(gc.read(MICE).values[:, :3], 3, axis=0))
    assert np.array_equal(work.now.data.matrix, expected)
    assert (dict(work.now.analysis.given), work.notices) == ({"adjust": ("diet",), "k": 3}, [])


def test_confirming_the_present_layout_changes_nothing_else():
    work = opened(MICE, "log")
    read_again(work, with_role, "protein", "aside")
    read_again(work, with_option, "layout", "table")
    assert (work.now.data.matrix.shape, work.now.analysis.preparation) == ((120, 3), ("log",))


def test_ticking_a_variable_keeps_what_is_allowed_for():
    work = opened(ROOT / "datasets/strides_simulated.csv", adjust=("trend",))
    read_again(work, with_option, "variables", ["hip", "knee"])
    assert (work.now.data.axis.names, work.now.settings.adjust) == (("hip", "knee"), ("trend",))


def test_a_new_reading_names_what_no_longer_applies():
    work = opened(MICE, {"step": "pick_group", "group": "F"}, "log", adjust=("sex", "diet"), k=4)
    work.read_again({"group": "", "covariates": ["protein"]})
    assert (work.now.analysis.preparation, work.now.settings.k) == (("log",), None)
    assert ["pick a group" in work.notices[0], "k: 4" in work.notices[1]] == [True, True]
    work.change("set", changes.with_settings, {"adjust": ("protein", "diet")})
    work.read_again({})
    assert work.now.settings.adjust == ("diet",)
    assert "Allow for protein" in work.notices[-1]


@pytest.mark.parametrize("picking", [{"rows": [5]}, {"labels": ["6"]}])
def test_a_step_never_picks_other_rows_than_it_did(picking, tmp_path):
    np.savetxt(path := tmp_path / "x.csv", np.random.default_rng(0).random((30, 3)), delimiter=",")
    work = opened(path, {"step": "drop"} | picking)
    work.read_again({"skip_rows": 2})
    assert (len(work.now.data), work.now.analysis.steps) == (28, ())
    assert "other rows" in work.notices[0]


@pytest.mark.parametrize("picking", [{"rows": [5]}, {"labels": ["6"]}])
def test_rows_dropped_from_one_sheet_stay_in_another(picking, tmp_path):
    first, second = np.random.default_rng(0).random((2, 30, 3))
    np.savez(path := tmp_path / "x.npz", first=first, second=second)
    (work := opened(path)).read_again({"sheet": "first"})
    work.change("drop", changes.with_step, Step({"step": "drop"} | picking))
    work.read_again({"sheet": "second"})
    assert (len(work.now.data), "other rows" in work.notices[0]) == (30, True)


def test_undo_after_a_refused_file_takes_back_only_that():
    work = opened(MICE, "log")
    with pytest.raises(gc.InputError):
        work.open(Origin("file", {}, "words.txt", b"only words"))
    work.undo()
    assert (work.refusal, work.now.analysis.preparation) == (None, ("log",))


def test_removing_a_step_takes_with_it_only_what_rests_on_it():
    work = opened(MICE, {"step": "drop", "rows": [0]}, "log", {"step": "drop", "rows": [0]})
    work.change("remove", changes.without_step, 1)
    assert np.array_equal(work.now.data.matrix, gc.read(MICE).values[2:])
    work.change("remove", changes.without_step, 0)
    assert (len(work.now.data), len(work.notices)) == (120, 1)


def test_a_refused_change_leaves_all_as_it_was():
    work = opened(MICE, "difference")
    before = work.now, work.history, work.revision
    for refused in (
        lambda: work.change("log", changes.with_step, Step("log")),
        lambda: work.change("set", changes.with_settings, {"adjust": ("colour",)}),
        lambda: work.read_again({"label": "colour"}),
        lambda: work.open(Origin("file", {}, "words.txt", b"only words")),
    ):
        with pytest.raises(gc.InputError):
            refused()
        assert (work.now, work.history, work.revision) == before


def test_a_named_group_leaves_with_every_term_that_uses_it():
    naming = {"step": "name_group", "name": "big", "rows": list(range(30))}
    work = opened(MICE, naming, adjust=("diet", "sex*named_group"))
    work.change("remove", changes.without_step, 0)
    assert work.now.settings.adjust == ("diet",)
    assert "sex*named_group" in work.notices[0]


@pytest.mark.parametrize(
    ("steps", "kept", "notes"),
    [
        ([], (), []),
        ([], ("sex",), ["Remedy: allow for sex."]),
        (["log"], (), ["Took natural logarithms.", "Remedy: take logarithms."]),
    ],
)
def test_a_remedy_is_named_only_for_what_is_still_allowed_for(steps, kept, notes):
    work = opened(MICE, Step.remedy("allow for diet and sex", steps, ("diet", "sex")))
    assert work.now.settings.adjust == ("diet", "sex")
    work.change("set", changes.with_settings, {"adjust": kept})
    assert [*work.now.data.notes[len(work.now.raw.notes) :]] == notes
    assert work.now.settings.adjust == kept


def test_a_group_called_others_stays_apart_from_the_rest():
    steps = [{"step": "name_group", "name": "Others", "rows": [row]} for row in (0, 2)]
    named = gc.prepare(gc.read(MICE), steps).covariates["named_group"]
    assert named[:4] == ("Others", "Not named", "Others", "Not named")


def test_allowing_for_a_named_group_is_marked_as_optimistic():
    data = gc.prepare(gc.read(MICE), {"step": "name_group", "name": "big", "rows": range(30)})
    tests = (gc.gaussianity_test(data, adjust=x, n_null=1) for x in ("sex*named_group", "sex"))
    assert ["optimistic" in " ".join(each.warnings) for each in tests] == [True, False]


@pytest.mark.parametrize("changed", [{"basis": "fourier"}, {"adjust": "trend"}, {"smooth": 6}])
def test_the_lineup_hides_the_sample_anew_under_other_settings(changed):
    samples = (gc.simulate_curves(20, rng=seed) for seed in range(4))
    pairs = [[gc.lineup(x, k=2, **each).position for each in ({}, changed)] for x in samples]
    assert sum(first == second for first, second in pairs) <= 1


def test_the_history_holds_a_bounded_number_of_changes_and_files(monkeypatch):
    work = opened()
    for number in range(history.MOST_CHANGES + 5):
        work.change("choose", changes.with_choices, {"step": number})
    assert len(work.history.past) == history.MOST_CHANGES
    for _ in range(history.MOST_FILES + 2):
        work.open(work.now.analysis.origin)
    assert len(work.history.keys) == history.MOST_FILES
    monkeypatch.setattr(history, "MOST_EARLIER_BYTES", 0)
    work.open(work.now.analysis.origin)
    assert len(work.history.keys) == 2
