"""Find the non-Gaussian part of a sample of curves or a table.

The names in ``__all__`` are the public interface; the submodules may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from gofcore.base.errors import InputError
from gofcore.base.results import HypothesisResult, Result
from gofcore.data.containers import Curves, Table
from gofcore.data.preparation import prepare
from gofcore.data.simulate import simulate_curves
from gofcore.data.simulate_tables import simulate_table
from gofcore.discovery.causes.explain import explain
from gofcore.discovery.causes.result import Cause, Explanation
from gofcore.discovery.discover import discover
from gofcore.discovery.result import Discovery
from gofcore.divergence.copula import copula_test
from gofcore.divergence.pursuit import DivergenceResult, divergence_pursuit
from gofcore.divergence.regression import Regression, projection_regression
from gofcore.divergence.uncertainty import Cone, confidence_cone, direction_test
from gofcore.goodness.black_scholes import black_scholes_test
from gofcore.goodness.classical import MardiaResult, classical_test
from gofcore.goodness.cramer_von_mises import ProcessResult, gaussian_process_test, uniformity_test
from gofcore.goodness.edf import FitResult
from gofcore.goodness.normality import normality_table
from gofcore.goodness.random_projections import ProjectionResult, random_projection_test
from gofcore.goodness.randomized import RandomizedResult, local_power, randomized_test
from gofcore.io.downloads import fetch_paper_data
from gofcore.io.examples import load_example
from gofcore.io.reading import read
from gofcore.models.check import check_model
from gofcore.models.result import ModelCheck
from gofcore.pursuit.comparators import ComparatorResult, ghhk_test, max_test
from gofcore.pursuit.decomposition import Decomposition, decompose
from gofcore.pursuit.groupwise import GroupwiseResult, groupwise_test
from gofcore.pursuit.skewness_kurtosis import PursuitResult, pursuit_test
from gofcore.pursuit.sweeping import SweepResult, sweep
from gofcore.pursuit.verdict import Verdict, gaussianity_test
from gofcore.screening.result import Screening
from gofcore.screening.screen import screen
from gofcore.tour.exploration import Exploration, explore
from gofcore.tour.lineups import Lineup, lineup
from gofcore.workspace.archive import open_analysis

if TYPE_CHECKING:
    from gofcore import plots as plots
    from gofcore.discovery.estimator import Discover

__version__ = "0.1.0"

__all__ = [
    "Cause",
    "ComparatorResult",
    "Cone",
    "Curves",
    "Decomposition",
    "Discover",
    "Discovery",
    "DivergenceResult",
    "Explanation",
    "Exploration",
    "FitResult",
    "GroupwiseResult",
    "HypothesisResult",
    "InputError",
    "Lineup",
    "MardiaResult",
    "ModelCheck",
    "ProcessResult",
    "ProjectionResult",
    "PursuitResult",
    "RandomizedResult",
    "Regression",
    "Result",
    "Screening",
    "SweepResult",
    "Table",
    "Verdict",
    "black_scholes_test",
    "check_model",
    "classical_test",
    "confidence_cone",
    "copula_test",
    "decompose",
    "direction_test",
    "discover",
    "divergence_pursuit",
    "explain",
    "explore",
    "fetch_paper_data",
    "gaussian_process_test",
    "gaussianity_test",
    "ghhk_test",
    "groupwise_test",
    "lineup",
    "load_example",
    "local_power",
    "max_test",
    "normality_table",
    "open_analysis",
    "prepare",
    "projection_regression",
    "pursuit_test",
    "random_projection_test",
    "randomized_test",
    "read",
    "screen",
    "simulate_curves",
    "simulate_table",
    "sweep",
    "uniformity_test",
]


def __getattr__(name: str) -> Any:
    """Plotly and scikit-learn are slow to import, so these two load on first use."""
    if name == "plots":
        return importlib.import_module("gofcore.plots")
    if name == "Discover":
        return importlib.import_module("gofcore.discovery.estimator").Discover
    raise AttributeError(f"module 'gofcore' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "plots", "__version__"]
