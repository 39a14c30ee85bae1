"""Directions one after another until the rest fits the reference, and the density they give."""

from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError, check_choice, check_count
from gofcore.base.jit import one_blas_thread
from gofcore.base.results import Result
from gofcore.base.wording import counted, some_of
from gofcore.data.containers import Data, Table, as_floats
from gofcore.divergence import variants
from gofcore.divergence.density import Density, MarginalMap, fit_marginal_map
from gofcore.divergence.procedure import (
    DivergenceSearch,
    StoppingNull,
    Whitened,
    chosen_reference,
    divergence_scores,
    few_rows_warning,
    sequential_pvalue,
)
from gofcore.divergence.reference import Reference
from gofcore.divergence.search import DEFAULT_GAMMA, Divergence, ProjectionIndex
from gofcore.montecarlo import DEFAULT_N_NULL, MonteCarlo, Progress, Seed, resolve_seed
from gofcore.montecarlo.stopping import StoppingRule
from gofcore.scores.projection import Projection, oriented, projection_fields
from gofcore.scores.whitened import Scores

_MOST_REFINEMENTS = 6


@dataclass(frozen=True, kw_only=True, eq=False)
class DivergenceStep(Projection):
    """One search of what the earlier directions left."""

    divergence: float  # the largest there, which the stopping rule tests
    pvalue: float
    threshold: float  # what the reference's own samples exceed at the chosen level
    data_density: Array  # both smoothed, on 129 points from -8 to 8
    reference_density: Array


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class DivergenceResult(Result):
    """``steps`` has one entry a direction, then the search that ended the pursuit, if any."""

    directions: Array  # r x m: unit weights for a table's columns, or unit curves
    n_components: int
    scores: Array  # n x r
    steps: tuple[DivergenceStep, ...]
    pvalue: float  # of the first step: do the data fit the reference at all?
    reference: str
    trimmed: tuple[str, ...]
    _density: Density
    _data: Data

    def logpdf(self, x: Any) -> Array:
        """The fitted log density at each row of x, which has the data's columns.

        When k is below the number of columns, as for curves, it is the density of the row's
        k standardised scores.
        """
        points = np.atleast_2d(as_floats(x.values if isinstance(x, Data) else x, "x"))
        m = len(self._density.centre)
        points = points.reshape(-1, 1) if m == 1 and len(points) == 1 else points
        if points.shape[1:] != (m,) or not np.isfinite(points).all():
            raise InputError(f"x must be rows of {m} finite numbers; its shape is {points.shape}.")
        return self._density.logpdf(points)

    def sample(self, n: int, rng: Seed = None) -> Array:
        """n rows drawn from the fitted density."""
        return self._density.sample(check_count("n", n), np.random.default_rng(resolve_seed(rng)))

    def _plane(self) -> tuple[Array, list[str]]:
        """Two projections to view the density in, m x 2, and their names."""
        data, analysis = self._data, self._density.analysis
        if isinstance(data, Table) and analysis.shape == (2, 2):
            return np.eye(2), list(data.columns)
        if len(analysis) < 2:
            raise InputError("Contours need two dimensions. Raise k.")
        whitened = (data.values - self._density.centre) @ analysis.T
        wanted = np.column_stack([step.scores for step in self.steps])
        axes = np.hstack([np.linalg.lstsq(whitened, wanted)[0], np.eye(len(analysis))])[:, :2]
        if len(self.steps) == 1:
            axes[:, 1] = variants.complement([axes[:, 0]], len(analysis))[0]
        second = "Direction 2" if self.n_components > 1 else "A direction in the rest"
        return analysis.T @ axes, ["Direction 1", second]

    @property
    def pvalue_text(self) -> str:
        return self._simulated(self.pvalue)

    def summary(self) -> str:
        first, law = self.pvalue_text, f"the {self.reference} reference"
        found = counted(self.n_components, "direction")
        if self.pvalue > self.settings["level"]:
            anyway = f"; showing {found} anyway" if self.n_components else ""
            return f"No evidence against {law} in any direction ({first}){anyway}."
        if self.settings["n_components"] is not None:
            return f"The data depart from {law} ({first}); {found} asked for."
        return f"The data depart from {law} along {found} ({first} for the first)."

    def _details(self) -> list[str]:
        return [
            f"step {number}: divergence {step.divergence:.4f}, {self._simulated(step.pvalue)}"
            for number, step in enumerate(self.steps, 1)
        ]


def _check_criterion(criterion: str, k: int, law: Reference | None) -> None:
    if check_choice("criterion", criterion, variants.CRITERIA) != "joint":
        return
    if k > variants.MOST_JOINT_DIMENSIONS or law != Reference():
        raise InputError(
            f"The joint criterion needs the Gaussian reference and at most "
            f"{variants.MOST_JOINT_DIMENSIONS} dimensions (here k = {k}). "
            "Lower k, or use the default criterion."
        )


