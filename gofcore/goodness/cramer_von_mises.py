"""Martynov's Cramér-von Mises tests: of a given Gaussian process, and of uniformity on a cube."""

from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr

from gofcore.base.arrays import Array, positive_peak
from gofcore.base.errors import InputError, check_count, check_number
from gofcore.base.wording import format_pvalue
from gofcore.data.bases import trapezoid_weights
from gofcore.data.containers import Data, as_floats
from gofcore.data.convert import as_curves, as_data
from gofcore.data.gaps import complete
from gofcore.goodness.covariances import PROCESSES, covariance_on, mean_on, process_times
from gofcore.goodness.edf import FitResult, distance
from gofcore.goodness.hilbert_limit import exponents, limit_law
from gofcore.goodness.kernels import sum_of_minimum_products
from gofcore.goodness.quadratic_forms import SMALLEST_PVALUE
from gofcore.montecarlo import DEFAULT_N_NULL, MonteCarlo, NullModel, Progress, Seed, upper_pvalue
from gofcore.scores.space import data_warnings

_DEFAULT_COORDINATES = 25
_MOST_GRID_POINTS = 1500
_LARGEST_NULL_SAMPLE = 500  # by then the null law has all but reached its limit
_MOST_CUBE_DIMENSIONS = 100


def hilbert_statistic(uniform: Array, r: Array) -> float:
    """n times the integral of (F_n - product of t^r)^2, for a d x n sample."""
    n, r = uniform.shape[1], r[:, None]
    with np.errstate(under="ignore"):
        a = uniform ** (1 / r)
    cross = np.prod((1 - a * uniform) / (1 + r), axis=0).sum()
    return float(sum_of_minimum_products(1 - a) / n - 2 * cross + n * np.prod(1 / (1 + 2 * r)))


def cube_statistic(uniform: Array, beta: Array) -> float:
    """n times the integral of (product of t^2beta) (F_n - product of t)^2, for a d x n sample."""
    n, power = uniform.shape[1], 2 * beta[:, None] + 1
    raised = uniform**power
    cross = np.prod((1 - raised * uniform) / (power + 1), axis=0).sum()
    pairs = sum_of_minimum_products((1 - raised) / power)
    return float(pairs / n - 2 * cross + n * np.prod(1 / (power + 2)))


@dataclass(frozen=True, eq=False)
class UniformNull(NullModel):
    n: int
    parameters: Array  # one a coordinate
    hilbert: bool

    @property
    def batch(self) -> int:
        return 20

    def statistic(self, uniform: Array) -> float:
        formula = hilbert_statistic if self.hilbert else cube_statistic
        return formula(np.ascontiguousarray(uniform), self.parameters)

    def draw(self, rng: np.random.Generator) -> Array:
        samples = rng.random((self.batch, len(self.parameters), self.n))
        return np.array([self.statistic(sample) for sample in samples])


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ProcessResult(FitResult):
    limit_pvalue: float  # from the limit law; ``pvalue`` is the simulated one

    def limit_text(self) -> str:
        return f"The limit law gives {format_pvalue(self.limit_pvalue, SMALLEST_PVALUE)}."

    def _details(self) -> list[str]:
        return [*super()._details(), self.limit_text()]


def _outcome(
    data: Data, uniform: Array, parameters: Array, hilbert: bool, engine: MonteCarlo
) -> dict[str, Any]:
    """The fields that both tests' results share."""
    n = len(data)
    # On the cube the limit is slow to set in as the dimension grows, so there n is kept.
    capped = hilbert or len(uniform) <= 3
    model = UniformNull(min(n, _LARGEST_NULL_SAMPLE) if capped else n, parameters, hilbert)
    statistic, null = model.statistic(uniform), engine.run(model)
    ascending = np.sort(uniform)
    worst = int(distance(ascending, "cvm").argmax())
    return {
        "statistic": statistic,
        "pvalue": upper_pvalue(statistic, null),
        "n_null": engine.n_null,
        "null_distribution": null,
        "variable": f"Coordinate {worst + 1}, the worst of {len(uniform)}",
        "values": ascending[worst],
        "fitted": ascending[worst],
        "settings": {"n": n, "k": len(uniform), "null_sample_size": model.n} | engine.settings,
    }


