"""Array conventions that every layer shares."""

import hashlib
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

Array = NDArray[Any]


def digest(*parts: object) -> str:
    """A fingerprint of every byte of the arrays, also inside dataclasses, and of other reprs."""
    hasher = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            hasher.update(f"{part.dtype}{part.shape}".encode())
            hasher.update(np.ascontiguousarray(part).data)
        elif is_dataclass(part):
            inside = (getattr(part, item.name) for item in fields(part))
            hasher.update(digest(type(part).__qualname__, *inside).encode())
        else:
            hasher.update(repr(part).encode())
        hasher.update(b"\0")
    return hasher.hexdigest()


@cache
def code_fingerprint() -> str:
    """Changes with our source or our libraries, so that stored numbers never outlive their code."""
    package = Path(__file__).parents[1]
    sources = [path for path in sorted(package.rglob("*.py")) if "_app" not in path.parts[-4:]]
    return digest(np.__version__, scipy.__version__, *(path.read_bytes() for path in sources))


def positive_peak(rows: Array) -> Array:
    """The sign, for each row, that makes its first near-largest entry positive.

    "Near", so that rounding cannot flip a row whose largest entries tie.
    """
    size = np.abs(rows)
    peak = np.argmax(size >= 0.999 * size.max(axis=-1, keepdims=True), axis=-1)
    return np.where(np.take_along_axis(rows, peak[..., None], axis=-1) < 0, -1.0, 1.0)


def skewness_and_kurtosis(standardised: Array) -> tuple[Array, Array]:
    """Skewness and excess kurtosis along the last axis, of values with mean 0 and variance 1."""
    square = standardised * standardised
    return (square * standardised).mean(axis=-1), (square * square).mean(axis=-1) - 3


def angle_between(first: Array, second: Array) -> float:
    """Degrees between two projections of one sample: arccos of their absolute correlation."""
    return float(np.degrees(np.arccos(min(1.0, abs(np.corrcoef(first, second)[0, 1])))))
