"""python -m benchmarks.speed [SECTION ...] [--write]: the figures of docs/speed.md."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise

import numpy as np

import gofcore as gc
from benchmarks.classroom import classroom
from benchmarks.curve_kinds import kinds_of_curves
from benchmarks.dashboard import dashboard, pages
from benchmarks.model_checks import model_times
from benchmarks.plain_searches import algorithm_3_1, brute_force
from benchmarks.publishing import DOCS, hardware, markdown_table, publish
from benchmarks.real_times import causes_times, other_libraries, real_times
from benchmarks.refusals import refusals
from benchmarks.screening import screening_times
from benchmarks.timing import timed
from benchmarks.tour import tour
from gofcore.analysis.warmup import compile_kernels
from gofcore.base.arrays import Array
from gofcore.base.jit import one_blas_thread
from gofcore.base.whitening import whiten_samples
from gofcore.divergence.procedure import DivergenceSearch
from gofcore.divergence.reference import Reference
from gofcore.divergence.search import Divergence
from gofcore.pursuit import kernels
from gofcore.pursuit.search import MomentSearch
from gofcore.pursuit.skewness_kurtosis import maxima


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def cold(work: Callable[[], object], runs: int = 3) -> float:
    """The median time with an empty cache."""
    return float(np.median([timed(work)[0] for _ in range(runs)]))


def frames(count: int, k: int, n: int) -> Array:
    return whiten_samples(np.random.default_rng([n, k]).standard_normal((count, k, n)))


def fast_search(zt: Array) -> Array:
    return maxima(MomentSearch(zt[None]), len(zt))[0][0]


def search() -> str:
    rows = []
    with one_blas_thread():
        for n in (115, 450, 900):
            times, reached = [], []
            for zt in frames(21, 21, n):
                z = np.ascontiguousarray(zt.T)
                ours = np.median([seconds(partial(fast_search, zt)) for _ in range(5)])
                theirs = [seconds(partial(algorithm_3_1, z, batched)) for batched in (False, True)]
                times.append([ours, *theirs])
                reached.append(algorithm_3_1(z, True) >= 0.999 * fast_search(zt))
            ours, plain, batched = 1000 * np.mean(times[1:], axis=0)
            against = [f"{each:.0f} ms ({each / ours:,.0f}×)" for each in (plain, batched)]
            rows.append([n, f"{ours:.2f} ms", *against, f"{np.mean(reached):.0%}"])
    header = [
        "n",
        "gofcore",
        "Algorithm 3.1",
        "With batched gradients",
        "3.1 finds the top",
    ]
    return markdown_table(header, rows)


def quality() -> str:
    def hits(zt: Array) -> Array:
        return fast_search(zt) >= 0.999 * brute_force(zt.T.copy(), np.random.default_rng(0))

    sizes, rows = (50, 115, 450, 1500, 5000), []
    with one_blas_thread(), ThreadPoolExecutor(os.cpu_count()) as pool:
        for k in (2, 3, 7, 13, 21):
            rates = (np.mean(list(pool.map(hits, frames(100, k, n))), axis=0) for n in sizes)
            rows.append([k, *(f"{s:.0%} / {kurtosis:.0%}" for s, kurtosis in rates)])
    return markdown_table(["k", *(f"n = {n:,}" for n in sizes)], rows)


def arithmetic() -> str:
    """Times a fixed number of steps, so that the operations in matrix products can be counted."""
    square, rows = np.ones((1500, 1500), np.float32), []
    steps, lanes, no_tensor = 50, 32, np.empty((0, 0), np.float32)
    rounds = np.array([[steps, 1]])
    with one_blas_thread():
        peak = 2 * 1500**3 / min(seconds(lambda: square @ square) for _ in range(5)) / 1e9
        for n in (115, 450, 900):
            zt = frames(1, 21, n)[0].astype(np.float32)
            z = zt.T.copy()
            starts = (zt[None, :, :lanes].copy() for _ in range(200))
            climb = partial(kernels.search_batch, z[None], zt[None], no_tensor[None])
            took = np.median(
                [seconds(partial(climb, v, kernels.HIGH_KURTOSIS, rounds)) for v in starts]
            )
            rate = 4 * n * 21 * lanes * (steps + 1) / took / 1e9
            rows.append([n, f"{rate:.0f}", f"{peak:.0f}", f"{rate / peak:.0%}"])
    return markdown_table(["n", "Kernel, GFLOP/s", "Matrix product, GFLOP/s", "Share"], rows)


def threads() -> str:
    rows = []
    for n in (115, 450, 900):
        curves, times = gc.simulate_curves(n, rng=0), []
        for workers in (1, 2):
            with ThreadPoolExecutor(workers) as pool:
                times.append(cold(partial(gc.pursuit_test, curves, n_null=1999, executor=pool), 5))
        rows.append([n, *(f"{each:.2f} s" for each in times), f"{times[0] / times[1]:.2f}×"])
    return markdown_table(["n", "One thread", "Two threads", "Gain"], rows)


def divergence() -> str:
    from sklearn.decomposition import FastICA

    procedure = DivergenceSearch(Divergence(), Reference())

    def one_search(values: Array) -> object:
        return procedure.index(procedure.whiten(values.T).zt).maximise()

    tables = [gc.simulate_table("4.2", 1000, rng=seed).values for seed in range(20)]
    with one_blas_thread(), warnings.catch_warnings(action="ignore"):
        pairs = [
            [seconds(partial(f, x)) for f in (one_search, FastICA(random_state=0).fit)]
            for x in tables
        ]
    ours, theirs = 1000 * np.median(pairs, axis=0)
    rows = [
        ["One search, n = 1,000, d = 20", f"{ours:.1f} ms"],
        ["FastICA on the same data", f"{theirs:.0f} ms"],
    ]
    for sources in (0, 1, 3):
        table = np.random.default_rng(0).standard_normal((500, 10))
        table[:, :sources] = np.random.default_rng(1).exponential(size=(500, sources))
        took = cold(partial(gc.divergence_pursuit, table))
        rows.append([f"Whole pursuit, n = 500, d = 10, {sources} of them skewed", f"{took:.1f} s"])
    return markdown_table(["Work", "Time"], rows)


_LARGE_RUN = """
import resource, sys, time, numpy as np, scipy.signal, gofcore as gc
rng, (work, n) = np.random.default_rng(0), sys.argv[1:]
values = rng.standard_normal((int(n), 100)).cumsum(axis=1)
if work == "serial null":
    values = scipy.signal.lfilter([1], [1, -0.5], values, axis=0)