def gaussian_process_test(
    curves: Any,
    *,
    covariance: Any = "wiener",
    mean: Any = 0.0,
    variance: float = 1.0,
    rate: float = 1.0,
    k: int | None = None,
    n_null: int = DEFAULT_N_NULL,
    rng: Seed = 0,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> ProcessResult:
    """Test a Gaussian process whose mean and covariance are given, not estimated from the data.

    ``covariance`` is "wiener", "normalised_wiener", "bridge", "ou" (exp(-rate |s - t|)), a
    matrix or a function of (s, t); it is multiplied by ``variance``. k coordinates are used.
    """
    engine = MonteCarlo(n_null, rng, progress, executor)
    sample = as_curves(curves)
    warnings = data_warnings(sample)
    named, grid = isinstance(covariance, str), sample.grid
    deviations = complete(sample).values - mean_on(mean, grid)
    if named:
        grid = process_times(grid)
    if len(grid) > _MOST_GRID_POINTS and (named or callable(covariance)):
        every = -(-len(grid) // _MOST_GRID_POINTS)
        grid, deviations = grid[::every], deviations[:, ::every]
        warnings += (f"One grid point in {every} was used, to keep the covariance small.",)
    matrix = covariance_on(covariance, grid, check_number("rate", rate, above=0))
    root = np.sqrt(trapezoid_weights(grid))
    sizes, axes = np.linalg.eigh(
        check_number("variance", variance, above=0) * matrix * np.outer(root, root)
    )
    sizes, axes = sizes[::-1], axes.T[::-1]
    rank = int((sizes > 1e-12 * sizes[0]).sum())
    used = min(rank, _DEFAULT_COORDINATES if k is None else check_count("k", k))
    if k is not None and used < k:
        warnings += (f"k was lowered from {k} to {used}, the rank of the covariance.",)
    scores = (axes * positive_peak(axes)) @ (deviations * root).T
    if (scores[rank:] ** 2).sum() > 1e-8 * (scores**2).sum():
        warnings += (
            "The curves differ from the mean where this process cannot, as when a Wiener path "
            "does not start at 0. The p-value ignores that; check the mean and the grid.",
        )
    uniform = ndtr(scores[:used] / np.sqrt(sizes[:used, None]))
    outcome = _outcome(sample, uniform, exponents(used), True, engine)
    outcome["settings"] |= {"covariance": covariance if named else "given", "variance": variance}
    outcome["settings"] |= {"rate": rate if named and covariance == "ou" else None}
    return ProcessResult(
        test="Cramér–von Mises in Hilbert space (Martynov)",
        hypothesis=f"the given {PROCESSES[covariance] if named else 'Gaussian process'}",
        limit_pvalue=float(limit_law(used).sf(outcome["statistic"])),
        warnings=warnings,
        **outcome,
    )


def uniformity_test(
    u: Any,
    *,
    beta: Any = 0.0,
    n_null: int = DEFAULT_N_NULL,
    rng: Seed = 0,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> FitResult:
    """Test that rows are uniform on the unit cube, weighting by the product of t^(2 beta)."""
    engine = MonteCarlo(n_null, rng, progress, executor)
    sample = as_data(u)
    outside = (sample.values < 0) | (sample.values > 1)
    if outside.any():
        raise InputError(
            f"Uniformity is tested on [0, 1], but there is {sample.values[outside][0]:g} in "
            f"{sample._first_place(outside)}. Rescale by limits known in advance."
        )
    d = check_count("The number of columns", sample.values.shape[1], 1, _MOST_CUBE_DIMENSIONS)
    powers = as_floats(beta, "beta")
    if powers.shape not in ((), (d,)) or not ((powers > -0.5) & (powers <= 10)).all():
        raise InputError(f"beta must be one number or {d}, each above -0.5 and at most 10.")
    warnings = data_warnings(sample)
    outcome = _outcome(sample, complete(sample).values.T, powers * np.ones(d), False, engine)
    outcome["settings"]["beta"] = powers.tolist()
    return FitResult(
        test="Weighted Cramér–von Mises on the cube (Martynov)",
        hypothesis="uniformity",
        warnings=warnings,
        **outcome,
    )
