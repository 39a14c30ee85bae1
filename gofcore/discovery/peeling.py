"""Names outliers by peeling off the farthest rows, as in Rosner's (1983) generalised ESD test.

Among Gaussian rows, each squared Mahalanobis distance is a multiple of a Beta variable (Wilks,
1963). Peeling goes on past rows that are not significant, because outliers can mask each other.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc

from gofcore.base.arrays import Array
from gofcore.scores.whitened import Scores

_MOST_SHARE = 0.2
_MOST_ROUNDS = 100  # a large sample is peeled several rows at a time
_FEW, _FEW_SHARE = 10, 0.05
_CLEAR_GAP = 1e-6  # the p-value of the nearest outlier; heavy tails fade out instead


@dataclass(frozen=True, eq=False)
class Peeling:
    """The rows up to the last significant one, farthest first."""

    rows: Array
    pvalues: Array  # each allows for having picked the farthest
    distances: Array  # Mahalanobis, from the rest
    heavy_tails: bool  # whether they are too many, and too close to the rest, to be outliers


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
        count = min(-(-most // _MOST_ROUNDS), most - len(rows))
        farthest = np.argpartition(-shares, count)[:count]
        farthest = farthest[np.argsort(-shares[farthest])]
        tails = betainc((left - rank) / 2, k / 2, np.clip(1 - shares[farthest], 0, 1))
        rows += farthest.tolist()
        pvalues += np.minimum(1, left * tails).tolist()
        kept[farthest] = False
    return np.array(rows, int), np.array(pvalues)


def _distances(z: Array, design: Array, kept: Array) -> Array:
    residuals = z - design @ np.linalg.lstsq(design[kept], z[kept])[0]
    sizes, axes = np.linalg.eigh(residuals[kept].T @ residuals[kept] / kept.sum())
    return np.sqrt((residuals @ axes) ** 2 @ (1 / np.maximum(sizes, 1e-12)))


def peel(scores: Scores, level: float) -> Peeling:
    """``level`` is the chance that a Gaussian sample has any row peeled."""
    design, most = _mean_structure(scores), int(_MOST_SHARE * scores.n)
    rows, pvalues = _peeled(scores.z, design, most)
    count = int(np.flatnonzero(pvalues <= level).max(initial=-1)) + 1
    apart = 0 < count < len(rows) and pvalues[count - 1] < _CLEAR_GAP
    rows, kept = rows[:count], np.ones(scores.n, bool)
    kept[rows] = False
    distances = _distances(scores.z, design, kept)
    # A masked row is as sure an outlier as any that was peeled after it.
    pvalues = np.minimum.accumulate(pvalues[:count][::-1])[::-1]
    many = count > max(_FEW, _FEW_SHARE * scores.n) or count == most > _FEW / 2
    order = np.argsort(-distances[rows])
    return Peeling(rows[order], pvalues[order], distances[rows[order]], many and not apart)
