"""Numba kernels for the divergence between a projection's density and a reference.

``zt`` is a whitened d x n sample, and a ``Problem`` is (weights, particles, particle weights, q,
smoother, kind, gamma). The reference is the fixed density q, unless there are particles.
The smoother's size is a multiple of 4, and its centre is at half that.
"""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.jit import inlined, inner, kernel

Problem = tuple[Array, Array, Array, Array, Array, int, float]
# Each value's nearest bin and its offset from it; then the lowest and the highest of those bins.
Binned = tuple[Array, Array, int, int]

KL, HELLINGER, CHI2, POWER, L1 = range(5)
N_BINS, REACH, STEP = 129, 8.0, 0.125
FLOOR = 1e-3  # added to both densities, so that empty tails cannot dominate

_L1_SMOOTHING = 1e-4
_SCREENED_AT_ONCE = 16


@kernel
def phi(ratio: Array, kind: int, gamma: float) -> tuple[Array, Array]:
    """The divergence's convex function, and its derivative."""
    value, slope = np.empty(ratio.size), np.empty(ratio.size)
    for j in range(ratio.size):
        r = ratio[j]
        if kind == HELLINGER:
            root = np.sqrt(r)
            value[j], slope[j] = 2 * (root - 1) ** 2, 2 - 2 / root
        elif kind == CHI2:
            value[j], slope[j] = (r - 1) ** 2 / 2, r - 1
        elif kind == L1:
            value[j] = np.sqrt((r - 1) ** 2 + _L1_SMOOTHING)
            slope[j] = (r - 1) / value[j]
        elif kind == KL:
            slope[j] = np.log(r)
            value[j] = r * slope[j] - r + 1
        else:
            power = r ** (gamma - 1)
            value[j] = (r * power - gamma * r + gamma - 1) / (gamma * (gamma - 1))
            slope[j] = (power - 1) / (gamma - 1)
    return value, slope


@inner
def _convolve(padded: Array, smoother: Array, first: int, last: int) -> Array:
    """Bins ``first`` to ``last`` of the smoothed values, padded by half a smoother each side."""
    smooth = np.zeros(N_BINS)
    some = smooth[first : last + 1]
    for shift in range(0, smoother.size, 4):
        a, b, c, d = smoother[shift], smoother[shift + 1], smoother[shift + 2], smoother[shift + 3]
        x = padded[first + shift :]
        for j in range(some.size):
            some[j] = some[j] + a * x[j] + b * x[j + 1] + c * x[j + 2] + d * x[j + 3]
    return smooth


@inner
def _locate(y: Array) -> Binned:
    """Values beyond the grid are clamped."""
    nearest, offset = np.empty(y.size, np.uint32), np.empty(y.size)
    lowest, highest = np.int32(N_BINS), np.int32(0)
    for i in range(y.size):
        position = min(max((y[i] + REACH) / STEP, 1.0), N_BINS - 2.0)
        centre = np.int32(position + 0.5)
        nearest[i], offset[i] = centre, position - centre
        lowest, highest = min(lowest, centre), max(highest, centre)
    return nearest, offset, int(lowest), int(highest)


@inner
def _spread(binned: Binned, weights: Array, smoother: Array) -> Array:
    """Bin with quadratic B-spline weights, which are polynomials in the offset; then smooth."""
    nearest, offset, lowest, highest = binned
    sums = np.zeros((N_BINS, 4))
    for i in range(nearest.size):
        j, weight, f = nearest[i], weights[i], offset[i]
        sums[j, 0] += weight
        sums[j, 1] += weight * f
        sums[j, 2] += weight * f * f
    padded, half = np.zeros(N_BINS + smoother.size), smoother.size // 2
    bins, moments = padded[half + lowest - 1 :], sums[lowest:]
    for b in range(highest - lowest + 1):
        even = moments[b, 0] / 8 + moments[b, 2] / 2
        bins[b] += even - moments[b, 1] / 2
        bins[b + 1] += moments[b, 0] - 2 * even
        bins[b + 2] += even + moments[b, 1] / 2
    return _convolve(padded, smoother, max(lowest - half, 0), min(highest + half, N_BINS - 1))


@kernel
def density(y: Array, weights: Array, smoother: Array) -> Array:
    return _spread(_locate(y), weights, smoother)


