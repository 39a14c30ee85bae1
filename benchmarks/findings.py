"""The outliers and groups of ``discover``, on published samples and in simulations."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.covariance import MinCovDet
from sklearn.ensemble import IsolationForest
from sklearn.metrics import adjusted_rand_score, average_precision_score, f1_score
from sklearn.mixture import GaussianMixture
from sklearn.neighbors import NearestNeighbors

import gofcore as gc
from benchmarks.discovery import labelled_sample
from benchmarks.publishing import markdown_table
from benchmarks.studies import Cell, Runner, rate
from benchmarks.timing import timed
from gofcore.base.arrays import Array
from gofcore.base.cache import one_analysis
from gofcore.base.errors import quiet_warnings
from gofcore.data.containers import Data
from gofcore.data.convert import as_sample
from gofcore.discovery.causes.explain import explanations
from gofcore.scores.space import whitened_scores

Generator = np.random.Generator


def _listed(folder: Path, tuned: bool) -> dict[Path, str]:
    """Each sample's file, and what its first column marks."""
    index = folder / ("cases/expected.csv" if tuned else "more/index.csv")
    table = pd.read_csv(index)
    return dict(zip(map(index.with_name, table["file"]), table["truth column"], strict=True))


def published_samples(folder: Path, truth: str, tuned: bool) -> dict[str, tuple[Data, Array]]:
    """Those with published "outliers", or with known "classes", and that truth.

    The constants of the method were chosen on the ``tuned`` samples, and not on the others.
    """
    paths = [path for path, marked in _listed(folder, tuned).items() if marked == truth]
    paths += sorted(folder.glob("classes/*.csv")) if tuned and truth == "classes" else []
    return {path.stem.partition("_")[2]: labelled_sample(path) for path in paths}


def all_published(folder: Path) -> dict[str, Data]:
    paths = _listed(folder, True) | _listed(folder, False)
    return {path.stem.partition("_")[2]: labelled_sample(path)[0] for path in paths}


def structure(data: Data, **options: Any) -> gc.Discovery:
    """The outliers and the groups, which do not depend on the components."""
    return gc.discover(data, n_components=0, dependence="none", **options)


def _scores(data: Data) -> tuple[Array, Array]:
    """The default principal component scores, and the numbers of their rows."""
    scores = whitened_scores(as_sample(data)).ordered()
    return scores.z * np.sqrt(scores.variance_share(scores.shapes(scores.z))), scores.rows


def our_outliers(data: Data) -> tuple[Array, Array]:
    found = structure(data)
    return found.outlyingness, np.isin(np.arange(len(data)), found.outliers)


def _mcd(data: Data) -> tuple[Array, Array]:
    from scipy.stats import chi2

    z = whitened_scores(as_sample(data)).z
    distances = MinCovDet(random_state=0).fit(z).dist_
    return distances, distances > chi2.isf(0.01 / len(z), z.shape[1])


def _forest(data: Data) -> tuple[Array, Array]:
    x = _scores(data)[0]
    forest = IsolationForest(random_state=0).fit(x)
    return -forest.score_samples(x), forest.predict(x) < 0


def _neighbours(data: Data) -> tuple[Array, Array]:
    x = _scores(data)[0]
    distances = NearestNeighbors(n_neighbors=5).fit(x).kneighbors()[0][:, -1]
    lower, upper = np.quantile(distances, [0.25, 0.75])
    return distances, distances > upper + 1.5 * (upper - lower)


DETECTORS: dict[str, Callable[[Data], tuple[Array, Array]]] = {
    "`discover`": our_outliers,
    "MCD": _mcd,
    "Isolation forest": _forest,
    "Fifth neighbour": _neighbours,
}


def outlier_accuracy(truth: Array, score: Array, named: Array) -> list[float]:
    """The average precision of the ranking, and the F1 score of the rows named."""
    return [average_precision_score(truth == "1", score), f1_score(truth == "1", named)]


def _folder() -> Path:
    return Path(os.environ["GOFCORE_REFERENCE_DATA"])


def outliers(run: Runner) -> str:
    def measured(data: Data, truth: Array) -> Array:
        with quiet_warnings():
            found = [timed(partial(each, replace(data))) for each in DETECTORS.values()]
        return np.array([[*outlier_accuracy(truth, *x), seconds] for seconds, x in found])

    def cells(row: Array) -> list[str]:
        return [f"{x[0]:.2f} / {x[1]:.2f}" for x in row]

    new, old = (
        {name: measured(*x) for name, x in published_samples(_folder(), "outliers", tuned).items()}
        for tuned in (False, True)
    )
    table = np.array([*new.values()])
    rows = [[name, *cells(row)] for name, row in new.items()]
    rows += [["Mean", *cells(table.mean(axis=0))]]
    rows += [["Median seconds", *(f"{x:.2f}" for x in np.median(table[..., 2], axis=0))]]
    rows += [[f"Mean on the {len(old)} tuning samples", *cells(np.mean([*old.values()], axis=0))]]
    return markdown_table(["Average precision / F1", *DETECTORS], rows)


