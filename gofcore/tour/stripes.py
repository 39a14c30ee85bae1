"""The direction across which a cloud lies in evenly spaced sheets, if there is one.

A smoothed density blurs such sheets away. The empirical characteristic function does not: it
comes back up towards 1 at their frequency.
"""

import numpy as np

from gofcore.base.arrays import Array

MOST_DIMENSIONS = 3  # the frequencies are searched on a full grid
_BINS, _STEP = 128, 0.1
_LOWEST = 6.0  # radians a standard deviation; slower waves are the cloud's outline, or groups
_STRONG, _WEAK = 0.5, 0.3
_LOG_ODDS = 10  # against a peak this high by chance, anywhere on the grid
_MOST_ROWS = 5000


def _modulus(frequency: Array, z: Array) -> float:
    return float(np.abs(np.exp(1j * (z @ frequency)).mean()))


def stripe_axis(z: Array) -> Array | None:
    """The unit normal of the sheets in n x k whitened scores."""
    from scipy.optimize import minimize

    z = z[:: 1 + len(z) // _MOST_ROWS]
    n, k = z.shape
    if k > MOST_DIMENSIONS:
        return None
    counts = np.zeros((_BINS,) * k, np.float32)
    np.add.at(counts, tuple(np.round(z.T / _STEP).astype(int) % _BINS), 1)
    heights = np.abs(np.fft.rfftn(counts))
    whole, half = (2 * np.pi * each(_BINS, _STEP) for each in (np.fft.fftfreq, np.fft.rfftfreq))
    grids = [*[whole] * (k - 1), half]
    heights[sum(each**2 for each in np.ix_(*grids)) < _LOWEST**2] = 0
    peak = np.unravel_index(heights.argmax(), heights.shape)
    start = np.array([grid[place] for grid, place in zip(grids, peak, strict=True)])
    best = minimize(lambda frequency: -_modulus(frequency, z), start).x
    chance = np.sqrt((np.log(heights.size) + _LOG_ODDS) / n)
    # One tight clump keeps the function high all the way out; sheets let it fall in between.
    between = max(_modulus(share * best, z) for share in np.linspace(0.3, 0.8, 6))
    if _modulus(best, z) < max(_STRONG, chance) or between > _WEAK:
        return None
    return best / np.linalg.norm(best)
