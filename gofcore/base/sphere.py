"""Fixed starting directions for searches on the unit sphere."""

from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from gofcore.base.arrays import Array


@lru_cache(maxsize=128)
def spread_directions(k: int, count: int) -> Array:
    """Low-discrepancy directions in columns: a Kronecker sequence on roots of primes."""
    primes: list[int] = []
    candidate = 2
    while len(primes) < k:
        if all(candidate % prime for prime in primes):
            primes.append(candidate)
        candidate += 1
    cube = np.outer(np.sqrt(primes), np.arange(1, count + 1)) % 1
    return ndtri(cube).astype(np.float32)
