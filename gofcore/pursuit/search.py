"""The multi-start search for extreme skewness and kurtosis, the same for data and null."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.sphere import spread_directions
from gofcore.pursuit import kernels
from gofcore.pursuit.kernels import BIMODALITY, HIGH_KURTOSIS, LOW_KURTOSIS, SKEWNESS

_TENSOR_ROWS = 1024  # rows at a time, so that the pair products stay in cache


@cache
def _plan(n: int, k: int, index: int, effort: int = 1) -> tuple[int, int, Array]:
    """The numbers of far and of spread starts, and the rounds that thin them out.

    In small samples the maxima lie near far observations. As n grows the local maxima even out, and
    more starts are needed. The lowest kurtosis never lies near a far observation.
    """
    if index in (LOW_KURTOSIS, BIMODALITY):
        n_far, n_spread = 0, 32 if k <= 7 else 64 if n < 1500 else 128 if n < 3000 else 256
    elif k <= 7 or n < (250 if index == SKEWNESS else 1500):
        n_far, n_spread = 24, 8
    else:
        n_far = n_spread = 64 if n < 3000 else 128
    n_far, n_spread = min(n_far, n), effort * n_spread
    rounds = [(4, 64), (4, 32), (4, 16), (4, 8)]
    needed = [stage for stage in rounds if stage[1] < n_far + n_spread]
    return n_far, n_spread, np.array(needed, dtype=np.int64).reshape(-1, 2)


class _Leading:
    """The first k coordinates of a batch, and what the searches of them share."""

    def __init__(self, zt: Array) -> None:
        self.zt = np.ascontiguousarray(zt)
        self.z = np.ascontiguousarray(zt.swapaxes(1, 2))
        self.radius = np.einsum("cji,cji->ci", self.zt, self.zt)
        self._axes: Array | None = None  # cached_property would lock out the other threads
        self._far: dict[int, Array] = {}

    def axes(self) -> Array:
        """The eigenvectors of the fourth-moment matrix, from the lowest kurtosis to the highest."""
        if self._axes is None:
            self._axes = np.linalg.eigh((self.zt * self.radius[:, None]) @ self.z)[1]
        return self._axes

    def far_rows(self, n_far: int) -> Array:
        if n_far not in self._far:
            count, n = self.radius.shape
            far = np.argpartition(self.radius, n - n_far)[:, n - n_far :]
            self._far[n_far] = self.z[np.arange(count)[:, None], far].swapaxes(1, 2)
        return self._far[n_far]

    def starts(self, n_far: int, n_spread: int, index: int) -> Array:
        """Each sample's starts: far rows, moment-based directions, then evenly spread ones."""
        count, k, _ = self.zt.shape
        spread = spread_directions(k, n_spread)
        starts = np.empty((count, k, n_far + n_spread), np.float32)
        starts[:, :, n_far:] = spread
        if index in (SKEWNESS, BIMODALITY):
            pull = (self.radius[:, None] @ self.z)[:, 0]
            usable = np.einsum("cj,cj->c", pull, pull) > 1e-6  # it vanishes on a symmetric sample
            starts[usable, :, n_far if index == SKEWNESS else -1] = pull[usable]
        # Where far rows lead the search, eigenvectors add only time.
        if index != SKEWNESS and n_spread >= n_far:
            axes = self.axes()[..., :: -1 if index == HIGH_KURTOSIS else 1]
            some = min((k + 1) // 2, n_spread // 2)
            starts[:, :, n_far : n_far + some] = axes[..., :some]
        if n_far:
            # The nudge keeps a row at the very centre from being a zero start.
            starts[:, :, :n_far] = self.far_rows(n_far) + 1e-4 * spread[:, :1]
        return starts


def _moments(y: Array, index: int) -> Array:
    """Skewness, excess kurtosis or bimodality of each row."""
    if index == BIMODALITY:
        return _moments(y, SKEWNESS) ** 2 - _moments(y, LOW_KURTOSIS)
    square = y * y
    total = square.sum(axis=1)
    if index == SKEWNESS:
        return np.einsum("ci,ci->c", square, y) * y.shape[1] ** 0.5 / total**1.5
    return np.einsum("ci,ci->c", square, square) * y.shape[1] / total**2 - 3


def _n_pairs(k: int) -> int:
    return k * (k + 1) // 2


class MomentSearch:
    """A batch of whitened samples, (count, k, n), to search in their leading coordinates.

    Naming the ``dimensions`` that will be searched lets them share one moment tensor.
    """

    def __init__(self, whitened: Array, dimensions: Iterable[int] = ()) -> None:
        self.zt = np.ascontiguousarray(whitened, dtype=np.float32)
        self._dimensions = tuple(dimensions)
        self._leading: _Leading | None = None
        self._tensors: dict[bool, Array] = {}

    def extreme(
        self, k: int, index: int, among: Array | None = None, effort: int = 1
    ) -> tuple[Array, Array]:
        """Each sample's extreme skewness or excess kurtosis, and its unit direction."""
        if self._leading is None or self._leading.zt.shape[1] != k:
            self._leading = _Leading(self.zt[:, :k])
        leading, tensor = self._leading, self._tensor(k, index)
        if among is not None and len(among) < len(tensor):
            leading, tensor = _Leading(leading.zt[among]), tensor[among]
        n_far, n_spread, rounds = _plan(self.zt.shape[2], k, index, effort)
        starts = leading.starts(n_far, n_spread, index)
        directions = kernels.search_batch(leading.z, leading.zt, tensor, starts, index, rounds)
        y = (directions[:, None] @ leading.zt)[:, 0]
        return _moments(y.astype(float), index), directions.astype(float)

    def absolute_kurtosis(self, k: int) -> tuple[Array, Array]:
        """The excess kurtosis farthest from 0, with its sign, and its direction."""
        kurtosis, directions = self.extreme(k, HIGH_KURTOSIS)
        open_cases = np.flatnonzero(kurtosis < 2)  # no excess kurtosis is below -2
        if open_cases.size:
            low, low_directions = self.extreme(k, LOW_KURTOSIS, open_cases)
            lower = -low > kurtosis[open_cases]
            kurtosis[open_cases[lower]] = low[lower]
            directions[open_cases[lower]] = low_directions[lower]
        return kurtosis, directions

    def mardia(self) -> tuple[Array, Array]:
        """Mardia's skewness b1, and his kurtosis b2 less its Gaussian limit, in all coordinates."""
        k = self.zt.shape[1]
        third = self._tensor(k, SKEWNESS)
        third = third if third.size else _pair_moments(self.zt, third=True)
        counts = 2.0 - np.equal(*np.tril_indices(k))  # of each pair in the full tensor
        radius = np.einsum("cji,cji->ci", self.zt, self.zt).astype(float)
        return (third * third).sum(axis=1) @ counts, (radius**2).mean(axis=1) - k * (k + 2)

    def _tensor(self, k: int, index: int) -> Array:
        """The third or fourth moment tensor, or an empty one if steps on the rows are cheaper."""
        count, _, n = self.zt.shape
        third = index == SKEWNESS

        def n_rows(j: int) -> int:
            return j if third else _n_pairs(j)

        def pays(j: int) -> bool:
            return n_rows(j) * _n_pairs(j) < n * j

        if index == BIMODALITY or not pays(k):
            return np.empty((count, 0, 0), np.float32)
        if third not in self._tensors or self._tensors[third].shape[2] < _n_pairs(k):
            widest = max(j for j in (k, *self._dimensions) if pays(j))
            self._tensors[third] = _pair_moments(self.zt[:, :widest], third)
        return np.ascontiguousarray(self._tensors[third][:, : n_rows(k), : _n_pairs(k)])


def _pair_moments(zt: Array, third: bool) -> Array:
    """mean(z_a z_b z_c) or mean(z_a z_b z_c z_d), ordered so that smaller k are leading blocks."""
    count, k, n = zt.shape
    total = np.zeros((count, k if third else _n_pairs(k), _n_pairs(k)))
    for start in range(0, n, _TENSOR_ROWS):
        rows = zt[:, :, start : start + _TENSOR_ROWS]
        pairs = kernels.pair_products(np.ascontiguousarray(rows))
        total += (rows if third else pairs) @ pairs.swapaxes(1, 2)
    return (total / n).astype(np.float32)


def climb(z: Array, start: Array, index: int) -> Array:
    """The local extreme that is reached from ``start``, on one whitened n x k sample."""
    rows, columns = (np.ascontiguousarray(each[None], dtype=np.float32) for each in (z, z.T))
    no_tensor, no_rounds = np.empty((1, 0, 0), np.float32), np.empty((0, 2), np.int64)
    starts = np.array(start, dtype=np.float32).reshape(1, -1, 1)
    top = kernels.search_batch(rows, columns, no_tensor, starts, index, no_rounds)[0].astype(float)
    return top / np.linalg.norm(top)
