"""Martynov's Cramér-von Mises tests: of a given Gaussian process, and of uniformity on a cube."""

from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr

from gofcore.base.arrays import Array, as_floats, positive_peak
from gofcore.base.errors import InputError, check_count, check_number
from gofcore.data.bases import trapezoid_weights
from gofcore.data.convert import as_curves, as_sample, in_column_order
from gofcore.goodness.covariances import PROCESSES, covariance_on, mean_on, named_process
from gofcore.goodness.edf import FitResult, distance
from gofcore.goodness.hilbert_limit import exponents, limit_law
from gofcore.goodness.kernels import sum_of_minimum_products
from gofcore.goodness.quadratic_forms import SMALLEST_PVALUE
from gofcore.montecarlo import DEFAULT_N_NULL, MonteCarlo, NullModel, Progress, Seed
from gofcore.montecarlo.pvalues import outcome
from gofcore.montecarlo.setup import independent_sample
from gofcore.wording.cautions import Caution
from gofcore.wording.findings import Finding
from gofcore.wording.phrases import format_pvalue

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
    """What `gaussian_process_test` returns: a `FitResult`.

    Attributes
    ----------
    limit_pvalue : float
        From the limit law; ``pvalue`` is the simulated one.
    """

    json_type = "ProcessResult"

    limit_pvalue: float

    def limit_text(self) -> str:
        return Finding.LIMIT_LAW(pvalue=format_pvalue(self.limit_pvalue, SMALLEST_PVALUE))

    def _details(self) -> list[str]:
        return [*super()._details(), self.limit_text()]


