"""Find the non-Gaussian part of a sample of curves or a table.

The names in ``__all__`` are the public interface; the submodules may change.
"""

from gofcore.base.errors import InputError
from gofcore.data.containers import Curves, Table
from gofcore.data.preparation import prepare
from gofcore.data.simulate import simulate_curves
from gofcore.data.simulate_tables import simulate_table
from gofcore.discovery.discovering import discover
from gofcore.discovery.explaining import explain
from gofcore.divergence.copula import copula_test
from gofcore.divergence.pursuit import divergence_pursuit
from gofcore.divergence.regression import projection_regression
from gofcore.divergence.uncertainty import confidence_cone, direction_test
from gofcore.goodness.black_scholes import black_scholes_test
from gofcore.goodness.classical import classical_test
from gofcore.goodness.cramer_von_mises import gaussian_process_test, uniformity_test
from gofcore.goodness.random_projections import random_projection_test
from gofcore.goodness.randomized import local_power, randomized_test
from gofcore.io.downloads import fetch_paper_data
from gofcore.io.examples import load_example
from gofcore.io.reading import read
from gofcore.pursuit.comparators import ghhk_test, max_test
from gofcore.pursuit.decomposition import decompose
from gofcore.pursuit.groupwise import groupwise_test
from gofcore.pursuit.skewness_kurtosis import pursuit_test
from gofcore.pursuit.sweeping import sweep
from gofcore.pursuit.verdict import gaussianity_test

__version__ = "0.1.0"

__all__ = [
    "Curves",
    "InputError",
    "Table",
    "black_scholes_test",
    "classical_test",
    "confidence_cone",
    "copula_test",
    "decompose",
    "direction_test",
    "discover",
    "divergence_pursuit",
    "explain",
    "fetch_paper_data",
    "gaussian_process_test",
    "gaussianity_test",
    "ghhk_test",
    "groupwise_test",
    "load_example",
    "local_power",
    "max_test",
    "prepare",
    "projection_regression",
    "pursuit_test",
    "random_projection_test",
    "randomized_test",
    "read",
    "simulate_curves",
    "simulate_table",
    "sweep",
    "uniformity_test",
]
