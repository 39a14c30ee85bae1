"""Whether a projection shows clusters clearly enough to say so."""

from itertools import pairwise

import numpy as np

from gofcore.base.arrays import Array
from gofcore.pursuit.splits import fewest_on_a_side
from gofcore.pursuit.valleys import cluster_boundaries

_WIDE_GAP = 2  # standard deviations within the sides
_MOST_VALLEY, _LEAST_DEPTH = 0.5, 2.5  # of the lower peak; and in standard errors


def _widest_gap(y: Array) -> float:
    ascending, fewest = np.sort(y), fewest_on_a_side(len(y))
    inner = ascending[fewest - 1 : len(y) - fewest + 1]
    return float(inner[np.diff(inner).argmax() :][:2].mean())


def _held_out(y: Array, labels: Array, z: Array) -> Array:
    """Each row's score along the direction that parts the clusters of the other rows.

    In many dimensions a search can open a gap in any cloud, by fitting each row to its side.
    """
    target = (np.bincount(labels, y) / np.bincount(labels))[labels]
    leverage = np.minimum((1 + (z**2).sum(axis=1)) / len(y), 0.99)
    return (z @ (target @ z) / len(y) - leverage * target) / (1 - leverage)


def _are_apart(lower: Array, upper: Array) -> bool:
    """Whether a wide gap parts them, or far fewer lie halfway than at either's median."""
    both = np.append(lower, upper)
    within = np.sqrt((len(lower) * lower.var() + len(upper) * upper.var()) / len(both))
    if upper.min() - lower.max() > _WIDE_GAP * within:
        return True
    centres = np.linspace(np.median(lower), np.median(upper), 3)
    near = np.abs(both[:, None] - centres) < (centres[2] - centres[0]) / 6
    first, valley, last = near.sum(axis=0)
    peak = min(first, last)
    return bool(
        valley <= _MOST_VALLEY * peak and peak - valley > _LEAST_DEPTH * (peak + valley) ** 0.5
    )


def clear_clusters(y: Array, searched: Array | None) -> int:
    """How many clusters standardised scores show, or 0 if not several.

    ``searched`` is the whitened sample in which their direction was sought, if it was.
    """
    labels = np.unique(
        np.searchsorted(cluster_boundaries(y) or [_widest_gap(y)], y), return_inverse=True
    )[1]
    if searched is not None:
        y = _held_out(y, labels, searched)
    parts = (y[labels == label] for label in range(labels.max() + 1))
    valleys = sum(_are_apart(*pair) for pair in pairwise(parts))
    return valleys + 1 if valleys else 0
