"""Compiles the kernels before anyone waits for them."""

import numpy as np

from gofcore.arrays import whiten_samples
from gofcore.divergence.reference import Reference
from gofcore.divergence.search import Divergence, Landscape
from gofcore.fit.kernels import sum_of_minimum_products, sum_over_distances
from gofcore.pursuit.kernels import SKEWNESS
from gofcore.pursuit.search import Frames, climb


def compile_kernels() -> None:
    """In the order in which the pages need them."""
    zt = whiten_samples(np.random.default_rng(0).standard_normal((2, 20)))
    Frames(zt[None]).extreme(2, SKEWNESS)
    climb(zt.T, np.ones(2), SKEWNESS)
    Landscape(zt, Divergence(), Reference()).maximise()
    sum_over_distances(zt, 0.0)
    sum_of_minimum_products(zt)
