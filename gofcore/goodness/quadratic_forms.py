"""The law of a weighted sum of squared normal variables, by Imhof's inversion formula."""

from functools import cache

import numpy as np

from gofcore.base.arrays import Array

SMALLEST_PVALUE = 1e-6  # well above the error of the inversion
_BLOCK, _MOST_BLOCKS = 512, 400


class QuadraticForm:
    """rest + sum of weights * (Z + shifts)^2. ``rest`` is the mean of the terms left out."""

    def __init__(self, weights: Array, rest: float = 0.0, shifts: Array | float = 0.0) -> None:
        squares = np.broadcast_to(shifts, weights.shape) ** 2
        mean = rest + weights @ (1 + squares)
        # The midpoint rule errs by the probability beyond this reach.
        self.reach = mean + 12 * np.sqrt(4 * weights**2 @ squares) + 60 * weights.max()
        nodes, transforms = [], []
        for block in range(_MOST_BLOCKS):
            u = 2 * np.pi / self.reach * (np.arange(block * _BLOCK, (block + 1) * _BLOCK) + 0.5)
            x = 2 * np.outer(u, weights)
            damped = x / (1 + x * x)
            size = -np.log1p(x * x).sum(axis=1) / 4 - (x * damped) @ squares / 2
            angle = np.arctan(x).sum(axis=1) / 2 + damped @ squares / 2 + rest * u
            nodes.append(u)
            transforms.append(np.exp(size + 1j * angle))
            if size[-1] < -20:
                break
        self._nodes = np.concatenate(nodes)
        self._terms = np.concatenate(transforms) / (np.pi * (np.arange(len(self._nodes)) + 0.5))

    def sf(self, x: Array | float) -> Array:
        """The probability of exceeding x, and at least ``SMALLEST_PVALUE``."""
        phase = np.multiply.outer(np.minimum(x, self.reach), self._nodes)
        tail = 0.5 + np.cos(phase) @ self._terms.imag - np.sin(phase) @ self._terms.real
        return np.clip(np.where(x < 0.95 * self.reach, tail, 0), SMALLEST_PVALUE, 1)

    def quantile(self, probability: float) -> float:
        from scipy.optimize import brentq

        return float(brentq(lambda x: self.sf(x) - (1 - probability), 0, self.reach))


def bridge_weights(count: int = 200) -> tuple[Array, float]:
    """The Brownian bridge's leading eigenvalues, and the sum of the others."""
    weights = (np.pi * np.arange(1, count + 1)) ** -2.0
    return weights, float(1 / 6 - weights.sum())


@cache
def cramer_von_mises_law() -> QuadraticForm:
    return QuadraticForm(*bridge_weights())
