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
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import gofcore as gc
from benchmarks.dashboard import dashboard
from benchmarks.plain_searches import algorithm_3_1, brute_force
from benchmarks.publishing import DOCS, hardware, markdown_table, publish
from gofcore.analysis.warmup import compile_kernels
from gofcore.base.arrays import Array
from gofcore.base.jit import one_blas_thread
from gofcore.base.whitening import whiten_samples
from gofcore.divergence.procedure import DivergenceSearch
from gofcore.divergence.reference import Reference
from gofcore.divergence.search import Divergence
from gofcore.montecarlo import store
from gofcore.pursuit import kernels
from gofcore.pursuit.search import MomentSearch
from gofcore.pursuit.skewness_kurtosis import maxima


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def cold(work: Callable[[], object], runs: int = 3) -> float:
    """The median time with an empty cache. The last run's nulls stay in memory."""
    times = []
    for _ in range(runs):
        store.clear_memory()
        with tempfile.TemporaryDirectory() as folder:
            os.environ["GOFCORE_CACHE_DIR"] = folder
            times.append(seconds(work))
    return float(np.median(times))


def frames(count: int, k: int, n: int) -> Array:
    return whiten_samples(np.random.default_rng([n, k]).standard_normal((count, k, n)))


def fast_search(zt: Array) -> Array:
    return maxima(MomentSearch(zt[None]), len(zt))[0][0]


def search() -> str:
    rows = []
    with one_blas_thread():
        for n, goal in [(115, 1000), (450, 300), (900, 150)]:
            times, reached = [], []
            for zt in frames(21, 21, n):
                z = np.ascontiguousarray(zt.T)
                ours = np.median([seconds(partial(fast_search, zt)) for _ in range(5)])
                theirs = [seconds(partial(algorithm_3_1, z, batched)) for batched in (False, True)]
                times.append([ours, *theirs])
                reached.append(algorithm_3_1(z, True) >= 0.999 * fast_search(zt))
            ours, plain, batched = 1000 * np.mean(times[1:], axis=0)
            against = [f"{each:.0f} ms ({each / ours:,.0f}×)" for each in (plain, batched)]
            rows.append([n, f"{ours:.2f} ms", *against, f"{goal:,}×", f"{np.mean(reached):.0%}"])
    header = [
        "n",
        "gofcore",
        "Algorithm 3.1",
        "With batched gradients",
        "Goal",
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


def gayndah() -> str:
    folder = os.environ.get("GOFCORE_REFERENCE_DATA")
    if folder:
        curves = gc.read(Path(folder) / "curves/gayndah_tmin_1894_2008_wide365.csv")
    else:
        curves = gc.Curves(np.random.default_rng(0).standard_normal((115, 365)))
    calls: list[tuple[str, Callable[[Any], object], str]] = [
        ("`pursuit_test`", gc.pursuit_test, "0.5 s"),
        ("`gaussianity_test`", gc.gaussianity_test, "1.5 s"),
        ("`sweep`", gc.sweep, "3 s"),
        ("`sweep`, B-splines", partial(gc.sweep, basis="bspline"), "3 s"),
        ("`decompose`, 3 components", partial(gc.decompose, n_components=3), "5 s"),
    ]

    def afresh(call: Callable[[Any], object]) -> object:
        return call(replace(curves))  # a copy remembers no scores

    rows = []
    for name, call, goal in calls:
        work = partial(afresh, call)
        rows.append([name, f"{cold(work):.2f} s", goal, f"{seconds(work):.2f} s"])
    title = "Gayndah" if folder else "Noise of Gayndah's size"
    return markdown_table([title, "Empty cache", "Goal", "Cached (goal 0.2 s)"], rows)


_LARGE_RUN = """
import resource, sys, time, numpy as np, gofcore as gc
curves = gc.Curves(np.random.default_rng(0).standard_normal((int(sys.argv[1]), 365)).cumsum(axis=1))
start = time.perf_counter()
for n_null in (39, 999):
    gc.gaussianity_test(curves, n_null=n_null)
    print(time.perf_counter() - start)
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def large() -> str:
    rows = []
    for n in (1000, 5000, 10_000, 50_000):
        with tempfile.TemporaryDirectory() as folder:
            environment = os.environ | {"GOFCORE_CACHE_DIR": folder}
            printed = subprocess.check_output(
                [sys.executable, "-c", _LARGE_RUN, str(n)], env=environment
            )
        first, whole, memory = map(float, printed.split())
        rows.append([f"{n:,}", f"{first:.1f} s", f"{whole:.1f} s", f"{memory:,.0f} MB"])
    return markdown_table(
        ["Curves of 365 points", "First p-value", "999 replicates", "Peak memory"], rows
    )


SECTIONS = {
    section.__name__: section
    for section in (
        hardware,
        large,
        search,
        arithmetic,
        threads,
        divergence,
        gayndah,
        dashboard,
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
