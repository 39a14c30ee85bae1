"""Gaussianity along random directions (Cuesta-Albertos, del Barrio, Fraiman and Matrán, 2007)."""

from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError, check_choice, check_count
from gofcore.data.bases import basis_functions, unit_grid
from gofcore.data.containers import Curves, Data, Table
from gofcore.data.convert import as_data
from gofcore.goodness.covariances import covariance_on, mean_on
from gofcore.goodness.edf import DISTANCES, FitResult, distance, statistic_stream
from gofcore.montecarlo import DEFAULT_N_NULL, MonteCarlo, NullModel, Progress, Seed, upper_pvalue
from gofcore.scores.space import data_warnings, space_of

DIRECTION_LAWS = ("wiener", "stick")
MOST_PROJECTIONS = 2000
_STICK_TERMS = 60


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ProjectionResult(FitResult):
    direction: Array  # the one that fits worst

    def _details(self) -> list[str]:
        seed = self.settings["rng"]
        return [*super()._details(), f"depends on the directions drawn; rng={seed} repeats them"]


def draw_directions(data: Data, count: int, law: str, rng: np.random.Generator) -> Array:
    """Standard normal weights for a table; Wiener paths or stick-breaking curves for curves."""
    check_choice("directions", law, DIRECTION_LAWS)
    check_count("n_projections", count, 1, MOST_PROJECTIONS)
    m = data.values.shape[1]
    if isinstance(data, Table):
        return rng.standard_normal((count, m))
    if law == "wiener":
        steps = np.diff(unit_grid(data.grid), prepend=0)
        return (rng.standard_normal((count, m)) * np.sqrt(steps)).cumsum(axis=1)
    pieces = rng.random((count, _STICK_TERMS))
    left = np.cumprod(1 - pieces**2, axis=1)
    pieces[:, 1:] *= np.sqrt(left[:, :-1])
    return pieces @ basis_functions("fourier", data.grid, _STICK_TERMS)


def normal_distances(standardised: Array, name: str) -> Array:
    return distance(ndtr(np.sort(standardised, axis=-1)), name)


def batch_of_size(values: int) -> int:
    return max(1, min(20, 400_000 // values))


def projection_result(
    standardised: Array, directions: Array, name: str, null: Array, **details: Any
) -> ProjectionResult:
    """The result, from the standardised projections in rows."""
    distances = normal_distances(standardised, name)
    worst = int(distances.argmax())
    values = np.sort(standardised[worst])
    return ProjectionResult(
        statistic=float(distances[worst]),
        pvalue=upper_pvalue(distances[worst], null),
        n_null=len(null),
        null_distribution=null,
        variable="Worst projection, standardised",
        values=values,
        fitted=ndtr(values),
        direction=directions[worst].copy(),
        **details,
    )


def _standardised(deviations: Array, known_mean: bool, known_variance: bool) -> Array:
    """Along the last axis, estimating what is not known."""
    if not known_mean:
        deviations = deviations - deviations.mean(axis=-1, keepdims=True)
    if known_variance:
        return deviations
    degrees = deviations.shape[-1] - (not known_mean)
    return deviations / np.sqrt((deviations**2).sum(axis=-1, keepdims=True) / degrees)


@dataclass(frozen=True, eq=False)
class ProjectionNull(NullModel):
    depends_on_data = True

    n: int
    root: Array  # of the projections' correlation matrix
    known: tuple[bool, bool]
    distance: str

    @property
    def batch(self) -> int:
        return batch_of_size(self.n * len(self.root))

    def draw(self, rng: np.random.Generator) -> Array:
        projections = self.root @ rng.standard_normal((self.batch, self.root.shape[1], self.n))
        return normal_distances(_standardised(projections, *self.known), self.distance).max(axis=1)


def random_projection_test(
    data: Any,
    *,
    n_projections: int = 40,
    statistic: str = "ks",
    directions: str = "wiener",
    mean: Any = None,
    covariance: Any = None,
    n_null: int = DEFAULT_N_NULL,
    rng: Seed = None,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> ProjectionResult:
    """The largest distance from normality ("ks", "cvm" or "ad") over random projections.

    ``mean`` and ``covariance`` are estimated unless given. ``directions`` ("wiener" or "stick")
    applies to curves. The directions are fresh unless ``rng`` is given.
    """
    seed, generator = statistic_stream(rng)
    engine = MonteCarlo(n_null, seed, progress, executor)
    check_choice("statistic", statistic, DISTANCES)
    sample = as_data(data)
    warnings = data_warnings(sample)
    space = space_of(sample)
    drawn = draw_directions(sample, n_projections, directions, generator)
    filters = drawn * space.weights / space.scales.max()
    grid = sample.grid if isinstance(sample, Curves) else np.arange(len(space.weights))
    deviations = space.centred if mean is None else space.data.values - mean_on(mean, grid)
    projections = filters @ deviations.T
    if covariance is None:
        moments = projections @ projections.T / len(sample)
    else:
        moments = filters @ covariance_on(covariance, grid) @ filters.T
    spread = np.sqrt(np.maximum(moments.diagonal(), 0))
    if spread.min() <= 1e-9 * spread.max():
        raise InputError(
            "Some random projections do not vary, as when only a curve's first point does. "
            "Check the data and the covariance, or try directions='stick'."
        )
    sizes, axes = np.linalg.eigh(moments / np.outer(spread, spread))
    root = axes[:, sizes > 1e-10] * np.sqrt(sizes[sizes > 1e-10])
    known = mean is not None, covariance is not None
    if space.scales.max() > 100 * space.scales.min():
        warnings += ("The columns differ much in scale, so the directions see mostly the largest.",)
    chosen = {"n": len(sample), "n_projections": n_projections, "statistic": statistic}
    chosen |= {"directions": directions, "known_mean": known[0], "known_covariance": known[1]}
    return projection_result(
        _standardised(projections / spread[:, None], *known),
        drawn,
        statistic,
        engine.run(ProjectionNull(len(sample), root, known, statistic)),
        test=f"Random projections, {DISTANCES[statistic]}",
        hypothesis="the given Gaussian law" if any(known) else "Gaussianity",
        settings=chosen | engine.settings,
        warnings=warnings,
    )
