"""Scores that do not depend on the order of the rows, and noise that hides rounding.

Drawn gaps, random halves and ties all follow the order of the rows. So the outliers and the
groups are found with the rows sorted by their values.
"""

from dataclasses import replace

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.data.containers import Data
from gofcore.discovery.scoring import fitted_means
from gofcore.scores.options import ScoreOptions
from gofcore.scores.space import scores_within, whitened_scores
from gofcore.scores.whitened import Scores


def sorted_scores(data: Data, scores: Scores, options: ScoreOptions) -> Scores:
    """The scores fitted again, gaps included, with the rows sorted by their values."""
    values = data.values[scores.rows]
    keys = values if scores.design is None else np.hstack([values, scores.design.matrix])
    order = np.lexsort(keys.T[::-1])
    design = scores.design and scores.design.take(order)
    again = whitened_scores(data._take(scores.rows[order]), replace(options, adjust=design))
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
    return scores.data.values - fitted_means(scores.data.values[kept], design[kept], design)


def dither(values: Array, rng: np.random.Generator) -> Array:
    """Uniform noise of one step in each column with few distinct values; 0 in the others.

    Added to counts or ratings, it fills the valleys between whole numbers, which are no groups.
    """
    steps, noise = np.diff(np.sort(values, axis=0), axis=0), np.zeros(values.shape)
    changes = np.count_nonzero(steps, axis=0)
    for j in np.flatnonzero((changes > 0) & (changes < len(values) / 2)):
        noise[:, j] = np.median(steps[steps[:, j] > 0, j]) * rng.uniform(-0.5, 0.5, len(values))
    return noise


def project(scores: Scores, residuals: Array) -> Array:
    """The whitened scores that these residuals would have."""
    return residuals @ (scores.filters * scores.weights).T
