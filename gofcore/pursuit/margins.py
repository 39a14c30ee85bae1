"""Evidence from a table's own columns, or from the curves' values at single points.

Given the sample covariance, each column is a fixed mix of the frame's rows. The same mix of a
null frame has the same law, so the null stays exact.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from gofcore.base.arrays import Array, evenly_picked
from gofcore.montecarlo.frames import Statistic
from gofcore.scores.whitened import Scores

_COSINES = 6  # more would resolve the steps of values rounded to half a standard deviation
_POINTS, _MOST_COLUMNS, _MOST_SCORES = 12, 300, 100  # the first for each variable
_NEGLIGIBLE = 1e-4  # a share of a column's variance


@lru_cache(maxsize=8)
def shapiro_weights(n: int) -> Array:
    """Royston's (1992) approximation, for n above 5."""
    expected = ndtri((np.arange(1, n + 1) - 0.375) / (n + 0.25))
    corrections = [
        np.polyval([-3.582633, 5.682633, -1.752461, -0.293762, 0.042981, 0], n**-0.5),
        np.polyval([-2.706056, 4.434685, -2.071190, -0.147981, 0.221157, 0], n**-0.5),
    ]
    ends = expected[-2:] / np.linalg.norm(expected) + corrections
    middle = expected[2:-2] * np.sqrt(1 - 2 * ends @ ends) / np.linalg.norm(expected[2:-2])
    return np.concatenate([-ends[::-1], middle, ends])


@lru_cache(maxsize=8)
def _bends(n: int) -> Array:
    """Orthonormal smooth curves in the ranks, at right angles to Shapiro and Wilk's line."""
    shares = (np.arange(1, n + 1) - 0.375) / (n + 0.25)
    powers = ndtri(shares)[:, None] ** [1, 2, 3]
    cosines = np.cos(np.pi * np.outer(shares, np.arange(1, _COSINES + 1)))
    curves = np.column_stack([np.ones(n), shapiro_weights(n), powers, cosines])
    return np.linalg.qr(curves)[0][:, 2:].astype(np.float32)


def smoothed_shapiro(standardised: Array) -> Array:
    """The part of Shapiro and Wilk's n(1 - W) that comes from smooth bends of the normal plot.

    The rest of it reacts to the small steps that rounding makes.
    """
    ascending = np.sort(standardised.astype(np.float32, copy=False))
    return ((ascending @ _bends(ascending.shape[-1])) ** 2).sum(axis=-1, dtype=float)


@dataclass(frozen=True, eq=False)
class Margins(Statistic):
    """The largest `smoothed_shapiro` of some columns, and the sum."""

    depends_on_data = True

    columns: Array  # their numbers in the data
    mixes: Array  # a unit row for each

    @classmethod
    def within(cls, scores: Scores) -> "Margins":
        """For the part of each column that lies within these scores."""
        data, shapes = scores.data, scores.shapes(scores.z).T
        sizes = np.linalg.norm(shapes, axis=1)
        usable = np.flatnonzero(sizes > 1e-6 * scores.centred.std(axis=0))
        most = _MOST_COLUMNS if data.is_table else _POINTS * min(data.axis.n_units, 4)
        columns = usable[evenly_picked(len(usable), most)]
        return cls(columns, (shapes[columns] / sizes[columns, None]).astype(np.float32))

    def each(self, frames: Array) -> Array:
        """The statistic of each column, for each frame."""
        return smoothed_shapiro(self.mixes @ frames.astype(np.float32, copy=False))

    def of(self, frames: Array) -> Array:
        each = self.each(frames)
        return np.column_stack([each.max(axis=1), each.sum(axis=1)])


def with_whole_columns(scores: Scores) -> Scores:
    """A wide table's scores, followed by the principal components of what they leave out."""
    freedom = scores.n - 1 - (0 if scores.design is None else scores.design.basis.shape[1])
    room = min(_MOST_SCORES, freedom - 1, len(scores.weights)) - scores.k
    if scores.data.is_curves or room <= 0:
        return scores
    loadings = scores.shapes(scores.z) / scores.scales
    left_out = scores.centred / scores.scales - scores.z @ loadings
    further, sizes, axes = np.linalg.svd(left_out / np.sqrt(scores.n), full_matrices=False)
    count = min(room, np.count_nonzero(sizes**2 > _NEGLIGIBLE))
    axes = axes[:count] / sizes[:count, None]
    return replace(
        scores,
        z=np.hstack([scores.z, further[:, :count] * np.sqrt(scores.n)]),
        filters=np.vstack(
            [scores.filters, axes / scores.scales - axes @ loadings.T @ scores.filters]
        ),
    )
