"""Array conventions that every layer shares."""

import hashlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def digest(*parts: object) -> str:
    """A fingerprint of every byte of the arrays, and of the repr of anything else."""
    hasher = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            hasher.update(f"{part.dtype}{part.shape}".encode())
            hasher.update(np.ascontiguousarray(part).data)
        else:
            hasher.update(repr(part).encode())
        hasher.update(b"\0")
    return hasher.hexdigest()


def positive_peak(rows: Array) -> Array:
    """The sign, for each row, that makes its first near-largest entry positive.

    "Near", so that rounding cannot flip a row whose largest entries tie.
    """
    size = np.abs(rows)
    peak = np.argmax(size >= 0.999 * size.max(axis=-1, keepdims=True), axis=-1)
    return np.where(np.take_along_axis(rows, peak[..., None], axis=-1) < 0, -1.0, 1.0)


def whiten_samples(samples: Array) -> Array:
    """Centre and whiten well-conditioned (..., k, n) samples; the first j rows keep their span."""
    centred = samples - samples.mean(axis=-1, keepdims=True)
    covariance = centred @ centred.swapaxes(-1, -2) / samples.shape[-1]
    return np.linalg.inv(np.linalg.cholesky(covariance)) @ centred


def skewness_and_kurtosis(standardised: Array) -> tuple[Array, Array]:
    """Skewness and excess kurtosis along the last axis, of values with mean 0 and variance 1."""
    square = standardised * standardised
    return (square * standardised).mean(axis=-1), (square * square).mean(axis=-1) - 3


def angle_between(first: Array, second: Array) -> float:
    """Degrees between two projections of one sample: arccos of their absolute correlation."""
    return float(np.degrees(np.arccos(min(1.0, abs(np.corrcoef(first, second)[0, 1])))))
