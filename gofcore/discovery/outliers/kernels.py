"""The compiled core of the robust fit: concentration steps, then growth of the subset."""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.jit import inner, kernel

_MOST_STEPS = 50
_RIDGE = 1e-9  # the scores have variance 1; a subset may lie in a plane


@inner
def _fit(z: Array, inside: Array, distances: Array) -> float:
    """Fill in each row's squared distance from the rows inside; return their log determinant."""
    n, d = z.shape
    centre, count = np.zeros(d), 0
    for i in range(n):
        if inside[i]:
            count += 1
            for j in range(d):
                centre[j] += z[i, j]
    part, row = np.empty((count, d)), 0
    for j in range(d):
        centre[j] /= count
    for i in range(n):
        if inside[i]:
            for j in range(d):
                part[row, j] = z[i, j] - centre[j]
            row += 1
    lower, inverse, log_determinant = np.dot(part.T, part), np.zeros((d, d)), 0.0
    for a in range(d):  # the Cholesky factor, and its inverse transposed
        for b in range(a + 1):
            total = lower[a, b] / (count - 1)
            for c in range(b):
                total -= lower[a, c] * lower[b, c]
            lower[a, b] = total / lower[b, b] if b < a else np.sqrt(max(total, _RIDGE))
        log_determinant += 2 * np.log(lower[a, a])
        for b in range(a + 1):
            total = 1.0 if a == b else 0.0
            for c in range(b, a):
                total -= lower[a, c] * inverse[b, c]
            inverse[b, a] = total / lower[a, a]
    turned, shift = np.dot(z, inverse), np.zeros(d)
    for a in range(d):
        for b in range(d):
            shift[b] += centre[a] * inverse[a, b]
    for i in range(n):
        total = 0.0
        for j in range(d):
            total += (turned[i, j] - shift[j]) ** 2
        distances[i] = total
    return log_determinant


@inner
def _order_statistic(values: Array, rank: int) -> float:
    """The value of this rank from 0, by Hoare's selection. NumPy's compiles far more slowly."""
    work, low, high = values.copy(), 0, len(values) - 1
    while low < high:
        pivot, i, j = work[rank], low, high
        while i <= j:
            while work[i] < pivot:
                i += 1
            while pivot < work[j]:
                j -= 1
            if i <= j:
                work[i], work[j] = work[j], work[i]
                i, j = i + 1, j - 1
        low, high = i if j < rank else low, j if rank < i else high
    return work[rank]


@inner
def _select(distances: Array, limit: float, inside: Array, keep: bool) -> int:
    """Mark the rows within the limit, and with ``keep`` those marked already; count the changes."""
    changes = 0
    for i in range(len(distances)):
        now = distances[i] <= limit or (keep and inside[i])
        changes += now != inside[i]
        inside[i] = now
    return changes


@inner
def _concentrate(z: Array, distances: Array, inside: Array, size: int, steps: int) -> float:
    """Rousseeuw and Van Driessen's C-steps, from these distances. Returns the log determinant."""
    log_determinant = np.inf
    for step in range(steps):
        changes = _select(distances, _order_statistic(distances, size - 1), inside, False)
        if step > 0 and changes <= len(z) // 200:
            break
        log_determinant = _fit(z, inside, distances)
    return log_determinant


@kernel
def robust_distances(samples: Array, starts: Array, size: int, limits: Array) -> Array:
    """The squared distances of the rows of each (n, d) sample from its robust fit.

    ``starts`` holds several first guesses at each sample's distances, and is overwritten. The
    ``size`` rows of least determinant grow by taking in rows within ``limits[their number]``.
    """
    count, n, _ = samples.shape
    found = np.empty((count, n))
    for sample in range(count):
        z, inside, best, least = samples[sample], np.zeros(n, np.bool_), 0, np.inf
        for start in range(starts.shape[1]):
            log_determinant = _concentrate(z, starts[sample, start], inside, size, 3)
            if log_determinant < least:
                best, least = start, log_determinant
        distances = starts[sample, best]
        _concentrate(z, distances, inside, size, _MOST_STEPS)
        for _ in range(_MOST_STEPS):
            members = 0
            for i in range(n):
                members += inside[i]
            if not _select(distances, limits[members], inside, True):
                break
            _fit(z, inside, distances)
        for i in range(n):
            found[sample, i] = distances[i]
    return found
