"""Find the non-Gaussian part of a sample of curves or a table.

The names in ``__all__`` are the public interface; the submodules may change.
"""

from gofcore.data.containers import Curves, Table
from gofcore.data.downloads import fetch_paper_data
from gofcore.data.examples import load_example
from gofcore.data.preparation import prepare
from gofcore.data.reading import read
from gofcore.data.simulate import simulate_curves
from gofcore.data.simulate_tables import simulate_table
from gofcore.divergence.copula import copula_test
from gofcore.divergence.pursuit import divergence_pursuit
from gofcore.divergence.regression import projection_regression
from gofcore.divergence.uncertainty import confidence_cone, direction_test
from gofcore.errors import InputError
from gofcore.pursuit.comparators import ghhk_test, max_test
from gofcore.pursuit.decomposition import decompose
from gofcore.pursuit.paper import pursuit_test
from gofcore.pursuit.sweeping import sweep
from gofcore.pursuit.verdict import gaussianity_test

__version__ = "0.1.0"

__all__ = [
    "Curves",
    "InputError",
    "Table",
    "confidence_cone",
    "copula_test",
    "decompose",
    "direction_test",
    "divergence_pursuit",
    "fetch_paper_data",
    "gaussianity_test",
    "ghhk_test",
    "load_example",
    "max_test",
    "prepare",
    "projection_regression",
    "pursuit_test",
    "read",
    "simulate_curves",
    "simulate_table",
    "sweep",
]
