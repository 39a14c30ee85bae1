"""Numba kernels that maximise a projection's third or fourth moment over the unit sphere.

Many starts climb at once, one a column, so that each step is two small matrix products.
``z`` is a whitened n x k sample in float32 and ``zt`` its transpose.
"""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.jit import inlined, inner, kernel

SKEWNESS, HIGH_KURTOSIS, LOW_KURTOSIS = 0, 1, 2
BIMODALITY = 3  # squared skewness less excess kurtosis; it takes no moment tensor

_MAX_STEPS = 200
_SAME_MAXIMUM = 0.97  # climbers this correlated are on one hill, and one of them is enough
_CONVERGED = 2e-6  # expected gain of the next step; float32 resolves little less


@inner
def _product(a: Array, b: Array) -> Array:
    """With its output given, ``np.dot`` compiles in a third of the time."""
    return np.dot(a, b, np.empty((a.shape[0], b.shape[1]), np.float32))


@inner
def _gradients(z: Array, zt: Array, tensor: Array, v: Array, index: int) -> Array:
    """mean(z y^2) or mean(z y^3) for each column of v, from the moment tensor if there is one."""
    k, lanes = v.shape
    if tensor.size == 0:
        y = _product(z, v)
        flat = y.reshape(-1)
        weight = np.float32(1.0 / z.shape[0])
        if index == SKEWNESS:
            for i in range(flat.size):
                flat[i] = flat[i] * flat[i] * weight
        else:
            for i in range(flat.size):
                flat[i] = flat[i] * flat[i] * flat[i] * weight
        return _product(zt, y)

    pairs = np.empty((tensor.shape[1], lanes), np.float32)
    row = 0
    for a in range(k):
        for b in range(a + 1):
            count = np.float32(1.0 if a == b else 2.0)
            for s in range(lanes):
                pairs[row, s] = count * v[a, s] * v[b, s]
            row += 1
    contracted = _product(tensor, pairs)
    if index == SKEWNESS:
        return contracted
    gradient = np.empty((k, lanes), np.float32)
    for a in range(k):
        for s in range(lanes):
            gradient[a, s] = 0.0
    row = 0
    for a in range(k):
        for b in range(a + 1):
            for s in range(lanes):
                gradient[a, s] += contracted[row, s] * v[b, s]
            if a != b:
                for s in range(lanes):
                    gradient[b, s] += contracted[row, s] * v[a, s]
            row += 1
    return gradient


@inner
def _column_dots(a: Array, b: Array, out: Array) -> None:
    for s in range(a.shape[1]):
        out[s] = 0.0
    for j in range(a.shape[0]):
        for s in range(a.shape[1]):
            out[s] += a[j, s] * b[j, s]


@inner
def _normalise(v: Array, scratch: Array) -> None:
    _column_dots(v, v, scratch)
    for s in range(v.shape[1]):
        scratch[s] = np.float32(1.0) / np.sqrt(scratch[s] + np.float32(1e-30))
    for j in range(v.shape[0]):
        for s in range(v.shape[1]):
            v[j, s] *= scratch[s]


@inner
def _slopes(z: Array, zt: Array, tensor: Array, v: Array, index: int, height: Array) -> Array:
    """The uphill tangent at each column of v; the heights go into ``height``."""
    slope = _gradients(z, zt, tensor, v, index)
    _column_dots(v, slope, height)
    sign = np.empty(v.shape[1], np.float32)
    for s in range(v.shape[1]):
        downward = index >= LOW_KURTOSIS or (index == SKEWNESS and height[s] < 0)
        sign[s] = -1.0 if downward else 1.0
        height[s] *= sign[s]
    for j in range(v.shape[0]):
        for s in range(v.shape[1]):
            slope[j, s] = sign[s] * slope[j, s] - height[s] * v[j, s]
    if index == BIMODALITY:
        pull, skewness = _gradients(z, zt, tensor, v, SKEWNESS), sign
        _column_dots(v, pull, skewness)
        for j in range(v.shape[0]):
            for s in range(v.shape[1]):  # the slopes are a quarter of the derivatives
                slope[j, s] += 1.5 * skewness[s] * (pull[j, s] - skewness[s] * v[j, s])
        for s in range(v.shape[1]):
            height[s] += skewness[s] * skewness[s]
    return slope


@inner
def _best_distinct(v: Array, height: Array, keep: int) -> Array:
    """The numbers of the highest columns, one a hill."""
    k, lanes = v.shape
    remaining = height.copy()
    overlap = np.empty(lanes, np.float32)
    chosen = np.empty(keep, np.int64)
    for slot in range(keep):
        best = 0
        for s in range(lanes):
            if remaining[s] > remaining[best]:
                best = s
        chosen[slot] = best
        for s in range(lanes):
            overlap[s] = 0.0
        for j in range(k):
            leader = v[j, best]
            for s in range(lanes):
                overlap[s] += leader * v[j, s]
        for s in range(lanes):
            if abs(overlap[s]) > _SAME_MAXIMUM:
                remaining[s] -= np.float32(1e3)
        remaining[best] = -np.inf
    return chosen


