"""Compiles the kernels, and loads the slow libraries, before anyone waits for them."""

from importlib import import_module

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.whitening import whiten_samples
from gofcore.discovery.outliers.distances import log_distances
from gofcore.divergence.reference import Reference
from gofcore.divergence.search import Divergence, ProjectionIndex
from gofcore.goodness.kernels import sum_of_minimum_products, sum_over_distances
from gofcore.pursuit.verdict_statistics import VerdictStatistics


def _frame() -> Array:
    return whiten_samples(np.random.default_rng(0).standard_normal((2, 20)))


def compile_first_kernels() -> None:
    """Those of the verdict."""
    VerdictStatistics().observe(_frame())


def compile_kernels() -> None:
    """In the order in which the pages need them."""
    compile_first_kernels()
    zt = _frame()
    for slow in ("scipy.cluster.hierarchy", "scipy.signal"):
        import_module(slow)
    ProjectionIndex(zt, Divergence(), Reference()).maximise()
    log_distances(zt[None])
    sum_over_distances(zt, 0.0)
    sum_of_minimum_products(zt)
