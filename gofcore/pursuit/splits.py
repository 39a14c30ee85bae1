"""The best split of a whitened sample into two groups.

It sees clusters of unlike size, whose skewness and kurtosis can be nearly normal.
"""

from functools import lru_cache

import numpy as np
from scipy.special import entr

from gofcore.base.arrays import Array
from gofcore.pursuit import kernels

_LEAST_SHARE, _FEWEST_ROWS = 0.08, 4  # on either side; a smaller group is a tail
_LEADING_AXES = 7
_ROUNDS, _ROUNDS_FOR_ALL, _KEPT = 5, 2, 3


def fewest_on_a_side(n: int) -> int:
    """The smallest group that a split of n rows may leave."""
    return min(max(_FEWEST_ROWS, int(np.ceil(_LEAST_SHARE * n))), n // 2)


@lru_cache(maxsize=8)
def _cuts(n: int) -> tuple[int, Array, Array]:
    """The fewest rows on a side; and for each cut, the factors that `_best_cuts` needs."""
    fewest = fewest_on_a_side(n)
    below = np.arange(fewest, n - fewest + 1)
    penalty = np.exp(2 * (entr(below / n) + entr(1 - below / n)))
    return fewest, penalty.astype(np.float32), (penalty / below / (n - below)).astype(np.float32)


def _best_cuts(y: Array) -> tuple[Array, Array]:
    """For standardised scores: the least penalised variance within two sides, and its cut."""
    within, cuts = kernels.best_cuts(np.sort(y).reshape(-1, y.shape[-1]), *_cuts(y.shape[-1]))
    return within.reshape(*y.shape[:-1], 1), cuts.reshape(*y.shape[:-1], 1)


def best_split(frames: Array, starts: list[Array]) -> tuple[Array, Array]:
    """Each frame's best split into two groups: its statistic, and its unit direction.

    The statistic is the gain in classification log likelihood a row, over one group. With a
    share p on one side and a variance B between the sides, that is
    -log(1 - B)/2 + p log p + (1 - p) log(1 - p).

    The search alternates between the best cut along a direction and the best direction for a
    cut, which in a whitened frame is the sum of the rows on one side. It starts from ``starts``,
    the third-moment vector and the leading axes.
    """
    count, k, _ = frames.shape
    rows = frames.swapaxes(1, 2)
    pull = np.einsum("cji,cji->ci", frames, frames)[:, None] @ rows
    axes = np.broadcast_to(np.eye(k)[:_LEADING_AXES], (count, min(k, _LEADING_AXES), k))
    v = np.concatenate([np.stack(starts, axis=1), pull, axes], axis=1, dtype=np.float32)
    for done in range(1, _ROUNDS + 1):
        v /= np.linalg.norm(v, axis=2, keepdims=True) + 1e-30
        y = v @ frames
        within, cuts = _best_cuts(y)
        if done in (_ROUNDS_FOR_ALL, _ROUNDS):
            kept = np.arange(count)[:, None], within[..., 0].argsort(axis=1)[:, :_KEPT]
            v, y, within, cuts = v[kept], y[kept], within[kept], cuts[kept]
        if done < _ROUNDS:
            v = (y >= cuts).astype(np.float32) @ rows + 1e-3 * v  # the sum may vanish on ties
    return -np.log(np.maximum(within[:, 0, 0], 1e-6), dtype=float) / 2, v[:, 0].astype(float)
