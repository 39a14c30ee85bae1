"""Every test by name, for the side-by-side table and the command line."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

import gofcore as gc
from gofcore.base.arrays import Array
from gofcore.base.errors import check_choice
from gofcore.base.results import HypothesisResult, level_out_of_reach
from gofcore.data.building import new_table
from gofcore.data.convert import one_variable_on_a_grid
from gofcore.data.sample import Sample
from gofcore.goodness.classical import CLASSICAL
from gofcore.goodness.normality import MOST_ROWS_FOR_PAIRS
from gofcore.montecarlo import Progress

_SEEDS, _REPLICATES_A_SEED = 20, 199


@dataclass(frozen=True)
class NamedTest:
    title: str
    function: Callable[..., Any]
    good_at: str

    def takes(self, option: str) -> bool:
        return option in inspect.signature(self.function).parameters

    def run(self, data: Sample, **options: Any) -> Any:
        """Run with those of the options that this test takes."""
        return self.function(
            data, **{key: item for key, item in options.items() if self.takes(key)}
        )


GAUSSIANITY = {
    "verdict": NamedTest(
        "The verdict (quote this)",
        gc.gaussianity_test,
        "Skewness, tails and clusters, wherever they hide",
    ),
    "pursuit": NamedTest(
        "The paper's pursuit test", gc.pursuit_test, "One skewed or heavy-tailed direction"
    ),
    "ghhk": NamedTest(
        "GHHK", gc.ghhk_test, "Departures spread over the components that hold 90% of the variance"
    ),
    "max": NamedTest("MAX", gc.max_test, "A departure in one of those components"),
    "divergence": NamedTest(
        "φ-divergence",
        partial(gc.divergence_pursuit, n_components=0),
        "Any shape along one direction, given many observations",
    ),
    "random_projection": NamedTest(
        "Random projections", gc.random_projection_test, "Large departures; needs no basis or k"
    ),
} | {
    name: NamedTest(entry.title, partial(gc.classical_test, test=name), entry.good_at)
    for name, entry in CLASSICAL.items()
}
TESTS = GAUSSIANITY | {
    "sweep": NamedTest(
        "p-value against k", gc.sweep, "Finding the dimension where evidence appears"
    ),
    "groupwise": NamedTest("Within each group", gc.groupwise_test, "Groups of unlike spread"),
    "copula": NamedTest("Copula", gc.copula_test, "Dependence, whatever the margins"),
    "black_scholes": NamedTest("Black–Scholes", gc.black_scholes_test, "Prices"),
    "gaussian_process": NamedTest(
        "A given Gaussian process", gc.gaussian_process_test, "A known law"
    ),
    "uniformity": NamedTest("Uniformity", gc.uniformity_test, "Values on the unit cube"),
    "randomized": NamedTest("One variable against a family", gc.randomized_test, "One column"),
}


@dataclass(frozen=True)
class Comparison:
    """One line of the table of tests. Without a p-value, ``remark`` says why."""

    name: str
    pvalue: float | None
    pvalue_text: str
    evidence: bool | None
    remark: str

    def row(self) -> dict[str, object]:
        return {
            "Test": GAUSSIANITY[self.name].title,
            "p-value": self.pvalue_text,
            "Evidence": {True: "yes", False: "no", None: ""}[self.evidence],
            "Good at": self.remark,
        }

    def to_dict(self) -> dict[str, object]:
        return self.row() | {"name": self.name, "p-value": self.pvalue}


def compare(
    name: str, data: Sample, level: float, progress: Progress | None = None, **options: Any
) -> Comparison:
    """A test that does not apply says why, and raises nothing."""
    entry = GAUSSIANITY[name]
    if name in ("ghhk", "max"):
        options.pop("k", None)  # they choose their own number of components
    try:
        if name in ("henze_zirkler", "energy") and len(data) > MOST_ROWS_FOR_PAIRS:
            raise gc.InputError(
                f"It visits every pair, which is slow above {MOST_ROWS_FOR_PAIRS:,} "
                f"{data.noun}s. The command 'gofcore test --test {name}' runs it anyway."
            )
        result = entry.run(data, level=level, progress=progress, **options)
    except gc.InputError as error:
        return Comparison(name, None, "not run", None, str(error))
    if problem := level_out_of_reach(result.settings["n_null"], level):
        return Comparison(name, result.pvalue, result.pvalue_text, None, problem)
    return Comparison(
        name, result.pvalue, result.pvalue_text, result.pvalue <= level, entry.good_at
    )


def pvalues_over_seeds(name: str, data: Sample, progress: Progress, **options: Any) -> Array:
    """How much a test's p-value owes to its random directions."""
    results: list[HypothesisResult] = []
    for seed in range(_SEEDS):
        results.append(
            TESTS[name].run(data, **options | {"rng": seed, "n_null": _REPLICATES_A_SEED})
        )
        progress(seed + 1, _SEEDS)
    return np.array([result.pvalue for result in results])


def one_variable(data: Sample, name: str) -> Sample:
    """A column of a table, or the curves' values at one grid point, by its name."""
    one_variable_on_a_grid(data, "A test of the values at one point")
    names = variable_names(data)
    column = names.index(check_choice("column", name, names))
    if data.is_curves:
        name = f"{data.axis.y_label} at {name}"
    return new_table(data.matrix[:, [column]], [name], data.labels, warnings=data.warnings)


def variable_names(data: Sample) -> list[str]:
    return list(data.axis.names) if data.is_table else [f"{t:.10g}" for t in data.axis.points]
