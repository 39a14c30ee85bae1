"""How well the leading direction is determined: a confidence cone, and the test of a = a0."""

from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from gofcore.base.arrays import Array, whiten_samples
from gofcore.base.errors import InputError, check_level
from gofcore.base.results import HypothesisResult, Result
from gofcore.data.containers import as_floats
from gofcore.divergence.procedure import (
    CollapsedError,
    DivergenceSearch,
    chosen_reference,
    divergence_scores,
    few_rows_warning,
)
from gofcore.divergence.reference import Reference
from gofcore.divergence.search import DEFAULT_GAMMA, Divergence, ProjectionIndex
from gofcore.divergence.variants import complement
from gofcore.montecarlo import (
    DEFAULT_N_NULL,
    MonteCarlo,
    NullModel,
    Progress,
    Seed,
    batch_for,
    upper_pvalue,
)
from gofcore.scores.projection import oriented

ONE_DIRECTION = "This assumes that exactly one direction is not Gaussian."


def _leading(sample: Array, procedure: DivergenceSearch) -> Array:
    """The best direction, as a unit vector in the sample's own coordinates."""
    fit = procedure.whiten(sample)
    v = procedure.index(fit.zt).maximise()[1] @ fit.mixing
    return v / np.linalg.norm(v)


@dataclass(frozen=True, eq=False)
class ResampledDirections(NullModel):
    depends_on_data = True

    zt: Array
    procedure: DivergenceSearch

    @property
    def batch(self) -> int:
        return batch_for(self.zt.shape[1])

    def draw(self, rng: np.random.Generator) -> Array:
        d, n = self.zt.shape
        directions = np.zeros((self.batch, d))
        for direction, rows in zip(directions, rng.integers(n, size=(self.batch, n)), strict=True):
            # A collapsed resample stays zero, and so counts as 90 degrees off.
            with suppress(CollapsedError):
                direction[:] = _leading(self.zt[:, rows], self.procedure)
        return directions


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Cone(Result):
    """Angles are arccos |correlation| between two projections of the data, in degrees."""

    direction: Array
    scores: Array
    radius: float
    lower: Array  # the envelope of the resampled directions inside the cone
    upper: Array

    def summary(self) -> str:
        return (
            f"With {self.settings['confidence']:.0%} confidence the true direction lies within "
            f"{self.radius:.0f}° of the one found."
        )


def confidence_cone(
    data: Any,
    *,
    confidence: float = 0.9,
    divergence: str = "hellinger",
    gamma: float = DEFAULT_GAMMA,
    reference: str = "gaussian",
    df: float | None = None,
    trim: bool = False,
    basis: str = "fpca",
    k: int | None = None,
    smooth: int | None = None,
    n_null: int = 199,
    rng: Seed = 0,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> Cone:
    """A cone around the leading direction, from ``n_null`` resamples each searched afresh."""
    engine = MonteCarlo(n_null, rng, progress, executor)
    procedure = DivergenceSearch(
        Divergence(divergence, gamma), chosen_reference(reference, df), bool(trim)
    )
    confidence = check_level(confidence, "confidence")
    scores = divergence_scores(data, basis, k, smooth)
    v = oriented(scores, _leading(scores.z.T, procedure))
    resampled = engine.run(ResampledDirections(scores.z.T, procedure))
    overlap = resampled @ v
    angles = np.degrees(np.arccos(np.minimum(np.abs(overlap), 1)))
    radius = float(np.quantile(angles, confidence, method="higher"))
    inside = (resampled * np.sign(overlap)[:, None])[(angles <= radius) & (overlap != 0)]
    band = scores.direction(np.vstack([v, inside]))
    chosen = {"confidence": confidence, "reference": reference, "df": df, "trim": procedure.trim}
    return Cone(
        direction=band[0].copy(),
        scores=scores.z @ v,
        radius=radius,
        lower=band.min(axis=0),
        upper=band.max(axis=0),
        settings=scores.settings | procedure.divergence.settings | chosen | engine.settings,
        warnings=(*scores.warnings, *few_rows_warning(scores), ONE_DIRECTION),
    )


def _divergence_deficit(zt: Array, divergence: Divergence) -> float:
    """How far the first coordinate falls short of the best direction."""
    index = ProjectionIndex(zt, divergence, Reference())
    return max(0.0, index.maximise()[0] - index.value(np.eye(len(zt))[0]))


@dataclass(frozen=True, eq=False)
class DirectionNull(NullModel):
    """Keeps the claimed projection, and redraws everything else as Gaussian."""

    depends_on_data = True

    projection: Array
    d: int
    divergence: Divergence

    @property
    def batch(self) -> int:
        return batch_for(len(self.projection))

    def draw(self, rng: np.random.Generator) -> Array:
        samples = rng.standard_normal((self.batch, self.d, len(self.projection)))
        samples[:, 0] = self.projection
        return np.array(
            [_divergence_deficit(zt, self.divergence) for zt in whiten_samples(samples)]
        )


def direction_test(
    data: Any,
    direction: Any,
    *,
    divergence: str = "hellinger",
    gamma: float = DEFAULT_GAMMA,
    basis: str = "fpca",
    k: int | None = None,
    smooth: int | None = None,
    n_null: int = DEFAULT_N_NULL,
    rng: Seed = 0,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> HypothesisResult:
    """Test that ``direction`` (column weights, or a curve) is the one non-Gaussian direction.

    The direction must not have been chosen by looking at these data.
    """
    engine = MonteCarlo(n_null, rng, progress, executor)
    measure = Divergence(divergence, gamma)
    scores = divergence_scores(data, basis, k, smooth)
    claimed, m = as_floats(direction, "direction"), len(scores.weights)
    if claimed.shape != (m,) or not np.isfinite(claimed).all():
        raise InputError(f"The direction must be {m} finite weights, one for each column or point.")
    if scores.k == 1:
        raise InputError("In one dimension there is only one direction, so nothing to test.")
    projection = scores.centred @ (scores.weights * claimed)
    v = projection @ scores.z / scores.n
    if np.linalg.norm(v) <= 1e-8 * projection.std():
        raise InputError("The scores do not vary along this direction. Give other weights.")
    warnings = (*scores.warnings, ONE_DIRECTION)
    if np.linalg.norm(v) < 0.999 * projection.std():
        warnings += (
            "The direction lies partly outside the basis; the nearest one in it was used.",
        )
    v /= np.linalg.norm(v)
    zt = np.vstack([v, complement([v], scores.k)]) @ scores.z.T
    statistic, null = (
        _divergence_deficit(zt, measure),
        engine.run(DirectionNull(zt[0], scores.k, measure)),
    )
    return HypothesisResult(
        test="Test of a given direction",
        hypothesis="the given direction",
        statistic=statistic,
        pvalue=upper_pvalue(statistic, null),
        n_null=engine.n_null,
        null_distribution=null,
        settings=scores.settings | measure.settings | engine.settings,
        warnings=warnings,
    )
