"""Finds a seasonal autoregression down the rows, and filters it out and in again.

At the sharp spectral peaks of a seasonal series, neighbouring cosine coefficients are correlated,
so their signs are not free. Prewhitening flattens the peaks.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.special import ndtri

from gofcore.base.arrays import Array

_LEVEL = 0.002  # the chance of finding a season among independent rows
_NEGATIVE_FACTOR = 1.5  # how much higher the bar is for a negative autocorrelation
_FEWEST_PERIODS, _MOST_SEASONS = 4, 2
_LARGEST_SLOPE = 0.98


@dataclass(frozen=True, eq=False)
class Season:
    """x[t] = slope * x[t - lag] + noise, with a slope for each of k orthonormal axes."""

    lag: int
    axes: Array  # k x k, in rows
    slopes: Array  # k x 1

    def _filtered(self, series: Array) -> Array:
        """Prais and Winsten's transform, which scales the first period and so loses no row."""
        first = series[:, : self.lag] * np.sqrt(1 - self.slopes**2)
        return np.hstack([first, series[:, self.lag :] - self.slopes * series[:, : -self.lag]])

    def removed_from(self, frame: Array) -> Array:
        """The innovations of a k x n frame, less what its mean leaves in them."""
        noise, constant = self._filtered(self.axes @ frame), self._filtered(np.ones_like(frame))
        means = (noise * constant).sum(axis=1) / (constant**2).sum(axis=1)
        return self.axes.T @ (noise - means[:, None] * constant)

    def restored_to(self, innovations: Array) -> Array:
        """The series, (count, k, n), that have these innovations."""
        from scipy.signal import lfilter  # slow to import

        count, k, n = innovations.shape
        series = np.pad(self.axes @ innovations, [(0, 0), (0, 0), (0, -n % self.lag)])
        series[..., : self.lag] /= np.sqrt(1 - self.slopes**2)
        periods = series.reshape(count, k, -1, self.lag)
        for j, (slope,) in enumerate(self.slopes):
            periods[:, j] = lfilter([1], [1, -slope], periods[:, j], axis=1)
        return self.axes.T @ periods.reshape(count, k, -1)[..., :n]


def _lag_one_residuals(frame: Array) -> Array:
    """Each score less its regression on its previous value, standardised."""
    later, earlier = frame[:, 1:], frame[:, :-1]
    slopes = (later * earlier).sum(axis=1) / (earlier**2).sum(axis=1)
    residuals = later - slopes[:, None] * earlier
    residuals -= residuals.mean(axis=1, keepdims=True)
    return residuals / (residuals.std(axis=1, keepdims=True) + 1e-9)


def strongest_season(frame: Array) -> Season | None:
    """The lag from 2 to n/4 with the most autocorrelation beyond lag 1, if that is significant."""
    residuals = _lag_one_residuals(frame)
    k, n = residuals.shape
    lags = np.arange(2, n // _FEWEST_PERIODS + 1)
    if not len(lags):
        return None
    length = fft.next_fast_len(2 * n, real=True)
    products = fft.irfft(np.abs(fft.rfft(residuals, length)) ** 2, length)[:, lags]
    # A season mostly lies in the leading scores, so each leading set gets a z-score.
    z = products.cumsum(axis=0) / np.sqrt(np.outer(np.arange(1, k + 1), n - lags))
    # Whitening a series that wanders gives its scores negative autocorrelations by itself.
    if max(z.max(), -z.min() / _NEGATIVE_FACTOR) < -ndtri(_LEVEL / (2 * z.size)):
        return None
    lag = int(lags[np.abs(z).max(axis=0).argmax()])
    lagged = residuals[:, lag:] @ residuals[:, :-lag].T
    axes = np.linalg.eigh(lagged + lagged.T)[1].T
    turned = _lag_one_residuals(axes @ frame)
    later, earlier = turned[:, lag:], turned[:, :-lag]
    slopes = 2 * (later * earlier).sum(axis=1) / ((later**2 + earlier**2).sum(axis=1) + 1e-9)
    return Season(lag, axes, np.clip(slopes, -_LARGEST_SLOPE, _LARGEST_SLOPE)[:, None])


def without_seasons(frame: Array) -> tuple[Array, tuple[Season, ...]]:
    """The frame's innovations, and the seasons that were filtered out, in that order."""
    seasons: list[Season] = []
    while len(seasons) < _MOST_SEASONS and (season := strongest_season(frame)):
        seasons.append(season)
        frame = season.removed_from(frame)
    return frame, tuple(seasons)
