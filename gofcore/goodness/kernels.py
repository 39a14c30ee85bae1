"""Sums over all pairs of observations, without an n x n array. Samples are d x n."""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.jit import kernel


@kernel
def sum_of_minimum_products(sample: Array) -> float:
    """The sum over i and l of the product over j of min(sample[j, i], sample[j, l])."""
    d, n = sample.shape
    products = np.empty(n)
    total = 0.0
    for i in range(n):
        for other in range(i + 1):
            products[other] = 1.0
        for j in range(d):
            own, row = sample[j, i], sample[j]
            for other in range(i + 1):
                products[other] *= min(own, row[other])
        for other in range(i):
            total += 2 * products[other]
        total += products[i]
    return total


@kernel
def sum_over_distances(sample: Array, decay: float) -> float:
    """Over pairs i < l: the sum of distances, or with a decay, of exp(-decay distance^2)."""
    d, n = sample.shape
    squares = np.empty(n)
    total = 0.0
    for i in range(n):
        for other in range(i):
            squares[other] = 0.0
        for j in range(d):
            own, row = sample[j, i], sample[j]
            for other in range(i):
                squares[other] += (own - row[other]) ** 2
        if decay > 0:
            for other in range(i):
                total += np.exp(-decay * squares[other])
        else:
            for other in range(i):
                total += np.sqrt(squares[other])
    return total
