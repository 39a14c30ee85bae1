"""Finds strong cycles down the rows, such as the days of the week.

A cycle that falls between two cosine frequencies is spread over several. Random signs would turn
its even wave into beats, beside which the data would look short-tailed.
"""

import numpy as np
from scipy import fft, ndimage, special

from gofcore.base.arrays import Array
from gofcore.scores.design import orthonormal_span

_MOST_CYCLES, _FEWEST_TURNS, _FINER = 4, 3, 16
_LEVEL = 0.01
_LEAST_SHARE = 0.1  # of one direction's variance; a weaker cycle does no harm


def _strongest_frequency(frame: Array) -> float | None:
    """The frequency of the periodogram's highest peak, if it stands clear of its neighbours."""
    k, n = frame.shape
    shares = (np.abs(fft.rfft(frame.astype(np.float32), _FINER * n)) ** 2).sum(axis=0) * 2 / n**2
    peak = _FINER * _FEWEST_TURNS + int(shares[_FINER * _FEWEST_TURNS :].argmax())
    usual = ndimage.median_filter(shares[::_FINER], 15, mode="mirror")[peak // _FINER]
    bar = special.gammainccinv(k, _LEVEL / n) / special.gammainccinv(k, 0.5)
    stands_out = shares[peak] > max(bar * usual, usual + _LEAST_SHARE)
    return peak / (_FINER * n) if stands_out else None


def strong_cycles(frame: Array) -> Array | None:
    """Orthonormal columns that span the sines and cosines of a (k, n) frame's cycles."""
    k, n = frame.shape
    waves, span, rest = list[Array](), None, frame
    for _ in range(min(_MOST_CYCLES, (n - k - 10) // 4)):
        if (frequency := _strongest_frequency(rest)) is None:
            break
        angles = 2 * np.pi * frequency * np.arange(n)
        waves += [np.cos(angles), np.sin(angles)]
        span = orthonormal_span(np.column_stack(waves))
        rest = frame - frame @ span @ span.T
    return span
