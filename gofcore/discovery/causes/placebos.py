"""What a column or an alignment gains by luck. As a remedy it must gain more."""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.whitening import whiten_samples
from gofcore.data.warping import shape_variance, smoothly_registered
from gofcore.discovery.causes.constants import (
    CLEARLY_ALIGNED,
    DRAWS,
    MOST_ALIGNED_CURVES,
    MOST_ALIGNED_POINTS,
    PLACEBOS,
    TWINS,
)
from gofcore.discovery.causes.departure import Divergences


def with_normal_effects(frame: Array, spans: Array, rng: np.random.Generator) -> Array:
    """For each orthonormal span, the frame with its regression on that made Gaussian noise.

    The noise has the covariance of what it replaces, so the scores keep their meaning.
    """
    k, n = frame.shape
    effects = frame @ spans
    sizes, axes = np.linalg.eigh(effects @ effects.swapaxes(1, 2) / n)
    root = axes * np.sqrt(np.maximum(sizes, 0))[:, None] @ axes.swapaxes(1, 2)
    noise = rng.standard_normal((len(spans), k, n))[..., _ranks(frame)]
    return whiten_samples(frame - effects @ spans.swapaxes(1, 2) + root @ noise)


def _ranks(frame: Array) -> Array:
    """Each row's place by its scores. Random draws follow it, and not the order of the file."""
    return np.lexsort(frame[::-1].round(6)).argsort()


def beats_shuffled(frame: Array, span: Array, rng: np.random.Generator) -> bool:
    """Whether these columns account for more of the height than with their rows shuffled."""
    ranks = _ranks(frame)
    orders = [ranks.argsort()[rng.permutation(len(ranks))][ranks] for _ in range(PLACEBOS)]
    frames = with_normal_effects(frame, np.array([span] * DRAWS + [*span[orders]]), rng)
    divergences = np.exp(Divergences(None).of(np.ascontiguousarray(frames))[..., 0])
    # Each dimension of the ladder counts: chance in the last would drown an effect in the first.
    left = np.log(divergences[:, :-1] + divergences[:, -1:]).mean(axis=1)
    return bool(np.median(left[:DRAWS]) < left[DRAWS:].min())


def differ_in_timing(grid: Array, values: Array, rng: np.random.Generator) -> bool:
    """Whether alignment removes clearly more variance than from Gaussian curves like these.

    Those have the same mean and covariance, but no features that move.
    """
    points = slice(None, None, 1 + (len(grid) - 1) // MOST_ALIGNED_POINTS)
    by_value = np.lexsort(values.T[::-1])[:: 1 + (len(values) - 1) // MOST_ALIGNED_CURVES]
    grid, values = grid[points], values[by_value, points]
    n, mean = len(values), values.mean(axis=0)

    def left(curves: Array) -> float:
        aligned = smoothly_registered(grid, curves)[1]
        return shape_variance(grid, aligned) / (shape_variance(grid, curves) + 1e-300)

    own = left(values)
    twins = (mean + rng.standard_normal((n, n)) @ (values - mean) / n**0.5 for _ in range(TWINS))
    return all(own < CLEARLY_ALIGNED * left(twin) for twin in twins)
