"""Sets gross outliers aside by peeling off the farthest rows (Rosner, 1983).

Among Gaussian rows, each squared Mahalanobis distance is a multiple of a Beta variable (Wilks,
1963). Peeling goes on past rows that are not significant, because outliers can mask each other.
"""

import numpy as np
from scipy.special import betainc

from gofcore.base.arrays import Array
from gofcore.discovery.outliers.constants import MOST_PEELED, PEELING_ROUNDS
from gofcore.scores.whitened import Scores


def _leverages(columns: Array, kept: Array) -> tuple[Array, int]:
    """Of every row under a fit to the kept ones, and the rank of that fit."""
    sizes, axes = np.linalg.eigh(columns[kept].T @ columns[kept])
    spanned = sizes > 1e-12 * sizes[-1]
    coordinates = columns @ (axes[:, spanned] / np.sqrt(sizes[spanned]))
    return np.einsum("ij,ij->i", coordinates, coordinates), int(spanned.sum())


def _mean_structure(scores: Scores) -> Array:
    constant = np.ones((scores.n, 1))
    if scores.design is None:
        return constant
    return np.hstack([constant, np.sqrt(scores.n) * scores.design.basis])


def _peeled(z: Array, design: Array, most: int) -> tuple[Array, Array]:
    n, both = len(z), np.hstack([design, z])
    kept, rows, pvalues = np.ones(n, bool), list[int](), list[float]()
    while len(rows) < most:
        (mean_part, p), (whole, rank) = _leverages(design, kept), _leverages(both, kept)
        left, k = n - len(rows), rank - p
        if k < z.shape[1] or left - rank < 3:
            break
        free = kept & (mean_part < 1 - 1e-9)
        shares = np.where(free, (whole - mean_part) / np.maximum(1 - mean_part, 1e-9), 0)
        count = min(-(-most // PEELING_ROUNDS), most - len(rows))
        farthest = np.argpartition(-shares, count)[:count]
        farthest = farthest[np.argsort(-shares[farthest])]
        tails = betainc((left - rank) / 2, k / 2, np.clip(1 - shares[farthest], 0, 1))
        rows += farthest.tolist()
        pvalues += np.minimum(1, left * tails).tolist()
        kept[farthest] = False
    return np.array(rows, int), np.array(pvalues)


def peel(scores: Scores, level: float) -> Array:
    """The rows up to the last significant one, in the order of peeling.

    ``level`` is the chance that a Gaussian sample has any row peeled.
    """
    rows, pvalues = _peeled(scores.z, _mean_structure(scores), int(MOST_PEELED * scores.n))
    return rows[: np.flatnonzero(pvalues <= level).max(initial=-1) + 1]
