"""The outliers and groups of ``discover``, on published samples and in simulations."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.covariance import MinCovDet
from sklearn.ensemble import IsolationForest
from sklearn.metrics import adjusted_rand_score, average_precision_score, f1_score
from sklearn.mixture import GaussianMixture

import gofcore as gc
from benchmarks.discovery import labelled_sample
from benchmarks.publishing import markdown_table
from benchmarks.studies import Cell, Runner, rate
from benchmarks.timing import timed
from gofcore.base.arrays import Array
from gofcore.base.errors import quiet_warnings
from gofcore.data.containers import Data
from gofcore.data.convert import as_sample
from gofcore.scores.space import whitened_scores

Generator = np.random.Generator


def published_samples(folder: Path, truth: str) -> dict[str, tuple[Data, Array]]:
    """Those with published "outliers", or with known "classes", and that truth."""
    expected = pd.read_csv(folder / "cases/expected.csv")
    paths = [
        folder / "cases" / name for name in expected["file"][expected["truth column"] == truth]
    ]
    paths += sorted(folder.glob("classes/*.csv")) if truth == "classes" else []
    return {path.stem.partition("_")[2]: labelled_sample(path) for path in paths}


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


def _ms_plot(data: Data) -> tuple[Array, Array] | None:
    from skfda.exploratory.outliers import MSPlotOutlierDetector

    if not isinstance(data, gc.Curves):
        return None
    detector = MSPlotOutlierDetector(random_state=0)
    varying = np.median(np.abs(data.values - np.median(data.values, axis=0)), axis=0) > 0
    curves = gc.Curves(data.values[:, varying], data.grid[varying])  # it fails on the other points
    named = detector.fit_predict(curves.to_fdatagrid()) < 0
    return detector.cov_.mahalanobis(detector.points_), named


DETECTORS: dict[str, Callable[[Data], tuple[Array, Array] | None]] = {
    "`discover`": our_outliers,
    "MCD": _mcd,
    "Isolation forest": _forest,
    "MS-plot": _ms_plot,
}


def outlier_accuracy(truth: Array, score: Array, named: Array) -> list[float]:
    """The average precision of the ranking, and the F1 score of the rows named."""
    return [average_precision_score(truth == "1", score), f1_score(truth == "1", named)]


def _folder() -> Path:
    return Path(os.environ["GOFCORE_REFERENCE_DATA"])


def outliers(run: Runner) -> str:
    samples = published_samples(_folder(), "outliers")
    table = np.full((len(samples), len(DETECTORS), 3), np.nan)
    for row, (data, truth) in zip(table, samples.values(), strict=True):
        for cell, detector in zip(row, DETECTORS.values(), strict=True):
            with quiet_warnings():
                seconds, found = timed(partial(detector, replace(data)))
            if found is not None:
                cell[:] = *outlier_accuracy(truth, *found), seconds

    def cells(row: Array) -> list[str]:
        return ["" if np.isnan(x[0]) else f"{x[0]:.2f} / {x[1]:.2f}" for x in row]

    rows = [[name, *cells(row)] for name, row in zip(samples, table, strict=True)]
    rows += [["Mean", *cells(table.mean(axis=0))]]
    rows += [["Mean on the curves", *cells(table[~np.isnan(table[:, -1, 0])].mean(axis=0))]]
    rows += [["Median seconds", *(f"{x:.2f}" for x in np.nanmedian(table[..., 2], axis=0))]]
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
    samples = published_samples(_folder(), "classes")
    table, rows = np.zeros((len(samples), len(CLUSTERERS), 2)), []
    for row, (name, (data, truth)) in zip(table, samples.items(), strict=True):
        rows.append([f"{name} ({len(set(truth))})"])
        for cell, method in zip(row, CLUSTERERS.values(), strict=True):
            with quiet_warnings():
                cell[1], labels = timed(partial(method, replace(data), len(set(truth))))
            cell[0] = adjusted_rand_score(truth, labels)
            rows[-1].append(f"{round(cell[0], 2) + 0:.2f} ({len(set(labels) - {-1})})")
    rows += [["Mean", *(f"{x:.2f}" for x in table[..., 0].mean(axis=0))]]
    rows += [["Median seconds", *(f"{x:.2f}" for x in np.median(table[..., 1], axis=0))]]
    return markdown_table(["Adjusted Rand index (groups)", *CLUSTERERS], rows)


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