def _fit(
    uniform: Array, parameters: Array, hilbert: bool, engine: MonteCarlo, **chosen: object
) -> dict[str, Any]:
    """The fields of a `FitResult` that both tests share. ``chosen`` are further settings."""
    d, n = uniform.shape
    # On the cube the limit is slow to set in as the dimension grows, so there n is kept.
    capped = hilbert or d <= 3
    model = UniformNull(min(n, _LARGEST_NULL_SAMPLE) if capped else n, parameters, hilbert)
    ascending = np.sort(uniform)
    worst = int(distance(ascending, "cvm").argmax())
    return outcome(model.statistic(uniform), engine.run(model)) | {
        "variable": f"Coordinate {worst + 1}, the worst of {d}",
        "values": ascending[worst],
        "fitted": ascending[worst],
        "settings": {"n": n, "k": d, "null_sample_size": model.n} | engine.settings | chosen,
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

    The null hypothesis is that the curves are independent paths of that process. Time is in the
    grid's own units.

    Parameters
    ----------
    curves : Curves, array or DataFrame
        One curve a row.
    covariance : str, array_like or callable, optional
        "wiener", "normalised_wiener", "bridge", "ou", a matrix, or a function of (s, t).
    mean : float, array_like or callable, optional
        One number, one for each point, or a function of the grid.
    variance : float, optional
        A factor for the covariance.
    rate : float, optional
        The Ornstein-Uhlenbeck process has the covariance exp(-rate |s - t|).
    k : int, optional
        How many coordinates to use; by default 25.
    n_null, rng, progress, executor : optional
        As in `gaussianity_test`.

    Returns
    -------
    ProcessResult
        With the simulated ``pvalue`` and the ``limit_pvalue``.

    References
    ----------
    Martynov, G. Slides on the Cramér-von Mises test for uniformity and for Gaussian processes.

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.gaussian_process_test(gc.simulate_curves(100, rng=0), covariance="ou").pvalue < 0.05
    True
    """
    engine = MonteCarlo(n_null, rng, progress, executor)
    sample = as_curves(curves)
    mean, covariance = in_column_order(mean, sample), in_column_order(covariance, sample)
    whole = independent_sample(sample, "this test")
    named, grid, warnings = isinstance(covariance, str), sample.axis.points, whole.data_warnings
    deviations = whole.data.matrix - mean_on(mean, grid)
    if rate != 1 and not (named and covariance == "ou"):
        warnings += (Caution.RATE_UNUSED(),)
    if len(grid) > _MOST_GRID_POINTS and (named or callable(covariance)):
        every = -(-len(grid) // _MOST_GRID_POINTS)
        grid, deviations = grid[::every], deviations[:, ::every]
        warnings += (Caution.GRID_THINNED(every=every),)
    rate, pinned = check_number("rate", rate, above=0), not deviations[:, 0].any()
    formula = named_process(covariance, sample, pinned, rate) if named else covariance
    matrix = covariance_on(formula, grid)
    root = np.sqrt(trapezoid_weights(grid))
    sizes, axes = np.linalg.eigh(
        check_number("variance", variance, above=0) * matrix * np.outer(root, root)
    )
    sizes, axes = sizes[::-1], axes.T[::-1]
    rank = int((sizes > 1e-12 * sizes[0]).sum())
    used = min(rank, _DEFAULT_COORDINATES if k is None else check_count("k", k))
    if k is not None and used < k:
        warnings += (Caution.LOW_RANK_COVARIANCE(asked=k, k=used),)
    scores = (axes * positive_peak(axes)) @ (deviations * root).T
    if (scores[rank:] ** 2).sum() > 1e-8 * (scores**2).sum():
        warnings += (Caution.OUTSIDE_THE_PROCESS(),)
    uniform = ndtr(scores[:used] / np.sqrt(sizes[:used, None]))
    chosen = {"covariance": covariance if named else "given", "variance": variance}
    chosen |= {"rate": rate if named and covariance == "ou" else None}
    fit = _fit(uniform, exponents(used), True, engine, **chosen)
    return ProcessResult(
        test="Cramér–von Mises in Hilbert space (Martynov)",
        hypothesis=f"the given {PROCESSES[covariance] if named else 'Gaussian process'}",
        limit_pvalue=float(limit_law(used).sf(fit["statistic"])),
        warnings=warnings,
        **fit,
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
    """Test that rows are uniform on the unit cube, by a weighted Cramér-von Mises distance.

    The null hypothesis is that all values are independent and uniform on [0, 1].

    Parameters
    ----------
    u : Table, array or DataFrame
        One point of the cube a row.
    beta : float or array_like, optional
        The distance is weighted by the product of t^(2 beta).
    n_null, rng, progress, executor : optional
        As in `gaussianity_test`.

    Returns
    -------
    FitResult
        With the coordinate that fits worst.

    References
    ----------
    Martynov, G. Slides on the Cramér-von Mises test for uniformity and for Gaussian processes.

    Examples
    --------
    >>> import numpy as np, gofcore as gc
    >>> gc.uniformity_test(np.random.default_rng(0).random((80, 2)) ** 2).pvalue
    0.001
    """
    engine = MonteCarlo(n_null, rng, progress, executor)
    sample = as_sample(u)
    outside = (sample.matrix < 0) | (sample.matrix > 1)
    if outside.any():
        raise InputError(
            f"Uniformity is tested on [0, 1], but there is {sample.matrix[outside][0]:g} in "
            f"{sample.first_place(outside)}. Rescale by limits known in advance."
        )
    d = check_count("The number of columns", sample.matrix.shape[1], 1, _MOST_CUBE_DIMENSIONS)
    powers = as_floats(beta, "beta")
    if powers.shape not in ((), (d,)) or not ((powers > -0.5) & (powers <= 10)).all():
        raise InputError(f"beta must be one number or {d}, each above -0.5 and at most 10.")
    whole = independent_sample(sample, "this test")
    fit = _fit(whole.data.matrix.T, powers * np.ones(d), False, engine, beta=powers.tolist())
    test = "Weighted Cramér–von Mises on the cube (Martynov)"
    return FitResult(test=test, hypothesis="uniformity", warnings=whole.data_warnings, **fit)