def _fit_density(
    scores: Scores, fit: Whitened, found: list[Array], index: ProjectionIndex, bar: float
) -> Density:
    """MarginalMap along each direction, then along further ones while the divergence exceeds ``bar``."""
    zt, law, warps = fit.zt, index.reference, list[MarginalMap]()
    for number in range(len(found) + _MOST_REFINEMENTS if found else 0):
        if number < len(found):
            a = found[number]
        else:
            height, a = ProjectionIndex(zt, index.divergence, law).maximise()
            if height < bar:
                break
        warps.append(fit_marginal_map(zt, a, law))
        zt = warps[-1].forward(zt)[0]
    rows = scores.data.values[fit.kept]
    centre = rows.mean(axis=0)
    analysis = fit.mixing @ (scores.filters * scores.weights)
    return Density(centre, analysis, fit.zt @ (rows - centre) / len(rows), law, tuple(warps))


def divergence_pursuit(
    data: Any,
    *,
    divergence: str = "hellinger",
    gamma: float = DEFAULT_GAMMA,
    reference: str = "gaussian",
    df: float | None = None,
    criterion: str = "marginal",
    trim: bool = False,
    n_components: int | None = None,
    level: float = 0.05,
    basis: str = "fpca",
    k: int | None = None,
    smooth: int | None = None,
    n_null: int = DEFAULT_N_NULL,
    rng: Seed = 0,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> DivergenceResult:
    """Find the directions along which the data differ most from a Gaussian or Student t law.

    ``divergence`` is "kl", "hellinger", "chi2", "power" (with ``gamma``) or "l1". With
    ``reference="t"``, ``df`` is fitted unless given. ``criterion`` ("marginal", "joint",
    "analytic" or "synthetic") chooses each direction; all share one stopping rule. After
    Touboul (2010), "Projection pursuit through φ-divergence minimisation".
    """
    engine = MonteCarlo(n_null, rng, progress, executor)
    procedure = DivergenceSearch(
        Divergence(divergence, gamma), chosen_reference(reference, df), bool(trim)
    )
    scores = divergence_scores(data, basis, k, smooth)
    _check_criterion(criterion, scores.k, procedure.reference)
    stop = StoppingRule(level, n_components, scores.k, engine.n_null)

    found: list[Array] = []
    steps: list[DivergenceStep] = []
    with one_blas_thread():
        fit = procedure.whiten(scores.z.T)
        whole = procedure.index(fit.zt)
        while len(found) < scores.k:
            rest = variants.complement(found, scores.k)
            index = procedure.index(rest @ fit.zt)
            height, a = index.maximise()
            model = StoppingNull(scores.n, len(rest), index.reference, procedure)
            pvalue, null = sequential_pvalue(height, model, engine, level)
            last = stop.reached(len(found), pvalue)
            if criterion == "joint" and not last:
                a = variants.joint(index.zt, a, procedure.divergence, engine.seed)
            a = a @ rest
            if criterion == "analytic" and found and not last:
                a = variants.analytic(whole, found)
            if criterion == "synthetic" and found and not last:
                a = variants.synthetic(whole, found, engine.seed)
            v = oriented(scores, a @ fit.mixing)
            a = a * np.sign(v @ (a @ fit.mixing))
            data_density, reference_density = whole.densities(a)
            steps.append(
                DivergenceStep(
                    divergence=height,
                    pvalue=pvalue,
                    threshold=float(np.quantile(null, 1 - level)),
                    data_density=data_density,
                    reference_density=reference_density.copy(),
                    **projection_fields(scores, v),
                )
            )
            if last:
                break
            found.append(a)
        density = _fit_density(scores, fit, found, whole, steps[0].threshold)

    trimmed = tuple(scores.data.labels[row] for row in np.flatnonzero(~fit.kept))
    warnings = scores.warnings + few_rows_warning(scores)
    if trimmed:
        warnings += (f"Trimmed {counted(len(trimmed), scores.data.noun)}: {some_of(trimmed)}.",)
    taken = steps[: len(found)]
    chosen = {"reference": reference, "df": df, "criterion": criterion, "trim": procedure.trim}
    return DivergenceResult(
        directions=np.array([step.direction for step in taken]).reshape(-1, len(scores.weights)),
        n_components=len(found),
        scores=np.array([step.scores for step in taken]).reshape(-1, scores.n).T,
        steps=tuple(steps),
        pvalue=steps[0].pvalue,
        reference=whole.reference.name,
        trimmed=trimmed,
        _density=density,
        _data=scores.data,
        settings=scores.settings
        | procedure.divergence.settings
        | chosen
        | stop.settings
        | engine.settings,
        warnings=warnings,
    )
