"""Whether two sets of rows are separated by a valley, and so are two groups and not one."""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.discovery.groups.constants import (
    BANDWIDTHS,
    CURVED,
    DEEP,
    FEWEST_FOR_CURVATURE,
    MOST_GRAPH_ROWS,
    NEIGHBOURS,
)

_ERROR = 2**-0.75  # of a difference between the roots of two Gaussian kernel counts


def valley_depth(y: Array, second: Array) -> float:
    """The depth, in standard errors, of the deepest valley between two sets along y.

    The root of a kernel count has the same error everywhere, whatever the density.
    """
    start, stop = np.median(y[~second]), np.median(y[second])
    within = np.sqrt(np.mean((y - np.where(second, y[second].mean(), y[~second].mean())) ** 2))
    widths = np.array(BANDWIDTHS) * within * min(1, (100 / len(y)) ** 0.2)
    widths = np.append(widths, abs(stop - start) / 6) + 1e-12
    points = start + (stop - start) * np.r_[-0.3, -0.15, np.linspace(0, 1, 33), 1.15, 1.3]
    exponents = (points[:, None] - y) ** 2 / (2 * widths[:, None, None] ** 2)
    roots = np.sqrt(np.exp(-np.minimum(exponents, 50)).sum(axis=2))
    left = np.maximum.accumulate(roots, axis=1)
    right = np.maximum.accumulate(roots[:, ::-1], axis=1)[:, ::-1]
    return float((np.minimum(left, right) - roots).max() / _ERROR)


def _held_out_residuals(y: Array, predictors: Array) -> Array:
    """The errors of predicting each row by a regression on the others."""
    axes = np.linalg.qr(np.column_stack([np.ones(len(y)), predictors]))[0]
    return (y - axes @ (axes.T @ y)) / np.maximum(1 - (axes**2).sum(axis=1), 1e-3)


def _discriminant_depth(x: Array, second: Array) -> float:
    """The valley's depth on Fisher's discriminant, both as fitted and with each row held out.

    The first alone would overfit. The second alone parts sets that x hardly tells apart.
    """
    label, centred = second.astype(float), x - x.mean(axis=0)
    fitted = centred @ np.linalg.lstsq(centred, label)[0]
    return min(valley_depth(y, second) for y in (fitted, label - _held_out_residuals(label, x)))


def _curvature(x: Array) -> float:
    """The largest share of a principal component that a polynomial in the first two predicts."""
    if len(x) < FEWEST_FOR_CURVATURE:
        return 0.0
    scores, best = np.linalg.svd(x - x.mean(axis=0), full_matrices=False)[0].T, 0.0
    for j in range(1, len(scores)):
        a, b = scores[:2]
        terms = [a, a**2, a**3] if j == 1 else [a, a**2, a**3, b, b**2, a * b]
        errors = _held_out_residuals(scores[j], np.column_stack(terms))
        best = max(
            best, 1 - (np.median(np.abs(errors)) / (np.median(np.abs(scores[j])) + 1e-12)) ** 2
        )
    return best


def is_curved(x: Array) -> bool:
    """Whether the rows lie near a bent line or sheet, as shifted peaks do."""
    return _curvature(x) > CURVED


def _geodesic_scores(x: Array, second: Array) -> Array:
    """Each row's place between the two sets' medoids, measured along a graph of neighbours."""
    from scipy.sparse.csgraph import dijkstra, minimum_spanning_tree  # slow to import
    from scipy.spatial.distance import cdist

    distances = cdist(x, x)
    distances = distances / distances.max() + 1e-6  # SciPy takes a distance near 0 for no edge
    near = distances <= np.sort(distances, axis=1)[:, [min(NEIGHBOURS, len(x) - 1)]]
    graph = np.maximum(distances * near, minimum_spanning_tree(distances).toarray())
    medoids = [
        np.flatnonzero(m)[distances[m][:, m].sum(axis=1).argmin()] for m in (~second, second)
    ]
    paths = dijkstra(graph, directed=False, indices=medoids)
    return (paths[0] ** 2 - paths[1] ** 2) / paths[0, medoids[1]]


def separation(x: Array, second: Array) -> float:
    """The depth of the valley between the rows in a mask and the others, in standard errors.

    A straight projection of a curved cloud shows false valleys. So if the sets are curved, the
    valley must also show along the cloud.
    """
    depth = _discriminant_depth(x, second)
    sets = (~second, second)
    if depth <= DEEP or sum(m.mean() * _curvature(x[m]) for m in sets) <= CURVED:
        return depth
    stride = -(-len(x) // MOST_GRAPH_ROWS)
    some = np.concatenate([np.flatnonzero(m)[::stride] for m in sets])
    return min(depth, valley_depth(_geodesic_scores(x[some], second[some]), second[some]))
