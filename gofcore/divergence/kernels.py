"""Numba kernels for the divergence between a projection's density and a reference.

A ``Problem`` is (zt, weights, particles, particle weights, q, smoother, kind, gamma). ``zt`` is
the whitened d x n sample. The reference is the fixed density q, unless there are particles.
"""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.jit import kernel

Problem = tuple[Array, Array, Array, Array, Array, Array, int, float]

KL, HELLINGER, CHI2, POWER, L1 = range(5)
N_BINS, REACH, STEP = 129, 8.0, 0.125
FLOOR = 1e-3  # added to both densities, so that empty tails cannot dominate

_L1_SMOOTHING = 1e-4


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


@kernel
def _convolve(values: Array, smoother: Array) -> Array:
    padded = np.zeros(N_BINS + smoother.size)
    for j in range(N_BINS):
        padded[j + smoother.size // 2] = values[j]
    smooth = np.zeros(N_BINS)
    for shift in range(smoother.size):
        height, window = smoother[shift], padded[shift:]
        for j in range(N_BINS):
            smooth[j] += height * window[j]
    return smooth


@kernel
def _locate(y: Array) -> tuple[Array, Array]:
    """Each value's nearest bin, and its offset from it. Values beyond the grid are clamped."""
    nearest, offset = np.empty(y.size, np.uint32), np.empty(y.size)
    for i in range(y.size):
        position = min(max((y[i] + REACH) / STEP, 1.0), N_BINS - 2.0)
        centre = np.int32(position + 0.5)
        nearest[i], offset[i] = centre, position - centre
    return nearest, offset


@kernel
def _spread(nearest: Array, offset: Array, weights: Array, smoother: Array) -> Array:
    """Bin with quadratic B-spline weights, which are polynomials in the offset; then smooth."""
    sums = np.zeros((N_BINS, 4))
    for i in range(nearest.size):
        j, weight, f = nearest[i], weights[i], offset[i]
        sums[j, 0] += weight
        sums[j, 1] += weight * f
        sums[j, 2] += weight * f * f
    bins = np.zeros(N_BINS)
    for b in range(1, N_BINS - 1):
        even = sums[b, 0] / 8 + sums[b, 2] / 2
        bins[b - 1] += even - sums[b, 1] / 2
        bins[b] += sums[b, 0] - 2 * even
        bins[b + 1] += even + sums[b, 1] / 2
    return _convolve(bins, smoother)


@kernel
def density(y: Array, weights: Array, smoother: Array) -> Array:
    nearest, offset = _locate(y)
    return _spread(nearest, offset, weights, smoother)


@kernel
def _influence(
    y: Array, nearest: Array, offset: Array, weights: Array, sensitivity: Array, smoother: Array
) -> Array:
    """How the divergence changes with each y, given how it changes with their density."""
    s = _convolve(sensitivity, smoother)
    shape = np.zeros((N_BINS, 2))
    for b in range(1, N_BINS - 1):
        shape[b, 0], shape[b, 1] = (s[b + 1] - s[b - 1]) / 2, s[b + 1] - 2 * s[b] + s[b - 1]
    pull = np.empty(y.size)
    for i in range(y.size):
        j = nearest[i]
        inside = abs(y[i]) < REACH - STEP
        pull[i] = inside * weights[i] * (shape[j, 0] + shape[j, 1] * offset[i])
    return pull


@kernel
def evaluate(problem: Problem, a: Array, gradient: Array) -> float:
    """The divergence along a. Its gradient goes into ``gradient``, unless that is empty."""
    zt, weights, particles, particle_weights, q, smoother, kind, gamma = problem
    y = np.dot(a, zt)
    nearest, offset = _locate(y)
    ratio = _spread(nearest, offset, weights, smoother)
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
        np.dot(zt, _influence(y, nearest, offset, weights, slope, smoother), gradient)
        if particles.size:
            for j in range(N_BINS):
                value[j] -= ratio[j] * slope[j]
            nearest, offset = _locate(x)
            extra = np.dot(
                particles, _influence(x, nearest, offset, particle_weights, value, smoother)
            )
            for j in range(a.size):
                gradient[j] += extra[j]
    return STEP * total


@kernel
def _inner(a: Array, b: Array) -> float:
    total = 0.0
    for j in range(a.size):
        total += a[j] * b[j]
    return total


@kernel
def _tangent(problem: Problem, a: Array, slope: Array) -> float:
    """Normalise a; return the divergence, and put its slope along the sphere into ``slope``."""
    norm = np.sqrt(_inner(a, a))
    for j in range(a.size):
        a[j] /= norm
    height = evaluate(problem, a, slope)
    outward = _inner(a, slope)
    for j in range(slope.size):
        slope[j] -= outward * a[j]
    return height


@kernel
def _ascend(problem: Problem, a: Array, slope: Array, state: Array, steps: int) -> None:
    """Barzilai-Borwein steps with backtracking. ``state`` is (height, step length)."""
    trial, new_slope = np.empty(a.size), np.empty(a.size)
    for _ in range(steps):
        steepness = _inner(slope, slope)
        if state[1] * steepness <= 1e-6 * state[0]:
            return
        length = min(state[1], 0.7 / np.sqrt(steepness))
        for j in range(a.size):
            trial[j] = a[j] + length * slope[j]
        height = _tangent(problem, trial, new_slope)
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


@kernel
def _highest(points: Array, heights: Array, among: Array, keep: int) -> Array:
    """The highest of the points numbered ``among``, passing over those on a hill already taken."""
    remaining = np.empty(among.size)
    for s in range(among.size):
        remaining[s] = heights[among[s]]
    chosen = np.empty(min(keep, among.size), np.int64)
    for slot in range(chosen.size):
        best = 0
        for s in range(among.size):
            if remaining[s] > remaining[best]:
                best = s
        chosen[slot] = among[best]
        for s in range(among.size):
            if abs(_inner(points[among[s]], points[among[best]])) > 0.98:
                remaining[s] = min(remaining[s], -1 / (1 + heights[among[s]]))
        remaining[best] = -np.inf
    return chosen


@kernel
def maximise(problem: Problem, starts: Array, n_sure: int, rounds: Array) -> tuple[float, Array]:
    """Race the rows of ``starts`` uphill; the first ``n_sure`` are let in without screening.

    Each row of ``rounds`` is (climbers kept, steps). The last climbers run to convergence.
    """
    count, d = starts.shape
    points, slopes, state = starts.copy(), np.empty((count, d)), np.empty((count, 2))
    heights, no_slope = np.empty(count), np.empty(0)
    for s in range(count):
        heights[s] = _tangent(problem, points[s], no_slope) + (1e9 if s < n_sure else 0.0)
    remaining_starts: Array = np.arange(count)
    for stage in range(rounds.shape[0]):
        remaining_starts = _highest(points, heights, remaining_starts, rounds[stage, 0])
        for s in remaining_starts:
            if stage == 0:
                state[s, 0] = _tangent(problem, points[s], slopes[s])
                state[s, 1] = 0.4 / (np.sqrt(_inner(slopes[s], slopes[s])) + 1e-12)
            _ascend(problem, points[s], slopes[s], state[s], rounds[stage, 1])
            heights[s] = state[s, 0]
    best = remaining_starts[0]
    for s in remaining_starts:
        if heights[s] > heights[best]:
            best = s
    return heights[best], points[best].copy()
