import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pytest
from scipy import stats

import gofcore as gc
from gofcore.montecarlo import MonteCarlo, NullModel, combine, combine_each, store, upper_pvalue
from gofcore.montecarlo.frames import FrameNull
from gofcore.montecarlo.independent import FrameSource
from gofcore.montecarlo.pvalues import tail_distances
from gofcore.pursuit.skewness_kurtosis import SkewnessKurtosis

DRAWN = []


@dataclass(frozen=True, eq=False)
class Normal(NullModel):
    mean: float = 0.0
    batch = 10

    def draw(self, rng):
        DRAWN.append(1)
        return self.mean + rng.standard_normal(self.batch)


class Fitted(Normal):
    depends_on_data = True


@pytest.fixture(autouse=True)
def _empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("GOFCORE_CACHE_DIR", str(tmp_path / "cache"))
    store.clear_memory()
    DRAWN.clear()


@pytest.mark.parametrize(
    "pool",
    [
        lambda: ThreadPoolExecutor(1),
        lambda: ThreadPoolExecutor(5),
        pytest.param(
            lambda: ProcessPoolExecutor(2, multiprocessing.get_context("spawn")),
            marks=pytest.mark.slow,
        ),
    ],
    ids=["one thread", "five threads", "processes"],
)
def test_results_do_not_depend_on_the_workers(pool, monkeypatch):
    monkeypatch.setattr(store, "load", lambda *_: None)
    model = FrameNull(SkewnessKurtosis(), FrameSource(40, 5, None))
    expected = MonteCarlo(99, 3).run(model)
    with pool() as executor:
        assert np.array_equal(MonteCarlo(99, 3, executor=executor).run(model), expected)


def test_cache_is_keyed_on_seed_and_parameters_and_survives_a_restart():
    first = MonteCarlo(50).run(Normal())
    store.clear_memory()
    assert np.array_equal(MonteCarlo(50).run(Normal()), first)
    assert len(DRAWN) == 5
    assert not np.array_equal(MonteCarlo(50, rng=1).run(Normal()), first)
    assert np.allclose(MonteCarlo(50).run(Normal(2.0)), first + 2)


def test_a_longer_run_extends_a_shorter_one():
    short = MonteCarlo(25).run(Normal())
    assert np.array_equal(MonteCarlo(95).run(Normal())[:25], short)
    assert len(DRAWN) == 10


def test_changing_a_result_does_not_change_the_cache():
    MonteCarlo(20).run(Normal())[:] = 0
    assert MonteCarlo(20).run(Normal()).all()


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-9], lambda b: b[:-1] + b"x"])
def test_a_damaged_cache_costs_only_time(damage):
    expected = MonteCarlo(30).run(Normal())
    (file,) = store.folder().iterdir()
    file.write_bytes(damage(file.read_bytes()))
    store.clear_memory()
    assert np.array_equal(MonteCarlo(30).run(Normal()), expected)


def test_an_unwritable_cache_costs_only_time(tmp_path):
    (tmp_path / "cache").write_text("a file where the folder should be")
    assert len(MonteCarlo(30).run(Normal())) == 30


def test_both_caches_are_bounded(monkeypatch):
    monkeypatch.setattr(store, "DISK_BYTES", 2000)
    monkeypatch.setattr(store, "MEMORY_BYTES", 200_000)
    for seed in range(12):
        MonteCarlo(50, seed).run(Normal())
    assert 0 < sum(file.stat().st_size for file in store.folder().iterdir()) <= 2000
    assert len(store._memory) == 3


def test_the_disk_stays_bounded_between_trims(monkeypatch):
    trims, trim = [], store._trim_disk
    monkeypatch.setattr(store, "DISK_BYTES", 40_000)
    monkeypatch.setattr(store, "_trim_disk", lambda most: trims.append(trim(most)))
    for seed in range(120):
        MonteCarlo(50, seed).run(Normal())
        assert sum(file.stat().st_size for file in store.folder().iterdir()) <= 40_000
    assert 1 < len(trims) < 60


def test_nulls_fitted_to_data_stay_off_the_disk():
    MonteCarlo(30).run(Fitted())
    assert not store.folder().exists()


def test_progress_counts_up_and_an_exception_in_it_cancels():
    seen = []
    MonteCarlo(35, progress=lambda *counts: seen.append(counts)).run(Normal())
    assert seen == [(10, 35), (20, 35), (30, 35), (35, 35)]

    def stop(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        MonteCarlo(1_000_000, 1, stop).run(Normal())
    assert len(DRAWN) < 1000


@pytest.mark.parametrize(("name", "value"), [("progress", True), ("executor", 4)])
def test_a_flag_or_a_count_in_place_of_a_helper_is_refused(name, value):
    with pytest.raises(gc.InputError, match=f"{name} must be"):
        MonteCarlo(**{name: value})


def test_pvalue_counts_ties_and_is_never_zero():
    assert upper_pvalue(2.0, np.array([1.0, 2.0, 3.0])) == 3 / 4
    assert upper_pvalue(9.0, np.array([1.0, 2.0, 3.0])) == 1 / 4
    with pytest.raises(gc.InputError):
        upper_pvalue(np.nan, np.ones(3))


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("values", [12, 10**6], ids=["ties", "no ties"])
def test_combination_matches_its_definition(seed, values):
    pooled = np.random.default_rng(seed).integers(0, values, (40, 2 + seed % 3)).astype(float)
    pooled[np.arange(2), pooled[:2].argmin(axis=1)] = 3 * values, 4 * values
    distances, keys = tail_distances(pooled), []
    bar = stats.norm.isf(0.01 / 40) / stats.norm.isf(0.1)
    for row, far in zip(pooled, distances, strict=True):
        own = (pooled >= row).mean(axis=0)
        keys.append([own.min(), -far[(own == 1 / 40) & (far > bar)].max(initial=0), *sorted(own)])
    expected = [np.mean([other <= key for other in keys]) for key in keys]
    each = [combine(row, np.delete(pooled, i, axis=0)) for i, row in enumerate(pooled)]
    assert [combined.pvalue for combined in each] == pytest.approx(expected)
    assert np.allclose(combine_each(each[0].separate, distances), expected)


def test_tail_distances_are_normal_scores_for_normal_and_lognormal_statistics():
    z = stats.norm.ppf(np.linspace(0.001, 0.999, 999))
    distances = tail_distances(np.c_[3 + 2 * z, 5 + np.exp(1.5 * z)])
    assert np.allclose(distances.T, np.maximum(z, 0) / stats.norm.ppf(0.9), atol=0.01)


def test_a_clear_case_reaches_the_floor():
    null = np.random.default_rng(0).standard_normal((999, 6))
    assert combine(np.full(6, 10.0), null).pvalue == 0.001
