"""Array conventions that every layer shares."""

import hashlib
import sys
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from gofcore.base.errors import InputError

Array = NDArray[Any]
Rows = Array | slice
ALL = slice(None)


def as_floats(values: Any, name: str) -> Array:
    """The values as a read-only float array of our own. Masked entries become NaN."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("complex numbers")
        if np.ma.isMaskedArray(values):
            values = np.ma.filled(values.astype(float), np.nan)
        array = np.array(values, dtype=float, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{name} must hold real numbers, in rows of equal length ({error}). "
            "Use NaN for a missing value, and gofcore.read for a file."
        ) from None
    array.flags.writeable = False
    return array


def is_instance(data: object, module: str, name: str) -> bool:
    """Whether ``data`` is a ``module.name``, without importing a module that is not loaded."""
    return module in sys.modules and isinstance(data, getattr(sys.modules[module], name, ()))


def digest(*parts: object) -> str:
    """A hash of the parts: every byte of an array, the fields of a dataclass, any other repr."""
    hasher = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            hasher.update(f"{part.dtype}{part.shape}".encode())
            hasher.update(np.ascontiguousarray(part).reshape(-1).view(np.uint8).data)
        elif hasattr(part, "fingerprint"):  # a sample hashes itself only once
            hasher.update(part.fingerprint.encode())
        elif is_dataclass(part):
            inside = (getattr(part, item.name) for item in fields(part))
            hasher.update(digest(type(part).__qualname__, *inside).encode())
        elif isinstance(part, tuple) and part and is_dataclass(part[0]):
            hasher.update(digest(*part).encode())
        else:
            hasher.update(repr(part).encode())
        hasher.update(b"\0")
    return hasher.hexdigest()


@cache
def code_fingerprint() -> str:
    """A hash of our source and of the NumPy and SciPy versions, to key what is cached on disk."""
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


def evenly_picked(count: int, most: int) -> Array:
    """At most so many of the numbers below ``count``, evenly spread, with both ends."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int))


def stretch_around(inside: Array, peak: int) -> tuple[int, int]:
    """The ends of the run of true entries that holds ``peak``."""
    outside = np.flatnonzero(~inside)
    first = outside[outside < peak].max(initial=-1) + 1
    return int(first), int(outside[outside > peak].min(initial=len(inside)) - 1)
