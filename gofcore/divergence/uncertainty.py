"""How well the leading direction is determined: a confidence cone, and the test of a = a0."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from gofcore.base.arrays import Array, as_floats
from gofcore.base.errors import InputError, check_level
from gofcore.base.results import HypothesisResult, Result
from gofcore.base.whitening import whiten_samples
from gofcore.data.convert import in_column_order
from gofcore.data.sample import Sample
from gofcore.divergence.procedure import (
    CollapsedError,
    DivergenceSearch,
    chosen_search,
    divergence_setup,
    few_rows_warning,
    reference_source,
)
from gofcore.divergence.reference import Reference
from gofcore.divergence.search import DEFAULT_GAMMA, Divergence, ProjectionIndex
from gofcore.divergence.variants import complement
from gofcore.montecarlo import NullModel, batch_for
from gofcore.montecarlo.independent import FrameSource
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.pvalues import outcome
from gofcore.scores.projection import oriented
from gofcore.wording.cautions import Caution
from gofcore.wording.findings import Finding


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
    """What `confidence_cone` returns.

    Attributes
    ----------
    direction, scores : ndarray
        The direction found, and the data along it.
    radius : float
        In degrees. An angle is arccos of the absolute correlation between two projections.
    lower, upper : ndarray
        The envelope of the resampled directions inside the cone.
    """

    json_type = "Cone"

    direction: Array
    scores: Array
    radius: float
    lower: Array
    upper: Array
    _data: Sample

    def summary(self) -> str:
        confidence, correlation = self.settings["confidence"], np.cos(np.radians(self.radius))
        return Finding.CONE(confidence=confidence, correlation=correlation, radius=self.radius)


@with_shared_options(n_null=199)
def confidence_cone(
    data: Sample,
    *,
    confidence: float = 0.9,
    divergence: str = "hellinger",
    gamma: float = DEFAULT_GAMMA,
    reference: str = "gaussian",
    df: float | None = None,
    trim: bool = False,
    **options: Unpack[Options],
) -> Cone:
    """A confidence cone around the leading direction of `divergence_pursuit`.

    It resamples rows, so it assumes that they are independent, and that just one direction is
    not Gaussian.

    Parameters
    ----------
    {data}
    confidence : float, optional
        The share of resampled directions that the cone holds.
    divergence : {"hellinger", "kl", "chi2", "power", "l1"}, optional
        How the distance between two densities is measured.
    gamma : float, optional
        The exponent of the power divergence.
    reference : {"gaussian", "t"}, optional
        The law to compare with.
    df : float, optional
        The Student t law's degrees of freedom. By default they are fitted.
    trim : bool, optional
        Leave out far outliers first, in the data and in the null.
    n_null : int, optional
        The number of resamples, each searched afresh.
    {options}

    Returns
    -------
    Cone
        With ``direction``, ``radius`` in degrees, and the envelope ``lower`` and ``upper``.

    References
    ----------
    Touboul, J. (2010). Projection pursuit through φ-divergence minimisation.

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.confidence_cone(gc.simulate_table("4.1", n=500, rng=0)).radius < 20
    True
    """
    procedure = chosen_search(divergence, gamma, reference, df, trim)
    confidence = check_level(confidence, "confidence")
    setup = divergence_setup(data, options, procedure.divergence, Reference())
    setup = setup.assuming_independence("resampling")
    scores = setup.scores
    v = oriented(scores, _leading(scores.frame, procedure))
    resampled = setup.engine.run(ResampledDirections(scores.frame, procedure))
    overlap = resampled @ v
    angles = np.degrees(np.arccos(np.minimum(np.abs(overlap), 1)))
    radius = float(np.quantile(angles, confidence, method="higher"))
    too_few = [] if len(angles) * (1 - confidence) >= 1 else [Caution.FEW_RESAMPLES()]
    inside = (resampled * np.sign(overlap)[:, None])[(angles <= radius) & (overlap != 0)]
    band = scores.direction(np.vstack([v, inside]))
    chosen = {"confidence": confidence, "reference": reference, "df": df, "trim": procedure.trim}
    warnings = (*few_rows_warning(scores), *too_few, Caution.ONE_DIRECTION())
    return Cone(
        direction=band[0].copy(),
        scores=scores.z @ v,
        radius=radius,
        lower=band.min(axis=0),
        upper=band.max(axis=0),
        _data=scores.data,
        **setup.described(*warnings, **procedure.divergence.settings, **chosen),
    )


def _divergence_deficit(zt: Array, divergence: Divergence) -> float:
    """How far the first coordinate falls short of the best direction."""
    index = ProjectionIndex(zt, divergence, Reference())
    return max(0.0, index.maximise()[0] - index.value(np.eye(len(zt))[0]))


@dataclass(frozen=True, eq=False)
class DirectionNull(NullModel):
    """Keeps the claimed projection, and redraws everything else from the source."""

    depends_on_data = True

    projection: Array
    source: FrameSource
    divergence: Divergence

    @property
    def batch(self) -> int:
        return batch_for(len(self.projection))

    def draw(self, rng: np.random.Generator) -> Array:
        samples = self.source.residuals(rng, self.batch)
        samples[:, 0] = self.projection
        return np.array(
            [_divergence_deficit(zt, self.divergence) for zt in whiten_samples(samples)]
        )


@with_shared_options()
def direction_test(
    data: Sample,
    direction: Any,
    *,
    divergence: str = "hellinger",
    gamma: float = DEFAULT_GAMMA,
    **options: Unpack[Options],
) -> HypothesisResult:
    """Test the null hypothesis that a given direction is the one non-Gaussian direction.

    Parameters
    ----------
    {data}
    direction : array_like
        A weight for each column or grid point. It must not have been chosen from these data.
    divergence : {"hellinger", "kl", "chi2", "power", "l1"}, optional
        How the distance between two densities is measured.
    gamma : float, optional
        The exponent of the power divergence.
    {options}

    Returns
    -------
    HypothesisResult
        ``statistic`` is how far the direction's divergence falls short of the largest.

    References
    ----------
    Touboul, J. (2010). Projection pursuit through φ-divergence minimisation.

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.direction_test(gc.simulate_table("4.1", n=500, rng=0), [0, 0, 1], n_null=99).pvalue
    0.01
    """
    measure = Divergence(divergence, gamma)
    setup = divergence_setup(data, options, measure, Reference())
    scores = setup.scores
    claimed, m = as_floats(in_column_order(direction, data), "direction"), len(scores.weights)
    if claimed.shape != (m,) or not np.isfinite(claimed).all():
        raise InputError(f"The direction must be {m} finite weights, one for each column or point.")
    if scores.k == 1:
        raise InputError("In one dimension there is only one direction, so nothing to test.")
    projection = scores.centred @ (scores.weights * claimed)
    v = projection @ scores.z / scores.n
    if np.linalg.norm(v) <= 1e-8 * projection.std():
        raise InputError("The scores do not vary along this direction. Give other weights.")
    warnings = [Caution.ONE_DIRECTION()]
    if np.linalg.norm(v) < 0.999 * projection.std():
        warnings.append(Caution.OUTSIDE_THE_BASIS())
    v /= np.linalg.norm(v)
    zt = np.vstack([v, complement([v], scores.k)]) @ scores.z.T
    statistic, source = _divergence_deficit(zt, measure), reference_source(setup, zt, Reference())
    null = setup.engine.run(DirectionNull(zt[0], source, measure))
    return HypothesisResult(
        test="Test of a given direction",
        hypothesis="the given direction",
        **outcome(statistic, null),
        **setup.described(*warnings, **measure.settings),
    )
