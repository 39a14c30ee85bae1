"""The one whitening convention.

A sample is k x n, a coordinate a row. Its frame is centred, has ``frame @ frame.T / n = I``, and
comes from a lower-triangular map with a positive diagonal, so the first j rows keep their span.
"""

from dataclasses import dataclass

import numpy as np

from gofcore.base.arrays import Array


@dataclass(frozen=True, eq=False)
class Whitening:
    """A whitened sample and its map: ``frame`` is ``mixing @ (sample - centre)``."""

    frame: Array
    centre: Array
    mixing: Array


def whitening(sample: Array) -> Whitening:
    """Whiten a k x n sample by QR, which stays accurate for nearly collinear scores."""
    centre = sample.mean(axis=1, keepdims=True)
    axes, triangle = np.linalg.qr((sample - centre).T)
    signs = np.sign(np.diag(triangle)) * np.sqrt(sample.shape[1])
    return Whitening((axes * signs).T, centre, (np.linalg.inv(triangle) * signs).T)


def whiten_samples(samples: Array) -> Array:
    """Whiten a batch (..., k, n) by Cholesky: faster, for well-conditioned samples."""
    centred = samples - samples.mean(axis=-1, keepdims=True)
    covariance = centred @ centred.swapaxes(-1, -2) / samples.shape[-1]
    return np.linalg.inv(np.linalg.cholesky(covariance)) @ centred
