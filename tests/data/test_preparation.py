import json

import numpy as np
import pytest
from scipy import signal

import gofcore as gc

GRID = np.linspace(2, 6, 9)
VALUES = np.random.default_rng(0).lognormal(size=(6, 9))
CURVES = gc.Curves(VALUES, GRID, list("abcdef"), groups="xyxyxy")


@pytest.mark.parametrize(
    ("step", "expected"),
    [
        ("log", np.log(VALUES)),
        ("difference", VALUES[1:] - VALUES[:-1]),
        ({"step": "difference", "along": True}, VALUES[:, 1:] - VALUES[:, :-1]),
        ("detrend", signal.detrend(VALUES, axis=0) + VALUES.mean(axis=0)),
        ("bridge", VALUES - np.linspace(VALUES[:, 0], VALUES[:, -1], 9).T),
        ({"step": "resample", "points": 5}, VALUES[:, ::2]),
        ({"step": "smooth", "functions": 9}, VALUES),
        ({"step": "restrict", "start": 3, "stop": 4}, VALUES[:, 2:5]),
        ({"step": "drop", "labels": ["a", "f"]}, VALUES[1:5]),
        ({"step": "pick_group", "group": "y"}, VALUES[1::2]),
    ],
    ids=lambda item: str(item)[:30],
)
def test_steps_do_what_they_say_and_replay_from_json(step, expected):
    prepared = gc.prepare(CURVES, json.loads(json.dumps([step])))
    assert np.allclose(prepared.values, expected)
    assert len(prepared.notes) == 1


def test_detrending_along_removes_any_line():
    tilted = gc.Curves(VALUES + np.outer(np.arange(6), GRID) + 3, GRID)
    flat, same = (gc.prepare(each, {"step": "detrend", "along": True}) for each in (CURVES, tilted))
    assert np.allclose(flat.values, same.values)


def test_gaps_and_duplicates_are_dropped_or_filled_by_name():
    curves = gc.Curves([[1, np.nan, 3], [4, 5, 6], [4, 5, 6]], labels="abc")
    assert gc.prepare(curves, ["fill_gaps"]).values[0, 1] == 2
    rest = gc.prepare(curves, ["drop_gaps", "drop_duplicates"])
    assert rest.labels == ("b",)
    assert [note[-3] for note in rest.notes] == ["a", "c"]


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        (["bridge", "log"], "step 2: .* above 0, but there is 0 in curve 'a' at 2"),
        (["sort"], "Choose one of"),
        (["resample"], "resample takes points"),
        ([{"step": "restrict", "start": 7, "stop": 9}], "runs from 2 to 6"),
        ([{"step": "drop", "labels": list("abcdef")}], "no curves"),
        ([{"step": "resample", "points": 10**9}], "limit"),
    ],
)
def test_bad_steps_name_their_cause(steps, message):
    with pytest.raises(gc.InputError, match=message):
        gc.prepare(CURVES, steps)


@pytest.mark.parametrize("simulate", [gc.simulate_curves, gc.simulate_table])
@pytest.mark.parametrize("rng", [-1, "seed", 0.5])
def test_a_bad_seed_is_refused(simulate, rng):
    with pytest.raises(gc.InputError, match="a seed"):
        simulate(rng=rng)


@pytest.mark.parametrize("simulate", [gc.simulate_curves, gc.simulate_table])
@pytest.mark.parametrize("seed", [[1, 2], np.random.SeedSequence(3)], ids=["list", "sequence"])
def test_simulators_take_any_seed_that_numpy_takes(simulate, seed):
    expected = simulate(rng=np.random.default_rng(seed))
    assert np.array_equal(simulate(rng=seed).values, expected.values)
