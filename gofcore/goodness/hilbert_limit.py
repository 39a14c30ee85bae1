"""The limit law of Martynov's Cramér-von Mises statistic, from its eigenvalues."""

from functools import lru_cache

import numpy as np
from scipy.special import jv

from gofcore.base.arrays import Array
from gofcore.goodness.quadratic_forms import QuadraticForm

_DECAY, _ONSET = 2.5, 0.5  # Martynov prints 3 for the first, but all of his figures fit 2.5
_PRODUCTS, _ZEROS, _HALVINGS = 600, 200, 50


def exponents(dimension: int) -> Array:
    j = np.arange(1.0, dimension + 1)
    return j ** (-_DECAY * (1 - j**-_ONSET))


def coordinate_eigenvalues(r: Array, count: int) -> Array:
    """The leading eigenvalues of min(s, t)^r on [0, 1], a row for each r."""
    mu, order = (r / (1 + r))[:, None], np.arange(count)
    zeros = np.maximum(order * np.pi, 1e-3 * np.sqrt(mu))
    width, side = (order + 0.51) * np.pi - zeros, np.sign(jv(mu - 1, zeros))
    for _ in range(_HALVINGS):  # SciPy solves for many roots at once only from version 1.15
        width = width / 2
        zeros = zeros + width * (np.sign(jv(mu - 1, zeros + width)) == side)
    return (2 * mu / zeros) ** 2 / r[:, None]


def largest_products(r: Array) -> Array:
    """The leading eigenvalues without centring: products of one eigenvalue a coordinate."""
    products = np.ones(1)
    many = coordinate_eigenvalues(r[:30], _ZEROS)
    few = coordinate_eigenvalues(r[30:], 3)  # the later ones are too small to enter
    for eigenvalues in (*many, *few):
        products = -np.sort(-np.outer(products, eigenvalues), axis=None)[:_PRODUCTS]
    return products


@lru_cache(maxsize=64)
def limit_law(dimension: int) -> QuadraticForm:
    r = exponents(dimension)
    products = largest_products(r)
    # t^r is the kernel at s = 1, where every eigenfunction squares to 1 + r. So each C_m^2 is
    # its eigenvalue squared times the product of 1 + r; the terms left out join as one.
    loadings = products * np.sqrt(np.prod(1 + r))
    left_out = np.sqrt(max(0, np.prod(1 / (1 + 2 * r)) - loadings @ loadings))
    loadings = np.append(loadings, left_out)
    centred = np.diag(np.append(products, 0)) - np.outer(loadings, loadings)
    weights = np.linalg.eigvalsh(centred)[1:]
    weights = weights[weights > 0]
    mean = np.prod(1 / (1 + r)) - np.prod(1 / (1 + 2 * r))
    return QuadraticForm(weights, mean - weights.sum())