if work == "5% missing":
    values[rng.random(values.shape) < 0.05] = np.nan
if "discover" in work:
    values += np.outer(rng.choice([-30, 30], len(values)), np.linspace(0, 1, 100))
function = gc.discover if "discover" in work else gc.gaussianity_test
function(rng.exponential(size=(60, 3)), n_null=19)
start = time.perf_counter()
function(gc.Curves(values), progress=lambda *_: None, **({"n_null": 99} if "99" in work else {}))
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def large() -> str:
    def measured(work: str, n: int) -> list[float]:
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-c", _LARGE_RUN, work, str(n)]
            printed = subprocess.check_output(
                command, env=os.environ | {"GOFCORE_CACHE_DIR": folder}
            )
        return [*map(float, printed.split())]

    rows, sizes = [], (500, 5000, 50_000)
    for work in ("verdict", "serial null", "5% missing", "`discover`", "`discover`, 99 replicates"):
        times, memory = np.array([measured(work, n) for n in sizes]).T
        growth = [f"{b:.1f} ({b / a:.1f}×)" for a, b in pairwise(times)]
        rows.append([work, f"{times[0]:.1f}", *growth, f"{memory[-1]:,.0f} MB"])
    return markdown_table(["Seconds", *(f"n = {n:,}" for n in sizes), "Peak memory"], rows)


SECTIONS = {
    section.__name__: section
    for section in (
        hardware,
        large,
        kinds_of_curves,
        refusals,
        search,
        arithmetic,
        threads,
        divergence,
        real_times,
        causes_times,
        other_libraries,
        pages,
        dashboard,
        tour,
        model_times,
        screening_times,
        classroom,
        quality,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=", ".join(SECTIONS))
    parser.add_argument("--write", action="store_true", help="update docs/speed.md")
    arguments = parser.parse_args()
    compile_kernels()
    for name in arguments.sections or SECTIONS:
        publish(name, SECTIONS[name](), [DOCS / "speed.md"] * arguments.write)


if __name__ == "__main__":
    main()