def _mixture(data: Data, count: int) -> Array:
    x = _scores(data)[0][:, :5]
    fits = (
        GaussianMixture(size, covariance_type=family, random_state=0).fit(x)
        for family in ("full", "tied", "diag")
        for size in range(1, 10)
    )
    return min(fits, key=lambda fit: fit.bic(x)).predict(x)


CLUSTERERS: dict[str, Callable[[Data, int], Array]] = {
    "`discover`": lambda data, count: structure(data).clusters,
    "Told the number": lambda data, count: structure(data, n_clusters=count).clusters,
    "Mixture by BIC": _mixture,
}


def groups(run: Runner) -> str:
    def measured(data: Data, truth: Array) -> Array:
        with quiet_warnings():
            found = [method(replace(data), len(set(truth))) for method in CLUSTERERS.values()]
        return np.array([[adjusted_rand_score(truth, x), len(set(x) - {-1})] for x in found])

    new, old = (published_samples(_folder(), "classes", tuned) for tuned in (False, True))
    table, tuned = (np.array([measured(*x) for x in each.values()]) for each in (new, old))
    rows = [
        [f"{name} ({len(set(truth))})", *(f"{x:z.2f} ({count:.0f})" for x, count in row)]
        for (name, (_, truth)), row in zip(new.items(), table, strict=True)
    ]
    for title, each in (("Mean", table), (f"Mean on the {len(old)} tuning samples", tuned)):
        rows += [[title, *(f"{x:.2f}" for x in each[..., 0].mean(axis=0))]]
    return markdown_table(["Adjusted Rand index (groups)", *CLUSTERERS], rows)


def same_over_seeds(data: Data, seeds: Iterable[int]) -> list[bool]:
    """Whether every two lists of outliers overlap by 0.8; and the groups and first cause agree."""
    # The first explanation has the causes of the last, and only a rougher p-value.
    with one_analysis():
        found = [next(explanations(as_sample(data), rng=seed)) for seed in seeds]
    pairs = combinations((set(each.outliers) for each in found), 2)
    return [
        all(len(a & b) >= 0.8 * len(a | b) for a, b in pairs),
        len({each.clusters.max() for each in found}) == 1,
        len({each.best and each.best.kind for each in found}) == 1,
    ]


def seeds(run: Runner) -> str:
    same = {x: same_over_seeds(data, range(5)) for x, data in all_published(_folder()).items()}
    rows = [
        [title, sum(x[j] for x in same.values()), ", ".join(x for x in same if not same[x][j])]
        for j, title in enumerate(["Outliers", "Number of groups", "First cause"])
    ]
    return markdown_table(["The same over five seeds", f"Of {len(same)} samples", "Not in"], rows)


def shifted_peaks(rng: Generator, n: int = 150) -> gc.Curves:
    """One peak a curve, whose place varies by between half and one and a half of its width."""
    t, spread = np.linspace(0, 1, 50), rng.uniform(0.04, 0.12)
    peaks = np.exp(-0.5 * ((t - rng.normal(0.5, spread, (n, 1))) / 0.08) ** 2)
    return gc.Curves(peaks * rng.normal(1, 0.05, (n, 1)) + rng.normal(0, 0.02, peaks.shape))


UNGROUPED: dict[str, Callable[[Generator], Data]] = {
    "Lognormal": lambda rng: gc.Table(rng.lognormal(size=(200, 4))),
    "t₃": lambda rng: gc.Table(rng.standard_t(3, (200, 4))),
    "Poisson": lambda rng: gc.Table(rng.poisson(rng.uniform(0.5, 5, 4), (200, 4))),
    "Shifted peaks": shifted_peaks,
    "Uniform": lambda rng: gc.Table(rng.random((200, 4))),
}


def has_groups(design: str, rng: Generator) -> list[float]:
    data = UNGROUPED[design](rng)
    return [structure(data).n_clusters > 1]


def clump_recovered(rng: Generator) -> list[float]:
    """A quarter of 120 curves, with a quarter of the spread, moved along one Fourier function."""
    curves, inside = gc.simulate_curves(120, rng=rng), rng.permutation(120) < 30
    frequency = rng.integers(8)
    shift = rng.uniform(6, 20) / (2 * frequency + 1) * np.cos(2 * np.pi * frequency * curves.grid)
    values = np.where(inside[:, None], curves.values / 4 + shift, curves.values)
    found = structure(replace(curves, values=values))
    return [found.n_clusters > 1 and adjusted_rand_score(inside, found.clusters) > 0.9]


def simulated_groups(run: Runner) -> str:
    cells = {"A tight clump recovered": Cell(clump_recovered, ())}
    cells |= {f"{name}: groups reported": Cell(has_groups, (name,)) for name in UNGROUPED}
    outcomes = zip(cells, run(list(cells.values())), strict=True)
    return markdown_table(["Design", "%"], [[name, rate(1 - x[:, 0])] for name, x in outcomes])
