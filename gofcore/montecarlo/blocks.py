"""Tells a file sorted by group from a time series.

Both make neighbours alike. But a step between two groups is mostly one slow cosine, which the
serial null keeps, so that null would hide the very clusters that the user should hear of.
"""

from itertools import pairwise

import numpy as np

from gofcore.base.arrays import Array

_MOST_BREAKS, _SHORTEST = 5, 5
_LEADING, _MOST_SCORES, _ROWS_A_SCORE = 4, 12, 20
_MOST_WITHIN = 0.5  # lag-one correlation inside the blocks
_LEAST_SHARE = 0.5  # of a direction's variance, between the blocks


def _best_break(frame: Array, edges: list[int]) -> int | None:
    """The row at which a further break explains most variance (binary segmentation)."""
    best, place = 0.0, None
    for start, stop in pairwise(edges):
        size, block = stop - start, frame[:, start:stop]
        before = np.arange(_SHORTEST, size - _SHORTEST + 1)
        sums = (block - block.mean(axis=1, keepdims=True)).cumsum(axis=1)[:, before - 1]
        gains = (sums**2).sum(axis=0) * size / (before * (size - before))
        if gains.max(initial=0) > best:
            best, place = gains.max(), start + int(before[gains.argmax()])
    return place


def _likelihood_ratio(y: Array, steps: Array, breaks: int) -> float:
    """Twice the log likelihood ratio for adding steps to a model of slow waves and AR(1)."""
    n, within = len(y), y - steps
    if within[1:] @ within[:-1] > _MOST_WITHIN * (within @ within):
        return -np.inf  # a time series with a jump in it
    waves = np.cos(np.pi * np.outer(np.arange(1, n) + 0.5, np.arange(2 * breaks + 2)) / n)
    smooth = np.column_stack([waves, y[:-1]])
    without, with_steps = (
        ((y[1:] - model @ np.linalg.lstsq(model, y[1:])[0]) ** 2).sum() + 1e-9
        for model in (smooth, np.column_stack([smooth, steps[1:], steps[:-1]]))
    )
    return float(n * np.log(without / with_steps))


def _block_evidence(frame: Array) -> float:
    """The largest penalised likelihood ratio for up to five steps in the mean of a direction."""
    n, edges, evidence = frame.shape[1], [0, frame.shape[1]], -np.inf
    for breaks in range(1, _MOST_BREAKS + 1):
        if (place := _best_break(frame, edges)) is None:
            break
        edges = sorted([*edges, place])
        sizes = np.diff(edges)
        steps = np.repeat(np.add.reduceat(frame, edges[:-1], axis=1) / sizes, sizes, axis=1)
        shares, axes = np.linalg.eigh(steps @ steps.T / n)
        for v in axes.T[shares > _LEAST_SHARE]:
            evidence = max(evidence, _likelihood_ratio(v @ frame, v @ steps, breaks) - 5 * breaks)
    return evidence


def comes_in_blocks(frame: Array) -> bool:
    """Whether the mean moves in a few sharp steps down the rows, and not smoothly.

    The threshold is one that dependent Gaussian rows pass in about one sample in a hundred.
    """
    n = frame.shape[1]
    widths = {_LEADING, max(_LEADING, min(_MOST_SCORES, n // _ROWS_A_SCORE))}
    # Among more scores, long memory more easily makes some direction look like steps.
    evidence = (_block_evidence(frame[:width]) - 2.5 * (width - _LEADING) for width in widths)
    return max(evidence) > 20 + 400 / n
