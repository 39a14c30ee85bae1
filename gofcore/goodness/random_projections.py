"""Gaussianity along random directions (Cuesta-Albertos, del Barrio, Fraiman and Matrán, 2007)."""

from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
from scipy.special import ndtr

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError, check_choice, check_count
from gofcore.data.bases import basis_functions, unit_grid
from gofcore.data.convert import in_column_order, one_variable_on_a_grid
from gofcore.data.sample import Sample
from gofcore.goodness.covariances import covariance_on, mean_on, named_process
from gofcore.goodness.edf import DISTANCES, FitResult, distance, statistic_stream
from gofcore.montecarlo import NullModel
from gofcore.montecarlo.frames import Statistic
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.pvalues import outcome
from gofcore.montecarlo.setup import set_up
from gofcore.scores.space import space_of
from gofcore.wording.cautions import Caution
from gofcore.wording.findings import Finding

DIRECTION_LAWS = ("wiener", "stick")
MOST_PROJECTIONS = 2000
_STICK_TERMS = 60


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ProjectionResult(FitResult):
    """What the tests by random projections return: a `FitResult`.

    Attributes
    ----------
    direction : ndarray
        The one that fits worst.
    """

    json_type = "ProjectionResult"

    direction: Array

    def _details(self) -> list[str]:
        seed = self.settings["rng"]
        return [*super()._details(), Finding.DEPENDS_ON_DIRECTIONS(seed=seed)]


def draw_directions(data: Sample, count: int, law: str, rng: np.random.Generator) -> Array:
    """Standard normal weights for a table; Wiener paths or stick-breaking curves for curves."""
    check_choice("directions", law, DIRECTION_LAWS)
    check_count("n_projections", count, 1, MOST_PROJECTIONS)
    if data.has_variables:
        return np.hstack([draw_directions(one, count, law, rng) for one, _ in data.variables])
    m = data.matrix.shape[1]
    if data.is_table:
        return rng.standard_normal((count, m))
    if law == "wiener":
        steps = np.diff(unit_grid(data.axis.points), prepend=0)
        return (rng.standard_normal((count, m)) * np.sqrt(steps)).cumsum(axis=1)
    pieces = rng.random((count, _STICK_TERMS))
    left = np.cumprod(1 - pieces**2, axis=1)
    pieces[:, 1:] *= np.sqrt(left[:, :-1])
    return pieces @ basis_functions("fourier", data.axis.points, _STICK_TERMS)


def normal_distances(standardised: Array, name: str) -> Array:
    return distance(ndtr(np.sort(standardised, axis=-1)), name)


