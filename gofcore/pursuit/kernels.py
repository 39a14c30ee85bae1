"""Numba kernels that maximise a projection's third or fourth moment over the unit sphere.

Many starts climb at once, one a column, so that each step is two small matrix products.
``z`` is a whitened n x k sample in float32 and ``zt`` its transpose.
"""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.jit import kernel

SKEWNESS, HIGH_KURTOSIS, LOW_KURTOSIS = 0, 1, 2

_MAX_STEPS = 200
_SAME_MAXIMUM = 0.97  # climbers this correlated are on one hill, and one of them is enough
_CONVERGED = 2e-6  # expected gain of the next step; float32 resolves little less


@kernel
def _gradients(z: Array, zt: Array, tensor: Array, v: Array, index: int) -> Array:
    """mean(z y^2) or mean(z y^3) for each column of v, from the moment tensor if there is one."""
    k, lanes = v.shape
    if tensor.size == 0:
        y = np.dot(z, v)
        flat = y.reshape(-1)
        weight = np.float32(1.0 / z.shape[0])
        if index == SKEWNESS:
            for i in range(flat.size):
                flat[i] = flat[i] * flat[i] * weight
        else:
            for i in range(flat.size):
                flat[i] = flat[i] * flat[i] * flat[i] * weight
        return np.dot(zt, y)

    pairs = np.empty((tensor.shape[1], lanes), np.float32)
    row = 0
    for a in range(k):
        for b in range(a + 1):
            count = np.float32(1.0 if a == b else 2.0)
            for s in range(lanes):
                pairs[row, s] = count * v[a, s] * v[b, s]
            row += 1
    contracted = np.dot(tensor, pairs)
    if index == SKEWNESS:
        return contracted
    gradient = np.zeros((k, lanes), np.float32)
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


@kernel
def _column_dots(a: Array, b: Array, out: Array) -> None:
    for s in range(a.shape[1]):
        out[s] = 0.0
    for j in range(a.shape[0]):
        for s in range(a.shape[1]):
            out[s] += a[j, s] * b[j, s]


@kernel
def _normalise(v: Array, scratch: Array) -> None:
    _column_dots(v, v, scratch)
    for s in range(v.shape[1]):
        scratch[s] = np.float32(1.0) / np.sqrt(scratch[s] + np.float32(1e-30))
    for j in range(v.shape[0]):
        for s in range(v.shape[1]):
            v[j, s] *= scratch[s]


@kernel
def _slopes(z: Array, zt: Array, tensor: Array, v: Array, index: int, height: Array) -> Array:
    """The uphill tangent at each column of v; the heights go into ``height``."""
    slope = _gradients(z, zt, tensor, v, index)
    _column_dots(v, slope, height)
    sign = np.empty(v.shape[1], np.float32)
    for s in range(v.shape[1]):
        downward = index == LOW_KURTOSIS or (index == SKEWNESS and height[s] < 0)
        sign[s] = -1.0 if downward else 1.0
        height[s] *= sign[s]
    for j in range(v.shape[0]):
        for s in range(v.shape[1]):
            slope[j, s] = sign[s] * slope[j, s] - height[s] * v[j, s]
    return slope


@kernel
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


@kernel
def _take(rows: Array, columns: Array) -> Array:
    taken = np.empty((rows.shape[0], columns.size), np.float32)
    for j in range(rows.shape[0]):
        for s in range(columns.size):
            taken[j, s] = rows[j, columns[s]]
    return taken


@kernel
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
                    gain = max(gain, length[s] * along[s])
                if gain < _CONVERGED:
                    break
        kept = _best_distinct(v, height, 1 if final else min(rounds[stage, 1], lanes))
        v, slope, state = _take(v, kept), _take(slope, kept), _take(state, kept)
    return v.reshape(-1)


@kernel
def _starts(z: Array, zt: Array, spread: Array, n_far: int, n_spread: int, index: int) -> Array:
    """The farthest rows, then the moment-based directions, then evenly spread ones."""
    n, k = z.shape
    radius = np.zeros(n, np.float32)
    for j in range(k):
        for i in range(n):
            radius[i] += zt[j, i] * zt[j, i]
    starts = np.empty((k, n_far + n_spread), np.float32)
    for j in range(k):
        for s in range(n_spread):
            starts[j, n_far + s] = spread[j, s]

    if index == SKEWNESS:
        pull = np.dot(zt, radius)
        if np.dot(pull, pull) > 1e-6:  # it vanishes on a symmetric sample
            for j in range(k):
                starts[j, n_far] = pull[j]
    elif n_spread >= n_far:  # where far rows lead the search, eigenvectors add only time
        weighted = np.empty_like(zt)
        for j in range(k):
            for i in range(n):
                weighted[j, i] = zt[j, i] * radius[i]
        axes = np.linalg.eigh(np.dot(weighted, z))[1]
        for s in range(min((k + 1) // 2, n_spread // 2)):
            for j in range(k):
                starts[j, n_far + s] = axes[j, s if index == LOW_KURTOSIS else k - 1 - s]

    if n_far > 0:
        far = np.zeros(n_far, np.int64)
        far_radius = np.full(n_far, -1.0, np.float32)
        for i in range(n):
            slot = n_far - 1
            if radius[i] > far_radius[slot]:
                while slot > 0 and radius[i] > far_radius[slot - 1]:
                    far[slot], far_radius[slot] = far[slot - 1], far_radius[slot - 1]
                    slot -= 1
                far[slot], far_radius[slot] = i, radius[i]
        for s in range(n_far):
            for j in range(k):
                # The nudge keeps a row at the very centre from being a zero start.
                starts[j, s] = z[far[s], j] + np.float32(1e-4) * spread[j, 0]
    return starts


@kernel
def _moment(zt: Array, direction: Array, index: int) -> float:
    """Skewness or excess kurtosis of one projection, summed in float64."""
    y = np.dot(direction, zt)
    second = third = fourth = 0.0
    for i in range(y.size):
        square = np.float64(y[i]) ** 2
        second += square
        third += square * y[i]
        fourth += square * square
    variance = second / y.size
    if index == SKEWNESS:
        return third / y.size / variance**1.5
    return fourth / y.size / variance**2 - 3.0


@kernel
def search_batch(
    z: Array,
    zt: Array,
    tensors: Array,
    spread: Array,
    index: int,
    n_far: int,
    n_spread: int,
    rounds: Array,
) -> tuple[Array, Array]:
    """The extreme moment, and its direction, of each sample along the first axis."""
    count, _, k = z.shape
    moments = np.empty(count)
    directions = np.empty((count, k))
    for sample in range(count):
        starts = _starts(z[sample], zt[sample], spread, n_far, n_spread, index)
        best = _climb(z[sample], zt[sample], tensors[sample], starts, index, rounds)
        moments[sample] = _moment(zt[sample], best, index)
        for j in range(k):
            directions[sample, j] = best[j]
    return moments, directions


@kernel
def climb_from(z: Array, zt: Array, start: Array, index: int) -> Array:
    """The top of the hill on which the k x 1 ``start`` stands."""
    no_tensor = np.empty((0, 0), np.float32)
    return _climb(z, zt, no_tensor, start, index, np.empty((0, 2), np.int64))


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
