import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import gofcore as gc
from benchmarks.papers.others import hilbert_null, randomized_size
from benchmarks.studies import BLOCK, Cell, open_executor, run_cells
from gofcore.montecarlo import store

CALLS = []


def counted_draw(rng):
    CALLS.append(1)
    return [rng.random()]


def test_a_study_resumes_after_an_interruption(tmp_path):
    cells, checkpoint = [Cell(counted_draw, ())], tmp_path / "study.jsonl"
    with ThreadPoolExecutor(1) as pool:
        (whole,) = run_cells(cells, 4 * BLOCK, pool, checkpoint)
        checkpoint.write_text(checkpoint.read_text()[:-30])  # cut off in the last block
        CALLS.clear()
        for _ in range(2):
            assert np.array_equal(run_cells(cells, 4 * BLOCK, pool, checkpoint)[0], whole)
    assert len(CALLS) == BLOCK
    assert len(np.unique(whole)) == 4 * BLOCK


@pytest.mark.slow
def test_dask_gives_exactly_the_threads_results(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "load", lambda *_: None)
    cells = [Cell(randomized_size, ("normal", 20)), Cell(hilbert_null, (5,))]
    outcomes = []
    for dask in (None, "local"):
        with open_executor(dask, 2) as executor:
            study = run_cells(cells, BLOCK, executor, tmp_path / f"{dask}.jsonl")
            verdict = gc.gaussianity_test(gc.load_example("elnino"), n_null=99, executor=executor)
        outcomes.append([*study, verdict.strongest.null_distribution])
    assert all(map(np.array_equal, *outcomes))


@pytest.mark.parametrize("stamp", [{"format": 1}, {"format": 2, "code": "other"}], ids=str)
def test_figures_from_other_code_are_not_reused_and_not_lost(stamp, tmp_path):
    cell, checkpoint = Cell(counted_draw, ()), tmp_path / "study.jsonl"
    stale = json.dumps(stamp | {"cell": cell.name, "block": 0, "values": [[7.0]] * BLOCK})
    checkpoint.write_text(stale)
    with ThreadPoolExecutor(1) as pool:
        assert run_cells([cell], BLOCK, pool, checkpoint)[0].max() < 1
        assert checkpoint.read_text().startswith(stale)
        checkpoint.write_text('{"format": 3}')
        with pytest.raises(gc.InputError, match="later gofcore"):
            run_cells([cell], BLOCK, pool, checkpoint)
