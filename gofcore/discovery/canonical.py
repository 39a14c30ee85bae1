"""Scores that do not depend on the order of the rows, and noise that hides rounding.

Drawn gaps, random halves and ties all follow the order of the rows. So the outliers and the
groups are found with the rows sorted by their values.
"""

from dataclasses import replace

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.sample import Sample
from gofcore.discovery.scoring import fitted_means
from gofcore.scores.options import ScoreOptions
from gofcore.scores.space import scores_within, whitened_scores
from gofcore.scores.whitened import Scores

_UNEVEN = 3  # a step so many times its neighbour is a true gap
_RARE = 0.05  # of the rows; so few at a second value are outliers, not a level


def sorted_scores(data: Sample, scores: Scores, options: ScoreOptions) -> Scores:
    """The scores fitted again, gaps included, with the rows sorted by their values."""
    values = data.matrix[scores.rows]
    keys = values if scores.design is None else np.hstack([values, scores.design.matrix])
    order = np.lexsort(keys.T[::-1])
    design = scores.design and scores.design.take(order)
    again = whitened_scores(data.take(scores.rows[order]), replace(options, adjust=design))
    return replace(again, rows=scores.rows[order]).ordered()


def refitted(scores: Scores, kept: Array) -> tuple[Scores, Array]:
    """The scores fitted to the rows in a mask alone, and that mask; all rows if that fails."""
    if not kept.all():
        try:
            within = scores_within(scores, np.flatnonzero(kept))
            return replace(within, rows=scores.rows[kept]).ordered(), kept
        except InputError:  # they are too few, or all alike
            pass
    return scores, np.ones(scores.n, bool)


def residuals_from(scores: Scores, kept: Array) -> Array:
    """Every row less the mean, or the design's fit, of the rows in a mask."""
    design = np.empty((scores.n, 0)) if scores.design is None else scores.design.matrix
    return scores.data.matrix - fitted_means(scores.data.matrix[kept], design[kept], design)


def _cell_edges(levels: Array) -> tuple[Array, Array]:
    """How far each level may spread down and up: halfway to the next, unless that is far off."""
    gaps = np.diff(levels)
    beside = np.minimum(np.r_[np.inf, gaps[:-1]], np.r_[gaps[1:], np.inf])
    halves = np.minimum(gaps, _UNEVEN * beside) / 2
    return -np.r_[halves[0], halves], np.r_[halves, halves[-1]]


def dither(values: Array, rng: np.random.Generator) -> Array:
    """Uniform noise that spreads tied values over their step, in columns that are mostly ties.

    Added to counts or ratings, it fills the valleys between whole numbers, which are no groups.
    A value that occurs once, as an outlier or a drawn gap does, is no level and gets none.
    """
    n, noise = len(values), np.zeros(values.shape)
    ties = np.count_nonzero(np.diff(np.sort(values, axis=0), axis=0) == 0, axis=0)
    for j in np.flatnonzero(ties >= n / 2):
        levels, counts = np.unique_counts(values[:, j])
        levels, counts = levels[counts > 1], counts[counts > 1]
        if len(levels) > 2 or (len(levels) == 2 and counts.min() >= _RARE * n):
            rows = np.isin(values[:, j], levels)
            places = np.searchsorted(levels, values[rows, j])
            low, high = _cell_edges(levels)
            noise[rows, j] = rng.uniform(low[places], high[places])
    return noise


def project(scores: Scores, residuals: Array) -> Array:
    """The whitened scores that these residuals would have."""
    return residuals @ (scores.filters * scores.weights).T


def unwhitened(scores: Scores, residuals: Array) -> Array:
    """The same scores, each with the share of the variance that it has in the data."""
    return project(scores, residuals) * np.sqrt(scores.variance_share(scores.shapes(scores.z)))