@inner
def _take(rows: Array, columns: Array) -> Array:
    taken = np.empty((rows.shape[0], columns.size), np.float32)
    for j in range(rows.shape[0]):
        for s in range(columns.size):
            taken[j, s] = rows[j, columns[s]]
    return taken


@inlined
def _climb(z: Array, zt: Array, tensor: Array, v: Array, index: int, rounds: Array) -> Array:
    """Race the columns of v uphill and return the winner.

    Each row of ``rounds`` is (steps, climbers kept); the last climbers run to convergence.
    Steps are Barzilai-Borwein, and one that would go downhill is refused and shortened.
    """
    k, lanes = v.shape
    state = np.empty((2, lanes), np.float32)  # height and step length
    new_height = np.empty(lanes, np.float32)
    along = np.empty(lanes, np.float32)
    bend = np.empty(lanes, np.float32)
    _normalise(v, along)
    slope = _slopes(z, zt, tensor, v, index, state[0])
    _column_dots(slope, slope, along)
    for s in range(lanes):
        state[1, s] = 0.7 / (np.sqrt(along[s]) + 1e-6)

    for stage in range(rounds.shape[0] + 1):
        final = stage == rounds.shape[0]
        height, length = state[0], state[1]
        lanes = v.shape[1]
        trial = np.empty((k, lanes), np.float32)
        for _ in range(_MAX_STEPS if final else rounds[stage, 0]):
            for j in range(k):
                for s in range(lanes):
                    trial[j, s] = v[j, s] + length[s] * slope[j, s]
            _normalise(trial, along)
            new_slope = _slopes(z, zt, tensor, trial, index, new_height)
            for s in range(lanes):
                along[s] = 0.0
                bend[s] = 0.0
            for j in range(k):
                for s in range(lanes):
                    change = slope[j, s] - new_slope[j, s]
                    along[s] += (trial[j, s] - v[j, s]) * change
                    bend[s] += change * change
            for j in range(k):
                for s in range(lanes):
                    uphill = np.float32(new_height[s] > height[s])
                    v[j, s] += uphill * (trial[j, s] - v[j, s])
                    slope[j, s] += uphill * (new_slope[j, s] - slope[j, s])
            for s in range(lanes):
                if new_height[s] > height[s]:
                    height[s] = new_height[s]
                    length[s] = along[s] / bend[s] if along[s] > 1e-20 else 2 * length[s]
                else:
                    length[s] *= 0.3
            if final:
                _column_dots(slope, slope, along)
                gain = 0.0
                for s in range(lanes):
                    if length[s] * along[s] > gain:
                        gain = length[s] * along[s]
                if gain < _CONVERGED:
                    break
        keep = 1 if final else rounds[stage, 1]
        kept = _best_distinct(v, height, keep if keep < lanes else lanes)
        v, slope, state = _take(v, kept), _take(slope, kept), _take(state, kept)
    return v


@kernel
def search_batch(
    z: Array, zt: Array, tensors: Array, starts: Array, index: int, rounds: Array
) -> Array:
    """The direction of each sample's extreme moment. It overwrites ``starts``."""
    count, _, k = z.shape
    directions = np.empty((count, k), np.float32)
    for sample in range(count):
        best = _climb(z[sample], zt[sample], tensors[sample], starts[sample], index, rounds)
        for j in range(k):
            directions[sample, j] = best[j, 0]
    return directions


@kernel
def pair_products(zt: Array) -> Array:
    """z_a z_b for b <= a, of each (k, n) sample along the first axis."""
    count, k, n = zt.shape
    pairs = np.empty((count, k * (k + 1) // 2, n), np.float32)
    for sample in range(count):
        row = 0
        for a in range(k):
            for b in range(a + 1):
                for i in range(n):
                    pairs[sample, row, i] = zt[sample, a, i] * zt[sample, b, i]
                row += 1
    return pairs


@kernel
def best_cuts(ascending: Array, fewest: int, penalty: Array, weight: Array) -> Array:
    """For each sorted row: the least ``penalty - weight * sum ** 2``, and the value after that cut.

    The sums are of the first ``fewest`` values, then of one more, and so on.
    """
    found = np.empty((2, ascending.shape[0]), np.float32)
    for row in range(ascending.shape[0]):
        y = ascending[row]
        total, least, best = np.float32(0), np.float32(np.inf), 0
        for i in range(fewest - 1):
            total += y[i]
        for cut in range(penalty.size):
            total += y[fewest - 1 + cut]
            within = penalty[cut] - weight[cut] * total * total
            if within < least:
                least, best = within, cut
        found[0, row], found[1, row] = least, y[fewest + best]
    return found
