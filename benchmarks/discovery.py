"""How well ``discover`` finds structure, beside principal components, FastICA and ICS."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import rankdata

import gofcore as gc
from benchmarks.publishing import markdown_table
from benchmarks.studies import Cell, Runner, rate
from gofcore.base.arrays import Array
from gofcore.base.errors import quiet_warnings
from gofcore.data.bases import basis_functions
from gofcore.data.containers import Data
from gofcore.data.convert import as_sample
from gofcore.data.simulate import plant
from gofcore.scores.space import whitened_scores

Generator = np.random.Generator
SOURCES = {1: ["skewed"], 3: ["skewed", "tails", "clusters"]}
_LEADING = 3


def separation(scores: Array, classes: Array) -> float:
    """The best AUC of one class against the rest on one of the first three components."""
    best, ranks = 0.5, rankdata(scores[:, :_LEADING], axis=0)
    for name in np.unique(classes):
        inside = classes == name
        areas = (ranks[inside].mean(axis=0) - (inside.sum() + 1) / 2) / (~inside).sum()
        best = max(best, np.maximum(areas, 1 - areas).max(initial=0))
    return float(best)


def labelled_sample(path: Path) -> tuple[Data, Array]:
    """The data carry no trace of their classes."""
    frame = pd.read_csv(path)
    kind = gc.Curves if path.name.startswith("curves") else gc.Table
    return kind(frame.iloc[:, 1:]), frame.iloc[:, 0].astype(str).to_numpy()


def _fastica(data: Data) -> Array:
    from sklearn.decomposition import FastICA

    sources = FastICA(random_state=0, max_iter=1000).fit_transform(
        whitened_scores(as_sample(data)).z
    )
    contrast = np.log(np.cosh(sources)).mean(axis=0) - 0.3746  # its mean under the normal law
    return sources[:, np.argsort(-np.abs(contrast))]


def _ics(data: Data) -> Array:
    from icspylab import ICS

    return np.asarray(ICS(S1="tcov", S2="cov").fit_transform(whitened_scores(as_sample(data)).z))


METHODS: dict[str, Callable[[Data], Array]] = {
    "`discover`": lambda data: gc.discover(data).scores,
    "`discover`, three asked for": lambda data: gc.discover(data, n_components=_LEADING).scores,
    "`decompose`": lambda data: gc.decompose(data, n_components=_LEADING).scores,
    "Principal components": lambda data: whitened_scores(as_sample(data)).ordered().z,
    "FastICA": _fastica,
    "ICS (tcov)": _ics,
}


def classes(run: Runner) -> str:
    rows = {}
    for path in sorted(Path(os.environ["GOFCORE_REFERENCE_DATA"], "classes").glob("*.csv")):
        data, known = labelled_sample(path)
        with quiet_warnings():  # FastICA seldom converges on these
            found = [separation(method(data), known) for method in METHODS.values()]
        rows[path.stem.partition("_")[2]] = found
    table = np.array(list(rows.values()))
    lines = [[name, *(f"{x:.2f}" for x in row)] for name, row in rows.items()]
    lines += [["Mean", *(f"{x:.3f}" for x in table.mean(axis=0))]]
    lines += [["Sets above 0.95", *(table > 0.95).sum(axis=0)]]
    return markdown_table(["Sample", *METHODS], lines)


def hidden_clusters(moved_share: float, rng: Generator) -> tuple[gc.Curves, Array, Array]:
    """Curves, their clusters, and the rows moved by 10σ in random directions."""
    place = rng.standard_normal((1, 21))
    curves, truth, _ = plant(450, ["clusters"], place / np.linalg.norm(place), rng=rng)
    moved = rng.choice(450, round(450 * moved_share), replace=False)
    shifts = rng.standard_normal((len(moved), 21))
    shifts *= 10 / np.linalg.norm(shifts, axis=1, keepdims=True) / np.arange(1, 22)
    values = curves.values.copy()
    values[moved] += shifts @ basis_functions("fourier", curves.grid, 21)
    return replace(curves, values=values), truth[:, 0] > 0, moved


def clusters_found(moved_share: float, rng: Generator) -> list[float]:
    curves, clusters, moved = hidden_clusters(moved_share, rng)
    found = gc.discover(curves, k=21)
    others = [METHODS[name](curves) for name in list(METHODS)[2:4]]
    hits = [separation(scores, clusters) > 0.95 for scores in (found.scores, *others)]
    named = np.isin(moved, found.outliers).mean() if len(moved) else 1
    return [*hits, named, found.n_clusters == 2]


def has_any_finding(found: gc.Discovery) -> bool:
    return bool(found.n_components or len(found.outliers) or found.n_clusters > 1)


def anything_reported(n: int, rng: Generator) -> list[float]:
    found = gc.discover(gc.simulate_curves(n, rng=rng), rng=int(rng.integers(10)))
    return [has_any_finding(found)]


def sources_counted(count: int, rng: Generator) -> list[float]:
    places = np.linalg.qr(rng.standard_normal((9, count)))[0].T
    curves = plant(1000, SOURCES[count], places, rng=rng)[0]
    return [method(curves, k=9).n_components == count for method in (gc.discover, gc.decompose)]


def _share(hits: Array) -> str:
    return rate(1 - hits)


def discovery(run: Runner) -> str:
    clean, spoilt = run([Cell(clusters_found, (share,)) for share in (0, 0.02)])
    counted = run([Cell(sources_counted, (count,)) for count in SOURCES])
    rows = [
        ["Hidden clusters found", *map(_share, clean.T[:3])],
        ["The same, 2% of rows moved by 10σ", *map(_share, spoilt.T[:3])],
        ["Hidden clusters reported as two groups", _share(clean[:, 4]), "", ""],
        ["Moved rows named", f"{100 * spoilt[:, 3].mean():.1f}", "", ""],
        ["One source counted right", *map(_share, counted[0].T), ""],
        ["Three sources counted right", *map(_share, counted[1].T), ""],
    ]
    return markdown_table(["%", "`discover`", "`decompose`", "Principal components"], rows)


def false_findings(run: Runner) -> str:
    sizes = (20, 30, 60, 150)
    found = run([Cell(anything_reported, (n,)) for n in sizes])
    header = ["Gaussian curves", *(f"n = {n:,}" for n in sizes)]
    return markdown_table(header, [["Any finding, %", *(_share(x[:, 0]) for x in found)]])