def batch_of_size(values: int) -> int:
    return max(1, min(20, 400_000 // values))


def projection_result(
    standardised: Array, directions: Array, name: str, null: Array, **described: Any
) -> ProjectionResult:
    """The result, from the standardised projections in rows, and the fields that describe it."""
    distances = normal_distances(standardised, name)
    worst = int(distances.argmax())
    values = np.sort(standardised[worst])
    return ProjectionResult(
        **outcome(distances[worst], null),
        variable="Worst projection, standardised",
        values=values,
        fitted=ndtr(values),
        direction=directions[worst].copy(),
        **described,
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


@dataclass(frozen=True, eq=False)
class WorstProjection(Statistic):
    """The same distance as a statistic of the frame that spans the projections."""

    depends_on_data = True

    root: Array
    distance: str

    def of(self, frames: Array) -> Array:
        projections = _standardised(self.root @ frames, False, False)
        return normal_distances(projections, self.distance).max(axis=1)


@with_shared_options("basis", "k", "smooth", rng=None)
def random_projection_test(
    data: Sample,
    *,
    n_projections: int = 40,
    statistic: str = "ks",
    directions: str = "wiener",
    mean: Any = None,
    covariance: Any = None,
    **options: Unpack[Options],
) -> ProjectionResult:
    """Test Gaussianity by the largest distance from normality over random projections.

    The null hypothesis is that the observations are Gaussian, with the mean and the covariance
    given or else estimated.

    Parameters
    ----------
    {data}
    n_projections : int, optional
        How many random directions to draw.
    statistic : {"ks", "cvm", "ad"}, optional
        Kolmogorov-Smirnov, Cramér-von Mises or Anderson-Darling distance.
    directions : {"wiener", "stick"}, optional
        The law of the directions for curves. A table's are standard normal.
    mean : float, array_like or callable, optional
        A known mean: one number, one for each point, or a function of the grid.
    covariance : str, array_like or callable, optional
        A known covariance, as in `gaussian_process_test`.
    rng : int or numpy.random.Generator, optional
        The seed. By default the directions are fresh; ``settings["rng"]`` repeats them.
    {options}

    Returns
    -------
    ProjectionResult
        With the ``direction`` that fits worst.

    References
    ----------
    Cuesta-Albertos, J. A., del Barrio, E., Fraiman, R. and Matrán, C. (2007). The random
    projection method in goodness of fit for functional data.

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.random_projection_test(gc.load_example("fertility"), n_null=99, rng=0).pvalue
    0.01
    """
    seed, generator = statistic_stream(options["rng"])
    check_choice("statistic", statistic, DISTANCES)
    mean, covariance = in_column_order(mean, data), in_column_order(covariance, data)
    known = mean is not None, covariance is not None
    if any(known) and options.get("adjust") is not None:
        raise InputError("A given mean or covariance cannot be adjusted. Leave one of them out.")
    if any(known):
        one_variable_on_a_grid(data, "A test of a given law")
    setup, sample = set_up(data, options | {"rng": seed}), data
    setup = setup.assuming_independence("a test of a given law") if any(known) else setup
    space = space_of(sample, setup.options)
    warnings = setup.scores.data_warnings
    drawn = draw_directions(sample, n_projections, directions, generator)
    if sample.is_table and directions != "wiener":
        warnings += (Caution.DIRECTIONS_UNUSED(),)
    scales = space.scales if sample.has_variables else space.scales.max()
    filters, grid = drawn * space.weights / scales, sample.axis.points
    deviations = space.centred if mean is None else space.data.matrix - mean_on(mean, grid)
    projections = filters @ deviations.T
    if covariance is None:
        moments = projections @ projections.T / len(space.data)
    else:
        if isinstance(covariance, str):
            covariance = named_process(covariance, sample, not deviations[:, 0].any())
        moments = filters @ covariance_on(covariance, grid) @ filters.T
    spread = np.sqrt(np.maximum(moments.diagonal(), 0))
    if spread.min() <= 1e-9 * spread.max():
        raise InputError(
            "Some random projections do not vary, as when only a curve's first point does. "
            "Check the data and the covariance, or try directions='stick'."
        )
    sizes, axes = np.linalg.eigh(moments / np.outer(spread, spread))
    root = axes[:, sizes > 1e-10] * np.sqrt(sizes[sizes > 1e-10])
    if space.scales.max() > 100 * space.scales.min() and not sample.has_variables:
        warnings += (Caution.UNLIKE_SCALES(),)
    standardised, n = _standardised(projections / spread[:, None], *known), len(space.data)
    if setup.source().depends_on_data:
        frame = np.linalg.lstsq(root, projections / spread[:, None])[0]
        null = setup.null(WorstProjection(root, statistic), frame)
    else:
        null = setup.engine.run(ProjectionNull(n, root, known, statistic))
    chosen = {"n": n, "n_projections": n_projections, "statistic": statistic}
    chosen |= {"directions": directions, "known_mean": known[0], "known_covariance": known[1]}
    shared = {key: x for key, x in setup.settings.items() if key not in ("basis", "k", "smooth")}
    return projection_result(
        standardised,
        drawn,
        statistic,
        null,
        test=f"Random projections, {DISTANCES[statistic]}",
        hypothesis="the given Gaussian law" if any(known) else "Gaussianity",
        settings=chosen | shared,
        warnings=warnings,
        notes=setup.notes,
    )