@inner
def _influence(
    y: Array, binned: Binned, weights: Array, sensitivity: Array, smoother: Array
) -> Array:
    """How the divergence changes with each y, given how it changes with their density."""
    nearest, offset, lowest, highest = binned
    padded = np.zeros(N_BINS + smoother.size)
    middle = padded[smoother.size // 2 :]
    for j in range(N_BINS):
        middle[j] = sensitivity[j]
    s = _convolve(padded, smoother, lowest - 1, highest + 1)[lowest - 1 :]
    shape = np.empty((N_BINS, 2))
    occupied = shape[lowest:]
    for b in range(highest - lowest + 1):
        occupied[b, 0], occupied[b, 1] = (s[b + 2] - s[b]) / 2, s[b + 2] - 2 * s[b + 1] + s[b]
    pull = np.empty(y.size)
    for i in range(y.size):
        j = nearest[i]
        inside = abs(y[i]) < REACH - STEP
        pull[i] = inside * weights[i] * (shape[j, 0] + shape[j, 1] * offset[i])
    return pull


@kernel
def evaluate(problem: Problem, zt: Array, a: Array, y: Array, gradient: Array) -> float:
    """The divergence of y = a zt. Its gradient goes into ``gradient``, unless that is empty."""
    weights, particles, particle_weights, q, smoother, kind, gamma = problem
    binned = _locate(y)
    ratio = _spread(binned, weights, smoother)
    x = y
    if particles.size:
        x = np.dot(a, particles)
        q = density(x, particle_weights, smoother)
    for j in range(N_BINS):
        ratio[j] = (ratio[j] + FLOOR) / (q[j] + FLOOR)
    value, slope = phi(ratio, kind, gamma)
    total = 0.0
    for j in range(N_BINS):
        total += (q[j] + FLOOR) * value[j]
    if gradient.size:
        np.dot(zt, _influence(y, binned, weights, slope, smoother), gradient)
        if particles.size:
            for j in range(N_BINS):
                value[j] -= ratio[j] * slope[j]
            extra = np.dot(particles, _influence(x, _locate(x), particle_weights, value, smoother))
            for j in range(a.size):
                gradient[j] += extra[j]
    return STEP * total


@inner
def _inner(a: Array, b: Array) -> float:
    total = 0.0
    for j in range(a.size):
        total += a[j] * b[j]
    return total


@inner
def _normalise(a: Array) -> None:
    norm = np.sqrt(_inner(a, a))
    for j in range(a.size):
        a[j] /= norm


@inner
def _tangent(problem: Problem, zt: Array, a: Array, slope: Array) -> float:
    """Normalise a; return the divergence, and put its slope along the sphere into ``slope``."""
    _normalise(a)
    height = evaluate(problem, zt, a, np.dot(a, zt), slope)
    outward = _inner(a, slope)
    for j in range(slope.size):
        slope[j] -= outward * a[j]
    return height


@inlined
def _ascend(problem: Problem, zt: Array, a: Array, slope: Array, state: Array, steps: int) -> None:
    """Barzilai-Borwein steps with backtracking. ``state`` is (height, step length)."""
    trial, new_slope = np.empty(a.size), np.empty(a.size)
    for _ in range(steps):
        steepness = _inner(slope, slope)
        if state[1] * steepness <= 1e-6 * state[0]:
            return
        length = min(state[1], 0.7 / np.sqrt(steepness))
        for j in range(a.size):
            trial[j] = a[j] + length * slope[j]
        height = _tangent(problem, zt, trial, new_slope)
        if height <= state[0]:
            state[1] = 0.3 * length
            continue
        along = bend = 0.0
        for j in range(a.size):
            change = slope[j] - new_slope[j]
            along += (trial[j] - a[j]) * change
            bend += change * change
            a[j], slope[j] = trial[j], new_slope[j]
        state[0], state[1] = height, along / bend if along > 0 else 2 * length


@inner
def _highest(points: Array, heights: Array, among: Array, keep: int) -> Array:
    """The highest of the points numbered ``among``, passing over those on a hill already taken."""
    remaining = np.empty(among.size)
    for s in range(among.size):
        remaining[s] = heights[among[s]]
    chosen = np.empty(min(keep, among.size), np.int64)
    slot = 0
    while slot < chosen.size:
        best = 0
        for s in range(among.size):
            if remaining[s] > remaining[best]:
                best = s
        demoted, taken = -1 / (1 + heights[among[best]]), False
        if remaining[best] > demoted:  # compared only now, for most points never lead
            for earlier in chosen[:slot]:
                taken = taken or abs(_inner(points[among[best]], points[earlier])) > 0.98
        if taken:
            remaining[best] = demoted
        else:
            chosen[slot], remaining[best] = among[best], -np.inf
            slot += 1
    return chosen


@inlined
def _screened(problem: Problem, zt: Array, points: Array, n_sure: int) -> Array:
    """Normalise the rows of ``points``, and return their heights; the sure ones' are raised."""
    heights, no_slope = np.empty(len(points)), np.empty(0)
    for s in range(len(points)):
        _normalise(points[s])
    for first in range(0, len(points), _SCREENED_AT_ONCE):
        projections = np.dot(points[first : first + _SCREENED_AT_ONCE], zt)
        for s in range(first, first + len(projections)):
            heights[s] = evaluate(problem, zt, points[s], projections[s - first], no_slope)
            heights[s] += 1e9 if s < n_sure else 0.0
    return heights


@kernel
def maximise(
    problem: Problem, frames: Array, starts: Array, n_sure: int, rounds: Array
) -> tuple[Array, Array]:
    """For each frame, race its ``starts`` uphill in place; the first ``n_sure`` skip the screening.

    Each row of ``rounds`` is (climbers kept, steps). The last climbers run to convergence.
    Returns each frame's highest divergence, and its direction.
    """
    n_frames, count, d = starts.shape
    tops, directions = np.empty(n_frames), np.empty((n_frames, d))
    slopes, state = np.empty((count, d)), np.empty((count, 2))
    for number in range(n_frames):
        zt, points = frames[number], starts[number]
        heights = _screened(problem, zt, points, n_sure)
        climbers: Array = np.arange(count)
        for stage in range(rounds.shape[0]):
            climbers = _highest(points, heights, climbers, rounds[stage, 0])
            for s in climbers:
                if stage == 0:
                    state[s, 0] = _tangent(problem, zt, points[s], slopes[s])
                    state[s, 1] = 0.4 / (np.sqrt(_inner(slopes[s], slopes[s])) + 1e-12)
                _ascend(problem, zt, points[s], slopes[s], state[s], rounds[stage, 1])
                heights[s] = state[s, 0]
        best = climbers[0]
        for s in climbers:
            if heights[s] > heights[best]:
                best = s
        tops[number] = heights[best]
        for j in range(d):
            directions[number, j] = points[best, j]
    return tops, directions
